"""Finds what is in force at a time, among many windows or speed limits."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import inf
from operator import attrgetter, itemgetter
from typing import Generic, TypeVar

from station_abm.core.time_spans import TimeSpan
from station_abm.line.works import LineSpeedLimit, SectionWindow, StationWindow

Timed = TypeVar("Timed", SectionWindow, StationWindow, LineSpeedLimit)


class WorksTimeline(Generic[Timed]):
    """The windows or the speed limits of one place. They may overlap."""

    def __init__(self, works: Iterable[Timed]) -> None:
        self._works: list[Timed] = sorted(works, key=attrgetter("start_s"))
        self._starts_s = [work.start_s for work in self._works]
        self._latest_ends_s = list(accumulate((work.end_s for work in self._works), max))

    def during(self, start_s: float, end_s: float) -> list[Timed]:
        """Those that are in force at some moment of a span."""
        first = bisect_right(self._latest_ends_s, start_s)
        last = bisect_right(self._starts_s, end_s)
        return [work for work in self._works[first:last] if work.end_s > start_s]

    def nearest(self, start_s: float, end_s: float) -> Timed:
        """For a span in which none is in force: the last before it or the first after it, if nearer."""
        begun = bisect_left(self._starts_s, end_s)
        if not begun:
            return self._works[0]
        ended_s = self._latest_ends_s[begun - 1]
        if begun < len(self._works) and self._starts_s[begun] - end_s < start_s - ended_s:
            return self._works[begun]
        return self._works[bisect_left(self._latest_ends_s, ended_s)]


WindowTimeline = WorksTimeline[SectionWindow] | WorksTimeline[StationWindow]


def next_span(spans: Sequence[TimeSpan], at_s: float) -> TimeSpan:
    """Of spans in order and without overlaps, the one in force or else the next. After all, it is infinite.

    >>> next_span([(0, 2), (5, 12)], 2)
    (5, 12)
    """
    over = bisect_right(spans, at_s, key=itemgetter(1))
    if over == len(spans):
        return inf, inf
    return spans[over]
