"""The equation of a rolling cut, dv/dt = g' (i - w) / 1000, solved in pieces of constant acceleration."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from station_abm.norms.rolling import Rolling, gravity_ms2
from station_abm.rolling.course import Course, Incline
from station_abm.rolling.runner import CutRunner
from station_abm.trace.motion import Piece
from station_abm.trace.record import Braking
from station_abm.track.path import EPS_M

# A piece is cut short where its acceleration would vary. These keep the time within 0.3 %.
_LONGEST_M = 80.0
_SHORTEST_M = 1.0
_MOST_GAIN = 0.6  # of the square of the speed, as a share
_MOST_BENDING = 0.018  # the change of acceleration times the length, as a share of that square
_FORECAST_M = 200.0  # the longest step of a forecast


class RollState(NamedTuple):
    """A cut on its way. A speed of 0 means that it has stopped."""

    at_s: float
    at_m: float
    speed_ms: float


class Coaster:
    """One runner on one course, in one weather."""

    def __init__(self, runner: CutRunner, course: Course, rolling: Rolling) -> None:
        self.runner = runner
        self.course = course
        self.rolling = rolling
        self.gravity_ms2 = gravity_ms2(runner.mass_t, runner.axles)
        self._air_factor = rolling.air_factor(runner.area_m2, runner.mass_t)
        self._headwind_ms = rolling.headwind_ms

    def height_m(self, square: float) -> float:
        """The energy height for the square of a speed."""
        return square / (2 * self.gravity_ms2)

    def breaks_free_m(self, speed_ms: float) -> float | None:
        """Where a cut that is pushed at a steady speed begins to run ahead, if it ever does."""
        for stretch in self.course.stretches:
            first_ms2 = self._rate_ms2(stretch, stretch.from_m, speed_ms**2, 0)
            last_ms2 = self._rate_ms2(stretch, stretch.to_m, speed_ms**2, 0)
            if first_ms2 > 0:
                return stretch.from_m
            if last_ms2 > 0:
                return stretch.from_m + (stretch.to_m - stretch.from_m) * first_ms2 / (first_ms2 - last_ms2)
        return None

    def coast(
        self, start: RollState, to_m: float, brakings: Sequence[Braking] = ()
    ) -> tuple[list[Piece], RollState]:
        """The motion up to a place or until it stops, and its last moment."""
        pieces = []
        at_s, at_m, speed_ms = start
        for stretch, end_m, braking in self._parts(at_m, to_m, brakings):
            bending = abs(stretch.change_per_m) * self.gravity_ms2 / 1000 + 1e-12
            while at_m < end_m - EPS_M:
                square = speed_ms * speed_ms
                rate_ms2 = self._rate_ms2(stretch, at_m, square, braking)
                gaining_m = _MOST_GAIN * square / (2 * abs(rate_ms2) + 1e-12)
                step_m = min(_LONGEST_M, gaining_m, math.sqrt(_MOST_BENDING * square / bending))
                step_m = min(end_m - at_m, max(step_m, _SHORTEST_M))
                rate_ms2 = self._rate_ms2(stretch, at_m + step_m / 2, square + rate_ms2 * step_m, braking)
                square += 2 * rate_ms2 * step_m
                pieces.append(Piece(at_s, at_m, speed_ms, rate_ms2))
                if square <= 0:
                    stopping_s = -speed_ms / rate_ms2 if speed_ms else 0
                    return pieces, RollState(at_s + stopping_s, at_m + speed_ms * stopping_s / 2, 0.0)
                end_ms = math.sqrt(square)
                at_s += 2 * step_m / (speed_ms + end_ms)
                at_m += step_m
                speed_ms = end_ms
        return pieces, RollState(at_s, at_m, speed_ms)

    def square_ahead(
        self, square: float, from_m: float, to_m: float, brakings: Sequence[Braking] = ()
    ) -> float:
        """A quick forecast of the square of the speed farther on. Below 0, the cut won't get there."""
        at_m = from_m
        for stretch, end_m, braking in self._parts(from_m, to_m, brakings):
            while at_m < end_m - EPS_M:
                step_m = min(end_m - at_m, _FORECAST_M)
                square = self._square_after(stretch, at_m, square, step_m, braking)
                at_m += step_m
        return square

    def square_needed(
        self, square: float, from_m: float, to_m: float, least: float, brakings: Sequence[Braking] = ()
    ) -> float:
        """The square of the speed at `from_m` that gives `square` at `to_m`, and `least` all the way."""
        parts = list(self._parts(from_m, to_m, brakings))
        starts_m = [from_m, *[end_m for _, end_m, _ in parts]]
        for index in reversed(range(len(parts))):
            stretch, at_m, braking = parts[index]
            while at_m > starts_m[index] + EPS_M:
                step_m = min(at_m - starts_m[index], _FORECAST_M)
                square = max(least, self._square_after(stretch, at_m, square, -step_m, braking))
                at_m -= step_m
        return square

    def _square_after(
        self, stretch: Incline, at_m: float, square: float, step_m: float, braking: float
    ) -> float:
        halfway = square + step_m * self._rate_ms2(stretch, at_m, square, braking)
        return square + 2 * step_m * self._rate_ms2(stretch, at_m + step_m / 2, halfway, braking)

    def _rate_ms2(self, stretch: Incline, at_m: float, square: float, braking: float) -> float:
        if square < 0:
            square = 0
        gradient_permille = stretch.gradient_permille + stretch.change_per_m * (at_m - stretch.from_m)
        against_ms = math.sqrt(square) + self._headwind_ms
        air = self._air_factor * against_ms * abs(against_ms)
        resistance = self.runner.resistance + air + stretch.bend_factor * square + braking
        return self.gravity_ms2 * (gradient_permille - resistance) / 1000

    def _parts(
        self, from_m: float, to_m: float, brakings: Sequence[Braking]
    ) -> Iterator[tuple[Incline, float, float]]:
        """The stretches between two places, cut where the braking changes: each with its end and braking."""
        if to_m <= from_m:
            return
        borders_m = [from_m, to_m]
        for each in brakings:
            borders_m += [at_m for at_m in (each.from_m, each.to_m) if from_m < at_m < to_m]
        stretches = self.course.stretches
        index = max(0, bisect_right(self.course.starts_m, from_m) - 1)
        for start_m, end_m in pairwise(sorted(borders_m)):
            braking = sum([each.resistance for each in brakings if each.from_m <= start_m < each.to_m])
            while stretches[index].to_m < end_m and index + 1 < len(stretches):
                yield stretches[index], stretches[index].to_m, braking
                index += 1
            yield stretches[index], end_m, braking
