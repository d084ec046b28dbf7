"""A layout's signals, and the routes from each to the next.

A signal stands at a track's clearance post and faces the throat. Its kind follows from the track, unless the
layout names another. Sections and turnout positions are those of the `RouteTable` that the models lock.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from station_abm.interlocking.route_table import RouteTable
from station_abm.interlocking.sections import Extent, track_section
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Path, Way

ENTRY, EXIT, SHUNTING = "entry", "exit", "shunting"
_TRAIN_ROLES = ("receiving", "departure", "running")


class StationSignal(NamedTuple):
    """It lets a movement leave a track by one end."""

    name: str
    kind: str
    track: Track
    end: str

    @property
    def way(self) -> Way:
        """The direction of the movements that it governs."""
        return Way(self.track.rail, self.end == "B")

    @property
    def at_m(self) -> float:
        """Where it stands, from the entry of its `way`."""
        return self.way.along(self.track.from_m, self.track.to_m)[1]


@dataclass(frozen=True, eq=False)
class SignalRoute:
    """From a signal, through a throat, to the far post of a track."""

    signal: StationSignal
    track: Track
    onward: StationSignal | None  # the signal at that post
    is_for_trains: bool  # or else for shunting alone
    path: Path
    positions: dict[str, str]  # by turnout
    extents: tuple[Extent, ...]  # of its sections, in their order, from the signal
    is_diverging: bool

    @cached_property
    def sections(self) -> list[str]:
        """The sections that it locks, in their order."""
        return [extent.section for extent in self.extents]

    @property
    def far_end(self) -> str:
        """The end of its track at which it ends."""
        return self.path.ways[-1].back.entry


def is_open_ended(layout: Layout, track: Track) -> bool:
    """Whether a track leaves the map, so that trains can come and go on it."""
    ways = Way(track.rail, True), Way(track.rail, False)
    return any(not layout.onward[way] and way not in layout.buffers for way in ways)


def signals_of(layout: Layout) -> list[StationSignal]:
    """The signals, by track. Those for trains are N eastwards and Ch westwards, and shunting ones M."""
    signals = []
    shunting_count = 0
    for track in layout.tracks.values():
        for end in layout.entries(track):
            kind = _kind_at(layout, track, end)
            if kind == SHUNTING:
                shunting_count += 1
                signals.append(StationSignal(f"M{shunting_count}", kind, track, end))
            elif kind in (ENTRY, EXIT):
                signals.append(StationSignal(_train_signal_name(track, end), kind, track, end))
    return signals


def _kind_at(layout: Layout, track: Track, end: str) -> str:
    placed = track.signal_a if end == "A" else track.signal_b
    if placed:
        return placed
    if is_open_ended(layout, track) and track.name not in layout.leads and track.role != "sorting":
        return ENTRY
    is_through = len(layout.entries(track)) == 2
    if track.role in _TRAIN_ROLES or (is_through and track.role is None):
        return EXIT
    return ENTRY if is_open_ended(layout, track) and track.rail.main else SHUNTING


def _train_signal_name(track: Track, end: str) -> str:
    points = track.rail.points
    is_b_east = points[-1][0] >= points[0][0]
    letter = "N" if is_b_east == (end == "B") else "Ch"
    if track.name[0].isdigit():
        return letter + track.name
    return f"{letter} {track.name}"


class Signalling:
    """A layout's signals and their routes. A signal's routes are found when they are first asked for."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.signals = {signal.name: signal for signal in signals_of(layout)}
        self._facing = {signal.way: signal for signal in self.signals.values()}
        self._table = RouteTable(layout)
        self._routes: dict[str, dict[str, SignalRoute]] = {}

    def on_track(self, track: str) -> list[StationSignal]:
        """The signals by which a track is left."""
        rail = self.layout.tracks[track].rail
        ways = Way(rail, False), Way(rail, True)
        return [self._facing[way] for way in ways if way in self._facing]

    def routes_from(self, signal: StationSignal) -> dict[str, SignalRoute]:
        """The shortest route from a signal to each track that lies before the next signal, by its name."""
        if signal.name not in self._routes:
            self._routes[signal.name] = self._search(signal)
        return self._routes[signal.name]

    def all_routes(self) -> list[SignalRoute]:
        """Every route, by signal."""
        return [route for signal in self.signals.values() for route in self.routes_from(signal).values()]

    def _search(self, signal: StationSignal) -> dict[str, SignalRoute]:
        def cost_m(way: Way, onward: Way, _: object) -> float | None:
            if way != signal.way and way in self._facing:
                return None  # no route passes a signal
            return onward.rail.length_m

        lengths_m, chains = nx.single_source_dijkstra(self.layout.graph, signal.way, weight=cost_m)
        routes: dict[str, SignalRoute] = {}
        for way in lengths_m:  # the nearest first
            name = way.rail.name
            ends_here = way in self._facing or not self.layout.onward[way]
            if ends_here and name in self.layout.tracks and name != signal.track.name and name not in routes:
                routes[name] = self._route(signal, tuple(chains[way]))
        return {name: routes[name] for name in self.layout.tracks if name in routes}

    def _route(self, signal: StationSignal, ways: tuple[Way, ...]) -> SignalRoute:
        track = self.layout.tracks[ways[-1].rail.name]
        before_track_m = sum(way.rail.length_m for way in ways[:-1])
        _, far_post_m = ways[-1].along(track.from_m, track.to_m)
        path = Path(ways, signal.at_m, before_track_m + far_post_m)
        takes_trains = any(own.kind != SHUNTING for own in self.on_track(track.name))
        positions = self._table.route(path).positions
        return SignalRoute(
            signal,
            track,
            onward=self._facing.get(ways[-1]),
            is_for_trains=signal.kind != SHUNTING and takes_trains,
            path=path,
            positions=positions,
            extents=self._extents(path, signal.track, track),
            is_diverging=any(lies != self.layout.joints[name].normal for name, lies in positions.items()),
        )

    def _extents(self, path: Path, start: Track, goal: Track) -> tuple[Extent, ...]:
        route = self._table.route(path)
        way_back = self._table.route(path.flipped())
        extents = []
        for section in route.sections(path) - {track_section(start.name), track_section(goal.name)}:
            from_m = route.length_m - way_back.clear_of_m(frozenset([section])) - path.start_m
            to_m = route.clear_of_m(frozenset([section])) - path.start_m
            extents.append(Extent(section, max(0, from_m), min(to_m, path.length_m - goal.length_m)))
        extents.sort(key=lambda extent: (extent.from_m, extent.section))
        return (*extents, Extent(track_section(goal.name), path.length_m - goal.length_m, path.length_m))


def conflicts(routes: list[SignalRoute]) -> list[list[int]]:
    """For each route, the indices of the others that need one of its sections."""
    users = defaultdict(set)
    for index, route in enumerate(routes):
        for section in route.sections:
            users[section].add(index)
    hostile = []
    for index, route in enumerate(routes):
        sharing: set[int] = set().union(*(users[section] for section in route.sections))
        hostile.append(sorted(sharing - {index}))
    return hostile
