"""The segments of a drawing as a graph, which can be searched by place and altered."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import networkx as nx

from station_abm.errors import InputError
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.drawing import Stroke
from station_abm.track.polylines import Point, nearest_on, point_along, rounded

MAX_NEIGHBOURS = 500_000  # pairs found in one search, beyond three for each thing sought
MAX_CROSSINGS = 10_000
_BATCH = 32  # so that a search can stop before it has filled the memory

Node = tuple[float, ...]  # x and y; and a number, if no other line may share the node
Edge = tuple[Node, Node]


def place_of(node: Node) -> Point:
    """The x and y of a node."""
    return node[0], node[1]


def places_of(nodes: Iterable[Node]) -> list[Point]:
    """The x and y of each node."""
    return [place_of(node) for node in nodes]


def apart_m(one: Node, other: Node) -> float:
    """The distance between two nodes or points."""
    return math.dist(one[:2], other[:2])


def foot(edge: Edge, point: Point) -> Point:
    """The place on an edge that is nearest to a point."""
    line = places_of(edge)
    _, at_m = nearest_on(line, point)
    return rounded(point_along(line, (0, apart_m(*edge)), at_m))


def index_by_edge(runs: Sequence[list[Node]]) -> dict[frozenset[Node], int]:
    """The index of the run to which each edge belongs, whichever way round the edge is given."""
    return {frozenset(edge): index for index, run in enumerate(runs) for edge in pairwise(run)}


class Mesh:
    """A graph of a drawing's points. Each edge has the `stroke` that it came from, and its `step`."""

    def __init__(self, file: File) -> None:
        self.file = file
        self.net = nx.Graph()
        self._moved_to: dict[Node, Node] = {}

    def stroke(self, edge: Edge) -> Stroke:
        """The line of the drawing that an edge is a part of."""
        return self.net.edges[edge]["stroke"]

    def along_stroke(self, edge: Edge) -> Edge:
        """An edge with its nodes in the order in which its line was drawn."""
        start, stop = edge
        step = complex(*stop[:2]) - complex(*start[:2])
        if (step * self.net.edges[edge]["step"].conjugate()).real < 0:
            return stop, start
        return edge

    def now(self, node: Node) -> Node:
        """The node itself, or the one into which it has been moved."""
        while node not in self.net and node in self._moved_to:
            node = self._moved_to[node]
        return node

    def near(self, points: Sequence[Point], reach_m: float) -> list[tuple[int, Edge]]:
        """Pairs of a point's index and an edge within reach of it."""
        import shapely

        if not points:
            return []
        edges = list(self.net.edges)
        if not edges:
            return []
        pairs = self._search(_segments(edges), shapely.points(points), "dwithin", reach_m)
        return [(point_index, edges[edge_index]) for point_index, edge_index in pairs]

    def crossings(self) -> Iterator[tuple[Edge, Edge, Point]]:
        """Each two edges that cross without a common node, and where they do."""
        edges = list(self.net.edges)
        if not edges:
            return
        segments = _segments(edges)
        count = 0
        for one, other in self._search(segments, segments, "intersects"):
            if one >= other or not set(edges[one]).isdisjoint(edges[other]):
                continue
            count += 1
            if count > MAX_CROSSINGS:
                raise self._tangled()
            common = segments[one].intersection(segments[other])
            if common.geom_type == "Point":
                yield edges[one], edges[other], rounded((common.x, common.y))

    def within(self, node: Node, reach_m: float) -> dict[Node, float]:
        """The nodes that the lines lead to within that length, and how far it is to each."""
        return nx.single_source_dijkstra_path_length(
            self.net, node, reach_m, weight=lambda one, other, _: apart_m(one, other)
        )

    def is_short_way(self, point: Point, one: Edge, other: Edge, reach_m: float) -> bool:
        """Whether the lines lead from a point on one edge round to that point on the other."""
        for start in one:
            left_m = reach_m - apart_m(start, point)
            away_m = self.within(start, max(left_m, 0))
            for end in other:
                if end in away_m and away_m[end] + apart_m(end, point) <= left_m:
                    return True
        return False

    def insert(self, wanted: Sequence[tuple[Edge, Point]], slack_m: float) -> tuple[list[Node], list[Edge]]:
        """A node at each point on its edge: a new one, unless the edge has one within `slack_m`.

        Returns the nodes, and the pieces of their edges that another line had drawn already.
        """
        new_nodes: dict[Edge, list[Node]] = defaultdict(list)
        nodes = []
        for edge, point in wanted:
            node = min([*edge, *new_nodes[edge]], key=partial(apart_m, point))
            if apart_m(node, point) > slack_m:
                node = point
                new_nodes[edge].append(node)
            nodes.append(node)
        doubled = []
        for (start, stop), inner in new_nodes.items():
            edge_data = self.net.edges[start, stop]
            self.net.remove_edge(start, stop)
            inner.sort(key=partial(apart_m, start))
            pieces = list(pairwise([start, *inner, stop]))
            doubled += [piece for piece in pieces if self.net.has_edge(*piece)]
            self.net.add_edges_from(pieces, **edge_data)
        return nodes, doubled

    def move(self, node: Node, target: Node, slack_m: float) -> tuple[list[Node], list[Node]]:
        """Merge a node into `target`. Returns the neighbours that now join that, and those that did already.

        Plain nodes within `slack_m` of it go too, or the line might double back.
        """
        if node == target:
            return [], []
        joined = []
        doubled = []
        moving = [node]
        while moving:
            moved = moving.pop()
            for neighbour, edge_data in list(self.net[moved].items()):
                if neighbour == target or neighbour in moving:
                    continue
                if self.net.degree[neighbour] == 2 and apart_m(neighbour, target) < slack_m:
                    moving.append(neighbour)
                elif self.net.has_edge(target, neighbour):
                    doubled.append(neighbour)
                else:
                    self.net.add_edge(target, neighbour, **edge_data)
                    joined.append(neighbour)
            self.net.remove_node(moved)
            self._moved_to[moved] = target
        return joined, doubled

    def _search(
        self, among: Any, sought: Any, predicate: str, reach_m: float | None = None
    ) -> list[tuple[int, int]]:
        """Pairs of an index in `sought` and one in `among`, whose shapes meet shapely's `predicate`."""
        import shapely

        tree = shapely.STRtree(among)
        pairs: list[tuple[int, int]] = []
        for first in range(0, len(sought), _BATCH):
            in_batch, in_tree = tree.query(sought[first : first + _BATCH], predicate, reach_m)
            if len(pairs) + len(in_batch) > MAX_NEIGHBOURS + 3 * first:
                raise self._tangled()
            pairs += zip((in_batch + first).tolist(), in_tree.tolist(), strict=True)
        return pairs

    def _tangled(self) -> InputError:
        cause = Text("the lines cross or cover each other too often for track. Choose fewer layers.")
        return self.file.error(cause)


def _segments(edges: Sequence[Edge]) -> Any:
    import shapely

    return shapely.linestrings([(start[:2], stop[:2]) for start, stop in edges])
