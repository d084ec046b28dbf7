"""Cuts that are pushed over a crest one after another, and parted at the turnouts."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from station_abm.norms.rolling import CIRCUIT_AFTER_M, CIRCUIT_BEFORE_M, THROWING_S, Rolling
from station_abm.rolling import faults
from station_abm.rolling.braking import Errors, NotBefore, no_error
from station_abm.rolling.coasting import Coaster, RollState
from station_abm.rolling.course import Course, JointPassed
from station_abm.rolling.cut import RollingCut
from station_abm.rolling.runner import CutRunner
from station_abm.rolling.siding import RollTrack
from station_abm.trace.motion import Piece
from station_abm.trace.record import Throw
from station_abm.track.layout import Joint
from station_abm.track.path import EPS_M

_MARGIN_S = 0.5  # that the retarders add to an interval


class HumpedCut(NamedTuple):
    """A cut of the train, and where it is to go."""

    runner: CutRunner
    track: str
    shoe_m: float | None = None  # how far past the post a shoe is to stop its near end
    errors: Errors = no_error


class _User(NamedTuple):
    """The last cut to pass a joint."""

    cut: RollingCut
    passing: JointPassed
    clear_s: float  # when it is past the post, unless it is coupled to another cut before


class _Interval(NamedTuple):
    """A cut may get to `at_m` only `lag_s` after the one ahead has got to `ahead_m`."""

    at_m: float
    ahead: RollingCut
    ahead_m: float
    lag_s: float
    decides_way: bool  # if it is too short, the cut follows that one

    @property
    def open_s(self) -> float:
        return self.ahead.passes_s(self.ahead_m) + self.lag_s

    def is_kept_by(self, cut: RollingCut) -> bool:
        return self.at_m >= cut.end.at_m or cut.passes_s(self.at_m) >= self.open_s


class TooClose(Exception):
    """The hump must stop before this cut, which would else run into the side of another or not fit."""

    def __init__(self, cut: int) -> None:
        super().__init__(cut)
        self.cut = cut


class Descent:
    """One unbroken humping. Its clock starts when the head of the first cut is at the crest.

    `course_to` gives the course to a track for a cut of some length whose head is there,
    and `siding_of` what stands on a track before the first cut.
    """

    def __init__(
        self,
        rolling: Rolling,
        course_to: Callable[[str, float], Course],
        siding_of: Callable[[str], RollTrack],
    ) -> None:
        self.cuts: list[RollingCut] = []
        self._rolling = rolling
        self._course_to = course_to
        self._siding_of = siding_of
        self._sidings: dict[str, RollTrack] = {}
        self._users: dict[Joint, _User] = {}
        self._intervals: list[list[_Interval]] = []
        self._now_s = 0.0

    def roll(self, cuts: Sequence[HumpedCut]) -> None:
        """Hump some cuts, and follow them until all stand. Raises `RollFault` or `TooClose`."""
        for index, cut in enumerate(cuts):
            try:
                self._release(cut)
            except faults.RollFault as fault:
                fault.cut = index
                raise
        for siding in self._sidings.values():
            siding.finish()
        if any(cut.joined_s for cut in self.cuts):
            self._check_again()
        # A cut may have met the one ahead elsewhere than was foreseen.
        for index, rolled in enumerate(self.cuts):
            if 3.6 * rolled.end.speed_ms > self._rolling.shoe_kmh:
                raise faults.runs_away(rolled, 3.6 * rolled.end.speed_ms, index)

    def throws(self) -> list[Throw]:
        """When each turnout must come to lie how: for its first cut, and then once the one ahead has left."""
        lying: dict[str, str] = {}
        free_s: dict[str, float] = {}
        throws = []
        for cut in self.cuts:
            for passing in cut.coaster.course.passings:
                name = passing.joint.name
                if passing.joint.movable and lying.get(name) != passing.position:
                    at_s = max(self._nears_s(cut, passing), free_s.get(name, -math.inf))
                    throws.append(Throw(at_s, name, passing.position))
                    lying[name] = passing.position
                free_s[name] = cut.passes_s(passing.at_m + CIRCUIT_AFTER_M) + THROWING_S
        return sorted(throws)

    def _nears_s(self, cut: RollingCut, passing: JointPassed) -> float:
        """When a cut is at the crest, or at a turnout's track circuit if that begins before the crest."""
        to_circuit_m = passing.at_m - CIRCUIT_BEFORE_M - cut.coaster.runner.length_m
        return cut.start_s + min(0, to_circuit_m) / self._humping_ms

    def _release(self, humped: HumpedCut) -> None:
        cut = self._pushed(humped.runner, humped.track)
        shoe_m = humped.shoe_m
        while True:
            intervals = self._intervals_for(cut)
            gates = [NotBefore(interval.at_m, interval.open_s + _MARGIN_S) for interval in intervals]
            siding = self._siding(cut.coaster.course.track.name)
            siding.roll(cut, shoe_m, gates, humped.errors)
            intervals = [interval for interval in intervals if interval.ahead.track is not cut.track]
            missed = next((interval for interval in intervals if not interval.is_kept_by(cut)), None)
            if missed is None:
                break
            cut = self._following(cut, missed)
            shoe_m = None
        siding.take(cut, shoe_m)
        self._now_s += humped.runner.length_m / self._humping_ms
        if cut.passes_s(humped.runner.length_m) > self._now_s + 1e-6:
            raise faults.too_flat(humped.track)
        self.cuts.append(cut)
        self._intervals.append(intervals)
        for passing in cut.coaster.course.passings:
            self._users[passing.joint] = _User(cut, passing, cut.passes_s(passing.fouled_to_m))

    @property
    def _humping_ms(self) -> float:
        return self._rolling.humping_kmh / 3.6

    def _pushed(self, runner: CutRunner, track: str) -> RollingCut:
        """A cut that has been pushed from the crest to where it breaks free."""
        coaster = Coaster(runner, self._course_to(track, runner.length_m), self._rolling)
        speed_ms = self._humping_ms
        pushed_m = coaster.breaks_free_m(speed_ms)
        if pushed_m is None or pushed_m > runner.length_m:
            raise faults.too_flat(track)
        free = RollState(pushed_m / speed_ms, pushed_m, speed_ms)
        pieces = [Piece(0, 0, speed_ms, 0)] if pushed_m else []
        return RollingCut(coaster, self._now_s, pieces, free, free)

    def _following(self, cut: RollingCut, missed: _Interval) -> RollingCut:
        """The same cut up to a turnout that couldn't be thrown, and now bound where the one ahead is."""
        runner = cut.coaster.runner
        track = missed.ahead.track.name
        if not missed.decides_way or self._siding(track).room_m < runner.length_m:
            raise TooClose(len(self.cuts))
        follower = self._pushed(runner, track)
        if missed.at_m < follower.end.at_m + EPS_M:
            raise TooClose(len(self.cuts))
        follower.brakings = [braking for braking in cut.brakings if braking.from_m < missed.at_m]
        follower.coast_to(missed.at_m)
        return follower

    def _siding(self, track: str) -> RollTrack:
        if track not in self._sidings:
            self._sidings[track] = self._siding_of(track)
        self._sidings[track].settle(self._now_s)
        return self._sidings[track]

    def _intervals_for(self, cut: RollingCut) -> list[_Interval]:
        """What the cuts ahead ask of this one at each joint, in the order in which it comes to them."""
        length_m = cut.coaster.runner.length_m
        intervals = []
        for mine in cut.coaster.course.passings:
            user = self._users.get(mine.joint)
            if user is None or user.clear_s < cut.start_s:
                continue
            ahead = user.cut
            theirs = user.passing
            if mine.before != theirs.before:
                at_m = min(mine.fouled_from_m, mine.at_m - CIRCUIT_BEFORE_M) - length_m
                ahead_m = max(theirs.fouled_to_m, theirs.at_m + CIRCUIT_AFTER_M)
                intervals.append(_Interval(at_m, ahead, ahead_m, THROWING_S, decides_way=False))
            elif mine.position == theirs.position:
                intervals.append(_Interval(mine.at_m - length_m, ahead, theirs.at_m, 0, decides_way=True))
            else:
                circuit_m = mine.at_m - CIRCUIT_BEFORE_M - length_m
                left_m = theirs.at_m + CIRCUIT_AFTER_M
                intervals.append(_Interval(circuit_m, ahead, left_m, THROWING_S, decides_way=True))
                post_m = mine.fouled_to_m - length_m
                intervals.append(_Interval(post_m, ahead, theirs.fouled_to_m, 0, decides_way=False))
        return sorted(intervals, key=lambda interval: interval.at_m)

    def _check_again(self) -> None:
        """Cuts that were coupled on their way ran otherwise than was foreseen for their neighbours."""
        for index, (cut, intervals) in enumerate(zip(self.cuts, self._intervals, strict=True)):
            if cut.depth_m < -EPS_M or not all(interval.is_kept_by(cut) for interval in intervals):
                raise TooClose(max(1, index))
