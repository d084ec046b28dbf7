"""Motion in closed form, as pieces of constant acceleration."""

from collections.abc import Sequence
from typing import NamedTuple


class Piece(NamedTuple):
    """Holds from `start_s` until the next piece. Times and distances count from the movement's start."""

    start_s: float
    start_m: float
    speed_ms: float
    acceleration_ms2: float


def half_run_pieces(length_m: float, duration_s: float, limit_kmh: float) -> tuple[Piece, ...]:
    """Speed up, run and brake so as to take exactly `duration_s`. For `kinematic` this is its own motion."""
    ramp_s = min(duration_s - 3.6 * length_m / limit_kmh, duration_s / 2)
    top_ms = length_m / (duration_s - ramp_s)
    if ramp_s < 1e-9:
        return creep_pieces(length_m, duration_s)
    ramp_m, rate = top_ms * ramp_s / 2, top_ms / ramp_s
    return (
        Piece(0, 0, 0, rate),
        Piece(ramp_s, ramp_m, top_ms, 0),
        Piece(duration_s - ramp_s, length_m - ramp_m, top_ms, -rate),
    )


def creep_pieces(length_m: float, duration_s: float) -> tuple[Piece, ...]:
    return (Piece(0, 0, length_m / duration_s, 0),)


def travelled_m(pieces: Sequence[Piece], after_s: float) -> float:
    piece = next(piece for piece in reversed(pieces) if piece.start_s <= after_s)
    in_piece_s = after_s - piece.start_s
    return piece.start_m + (piece.speed_ms + piece.acceleration_ms2 * in_piece_s / 2) * in_piece_s
