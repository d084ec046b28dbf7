"""Steps, half-runs and operations in the railway's own words."""

from station_abm.shunting.plan import Step
from station_abm.shunting.wagon_list import WAGON_M
from station_abm.texts import Plural, Text, joined
from station_abm.trace.record import RELEASES, Movement, Operation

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
ROLL_KPI_NAMES = {
    "cuts_rolled": Text("Cuts kicked or humped"),
    "hard_couplings": Text("Hard couplings"),
    "gaps": Text("Cuts that stopped short"),
    "wrong_tracks": Text("Cuts on a wrong track"),
}


def moves_name(has_rolls: bool) -> Text:
    """The name of the KPI `moves`, which counts each cut that is kicked or humped too."""
    if has_rolls:
        return Text("Pulls, sets and cuts that roll")
    return KPI_NAMES["moves"]


def clock(seconds: float) -> str:
    """A length of time as a stopwatch shows it.

    >>> clock(753.6), clock(3725)
    ('12:34', '1:02:05')
    """
    minutes, rest_s = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes}:{rest_s:02}"
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest_s:02}"


def order(step: Step) -> Text:
    """A step as it is given to a crew: "Set 3 wagons on track 2, 40 m in"."""
    parts = [_action(step)]
    if step.at_m and step.action in RELEASES:
        parts.append(Text("to be stopped by a shoe {at} m in", at=float(step.at_m)))
    elif step.at_m:
        parts.append(Text("{at} m in", at=float(step.at_m)))
    if step.end:
        parts.append(Text("end {end}", end=step.end))
    return joined(*parts, by=", ")


def placed_order(step: Step, couples: bool, pushes_up: bool) -> Text:
    """A step with its place as a crew finds it: "Set 3 wagons on track 2, against the standing wagons"."""
    if step.action != "set":
        return order(step)
    parts = [_action(step)]
    if step.end:
        parts.append(Text("end {end}", end=step.end))
    if couples and not pushes_up:
        parts.append(Text("against the standing wagons"))
    else:
        parts.append(_place(step.at_m))
    if pushes_up:
        parts.append(Text("pushing the standing wagons up"))
    return joined(*parts, by=", ")


def _place(at_m: float) -> Text:
    wagons = round(at_m / WAGON_M)
    if not at_m:
        return Text("at the post")
    if abs(at_m - wagons * WAGON_M) < 0.005:
        return Plural(
            "{n} wagon length in ({at} m)", "{n} wagon lengths in ({at} m)", n=wagons, at=round(at_m)
        )
    return Text("{at} m in", at=float(at_m))


def doing(activity: Movement | Operation, step: Step) -> Text:
    """What a locomotive is doing, and for how long: "pushing 12 wagons to track 3, 164 m, 57 s"."""
    return measured(work(activity, step), activity)


def measured(what: Text, activity: Movement | Operation) -> Text:
    """The words for an activity, followed by its length if it is a movement, and by its duration."""
    parts = [what]
    if isinstance(activity, Movement):
        parts.append(Text("{n} m", n=round(activity.length_m)))
    parts.append(Text("{n} s", n=round(activity.duration_s)))
    return joined(*parts, by=", ")


def work(activity: Movement | Operation, step: Step) -> Text:
    """What a locomotive is doing: "pushing 12 wagons to track 3"."""
    if isinstance(activity, Operation):
        return _operation(activity)
    return _movement(activity, step.track)


def _action(step: Step) -> Text:
    n = step.wagons
    track = step.track
    if step.action == "pull":
        return Plural(
            "Pull {n} wagon from track {track}", "Pull {n} wagons from track {track}", n=n, track=track
        )
    if step.action == "set":
        return Plural("Set {n} wagon on track {track}", "Set {n} wagons on track {track}", n=n, track=track)
    if step.action == "kick":
        return Plural("Kick {n} wagon to track {track}", "Kick {n} wagons to track {track}", n=n, track=track)
    if step.action == "hump":
        return Plural("Hump {n} wagon to track {track}", "Hump {n} wagons to track {track}", n=n, track=track)
    return Text("Go to track {track}", track=track)


def _movement(movement: Movement, track: str) -> Text:
    n = movement.wagons
    if movement.kind == "creep":
        return Text("closing up to the wagons on track {track}", track=track)
    if movement.kind == "kick":
        return Text("kicking a cut to track {track}", track=track)
    if movement.kind == "hump" and not movement.pieces[0].speed_ms:
        return Plural("pushing {n} wagon up to the crest", "pushing {n} wagons up to the crest", n=n)
    if movement.kind == "hump":
        return Text("humping a cut to track {track}", track=track)
    ends_there = movement.path.ways[-1].rail.name == track
    if not ends_there and not n:
        return Text("drawing back light")
    if not ends_there:
        return Plural("drawing back with {n} wagon", "drawing back with {n} wagons", n=n)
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
    n = round(operation.amount)
    subjects = operation.subjects
    match operation.kind:
        case "couple":
            return Text("coupling to wagon {wagon}", wagon=subjects[1])
        case "uncouple" if not subjects:
            return Text("uncoupling the cut for a kick")
        case "wait" if not subjects:
            return Text("waiting for a rolling cut to clear the way")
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
            return Text("the shunter walks {n} m along the wagons", n=n)
        case "brakes":
            return Text("joining hoses and testing the brakes")
    return Text("waiting for {locomotive} to clear the route", locomotive=subjects[0])
