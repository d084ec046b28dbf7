"""The cuts that roll into one track: each couples, stops short, or catches the one ahead."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from station_abm.rolling import faults
from station_abm.rolling.braking import Errors, NotBefore, lay_shoe, pass_retarders
from station_abm.rolling.coasting import Coaster, RollState
from station_abm.rolling.course import Course
from station_abm.rolling.cut import RollingCut
from station_abm.trace.motion import Piece
from station_abm.trace.record import Braking
from station_abm.track.path import EPS_M

_NEAR_S = 2.0  # once a cut is this close behind another, the two are followed piece by piece


@dataclass(eq=False)
class _Body:
    """Cuts that move as one, from the front. Depths are measured from the track's post."""

    cuts: list[RollingCut]
    stop_m: float  # the depth of the wagon or the shoe beyond which its head can't go
    meets_s: float = math.inf  # when it will touch the body ahead


class RollTrack:
    """`free_m` lie between its post and the wagons that stand there or, if it `is_empty`, its far end."""

    def __init__(self, free_m: float, is_empty: bool) -> None:
        self._free_m = free_m
        self._is_empty = is_empty
        self._bodies: list[_Body] = []

    @property
    def room_m(self) -> float:
        """How much will be free behind the post, as far as can be seen now."""
        room_m = self._free_m
        for body in self._bodies:
            for cut in body.cuts:
                room_m = min(room_m - cut.coaster.runner.length_m, cut.depth_m)
        return room_m

    def aim_m(self, course: Course, shoe_m: float | None) -> float:
        """How far a cut must run to couple, or to have its near end `shoe_m` past the post."""
        room_m = self.room_m
        if room_m < course.length_m - EPS_M:
            raise faults.no_room(course.track.name, course.length_m, room_m)
        depth_m = max(0, room_m - course.length_m)
        if shoe_m is not None:
            depth_m = min(depth_m, shoe_m)
        return course.clear_m + depth_m

    def early_shoe_m(self, cut: RollingCut) -> float | None:
        """How far past the post a shunter stops a cut that a long, gentle fall would make too fast for him.

        None if it needs no such stop, or if the track is too steep for it to stand there.
        """
        coaster = cut.coaster
        course = coaster.course
        aim_m = self.aim_m(course, None)
        most_ms = coaster.rolling.shoe_kmh / 3.6
        arrival_square = coaster.square_ahead(cut.end.speed_ms**2, cut.end.at_m, aim_m)
        if course.retarders or arrival_square <= most_ms**2:
            return None
        pieces, _ = coaster.coast(cut.end, aim_m)
        last_m = max([piece.start_m for piece in pieces if piece.speed_ms < most_ms], default=0)
        fall_permille = round(course.gradient_permille(last_m), 6)
        if last_m < course.clear_m or fall_permille > faults.HOLDS_PERMILLE:
            return None
        return last_m - course.clear_m

    def roll(self, cut: RollingCut, shoe_m: float | None, gates: Sequence[NotBefore], errors: Errors) -> None:
        """Brake a cut for this track, and work its roll out as if no other were rolling there."""
        course = cut.coaster.course
        aim_m = self.aim_m(course, shoe_m)
        pass_retarders(cut, aim_m, gates, errors)
        is_first = self._is_empty and not self._bodies
        if is_first or shoe_m is not None or not course.track.rail.retarders:
            lay_shoe(cut, aim_m, errors)
        cut.coast_to(course.clear_m + self._stop_m(course, shoe_m) - course.length_m)

    def take(self, cut: RollingCut, shoe_m: float | None) -> None:
        """Let in a cut that `roll` has worked out. Raises `RollFault` if that didn't end well."""
        course = cut.coaster.course
        faults.check_roll(cut, self.aim_m(course, shoe_m))
        self._bodies.append(_Body([cut], self._stop_m(course, shoe_m)))
        self._look_ahead(len(self._bodies) - 1, cut.start_s)

    def settle(self, until_s: float) -> None:
        """Follow the cuts up to a time, and couple those that meet."""
        while len(self._bodies) > 1:
            body = min(self._bodies, key=lambda body: body.meets_s)
            if body.meets_s >= until_s:
                return
            index = self._bodies.index(body)
            at_s = body.meets_s
            if at_s < self._bodies[index - 1].cuts[-1].end_s:
                self._join(index)
                self._look_ahead(index - 1, at_s)
                self._look_ahead(index, at_s)
            else:
                self._stop(body)
                self._look_ahead(index + 1, at_s)

    def finish(self) -> None:
        """Follow all the cuts until they stand, and give each its coupling speed or its gap."""
        self.settle(math.inf)
        ahead_m = self._free_m
        is_first = self._is_empty
        for body in self._bodies:
            front = body.cuts[0]
            head_m = front.depth_m + front.coaster.runner.length_m
            obstacle_m = body.stop_m if is_first else ahead_m
            gap_m = obstacle_m - head_m
            if gap_m > EPS_M:
                front.gap_m = gap_m
            else:
                front.coupling_kmh = 3.6 * front.end.speed_ms
            ahead_m = body.cuts[-1].depth_m
            is_first = False

    def _stop_m(self, course: Course, shoe_m: float | None) -> float:
        if shoe_m is None:
            return self._free_m
        return min(self._free_m, shoe_m + course.length_m)

    def _look_ahead(self, index: int, from_s: float) -> None:
        if 0 < index < len(self._bodies):
            body = self._bodies[index]
            body.meets_s = meeting_s(self._bodies[index - 1].cuts[-1], body.cuts[0], from_s)

    def _stop(self, body: _Body) -> None:
        """It has come to a cut that stands, and is held by its shoes like any standing wagons."""
        for cut in body.cuts:
            cut.break_off(body.meets_s)
        body.meets_s = math.inf

    def _join(self, index: int) -> None:
        """It has caught a cut that still rolls. They keep their momentum, and roll on as one."""
        behind = self._bodies.pop(index)
        body = self._bodies[index - 1]
        cuts = [*body.cuts, *behind.cuts]
        for cut in cuts:
            cut.break_off(behind.meets_s)
            cut.joined_s.append(cut.end.at_s)
        behind.cuts[0].coupling_kmh = 3.6 * (behind.cuts[0].end.speed_ms - body.cuts[-1].end.speed_ms)
        body.cuts = cuts
        _roll_as_one(cuts, body.stop_m)


