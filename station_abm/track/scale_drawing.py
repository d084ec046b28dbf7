"""Coordinates for a layout that gives only lengths. Tracks run from left to right, A to B."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import networkx as nx
import numpy as np

from station_abm.track.layout import KINDS
from station_abm.track.placing import Spring, Vertex, settle, typed_y_m, vertex_at, vertices
from station_abm.track.polylines import Point, distances, point_along
from station_abm.track.wiring import WiredRail, Wiring

_STEEPEST = 0.9  # sideways metres in a metre of rail


def drawn_to_scale(wiring: Wiring, lengths_m: Mapping[str, float]) -> dict[str, list[Point]]:
    """The points of each rail, with its true length wherever the lengths fit together."""
    return _ScaleDrawing(wiring, lengths_m).points()


class _Bend(NamedTuple):
    """Where a rail goes from a turnout's level to its own."""

    along_m: float  # along the rail
    run_m: float  # from left to right


class _ScaleDrawing:
    """Lays the rails out between the turnouts' centres, and then moves their ends to the points."""

    def __init__(self, wiring: Wiring, lengths_m: Mapping[str, float]) -> None:
        self.wiring = wiring
        self.rails = list(wiring.rails.values())
        self.spans_m = {rail: _between_centres_m(rail, lengths_m[rail.name]) for rail in self.rails}
        self.track_y = self._track_levels()
        self.y = self._vertex_levels()
        self.x = self._places({rail: self._reach_m(rail) for rail in self.rails})

    def points(self) -> dict[str, list[Point]]:
        lines = {rail: self._line(rail) for rail in self.rails}
        toes = self._toes(lines)
        origin_x = 0.0
        if toes:  # the first points are at x = 0
            first_toe = next(iter(toes.values()))
            origin_x, _ = first_toe[-1]
        points = {}
        for rail, line in lines.items():
            points[rail.name] = [(x - origin_x, y) for x, y in _between_points(rail, line, toes)]
        return points

    def _toes(self, lines: Mapping[WiredRail, list[Point]]) -> dict[str, list[Point]]:
        """The line from each turnout's centre back to its points."""
        toes = {}
        for name, ends in self.wiring.ends.items():
            if "toe" in ends:
                toe = ends["toe"]
                toes[name], _ = _cut(_starting(toe.end, lines[toe.rail]), self.wiring.turnouts[name].a0)
        return toes

    def _places(self, reaches_m: Mapping[WiredRail, float]) -> dict[Vertex, float]:
        """The x of each vertex, if each rail should reach that far to the right."""
        return settle([self._spring(rail, reach_m) for rail, reach_m in reaches_m.items()], {})

    def _spring(self, rail: WiredRail, difference_m: float) -> Spring:
        """Where lengths don't add up round a loop, long rails give way."""
        a, b = vertices(rail)
        return Spring(a, b, difference_m, stiffness=1 / self.spans_m[rail])

    def _chains(self) -> list[set[WiredRail]]:
        """The sets of tracks that continue each other straight through their turnouts."""
        net = nx.Graph()
        net.add_nodes_from(rail for rail in self.rails if rail.is_track)
        for name, ends in self.wiring.ends.items():
            paths = list(KINDS[self.wiring.turnouts[name].kind].positions.values())
            if not paths:
                continue
            one_port, other_port = paths[0]
            one = ends[one_port].rail
            other = ends[other_port].rail
            if one.is_track and other.is_track:
                net.add_edge(one, other)
        return list(nx.connected_components(net))

    def _track_levels(self) -> dict[WiredRail, float]:
        """The y of each track. A chain of tracks shares a row, which is the first one with room."""
        x = self._places(self.spans_m)
        spacing_m = self.wiring.form.spacing_m
        typed_y = {}
        for rail in self.rails:
            y = typed_y_m(rail)
            if y is not None:
                typed_y[rail] = y
        chains = sorted(self._chains(), key=typed_y.keys().isdisjoint)  # those with a typed level go first
        rows = _TakenStretches(len(chains))
        levels = {}
        for chain in chains:
            ends_x = [x[vertex] for track in chain for vertex in vertices(track)]
            left = min(ends_x)
            right = max(ends_x)
            y = max((typed_y[track] for track in chain if track in typed_y), default=None)
            if y is None:
                y = -spacing_m * rows.first_free(left, right)
            rows.take(round(-y / spacing_m), left, right)
            for track in chain:
                levels[track] = typed_y.get(track, y)
        return levels

    def _vertex_levels(self) -> dict[Vertex, float]:
        """The y of each vertex. A turnout that nothing fixes lies between its neighbours."""
        fixed: dict[Vertex, float] = {}
        for track, y in self.track_y.items():
            for end in "AB":
                if end not in track.ports:
                    fixed[vertex_at(track, end)] = y
        for name in self.wiring.turnouts:
            level = self._turnout_level(name)
            if level is not None:
                fixed[name] = level
        return settle([self._spring(rail, 0) for rail in self.rails], fixed)

    def _turnout_level(self, name: str) -> float | None:
        """A turnout is level with the track at its toe, else with its first track. A crossing is midway."""
        if self.wiring.turnouts[name].y_m is not None:
            return self.wiring.turnouts[name].y_m
        ends = self.wiring.ends[name]
        tracks = {port: end.rail for port, end in ends.items() if end.rail.is_track}
        if not tracks:
            return None
        if "toe" in tracks:
            return self.track_y[tracks["toe"]]
        levels = [self.track_y[track] for track in sorted(tracks.values(), key=lambda track: track.keys)]
        if "a1" in ends:
            return sum(levels) / len(levels)
        return levels[0]

    def _level(self, rail: WiredRail) -> float | None:
        """The level that a rail keeps between its bends. A link that meets no toe runs straight instead."""
        if rail.is_track:
            return self.track_y[rail]
        if rail.form.retarders:  # which lie in straight track
            return None
        for port in rail.ports.values():
            if port.name == "toe":
                return self.y[port.turnout.name]
        return None

    def _bends(self, rail: WiredRail, level: float) -> dict[str, _Bend]:
        """The bend at each end of a rail whose turnout is not on its level."""
        form = self.wiring.form
        rises_m = {end: abs(level - self.y[port.turnout.name]) for end, port in rail.ports.items()}
        rises_m = {end: rise_m for end, rise_m in rises_m.items() if rise_m > 1e-6}
        bends = {}
        for end, rise_m in rises_m.items():
            turnout = rail.ports[end].turnout
            usual_m = min(turnout.l_dp * form.spacing_m / form.clearance_m, turnout.step_m)
            needed_m = max(usual_m, rise_m / _STEEPEST)
            along_m = min(needed_m, self.spans_m[rail] / len(rises_m))
            bends[end] = _Bend(along_m, _run_m(along_m, rise_m))
        return bends

    def _reach_m(self, rail: WiredRail) -> float:
        """How far a rail gets from left to right."""
        level = self._level(rail)
        if level is None:
            a, b = vertices(rail)
            return _run_m(self.spans_m[rail], abs(self.y[a] - self.y[b]))
        lost_m = sum(bend.along_m - bend.run_m for bend in self._bends(rail, level).values())
        return self.spans_m[rail] - lost_m

    def _line(self, rail: WiredRail) -> list[Point]:
        """The points of a rail from the centre of one turnout to that of the other."""
        a, b = vertices(rail)
        corners = []
        level = self._level(rail)
        if level is not None:
            for end, bend in self._bends(rail, level).items():
                x = self.x[a] + bend.run_m if end == "A" else self.x[b] - bend.run_m
                if self.x[a] + 1e-6 < x < self.x[b] - 1e-6:
                    corners.append((x, level))
        return [(self.x[a], self.y[a]), *corners, (self.x[b], self.y[b])]


