"""The routes that cuts take from a crest to the tracks below it."""

import math
from typing import NamedTuple

import networkx as nx

from station_abm.track.layout import Hump, Layout, Track
from station_abm.track.path import Path, Way
from station_abm.track.profiles import fall_m, slopes_along

LONGEST_THROAT_M = 700  # from a crest to the post of a sorting track
SHORTEST_SORTING_M = 150  # a shorter track that leads on is a part of the throat
LOWEST_HUMP_M = 0.2

_SHUNNED = 20  # a way over a track, where wagons may stand, or over the main line counts so many times


class RollingRoute(NamedTuple):
    """The way from a crest to the far end of one sorting track."""

    track: Track
    path: Path

    @property
    def post_m(self) -> float:
        """From the crest to the track's near post."""
        return self.path.length_m - self.track.length_m

    def fall_m(self, at_m: float) -> float:
        """How far below the crest the place that far along the route lies."""
        return fall_m(slopes_along(self.path.part(0, at_m)))


def ways_down(layout: Layout, start: Way, within_m: float = math.inf) -> dict[str, tuple[Way, ...]]:
    """For each track that a cut can roll into from a crest's way: its ways, that one first.

    With `within_m`, tracks that begin farther than that beyond the crest's rail may be left out.
    """

    def counts_as_m(way: Way, *_: object) -> float:
        if way == start:
            return 0
        if way.rail.main or way.rail.name in layout.tracks:
            return _SHUNNED * way.rail.length_m
        return way.rail.length_m

    counted_m, routes = nx.single_source_dijkstra(
        layout.graph, start, cutoff=_SHUNNED * within_m, weight=counts_as_m
    )
    by_track: dict[str, tuple[Way, ...]] = {}
    for last in sorted(routes, key=counted_m.__getitem__):
        ways = routes[last]
        if last != start and last.rail.name in layout.tracks and not _has_a_rail_twice(ways):
            by_track.setdefault(last.rail.name, tuple(ways))
    return by_track


def _has_a_rail_twice(ways: list[Way]) -> bool:
    return len({way.rail for way in ways}) < len(ways)


def rolling_routes(layout: Layout, way: Way, crest_m: float) -> list[RollingRoute]:
    """Those of the `ways_down` that end in a hump's own sorting tracks, in the layout's order of tracks."""
    routes = {}
    for name, ways in ways_down(layout, way, LONGEST_THROAT_M).items():
        entry_m = sum(before.rail.length_m for before in ways[:-1])
        if entry_m - crest_m <= LONGEST_THROAT_M and _is_through_the_throat(layout, ways):
            track = layout.tracks[name]
            far_post_m = track.entered(ways[-1].entry).end_m
            routes[name] = RollingRoute(track, Path(ways, crest_m, entry_m + far_post_m))
    return [routes[name] for name in layout.tracks if name in routes]


def _is_through_the_throat(layout: Layout, ways: tuple[Way, ...]) -> bool:
    """Whether some ways keep off the main line, and end in the first sorting track that they come to."""
    if any(way.rail.main for way in ways[1:]):
        return False
    if any(_ends_in_sorting_track(layout, ways[:count]) for count in range(2, len(ways))):
        return False
    return _ends_in_sorting_track(layout, ways)


def _ends_in_sorting_track(layout: Layout, ways: tuple[Way, ...]) -> bool:
    last = ways[-1]
    track = layout.tracks.get(last.rail.name)
    if track is None or track.name in layout.leads:
        return False
    if track.role:
        return track.role == "sorting"
    is_dead_end = not layout.onward[last]
    is_past_a_fork = any(len(layout.onward[way]) > 1 for way in ways[:-1])
    return is_dead_end or (is_past_a_fork and track.length_m >= SHORTEST_SORTING_M)


def has_profile(layout: Layout, hump: Hump) -> bool:
    """Whether a crest stands above its tracks. A map marks crests, but seldom says how high they are."""
    routes = rolling_routes(layout, hump.way, hump.crest_m)
    return any(route.fall_m(route.post_m) >= LOWEST_HUMP_M for route in routes)
