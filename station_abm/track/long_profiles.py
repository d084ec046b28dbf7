"""Longitudinal profiles: the lines through a layout along which its heights are drawn."""

from itertools import accumulate
from typing import NamedTuple

from station_abm.track.descents import rolling_routes
from station_abm.track.layout import Layout
from station_abm.track.path import Path, Rail, Retarder, Slope, Way
from station_abm.track.profiles import fall_m, retarders_along, slopes_along
from station_abm.track.relief import merged

_BEFORE_CREST_M = 150  # so much of the approach is shown at least
_AROUND_M = 600  # of the rails at each end of a sloping one


class LongProfile(NamedTuple):
    """Whole rails that follow each other. Distances are from the start of the first."""

    name: str  # of the track that it leads to
    path: Path
    crest_m: float | None = None

    @property
    def slopes(self) -> list[Slope]:
        """Its stretches, each of another gradient than the last."""
        return merged(slopes_along(self.path))

    @property
    def corners(self) -> list[tuple[float, float]]:
        """The distance to each change of gradient, and its height above the lowest."""
        slopes = self.slopes
        places_m = accumulate((slope.length_m for slope in slopes), initial=0.0)
        heights_m = list(accumulate((-fall_m([slope]) for slope in slopes), initial=0.0))
        lowest_m = min(heights_m)
        return [(at_m, height_m - lowest_m) for at_m, height_m in zip(places_m, heights_m, strict=True)]

    @property
    def retarders(self) -> list[Retarder]:
        """Its retarders, in their order."""
        return retarders_along(self.path)


def long_profiles(layout: Layout) -> list[LongProfile]:
    """One for each track under a hump, the farthest first. Without a hump, one through the steepest rail.

    A level layout has none.
    """
    profiles = []
    for hump in layout.humps:
        approach = _straight_on(layout, hump.way.back, _BEFORE_CREST_M - hump.crest_m)
        before = tuple(way.back for way in reversed(approach))
        crest_m = sum(way.rail.length_m for way in before) + hump.crest_m
        routes = rolling_routes(layout, hump.way, hump.crest_m)
        for route in sorted(routes, key=lambda route: -round(route.post_m)):
            if any(slope.gradient_permille for slope in slopes_along(route.path)):
                profiles.append(LongProfile(route.track.name, _whole((*before, *route.path.ways)), crest_m))
    steepest = max(layout.rails.values(), key=_rise_and_fall_m)
    if profiles or not _rise_and_fall_m(steepest):
        return profiles
    way = Way(steepest, True)
    before = tuple(each.back for each in reversed(_straight_on(layout, way.back, _AROUND_M)))
    return [LongProfile(steepest.name, _whole((*before, way, *_straight_on(layout, way, _AROUND_M))))]


def _rise_and_fall_m(rail: Rail) -> float:
    return sum(abs(fall_m([slope])) for slope in Way(rail, True).slopes)


def _straight_on(layout: Layout, way: Way, length_m: float) -> list[Way]:
    """The ways that follow one for about this length, by the first leg of each turnout."""
    ways: list[Way] = []
    while length_m > 0 and layout.onward[way]:
        way = next(iter(layout.onward[way]))
        if way in ways:
            break
        ways.append(way)
        length_m -= way.rail.length_m
    return ways


def _whole(ways: tuple[Way, ...]) -> Path:
    return Path(ways, 0, sum(way.rail.length_m for way in ways))
