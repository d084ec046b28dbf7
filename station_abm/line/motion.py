"""A train's motion in closed form: pieces of constant acceleration, up to the end of its authority."""

from array import array
from collections.abc import Sequence
from math import inf, sqrt

# A piece is four figures in a row: its start time, and the head's place, speed and acceleration.
FIGURES = 4
TIME, PLACE, SPEED, ACCELERATION = range(FIGURES)
ENDING = 2 * FIGURES  # the figures of the two pieces that `close` adds

_NEAR_M = 1e-6
_NEAR_S = 1e-7

_TopSpeed = tuple[float, float]  # where it ends, in m, and the limit in m/s


class Motion:
    """Rests at the last moment at which the train can still stop at `stop_m`, and is planned on from there.

    `pieces` holds what has been planned up to that moment, and `limits` the speed limits in their order.
    """

    __slots__ = "acceleration_ms2", "at_m", "at_s", "braking_ms2", "limits", "pieces", "speed_ms", "stop_m"

    def __init__(self, at_s: float, at_m: float, acceleration_ms2: float, braking_ms2: float) -> None:
        self.at_s = at_s
        self.at_m = at_m
        self.speed_ms = 0.0
        self.stop_m = at_m
        self.acceleration_ms2 = acceleration_ms2
        self.braking_ms2 = braking_ms2
        self.limits: list[_TopSpeed] = []
        self.pieces = array("d")

    @property
    def halt_s(self) -> float:
        """When the train will stand, unless its authority grows."""
        return self.at_s + self.speed_ms / self.braking_ms2

    def onward(self) -> "Motion":
        """A trial of what comes next, with no pieces yet."""
        trial = Motion(self.at_s, self.at_m, self.acceleration_ms2, self.braking_ms2)
        trial.speed_ms = self.speed_ms
        trial.stop_m = self.stop_m
        for end_m, top_ms in self.limits:
            if end_m > self.at_m:
                trial.limits.append((end_m, top_ms))
        return trial

    def slow(self, from_m: float, to_m: float, top_ms: float) -> None:
        """Keep to a speed while the head is between two places, where no lower limit holds."""
        limits = []
        start_m = -inf
        for end_m, own_ms in self.limits:
            begins_m = max(from_m, start_m)
            ends_m = min(to_m, end_m)
            if top_ms >= own_ms or begins_m >= ends_m:
                limits.append((end_m, own_ms))
            else:
                if begins_m > start_m:
                    limits.append((begins_m, own_ms))
                limits.append((ends_m, top_ms))
                if ends_m < end_m:
                    limits.append((end_m, own_ms))
            start_m = end_m
        self.limits = limits

    def wait(self, until_s: float) -> None:
        """Brake for the signal, and stand at it if need be."""
        if until_s <= self.at_s + _NEAR_S:
            return
        if self.speed_ms:
            halt_s = self.halt_s
            self.pieces.extend((self.at_s, self.at_m, self.speed_ms, -self.braking_ms2))
            self.speed_ms = max(halt_s - until_s, 0.0) * self.braking_ms2
            self.at_s = min(halt_s, until_s)
            self.at_m = self.stop_m - self.speed_ms**2 / (2 * self.braking_ms2)
        if until_s > self.at_s:
            self.pieces.extend((self.at_s, self.at_m, 0.0, 0.0))
            self.at_s = until_s

    def run(self, stop_m: float) -> None:
        """Go as fast as the limits allow, until it is time to brake for `stop_m`."""
        if stop_m <= self.stop_m:
            return
        self.stop_m = stop_m
        gain = 2 * self.acceleration_ms2  # of the speed's square, for each metre
        loss = 2 * self.braking_ms2
        for index, (end_m, top_ms) in enumerate(self.limits):
            if end_m <= self.at_m + _NEAR_M:
                continue
            aim_m = self._aim_m(index) if index + 1 < len(self.limits) else stop_m
            top_at_m = self.at_m + (top_ms**2 - self.speed_ms**2) / gain
            brake_at_m = (loss * aim_m + gain * self.at_m - self.speed_ms**2) / (gain + loss)
            self._move(min(top_at_m, brake_at_m, end_m), self.acceleration_ms2)
            if top_at_m < brake_at_m:
                self._move(min(aim_m - top_ms**2 / loss, end_m), 0.0)
            if aim_m == stop_m and self.at_m < end_m - _NEAR_M:
                return
            self._move(end_m, -self.braking_ms2)

    def ride_in(self, pair: "Motion", behind_m: float) -> None:
        """Move as a coupled pair does, `behind_m` behind its head. Both must stand before and after."""
        pieces = array("d", pair.pieces)
        for index in range(PLACE, len(pieces), FIGURES):
            pieces[index] -= behind_m
        self.pieces.extend(pieces)
        self.at_s = pair.at_s
        self.at_m = pair.at_m - behind_m
        self.stop_m = self.at_m

    def close(self) -> None:
        """Write down the stop that follows if nothing more is planned."""
        braking = (self.at_s, self.at_m, self.speed_ms, -self.braking_ms2)
        standing = (self.halt_s, self.stop_m, 0.0, 0.0)
        self.pieces.extend(braking + standing)

    def _aim_m(self, index: int) -> float:
        """The place to brake for while under the limit at `index`.

        Slowing for a lower limit is braking as if to stop somewhat beyond its start.
        """
        aim_m = self.stop_m
        start_m, _ = self.limits[index]
        for end_m, top_ms in self.limits[index + 1 :]:
            aim_m = min(aim_m, start_m + top_ms**2 / (2 * self.braking_ms2))
            start_m = end_m
        return aim_m

    def _move(self, to_m: float, acceleration_ms2: float) -> None:
        way_m = to_m - self.at_m
        if way_m <= _NEAR_M:
            return
        pieces = self.pieces
        if not pieces or pieces[ACCELERATION - FIGURES] != acceleration_ms2:  # else the last piece goes on
            pieces.extend((self.at_s, self.at_m, self.speed_ms, acceleration_ms2))
        speed_ms = self.speed_ms
        if acceleration_ms2:
            speed_ms = _speed_after_ms(speed_ms, acceleration_ms2, way_m)
        self.at_s += 2 * way_m / (self.speed_ms + speed_ms)
        self.at_m = to_m
        self.speed_ms = speed_ms


def reaches_s(pieces: Sequence[float], at_m: float) -> float:
    """When the head first gets to a place beyond its start."""
    short_of_m = at_m - _NEAR_M
    piece = len(pieces) - FIGURES
    while piece and pieces[piece + PLACE] >= short_of_m:
        piece -= FIGURES
    start_s, start_m, speed_ms, acceleration_ms2 = pieces[piece : piece + FIGURES]
    way_m = at_m - start_m
    return start_s + 2 * way_m / (speed_ms + _speed_after_ms(speed_ms, acceleration_ms2, way_m))


def _speed_after_ms(speed_ms: float, acceleration_ms2: float, way_m: float) -> float:
    square = speed_ms**2 + 2 * acceleration_ms2 * way_m
    if square < 0:  # by rounding, at a stop
        return 0.0
    return sqrt(square)
