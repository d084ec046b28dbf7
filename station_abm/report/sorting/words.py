"""A run in the railway's own words."""

import math
from collections.abc import Sequence
from itertools import groupby

from station_abm.norms.model_labels import MODEL_LABELS
from station_abm.norms.timing import Timing
from station_abm.planner.best import Planned
from station_abm.report.common_words import yes_or_no
from station_abm.report.shunting_words import (
    KPI_NAMES,
    ROLL_KPI_NAMES,
    WORK_NAMES,
    moves_name,
    order,
    placed_order,
)
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined
from station_abm.trace.record import RELEASES

ALTERNATIVE_NAMES = {
    "quickest": Text("The quickest"),
    "fewer_moves": Text("With fewer pulls and sets"),
    "no_pushing_up": Text("Without pushing up"),
    "only_sets": Text("With no cut let roll"),
}


def orders(run: SortingRun) -> dict[int, Text]:
    """Each step of the plan by its number, in a crew's words. A step that wasn't done keeps to the plan's."""
    coupled_s: dict[int, float] = {}  # when each step first coupled
    for operation in run.trace.operations:
        if operation.kind == "couple":
            coupled_s.setdefault(operation.step, operation.start_s)
    moved_on = set()
    for movement in run.trace.movements:
        if movement.start_s >= coupled_s.get(movement.step, math.inf):
            moved_on.add(movement.step)
    done = {each.step for each in run.trace.orders}
    said = {}
    for step in run.prepared.plan:
        if step.number in done:
            said[step.number] = placed_order(step, step.number in coupled_s, step.number in moved_on)
        else:
            said[step.number] = order(step)
    return said


def alternatives(planned: Planned) -> list[tuple[Text, Text]]:
    """The planner's other good plans, each with its name and its figures."""
    rows = []
    for name, plan in planned.alternatives.items():
        counts = {"minutes": plan.time_s / 60, "moves": plan.moves, "pushes": plan.pushes}
        figures = Text("{minutes:.2f} min; pulls and sets: {moves}; pushing up: {pushes}", **counts)
        if any(step.action in RELEASES for step in plan.steps):
            figures = Text(
                "{minutes:.2f} min; pulls, sets and cuts that roll: {moves}; pushing up: {pushes}", **counts
            )
        rows.append((ALTERNATIVE_NAMES[name], figures))
    return rows


def cuts(run: SortingRun, wagons: Sequence[str]) -> list[tuple[str, list[str]]]:
    """The groups of neighbouring wagons with one destination: each destination, and its wagons' names."""
    groups = groupby(wagons, key=lambda name: run.trace.vehicles[name].destination or "")
    return [(destination, list(names)) for destination, names in groups]


def figures(run: SortingRun) -> list[tuple[Text, str]]:
    """The KPIs, each with its name and unit."""
    kpis = run.kpis
    rows: list[tuple[Text, str]] = [(KPI_NAMES["time_s"], _minutes(kpis["time_s"]))]
    for kind, name in WORK_NAMES.items():
        work_s = kpis[f"{kind}_s"]
        if work_s:
            indented = joined("  ", name, by="")
            rows.append((indented, _minutes(work_s)))
    rows += [
        (KPI_NAMES["half_runs"], str(kpis["half_runs"])),
        (moves_name(bool(run.trace.rolls)), str(kpis["moves"])),
        (KPI_NAMES["distance_m"], Text("{n} m", n=round(kpis["distance_m"]))),
        (KPI_NAMES["locomotive_use"], f"{100 * kpis['locomotive_use']:.0f} %"),
    ]
    rows += [(name, str(kpis[kpi])) for kpi, name in ROLL_KPI_NAMES.items() if kpi in kpis]
    if run.prepared.settings.goal:
        rows.append((Text("Goal reached"), yes_or_no(bool(kpis["solved"]))))
    return rows


def _minutes(seconds: float) -> Text:
    return Text("{minutes:.2f} min", minutes=seconds / 60)


def assurance(planned: Planned, objective: str) -> Text:
    """How good a plan of the planner's is known to be."""
    if planned.is_proven and (objective == "moves" or planned.lower_bound_s > planned.time_s - 0.01):
        return Text("It is proven that no plan of one locomotive is better.")
    if planned.is_proven:
        return Text("It is proven best among the plans that leave wagons whole wagon lengths from the post.")
    if not planned.lower_bound_moves or (objective == "time" and not planned.lower_bound_s):
        return Text("It is not proven best.")
    if objective == "moves":
        return Text(
            "It is not proven best; no plan has fewer than {n} pulls and sets.", n=planned.lower_bound_moves
        )
    return Text(
        "It is not proven best; no plan takes less than {minutes} min, which is {share} % of its time.",
        minutes=planned.lower_bound_s / 60,
        share=math.floor(100 * planned.bound_share),
    )


def basis(run: SortingRun) -> Text:
    """What the times rest on."""
    timing = run.trace.timing
    norm = Text(
        "Half-runs are timed by the {model} norm, {speeds}.",
        model=MODEL_LABELS[timing.model],
        speeds=_speeds(timing),
    )
    if run.kpis["operations_s"]:
        operations = Text("Operation times are assumptions of the usual size unless the scenario sets them.")
    else:
        operations = Text("The work between half-runs is not counted.")
    if run.trace.rolls:
        rolling = Text(
            "Cuts roll by resistances drawn from the seed, at assumed speeds of kicking and humping."
        )
        return joined(norm, operations, rolling)
    return joined(norm, operations)


def _speeds(timing: Timing) -> Text:
    if timing.speed_kmh:
        return Text("at up to {speed} km/h", speed=timing.speed_kmh)
    return Text(
        "at up to {light} km/h light, {pulling} pulling and {pushing} pushing",
        light=float(timing.limit_kmh(wagons=0, pushing=False)),
        pulling=float(timing.limit_kmh(wagons=1, pushing=False)),
        pushing=float(timing.limit_kmh(wagons=1, pushing=True)),
    )
