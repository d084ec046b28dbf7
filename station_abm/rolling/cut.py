"""One cut's roll, while it is being worked out."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from operator import attrgetter

from station_abm.rolling.coasting import Coaster, RollState
from station_abm.trace.motion import Piece
from station_abm.trace.record import Braking
from station_abm.track.layout import Track

_START_S = attrgetter("start_s")
_START_M = attrgetter("start_m")


@dataclass(eq=False, slots=True)
class RollingCut:
    """Its times count from `start_s`, when it is still pushed, and its places from where it is then."""

    coaster: Coaster
    start_s: float
    pieces: list[Piece]
    end: RollState  # as far as it has been worked out
    free: RollState  # until then it is pushed
    brakings: list[Braking] = field(default_factory=list)
    joined_s: list[float] = field(default_factory=list)  # when it caught a rolling cut, or was caught
    coupling_kmh: float = 0
    gap_m: float = 0

    @property
    def end_s(self) -> float:
        """When it gets to `end`, on the clock of `start_s`."""
        return self.start_s + self.end.at_s

    @property
    def track(self) -> Track:
        """The track that it rolls into."""
        return self.coaster.course.track

    @property
    def depth_m(self) -> float:
        """How far past the post its tail is at `end`."""
        return self.end.at_m - self.coaster.course.clear_m

    def coast_to(self, to_m: float) -> None:
        """Roll on to a place, or until it stops."""
        if self.end.speed_ms:
            pieces, self.end = self.coaster.coast(self.end, to_m, self.brakings)
            self.pieces += pieces

    def passes_s(self, at_m: float) -> float:
        """When it has run so far, on the clock of `start_s`; or when it ends, if it doesn't get there."""
        if at_m >= self.end.at_m:
            return self.end_s
        if at_m <= 0:
            return self.start_s
        piece = self.pieces[bisect_left(self.pieces, at_m, key=_START_M) - 1]
        return self.start_s + piece.reaches_s(at_m)

    def speed_at_ms(self, at_m: float) -> float:
        """Its speed once it has run so far; or at its end, if it doesn't get there."""
        if at_m >= self.end.at_m:
            return self.end.speed_ms
        return self.piece_from(self.passes_s(at_m)).speed_ms

    def piece_from(self, clock_s: float) -> Piece:
        """Its motion from a time on the clock of `start_s`, until its next piece."""
        at_s = clock_s - self.start_s
        if at_s >= self.end.at_s:
            return Piece(at_s, self.end.at_m, 0, 0)
        piece = self.pieces[max(0, bisect_right(self.pieces, at_s + 1e-9, key=_START_S) - 1)]
        after_s = at_s - piece.start_s
        speed_ms = piece.speed_ms + piece.acceleration_ms2 * after_s
        at_m = piece.start_m + (piece.speed_ms + speed_ms) / 2 * after_s
        return Piece(at_s, at_m, speed_ms, piece.acceleration_ms2)

    def next_piece_s(self, clock_s: float) -> float:
        """When its acceleration next changes."""
        index = bisect_right(self.pieces, clock_s - self.start_s + 1e-9, key=_START_S)
        if index == len(self.pieces):
            return self.end_s
        return self.start_s + self.pieces[index].start_s

    def break_off(self, clock_s: float) -> None:
        """Forget what was worked out for after a time."""
        if clock_s < self.end_s:
            at_s, at_m, speed_ms, _ = self.piece_from(clock_s)
            del self.pieces[max(1, bisect_left(self.pieces, at_s, key=_START_S)) :]
            self.end = RollState(at_s, at_m, speed_ms)
