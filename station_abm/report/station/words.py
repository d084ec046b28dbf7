"""A station's day in the railway's own words."""

from station_abm.files.times import DAY_S, clock_time
from station_abm.station.policies import Offer
from station_abm.station.trace import Spell, StageChange
from station_abm.station.usage import Resource
from station_abm.texts import Plural, Text, joined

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
# Waiting is warm, and work is cool.
STAGE_COLOURS = dict(
    zip(
        STAGE_NAMES,
        ("#9dc3e0", "#e69f00", "#1c2f45", "#f0d264", "#009e73", "#d55e00", "#b8b8b8", "#3f7cb3"),
        strict=True,
    )
)
WORK = {
    "arrive": (Text("Train in or out"), "#1c2733"),
    "inspection": (Text("Inspection"), "#9dc3e0"),
    "sort": (Text("Sorting the train"), "#0072b2"),
    "place": (Text("Placing"), "#e69f00"),
    "cargo": (Text("Cargo work"), "#009e73"),
    "collect": (Text("Collecting"), "#f0d264"),
    "make_up": (Text("Making up"), "#cc79a7"),
    "wait": (Text("Waiting for a route"), "#c62828"),
}
_DRAWN_AS = {
    "depart": "arrive",
    "through": "arrive",
    "deliver": "place",
    "attach": "make_up",
    "give_way": "wait",
}
CAUSE_NAMES = {
    "receiving_track": Text("a receiving track"),
    "inspectors": Text("an inspection crew"),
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
}
POLICY_NAMES = {"priority": Text("by priority"), "first-come": Text("first come, first served")}


def colour(kind: str) -> str:
    return WORK[_DRAWN_AS.get(kind, kind)][1]


def when(at_s: float) -> Text:
    day, of_day = divmod(round(at_s / 60) * 60, DAY_S)
    return Text("day {day}, {time}", day=day + 1, time=clock_time(of_day))


def job(kind: str, subject: str, wagons: int) -> Text:
    if kind == "give_way":
        return Text("making way for another locomotive")
    if kind == "through":
        return Text("train {name} runs through", name=subject)
    what = {
        "deliver": Text("taking train {name} whole to its front", name=subject),
        "attach": Text("adding a group to train {name}", name=subject),
        "arrive": Text("train {name} comes in", name=subject),
        "depart": Text("train {name} leaves", name=subject),
        "inspection": Text("inspecting train {name}", name=subject),
        "sort": Text("sorting train {name}", name=subject),
        "place": Text("placing wagons at {name}", name=subject),
        "cargo": Text("cargo work at {name}", name=subject),
        "collect": Text("collecting wagons from {name}", name=subject),
        "make_up": Text("making up train {name}", name=subject),
    }[kind]
    return joined(what, wagon_count(wagons), by=", ")


def offer(offered: Offer) -> Text:
    return joined(offered.locomotive, job(offered.kind, offered.subject, offered.wagons), by=": ")


def wagon_count(n: int) -> Text:
    return Plural("{n} wagon", "{n} wagons", n=n)


def wait(period: Spell) -> Text:
    what = joined(period.subject, wagon_count(period.wagons), by=", ")
    return Text("{what}: waits for {cause}", what=what, cause=CAUSE_NAMES[period.kind])


def disruption(period: Spell) -> Text:
    if period.kind == "track":
        return Text("track {name} is closed", name=period.place)
    if period.kind == "turnout":
        return Text("turnout {name} has failed", name=period.place)
    return Text("{name} is out of service", name=period.place)


def change(changed: StageChange) -> Text:
    if changed.stage == "left":
        return Text("Leaves the station")
    return joined(STAGE_NAMES[changed.stage], Text("track {track}", track=changed.track), by=", ")


def resource(used: Resource) -> Text:
    if used.kind == "locomotives" and used.name:
        return Text("the locomotives {names}", names=used.name)
    return {
        "locomotives": Text("the shunting locomotives"),
        "inspectors": Text("the inspection crews"),
        "crew": Text("crew {name}", name=used.name),
        "receiving": Text("the receiving tracks"),
        "departure": Text("the departure tracks"),
        "front": Text("front {name}", name=used.name),
        "throat": Text("throat {name}", name=used.name),
    }[used.kind]
