"""The state of one track of a section, and of one direction's tracks at a station."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

from station_abm.line.motion import reaches_s
from station_abm.line.plan import Stretch
from station_abm.line.record import Journey
from station_abm.line.works import TimeSpan

SIGNAL_S = 2.0  # from a tail leaving a block until the signal behind it opens

OnFree = Callable[[float], None]  # is told when a station's track will be free


class Lane:
    """One track of a section: its closures, and the last train that was sent on to it."""

    def __init__(self, track: str, closures: Sequence[TimeSpan]) -> None:
        self.track = track
        self.last: Journey | None = None  # trains keep their order, so only the last one is in anyone's way
        self.clear_s = -inf
        self.in_a_row = 0  # trains in the last one's direction
        self._closures = iter(closures)
        self._closure = (-inf, -inf)

    def closure(self, now_s: float) -> TimeSpan:
        """The closure in force, or else the next. After the last one, both its ends are infinite."""
        _, opens_s = self._closure
        while opens_s <= now_s:
            self._closure = next(self._closures, (inf, inf))
            _, opens_s = self._closure
        return self._closure

    def free_s(self, end_m: float) -> float:
        """When the block that ends here may be entered, if the last train stops at its next station."""
        assert self.last
        return reaches_s(self.last.pieces, end_m + self.last.length_m) + SIGNAL_S

    def last_ran(self, direction: str) -> bool:
        """Whether the last train that was sent on to the track runs in this direction."""
        return self.last is not None and self.last.direction == direction

    def admit(self, journey: Journey, clear_s: float) -> None:
        """Give the track to a train that will have left it by `clear_s`."""
        if self.last_ran(journey.direction):
            self.in_a_row += 1
        else:
            self.in_a_row = 1
        self.last = journey
        self.clear_s = clear_s


@dataclass(frozen=True, slots=True)
class WayPart:
    """A stretch, and the track by which a train runs over it."""

    stretch: Stretch
    lane: Lane
    is_wrong_line: bool


class Berths:
    """The tracks on which trains of one direction can stand at a station. They are numbered from 0."""

    def __init__(self, tracks_m: Sequence[float]) -> None:
        self._free_s = [-inf] * len(tracks_m)  # infinite while nobody knows when
        berths = sorted(range(len(tracks_m)), key=tracks_m.__getitem__)
        self._shortest_first = [(berth, tracks_m[berth]) for berth in berths]
        self._to_tell: list[OnFree] = []

    @property
    def held(self) -> int:
        """How many tracks are kept for trains that have not been given a way out."""
        return self._free_s.count(inf)

    def find(self, length_m: float, now_s: float, but: int | None = None) -> int | None:
        """The shortest free track that holds a train of this length, other than `but`."""
        for berth, useful_m in self._shortest_first:
            if self._free_s[berth] <= now_s and useful_m >= length_m and berth != but:
                return berth
        return None

    def watch(self, on_free: OnFree, now_s: float) -> float:
        """When the next track is known to come free. `on_free` is told of the next to become known."""
        if on_free not in self._to_tell:
            self._to_tell.append(on_free)
        next_s = inf
        for free_s in self._free_s:
            if now_s < free_s < next_s:
                next_s = free_s
        return next_s

    def take(self, berth: int, until_s: float = inf) -> None:
        """Keep a track for a train, until it is released or has been run through."""
        self._free_s[berth] = until_s

    def release(self, berth: int, at_s: float) -> None:
        """Note when a track will be free, and tell those who wait for one."""
        self._free_s[berth] = at_s
        while self._to_tell:
            on_free = self._to_tell.pop()
            on_free(at_s)
