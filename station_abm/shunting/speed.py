"""Times a movement by the norm, under the speed limits along its path."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from station_abm.norms.timing import Timing
from station_abm.trace.motion import Piece, creep_pieces, half_run_pieces, quickest_pieces
from station_abm.track.path import EPS_M, Path, SpeedLimit

_REMEMBERED = 20_000  # motions; a station makes the same ones over and over


class TimedMotion(NamedTuple):
    """How a consist covers a distance."""

    duration_s: float
    pieces: tuple[Piece, ...]
    speed_kmh: float  # the lowest limit that it meets
    limits: tuple[SpeedLimit, ...] = ()  # by the distance run, where it has several


class Timer:
    """Gives the motions that a scenario's timing calls for."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self._steady = lru_cache(_REMEMBERED)(self._under_one)
        self._varied = lru_cache(_REMEMBERED)(self._under)

    def half_run(self, path: Path, length_m: float, wagons: int, limit_kmh: float) -> TimedMotion:
        """From rest to rest. `path` is all the track swept, and `limit_kmh` is the consist's own limit."""
        if not path.ways.limits:
            return self._steady(length_m, wagons, limit_kmh)
        return self._varied(limits_along(path, length_m, limit_kmh), wagons)

    def creep(self, path: Path, length_m: float, limit_kmh: float) -> TimedMotion:
        """The last metres up to standing wagons, at a walking pace."""
        limit_kmh = min(limit_kmh, self._timing.operations.closing_up_kmh)
        if path.ways.limits:
            limit_kmh = min(limit.speed_kmh for limit in limits_along(path, length_m, limit_kmh))
        return _creep(length_m, limit_kmh)

    def _under(self, limits: tuple[SpeedLimit, ...], wagons: int) -> TimedMotion:
        """Under several limits, a consist gains and loses speed as the norm has it do under the highest."""
        length_m = limits[-1].to_m
        speeds_kmh = [limit.speed_kmh for limit in limits]
        slowest = self._steady(length_m, wagons, min(speeds_kmh))
        if len(limits) == 1:
            return slowest
        fastest = self._steady(length_m, wagons, max(speeds_kmh))
        rate_ms2 = fastest.pieces[0].acceleration_ms2
        if not rate_ms2:
            return slowest
        pieces, duration_s = quickest_pieces(limits, rate_ms2)
        if duration_s > slowest.duration_s - 1e-6:
            return slowest
        return TimedMotion(duration_s, pieces, slowest.speed_kmh, limits)

    def _under_one(self, length_m: float, wagons: int, speed_kmh: float) -> TimedMotion:
        duration_s = self._timing.half_run_s(length_m, wagons, speed_kmh)
        return TimedMotion(duration_s, half_run_pieces(length_m, duration_s, speed_kmh), speed_kmh)


def train_motion(
    path: Path, length_m: float, rate_ms2: float, own_kmh: float, enters: bool, leaves: bool
) -> TimedMotion:
    """A through train's: at speed where it `enters` or `leaves`, with the kinematic acceleration."""
    limits = limits_along(path, length_m, own_kmh)
    start_kmh = own_kmh if enters else 0
    end_kmh = own_kmh if leaves else 0
    pieces, duration_s = quickest_pieces(limits, rate_ms2, start_kmh, end_kmh)
    return TimedMotion(duration_s, pieces, min(limit.speed_kmh for limit in limits))


def limits_along(path: Path, length_m: float, own_kmh: float) -> tuple[SpeedLimit, ...]:
    """The limit on each part of a run, by the distance run. It holds while any vehicle is within it."""
    body_m = path.length_m - length_m
    lower = []
    for limit in path.ways.limits:
        from_m = limit.from_m - path.start_m - body_m
        to_m = limit.to_m - path.start_m
        if limit.speed_kmh < own_kmh and from_m < length_m - EPS_M and to_m > EPS_M:
            if from_m < EPS_M:
                from_m = 0
            lower.append(SpeedLimit(from_m, min(length_m, to_m), limit.speed_kmh))
    if not lower:
        return (SpeedLimit(0, length_m, own_kmh),)
    return _lowest([SpeedLimit(0, length_m, own_kmh), *lower])


def _lowest(overlapping: Sequence[SpeedLimit]) -> tuple[SpeedLimit, ...]:
    """Limits that follow each other, each the lowest of those that overlap there."""
    borders_m = sorted({at_m for limit in overlapping for at_m in (limit.from_m, limit.to_m)})
    lowest: list[SpeedLimit] = []
    for from_m, to_m in pairwise(borders_m):
        speed_kmh = min(limit.speed_kmh for limit in overlapping if limit.from_m <= from_m < limit.to_m)
        if lowest and (lowest[-1].speed_kmh == speed_kmh or to_m - from_m < EPS_M):
            lowest[-1] = lowest[-1]._replace(to_m=to_m)
        else:
            lowest.append(SpeedLimit(from_m, to_m, speed_kmh))
    return tuple(lowest)


@lru_cache(maxsize=256)
def _creep(length_m: float, speed_kmh: float) -> TimedMotion:
    duration_s = 3.6 * length_m / speed_kmh
    return TimedMotion(duration_s, creep_pieces(length_m, duration_s), speed_kmh)
