"""The time of sorting a train on a lead, after Shmulevich and Starikov (2016)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from station_abm.norms.half_run import number
from station_abm.norms.jobs import checked_train
from station_abm.norms.models import HalfRunModel
from station_abm.norms.physics import USUAL_TRACTION, Traction


def sorting(
    wagons: int,
    cuts: int,
    speed_kmh: float,
    throat_m: float,
    *,
    train_m: float | None = None,
    wagon_m: float = 14,
    traction: Traction = USUAL_TRACTION,
) -> "SortingTime":
    """The time of the classic method, by formula.

    `throat_m` runs from the first points to the farthest clearance post, and `train_m` to the train;
    it is `throat_m` unless given.

    >>> round(sorting(wagons=50, cuts=20, speed_kmh=15, throat_m=100).a_min, 2)
    0.99
    """
    if train_m is None:
        train_m = throat_m
    return SortingTime(
        *checked_train(wagons, cuts),
        speed_kmh=number("speed_kmh", speed_kmh, least=0.1),
        throat_m=number("throat_m", throat_m, least=0),
        train_m=number("train_m", train_m, least=0),
        wagon_m=number("wagon_m", wagon_m, least=1),
        traction=traction,
    )


@dataclass(frozen=True)
class SortingTime:
    """The paper's formula for m wagons in g cuts, sorted in x parts.

    T(x) = 2 P x + γ m + Q m g / x + 60 A g seconds, and its least value is T* = 60 (A g + B m).
    """

    wagons: float
    cuts: float
    speed_kmh: float
    throat_m: float
    train_m: float
    wagon_m: float
    traction: Traction

    @property
    def parts(self) -> float:
        """The best number of parts, x*, which is no whole number and can fall below 1."""
        return math.sqrt(self._q * self.wagons * self.cuts / (2 * self._p))

    @property
    def whole_parts(self) -> int:
        """The whole number of parts, from 1 to g, with the least T(x)."""
        fewer = max(math.floor(self.parts), 1)
        more = max(math.ceil(self.parts), 1)
        possible = [min(parts, int(self.cuts)) for parts in (fewer, more)]
        return min(possible, key=self.time_in_parts_s)

    @property
    def time_s(self) -> float:
        """The least time, T*, which is T(x*)."""
        return self.time_in_parts_s(self.parts)

    @property
    def a_min(self) -> float:
        """The coefficient A, in minutes a cut."""
        return 2 * self._light_s(self.throat_m) / 60

    @property
    def b_min(self) -> float:
        """The coefficient B, in minutes a wagon."""
        return (self.time_s / 60 - self.a_min * self.cuts) / self.wagons

    def time_in_parts_s(self, parts: float) -> float:
        """The time T(x) of sorting the train in that many parts."""
        fetching_s = 2 * self._p * parts + self._gamma * self.wagons
        hauling_s = self._q * self.wagons * self.cuts / parts
        through_throat_s = 60 * self.a_min * self.cuts
        return fetching_s + hauling_s + through_throat_s

    def summed_s(self, model: HalfRunModel, parts: int) -> float:
        """The sum of the half-runs behind T(x), with equal cuts, each timed by `model`."""
        wagons_in_cut = self.wagons / self.cuts
        base_m, cuts_along, cuts_coupled = np.array(list(self._half_runs(parts))).T
        lengths_m = base_m + self.wagon_m * wagons_in_cut * cuts_along
        return float(model.seconds(lengths_m, wagons_in_cut * cuts_coupled, self.speed_kmh).sum())

    def best_summed_s(self, model: HalfRunModel) -> float:
        """The least `summed_s` of any number of parts."""
        return min(self.summed_s(model, parts) for parts in range(1, int(self.cuts) + 1))

    def _half_runs(self, parts: int) -> Iterator[tuple[float, int, int]]:
        """For each: the metres beyond the first points, the cuts' lengths on top, and the cuts coupled."""
        for part in even_parts(int(self.cuts), parts):
            yield self.train_m, part.start, 0  # the approach
            yield self.train_m, part.stop, len(part)  # the pull
            for cuts_left in range(len(part)):
                yield self.throat_m, cuts_left + 1, cuts_left + 1  # a push
                yield self.throat_m, cuts_left, cuts_left  # its return

    def _light_s(self, length_m: float) -> float:
        """The half-run of a locomotive alone."""
        return self.traction.locomotive_s_per_kmh * self.speed_kmh / 2 + 3.6 * length_m / self.speed_kmh

    @property
    def _gamma(self) -> float:
        """The seconds that a wagon's mass adds to a half-run."""
        return self.traction.wagon_s_per_kmh * self.speed_kmh / 2

    @property
    def _p(self) -> float:
        """The seconds of a light half-run to the middle of the train."""
        return self._light_s(self.train_m + self.wagon_m * self.wagons / 2)

    @property
    def _q(self) -> float:
        """The seconds that a wagon's length and mass add to a half-run."""
        return 3.6 * self.wagon_m / self.speed_kmh + self._gamma


def even_parts(cuts: int, parts: int) -> Iterator[range]:
    """The cuts of each part, as evenly as they go. Earlier parts take the extra ones.

    >>> list(even_parts(7, 2))
    [range(0, 4), range(4, 7)]
    """
    size, extra = divmod(cuts, parts)
    start = 0
    for part in range(parts):
        stop = start + size
        if part < extra:
            stop += 1
        yield range(start, stop)
        start = stop
