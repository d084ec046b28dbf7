"""Makes a sloppy drawing connected: near ends meet, T-joints and crossings get a node, duplicates go."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import Literal, NamedTuple

import networkx as nx

from station_abm.files.source import File
from station_abm.track.guesses import Guess
from station_abm.track.importers.drawing import Drawing, Stroke
from station_abm.track.importers.duplicates import duplicate_runs, halfway
from station_abm.track.importers.labels import attach
from station_abm.track.importers.mesh import Edge, Mesh, Node, apart_m, foot, place_of, places_of
from station_abm.track.importers.steps_back import without_steps_back
from station_abm.track.importers.survey import Survey, chains
from station_abm.track.polylines import Point, angle, distances, heading

_PASSES = 4  # a duplicate may hide another
_MOST_NEIGHBOURS = 8  # of a node, that are looked at
_NEAR_MISS = 4  # times the snapping distance
_GRAZING_DEG = 1.5  # flatter than any crossing that is built
_SAME_TURNOUT_M = 30
_LEAST_HEADROOM_M = 3
_MOST_HEADROOM_M = 30  # beyond this, one of the lines simply has no height


def clean(file: File, drawing: Drawing, snap_m: float) -> Survey:
    """The drawing as lines that share a node wherever they connect, with the guesses that this took."""
    cleaner = _Cleaner(Mesh(file), snap_m)
    cleaner.add(drawing)
    for _ in range(_PASSES):
        cleaner.join_ends()
        cleaner.join_tees()
        if not cleaner.drop_duplicates():
            break
    cleaner.node_crossings(drawing.steepest_diamond_deg)
    cleaner.note_near_misses()
    guesses = [guess for guess in cleaner.guesses if guess]
    survey = Survey(form_keys=drawing.form_keys, notes=drawing.notes, unread=drawing.unread, guesses=guesses)
    attach(survey, cleaner.mesh, drawing, snap_m)
    return survey


class _NearEdge(NamedTuple):
    """Where an edge comes nearest to a node."""

    gap_m: float
    edge: Edge
    point: Point


class _Cleaner:
    """Only a loose node moves: one that no train could pass through. What is drawn exactly stays so."""

    def __init__(self, mesh: Mesh, snap_m: float) -> None:
        self.mesh = mesh
        self.net = mesh.net
        self.snap_m = snap_m
        self.stroke_ends: set[Node] = set()
        self.guesses: list[Guess | None] = []  # None for one whose line has been dropped since
        self._guesses_of: dict[frozenset[Node], list[int]] = defaultdict(list)  # those that made each edge

    def add(self, drawing: Drawing) -> None:
        for stroke, nodes in _with_nodes(drawing.strokes):
            edges = [(start, stop) for start, stop in pairwise(nodes) if start != stop]
            repeated = [edge for edge in edges if self.net.has_edge(*edge)]
            if repeated:
                _, last_node = repeated[-1]
                self._note_duplicate([start for start, _ in repeated] + [last_node])
            new_edges = [edge for edge in edges if not self.net.has_edge(*edge)]
            for start, stop in new_edges:
                step = complex(*place_of(stop)) - complex(*place_of(start))
                self.net.add_edge(start, stop, stroke=stroke, step=step)
            self.stroke_ends |= {nodes[0], nodes[-1]}

    def join_ends(self) -> None:
        """Move each loose node onto an end or a junction that is near it, over the smallest gaps first."""
        nodes = [node for node in self.net if node in self.stroke_ends or self.net.degree[node] != 2]
        loose_nodes = [node for node in nodes if self._is_loose(node)]
        was_loose = set(loose_nodes)
        for gap_m, one, other in self._near_pairs(loose_nodes, nodes):
            pair = self.mesh.now(one), self.mesh.now(other)
            stays, moves = sorted(pair, key=lambda node: (node in was_loose, node))
            if stays == moves or moves not in was_loose or apart_m(stays, moves) > 2 * self.snap_m:
                continue
            if any(self._passes_over(moves, (stays, onward)) for onward in self.net[stays]):
                continue
            if self.net.has_edge(stays, moves) and self.net.degree[stays] == 2 and not self._is_loose(stays):
                continue  # the short last piece of a line
            # Two lines that nearer ends have made whole may be the legs of a turnout, just behind its points.
            if gap_m < self.snap_m / 4 or self._is_loose(moves) or self._is_loose(stays):
                self._move(moves, stays, "snap")

    def _near_pairs(self, sought: list[Node], among: list[Node]) -> list[tuple[float, Node, Node]]:
        """The gaps within the snapping distance, each with its two nodes, the smallest first."""
        from scipy.spatial import KDTree

        if not sought:
            return []
        tree = KDTree(places_of(among))
        gaps_m, indices = tree.query(places_of(sought), k=_MOST_NEIGHBOURS, distance_upper_bound=self.snap_m)
        pairs = []
        for node, own_gaps_m, own_indices in zip(sought, gaps_m, indices, strict=True):
            for gap_m, index in zip(own_gaps_m, own_indices, strict=True):
                if index < len(among):  # else it has no further neighbour
                    pairs.append((gap_m, node, among[index]))
        return sorted(pairs)

    def join_tees(self) -> None:
        """Move each end that lies on the side of another line onto a node of that line."""
        nodes = [node for node in self.net if self._is_loose(node) or self._is_seam(node)]
        feet = {}
        for node, near in self._beside(nodes, self.snap_m):
            if self._is_loose(node) or self._touches(node, near.edge):
                feet[node] = near.edge, near.point
        targets, doubled = self.mesh.insert(list(feet.values()), self.snap_m / 2)
        for edge in doubled:
            self._note_duplicate(edge)
        for node, target in zip(feet, targets, strict=True):
            self._move(node, target, "tee")

    def drop_duplicates(self) -> bool:
        """Drop the runs that lie on other runs, and the guesses that made them. Returns whether any went."""
        runs = list(chains(self.net, lambda node: self.net.degree[node] != 2 or self._is_loose(node)))
        duplicates = duplicate_runs(self.mesh, runs, self.snap_m)
        for run in duplicates:
            self._note_duplicate(run)
            self.net.remove_edges_from(pairwise(run))
            for edge in pairwise(run):
                for index in self._guesses_of.pop(frozenset(edge), ()):
                    self.guesses[index] = None
        self.net.remove_nodes_from(list(nx.isolates(self.net)))
        return bool(duplicates)

    def node_crossings(self, steepest_deg: float) -> None:
        """Give a common node to lines that cross at most that steeply. Steeper ones are noted as bridges."""
        diamonds: list[tuple[Edge, Point]] = []  # each one twice: on its first edge, then on its second
        taken_squares: set[tuple[int, int]] = set()  # of a metre, round the crossings so far
        for one, other, point in self.mesh.crossings():
            x, y = map(round, point)
            angle_deg = _crossing_deg(one, other)
            if angle_deg < _GRAZING_DEG or (x, y) in taken_squares or not self._may_meet(one, other, point):
                continue
            if self.mesh.is_short_way(point, one, other, _SAME_TURNOUT_M):
                continue
            taken_squares.update(product((x - 1, x, x + 1), (y - 1, y, y + 1)))
            if angle_deg <= steepest_deg:
                diamonds += [(one, point), (other, point)]
            else:
                self.guesses.append(Guess(kind="bridge", point=point))
        nodes, _ = self.mesh.insert(diamonds, self.snap_m / 2)
        for node, twin in zip(nodes[::2], nodes[1::2], strict=True):
            self.mesh.move(self.mesh.now(twin), self.mesh.now(node), self.snap_m)

    def _may_meet(self, one: Edge, other: Edge, point: Point) -> bool:
        """Lines at different heights don't meet where they cross, nor do two rails of our own export."""
        first = self.mesh.stroke(one)
        second = self.mesh.stroke(other)
        if first.whole and second.whole:
            return False
        return not _has_headroom(_level_m(first, point), _level_m(second, point))

    def _passes_over(self, node: Node, edge: Edge) -> bool:
        """Whether the file's heights put a node well above or below an edge that it seems to touch."""
        other = self.mesh.stroke(edge)
        if not other.heights_m or not self.net[node]:
            return False
        own = self.mesh.stroke((node, next(iter(self.net[node]))))
        point = place_of(node)
        return bool(own.heights_m) and _has_headroom(own.height_m(point), other.height_m(point))

    def note_near_misses(self) -> None:
        """Note the ends that stop a little too far from another line to be joined."""
        ends = [node for node in self.net if self.net.degree[node] == 1]
        noted: set[Node] = set()
        for node, near in self._beside(ends, _NEAR_MISS * self.snap_m):
            (neighbour,) = self.net[node]
            if noted.isdisjoint(near.edge) and not self.mesh.stroke((node, neighbour)).whole:
                noted.add(node)
                self.guesses.append(Guess(kind="gap", point=place_of(node), metres=round(near.gap_m, 3)))

    def _beside(self, nodes: list[Node], reach_m: float) -> Iterator[tuple[Node, _NearEdge]]:
        """The nearest edge to each node, other than those that it leads into."""
        near_edges = defaultdict(list)
        for index, edge in self.mesh.near(places_of(nodes), reach_m):
            node = nodes[index]
            if node not in edge and not self._passes_over(node, edge):
                point = foot(edge, place_of(node))
                near_edges[node].append(_NearEdge(apart_m(point, node), edge, point))
        for node, candidates in near_edges.items():
            own_nodes = self.mesh.within(node, 2 * reach_m).keys()
            foreign = [near for near in candidates if own_nodes.isdisjoint(near.edge)]
            if foreign:
                yield node, min(foreign)

    def _is_loose(self, node: Node) -> bool:
        pairs = combinations(self._headings(node)[:_MOST_NEIGHBOURS], 2)
        return not any(angle(one, other) > math.pi / 2 for one, other in pairs)

    def _is_seam(self, node: Node) -> bool:
        """Whether one stroke ends there and another goes on."""
        return node in self.stroke_ends and self.net.degree[node] == 2

    def _touches(self, node: Node, edge: Edge) -> bool:
        """Two ends that meet on a line and leave it on one side: the branches of turnouts toe to toe."""
        along = heading(places_of(edge))
        leftwards = [math.sin(own - along) for own in self._headings(node)]
        return min(leftwards) > 0.05 or max(leftwards) < -0.05

    def _headings(self, node: Node) -> list[float]:
        x, y = place_of(node)
        return [math.atan2(to_y - y, to_x - x) for to_x, to_y in map(place_of, self.net[node])]

    def _move(self, node: Node, target: Node, kind: Literal["snap", "tee"]) -> None:
        """Merge a node into another, and note the guess along one of its lines."""
        node = self.mesh.now(node)
        target = self.mesh.now(target)
        if node != target:
            joined, doubled = self.mesh.move(node, target, self.snap_m)
            for neighbour in doubled:
                self._note_duplicate([target, neighbour])
        elif kind == "tee" and self.net.degree[node] > 2:  # it lay exactly on the other line, and leaves it
            joined = list(self.net[node])
        else:
            return
        if joined:
            self._guesses_of[frozenset((target, joined[0]))].append(len(self.guesses))
            point = place_of(target)
            metres = round(apart_m(node, target), 3)
            self.guesses.append(
                Guess(kind=kind, point=point, metres=metres, line=(point, place_of(joined[0])))
            )

    def _note_duplicate(self, nodes: Sequence[Node]) -> None:
        line = tuple(places_of(nodes))
        metres = round(distances(line)[-1], 3)
        if metres > self.snap_m:
            self.guesses.append(Guess(kind="duplicate", point=halfway(line), metres=metres, line=line))


