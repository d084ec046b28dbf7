"""The routes from each signal to the next, and which of them conflict.

Their sections and turnout positions are those of the `RouteTable`, which every model locks.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import networkx as nx

from station_abm.interlocking.flanks import FlankTurnout, flank_turnouts
from station_abm.interlocking.route_table import RouteTable
from station_abm.interlocking.sections import Extent, track_section
from station_abm.interlocking.signals import SHUNTING, StationSignal, signals_of
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Path, Way


@dataclass(frozen=True, eq=False)
class SignalRoute:
    """From a signal, through a throat, to the far signal of a track, or else to its end."""

    signal: StationSignal
    track: Track
    onward: StationSignal | None  # that far signal
    is_for_trains: bool  # or else for shunting alone
    path: Path
    berth_m: float  # the room between its track's signals
    positions: dict[str, str]  # by turnout
    flanks: list[FlankTurnout]  # only a train's route has any
    extents: tuple[Extent, ...]  # of its sections, in their order, from the signal
    is_diverging: bool

    @cached_property
    def sections(self) -> list[str]:
        """The sections that it locks, in their order."""
        return [extent.section for extent in self.extents]

    @cached_property
    def all_positions(self) -> dict[str, str]:
        """How its own turnouts must lie, and those that protect it."""
        return self.positions | {flank.name: flank.position for flank in self.flanks}


class Signalling:
    """A layout's signals and their routes. A signal's routes are found when they are first asked for."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.table = RouteTable(layout)
        self.signals = {signal.name: signal for signal in signals_of(layout)}
        self._facing = {signal.way: signal for signal in self.signals.values()}
        self._stopping_trains = {way for way, signal in self._facing.items() if self._stops_trains(signal)}
        self._routes: dict[str, dict[str, SignalRoute]] = {}

    def on_track(self, track: str) -> list[StationSignal]:
        """The signals by which a track is left."""
        rail = self.layout.tracks[track].rail
        ways = Way(rail, False), Way(rail, True)
        return [self._facing[way] for way in ways if way in self._facing]

    def berth(self, track: str, end: str = "A") -> Path:
        """Where a consist can stand on a track, from one end on: between its signals, or else its posts."""
        useful = self.layout.tracks[track].entered(end)
        from_m = 0.0
        to_m = useful.length_m
        for signal in self.on_track(track):
            if signal.end == end:
                from_m += signal.setback_m
            else:
                to_m -= signal.setback_m
        return useful.part(from_m, to_m)

    def routes_from(self, signal: StationSignal) -> dict[str, SignalRoute]:
        """The shortest route from a signal to each track that lies before the next signal, by its name.

        A train's route also runs past the shunting signals of a throat.
        """
        if signal.name not in self._routes:
            routes = self._search(signal, self._facing)
            if signal.kind != SHUNTING and len(self._stopping_trains) < len(self._facing):
                for name, route in self._search(signal, self._stopping_trains).items():
                    if route.is_for_trains:
                        routes.setdefault(name, route)
            self._routes[signal.name] = {name: routes[name] for name in self.layout.tracks if name in routes}
        return self._routes[signal.name]

    def all_routes(self) -> list[SignalRoute]:
        """Every route, by signal."""
        return [route for signal in self.signals.values() for route in self.routes_from(signal).values()]

    def _stops_trains(self, signal: StationSignal) -> bool:
        """No train is sent through a sorting track, a cargo front or a lead."""
        track = signal.track
        return (
            signal.kind != SHUNTING or track.role in ("sorting", "front") or track.name in self.layout.leads
        )

    def _search(self, signal: StationSignal, signalled: Collection[Way]) -> dict[str, SignalRoute]:
        def cost_m(way: Way, onward: Way, _: object) -> float | None:
            if way != signal.way and way in signalled:
                return None  # the route ends here
            return onward.rail.length_m

        lengths_m, chains = nx.single_source_dijkstra(self.layout.graph, signal.way, weight=cost_m)
        routes: dict[str, SignalRoute] = {}
        for way in lengths_m:  # the nearest first
            name = way.rail.name
            ends_here = way in signalled or not self.layout.onward[way]
            if ends_here and name in self.layout.tracks and name != signal.track.name and name not in routes:
                routes[name] = self._route(signal, tuple(chains[way]))
        return routes

    def _route(self, signal: StationSignal, ways: tuple[Way, ...]) -> SignalRoute:
        track = self.layout.tracks[ways[-1].rail.name]
        end = ways[-1].entry
        before_track_m = sum(way.rail.length_m for way in ways[:-1])
        berth = self.berth(track.name, end)
        path = Path(ways, signal.at_m, before_track_m + berth.end_m)
        to_post_m = before_track_m + track.entered(end).start_m - signal.at_m
        takes_trains = any(own.kind != SHUNTING for own in self.on_track(track.name))
        is_for_trains = signal.kind != SHUNTING and takes_trains
        positions = self.table.route(path).positions
        return SignalRoute(
            signal,
            track,
            onward=self._facing.get(ways[-1]),
            is_for_trains=is_for_trains,
            path=path,
            berth_m=berth.length_m,
            positions=positions,
            flanks=flank_turnouts(self.layout, path) if is_for_trains else [],
            extents=self._extents(path, signal.track, track, to_post_m),
            is_diverging=any(lies != self.layout.joints[name].normal for name, lies in positions.items()),
        )

    def _extents(self, path: Path, start: Track, goal: Track, to_post_m: float) -> tuple[Extent, ...]:
        route = self.table.route(path)
        way_back = self.table.route(path.flipped())
        extents = []
        for section in route.sections(path) - {track_section(start.name), track_section(goal.name)}:
            from_m = route.length_m - way_back.clear_of_m(frozenset([section])) - path.start_m
            to_m = route.clear_of_m(frozenset([section])) - path.start_m
            extents.append(Extent(section, max(0, from_m), min(to_m, to_post_m)))
        extents.sort(key=lambda extent: (extent.from_m, extent.section))
        return (*extents, Extent(track_section(goal.name), to_post_m, path.length_m))


def conflicts(routes: list[SignalRoute]) -> list[list[int]]:
    """For each route, the indices of the others that need one of its sections, or a turnout otherwise."""
    users = defaultdict(set)
    lying: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))  # by turnout and position
    for index, route in enumerate(routes):
        for section in route.sections:
            users[section].add(index)
        for turnout, position in route.all_positions.items():
            lying[turnout][position].add(index)
    hostile = []
    for index, route in enumerate(routes):
        others: set[int] = set().union(*(users[section] for section in route.sections))
        for turnout, position in route.all_positions.items():
            others.update(*(needing for lies, needing in lying[turnout].items() if lies != position))
        hostile.append(sorted(others - {index}))
    return hostile
