"""An auditor that trusts nothing: it reads the recorded motions and the plan, and no code of the model."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import inf
from typing import NamedTuple

from station_abm.line.audit_works import ClosedBerths, account_faults, limit_faults
from station_abm.line.plan import DAY_S, SIGN, SINGLE, BookedStop, LinePlan, LineStation, Stretch
from station_abm.line.record import Journey, LineRecord
from station_abm.line.recorded_motion import RecordedMotion, RecordedPiece
from station_abm.trace.audit import Finding

# What rounding may account for.
_SLACK_M = 1e-3
_SLACK_S = 5e-3
_SLACK_MS = 1e-3
_SLACK_MS2 = 1e-9
_COUPLER_SLACK_M = 0.1
_STANDING_MS = 0.05


class _Use(NamedTuple):
    """A train's hold on a block, a station track or a track of a section."""

    start_s: float
    end_s: float
    train: str
    direction: str = ""
    needs_it_whole: bool = False


class _StationCall(NamedTuple):
    """A train at a station, whether it stops there or not."""

    number: int
    station: LineStation
    berth: int
    in_s: float  # its head passes the entry signal
    stands_s: float  # and reaches the exit signal
    exit_m: float
    is_last: bool  # it has been given no way out


def audit(record: LineRecord) -> list[Finding]:
    """All in the record that could not happen on a railway, in the order of time.

    The faults are motion, speed, stop, length, coupling, block, head-on, closed, station, count and cause.
    """
    plan = record.plan
    findings = [*_count_faults(record), *account_faults(record)]
    uses = _TrackUses(plan)
    closed_berths = ClosedBerths(plan)
    for journey in record.journeys:
        if journey.entered_s is None:
            continue
        motion = RecordedMotion(journey)
        motion_faults = list(_motion_faults(plan, journey, motion))
        if motion_faults:  # then none of its times can be trusted
            findings += motion_faults
            continue
        for call in _calls(plan, journey, motion):
            uses.add_station(journey, motion, call)
            findings += _call_faults(journey, motion, call)
            could_leave_s = _could_leave_s(journey, call)
            findings += closed_berths.faults(journey, call.number, call.berth, call.in_s, could_leave_s)
        findings += limit_faults(plan, journey, motion)
        for stretch in journey.stretches[: len(journey.tracks)]:
            if stretch.step in journey.follows:
                findings += _coupling_faults(journey, motion, stretch)
            else:
                uses.add_stretch(journey, motion, stretch)
    findings += uses.conflicts()
    return sorted(findings, key=lambda finding: finding.at_s)


