"""When wagons reach the track. Both engines, and all the policies in a study, are given the same arrivals."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, field_validator

from station_abm.core.chance import stream
from station_abm.files.schema import Settings
from station_abm.files.times import DAY_S
from station_abm.files.values import AnyCase, Number
from station_abm.texts import Text

Times = NDArray[np.float64]
_HourWeight = Annotated[Number, Field(ge=0, le=1e9)]
MAX_DAYS = 100_000

# Times are whole ticks, a power of two, so that their sums are exact and the engines agree to the last bit.
_TICKS_PER_S = 256


@dataclass(frozen=True, eq=False)
class WagonArrivals:
    """When each wagon of a run reaches the track."""

    times_s: Times  # of each wagon, in order
    days: int
    wagons_per_day: float  # in the long run
    names: Sequence[str] = ()  # where a log gives them
    first_date: datetime.date | None = None

    @property
    def end_s(self) -> float:
        """The last midnight of the run."""
        return float(self.days * DAY_S)

    def name(self, index: int) -> str:
        """A wagon's name in the log, or else its number in the order of arrival."""
        if self.names:
            return self.names[index]
        return str(index + 1)

    def count_by(self, at_s: Any) -> Any:
        """How many have come by a time, or by each of many, those of that very moment included."""
        return self.times_s.searchsorted(at_s, "right")

    def first(self, days: int) -> Self:
        """The arrivals of the first so many days."""
        if days >= self.days:
            return self
        return replace(self, times_s=self.times_s[: self.count_by(days * DAY_S)], days=days)


def _figures(value: Any) -> Any:
    """A list, or a row pasted from a spreadsheet."""
    if not isinstance(value, str):
        return value
    figures = value.replace(";", " ").replace(", ", " ").split()
    if len(figures) == 1:
        return figures[0].split(",")
    return figures


class WagonFlow(Settings):
    """The shape of a random stream, whatever its rate."""

    batch_wagons: Annotated[Number, Field(ge=1, le=1000)] = 1  # the mean
    batch_sizes: Annotated[Literal["random", "fixed"], AnyCase] = "random"
    hourly_profile: Annotated[tuple[_HourWeight, ...], BeforeValidator(_figures)] = ()

    def draw(self, wagons_per_day: float, days: int, seed: int) -> WagonArrivals:
        """Random arrivals at this rate. A longer run with the same seed begins with the same ones."""
        times_s = _poisson(wagons_per_day / self.batch_wagons, days, stream(seed, "arrivals"))
        if self.hourly_profile:
            times_s = _by_the_hour(times_s, self.hourly_profile)
        if self.batch_wagons > 1:
            times_s = times_s.repeat(self._sizes(len(times_s), stream(seed, "batches")))
        return WagonArrivals(times_s, days, wagons_per_day)

    def _sizes(self, batches: int, chance: np.random.Generator) -> NDArray[np.int64]:
        if self.batch_sizes == "random":
            return chance.geometric(1 / self.batch_wagons, batches)
        # A mean of 2.5 is twos and threes in turn.
        wagons_so_far = np.floor(np.arange(batches + 1) * self.batch_wagons)
        return np.diff(wagons_so_far).astype(np.int64)

    @field_validator("hourly_profile")
    @classmethod
    def _covers_the_day(cls, weights: tuple[float, ...]) -> tuple[float, ...]:
        if len(weights) not in (0, 24):
            raise ValueError(
                Text("a profile has 24 figures, one for each hour. This has {n}.", n=len(weights))
            )
        if weights and not any(weights):
            raise ValueError(Text("every hour's figure is zero, so no wagon would come. Raise one."))
        return weights


def _poisson(per_day: float, days: int, chance: np.random.Generator) -> Times:
    expected = per_day * days
    ticks = chance.standard_exponential(int(expected + 10 * math.sqrt(expected)) + 50)  # surely enough
    ticks *= DAY_S * _TICKS_PER_S / per_day
    np.rint(ticks, out=ticks)
    np.maximum(ticks, 1, out=ticks)
    np.cumsum(ticks, out=ticks)
    ticks /= _TICKS_PER_S
    return ticks[: ticks.searchsorted(days * DAY_S)]


def _by_the_hour(times_s: Times, weights: Sequence[float]) -> Times:
    """Bends the clock of an even stream, so that each hour gets its share of the day's arrivals."""
    passed = np.cumsum([0, *weights])
    midnights_s = np.floor(times_s / DAY_S) * DAY_S
    times_s -= midnights_s
    bent_s = np.interp(times_s, passed / passed[-1] * DAY_S, np.linspace(0, DAY_S, 25))
    bent_s *= _TICKS_PER_S
    np.floor(bent_s, out=bent_s)
    bent_s /= _TICKS_PER_S
    bent_s += midnights_s
    return bent_s
