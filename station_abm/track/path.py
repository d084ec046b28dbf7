"""Rails, the two ways along each, and stretches of them."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, Self

from station_abm.track.polylines import Point, distances, point_along

EPS_M = 1e-6  # places closer than this are one place


class SpeedLimit(NamedTuple):
    """A limit that holds between two distances."""

    from_m: float
    to_m: float
    speed_kmh: float


class Slope(NamedTuple):
    """A stretch of one gradient. Downhill is positive."""

    length_m: float
    gradient_permille: float


class Retarder(NamedTuple):
    """A rail brake between two distances from its rail's end A."""

    name: str
    from_m: float
    to_m: float
    height_m: float  # the most energy height that it can take from a cut
    error_kmh: float  # the standard deviation of the speed at which it lets a cut go

    def moved(self, by_m: float) -> "Retarder":
        """The same retarder, that much farther from end A."""
        return self._replace(from_m=self.from_m + by_m, to_m=self.to_m + by_m)


@dataclass(eq=False, repr=False)
class Rail:
    """Plain track from its end A to its end B. `length_m` is the truth, and `points` a drawing of it."""

    name: str
    length_m: float
    points: Sequence[Point] = ()
    speed_kmh: float | None = None
    gradient_permille: float = 0  # falling from A to B. Of a profile, it is the mean between the posts.
    main: bool = False
    profile: tuple[Slope, ...] = ()  # from end A to end B, if the gradient changes along it
    curve_deg: float = 0  # all its curves together
    retarders: tuple[Retarder, ...] = ()  # in their order from end A
    branch_limits: list[SpeedLimit] = field(default_factory=list)  # of the turnouts at its ends, from end A
    chains: dict[tuple["Way", ...], "Chain"] = field(default_factory=dict)  # the shared ones that start on it

    def __repr__(self) -> str:
        return f"Rail({self.name!r})"

    @property
    def limits(self) -> list[SpeedLimit]:
        """Its own speed limit and those of the turnouts' branches on it, measured from end A."""
        if self.speed_kmh is None:
            return self.branch_limits
        return [SpeedLimit(0, self.length_m, self.speed_kmh), *self.branch_limits]

    @cached_property
    def drawn_m(self) -> list[float]:
        """How far along the drawing each of its points lies."""
        return distances(self.points)

    def point(self, at_m: float) -> Point:
        """Where the drawing has the place `at_m` from end A."""
        return point_along(self.points, self.drawn_m, at_m / self.length_m * self.drawn_m[-1])


class Span(NamedTuple):
    """A part of one rail, measured from its end A."""

    rail: Rail
    from_m: float
    to_m: float

    def overlaps(self, other: "Span") -> bool:
        """Whether the two share more than a point."""
        if self.rail is not other.rail:
            return False
        return min(self.to_m, other.to_m) - max(self.from_m, other.from_m) > EPS_M


class Way(NamedTuple):
    """A rail in one direction. Forward is from A to B."""

    rail: Rail
    forward: bool

    @property
    def back(self) -> "Way":
        """The same rail in the other direction."""
        return Way(self.rail, not self.forward)

    @property
    def entry(self) -> str:
        """The end of the rail at which it starts."""
        return "A" if self.forward else "B"

    @property
    def points(self) -> Sequence[Point]:
        """The rail's drawing, from this way's entry on."""
        if self.forward:
            return self.rail.points
        return self.rail.points[::-1]

    @property
    def slopes(self) -> tuple[Slope, ...]:
        """The gradients of the whole rail, as they are met along this way."""
        rail = self.rail
        from_a = rail.profile or (Slope(rail.length_m, rail.gradient_permille),)
        if self.forward:
            return from_a
        return reversed_slopes(from_a)

    def along(self, from_m: float, to_m: float) -> tuple[float, float]:
        """An interval measured from end A, now measured from this way's entry; and the other way round."""
        if self.forward:
            return from_m, to_m
        return self.rail.length_m - to_m, self.rail.length_m - from_m

    def span(self, from_m: float, to_m: float) -> Span:
        """The part of the rail between two distances from this way's entry."""
        return Span(self.rail, *self.along(from_m, to_m))


