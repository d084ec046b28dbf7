"""The auditor's checks of speed limits, closed station tracks and the account of delays."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import isclose

from station_abm.line.plan import SIGN, SINGLE, LinePlan
from station_abm.line.record import ROOT_KINDS, SLOWED, WINDOW, Journey, LineRecord, RootCause
from station_abm.line.recorded_motion import RecordedMotion
from station_abm.line.works import LineSpeedLimit, StationWindow
from station_abm.trace.audit import Finding

_SLACK_M = 1e-2
_SLACK_S = 5e-3
_SLACK_MS = 1e-3


def limit_faults(plan: LinePlan, journey: Journey, motion: RecordedMotion) -> Iterator[Finding]:
    """A train must keep to a limit that is in force as its head comes to it, until it is out or lifted."""
    first_s = motion.pieces[0].start_s
    last_s = motion.pieces[-1].start_s
    for limit in plan.speed_limits:
        if limit.end_s <= first_s or limit.start_s >= last_s:
            continue
        for from_m, to_m in _under_limit_m(plan, journey, limit):
            comes_s = motion.passes_s(max(from_m, motion.pieces[0].start_m))
            if not limit.start_s + _SLACK_S < comes_s < limit.end_s - _SLACK_S:
                continue
            until_m = to_m + journey.length_m
            if limit.end_s < last_s:
                until_m = min(until_m, motion.head_m(limit.end_s))
            if _fastest_ms(motion, from_m, until_m) > limit.speed_ms + _SLACK_MS:
                yield Finding("speed", comes_s, f"{journey.name} runs over the limit {limit.name}")


def _under_limit_m(plan: LinePlan, journey: Journey, limit: LineSpeedLimit) -> Iterator[tuple[float, float]]:
    """The parts of a limit that lie on the tracks which the train has been given, in its own metres."""
    direction = journey.direction
    first_m = journey.stretches[0].start_m
    tracks = [(first_m - plan.stations[journey.working.origin].length_m, first_m, direction)]
    for stretch, track in zip(journey.stretches, journey.tracks, strict=False):
        tracks.append((stretch.start_m, stretch.entry_m, track))
        tracks.append((stretch.entry_m, stretch.end_m, direction))
    ends_m = (SIGN[direction] * limit.from_m, SIGN[direction] * limit.to_m)
    for start_m, end_m, track in tracks:
        from_m = max(start_m, min(ends_m))
        to_m = min(end_m, max(ends_m))
        if from_m < to_m and (limit.track is None or track in (limit.track, SINGLE)):
            yield from_m, to_m


def _fastest_ms(motion: RecordedMotion, from_m: float, to_m: float) -> float:
    fastest_ms = 0.0
    for piece, following in pairwise(motion.pieces):
        start_m = max(piece.start_m, from_m)
        end_m = min(following.start_m, to_m)
        if end_m - start_m > _SLACK_M:
            fastest_ms = max(fastest_ms, piece.speed_at_ms(start_m), piece.speed_at_ms(end_m))
    return fastest_ms


class ClosedBerths:
    """The windows of the stations' tracks."""

    def __init__(self, plan: LinePlan) -> None:
        self._plan = plan
        self._windows: dict[tuple[str, int, int], list[StationWindow]] = defaultdict(list)
        for window in plan.station_windows:
            self._windows[window.direction, window.station, window.berth].append(window)

    def faults(
        self, journey: Journey, station: int, berth: int, in_s: float, could_leave_s: float
    ) -> Iterator[Finding]:
        """A train may be on a closed track only if it was there before, and was held beyond its own stop."""
        for window in self._windows.get((journey.direction, station, berth), ()):
            if window.start_s < could_leave_s - _SLACK_S and window.end_s > in_s + _SLACK_S:
                place = f"{self._plan.stations[station].name}, {journey.direction} track {berth + 1}"
                yield Finding("closed", in_s, f"{journey.name} is on {place} while it is closed")


def account_faults(record: LineRecord) -> Iterator[Finding]:
    """Each delay's root causes must add up to it, and may name only works that the line has."""
    plan = record.plan
    known = {RootCause(kind) for kind in ROOT_KINDS if kind not in (WINDOW, SLOWED)}
    known.update(RootCause(WINDOW, window.name) for window in plan.all_windows)
    known.update(RootCause(SLOWED, limit.name) for limit in plan.speed_limits if not limit.is_permanent)
    for journey in record.journeys:
        for delay in record.delays(journey):
            if delay.lost_s < 0 or not isclose(sum(delay.roots.values()), 1):
                yield Finding("cause", delay.until_s, f"the causes of {journey.name}'s delay don't add up")
            if not known.issuperset(delay.roots):
                yield Finding("cause", delay.until_s, f"{journey.name} is delayed by works that don't exist")
