"""A station's day in the railway's own words."""

from station_abm.files.times import DAY_S, clock_time
from station_abm.report import shunting_words
from station_abm.station.inputs.categories import PASSENGER, TRANSIT
from station_abm.station.inputs.settings import INSPECTORS
from station_abm.station.results.usage import Resource
from station_abm.station.trace import Spell, StageChange, StationTrace, TrainRecord
from station_abm.texts import Plural, Text, joined
from station_abm.trace.record import THROUGH, Movement, Operation

STAGE_NAMES = {
    "arrival": Text("Coming in, inspection"),
    "to_sort": Text("Waiting to be sorted"),
    "shunting": Text("Being shunted"),
    "to_place": Text("Waiting for a front"),
    "front": Text("At a front"),
    "to_collect": Text("Waiting to be collected"),
    "accumulation": Text("Accumulating"),
    "departure": Text("Inspection, going out"),
}
CAUSE_NAMES = {
    "receiving_track": Text("a receiving track"),
    "inspectors": Text("a free crew"),
    "locomotive": Text("a locomotive"),
    "track_in_use": Text("a track that another job holds"),
    "no_room": Text("room on a sorting track"),
    "departure_track": Text("a departure track"),
    "route": Text("a clear route"),
    "closure": Text("a closed track or turnout"),
    "shift": Text("the change of shift"),
    "dispatcher": Text("the dispatcher's order"),
    "front": Text("a free track at the front"),
    "front_hours": Text("the front's working hours"),
    "barrier": Text("barrier wagons"),
    "hump": Text("its turn at the hump"),
    "hump_closed": Text("the hump to open"),
}
MISS_NAMES = {
    "came_late": Text("Its own train had not yet come"),
    "held_outside": Text("Its own train was held outside"),
    "not_sorted": Text("It had not been sorted"),
    "at_front": Text("It was at a front, or on its way to or from one"),
    "left_behind": Text("It was ready, but was left behind"),
    "cancelled": Text("The booked train was cancelled"),
}
POLICY_NAMES = {"priority": Text("by priority"), "first-come": Text("first come, first served")}

# The names that the product itself gives. A user's own stay as they were typed.
_BUILT_IN_NAMES = {
    "inspection": Text("inspection"),
    PASSENGER: Text("passenger"),
    TRANSIT: Text("transit"),
    "covered": Text("covered wagon"),
    "flat": Text("flat wagon"),
    "open": Text("open wagon"),
    "tank": Text("tank wagon"),
    "refrigerated": Text("refrigerated wagon"),
    "container": Text("container wagon"),
}


def named(name: str) -> str:
    """The name of a wagon's type, a train's category or an operation, translatable if it is built in."""
    return _BUILT_IN_NAMES.get(name, name)


def when(at_s: float) -> Text:
    """A moment of a run, to the minute.

    >>> when(90_000)
    'day 2, 01:00'
    """
    day, of_day_s = divmod(round(at_s / 60) * 60, DAY_S)
    return Text("day {day}, {time}", day=day + 1, time=clock_time(of_day_s))


def day_title(from_s: float) -> Text:
    """The name of the hours that begin at a time.

    >>> day_title(0), day_title(86_400 + 64_800)
    ('day 1', 'day 2, from 18:00')
    """
    day, of_day_s = divmod(round(from_s), DAY_S)
    if of_day_s:
        return Text("day {n}, from {time}", n=day + 1, time=clock_time(of_day_s))
    return Text("day {n}", n=day + 1)


def wagon_count(n: int) -> Text:
    """A number of wagons."""
    return Plural("{n} wagon", "{n} wagons", n=n)


def job(spell: Spell) -> Text:
    """A locomotive's job, or the work on some standing wagons."""
    if spell.kind == "give_way":
        return Text("making way for another locomotive")
    name = spell.subject
    if spell.kind == "push_up":
        return Text("closing the gaps on track {name}", name=name)
    work = {
        "arrive": Text("train {name} comes in", name=name),
        "depart": Text("train {name} leaves", name=name),
        "inspection": Text("train {name}: {operation}", name=name, operation=named(spell.name)),
        "sort": Text("sorting train {name}", name=name),
        "hump": Text("humping {name}", name=name),
        "resort": Text("sorting the strays on track {name} again", name=name),
        "deliver": Text("taking train {name} whole to its front", name=name),
        "place": Text("placing wagons at {name}", name=name),
        "cargo": Text("cargo work at {name}", name=name),
        "collect": Text("collecting wagons from {name}", name=name),
        "make_up": Text("making up train {name}", name=name),
        "attach": Text("adding a group to train {name}", name=name),
    }
    return joined(work[spell.kind], wagon_count(spell.wagons), by=", ")