def meeting_s(ahead: RollingCut, behind: RollingCut, from_s: float) -> float:
    """When the head of a cut first touches the tail of the one ahead of it; infinity if it never does."""
    offset_m = behind.coaster.course.clear_m - ahead.coaster.course.clear_m - behind.coaster.runner.length_m
    at_s = max(from_s, behind.start_s + behind.free.at_s)
    while at_s < behind.end_s:
        first = ahead.piece_from(at_s)
        tail_m = first.start_m + offset_m
        if tail_m >= behind.end.at_m - EPS_M:
            break
        there_s = behind.passes_s(tail_m)  # they can't meet before it is where that tail is now
        if at_s >= ahead.end_s:
            return max(at_s, there_s)
        if there_s > at_s + _NEAR_S:
            at_s = there_s
            continue
        until_s = min(ahead.next_piece_s(at_s), behind.next_piece_s(at_s))
        closing_s = _closing_s(tail_m, first, behind.piece_from(at_s))
        if at_s + closing_s <= until_s:
            return at_s + closing_s
        at_s = until_s
    return math.inf


def _closing_s(tail_m: float, first: Piece, second: Piece) -> float:
    """How long it takes until a gap is closed, while both keep their acceleration."""
    gap_m = max(0, tail_m - second.start_m)
    closing_ms = second.speed_ms - first.speed_ms
    square = closing_ms**2 + 2 * (second.acceleration_ms2 - first.acceleration_ms2) * gap_m
    if square < 0 or closing_ms + math.sqrt(square) <= 0:
        return math.inf
    return 2 * gap_m / (closing_ms + math.sqrt(square))


def _roll_as_one(cuts: Sequence[RollingCut], stop_m: float) -> None:
    """Work out the rest of the way for cuts that have just been coupled, and give each its share of it."""
    last = cuts[-1]
    runner = cuts[0].coaster.runner
    for cut in cuts[1:]:
        runner = runner.joined(cut.coaster.runner)
    speed_ms = sum(cut.coaster.runner.mass_t * cut.end.speed_ms for cut in cuts) / runner.mass_t
    course = Course(last.coaster.course.layout, last.coaster.course.path, runner.length_m)
    start = RollState(last.end.at_s, last.end.at_m, speed_ms)
    brakings = []
    for cut in cuts:
        shift_m = start.at_m - cut.end.at_m
        share = cut.coaster.runner.mass_t / runner.mass_t
        for name, from_m, to_m, height_m in cut.brakings:
            brakings.append(Braking(name, from_m + shift_m, to_m + shift_m, share * height_m))
    coaster = Coaster(runner, course, last.coaster.rolling)
    pieces, end = coaster.coast(start, course.clear_m + stop_m - runner.length_m, brakings)
    for cut in cuts:
        shift_s = cut.end.at_s - start.at_s
        shift_m = cut.end.at_m - start.at_m
        for piece in pieces:
            cut.pieces.append(
                piece._replace(start_s=piece.start_s + shift_s, start_m=piece.start_m + shift_m)
            )
        cut.end = RollState(end.at_s + shift_s, end.at_m + shift_m, end.speed_ms)
