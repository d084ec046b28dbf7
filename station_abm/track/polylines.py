"""Lines on the plan, each given by its points: distances along them, directions and parts."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

Point = tuple[float, float]


def distances(points: Sequence[Point]) -> list[float]:
    """How far along a line each of its points lies."""
    return list(accumulate((math.dist(*pair) for pair in pairwise(points)), initial=0.0))


def point_along(points: Sequence[Point], along_m: Sequence[float], at_m: float) -> Point:
    """The point `at_m` along a line whose `distances` are `along_m`."""
    i = min(max(bisect_right(along_m, at_m), 1), len(points) - 1)
    x0, y0 = points[i - 1]
    x1, y1 = points[i]
    share = (at_m - along_m[i - 1]) / ((along_m[i] - along_m[i - 1]) or 1)
    return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


def heading(points: Sequence[Point], over_m: float = 5) -> float:
    """The direction in which a line sets out, in radians."""
    along_m = [0.0]
    for start, stop in pairwise(points):
        along_m.append(along_m[-1] + math.dist(start, stop))
        if along_m[-1] > over_m:
            break
    x, y = point_along(points[: len(along_m)], along_m, min(over_m, along_m[-1]))
    return math.atan2(y - points[0][1], x - points[0][0])


def angle(first: float, second: float) -> float:
    """The angle between two headings: 0 for the same one, pi for opposite ones."""
    return abs(math.remainder(first - second, math.tau))


def part_of(points: Sequence[Point], from_m: float, to_m: float) -> list[Point]:
    """The part of a line between two distances along it."""
    along_m = distances(points)
    inner = (point for point, at_m in zip(points, along_m, strict=True) if from_m + 0.01 < at_m < to_m - 0.01)
    return [point_along(points, along_m, from_m), *inner, point_along(points, along_m, to_m)]


def nearest_on(points: Sequence[Point], point: Point) -> tuple[float, float]:
    """How far a point is from a line, and how far along the line it comes nearest."""
    found = []
    for (start, end), start_m in zip(pairwise(points), distances(points), strict=False):
        step = complex(*end) - complex(*start)
        offset = complex(*point) - complex(*start)
        share = min(max((offset / step).real, 0), 1) if step else 0
        found.append((abs(offset - share * step), start_m + share * abs(step)))
    return min(found)


def rounded(point: Sequence[float]) -> Point:
    """The point to the millimetre."""
    return round(point[0], 3), round(point[1], 3)
