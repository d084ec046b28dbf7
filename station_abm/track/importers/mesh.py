"""The segments of a drawing as a graph, which can be searched by place and altered."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.path import Point, nearest_on, point_along, rounded

MAX_NEIGHBOURS = 500_000  # pairs found in one search, beyond three for each thing sought
MAX_CROSSINGS = 10_000
_BATCH = 32  # so that a search can stop before it has filled the memory

Node = tuple[float, ...]  # x and y; and a number, if no other line may share the node
Edge = tuple[Node, Node]


def place_of(node: Node) -> Point:
    return node[0], node[1]


def foot(edge: Edge, point: Point) -> Point:
    line = [*map(place_of, edge)]
    return rounded(point_along(line, (0, math.dist(*line)), nearest_on(line, point)[1]))


class Mesh:
    """Each edge has the `stroke` that it came from."""

    def __init__(self, file: File) -> None:
        self.file, self.net = file, nx.Graph()
        self._moved: dict[Node, Node] = {}

    def now(self, node: Node) -> Node:
        """Where a node has gone."""
        while node not in self.net and node in self._moved:
            node = self._moved[node]
        return node

    def near(self, points: Sequence[Point], reach_m: float) -> list[tuple[int, Edge]]:
        """Pairs of a point's index and an edge within reach of it."""
        import shapely

        if not points or not (edges := list(self.net.edges)):
            return []
        pairs = self._search(_segments(edges), shapely.points(points), "dwithin", reach_m)
        return [(i, edges[j]) for i, j in pairs]

    def crossings(self) -> Iterator[tuple[Edge, Edge, Point]]:
        if not (edges := list(self.net.edges)):
            return
        segments, count = _segments(edges), 0
        for i, j in self._search(segments, segments, "intersects"):
            if i < j and {*edges[i]}.isdisjoint(edges[j]):
                if (count := count + 1) > MAX_CROSSINGS:
                    raise self._tangled()
                if (met := segments[i].intersection(segments[j])).geom_type == "Point":
                    yield edges[i], edges[j], rounded((met.x, met.y))

    def within(self, node: Node, reach_m: float) -> dict[Node, float]:
        """The nodes that the lines lead to within that length."""
        return nx.single_source_dijkstra_path_length(
            self.net, node, reach_m, weight=lambda a, b, _: math.dist(a[:2], b[:2])
        )

    def is_short_way(self, point: Point, one: Edge, other: Edge, reach_m: float) -> bool:
        """Whether the lines lead from a point on one edge round to that point on the other."""
        for start in one:
            away_m = self.within(start, max(left_m := reach_m - math.dist(start[:2], point), 0))
            if any(away_m.get(end, math.inf) + math.dist(end[:2], point) <= left_m for end in other):
                return True
        return False

    def insert(self, wanted: Sequence[tuple[Edge, Point]], slack_m: float) -> list[Node]:
        """A node at each point on its edge, unless the edge has one within `slack_m`."""
        cuts: dict[Edge, list[Node]] = defaultdict(list)
        nodes = []
        for edge, point in wanted:
            node = min([*edge, *cuts[edge]], key=lambda known: math.dist(known[:2], point))
            if math.dist(node[:2], point) > slack_m:
                cuts[edge].append(node := point)
            nodes.append(node)
        for (a, b), inner in cuts.items():
            stroke = self.net.edges[a, b]["stroke"]
            self.net.remove_edge(a, b)
            inner.sort(key=lambda node: math.dist(node[:2], a[:2]))
            self.net.add_edges_from(pairwise([a, *inner, b]), stroke=stroke)
        return nodes

    def move(self, node: Node, target: Node, slack_m: float) -> tuple[list[Node], list[Node]]:
        """Returns the neighbours that now join `target`, and those that did so already.

        Plain nodes within `slack_m` of it go too, or the line might double back.
        """
        joined, doubled, moving = [], [], [node] * (node != target)
        while moving:
            own = moving.pop()
            for other, data in list(self.net[own].items()):
                if other == target or other in moving:
                    continue
                if self.net.degree[other] == 2 and math.dist(other[:2], target[:2]) < slack_m:
                    moving.append(other)
                elif self.net.has_edge(target, other):
                    doubled.append(other)
                else:
                    self.net.add_edge(target, other, **data)
                    joined.append(other)
            self.net.remove_node(own)
            self._moved[own] = target
        return joined, doubled

    def _search(self, among: Any, sought: Any, predicate: str, reach_m: float | None = None) -> list[Any]:
        import shapely

        tree = shapely.STRtree(among)
        pairs: list[Any] = []
        for first in range(0, len(sought), _BATCH):
            own, found = tree.query(sought[first : first + _BATCH], predicate, reach_m)
            if len(pairs) + len(own) > MAX_NEIGHBOURS + 3 * first:
                raise self._tangled()
            pairs += zip((own + first).tolist(), found.tolist(), strict=True)
        return pairs

    def _tangled(self) -> Exception:
        return self.file.error(
            Text("the lines cross or cover each other too often for track. Choose fewer layers.")
        )


def _segments(edges: Sequence[Edge]) -> Any:
    import shapely

    return shapely.linestrings([(a[:2], b[:2]) for a, b in edges])