def through_train(train: TrainRecord) -> Text:
    """Which through train it is, and by which track it passes."""
    if train.category == PASSENGER:
        return Text("passenger train {name} on track {track}", name=train.name, track=train.track)
    return Text("transit train {name} on track {track}", name=train.name, track=train.track)


def minutes_late(late_s: float) -> Text:
    """How late a train is."""
    return Text("{n} min late", n=round(late_s / 60))


def doing(activity: Movement | Operation, trace: StationTrace) -> Text:
    """What a locomotive is doing, and for how long."""
    step, _ = trace.steps[activity.step]
    if isinstance(activity, Operation):
        closure = _closure_waited_for(activity, trace)
        if closure:
            return Text("waiting, since {cause}", cause=disruption(closure))
    elif activity.kind == THROUGH:
        return shunting_words.measured(_running_through(activity, step.track, trace), activity)
    elif step.track not in trace.layout.tracks:  # it is a link, whose name would tell nobody anything
        return shunting_words.measured(_stopping_short(activity), activity)
    return shunting_words.doing(activity, step)


def wait(spell: Spell) -> Text:
    """Who waits, and for what."""
    who = spell.subject or spell.place  # a locomotive that makes way has no subject
    if spell.wagons:
        who = joined(who, wagon_count(spell.wagons), by=", ")
    cause = CAUSE_NAMES[spell.kind]
    if spell.crew == INSPECTORS:
        cause = Text("an inspection crew")
    elif spell.crew:
        cause = Text("the crew “{name}”", name=spell.crew)
    return Text("{what}: waits for {cause}", what=who, cause=cause)


def disruption(spell: Spell) -> Text:
    """What is out of use."""
    if spell.kind == "track":
        return Text("track {name} is closed", name=spell.place)
    if spell.kind == "turnout":
        return Text("turnout {name} has failed", name=spell.place)
    return Text("{name} is out of service", name=spell.place)


def change(changed: StageChange) -> Text:
    """The stage that some wagons enter, as a line of their history."""
    if changed.stage == "left":
        return Text("Leaves the station")
    return joined(STAGE_NAMES[changed.stage], Text("track {track}", track=changed.track), by=", ")


def resource(part: Resource) -> Text:
    """A part of the station that could limit it."""
    if part.kind == "locomotives" and ", " in part.name:
        return Text("the locomotives {names}", names=part.name)
    if part.kind == "locomotives" and part.name:
        return Text("locomotive {name}", name=part.name)
    names = {
        "locomotives": Text("the shunting locomotives"),
        "inspectors": Text("the inspection crews"),
        "crew": Text("crew {name}", name=part.name),
        "receiving": Text("the receiving tracks"),
        "departure": Text("the departure tracks"),
        "front": Text("front {name}", name=part.name),
        "throat": Text("throat {name}", name=part.name),
        "hump": Text("the hump"),
    }
    return names[part.kind]


def _closure_waited_for(operation: Operation, trace: StationTrace) -> Spell | None:
    if operation.kind != "wait":
        return None
    for closure in trace.disruptions:
        if f"{closure.kind} {closure.place}" in operation.subjects:
            return closure
    return None


def _running_through(movement: Movement, track: str, trace: StationTrace) -> Text:
    if track not in trace.entrances:
        return Text("coming in to stop")
    if movement.start_s == trace.entered_s[movement.locomotive]:
        return Text("running through to {exit}", exit=track)
    return Text("leaving by {exit}", exit=track)


def _stopping_short(movement: Movement) -> Text:
    if not movement.wagons:
        return Text("running light to the signal before the throat")
    return Plural(
        "bringing {n} wagon to the signal before the throat",
        "bringing {n} wagons to the signal before the throat",
        n=movement.wagons,
    )
