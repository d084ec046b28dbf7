"""Takes out the slips of a hand or an instrument: vertices at which a line steps back by centimetres."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from station_abm.track.polylines import Point

STEP_BACK_M = 0.5  # a line that turns back for less than this is not meant to


def without_steps_back(points: Sequence[Point], is_needed: Sequence[bool]) -> list[int]:
    """The indices of the points to keep. `is_needed` tells those at which something else meets the line."""
    kept: list[int] = []
    for huddle in _huddles(points):
        if len(huddle) == 1 or not _turns_back(points[max(huddle[0] - 1, 0) : huddle[-1] + 2]):
            kept += huddle
            continue
        needed = [index for index in huddle if is_needed[index]]
        is_last = huddle[-1] == len(points) - 1
        kept += needed or [huddle[-1] if is_last else huddle[0]]
    return kept


def _huddles(points: Sequence[Point]) -> Iterator[range]:
    """The runs of points that lie close to their first one. Most are one point alone."""
    first = 0
    for index, point in enumerate(points):
        if math.dist(point, points[first]) > STEP_BACK_M:
            yield range(first, index)
            first = index
    yield range(first, len(points))


def _turns_back(points: Sequence[Point]) -> bool:
    steps = [complex(*stop) - complex(*start) for start, stop in pairwise(points) if start != stop]
    return any((after / before).real <= 0 for before, after in pairwise(steps))
