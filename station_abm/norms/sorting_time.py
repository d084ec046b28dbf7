"""The time of sorting a train on a lead, after Shmulevich and Starikov (2016)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from station_abm.errors import InputError
from station_abm.norms.half_run import number
from station_abm.norms.models import HalfRunModel
from station_abm.norms.physics import USUAL_TRACTION, Traction
from station_abm.texts import Text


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
    """The classic method by formula.

    `throat_m` runs from the first points to the farthest clearance post, and `train_m` to the train;
    it is `throat_m` unless given.

    >>> round(sorting(wagons=50, cuts=20, speed_kmh=15, throat_m=100).a_min, 2)
    0.99
    """
    train_m = throat_m if train_m is None else train_m
    given = {
        "wagons": (wagons, 1),
        "cuts": (cuts, 1),
        "speed_kmh": (speed_kmh, 0.1),
        "throat_m": (throat_m, 0),
    }
    given |= {"train_m": (train_m, 0), "wagon_m": (wagon_m, 1)}
    m, g, *rest = (number(name, *value_and_least) for name, value_and_least in given.items())
    if g > m:
        raise InputError(Text("{count} wagons can't make {cuts} cuts. Lower cuts.", count=wagons, cuts=cuts))
    return SortingTime(m, g, rest[0], rest[1], rest[2], rest[3], traction)


@dataclass(frozen=True)
class SortingTime:
    wagons: float
    cuts: float
    speed_kmh: float
    throat_m: float
    train_m: float
    wagon_m: float
    traction: Traction

    @property
    def parts(self) -> float:
        """x*, which is no whole number and can fall below 1."""
        return math.sqrt(self._q * self.wagons * self.cuts / (2 * self._p))

    @property
    def whole_parts(self) -> int:
        """The real number of parts with the least T(x)."""
        near = (min(max(x, 1), int(self.cuts)) for x in (math.floor(self.parts), math.ceil(self.parts)))
        return min(near, key=self.time_in_parts_s)

    @property
    def time_s(self) -> float:
        """T*, which is T(x*)."""
        return self.time_in_parts_s(self.parts)

    @property
    def a_min(self) -> float:
        """A, in minutes a cut."""
        return 2 * self._light_s(self.throat_m) / 60

    @property
    def b_min(self) -> float:
        """B, in minutes a wagon."""
        return (self.time_s / 60 - self.a_min * self.cuts) / self.wagons

    def time_in_parts_s(self, parts: float) -> float:
        """T(x)."""
        m, g = self.wagons, self.cuts
        return 2 * self._p * parts + self._gamma * m + self._q * m * g / parts + 60 * self.a_min * g

    def summed_s(self, model: HalfRunModel, parts: int) -> float:
        """The half-runs behind T(x), with equal cuts, each timed by `model`."""
        cut = self.wagons / self.cuts
        runs = []  # metres beyond the first points, and cuts in the consist
        for part in even_parts(int(self.cuts), parts):
            runs += [(self.train_m, part.start, 0), (self.train_m, part.stop, len(part))]
            runs += [(self.throat_m, held, held) for n in range(len(part)) for held in (n + 1, n)]
        from_m, cuts_along, held = np.array(runs).T
        return float(
            model.seconds(from_m + self.wagon_m * cut * cuts_along, cut * held, self.speed_kmh).sum()
        )

    def best_summed_s(self, model: HalfRunModel) -> float:
        return min(self.summed_s(model, parts) for parts in range(1, int(self.cuts) + 1))

    def _light_s(self, length_m: float) -> float:
        return self.traction.locomotive_s_per_kmh * self.speed_kmh / 2 + 3.6 * length_m / self.speed_kmh

    @property
    def _gamma(self) -> float:
        return self.traction.wagon_s_per_kmh * self.speed_kmh / 2

    @property
    def _p(self) -> float:
        return self._light_s(self.train_m + self.wagon_m * self.wagons / 2)

    @property
    def _q(self) -> float:
        return 3.6 * self.wagon_m / self.speed_kmh + self._gamma


def even_parts(cuts: int, parts: int) -> Iterator[range]:
    """Earlier parts take the extra cuts.

    >>> list(even_parts(7, 2))
    [range(0, 4), range(4, 7)]
    """
    size, extra = divmod(cuts, parts)
    return (range(i * size + min(i, extra), (i + 1) * size + min(i + 1, extra)) for i in range(parts))