def _with_nodes(strokes: list[Stroke]) -> Iterator[tuple[Stroke, list[Node]]]:
    """Each line with its nodes. Lines share those at one point, unless one is whole or passes overhead."""
    strokes_at = Counter(point for stroke in strokes for point in set(stroke.points))
    first_heights_m: dict[Point, float] = {}
    for number, stroke in enumerate(strokes):
        is_shared = [strokes_at[point] > 1 for point in stroke.points]
        kept = without_steps_back(stroke.points, is_shared)
        nodes: list[Node] = []
        for index in kept:
            point = stroke.points[index]
            is_own = stroke.whole and index not in (kept[0], kept[-1])
            if stroke.heights_m and stroke.heights_m[index]:
                height_m = stroke.heights_m[index]
                is_own |= _has_headroom(height_m, first_heights_m.setdefault(point, height_m))
            nodes.append((*point, number) if is_own else point)
        if len(nodes) > 1:
            yield stroke, nodes


def _level_m(stroke: Stroke, point: Point) -> float:
    return stroke.height_m(point) or stroke.storey_m


def _has_headroom(one_m: float, other_m: float) -> bool:
    return _LEAST_HEADROOM_M <= abs(one_m - other_m) <= _MOST_HEADROOM_M


def _crossing_deg(one: Edge, other: Edge) -> float:
    """The smaller of the two angles between edges."""
    between = angle(heading(places_of(one)), heading(places_of(other)))
    return math.degrees(min(between, math.pi - between))
