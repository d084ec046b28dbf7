"""The state of one track of a section, and of one direction's tracks at a station."""

from collections.abc import Callable, Sequence
from math import inf

from station_abm.line.motion import reaches_s
from station_abm.line.plan import TimeSpan
from station_abm.line.record import Journey

SIGNAL_S = 2.0  # from a tail leaving a block until the signal behind it opens


class Lane:
    def __init__(self, track: str, closures: Sequence[TimeSpan]) -> None:
        self.track = track
        self.last: Journey | None = None  # trains keep their order, so only the last one is in anyone's way
        self.clear_s = -inf
        self.in_a_row = 0  # trains in the last one's direction
        self._closures = [(inf, inf), *reversed(closures)]

    def closure(self, now_s: float) -> TimeSpan:
        """The one in force, or else the next."""
        while self._closures[-1][1] <= now_s:
            self._closures.pop()
        return self._closures[-1]

    def free_s(self, end_m: float) -> float:
        """When the block that ends here may be entered, if the last train stops at its next station."""
        assert self.last
        return reaches_s(self.last.pieces, end_m + self.last.length_m) + SIGNAL_S

    def admit(self, journey: Journey, clear_s: float) -> None:
        self.in_a_row = self.in_a_row + 1 if self.last and self.last.direction == journey.direction else 1
        self.last, self.clear_s = journey, clear_s


class Berths:
    def __init__(self, tracks_m: Sequence[float]) -> None:
        self.free_s = [-inf] * len(tracks_m)  # infinite while nobody knows when
        self._shortest_first = sorted(enumerate(tracks_m), key=lambda track: track[1])
        self._watchers: list[Callable[[float], None]] = []

    def find(self, length_m: float, now_s: float, but: int | None = None) -> int | None:
        for berth, useful_m in self._shortest_first:
            if self.free_s[berth] <= now_s and useful_m >= length_m and berth != but:
                return berth
        return None

    def watch(self, on_free: Callable[[float], None], now_s: float) -> float:
        """When the next track is known to come free. `on_free` hears of the next to become known."""
        if on_free not in self._watchers:
            self._watchers.append(on_free)
        return min((free_s for free_s in self.free_s if free_s > now_s), default=inf)

    def release(self, berth: int, at_s: float) -> None:
        self.free_s[berth] = at_s
        while self._watchers:
            self._watchers.pop()(at_s)
