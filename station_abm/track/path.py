"""Rails, the two ways along each, and stretches of them."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

EPS_M = 1e-6  # places closer than this are one place

Point = tuple[float, float]


@dataclass(eq=False, repr=False)
class Rail:
    """Plain track from its end A to its end B. `length_m` is the truth, and `points` a drawing of it."""

    name: str
    length_m: float
    points: Sequence[Point] = ()
    speed_kmh: float | None = None
    gradient_permille: float = 0
    main: bool = False

    def __repr__(self) -> str:
        return f"Rail({self.name!r})"

    @cached_property
    def drawn_m(self) -> list[float]:
        return distances(self.points)

    def point(self, at_m: float) -> Point:
        return point_along(self.points, self.drawn_m, at_m / self.length_m * self.drawn_m[-1])


class Span(NamedTuple):
    """A part of one rail, measured from its end A."""

    rail: Rail
    from_m: float
    to_m: float

    def overlaps(self, other: "Span") -> bool:
        (rail, from_m, to_m), (its_rail, its_from_m, its_to_m) = self, other
        if rail is not its_rail or to_m <= its_from_m or its_to_m <= from_m:  # the usual case, quickly
            return False
        return min(to_m, its_to_m) - max(from_m, its_from_m) > EPS_M


class Way(NamedTuple):
    """A rail in one direction. Forward is from A to B."""

    rail: Rail
    forward: bool

    @property
    def back(self) -> "Way":
        return Way(self.rail, not self.forward)

    @property
    def entry(self) -> str:
        return "A" if self.forward else "B"

    def along(self, from_m: float, to_m: float) -> tuple[float, float]:
        """An interval measured from end A, now measured from this way's entry; and the other way round."""
        return (from_m, to_m) if self.forward else (self.rail.length_m - to_m, self.rail.length_m - from_m)

    def span(self, from_m: float, to_m: float) -> Span:
        return Span(self.rail, *self.along(from_m, to_m))


@dataclass(frozen=True)
class Path:
    """A directed stretch of track. `start_m` and `end_m` are measured from the entry of the first way."""

    ways: tuple[Way, ...]
    start_m: float
    end_m: float

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m

    @cached_property
    def entries_m(self) -> list[float]:
        """Where each way begins, and the last one ends, measured from the start of the path."""
        return list(accumulate([way.rail.length_m for way in self.ways], initial=-self.start_m))

    def flipped(self) -> "Path":
        start_m = self.entries_m[-1] - self.length_m
        return Path(tuple(way.back for way in reversed(self.ways)), start_m, start_m + self.length_m)

    def part(self, from_m: float, to_m: float) -> "Path":
        """The stretch between two distances from the start, without the ways that it only touches."""
        first = self._index(from_m + EPS_M)
        last = max(first, self._index(to_m - EPS_M))
        shift_m = self.entries_m[first]
        return Path(self.ways[first : last + 1], from_m - shift_m, to_m - shift_m)

    def through(self, *ways: Way) -> "Path":
        """This path run on to the end of its last way, and then of each of `ways`."""
        end_m = self.start_m + self.entries_m[-1] + sum(way.rail.length_m for way in ways)
        return Path(self.ways + ways, self.start_m, end_m)

    def spans(self) -> Iterator[Span]:
        for way, entry_m in zip(self.ways, self.entries_m, strict=False):
            yield way.span(max(0, -entry_m), min(way.rail.length_m, self.length_m - entry_m))

    def point(self, at_m: float) -> Point:
        index = self._index(at_m)
        way, on_way_m = self.ways[index], at_m - self.entries_m[index]
        return way.rail.point(way.along(on_way_m, on_way_m)[0])

    def _index(self, at_m: float) -> int:
        return min(max(bisect_right(self.entries_m, at_m) - 1, 0), len(self.ways) - 1)


def distances(points: Sequence[Point]) -> list[float]:
    return list(accumulate((math.dist(*pair) for pair in pairwise(points)), initial=0.0))


def point_along(points: Sequence[Point], along_m: Sequence[float], at_m: float) -> Point:
    i = min(max(bisect_right(along_m, at_m), 1), len(points) - 1)
    (x0, y0), (x1, y1) = points[i - 1], points[i]
    share = (at_m - along_m[i - 1]) / ((along_m[i] - along_m[i - 1]) or 1)
    return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


def heading(points: Sequence[Point], over_m: float = 5) -> float:
    """The direction in which a line sets out, in radians."""
    along_m = distances(points)
    x, y = point_along(points, along_m, min(over_m, along_m[-1]))
    return math.atan2(y - points[0][1], x - points[0][0])


def angle(first: float, second: float) -> float:
    """Between two headings: 0 for the same one, pi for opposite ones."""
    return abs(math.remainder(first - second, math.tau))


def part_of(points: Sequence[Point], from_m: float, to_m: float) -> list[Point]:
    along_m = distances(points)
    inner = (point for point, at_m in zip(points, along_m, strict=True) if from_m + 0.01 < at_m < to_m - 0.01)
    return [point_along(points, along_m, from_m), *inner, point_along(points, along_m, to_m)]


def nearest_on(points: Sequence[Point], point: Point) -> tuple[float, float]:
    """How far a point is from a line, and how far along the line it comes nearest."""
    found = []
    for (start, end), start_m in zip(pairwise(points), distances(points), strict=False):
        step, offset = complex(*end) - complex(*start), complex(*point) - complex(*start)
        share = min(max((offset / step).real, 0), 1) if step else 0
        found.append((abs(offset - share * step), start_m + share * abs(step)))
    return min(found)


def rounded(point: Sequence[float]) -> Point:
    """To the millimetre."""
    return round(point[0], 3), round(point[1], 3)
