"""The routes of through trains: from an entrance over one track to an exit, with no reversal on the way."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import networkx as nx

from station_abm.station.inputs.categories import PASSENGER
from station_abm.station.inputs.timetables import Passing
from station_abm.station.ways.reach import Reach
from station_abm.track.path import EPS_M, Chain, Way


class ThroughWay(NamedTuple):
    """The way of a through train over one track."""

    track: str
    way_in: Chain  # from the entrance to the track
    way_out: Chain  # from the track to the exit

    @property
    def turns_back(self) -> bool:
        """Whether it leaves the track by the end that it came in by."""
        return self.way_in[-1] != self.way_out[0]

    @property
    def tail_end(self) -> str:
        """The end of the track that it comes in by."""
        return self.way_in[-1].entry

    @property
    def head_end(self) -> str:
        """The other end."""
        return self.way_in[-1].back.entry


class ThroughWays:
    """For the station as `reach` sees it."""

    def __init__(self, reach: Reach) -> None:
        self._reach = reach
        self._plan = reach.plan
        self._from = cache(self._shortest_from)
        self._between = cache(self._all_between)

    def ways(self, train: Passing) -> list[ThroughWay]:
        """The ways that a train may take, in the order in which it would rather."""
        plan = self._plan
        ways = list(self._between(train.entrance, train.exit))
        if train.track:
            ways = [way for way in ways if way.track == train.track]
        else:
            for_trains = {*plan.receiving, *plan.departure}
            ways = [way for way in ways if way.track in for_trains or way.track not in plan.work_tracks]
        if not (plan.settings.reversing and train.stops and not train.is_shunted):
            ways = [way for way in ways if not way.turns_back]
        if train.is_shunted:
            ways = [way for way in ways if way.track in plan.work_tracks]
        if train.stops and train.category != PASSENGER:  # freight stands clear of the main line
            ways.sort(key=lambda way: (way.track not in plan.receiving, way.track not in plan.departure))
        return ways

    def that_hold(self, train: Passing) -> list[ThroughWay]:
        """Those of its `ways` whose track holds it, if it stops."""
        ways = self.ways(train)
        if not train.stops:
            return ways
        return [way for way in ways if self._plan.lengths_m[way.track] + EPS_M >= train.length_m]

    def _all_between(self, entrance: str, way_out: str) -> list[ThroughWay]:
        """Main tracks first, then those that are not for other work, and of those alike the longest."""
        plan = self._plan
        if not self._reach.closed.isdisjoint([entrance, way_out]):
            return []

        def rank(way: ThroughWay) -> tuple[bool, bool, bool, float]:
            track = plan.layout.tracks[way.track]
            return way.turns_back, way.track in plan.work_tracks, not track.rail.main, -track.length_m

        return sorted(self._over_each_track(entrance, way_out), key=rank)

    def _over_each_track(self, entrance: str, way_out: str) -> Iterator[ThroughWay]:
        plan = self._plan
        barred = {*plan.entrances, *plan.homes.values(), *self._reach.closed}
        from_exit = self._from(way_out)
        for way, ways_in in self._from(entrance).items():
            if way.rail.name not in plan.layout.tracks or way.rail.name in barred:
                continue
            onward = from_exit.get(way.back) or from_exit.get(way)
            if onward and self._is_clear(way):
                yield ThroughWay(way.rail.name, Chain(ways_in), Chain(onward).back)

    def _is_clear(self, way: Way) -> bool:
        """Whether nothing but its own wagons could close a track."""
        track = self._plan.layout.tracks[way.rail.name]
        return way.rail not in self._reach.closed_to_trains.without([track.span]).rails

    def _shortest_from(self, entrance: str) -> dict[Way, list[Way]]:
        """The shortest way to each rail, which leads over no working track."""
        start = self._plan.outwards(entrance).ways[0].back
        occupied = self._reach.closed_to_trains.rails

        def length_m(way: Way, onward: Way, _: object) -> float | None:
            return None if way.rail in occupied else onward.rail.length_m

        return nx.single_source_dijkstra_path(self._plan.layout.graph, start, weight=length_m)
