"""A run in the railway's own words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from station_abm.planner.best import Planned
from station_abm.report.shunting_words import KPI_NAMES, WORK_NAMES, clock, doing, order, work
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined

__all__ = [
    "KPI_NAMES",
    "WORK_NAMES",
    "assurance",
    "basis",
    "clock",
    "cuts",
    "doing",
    "figures",
    "order",
    "work",
]


def cuts(run: SortingRun, wagons: Sequence[str]) -> list[tuple[str, list[str]]]:
    """Neighbouring wagons with one destination."""
    runs = groupby(wagons, key=lambda name: run.trace.vehicles[name].destination or "")
    return [(destination, list(names)) for destination, names in runs]


def figures(run: SortingRun) -> list[tuple[Text, str]]:
    """The KPIs, each with its name and unit."""
    kpis = run.kpis
    return [
        (KPI_NAMES["time_s"], _minutes(kpis["time_s"])),
        *(
            (joined("  ", name, by=""), _minutes(kpis[f"{kind}_s"]))
            for kind, name in WORK_NAMES.items()
            if kpis[f"{kind}_s"]
        ),
        (KPI_NAMES["half_runs"], str(kpis["half_runs"])),
        (KPI_NAMES["moves"], str(kpis["moves"])),
        (KPI_NAMES["distance_m"], Text("{n} m", n=round(kpis["distance_m"]))),
        (KPI_NAMES["locomotive_use"], f"{100 * kpis['locomotive_use']:.0f} %"),
        *(
            [(Text("Goal reached"), Text("yes") if kpis["solved"] else Text("no"))]
            if run.prepared.settings.goal
            else []
        ),
    ]


def _minutes(seconds: float) -> Text:
    return Text("{minutes:.2f} min", minutes=seconds / 60)


def assurance(planned: Planned, objective: str) -> Text:
    """How good a plan of the planner's is known to be."""
    if planned.is_proven and (objective == "moves" or planned.lower_bound_s > planned.time_s - 0.01):
        return Text("It is proven that no plan of one locomotive is better.")
    if planned.is_proven:
        return Text("It is proven best among the plans that leave wagons whole wagon lengths from the post.")
    if objective == "moves":
        return Text(
            "It is not proven best; no plan has fewer than {n} pulls and sets.", n=planned.lower_bound_moves
        )
    return Text(
        "It is not proven best; no plan takes less than {minutes} min.", minutes=planned.lower_bound_s / 60
    )


def basis(run: SortingRun) -> Text:
    """What the times rest on."""
    return joined(*_basis(run))


def _basis(run: SortingRun) -> Iterator[str]:
    timing = run.trace.timing
    if timing.speed_kmh:
        speeds = Text("at up to {speed} km/h", speed=timing.speed_kmh)
    else:
        light, pulling, pushing = (
            float(timing.limit_kmh(*case)) for case in ((0, False), (1, False), (1, True))
        )
        speeds = Text(
            "at up to {light} km/h light, {pulling} pulling and {pushing} pushing",
            light=light,
            pulling=pulling,
            pushing=pushing,
        )
    yield Text("Half-runs are timed by the {model} norm, {speeds}.", model=timing.model, speeds=speeds)
    if run.kpis["operations_s"]:
        yield Text("Operation times are assumptions of the usual size unless the scenario sets them.")
    else:
        yield Text("The work between half-runs is not counted.")
