"""The route table: for each way through a layout, its sections, its turnouts' positions and its length."""

from bisect import bisect_left, bisect_right

from station_abm.interlocking.sections import Extent, divide, turnout_section
from station_abm.track.layout import Layout
from station_abm.track.path import EPS_M, Chain, Path, Rail


class Route:
    """A way through the layout with no reversal. A movement locks the part of it that it sweeps."""

    def __init__(self, ways: Chain, positions: dict[str, str], on_rail: dict[Rail, list[Extent]]) -> None:
        self.ways = ways
        self.positions = positions  # by turnout
        self.length_m = ways.entries_m[-1]
        self._extents: list[Extent] = []
        for way, entry_m in zip(ways, ways.entries_m, strict=False):
            for section, *along_rail in on_rail[way.rail]:
                from_m, to_m = way.along(*along_rail)
                self._extents.append(Extent(section, entry_m + from_m, entry_m + to_m))
        self._starts_m = sorted(extent.from_m for extent in self._extents)
        self._ends_m = sorted(extent.to_m for extent in self._extents)
        self._sections: dict[tuple[int, int], frozenset[str]] = {}

    def sections(self, path: Path) -> frozenset[str]:
        """The sections under a path along this route."""
        from_m = path.start_m + EPS_M
        to_m = path.end_m - EPS_M
        key = bisect_right(self._ends_m, from_m), bisect_left(self._starts_m, to_m)
        sections = self._sections.get(key)
        if sections is None:
            under = [each.section for each in self._extents if from_m < each.to_m and each.from_m < to_m]
            sections = self._sections[key] = frozenset([*under, *map(turnout_section, self.positions)])
        return sections

    def borders_m(self) -> list[float]:
        """How far along it each section begins or ends."""
        return [*self._starts_m, *self._ends_m]

    def clear_of_m(self, sections: frozenset[str]) -> float:
        """How far along it a vehicle must be to have left all of some sections behind."""
        ends_m = [extent.to_m for extent in self._extents if extent.section in sections]
        return max(ends_m, default=self.length_m)


class RouteTable:
    """A layout's routes. Each is entered when it is first asked for, since a large yard has millions."""

    def __init__(self, layout: Layout) -> None:
        self._positions_for = layout.positions_for
        self._on_rail = divide(layout)
        self._routes: dict[Chain, Route] = {}

    def route(self, path: Path) -> Route:
        """The route that a path lies along."""
        route = self._routes.get(path.ways)
        if route is None:
            route = Route(path.ways, self._positions_for(path.ways), self._on_rail)
            self._routes[path.ways] = route
        return route

    def sections(self, path: Path) -> frozenset[str]:
        """The sections that must be clear for a vehicle to be anywhere on a path."""
        return self.route(path).sections(path)
