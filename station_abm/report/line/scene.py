"""A line's record as its player wants it. Times are from the start of the scene."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

from station_abm.line.plan import DAY_S, LinePlan
from station_abm.line.record import CAUSES, OVERTAKEN, Journey, LineRecord, RootCause
from station_abm.report.animation import TRANSPORT_LABELS, Animation
from station_abm.report.common_words import say_labels
from station_abm.report.line.root_names import ROOT_COLOURS, RootNames
from station_abm.report.line.scene_trains import SceneTrains
from station_abm.report.line.scene_works import works_data
from station_abm.report.line.words import CAUSE_COLOURS, CAUSE_NAMES, TRACK_NAMES
from station_abm.scenario.line import LineRun
from station_abm.texts import Text, say

PLAYER = "line/line_player.js"
_MOST_PASSAGES = 60_000  # trains times sections, which is some 4 MB
_COLOURS = "#1c2733", "#0072b2", "#009e73", "#9b4f96", "#7b5e00", "#56b4e9", "#8d99a6"
_OVERTAKEN_MARK = "#b11fd6"  # unlike any category's colour
# The player fills in what stands between angle brackets.
_LABELS = {
    **TRANSPORT_LABELS,
    "previous": Text("Previous window"),
    "next": Text("Next window"),
    "day": Text("Day <day>"),
    "traffic": Text("Running: <running>. Waiting: <waiting>."),
    "closed": Text("Closed until <time>: <section>, <track>."),
    "closedInStation": Text("Closed until <time>: <station>, track <tracks>."),
    "runs": Text("<train> runs at <speed> km/h."),
    "stands": Text("<train> stands at <station>."),
    "waits": Text("<train> has waited <minutes> min. Cause: <cause>."),
    "late": Text("It is <minutes> min late."),
    "roots": Text("Root cause: <roots>."),
    "rootPart": Text("<root> (<minutes> min)"),
    "outside": Text("outside: <n>"),
    "down": Text("Delivered down"),
    "up": Text("Delivered up"),
    "diverted": Text("Diverted"),
    "byRoot": Text("Delay by root cause, train-hours"),
    "otherRoots": Text("all others"),
    "byCause": Text("Delay by cause, train-hours"),
    "byStation": Text("Delay by station, train-hours"),
    "waiting": Text("waiting train"),
    "overtaken": Text("giving way"),
    "window": Text("window"),
    "limit": Text("speed limit"),
    "booked": Text("booked times"),
    "zoomIn": Text("Zoom in"),
    "zoomOut": Text("Zoom out"),
    "whole": Text("Whole line"),
    "oneDay": Text("Day"),
    "oneWeek": Text("Week"),
    "allDays": Text("All days"),
    "km": Text("km"),
    "kmh": Text("<speed> km/h"),
    "hint": Text("Drag a window or its edge. Double-click the graph to add one."),
    "windowKeys": Text("Arrows move it, Shift with ← → resizes it, Enter applies."),
    "graphKeys": Text("Time-distance graph. Enter picks a window, Insert adds one, Delete removes it."),
    "addWindow": Text("New window"),
    "removeWindow": Text("Remove the window"),
}


def days_shown(run: LineRun) -> int:
    """How many days of a long run one scene holds."""
    passages = sum(len(journey.tracks) + 1 for journey in run.record.journeys)
    days = max(math.ceil(run.duration_s / DAY_S), 1)
    days_that_fit = days * _MOST_PASSAGES // max(passages, 1)
    return min(max(days_that_fit, 1), days)


def animation(run: LineRun, language: str, first_day: int = 1) -> Animation:
    """The days from `first_day` on, as many as one scene holds, with their player."""
    until_s = run.record.until_s
    start_s = min((first_day - 1) * DAY_S, until_s)
    end_s = min(start_s + days_shown(run) * DAY_S, until_s)
    return Animation(PLAYER, "LinePlayer", scene(run, start_s, end_s, language))


def scene(
    run: LineRun, start_s: float, end_s: float, language: str, due_s: Mapping[str, float] | None = None
) -> dict[str, Any]:
    """Some hours of a run. Where the line feeds a station, `due_s` says when its trains are due there."""
    record = run.record
    plan = record.plan
    days_before, starts_at_s = divmod(start_s, DAY_S)
    first_day = int(days_before) + 1
    first_date = run.prepared.calendar.date_of(first_day)
    journeys = [journey for journey in record.journeys if _is_under_way(journey, start_s, end_s)]
    roots = _costliest_first(record, journeys)
    trains = SceneTrains(record, start_s, end_s, roots, due_s or {})
    return {
        "labels": say_labels(_LABELS, language),
        "language": language,
        "firstDay": first_day,
        "firstDate": first_date and first_date.isoformat(),
        "startsAt": starts_at_s,
        "duration": end_s - start_s,
        "feedsStation": due_s is not None,
        "stations": list(_stations(plan)),
        "sections": list(_sections(plan)),
        "categories": list(_categories(plan)),
        "causes": list(_causes(language)),
        "roots": list(_roots(plan, roots, language)),
        "trackNames": say_labels(TRACK_NAMES, language),
        **works_data(run.prepared, start_s, end_s),
        "trains": [trains.data(journey) for journey in journeys],
    }


def _is_under_way(journey: Journey, start_s: float, end_s: float) -> bool:
    has_left = journey.left_s is not None and journey.left_s < start_s
    return journey.offered_s <= end_s and not has_left


def _costliest_first(record: LineRecord, journeys: Sequence[Journey]) -> list[RootCause]:
    lost_s: dict[RootCause, float] = defaultdict(float)
    for journey in journeys:
        for delay in record.delays(journey):
            for root, share in delay.roots.items():
                lost_s[root] += share * delay.lost_s
    return sorted(lost_s, key=lost_s.__getitem__, reverse=True)


def _stations(plan: LinePlan) -> Iterator[dict[str, Any]]:
    termini = plan.stations[0], plan.stations[-1]
    for station in plan.stations:
        yield {
            "name": station.name,
            "at": station.at_m,
            "length": station.length_m,
            "tracks": len(station.tracks_m),
            "chief": bool(station.stop_s) or station in termini,
        }


def _sections(plan: LinePlan) -> Iterator[dict[str, Any]]:
    for section in range(len(plan.stations) - 1):
        yield {"blocks": plan.blocks_m(section), "single": section in plan.single}


def _categories(plan: LinePlan) -> Iterator[dict[str, Any]]:
    for category, colour in zip(plan.categories, cycle(_COLOURS)):
        yield {"name": category.name, "colour": colour}


def _causes(language: str) -> Iterator[dict[str, Any]]:
    """A train that is held to let another by has a mark of its own, since that wait is planned."""
    for cause in CAUSES:
        data = {"name": say(CAUSE_NAMES[cause], language), "colour": CAUSE_COLOURS[cause]}
        if cause == OVERTAKEN:
            data["mark"] = _OVERTAKEN_MARK
        yield data


def _roots(plan: LinePlan, roots: Sequence[RootCause], language: str) -> Iterator[dict[str, Any]]:
    names = RootNames(plan)
    for root in roots:
        yield {"name": say(names.of(root), language), "colour": ROOT_COLOURS[root.kind]}
