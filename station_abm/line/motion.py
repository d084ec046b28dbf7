"""A train's motion in closed form: pieces of constant acceleration, up to the end of its authority."""

from array import array
from collections.abc import Sequence
from math import sqrt

_NEAR_M, _NEAR_S = 1e-6, 1e-7
ENDING = 8  # the figures of the two pieces that `close` adds


class Motion:
    """Rests at the last moment at which the train can still stop at `stop_m`, and is planned on from there.

    `pieces` holds four figures for each: its start time, and the head's place, speed and acceleration.
    """

    __slots__ = "acceleration", "at_m", "at_s", "braking", "limits", "pieces", "speed", "stop_m"

    def __init__(self, at_s: float, at_m: float, acceleration: float, braking: float) -> None:
        self.at_s, self.at_m, self.speed, self.stop_m = at_s, at_m, 0.0, at_m
        self.acceleration, self.braking = acceleration, braking
        self.limits: list[tuple[float, float]] = []  # where each speed limit ends, and the limit
        self.pieces = array("d")

    @property
    def halt_s(self) -> float:
        """When the train will stand, unless its authority grows."""
        return self.at_s + self.speed / self.braking

    def onward(self) -> "Motion":
        """A trial of what comes next, with no pieces yet."""
        trial = Motion(self.at_s, self.at_m, self.acceleration, self.braking)
        trial.speed, trial.stop_m = self.speed, self.stop_m
        trial.limits = [limit for limit in self.limits if limit[0] > self.at_m]
        return trial

    def wait(self, until_s: float) -> None:
        """Brake for the signal, and stand at it if need be."""
        if until_s <= self.at_s + _NEAR_S:
            return
        if self.speed:
            halt_s = self.halt_s
            self.pieces.extend((self.at_s, self.at_m, self.speed, -self.braking))
            self.speed = max(halt_s - until_s, 0.0) * self.braking
            self.at_s, self.at_m = min(halt_s, until_s), self.stop_m - self.speed**2 / (2 * self.braking)
        if until_s > self.at_s:
            self.pieces.extend((self.at_s, self.at_m, 0.0, 0.0))
            self.at_s = until_s

    def run(self, stop_m: float) -> None:
        """Go as fast as the limits allow, until it is time to brake for `stop_m`."""
        if stop_m <= self.stop_m:
            return
        self.stop_m, limits, twice = stop_m, self.limits, 2 * self.braking
        for i, (end_m, top) in enumerate(limits):
            if end_m <= self.at_m + _NEAR_M:
                continue
            aim_m = stop_m  # slowing for a lower limit is braking as if to stop somewhat beyond its start
            for later in range(i + 1, len(limits)):
                aim_m = min(aim_m, limits[later - 1][0] + limits[later][1] ** 2 / twice)
            gain = 2 * self.acceleration
            top_at_m = self.at_m + (top**2 - self.speed**2) / gain
            brake_at_m = (twice * aim_m + gain * self.at_m - self.speed**2) / (gain + twice)
            self._move(min(top_at_m, brake_at_m, end_m), self.acceleration)
            if top_at_m < brake_at_m:
                self._move(min(aim_m - top**2 / twice, end_m), 0.0)
            if aim_m == stop_m and self.at_m < end_m - _NEAR_M:
                return
            self._move(end_m, -self.braking)

    def close(self) -> None:
        """Write down the stop that follows if nothing more is planned."""
        self.pieces.extend(
            (self.at_s, self.at_m, self.speed, -self.braking, self.halt_s, self.stop_m, 0.0, 0.0)
        )

    def _move(self, to_m: float, acceleration: float) -> None:
        way_m, pieces = to_m - self.at_m, self.pieces
        if way_m > _NEAR_M:
            if not pieces or pieces[-1] != acceleration:
                pieces.extend((self.at_s, self.at_m, self.speed, acceleration))
            speed = sqrt(max(self.speed**2 + 2 * acceleration * way_m, 0.0))
            self.at_s += 2 * way_m / (self.speed + speed)
            self.at_m, self.speed = to_m, speed


def reaches_s(pieces: Sequence[float], at_m: float) -> float:
    """When the head first gets to a place beyond its start."""
    i = len(pieces) - 4
    while i and pieces[i + 1] >= at_m - _NEAR_M:
        i -= 4
    start_s, start_m, speed, acceleration = pieces[i : i + 4]
    way_m = at_m - start_m
    return start_s + 2 * way_m / (speed + sqrt(max(speed**2 + 2 * acceleration * way_m, 0.0)))
