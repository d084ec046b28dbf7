"""A line's record as its player wants it. Times are from the first midnight that is shown."""

import math
from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from station_abm.files.times import HOUR_S
from station_abm.line.motion import ACCELERATION, PLACE, SPEED, TIME
from station_abm.line.plan import DAY_S, SIGN, TRACKS, LinePlan
from station_abm.line.record import AHEAD, CAUSES, Delay, Journey, LineRecord
from station_abm.line.results import pieces_of
from station_abm.report.animation import TRANSPORT_LABELS, Animation
from station_abm.report.common_words import say_labels
from station_abm.report.line.words import CAUSE_COLOURS, CAUSE_NAMES, TRACK_NAMES
from station_abm.scenario.line import LineRun
from station_abm.texts import Text, say

PLAYER = "line/line_player.js"
_MOST_PASSAGES = 60_000  # trains times sections, which is some 4 MB
_COLOURS = "#1c2733", "#0072b2", "#009e73", "#9b4f96", "#7b5e00", "#56b4e9", "#8d99a6"
# The player fills in what stands between angle brackets.
_LABELS = {
    **TRANSPORT_LABELS,
    "previous": Text("Previous window"),
    "next": Text("Next window"),
    "day": Text("Day <day>"),
    "traffic": Text("Running: <running>. Waiting: <waiting>."),
    "closed": Text("Closed until <time>: <section>, <track>."),
    "runs": Text("<train> runs at <speed> km/h."),
    "stands": Text("<train> stands at <station>."),
    "waits": Text("<train> has waited <minutes> min. Cause: <cause>."),
    "late": Text("It is <minutes> min late."),
    "outside": Text("outside: <n>"),
    "down": Text("Delivered down"),
    "up": Text("Delivered up"),
    "diverted": Text("Diverted"),
    "byCause": Text("Delay by cause, train-hours"),
    "byStation": Text("Delay by station, train-hours"),
    "waiting": Text("waiting train"),
    "window": Text("window"),
    "zoomIn": Text("Zoom in"),
    "zoomOut": Text("Zoom out"),
    "whole": Text("Whole line"),
    "km": Text("km"),
    "hint": Text("Drag a window to move it. Double-click the graph to add one."),
}


class _TrainWait(NamedTuple):
    """A time in which a train stood beyond its planned stop, and the chief cause."""

    start_s: float
    end_s: float | None  # none, if it still stands at the end of the run
    cause: str


def days_shown(run: LineRun) -> int:
    """How many days of a long run one scene holds."""
    passages = sum(len(journey.tracks) + 1 for journey in run.record.journeys)
    days = max(math.ceil(run.duration_s / DAY_S), 1)
    days_that_fit = days * _MOST_PASSAGES // max(passages, 1)
    return min(max(days_that_fit, 1), days)


def animation(run: LineRun, language: str, first_day: int = 1) -> Animation:
    """The days from `first_day` on, as many as one scene holds, with their player."""
    record = run.record
    plan = record.plan
    start_s = min((first_day - 1) * DAY_S, record.until_s)
    end_s = min(start_s + days_shown(run) * DAY_S, record.until_s)
    journeys = [journey for journey in record.journeys if _is_under_way(journey, start_s, end_s)]
    scene = {
        "labels": say_labels(_LABELS, language),
        "language": language,
        "firstDay": first_day,
        "duration": end_s - start_s,
        "stations": list(_stations(plan)),
        "sections": list(_sections(plan)),
        "categories": list(_categories(plan)),
        "causes": list(_causes(language)),
        "trackNames": say_labels(TRACK_NAMES, language),
        "windows": list(_windows(run, start_s, end_s)),
        "trains": [_train(record, journey, start_s, end_s) for journey in journeys],
    }
    return Animation(PLAYER, "LinePlayer", scene)


def _is_under_way(journey: Journey, start_s: float, end_s: float) -> bool:
    has_left = journey.left_s is not None and journey.left_s < start_s
    return journey.offered_s <= end_s and not has_left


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
    for cause in CAUSES:
        yield {"name": say(CAUSE_NAMES[cause], language), "colour": CAUSE_COLOURS[cause]}