class _TakenStretches:
    """Which stretches of the drawing's rows are taken. Row 0 is at y = 0, and row 1 is under it."""

    def __init__(self, most_stretches: int) -> None:
        self._rows = np.empty(most_stretches)
        self._lefts = np.empty(most_stretches)
        self._rights = np.empty(most_stretches)
        self._count = 0

    def take(self, row: int, left: float, right: float) -> None:
        self._rows[self._count] = row
        self._lefts[self._count] = left
        self._rights[self._count] = right
        self._count += 1

    def first_free(self, left: float, right: float) -> int:
        count = self._count
        overlaps = (self._lefts[:count] <= right) & (left <= self._rights[:count])
        busy = self._rows[:count][overlaps]
        busy = busy[(busy >= 0) & (busy <= count)]  # the answer is among these rows
        return int(np.bincount(busy.astype(int), minlength=count + 2).argmin())


def _between_centres_m(rail: WiredRail, length_m: float) -> float:
    to_centres_m = sum(port.centre_m for port in rail.ports.values())
    return max(length_m - to_centres_m, 0.001)


def _between_points(rail: WiredRail, line: list[Point], toes: Mapping[str, list[Point]]) -> list[Point]:
    """A rail's line, with its ends moved from the centres of its turnouts to their points."""
    # Legs grow before toes shrink, so that even a very short link keeps some length.
    for end, port in rail.ports.items():
        if port.name != "toe" and port.turnout.name in toes:
            *to_centre, _ = reversed(toes[port.turnout.name])
            line = _starting(end, to_centre + _starting(end, line))
    for end, port in rail.ports.items():
        if port.name == "toe":
            _, beyond_points = _cut(_starting(end, line), port.turnout.a0)
            line = _starting(end, beyond_points)
    return line


def _run_m(along_m: float, rise_m: float) -> float:
    """How far to the right a straight rail of that length gets, while it rises by that much."""
    return math.sqrt(along_m**2 - min(rise_m, _STEEPEST * along_m) ** 2)


def _starting(end: str, line: list[Point]) -> list[Point]:
    """A line from A to B, now starting at `end`; and the other way round."""
    return line if end == "A" else line[::-1]


def _cut(line: list[Point], at_m: float) -> tuple[list[Point], list[Point]]:
    along_m = distances(line)
    cut_point = point_along(line, along_m, at_m)
    points_before = sum(distance_m < at_m for distance_m in along_m[:-1])
    return [*line[:points_before], cut_point], [cut_point, *line[points_before:]]
