"""Figures in sentences: an interval or a change whose two ends never read alike."""

import math

from station_abm.texts import Text

_MOST_MORE_DECIMALS = 3  # that may be added to tell the ends of an interval apart


def to_decimals(figure: float, decimals: int) -> Text:
    """A figure with so many decimals, in the reader's notation."""
    return Text(f"{{figure:.{decimals}f}}", figure=float(figure))


def decimals_for_three_digits(figure: float) -> int:
    """How many decimals give three digits of a figure, and six at most."""
    if not figure:
        return 0
    whole_digits = math.floor(math.log10(abs(figure))) + 1
    return min(max(3 - whole_digits, 0), 6)


def from_low_to_high(low: float, high: float, decimals: int) -> Text | None:
    """An interval, with further decimals if its ends need them to differ. None if it has no width to show.

    >>> from_low_to_high(3.108, 3.112, decimals=2), from_low_to_high(3.11, 3.11, decimals=2)
    ('3.108 to 3.112', None)
    """
    for shown in range(decimals, decimals + _MOST_MORE_DECIMALS + 1):
        low_end = to_decimals(low, shown)
        high_end = to_decimals(high, shown)
        if low_end != high_end:
            return Text("{low} to {high}", low=low_end, high=high_end)
    return None


def with_interval(mean: float, low: float, high: float, decimals: int) -> Text:
    """A mean, and its interval in brackets if it has one."""
    figure = to_decimals(mean, decimals)
    interval = from_low_to_high(low, high, decimals)
    if interval is None:
        return figure
    return Text("{figure} ({interval})", figure=figure, interval=interval)


def rise_or_fall(before: float, after: float, decimals: int) -> Text:
    """How a figure moved, or that it stayed.

    >>> rise_or_fall(3.2, 5, decimals=0), rise_or_fall(44.01, 43.98, decimals=1)
    ('goes from 3 to 5', 'stays at 44.0')
    """
    old = to_decimals(before, decimals)
    new = to_decimals(after, decimals)
    if old == new:
        return Text("stays at {figure}", figure=new)
    return Text("goes from {before} to {after}", before=old, after=new)
