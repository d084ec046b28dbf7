"""A run in the railway's own words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from station_abm.planner.best import Planned
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.plan import Step
from station_abm.texts import Text, joined
from station_abm.trace.record import Movement, Operation

WORK_NAMES = {
    "approach": Text("Approach"),
    "pull": Text("Pulling"),
    "push": Text("Pushing"),
    "return": Text("Return"),
    "operations": Text("Operations"),
    "waiting": Text("Waiting"),
}
KPI_NAMES = {
    "time_s": Text("Time"),
    "half_runs": Text("Half-runs"),
    "moves": Text("Pulls and sets"),
    "distance_m": Text("Distance"),
    "locomotive_use": Text("Locomotive use"),
}


def clock(seconds: float) -> str:
    """
    >>> clock(753.6), clock(3725)
    ('12:34', '1:02:05')
    """
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def order(step: Step) -> Text:
    if step.action == "pull":
        what = Text("Pull {n} {n:wagon|wagons} from track {track}", n=step.wagons, track=step.track)
    elif step.action == "set":
        what = Text("Set {n} {n:wagon|wagons} on track {track}", n=step.wagons, track=step.track)
    else:
        what = Text("Go to track {track}", track=step.track)
    where = Text("{at} m in", at=float(step.at_m)) if step.at_m else ""
    return joined(what, where, Text("end {end}", end=step.end) if step.end else "", by=", ")


def doing(activity: Movement | Operation, step: Step) -> Text:
    """What a locomotive is doing, and for how long: "pushing 12 wagons to track 3, 164 m, 57 s"."""
    length = Text("{n} m", n=round(activity.length_m)) if isinstance(activity, Movement) else ""
    return joined(work(activity, step), length, Text("{n} s", n=round(activity.duration_s)), by=", ")


def work(activity: Movement | Operation, step: Step) -> Text:
    return _operation(activity) if isinstance(activity, Operation) else _movement(activity, step.track)


def _movement(movement: Movement, track: str) -> Text:
    n = movement.wagons
    if movement.kind == "creep":
        return Text("closing up to the wagons on track {track}", track=track)
    if not any(way.rail.name == track for way in movement.path.ways[-1:]):
        return Text("drawing back with {n} {n:wagon|wagons}", n=n) if n else Text("drawing back light")
    if not n:
        return Text("running light to track {track}", track=track)
    if movement.vehicles[0] == movement.locomotive:
        return Text("pushing {n} {n:wagon|wagons} to track {track}", n=n, track=track)
    return Text("pulling {n} {n:wagon|wagons} to track {track}", n=n, track=track)


def _operation(operation: Operation) -> Text:
    n, subjects = round(operation.amount), operation.subjects
    match operation.kind:
        case "couple":
            return Text("coupling to wagon {wagon}", wagon=subjects[1])
        case "uncouple":
            return Text("uncoupling wagon {wagon}", wagon=subjects[1])
        case "reverse":
            return Text("reversing")
        case "route":
            return Text("throwing {n:turnout|turnouts} {names}", n=n, names=subjects)
        case "shoes_in":
            return Text("laying {n} brake {n:shoe|shoes}", n=n)
        case "shoes_out":
            return Text("taking out {n} brake {n:shoe|shoes}", n=n)
        case "walk":
            return Text("the shunter walks {n} m to the coupling", n=n)
        case "brakes":
            return Text("joining hoses and testing the brakes")
    return Text("waiting for {locomotive} to clear the route", locomotive=subjects[0])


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
            if run.job.settings.goal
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
