"""Steps, half-runs and operations in the railway's own words."""

from station_abm.shunting.plan import Step
from station_abm.texts import Plural, Text, joined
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
        what: Text = Plural(
            "Pull {n} wagon from track {track}",
            "Pull {n} wagons from track {track}",
            n=step.wagons,
            track=step.track,
        )
    elif step.action == "set":
        what = Plural(
            "Set {n} wagon on track {track}",
            "Set {n} wagons on track {track}",
            n=step.wagons,
            track=step.track,
        )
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
        return (
            Plural("drawing back with {n} wagon", "drawing back with {n} wagons", n=n)
            if n
            else Text("drawing back light")
        )
    if not n:
        return Text("running light to track {track}", track=track)
    if movement.vehicles[0] == movement.locomotive:
        return Plural(
            "pushing {n} wagon to track {track}", "pushing {n} wagons to track {track}", n=n, track=track
        )
    return Plural(
        "pulling {n} wagon to track {track}", "pulling {n} wagons to track {track}", n=n, track=track
    )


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
            return Plural("throwing turnout {names}", "throwing turnouts {names}", n=n, names=subjects)
        case "shoes_in":
            return Plural("laying {n} brake shoe", "laying {n} brake shoes", n=n)
        case "shoes_out":
            return Plural("taking out {n} brake shoe", "taking out {n} brake shoes", n=n)
        case "walk":
            return Text("the shunter walks {n} m to the coupling", n=n)
        case "brakes":
            return Text("joining hoses and testing the brakes")
    return Text("waiting for {locomotive} to clear the route", locomotive=subjects[0])