def _windows(run: LineRun, start_s: float, end_s: float) -> Iterator[dict[str, Any]]:
    """As they are listed, not merged, so that each can be taken hold of."""
    plan = run.record.plan
    if not plan.closures:
        return
    names = [station.name for station in plan.stations]
    every_day = range(1, plan.days + 1)
    for index, window in enumerate(run.prepared.settings.windows):
        section = min(names.index(name) for name in window.between)
        track = "both" if section in plan.single else window.track
        days = every_day if window.days is None else window.days
        for day in days:
            opens_s = (day - 1) * DAY_S + window.start
            closes_s = opens_s + window.hours * HOUR_S
            if closes_s > start_s and opens_s < end_s + DAY_S:
                yield {
                    "index": index,
                    "section": section,
                    "track": track,
                    "start": opens_s - start_s,
                    "end": closes_s - start_s,
                }


def _train(record: LineRecord, journey: Journey, start_s: float, end_s: float) -> dict[str, Any]:
    def scene_s(at_s: float | None) -> float:
        """A time on the scene's clock. What has not happened is put well beyond its end."""
        if at_s is None:
            at_s = end_s + DAY_S
        return round(at_s - start_s, 1)

    pieces = _distinct_pieces(journey)
    entered_s = journey.entered_s
    if entered_s is None:
        entered_s = journey.left_s
    categories = [category.name for category in record.plan.categories]
    waits = _waits(record, journey, pieces)
    return {
        "name": journey.name,
        "sign": SIGN[journey.direction],
        "category": categories.index(journey.category.name),
        "length": journey.length_m,
        "offered": scene_s(journey.offered_s),
        "entered": scene_s(entered_s),
        "delivered": scene_s(journey.delivered_s),
        "left": scene_s(journey.left_s),
        "diverted": journey.is_diverted,
        "motion": _motion(pieces, start_s),
        "tracks": [TRACKS.index(track) for track in journey.tracks],
        "cleared": [round(at_s - start_s) for at_s in journey.cleared_s],
        "berths": list(journey.berths),
        "waits": [[scene_s(wait.start_s), scene_s(wait.end_s), CAUSES.index(wait.cause)] for wait in waits],
        "delays": [_delay(delay, start_s) for delay in record.delays(journey)],
    }


def _distinct_pieces(journey: Journey) -> Any:
    """The pieces of a train's motion that take time and that change its acceleration."""
    pieces = pieces_of(journey)
    durations_s = np.diff(pieces[:, TIME], append=np.inf)
    lasting = pieces[durations_s > 1e-3]
    changes_ms2 = np.diff(lasting[:, ACCELERATION], prepend=np.inf)
    return lasting[changes_ms2 != 0]


def _motion(pieces: Any, start_s: float) -> list[float]:
    """Each piece's time, head's place and speed, in the train's metres, all in one list."""
    times_s = (pieces[:, TIME] - start_s).round(1)
    places_m = pieces[:, PLACE].round()
    speeds_ms = pieces[:, SPEED].round(2)
    return np.column_stack([times_s, places_m, speeds_ms]).ravel().tolist()


def _delay(delay: Delay, start_s: float) -> list[float]:
    return [round(delay.until_s - start_s), CAUSES.index(delay.cause), delay.station, round(delay.lost_s, 1)]


def _waits(record: LineRecord, journey: Journey, pieces: Any) -> Iterator[_TrainWait]:
    """When a train stood beyond its planned stops. Between stations, it stood for the train ahead."""
    plan = record.plan
    delays = record.delays(journey)
    ends_s = [*pieces[1:, TIME].tolist(), journey.left_s]
    for piece, end_s in zip(pieces.tolist(), ends_s, strict=False):
        start_s, at_m, speed_ms, acceleration_ms2 = piece
        if speed_ms or acceleration_ms2:
            continue
        cause = AHEAD
        station = _station_at(plan, journey, at_m)
        if station is not None:
            delays_here = [delay for delay in delays if delay.station == station and delay.until_s > start_s]
            if not delays_here:
                continue
            cause = max(delays_here, key=lambda delay: delay.lost_s).cause
            start_s += plan.stations[station].stop_s
        if end_s is None or end_s > start_s + 1:
            yield _TrainWait(start_s, end_s, cause)


def _station_at(plan: LinePlan, journey: Journey, at_m: float) -> int | None:
    """The station at whose far end the train's head is, if there is one."""
    sign = SIGN[journey.direction]
    for index, station in enumerate(plan.stations):
        far_end_m = sign * station.at_m + station.length_m / 2
        if abs(far_end_m - at_m) < 0.01:
            return index
    return None
