"""Means with their 95 % intervals."""

import math
from collections.abc import Iterable
from statistics import fmean, stdev
from typing import NamedTuple


class Estimate(NamedTuple):
    """A mean, and the two ends of its 95 % interval."""

    mean: float
    low: float
    high: float

    @property
    def half_width(self) -> float:
        """How far the interval reaches to either side."""
        return (self.high - self.low) / 2

    @property
    def is_clear(self) -> bool:
        """Whether the interval leaves out zero."""
        return self.low > 0 or self.high < 0

    def times(self, factor: float) -> "Estimate":
        """The estimate in another unit. `factor` is positive."""
        return Estimate(self.mean * factor, self.low * factor, self.high * factor)


def estimate(values: Iterable[float]) -> Estimate:
    """Student's interval for the mean. One value gives no spread, and so an interval of no width.

    >>> [round(figure, 2) for figure in estimate([1, 2, 3])]
    [2.0, -0.48, 4.48]
    """
    from scipy.special import stdtrit

    values = list(values)
    if min(values) == max(values):  # exactly, where a sum would round
        only = float(values[0])
        return Estimate(only, only, only)
    mean = fmean(values)
    student_t = float(stdtrit(len(values) - 1, 0.975))
    half_width = student_t * stdev(values) / math.sqrt(len(values))
    return Estimate(mean, mean - half_width, mean + half_width)


def paired(values: Iterable[float], others: Iterable[float]) -> Estimate:
    """`values` less `others`, replication by replication, so that the chance they share cancels."""
    return estimate(value - other for value, other in zip(values, others, strict=True))


def share(hits: int, n: int) -> Estimate:
    """Clopper and Pearson's interval, which holds for rare events too.

    >>> [round(figure, 3) for figure in share(0, 10)]
    [0.0, 0.0, 0.308]
    """
    from scipy.special import betaincinv

    low = 0.0
    if hits > 0:
        low = float(betaincinv(hits, n - hits + 1, 0.025))
    high = 1.0
    if hits < n:
        high = float(betaincinv(hits + 1, n - hits, 0.975))
    return Estimate(hits / n, low, high)
