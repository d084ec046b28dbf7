"""The hours of the day in which trains may leave. Times are seconds from the first midnight."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from station_abm.core.time_spans import TimeSpan, merged
from station_abm.files.times import DAY_S


class OpenHours:
    """Tells when trains may next leave.

    A closed period includes its start and not its end: a train may leave as it ends.
    """

    def __init__(self, closed: Iterable[TimeSpan]) -> None:
        self.edges: list[int] = []  # closes, opens, closes, opens…
        for start_s, end_s in merged(_over_four_days(closed)):
            if start_s < end_s:
                self.edges += [round(start_s), round(end_s)]

    @property
    def closed(self) -> list[tuple[int, int]]:
        """The closed periods of one day, in order, cut at midnight."""
        periods = []
        for start_s, end_s in zip(self.edges[::2], self.edges[1::2], strict=True):
            if end_s > 0 and start_s < DAY_S:
                periods.append((max(start_s, 0), min(end_s, DAY_S)))
        return periods

    @property
    def open_s(self) -> int:
        """How many seconds of a day are open."""
        return DAY_S - sum(end_s - start_s for start_s, end_s in self.closed)

    def opening_s(self, at_s: float) -> float:
        """The first open moment from `at_s` on."""
        day, of_day_s = divmod(at_s, DAY_S)
        edges_passed = bisect_right(self.edges, of_day_s)
        if edges_passed % 2:  # the last one closed it
            return day * DAY_S + self.edges[edges_passed]
        return at_s

    def closing_s(self, at_s: float) -> float:
        """The start of the closed period that holds `at_s`, or `at_s` if it is open."""
        day, of_day_s = divmod(at_s, DAY_S)
        edges_passed = bisect_right(self.edges, of_day_s)
        if edges_passed % 2:
            return day * DAY_S + self.edges[edges_passed - 1]
        return at_s

    def spread(self, count: int) -> list[int]:
        """`count` times of day with the same open time between them, from the first open moment on."""
        closed = self.closed
        open_s = self.open_s
        times_s = []
        for slot in range(count):
            at_s = slot * open_s // count
            for start_s, end_s in closed:
                if at_s >= start_s:
                    at_s += end_s - start_s
            times_s.append(at_s)
        return times_s


def _over_four_days(closed: Iterable[TimeSpan]) -> Iterator[TimeSpan]:
    """The days before and the day after are there for periods that run over midnight."""
    for start_s, end_s in closed:
        whole_end_s = round(end_s)
        if end_s < start_s:
            whole_end_s += DAY_S
        for midnight_s in (-2 * DAY_S, -DAY_S, 0, DAY_S):
            yield midnight_s + round(start_s), midnight_s + whole_end_s
