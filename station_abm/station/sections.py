"""A layout cut into sections at its clearance posts. A set of them is an integer, with a bit for each."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from station_abm.track.layout import Layout
from station_abm.track.path import EPS_M, Path, Rail, Span


class Claim(NamedTuple):
    on: int = 0
    near: int = 0  # those, and the ones that they foul

    def plus(self, other: "Claim") -> "Claim":
        return Claim(self.on | other.on, self.near | other.near)


class Sections:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        cuts_m = {rail: {0.0, rail.length_m} for rail in layout.rails.values()}
        for zone in layout.zones:
            cuts_m[zone.way.rail] |= {*zone.span[1:]}
        for track in layout.tracks.values():
            cuts_m[track.rail] |= {track.from_m, track.to_m}
        self._cuts_m = {rail: sorted({round(at_m, 7) for at_m in each}) for rail, each in cuts_m.items()}
        self._first: dict[Rail, int] = {}
        self._count = 0
        self._claims: dict[tuple[Rail, int, int], Claim] = {}

    def under(self, path: Path) -> Claim:
        return self.of(path.spans())

    def of(self, spans: Iterable[Span]) -> Claim:
        on = near = 0
        for span in spans:
            key = self._range(span)
            claim = self._claims.get(key) or self._claims.setdefault(key, self._claim(*key))
            on, near = on | claim.on, near | claim.near
        return Claim(on, near)

    def _range(self, span: Span) -> tuple[Rail, int, int]:
        rail, from_m, to_m = span
        cuts_m = self._cuts_m[rail]
        return rail, bisect_right(cuts_m, from_m + EPS_M) - 1, bisect_left(cuts_m, to_m - EPS_M)

    def _claim(self, rail: Rail, first: int, end: int) -> Claim:
        cuts_m = self._cuts_m[rail]
        on = near = self._bits(rail, first, end)
        for _, fouled in self._layout.fouled_by(Span(rail, cuts_m[first], cuts_m[end])) if on else ():
            near |= self._bits(*self._range(fouled))
        return Claim(on, near)

    def _bits(self, rail: Rail, first: int, end: int) -> int:
        """Rails are numbered as they come into use, which keeps the integers short in a large station."""
        if rail not in self._first:
            self._first[rail], self._count = self._count, self._count + len(self._cuts_m[rail])
        return ((1 << max(0, end - first)) - 1) << (self._first[rail] + first)
