"""The hours of the day in which trains may leave. Times are seconds from the first midnight."""

from bisect import bisect_right
from collections.abc import Iterable

from station_abm.files.times import DAY_S


class OpenHours:
    """A closed period includes its start and not its end: a train may leave as it ends."""

    def __init__(self, closed: Iterable[tuple[float, float]]) -> None:
        # The day before and the day after are there for periods that run over midnight.
        periods = sorted(
            (round(start) + day, round(end) + day + (DAY_S if end < start else 0))
            for start, end in closed
            for day in (-2 * DAY_S, -DAY_S, 0, DAY_S)
        )
        self.edges: list[int] = []  # closes, opens, closes, opens…
        for start, end in periods:
            if self.edges and start <= self.edges[-1]:
                self.edges[-1] = max(self.edges[-1], end)
            elif start < end:
                self.edges += [start, end]

    @property
    def closed(self) -> list[tuple[int, int]]:
        """The closed periods of one day, in order, cut at midnight."""
        periods = zip(self.edges[::2], self.edges[1::2], strict=True)
        return [(max(start, 0), min(end, DAY_S)) for start, end in periods if end > 0 and start < DAY_S]

    @property
    def open_s(self) -> int:
        return DAY_S - sum(end - start for start, end in self.closed)

    def opening_s(self, t: float) -> float:
        """The first open moment from `t` on."""
        day, of_day = divmod(t, DAY_S)
        passed = bisect_right(self.edges, of_day)
        return day * DAY_S + self.edges[passed] if passed % 2 else t

    def closing_s(self, t: float) -> float:
        """The start of the closed period that holds `t`, or `t` if it is open."""
        day, of_day = divmod(t, DAY_S)
        passed = bisect_right(self.edges, of_day)
        return day * DAY_S + self.edges[passed - 1] if passed % 2 else t

    def spread(self, count: int) -> list[int]:
        """`count` times of day with the same open time between them, from the first open moment on."""
        times, closed, open_s = [], self.closed, self.open_s
        for i in range(count):
            t = i * open_s // count
            for start, end in closed:
                t += end - start if t >= start else 0
            times.append(t)
        return times
