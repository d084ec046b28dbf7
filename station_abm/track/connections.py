"""Which tracks connect without reversing."""

import math
from collections.abc import Container, Iterable

import networkx as nx

from station_abm.track.layout import Layout
from station_abm.track.names import natural
from station_abm.track.path import Way


def ways_out(layout: Layout, track: str) -> dict[str, Way]:
    """For each end of a track at which the rails go on, the way that leaves the track by it."""
    rail = layout.rails[track]
    return {end: Way(rail, forward=end == "B") for end in layout.entries(layout.tracks[track])}


def ways_ahead_m(
    layout: Layout, way_out: Way, within_m: float = math.inf, occupied: Container[str] = ()
) -> dict[Way, float]:
    """How far it is, without reversing, from the end of a way to the start of each way ahead.

    An `occupied` track can be entered, but not run through.
    """

    def length_m(way: Way, *_: object) -> float | None:
        if way == way_out:
            return 0
        if way.rail.name in occupied:
            return None
        return way.rail.length_m

    ahead_m = nx.single_source_dijkstra_path_length(layout.graph, way_out, within_m, length_m)
    del ahead_m[way_out]
    return ahead_m


def tracks_ahead_m(
    layout: Layout, way_out: Way, within_m: float = math.inf, occupied: Container[str] = ()
) -> dict[str, float]:
    """The same for the tracks ahead, by their names, the nearest first."""
    tracks_m: dict[str, float] = {}
    for way, distance_m in ways_ahead_m(layout, way_out, within_m, occupied).items():
        if way.rail.name in layout.tracks and way.rail is not way_out.rail:
            tracks_m.setdefault(way.rail.name, distance_m)
    return tracks_m


class TracksAhead:
    """Counts the tracks ahead of any way, however far. One pass serves all the ways of a layout.

    A set of tracks is kept as a number with a bit for each, since 20,000 true sets would fill the memory.
    """

    def __init__(self, layout: Layout) -> None:
        self._bit_of = {name: 1 << index for index, name in enumerate(layout.tracks)}
        groups = nx.condensation(
            layout.graph
        )  # the ways round a loop are one group, and any other is its own
        self._group_of = groups.graph["mapping"]
        self._ahead: dict[int, int] = {}
        for group in reversed(list(nx.topological_sort(groups))):
            self._ahead[group] = self.bits(way.rail.name for way in groups.nodes[group]["members"])
            for onward in groups.successors(group):
                self._ahead[group] |= self._ahead[onward]

    def bits(self, rails: Iterable[str]) -> int:
        """The set of the tracks among some rails."""
        return sum(self._bit_of.get(name, 0) for name in set(rails))

    def count(self, way_out: Way, among: int) -> int:
        """How many other tracks of a set a train can run to from the end of a way, without reversing."""
        others = among & ~self.bits([way_out.rail.name])
        return (self._ahead[self._group_of[way_out]] & others).bit_count()


def connections(layout: Layout, track: str) -> dict[str, list[str]]:
    """The tracks that a train can run to from each end of a track, without reversing."""
    reached = {}
    for end, way_out in ways_out(layout, track).items():
        reached[end] = sorted(tracks_ahead_m(layout, way_out), key=natural)
    return reached
