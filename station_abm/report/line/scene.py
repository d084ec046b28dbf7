"""A line's record as its player wants it. Times are from the first midnight that is shown."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from station_abm.line.plan import DAY_S, SIGN, TRACKS, LinePlan
from station_abm.line.record import AHEAD, CAUSES, Journey, LineRecord
from station_abm.line.results import pieces_of
from station_abm.report.animation import TRANSPORT_LABELS, Animation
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


def days_shown(run: LineRun) -> int:
    """How many days of a long run one scene holds."""
    passages = sum(len(journey.tracks) + 1 for journey in run.record.journeys)
    days = int(np.ceil(run.duration_s / DAY_S)) or 1
    return min(max(days * _MOST_PASSAGES // max(passages, 1), 1), days)


def animation(run: LineRun, language: str, first_day: int = 1) -> Animation:
    record, plan = run.record, run.record.plan
    start_s = min((first_day - 1) * DAY_S, record.until_s)
    end_s = min(start_s + days_shown(run) * DAY_S, record.until_s)
    shown = [j for j in record.journeys if j.offered_s <= end_s and (j.left_s is None or j.left_s >= start_s)]
    scene = {
        "labels": {key: say(label, language) for key, label in _LABELS.items()},
        "language": language,
        "firstDay": first_day,
        "duration": end_s - start_s,
        "stations": [
            {"name": each.name, "at": each.at_m, "length": each.length_m, "tracks": len(each.tracks_m)}
            | {"chief": bool(each.stop_s) or each in (plan.stations[0], plan.stations[-1])}
            for each in plan.stations
        ],
        "sections": [
            {"blocks": plan.blocks_m(i), "single": i in plan.single} for i in range(len(plan.stations) - 1)
        ],
        "categories": [
            {"name": each.name, "colour": _COLOURS[i % len(_COLOURS)]}
            for i, each in enumerate(plan.categories)
        ],
        "causes": [
            {"name": say(CAUSE_NAMES[each], language), "colour": CAUSE_COLOURS[each]} for each in CAUSES
        ],
        "trackNames": {track: say(name, language) for track, name in TRACK_NAMES.items()},
        "windows": list(_windows(run, start_s, end_s)),
        "trains": [_train(record, journey, start_s, end_s) for journey in shown],
    }
    return Animation(PLAYER, "LinePlayer", scene)


def _windows(run: LineRun, start_s: float, end_s: float) -> Iterator[dict[str, Any]]:
    """As they are listed, not merged, so that each can be taken hold of."""
    plan = run.record.plan
    names = [station.name for station in plan.stations]
    for index, window in enumerate(run.prepared.settings.windows if plan.closures else ()):
        section = min(map(names.index, window.between))
        track = "both" if section in plan.single else window.track
        for day in range(1, plan.days + 1) if window.days is None else window.days:
            opens_s = (day - 1) * DAY_S + window.start
            closes_s = opens_s + window.hours * 3600
            if closes_s > start_s and opens_s < end_s + DAY_S:
                times = {"start": opens_s - start_s, "end": closes_s - start_s}
                yield {"index": index, "section": section, "track": track, **times}


def _train(record: LineRecord, journey: Journey, start_s: float, end_s: float) -> dict[str, Any]:
    def since(at_s: float | None) -> float:
        return round((end_s + DAY_S if at_s is None else at_s) - start_s, 1)

    pieces = pieces_of(journey)
    lasting = pieces[np.diff(pieces[:, 0], append=np.inf) > 1e-3]
    changes = lasting[np.diff(lasting[:, 3], prepend=np.inf) != 0]
    motion = np.column_stack(
        [(changes[:, 0] - start_s).round(1), changes[:, 1].round(), changes[:, 2].round(2)]
    )
    return {
        "name": journey.name,
        "sign": SIGN[journey.direction],
        "category": [each.name for each in record.plan.categories].index(journey.category.name),
        "length": journey.length_m,
        "offered": since(journey.offered_s),
        "entered": since(journey.left_s if journey.entered_s is None else journey.entered_s),
        "delivered": since(journey.delivered_s),
        "left": since(journey.left_s),
        "diverted": journey.is_diverted,
        "motion": motion.ravel().tolist(),  # the time, the head's place and the speed, in the train's metres
        "tracks": [TRACKS.index(track) for track in journey.tracks],
        "cleared": [round(at_s - start_s) for at_s in journey.cleared_s],
        "berths": list(journey.berths),
        "waits": [
            [since(a), since(b), CAUSES.index(cause)] for a, b, cause in _waits(record, journey, changes)
        ],
        "delays": [
            [round(delay.until_s - start_s), CAUSES.index(delay.cause), delay.station, round(delay.lost_s, 1)]
            for delay in record.delays(journey)
        ],
    }


def _waits(record: LineRecord, journey: Journey, pieces: Any) -> Iterator[tuple[float, float | None, str]]:
    """When it stood beyond its planned stops, and chiefly why."""
    plan, delays = record.plan, record.delays(journey)
    ends_s = [*pieces[1:, 0].tolist(), journey.left_s]
    for (start_s, at_m, speed, acceleration), end_s in zip(pieces.tolist(), ends_s, strict=False):
        if speed or acceleration:
            continue
        station, cause = _station_at(plan, journey, at_m), AHEAD
        if station is not None:
            own = [d for d in delays if d.station == station and d.until_s > start_s]
            if not own:
                continue
            cause = max(own, key=lambda delay: delay.lost_s).cause
            start_s += plan.stations[station].stop_s
        if end_s is None or end_s > start_s + 1:
            yield start_s, end_s, cause


def _station_at(plan: LinePlan, journey: Journey, at_m: float) -> int | None:
    sign = SIGN[journey.direction]
    return next(
        (i for i, s in enumerate(plan.stations) if abs(sign * s.at_m + s.length_m / 2 - at_m) < 0.01), None
    )
