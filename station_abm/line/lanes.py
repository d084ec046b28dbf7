"""The state of one track of a section."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from station_abm.core.time_spans import TimeSpan
from station_abm.line.motion import reaches_s
from station_abm.line.plan import Stretch
from station_abm.line.record import Journey
from station_abm.line.timeline import WindowTimeline

SIGNAL_S = 2.0  # from a tail leaving a block until the signal behind it opens


class Lane:
    """One track of a section: its closures, and the last train that was sent on to it."""

    def __init__(self, track: str, closures: Sequence[TimeSpan], windows: WindowTimeline) -> None:
        self.track = track
        self.windows = windows  # of the whole section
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