class Chain(tuple[Way, ...]):
    """Ways that follow each other.

    A month's movements run over the same few chains. So those that are derived from another are shared,
    and each keeps what has been worked out about it: a long ladder then costs no more than a short one.
    """

    entries_m: list[float]  # where each way begins, and the last one ends
    _parts: dict[tuple[int, int], "Chain"]

    def __new__(cls, ways: Iterable[Way]) -> Self:
        """A chain of these ways, with the distance to each worked out."""
        chain = super().__new__(cls, ways)
        chain.entries_m = list(accumulate([way.rail.length_m for way in chain], initial=0.0))
        chain._parts = {}
        return chain

    @staticmethod
    def shared(ways: tuple[Way, ...]) -> "Chain":
        """The one chain of these ways."""
        known = ways[0].rail.chains
        chain = known.get(ways)
        if chain is None:
            chain = Chain(ways)
            known[chain] = chain
        return chain

    def part(self, first: int, last: int) -> "Chain":
        """The ways from index `first` to index `last`."""
        part = self._parts.get((first, last))
        if part is None:
            part = self._parts[first, last] = Chain.shared(self[first : last + 1])
        return part

    @cached_property
    def back(self) -> "Chain":
        """The same rails in the other direction."""
        return Chain.shared(tuple(way.back for way in reversed(self)))

    @cached_property
    def index_of(self) -> dict[Rail, int]:
        """The index of the way along each rail."""
        return {way.rail: index for index, way in enumerate(self)}

    @cached_property
    def limits(self) -> list[SpeedLimit]:
        """The track's speed limits, measured from the entry of the first way."""
        limits = []
        for way, entry_m in zip(self, self.entries_m, strict=False):
            for limit in way.rail.limits:
                from_m, to_m = way.along(limit.from_m, limit.to_m)
                limits.append(SpeedLimit(entry_m + from_m, entry_m + to_m, limit.speed_kmh))
        return limits


class Path:
    """A directed stretch of track. `start_m` and `end_m` are measured from the entry of the first way.

    A path is never changed.
    """

    __slots__ = ("end_m", "length_m", "start_m", "ways")

    def __init__(self, ways: tuple[Way, ...], start_m: float, end_m: float) -> None:
        self.ways = ways if type(ways) is Chain else Chain(ways)
        self.start_m = start_m
        self.end_m = end_m
        self.length_m = end_m - start_m

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Path):
            return NotImplemented
        return self.start_m == other.start_m and self.end_m == other.end_m and self.ways == other.ways

    def __hash__(self) -> int:
        return hash((self.ways, self.start_m, self.end_m))

    def __repr__(self) -> str:
        return f"Path({self.ways!r}, {self.start_m!r}, {self.end_m!r})"

    @property
    def entries_m(self) -> list[float]:
        """Where each way begins, and the last one ends, measured from the start of the path."""
        return [entry_m - self.start_m for entry_m in self.ways.entries_m]

    def entry_m(self, index: int) -> float:
        """One of `entries_m`."""
        return self.ways.entries_m[index] - self.start_m

    def flipped(self) -> "Path":
        """The same stretch in the other direction."""
        start_m = self.ways.entries_m[-1] - self.end_m
        return Path(self.ways.back, start_m, start_m + self.length_m)

    def part(self, from_m: float, to_m: float) -> "Path":
        """The stretch between two distances from the start, without the ways that it only touches."""
        ways = self.ways
        from_m += self.start_m
        to_m += self.start_m
        count = len(ways)
        if count == 1:
            return Path(ways, from_m, to_m)
        entries_m = ways.entries_m
        first = bisect_right(entries_m, from_m + EPS_M, 1, count) - 1
        last = bisect_right(entries_m, to_m - EPS_M, first + 1, count) - 1
        if last - first == count - 1:
            return Path(ways, from_m, to_m)
        shift_m = entries_m[first]
        return Path(ways.part(first, last), from_m - shift_m, to_m - shift_m)

    def through(self, *ways: Way) -> "Path":
        """This path run on to the end of its last way, and then of each of `ways`."""
        chain = Chain(self.ways + ways) if ways else self.ways
        return Path(chain, self.start_m, chain.entries_m[-1])

    def spans(self) -> Iterator[Span]:
        """The part of each rail that it covers."""
        for way, entry_m in zip(self.ways, self.ways.entries_m, strict=False):
            yield way.span(max(0, self.start_m - entry_m), min(way.rail.length_m, self.end_m - entry_m))

    def point(self, at_m: float) -> Point:
        """Where the drawing has the place `at_m` from the start."""
        index = bisect_right(self.ways.entries_m, self.start_m + at_m, 1, len(self.ways)) - 1
        way = self.ways[index]
        on_way_m = at_m - self.entry_m(index)
        return way.rail.point(way.span(on_way_m, on_way_m).from_m)

    def middle_rail(self) -> Rail:
        """The rail under its middle."""
        return self.part(self.length_m / 2, self.length_m / 2).ways[0].rail


def reversed_slopes(slopes: Sequence[Slope]) -> tuple[Slope, ...]:
    """The same slopes as they are met from the other end."""
    return tuple(Slope(slope.length_m, 0 - slope.gradient_permille) for slope in reversed(slopes))


def slopes_between(slopes: Iterable[Slope], from_m: float, to_m: float) -> tuple[Slope, ...]:
    """The part of a profile between two distances from its start."""
    inside = []
    start_m = 0.0
    for slope in slopes:
        length_m = min(start_m + slope.length_m, to_m) - max(start_m, from_m)
        if length_m > EPS_M:
            inside.append(Slope(length_m, slope.gradient_permille))
        start_m += slope.length_m
    return tuple(inside)
