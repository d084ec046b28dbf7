"""A movement's pieces with both their ends, as the auditor reads them."""

import math
from typing import NamedTuple

from station_abm.trace.record import Movement


class Phase(NamedTuple):
    """A piece of a motion, with both its ends."""

    from_m: float
    to_m: float
    from_ms: float
    to_ms: float
    acceleration_ms2: float

    def speed_ms(self, at_m: float) -> float:
        """The speed at a place within it."""
        return math.sqrt(max(0, self.from_ms**2 + 2 * self.acceleration_ms2 * (at_m - self.from_m)))


def phases_of(movement: Movement) -> list[Phase]:
    """The pieces of a movement, each with its end."""
    ends_s = [piece.start_s for piece in movement.pieces[1:]] + [movement.duration_s]
    phases = []
    for piece, end_s in zip(movement.pieces, ends_s, strict=True):
        duration_s = end_s - piece.start_s
        to_ms = piece.speed_ms + piece.acceleration_ms2 * duration_s
        to_m = piece.start_m + (piece.speed_ms + to_ms) / 2 * duration_s
        phases.append(Phase(piece.start_m, to_m, piece.speed_ms, to_ms, piece.acceleration_ms2))
    return phases
