"""The routes that cuts take from a crest to the sorting tracks."""

import heapq
from itertools import count
from typing import NamedTuple

from station_abm.track.layout import Hump, Layout, Track
from station_abm.track.path import Path, Way
from station_abm.track.profiles import fall_m, slopes_along

LONGEST_THROAT_M = 700  # from a crest to the post of a sorting track
SHORTEST_SORTING_M = 150  # a shorter track that leads on is a part of the throat
LOWEST_HUMP_M = 0.2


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


def rolling_routes(layout: Layout, way: Way, crest_m: float) -> list[RollingRoute]:
    """The shortest route to each sorting track under a crest, in the layout's order of tracks."""
    routes = {}
    seen = set()
    order = count()  # settles ties
    # Each begins with the distance from the crest to the entry of its last way.
    ahead: list[tuple[float, int, tuple[Way, ...]]] = [(-crest_m, next(order), (way,))]
    while ahead:
        entry_m, _, ways = heapq.heappop(ahead)
        last = ways[-1]
        if last.rail in seen or entry_m > LONGEST_THROAT_M:
            continue
        seen.add(last.rail)
        if _ends_in_sorting_track(layout, ways):
            track = layout.tracks[last.rail.name]
            _, far_m = last.along(track.from_m, track.to_m)
            routes[track.name] = RollingRoute(track, Path(ways, crest_m, crest_m + entry_m + far_m))
            continue
        for onward in layout.onward[last]:
            if not onward.rail.main:
                heapq.heappush(ahead, (entry_m + last.rail.length_m, next(order), (*ways, onward)))
    return [routes[name] for name in layout.tracks if name in routes]


def _ends_in_sorting_track(layout: Layout, ways: tuple[Way, ...]) -> bool:
    last = ways[-1]
    track = layout.tracks.get(last.rail.name)
    if track is None or len(ways) == 1 or track.name in layout.leads:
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
