"""The auditor's own reading of a train's motion. It shares no code with the model that planned it."""

from bisect import bisect_right
from math import inf, sqrt
from typing import NamedTuple

from station_abm.line.record import Journey

_NEAR_M = 1e-5


class RecordedPiece(NamedTuple):
    """How the head moves from one moment on, until the next piece begins."""

    start_s: float
    start_m: float
    speed_ms: float
    acceleration_ms2: float

    def place_m(self, at_s: float) -> float:
        """Where the head is at a time."""
        running_s = at_s - self.start_s
        return self.start_m + self.speed_ms * running_s + self.acceleration_ms2 * running_s**2 / 2

    def speed_at_ms(self, at_m: float) -> float:
        """How fast the train runs with its head at a place."""
        way_m = max(at_m - self.start_m, 0)
        return sqrt(max(self.speed_ms**2 + 2 * self.acceleration_ms2 * way_m, 0))


class RecordedMotion:
    """A recorded motion, to be asked when it passed a place."""

    def __init__(self, journey: Journey) -> None:
        figures = journey.pieces
        size = len(RecordedPiece._fields)
        self.pieces = [RecordedPiece._make(figures[at : at + size]) for at in range(0, len(figures), size)]
        self._braking_ms2 = journey.category.braking_ms2
        self._times_s = [piece.start_s for piece in self.pieces]
        self._places_m = [piece.start_m for piece in self.pieces]
        # Where the train would stop if it braked at the start of each piece.
        self._stops_m = [piece.start_m + piece.speed_ms**2 / (2 * self._braking_ms2) for piece in self.pieces]

    def reaches_s(self, at_m: float) -> float:
        """When the head gets to a place."""
        return self._time_s(bisect_right(self._places_m, at_m - _NEAR_M) - 1, at_m)

    def passes_s(self, at_m: float) -> float:
        """When the head moves on from a place."""
        return self._time_s(bisect_right(self._places_m, at_m + _NEAR_M) - 1, at_m)

    def commits_s(self, at_m: float) -> float:
        """From when it could no longer stop short of the place."""
        index = max(bisect_right(self._stops_m, at_m + _NEAR_M) - 1, 0)
        piece = self.pieces[index]
        growth = 1 + piece.acceleration_ms2 / self._braking_ms2  # of that reach, for each metre run
        if growth <= 0:
            return self._time_s(index, piece.start_m)
        return self._time_s(index, piece.start_m + (at_m - self._stops_m[index]) / growth)

    def speed_ms(self, at_m: float) -> float:
        """How fast the train runs as its head gets to a place."""
        return self.pieces[max(bisect_right(self._places_m, at_m - _NEAR_M) - 1, 0)].speed_at_ms(at_m)

    def head_m(self, at_s: float) -> float:
        """Where the head is at a time."""
        return self.pieces[bisect_right(self._times_s, at_s) - 1].place_m(at_s)

    def _time_s(self, index: int, at_m: float) -> float:
        piece = self.pieces[max(index, 0)]
        if index == len(self.pieces) - 1 or not (piece.speed_ms or piece.acceleration_ms2):
            return inf
        if not piece.acceleration_ms2:
            return piece.start_s + max(at_m - piece.start_m, 0) / piece.speed_ms
        return piece.start_s + (piece.speed_at_ms(at_m) - piece.speed_ms) / piece.acceleration_ms2
