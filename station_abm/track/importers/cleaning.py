"""Makes a sloppy drawing connected: near ends meet, T-joints and crossings get a node, duplicates go."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

import networkx as nx

from station_abm.files.source import File
from station_abm.track.guesses import Guess
from station_abm.track.importers.drawing import Drawing
from station_abm.track.importers.labels import attach
from station_abm.track.importers.mesh import Edge, Mesh, Node, foot, place_of
from station_abm.track.importers.survey import Survey, chains
from station_abm.track.path import Point, angle, distances, heading, point_along

_PASSES = 4  # a duplicate may hide another
_NEAR_MISS = 4  # times the snapping distance
_GRAZING_DEG = 1.5  # flatter than any crossing that is built
_SAME_TURNOUT_M = 30
_HEADROOM_M = 3, 30  # beyond this, one of the lines simply has no height


def clean(file: File, drawing: Drawing, snap_m: float) -> Survey:
    cleaner = _Cleaner(Mesh(file), snap_m)
    cleaner.add(drawing)
    for _ in range(_PASSES):
        cleaner.join_ends()
        cleaner.join_tees()
        if not cleaner.drop_duplicates():
            break
    cleaner.node_crossings(drawing.steepest_diamond_deg)
    cleaner.note_near_misses()
    survey = Survey(given=drawing.given, notes=drawing.notes, guesses=[*filter(None, cleaner.guesses)])
    attach(survey, cleaner.mesh, drawing, snap_m)
    return survey


class _Cleaner:
    """Only a loose node moves: one that no train could pass through. What is drawn exactly stays so."""

    def __init__(self, mesh: Mesh, snap_m: float) -> None:
        self.mesh, self.net, self.snap_m = mesh, mesh.net, snap_m
        self.ends: dict[Node, None] = {}  # of strokes, in a steady order
        self.guesses: list[Guess | None] = []
        self._moves: dict[frozenset[Node], list[int]] = defaultdict(list)  # the guesses that made each edge

    def add(self, drawing: Drawing) -> None:
        for i, stroke in enumerate(drawing.strokes):
            nodes: list[Node] = [*stroke.points]
            if stroke.whole:
                nodes[1:-1] = [(*point, i) for point in stroke.points[1:-1]]
            edges = [(a, b) for a, b in pairwise(nodes) if a != b]
            if again := [edge for edge in edges if self.net.has_edge(*edge)]:
                self._note_duplicate([*(a for a, _ in again), again[-1][1]])
            self.net.add_edges_from([edge for edge in edges if not self.net.has_edge(*edge)], stroke=stroke)
            self.ends |= dict.fromkeys((nodes[0], nodes[-1]))

    def join_ends(self) -> None:
        from scipy.spatial import KDTree

        nodes = [node for node in self.net if node in self.ends or self.net.degree[node] != 2]
        loose = dict.fromkeys(filter(self._is_loose, nodes))
        if not loose:
            return
        tree = KDTree([*map(place_of, nodes)])
        found = tree.query([*map(place_of, loose)], k=8, distance_upper_bound=self.snap_m)
        pairs = sorted(
            (gap_m, node, nodes[i])
            for node, gaps_m, indices in zip(loose, *found, strict=True)
            for gap_m, i in zip(gaps_m, indices, strict=True)
            if i < len(nodes)
        )
        for gap_m, *pair in pairs:
            stays, moves = sorted(map(self.mesh.now, pair), key=lambda node: (node in loose, node))
            if stays == moves or moves not in loose or _apart_m(stays, moves) > 2 * self.snap_m:
                continue
            if self.net.has_edge(stays, moves) and self.net.degree[stays] == 2 and not self._is_loose(stays):
                continue  # the short last piece of a line
            # Two lines that nearer ends have made whole may be the legs of a turnout, just behind its points.
            if gap_m < self.snap_m / 4 or self._is_loose(moves) or self._is_loose(stays):
                self._move(moves, stays, "snap")

    def join_tees(self) -> None:
        nodes = [n for n in self.net if self._is_loose(n) or (n in self.ends and self.net.degree[n] == 2)]
        feet = {}
        for node, edge, _, point in self._beside(nodes, self.snap_m):
            if self._is_loose(node) or self._touches(node, edge):
                feet[node] = edge, point
        targets = self.mesh.insert([*feet.values()], self.snap_m / 2)
        for node, target in zip(feet, targets, strict=True):
            self._move(node, target, "tee")

    def drop_duplicates(self) -> bool:
        """A run goes if all of it lies on other runs. The leg of a turnout starts so, but then leaves."""
        runs = list(chains(self.net, lambda node: self.net.degree[node] != 2 or self._is_loose(node)))
        run_of = {frozenset(edge): i for i, run in enumerate(runs) for edge in pairwise(run)}
        lines = [[*map(place_of, run)] for run in runs]

        def under(points: Sequence[Point]) -> list[set[int]]:
            found: list[set[int]] = [set() for _ in points]
            for i, edge in self.mesh.near(points, self.snap_m / 2):
                found[i].add(run_of[frozenset(edge)])
            return found

        middles = under([_samples(line, math.inf)[0] for line in lines])
        suspects = [i for i, others in enumerate(middles) if others - {i}]
        samples = {i: _samples(lines[i], 5) + lines[i] for i in suspects}
        found = iter(under([point for points in samples.values() for point in points]))
        covers = {i: [next(found) - {i} for _ in points] for i, points in samples.items()}
        dropped: set[int] = set()
        for i in sorted(suspects, key=lambda i: (bool(self.net.edges[runs[i][:2]]["stroke"].line.name), -i)):
            ends = {runs[i][0], runs[i][-1]}
            has_twin = any({runs[j][0], runs[j][-1]} == ends for j in middles[i] - dropped - {i})
            is_long = distances(lines[i])[-1] > 8 * self.snap_m
            if (has_twin or is_long) and all(others - dropped for others in covers[i]):
                dropped.add(i)
        for i in sorted(dropped):
            self._note_duplicate(runs[i])
            self.net.remove_edges_from(pairwise(runs[i]))
            for edge in pairwise(runs[i]):
                for guess in self._moves.pop(frozenset(edge), ()):
                    self.guesses[guess] = None
        self.net.remove_nodes_from(list(nx.isolates(self.net)))
        return bool(dropped)

    def node_crossings(self, steepest_deg: float) -> None:
        diamonds: list[tuple[Edge, Point]] = []
        seen: set[tuple[int, int]] = set()
        for one, other, point in self.mesh.crossings():
            first, second = (self.net.edges[edge]["stroke"] for edge in (one, other))
            between = angle(*(heading([*map(place_of, edge)]) for edge in (one, other)))
            angle_deg = math.degrees(min(between, math.pi - between))
            cell = round(point[0]), round(point[1])
            if (first.whole and second.whole) or angle_deg < _GRAZING_DEG or cell in seen:
                continue
            if _HEADROOM_M[0] <= abs(first.level - second.level) <= _HEADROOM_M[1]:
                continue
            if not self.mesh.is_short_way(point, one, other, _SAME_TURNOUT_M):
                seen |= {(cell[0] + i, cell[1] + j) for i in (-1, 0, 1) for j in (-1, 0, 1)}
                if angle_deg <= steepest_deg:
                    diamonds += [(one, point), (other, point)]
                else:
                    self.guesses.append(Guess(kind="bridge", point=point))
        nodes = self.mesh.insert(diamonds, self.snap_m / 2)
        for node, twin in zip(nodes[::2], nodes[1::2], strict=True):
            self.mesh.move(self.mesh.now(twin), self.mesh.now(node), self.snap_m)

    def note_near_misses(self) -> None:
        ends = [node for node in self.net if self.net.degree[node] == 1]
        noted: set[Node] = set()
        for node, edge, gap_m, _ in self._beside(ends, _NEAR_MISS * self.snap_m):
            if (
                noted.isdisjoint(edge)
                and not self.net.edges[node, next(iter(self.net[node]))]["stroke"].whole
            ):
                noted.add(node)
                self.guesses.append(Guess(kind="gap", point=place_of(node), metres=round(gap_m, 3)))

    def _beside(self, nodes: list[Node], reach_m: float) -> Iterator[tuple[Node, Edge, float, Point]]:
        """The nearest edge to each node, other than those that it leads into."""
        found = defaultdict(list)
        for i, edge in self.mesh.near([*map(place_of, nodes)], reach_m):
            if nodes[i] not in edge:
                point = foot(edge, place_of(nodes[i]))
                found[nodes[i]].append((math.dist(point, place_of(nodes[i])), edge, point))
        for node, options in found.items():
            own = self.mesh.within(node, 2 * reach_m)
            if foreign := [option for option in options if own.keys().isdisjoint(option[1])]:
                gap_m, edge, point = min(foreign)
                yield node, edge, gap_m, point

    def _is_loose(self, node: Node) -> bool:
        pairs = combinations(self._headings(node)[:8], 2)
        return not any(angle(*pair) > math.pi / 2 for pair in pairs)

    def _touches(self, node: Node, edge: Edge) -> bool:
        """Two ends that meet on a line and leave it on one side: the branches of turnouts toe to toe."""
        along = heading([*map(place_of, edge)])
        sides = [math.sin(own - along) for own in self._headings(node)]
        return min(sides) > 0.05 or max(sides) < -0.05

    def _headings(self, node: Node) -> list[float]:
        return [math.atan2(other[1] - node[1], other[0] - node[0]) for other in self.net[node]]

    def _move(self, node: Node, target: Node, kind: Any) -> None:
        node, target = self.mesh.now(node), self.mesh.now(target)
        if node == target and kind == "snap":
            return
        gap_m, before = _apart_m(node, target), [*self.net[node]]
        joined, doubled = self.mesh.move(node, target, self.snap_m)
        for other in doubled:
            self._note_duplicate([target, other])
        for other in (joined or before * (node == target))[:1]:
            self._moves[frozenset((target, other))].append(len(self.guesses))
            line = place_of(target), place_of(other)
            self.guesses.append(Guess(kind=kind, point=line[0], metres=round(gap_m, 3), line=line))

    def _note_duplicate(self, nodes: Sequence[Node]) -> None:
        line = tuple(map(place_of, nodes))
        metres = round(distances(line)[-1], 3)
        if metres > self.snap_m:
            self.guesses.append(
                Guess(kind="duplicate", point=_samples(line, math.inf)[0], metres=metres, line=line)
            )


def _apart_m(one: Node, other: Node) -> float:
    return math.dist(place_of(one), place_of(other))


def _samples(line: Sequence[Point], step_m: float) -> list[Point]:
    along_m = distances(line)
    count = min(int(along_m[-1] / step_m) + 1, 200)
    return [point_along(line, along_m, (i + 0.5) * along_m[-1] / count) for i in range(count)]
