"""Means with their 95 % intervals."""

import math
from collections.abc import Iterable
from statistics import fmean, stdev
from typing import NamedTuple


class Estimate(NamedTuple):
    mean: float
    low: float
    high: float


def estimate(values: Iterable[float]) -> Estimate:
    """Student's interval for the mean. One value gives no spread, and so an interval of no width.

    >>> [round(figure, 2) for figure in estimate([1, 2, 3])]
    [2.0, -0.48, 4.48]
    """
    from scipy.special import stdtrit

    values = list(values)
    mean, n = fmean(values), len(values)
    half = float(stdtrit(n - 1, 0.975)) * stdev(values) / math.sqrt(n) if n > 1 else 0.0
    return Estimate(mean, mean - half, mean + half)
