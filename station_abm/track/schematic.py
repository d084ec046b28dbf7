"""A readable drawing of a station that came without coordinates. Unlike `draft`, it may stretch rails."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise

import networkx as nx
import numpy as np

from station_abm.track.layout import KINDS
from station_abm.track.path import Point
from station_abm.track.rows import Hint, Tie, stacked
from station_abm.track.scale_drawing import settle, vertices
from station_abm.track.wiring import WiredRail, Wiring

_ROUNDS = 8  # of straightening zigzags; a ladder may need one for each turnout
_RUN = 5  # metres along for each metre sideways
_LEAST_M = 12  # of any rail, so that turnouts can be told apart

Gap = tuple[Hashable, Hashable, float, float]  # from, to, the wanted difference, the least one


def schematic(wiring: Wiring, lengths_m: Mapping[str, float]) -> dict[str, list[Point]]:
    drawing = _Schematic(wiring, lengths_m, frozenset())
    for _ in range(_ROUNDS if len(wiring.pieces) < 500 else 0):
        if not (zigzags := drawing.zigzags() - drawing.swapped):
            break
        drawing = _Schematic(wiring, lengths_m, drawing.swapped | zigzags)
    return drawing.points()


class _Schematic:
    """A line is a chain of rails through straight legs. It keeps to one row, unless it is a crossover."""

    def __init__(self, wiring: Wiring, lengths_m: Mapping[str, float], swapped: frozenset[str]) -> None:
        self.wiring, self.lengths_m = wiring, lengths_m
        self.swapped = swapped  # turnouts that are drawn with their branch as the straight leg
        self.pieces = list(wiring.pieces.values())
        self.rightwards = self._directions()
        self.x = self._places(dict.fromkeys(self.pieces, _LEAST_M))
        self.lines, self.crossovers = self._lines()
        self.line_of = {piece: i for i, line in enumerate(self.lines) for piece in line}
        self.home: dict[Hashable, int] = {}  # the line on which a vertex lies
        for piece, i in self.line_of.items():
            ends = zip("AB", vertices(piece), strict=True)
            self.home |= {vertex: i for end, vertex in ends if not self._branches(piece, end)}
        self.rows_y = self._rows_y()

    def zigzags(self) -> set[str]:
        """Turnouts to which a link runs past the row that their branch then goes back to."""
        found = set()
        for name, ends in self.wiring.ends.items():
            if self.wiring.turnouts[name].kind == "turnout":
                (link, end), (branch, _) = ends["toe"], ends["branch"]
                far = "A" if end == "B" else "B"
                if not link.is_track and self._branches(link, far) and branch in self.line_of:
                    lines = self.home.get(link.ports[far].turnout.name), self.line_of[branch], self.home[name]
                    start_y, back_y, own_y = (
                        self.rows_y[line] if line is not None else np.nan for line in lines
                    )
                    found |= {name} if (back_y - start_y) * (own_y - back_y) > 0 else set()
        return found

    def points(self) -> dict[str, list[Point]]:
        rows_y = self.rows_y
        fixed = {vertex: rows_y[i] for vertex, i in self.home.items()}
        y = settle([(*vertices(piece), 0, 1) for piece in self.pieces], fixed)
        levels = {p: rows_y[self.line_of[p]] if p in self.line_of else y[vertices(p)[0]] for p in self.pieces}
        runs_m = {p: [_RUN * abs(y[end] - levels[p]) for end in self._ends(p)] for p in self.pieces}
        x = self._places(
            {p: max(sum(runs_m[p]) + _LEAST_M * p.is_track, _LEAST_M) for p in self.pieces},
            list(self._neighbours()),
        )
        points = {}
        for piece in self.pieces:
            left, right = ((x[end], y[end]) for end in self._ends(piece))
            bends = (left[0] + runs_m[piece][0], levels[piece]), (right[0] - runs_m[piece][1], levels[piece])
            inner = [bend for bend in bends if left[0] + 1e-6 < bend[0] < right[0] - 1e-6]
            if right[0] <= left[0]:  # it closes a loop
                above = max(left[1], right[1]) + self.wiring.form.spacing_m / 2
                inner = [(left[0] + _LEAST_M, above), (right[0] - _LEAST_M, above)]
            line = [left, *(inner if piece in self.line_of or right[0] <= left[0] else []), right]
            points[piece.name] = line if self.rightwards[piece] else line[::-1]
        return points

    def _directions(self) -> dict[WiredRail, bool]:
        """Whether each rail has its end A on the left. Round a wye, one of them has to be wrong."""
        net = nx.Graph()
        net.add_nodes_from(self.pieces)
        for name, ends in self.wiring.ends.items():
            near_side = KINDS[self.wiring.turnouts[name].kind].sides[0]
            for port, (piece, end) in ends.items():
                net.add_edge(name, piece, same=(port in near_side) == (end == "B"))
        rightwards: dict[Hashable, bool] = {}
        for piece in self.pieces:
            if piece not in rightwards:
                rightwards[piece] = True
                for known, new in nx.bfs_edges(net, piece):
                    rightwards[new] = rightwards[known] == net.edges[known, new]["same"]
        return {piece: rightwards[piece] for piece in self.pieces}

    def _ends(self, piece: WiredRail) -> tuple[Hashable, Hashable]:
        a, b = vertices(piece)
        return (a, b) if self.rightwards[piece] else (b, a)

    def _places(self, least_m: Mapping[WiredRail, float], apart: Sequence[Gap] = ()) -> dict[Hashable, float]:
        net = nx.DiGraph(self._ends(piece) for piece in self.pieces)
        order = {vertex: -i for i, vertex in enumerate(nx.dfs_postorder_nodes(net))}
        gaps = [(*self._ends(p), max(self.lengths_m[p.name], least), least) for p, least in least_m.items()]
        return dict.fromkeys(net, 0.0) | _spaced(
            [*(gap for gap in gaps if order[gap[0]] < order[gap[1]]), *apart]
        )

    def _neighbours(self) -> Iterator[Gap]:
        """Lines that share a row must stay apart when their bends stretch them."""
        ends = [
            sorted((end for piece in line for end in vertices(piece)), key=self.x.__getitem__)
            for line in self.lines
        ]
        in_order = sorted(range(len(ends)), key=lambda i: (self.rows_y[i], self.x[ends[i][0]]))
        for left, right in pairwise(in_order):
            if self.rows_y[left] == self.rows_y[right] and self.x[ends[left][-1]] < self.x[ends[right][0]]:
                yield ends[left][-1], ends[right][0], -1, _LEAST_M

    def _branches(self, piece: WiredRail, end: str) -> bool:
        if not (port := piece.ports.get(end)):
            return False
        return port.name in (
            "straight" if port.turnout.name in self.swapped else "branch",
            "branch2",
            "a2",
            "b2",
        )

    def _lines(self) -> tuple[list[list[WiredRail]], list[list[WiredRail]]]:
        net = nx.Graph()
        net.add_nodes_from(self.pieces)
        for name, ends in self.wiring.ends.items():
            kind = self.wiring.turnouts[name].kind
            in_scissors = kind == "diamond" and not any(piece.is_track for piece, _ in ends.values())
            paths = list(KINDS[kind].positions.values())
            for ports in paths[1:] if name in self.swapped else paths[: 1 + in_scissors]:
                net.add_edge(*(ends[port][0] for port in ports))
        lines: list[list[WiredRail]] = []
        crossovers: list[list[WiredRail]] = []
        for part in nx.connected_components(net):
            line = sorted(part, key=lambda piece: piece.keys)
            is_level = any(self._needs_row(piece, end) for piece in line for end in "AB")
            (lines if is_level else crossovers).append(line)
        return lines, crossovers

    def _needs_row(self, piece: WiredRail, end: str) -> bool:
        if piece.is_track or end not in piece.ports:
            return True
        return not self._branches(piece, end) and piece.ports[end].turnout.kind not in ("joint", "diamond")

    def _rows_y(self) -> list[float]:
        spans = [[self.x[end] for piece in line for end in vertices(piece)] for line in self.lines]
        ties, hints = [], []
        for own, other, piece, end in self._meetings():
            turnout = piece.ports[end].turnout
            ties.append(Tie(own, other, self.x[turnout.name]))
            leaves_rightwards = self.rightwards[piece] == (end == "A")
            if turnout.side and piece.ports[end].name != "branch2":
                is_above = ((turnout.side == "left") != (turnout.name in self.swapped)) == leaves_rightwards
                hints.append(Hint(own, other) if is_above else Hint(other, own))
        order, overlaps = stacked([(min(span), max(span)) for span in spans], ties, hints)
        spacing_m = self.wiring.form.spacing_m
        gaps: list[Gap] = [(lower, upper, -1, spacing_m) for upper, lower in overlaps]
        gaps += [
            (min(tie[:2], key=order.__getitem__), max(tie[:2], key=order.__getitem__), 0, -np.inf)
            for tie in ties
        ]
        rows_y = _spaced(gaps)
        given = [[y for p in line if (y := getattr(p.form, "y_m", None)) is not None] for line in self.lines]
        return [own[0] if own else rows_y.get(i, 0.0) for i, own in enumerate(given)]

    def _meetings(self) -> Iterator[tuple[int, int, WiredRail, str]]:
        """A line, another from which it or a crossover to it branches, and the rail's end that does so."""
        for line in (*self.lines, *self.crossovers):
            ends = [
                (self.home[piece.ports[end].turnout.name], piece, end)
                for piece in line
                for end in "AB"
                if self._branches(piece, end) and piece.ports[end].turnout.name in self.home
            ]
            for (parent, piece, end), (opposite, _, _) in zip(ends, reversed(ends), strict=True):
                if (own := self.line_of.get(piece, opposite)) != parent:
                    yield own, parent, piece, end


def _spaced(gaps: Sequence[Gap]) -> dict[Hashable, float]:
    """Values that keep each least difference and come nearest to the wanted one, unless that is below 0."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    index = {vertex: i for i, vertex in enumerate(dict.fromkeys(end for gap in gaps for end in gap[:2]))}
    if not index:
        return {}
    entries: list[tuple[int, int, float]] = []
    limits: list[float] = []
    costs = [1e-7] * len(index)  # holds the whole against the origin
    for start, end, wanted, least in gaps:
        rows = [(-1, -least, 0)] if least > -np.inf else []
        if wanted >= 0:
            rows += [(1, wanted, -1), (-1, -wanted, -1)]
            costs.append(1 / max(wanted, 1) ** 0.5)  # long rails give way
        for sign, limit, slack in rows:
            row = len(limits)
            entries += [(row, index[end], sign), (row, index[start], -sign), (row, len(costs) - 1, slack)]
            limits.append(limit)
    at_rows, at_columns, values = zip(*entries, strict=True)
    matrix = coo_array((values, (at_rows, at_columns)), shape=(len(limits), len(costs)))
    return dict(zip(index, linprog(costs, matrix, limits).x.round(3).tolist(), strict=False))
