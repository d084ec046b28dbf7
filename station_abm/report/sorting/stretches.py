"""How the time of a half-run under several speed limits is made up, stretch by stretch."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from station_abm.trace.motion import Piece, time_to_s
from station_abm.trace.record import Movement
from station_abm.track.path import SpeedLimit


class LimitedStretch(NamedTuple):
    """The part of a half-run in which one limit holds, and how the consist passes it."""

    limit: SpeedLimit  # by the distance run
    entry_kmh: float
    top_kmh: float
    exit_kmh: float
    duration_s: float

    def written(self, acceleration_ms2: float) -> str:
        """Its formula in minutes: the run at its top speed, and what speeding up and braking add to that."""
        length_m = self.limit.to_m - self.limit.from_m
        top = f"{self.top_kmh:.6g}"
        at_top_speed = f"0.06·{length_m:.6g}/{top}"
        changes_kmh = [self.top_kmh - self.entry_kmh, self.top_kmh - self.exit_kmh]
        squares = [f"{change_kmh:.6g}^2" for change_kmh in changes_kmh if change_kmh > 0.001]
        if not squares:
            return at_top_speed
        return f"{at_top_speed} + ({' + '.join(squares)})/(432·{acceleration_ms2:.6g}·{top})"


def acceleration_ms2(half_run: Movement) -> float:
    """The rate at which a half-run speeds up from rest. It changes speed at no other."""
    return half_run.pieces[0].acceleration_ms2


def stretches(half_run: Movement) -> list[LimitedStretch]:
    """The stretches of a half-run as it was recorded. One under a single limit has none."""
    pieces = half_run.pieces
    passed = []
    entry_s = 0.0
    entry_kmh = 0.0
    for limit in half_run.limits:
        if limit == half_run.limits[-1]:
            exit_s = half_run.duration_s
            exit_kmh = 0.0
        else:
            exit_s = time_to_s(pieces, limit.to_m)
            exit_kmh = _speed_kmh(pieces, limit.to_m)
        inside_kmh = [3.6 * piece.speed_ms for piece in pieces if limit.from_m < piece.start_m < limit.to_m]
        top_kmh = max(entry_kmh, exit_kmh, *inside_kmh)
        passed.append(LimitedStretch(limit, entry_kmh, top_kmh, exit_kmh, exit_s - entry_s))
        entry_s = exit_s
        entry_kmh = exit_kmh
    return passed


def _speed_kmh(pieces: Sequence[Piece], at_m: float) -> float:
    piece = next(piece for piece in reversed(pieces) if piece.start_m <= at_m)
    gained = 2 * piece.acceleration_ms2 * (at_m - piece.start_m)
    return 3.6 * math.sqrt(max(piece.speed_ms**2 + gained, 0))
