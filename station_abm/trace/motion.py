"""Motion in closed form, as pieces of constant acceleration."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from station_abm.track.path import EPS_M, SpeedLimit


class Piece(NamedTuple):
    """Holds from `start_s` until the next piece. Times and distances count from the movement's start."""

    start_s: float
    start_m: float
    speed_ms: float
    acceleration_ms2: float

    def reaches_s(self, distance_m: float) -> float:
        """When the movement has got so far, if that is within this piece."""
        start_s, start_m, speed_ms, acceleration_ms2 = self
        in_piece_m = distance_m - start_m
        reached_ms = math.sqrt(max(0, speed_ms**2 + 2 * acceleration_ms2 * in_piece_m))
        return start_s + 2 * in_piece_m / (speed_ms + reached_ms)


def half_run_pieces(length_m: float, duration_s: float, limit_kmh: float) -> tuple[Piece, ...]:
    """Speed up, run and brake so as to take exactly `duration_s`. For `kinematic` this is its own motion."""
    ramp_s = min(duration_s - 3.6 * length_m / limit_kmh, duration_s / 2)
    if ramp_s < 1e-9:
        return creep_pieces(length_m, duration_s)
    top_ms = length_m / (duration_s - ramp_s)
    ramp_m = top_ms * ramp_s / 2
    rate_ms2 = top_ms / ramp_s
    return (
        Piece(0, 0, 0, rate_ms2),
        Piece(ramp_s, ramp_m, top_ms, 0),
        Piece(duration_s - ramp_s, length_m - ramp_m, top_ms, -rate_ms2),
    )


def creep_pieces(length_m: float, duration_s: float) -> tuple[Piece, ...]:
    """Motion at one speed throughout."""
    return (Piece(0, 0, length_m / duration_s, 0),)


def quickest_pieces(
    limits: Sequence[SpeedLimit], rate_ms2: float, start_kmh: float = 0, end_kmh: float = 0
) -> tuple[tuple[Piece, ...], float]:
    """The quickest motion under limits that follow each other, and its duration in seconds.

    It starts and ends at the speeds given, or as near to them as the limits allow.

    >>> quickest_pieces([SpeedLimit(0, 300, 36), SpeedLimit(300, 400, 18)], 0.5)[1]
    67.5
    """
    speeds_ms = _border_speeds_ms(limits, rate_ms2, start_kmh / 3.6, end_kmh / 3.6)
    pieces = []
    at_s = 0.0
    for limit, in_ms, out_ms in zip(limits, speeds_ms, speeds_ms[1:], strict=False):
        length_m = limit.to_m - limit.from_m
        peak_ms = math.sqrt(rate_ms2 * length_m + (in_ms**2 + out_ms**2) / 2)
        top_ms = min(peak_ms, limit.speed_kmh / 3.6)
        gaining_m = (top_ms**2 - in_ms**2) / (2 * rate_ms2)
        braking_m = (top_ms**2 - out_ms**2) / (2 * rate_ms2)
        running_m = length_m - gaining_m - braking_m
        if gaining_m > EPS_M**2:
            pieces.append(Piece(at_s, limit.from_m, in_ms, rate_ms2))
            at_s += (top_ms - in_ms) / rate_ms2
        if running_m > EPS_M:
            pieces.append(Piece(at_s, limit.from_m + gaining_m, top_ms, 0))
            at_s += running_m / top_ms
        if braking_m > EPS_M**2:
            pieces.append(Piece(at_s, limit.to_m - braking_m, top_ms, -rate_ms2))
            at_s += (top_ms - out_ms) / rate_ms2
    return tuple(pieces), at_s


def _border_speeds_ms(
    limits: Sequence[SpeedLimit], rate_ms2: float, start_ms: float, end_ms: float
) -> list[float]:
    """The speed where each limit begins, and where the last one ends."""
    speeds_ms = [start_ms, *[math.inf] * (len(limits) - 1), end_ms]
    for index, limit in enumerate(limits):
        speeds_ms[index] = min(speeds_ms[index], limit.speed_kmh / 3.6)
        gained_ms = math.sqrt(speeds_ms[index] ** 2 + 2 * rate_ms2 * (limit.to_m - limit.from_m))
        speeds_ms[index + 1] = min(speeds_ms[index + 1], limit.speed_kmh / 3.6, gained_ms)
    for index, limit in reversed(list(enumerate(limits))):
        can_lose_ms = math.sqrt(speeds_ms[index + 1] ** 2 + 2 * rate_ms2 * (limit.to_m - limit.from_m))
        speeds_ms[index] = min(speeds_ms[index], can_lose_ms)
    return speeds_ms


def travelled_m(pieces: Sequence[Piece], after_s: float) -> float:
    """How far a movement has got after so many seconds."""
    piece = next(piece for piece in reversed(pieces) if piece.start_s <= after_s)
    in_piece_s = after_s - piece.start_s
    return piece.start_m + (piece.speed_ms + piece.acceleration_ms2 * in_piece_s / 2) * in_piece_s


def time_to_s(pieces: Sequence[Piece], distance_m: float) -> float:
    """How many seconds a movement takes to get so far."""
    piece = next(piece for piece in reversed(pieces) if piece.start_m < distance_m)
    return piece.reaches_s(distance_m)
