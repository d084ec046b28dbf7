"""An auditor that trusts nothing: it reads the recorded motions and the plan, and no code of the model."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple

from station_abm.line.plan import DAY_S, SIGN, SINGLE, LinePlan, Stretch
from station_abm.line.record import Journey, LineRecord
from station_abm.trace.audit import Finding

_MM, _MS = 1e-3, 5e-3


class _Use(NamedTuple):
    start_s: float
    end_s: float
    train: str
    direction: str = ""
    needs_it_whole: bool = False


class _RecordedMotion:
    """A recorded motion, to be asked when it passed a place."""

    def __init__(self, journey: Journey) -> None:
        figures = journey.pieces
        self.pieces = [tuple(figures[i : i + 4]) for i in range(0, len(figures), 4)]
        self._places_m = [piece[1] for piece in self.pieces]
        self._braking = journey.category.braking_ms2
        self._reaches_m = [at_m + speed**2 / (2 * self._braking) for _, at_m, speed, _ in self.pieces]

    def reaches_s(self, at_m: float) -> float:
        return self._time_s(bisect_right(self._places_m, at_m - _MM / 100) - 1, at_m)

    def passes_s(self, at_m: float) -> float:
        return self._time_s(bisect_right(self._places_m, at_m + _MM / 100) - 1, at_m)

    def commits_s(self, at_m: float) -> float:
        """From when it could no longer stop short of the place."""
        i = max(bisect_right(self._reaches_m, at_m + _MM / 100) - 1, 0)
        _, start_m, _, acceleration = self.pieces[i]
        growth = 1 + acceleration / self._braking
        return self._time_s(i, start_m + (at_m - self._reaches_m[i]) / growth if growth > 0 else start_m)

    def head_m(self, at_s: float) -> float:
        start_s, start_m, speed, acceleration = self.pieces[bisect_right(self.pieces, (at_s, inf)) - 1]
        return start_m + speed * (at_s - start_s) + acceleration * (at_s - start_s) ** 2 / 2

    def _time_s(self, i: int, at_m: float) -> float:
        start_s, start_m, speed, acceleration = self.pieces[max(i, 0)]
        way_m = max(at_m - start_m, 0)
        if i == len(self.pieces) - 1 or not (speed or acceleration):
            return inf
        if not acceleration:
            return start_s + way_m / speed
        return start_s + (sqrt(max(speed**2 + 2 * acceleration * way_m, 0)) - speed) / acceleration


def audit(record: LineRecord) -> list[Finding]:
    """The faults are motion, speed, stop, length, coupling, block, head-on, closed, station and count."""
    plan, findings = record.plan, list(_counts(record))
    blocks: dict[str, list[_Use]] = defaultdict(list)
    berths: dict[str, list[_Use]] = defaultdict(list)
    lanes: dict[tuple[int, str], list[_Use]] = defaultdict(list)
    for journey in (each for each in record.journeys if each.entered_s is not None):
        path = _RecordedMotion(journey)
        if unreadable := list(_motion(plan, journey, path)):
            findings += unreadable
            continue
        findings += _stations(plan, journey, path, berths)
        for stretch, track in zip(plan.stretches[journey.direction], journey.tracks, strict=False):
            if front := journey.follows.get(stretch.step):
                findings += _coupling(front, journey, path, stretch)
            else:
                _claims(plan, journey, path, stretch, blocks, lanes[stretch.section, track])
    for fault, uses in ("block", blocks), ("station", berths):
        for place, each in uses.items():
            for first, second in pairwise(sorted(each)):
                if second.start_s < first.end_s - _MS:
                    findings.append(
                        Finding(fault, second.start_s, f"{second.train} runs into {first.train} at {place}")
                    )
    for (section, track), each in lanes.items():
        findings += _lane(plan, section, track, sorted(each))
    return sorted(findings, key=lambda finding: finding.at_s)


def _counts(record: LineRecord) -> Iterator[Finding]:
    plan, names = record.plan, Counter(journey.name for journey in record.journeys)
    for journey in record.journeys:
        ends = (journey.delivered_s is not None) + journey.is_diverted
        if names[journey.name] > 1 or ends > 1 or (journey.left_s is not None and not ends):
            yield Finding("count", journey.offered_s, f"{journey.name} is lost or counted twice")
        if journey.entered_s is not None and journey.entered_s < journey.offered_s - _MS:
            yield Finding("count", journey.entered_s, f"{journey.name} enters before it comes")
    # A train is diverted as it nears the junction, which may be just before midnight.
    days = int(record.until_s // DAY_S) + 1
    if sum(journey.is_diverted for journey in record.journeys) > plan.diversion.per_day * days:
        yield Finding("count", record.until_s, "more trains are diverted than the parallel line takes")


def _motion(plan: LinePlan, journey: Journey, path: _RecordedMotion) -> Iterator[Finding]:
    category, stretches = journey.category, plan.stretches[journey.direction]
    ends_m = [stretch.end_m for stretch in stretches]
    given_m = [stretches[0].signals_m[0], *ends_m][len(journey.tracks)]
    if abs(path.pieces[0][1] - stretches[0].signals_m[0]) > _MM or abs(path.pieces[-1][1] - given_m) > _MM:
        yield Finding("motion", path.pieces[0][0], f"{journey.name} does not run from signal to signal")
    for (start_s, start_m, speed, rate), (end_s, end_m, then, _) in pairwise(path.pieces):
        time_s = end_s - start_s
        if time_s < -_MS or abs(start_m + speed * time_s + rate * time_s**2 / 2 - end_m) > 10 * _MM:
            yield Finding("motion", end_s, f"{journey.name} jumps")
        elif abs(speed + rate * time_s - then) > 10 * _MM or min(speed, then) < 0:
            yield Finding("motion", end_s, f"{journey.name} changes its speed at once")
        elif not -category.braking_ms2 - 1e-9 <= rate <= category.acceleration_ms2 + 1e-9:
            yield Finding("motion", start_s, f"{journey.name} speeds up or brakes harder than it can")
        elif end_m - start_m > _MM:
            for step in range(bisect_right(ends_m, start_m + _MM), len(journey.tracks)):
                part_m = max(stretches[step].signals_m[0], start_m), min(ends_m[step], end_m)
                if part_m[1] - part_m[0] < _MM:
                    break
                top = category.speeds_ms[journey.direction][step]
                if journey.tracks[step] not in (journey.direction, SINGLE):
                    top = min(top, plan.measures.wrong_line_ms)
                if max(speed**2 + 2 * rate * (at_m - start_m) for at_m in part_m) > (top + _MM) ** 2:
                    yield Finding("speed", start_s, f"{journey.name} runs over its limit")


def _stations(
    plan: LinePlan, journey: Journey, path: _RecordedMotion, berths: dict[str, list[_Use]]
) -> Iterator[Finding]:
    stretches, name = plan.stretches[journey.direction], journey.name
    left_s = inf if journey.left_s is None else journey.left_s
    for step, berth in enumerate(journey.berths):
        if step:
            before = stretches[step - 1]
            station, exit_m = plan.stations[before.goal], before.end_m
            in_s, stands_s = path.passes_s(before.signals_m[-1]), path.reaches_s(exit_m)
        else:
            station, exit_m = plan.stations[stretches[0].origin], stretches[0].signals_m[0]
            in_s = stands_s = journey.entered_s or 0.0
        is_last = step == len(journey.tracks)
        out_s = left_s if is_last else path.reaches_s(exit_m + journey.length_m)
        berths[f"{station.name}, {journey.direction} track {berth + 1}"].append(_Use(in_s, out_s, name))
        is_too_long = berth >= len(station.tracks_m) or journey.length_m > station.tracks_m[berth] + _MM
        if berth >= len(station.tracks_m) or (
            is_too_long and (is_last or journey.length_m <= station.length_m)
        ):
            yield Finding("length", in_s, f"{name} is given a track at {station.name} that doesn't hold it")
        if not is_last and path.passes_s(exit_m) - stands_s < station.stop_s - _MS:
            yield Finding("stop", stands_s, f"{name} cuts its stop at {station.name} short")
        delivered_s = journey.delivered_s
        if (
            is_last
            and delivered_s is not None
            and (step < len(stretches) or abs(delivered_s - stands_s) > _MS)
        ):
            yield Finding("count", delivered_s, f"{name} is counted as delivered where it is not")


def _coupling(front: Journey, rear: Journey, path: _RecordedMotion, stretch: Stretch) -> Iterator[Finding]:
    ahead, step = _RecordedMotion(front), stretch.step
    start_s, end_s = path.passes_s(stretch.signals_m[0]), ahead.reaches_s(stretch.end_m)
    times_s = [start_s, end_s, *(piece[0] for piece in path.pieces if start_s < piece[0] < end_s)]
    gaps_m = (ahead.head_m(at_s) - front.length_m - path.head_m(at_s) for at_s in times_s)
    if (
        front.pulls.get(step) is not rear
        or front.tracks[step] != rear.tracks[step]
        or max(map(abs, gaps_m)) > 0.1
    ):
        yield Finding("coupling", start_s, f"{front.name} and {rear.name} don't run as one")


def _claims(
    plan: LinePlan,
    journey: Journey,
    path: _RecordedMotion,
    stretch: Stretch,
    blocks: dict[str, list[_Use]],
    lane: list[_Use],
) -> None:
    """A block is a train's from the moment when it can't stop short of it, until its tail is out."""
    last, track = journey.pulls.get(stretch.step, journey), journey.tracks[stretch.step]
    tail, place = (
        path if last is journey else _RecordedMotion(last),
        f"{plan.section_name(stretch.section)}, {track} track",
    )
    for start_m, end_m in pairwise(stretch.signals_m):
        use = _Use(path.commits_s(start_m), tail.reaches_s(end_m + last.length_m), journey.name)
        blocks[f"{place}, km {SIGN[journey.direction] * (start_m + end_m) / 2000:.3f}"].append(use)
    is_blind = track not in (journey.direction, SINGLE) and not plan.measures.wrong_line_signals
    lane.append(
        _Use(path.commits_s(stretch.signals_m[0]), use.end_s, journey.name, journey.direction, is_blind)
    )


def _lane(plan: LinePlan, section: int, track: str, uses: list[_Use]) -> Iterator[Finding]:
    place, closures = f"{plan.section_name(section)}, {track} track", plan.closures.get((section, track), ())
    for first, second in pairwise(uses):
        if second.start_s < first.end_s - _MS:
            if first.direction != second.direction:
                yield Finding("head-on", second.start_s, f"{first.train} and {second.train} meet on {place}")
            elif first.needs_it_whole:
                yield Finding(
                    "block",
                    second.start_s,
                    f"{second.train} follows {first.train} with no signals on {place}",
                )
    for use in uses:
        i = bisect_right(closures, (use.end_s - _MS, inf)) - 1
        if track not in plan.tracks(section) or (i >= 0 and closures[i][1] > use.start_s + _MS):
            yield Finding("closed", use.start_s, f"{use.train} is on {place} while it is closed")