def _count_faults(record: LineRecord) -> Iterator[Finding]:
    names = Counter(journey.name for journey in record.journeys)
    for journey in record.journeys:
        is_delivered = journey.delivered_s is not None
        is_counted_twice = names[journey.name] > 1 or (is_delivered and journey.is_diverted)
        is_lost = journey.left_s is not None and not (is_delivered or journey.is_diverted)
        if is_counted_twice or is_lost:
            yield Finding("count", journey.offered_s, f"{journey.name} is lost or counted twice")
        if journey.entered_s is not None and journey.entered_s < journey.offered_s - _SLACK_S:
            yield Finding("count", journey.entered_s, f"{journey.name} enters before it comes")
    # A train is diverted as it nears the junction, which may be just before midnight.
    days = int((record.until_s - record.started_s) // DAY_S) + 1
    diverted = sum(journey.is_diverted for journey in record.journeys)
    if diverted > record.plan.diversion.per_day * days:
        yield Finding("count", record.until_s, "more trains are diverted than the parallel line takes")


def _motion_faults(plan: LinePlan, journey: Journey, motion: RecordedMotion) -> Iterator[Finding]:
    name = journey.name
    exits_m = plan.exits_m(journey.direction)
    first_step = abs(journey.working.origin - plan.stretches[journey.direction][0].origin)
    last_step = journey.stretches[0].step + len(journey.tracks)
    start_error_m = abs(motion.pieces[0].start_m - exits_m[first_step])
    end_error_m = abs(motion.pieces[-1].start_m - exits_m[last_step])
    if start_error_m > _SLACK_M or end_error_m > _SLACK_M:
        yield Finding("motion", motion.pieces[0].start_s, f"{name} does not run from signal to signal")
    least_ms2 = -journey.category.braking_ms2 - _SLACK_MS2
    most_ms2 = journey.category.acceleration_ms2 + _SLACK_MS2
    for piece, following in pairwise(motion.pieces):
        if _jumps(piece, following):
            yield Finding("motion", following.start_s, f"{name} jumps")
        elif _jerks(piece, following):
            yield Finding("motion", following.start_s, f"{name} changes its speed at once")
        elif not least_ms2 <= piece.acceleration_ms2 <= most_ms2:
            yield Finding("motion", piece.start_s, f"{name} speeds up or brakes harder than it can")
        elif following.start_m - piece.start_m > _SLACK_M:
            yield from _speed_faults(plan, journey, piece, following.start_m)


def _jumps(piece: RecordedPiece, following: RecordedPiece) -> bool:
    if following.start_s - piece.start_s < -_SLACK_S:
        return True
    return abs(piece.place_m(following.start_s) - following.start_m) > 10 * _SLACK_M


def _jerks(piece: RecordedPiece, following: RecordedPiece) -> bool:
    if piece.speed_ms < 0 or following.speed_ms < 0:
        return True
    end_speed_ms = piece.speed_ms + piece.acceleration_ms2 * (following.start_s - piece.start_s)
    return abs(end_speed_ms - following.speed_ms) > 10 * _SLACK_MS


def _speed_faults(plan: LinePlan, journey: Journey, piece: RecordedPiece, end_m: float) -> Iterator[Finding]:
    """One for each stretch on which the piece, which ends at `end_m`, is too fast."""
    stretches = journey.stretches
    first = bisect_right(stretches, piece.start_m + _SLACK_M, key=lambda stretch: stretch.end_m)
    for stretch in stretches[first : len(journey.tracks)]:
        from_m = max(stretch.start_m, piece.start_m)
        to_m = min(stretch.end_m, end_m)
        if to_m - from_m < _SLACK_M:
            return
        top_ms = journey.category.speeds_ms[journey.direction][stretch.step]
        if _is_wrong_line(journey, stretch):
            top_ms = min(top_ms, plan.measures.wrong_line_ms)
        if max(piece.speed_at_ms(from_m), piece.speed_at_ms(to_m)) > top_ms + _SLACK_MS:
            yield Finding("speed", piece.start_s, f"{journey.name} runs over its limit")


def _is_wrong_line(journey: Journey, stretch: Stretch) -> bool:
    return _track(journey, stretch) not in (journey.direction, SINGLE)


def _track(journey: Journey, stretch: Stretch) -> str:
    return journey.tracks[stretch.step - journey.stretches[0].step]


def _calls(plan: LinePlan, journey: Journey, motion: RecordedMotion) -> Iterator[_StationCall]:
    for index, berth in enumerate(journey.berths):
        if index == 0:
            number = journey.working.origin
            exit_m = journey.stretches[0].start_m
            in_s = journey.entered_s or 0.0
            stands_s = in_s
        else:
            before = journey.stretches[index - 1]
            number = before.goal
            exit_m = before.end_m
            in_s = motion.passes_s(before.entry_m)
            stands_s = motion.reaches_s(exit_m)
        is_last = index == len(journey.tracks)
        yield _StationCall(number, plan.stations[number], berth, in_s, stands_s, exit_m, is_last)


def _call_faults(journey: Journey, motion: RecordedMotion, call: _StationCall) -> Iterator[Finding]:
    name = journey.name
    station = call.station
    if not _has_fit_track(journey, call):
        yield Finding("length", call.in_s, f"{name} is given a track at {station.name} that doesn't hold it")
    if not call.is_last:
        if motion.passes_s(call.exit_m) < _could_leave_s(journey, call) - _SLACK_S:
            yield Finding("stop", call.stands_s, f"{name} leaves {station.name} too soon")
        stop = _booked_stop(journey, call)
        if stop and stop.stands and motion.speed_ms(call.exit_m) > _STANDING_MS:
            yield Finding("stop", call.stands_s, f"{name} misses its stop at {station.name}")
    elif journey.delivered_s is not None:
        stops_short = call.number != journey.working.goal
        if stops_short or abs(journey.delivered_s - call.stands_s) > _SLACK_S:
            yield Finding("count", journey.delivered_s, f"{name} is counted as delivered where it is not")


def _booked_stop(journey: Journey, call: _StationCall) -> BookedStop | None:
    """A train that no track of the station holds can't be kept to a time there."""
    if journey.length_m > call.station.length_m:
        return None
    return next((stop for stop in journey.working.stops if stop.station == call.number), None)


def _could_leave_s(journey: Journey, call: _StationCall) -> float:
    """When its stop is over and its booked time has come; at its last station, when it may leave the line."""
    if call.number == journey.working.goal:
        return call.stands_s + call.station.occupation_s
    times_s = [call.stands_s]
    if journey.working.makes_technical_stops:
        times_s.append(call.stands_s + call.station.stop_s)
    stop = _booked_stop(journey, call)
    if stop:
        times_s.append(call.stands_s + stop.dwell_s)
    if stop and stop.departs_s is not None:
        times_s.append(journey.offered_s + stop.departs_s)
    return max(times_s)


def _has_fit_track(journey: Journey, call: _StationCall) -> bool:
    """Any track will do for a train that runs through because none holds it."""
    tracks_m = call.station.tracks_m
    if call.berth >= len(tracks_m):
        return False
    runs_through = not call.is_last and journey.length_m > call.station.length_m
    return runs_through or journey.length_m <= tracks_m[call.berth] + _SLACK_M


def _coupling_faults(rear: Journey, motion: RecordedMotion, stretch: Stretch) -> Iterator[Finding]:
    step = stretch.step
    front = rear.follows[step]
    front_motion = RecordedMotion(front)
    start_s = motion.passes_s(stretch.start_m)
    end_s = front_motion.reaches_s(stretch.end_m)
    changes_s = [piece.start_s for piece in motion.pieces if start_s < piece.start_s < end_s]
    widest_gap_m = max(
        abs(front_motion.head_m(at_s) - front.length_m - motion.head_m(at_s))
        for at_s in [start_s, end_s, *changes_s]
    )
    is_recorded_as_one = front.pulls.get(step) is rear and _track(front, stretch) == _track(rear, stretch)
    if not is_recorded_as_one or widest_gap_m > _COUPLER_SLACK_M:
        yield Finding("coupling", start_s, f"{front.name} and {rear.name} don't run as one")


class _TrackUses:
    """Gathers which train held which track when, and finds where two held one, or one held a closed one."""

    def __init__(self, plan: LinePlan) -> None:
        self._plan = plan
        self._blocks: dict[str, list[_Use]] = defaultdict(list)
        self._berths: dict[str, list[_Use]] = defaultdict(list)
        self._lanes: dict[tuple[int, str], list[_Use]] = defaultdict(list)

    def add_station(self, journey: Journey, motion: RecordedMotion, call: _StationCall) -> None:
        """A station track is a train's from the entry signal on, until its tail is out or it has left."""
        if not call.is_last:
            out_s = motion.reaches_s(call.exit_m + journey.length_m)
        elif journey.left_s is None:
            out_s = inf
        else:
            out_s = journey.left_s
        place = f"{call.station.name}, {journey.direction} track {call.berth + 1}"
        self._berths[place].append(_Use(call.in_s, out_s, journey.name))

    def add_stretch(self, journey: Journey, motion: RecordedMotion, stretch: Stretch) -> None:
        """A block is a train's from the moment when it can't stop short of it, until its tail is out."""
        rear = journey.pulls.get(stretch.step, journey)
        rear_motion = motion if rear is journey else RecordedMotion(rear)
        track = _track(journey, stretch)
        place = self._lane_name(stretch.section, track)
        for start_m, end_m in pairwise(stretch.signals_m):
            km = SIGN[journey.direction] * (start_m + end_m) / 2000
            out_s = rear_motion.reaches_s(end_m + rear.length_m)
            self._blocks[f"{place}, km {km:.3f}"].append(_Use(motion.commits_s(start_m), out_s, journey.name))
        needs_it_whole = _is_wrong_line(journey, stretch) and not self._plan.measures.wrong_line_signals
        use = _Use(motion.commits_s(stretch.start_m), out_s, journey.name, journey.direction, needs_it_whole)
        self._lanes[stretch.section, track].append(use)

    def conflicts(self) -> Iterator[Finding]:
        """The faults among all that has been added."""
        yield from _collisions("block", self._blocks)
        yield from _collisions("station", self._berths)
        for (section, track), uses in self._lanes.items():
            yield from self._meetings(section, track, uses)
            yield from self._closed_uses(section, track, uses)

    def _lane_name(self, section: int, track: str) -> str:
        return f"{self._plan.section_name(section)}, {track} track"

    def _meetings(self, section: int, track: str, uses: list[_Use]) -> Iterator[Finding]:
        place = self._lane_name(section, track)
        for first, second in _overlaps(uses):
            if first.direction != second.direction:
                yield Finding("head-on", second.start_s, f"{first.train} and {second.train} meet on {place}")
            elif first.needs_it_whole:
                detail = f"{second.train} follows {first.train} with no signals on {place}"
                yield Finding("block", second.start_s, detail)

    def _closed_uses(self, section: int, track: str, uses: list[_Use]) -> Iterator[Finding]:
        place = self._lane_name(section, track)
        for use in sorted(uses):
            if self._is_closed(section, track, use):
                yield Finding("closed", use.start_s, f"{use.train} is on {place} while it is closed")

    def _is_closed(self, section: int, track: str, use: _Use) -> bool:
        """A track that the section doesn't have is always closed."""
        if track not in self._plan.tracks(section):
            return True
        closures = self._plan.closures_of(section, track)
        begun = bisect_right(closures, (use.end_s - _SLACK_S, inf))
        if not begun:
            return False
        _, opens_s = closures[begun - 1]
        return opens_s > use.start_s + _SLACK_S


def _collisions(fault: str, uses_by_place: Mapping[str, list[_Use]]) -> Iterator[Finding]:
    for place, uses in uses_by_place.items():
        for first, second in _overlaps(uses):
            yield Finding(fault, second.start_s, f"{second.train} runs into {first.train} at {place}")


def _overlaps(uses: list[_Use]) -> Iterator[tuple[_Use, _Use]]:
    """Each two uses in a row, of which the second begins before the first is over."""
    for first, second in pairwise(sorted(uses)):
        if second.start_s < first.end_s - _SLACK_S:
            yield first, second
