"""What the two drawings of a layout without coordinates share: values that come near wanted differences."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from station_abm.track.form import TrackForm
from station_abm.track.wiring import WiredRail

Vertex = Hashable  # what gets a coordinate, such as a turnout or a rail's free end


class Spring(NamedTuple):
    """The value at `end` should exceed that at `start` by `difference`."""

    start: Vertex
    end: Vertex
    difference: float
    stiffness: float


class Gap(NamedTuple):
    """The value at `end` must exceed that at `start` by `least`, and should do so by `wanted`."""

    start: Vertex
    end: Vertex
    wanted: float | None = None
    least: float | None = None


def vertex_at(rail: WiredRail, end: str) -> Vertex:
    """The name of the turnout at an end of a rail. A free end is a vertex of its own."""
    if end in rail.ports:
        return rail.ports[end].turnout.name
    return rail.name, end


def vertices(rail: WiredRail) -> tuple[Vertex, Vertex]:
    """The vertices at the ends A and B of a rail."""
    return vertex_at(rail, "A"), vertex_at(rail, "B")


def typed_y_m(rail: WiredRail) -> float | None:
    """The level at which the layout's file says to draw a track, if it says so."""
    if isinstance(rail.form, TrackForm):
        return rail.form.y_m
    return None


def settle(springs: Sequence[Spring], fixed: Mapping[Vertex, float]) -> dict[Vertex, float]:
    """The values that come nearest to every wanted difference, by least squares."""
    from scipy.sparse.linalg import spsolve

    net = nx.Graph((spring.start, spring.end) for spring in springs)
    index = {vertex: i for i, vertex in enumerate(net)}
    known = {}
    for part in nx.connected_components(net):
        if part.isdisjoint(fixed):  # nothing holds it, so its first vertex stays at 0
            known[min(part, key=index.__getitem__)] = 0.0
    known.update(fixed)

    matrix = _SparseMatrix()  # an equation for each vertex
    for vertex in known:
        matrix.add(index[vertex], index[vertex], 1.0)
    right_sides = np.array([known.get(vertex, 0.0) for vertex in net])
    for start, end, difference, stiffness in springs:
        for own, other, above_other in (start, end, -difference), (end, start, difference):
            if own not in known:
                matrix.add(index[own], index[own], stiffness)
                matrix.add(index[own], index[other], -stiffness)
                right_sides[index[own]] += stiffness * above_other
    values = np.atleast_1d(spsolve(matrix.built(len(net), len(net)), right_sides))
    return dict(zip(net, values.round(9).tolist(), strict=True))


def spaced(gaps: Sequence[Gap]) -> dict[Vertex, float]:
    """The values that keep every least difference and come nearest to the wanted ones.

    It is a linear programme with a variable for each vertex, and one for the miss of each wanted difference.
    """
    from scipy.optimize import linprog

    if not gaps:
        return {}
    index: dict[Vertex, int] = {}
    for gap in gaps:
        index.setdefault(gap.start, len(index))
        index.setdefault(gap.end, len(index))
    matrix = _SparseMatrix()
    limits: list[float] = []
    costs = [1e-7] * len(index)  # holds the whole against the origin

    def require(upper: Vertex, lower: Vertex, at_most: float, miss_column: int | None = None) -> None:
        """`upper` may exceed `lower` by `at_most`, and by the miss on top of that."""
        row = len(limits)
        matrix.add(row, index[upper], 1)
        matrix.add(row, index[lower], -1)
        if miss_column is not None:
            matrix.add(row, miss_column, -1)
        limits.append(at_most)

    for gap in gaps:
        if gap.least is not None:
            require(gap.start, gap.end, -gap.least)
        if gap.wanted is not None:
            miss_column = len(costs)
            costs.append(1 / max(gap.wanted, 1) ** 0.5)  # long rails give way
            require(gap.end, gap.start, gap.wanted, miss_column)
            require(gap.start, gap.end, -gap.wanted, miss_column)
    solution = linprog(costs, matrix.built(len(limits), len(costs)), limits)
    return dict(zip(index, solution.x.round(3).tolist(), strict=False))


class _SparseMatrix:
    """Collects a matrix entry by entry. Entries at one place add up."""

    def __init__(self) -> None:
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._values: list[float] = []

    def add(self, row: int, column: int, value: float) -> None:
        self._rows.append(row)
        self._columns.append(column)
        self._values.append(value)

    def built(self, height: int, width: int) -> object:
        from scipy.sparse import coo_array

        return coo_array((self._values, (self._rows, self._columns)), shape=(height, width)).tocsr()
