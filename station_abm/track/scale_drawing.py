"""Coordinates for a layout that gives only lengths. Tracks run from left to right, A to B."""

import math
from collections.abc import Hashable, Iterable, Mapping

import networkx as nx
import numpy as np

from station_abm.track.layout import KINDS
from station_abm.track.path import Point, distances, point_along
from station_abm.track.wiring import WiredRail, Wiring

_STEEPEST = 0.9  # sideways metres in a metre of rail

Springs = Iterable[tuple[Hashable, Hashable, float, float]]  # from, to, wanted difference, stiffness


def drawn_to_scale(wiring: Wiring, lengths_m: Mapping[str, float]) -> dict[str, list[Point]]:
    """The points of each rail, with its true length wherever the lengths fit together."""
    return _ScaleDrawing(wiring, lengths_m).points()


class _ScaleDrawing:
    """Lays the rails out between the turnouts' centres, and then moves their ends to the points."""

    def __init__(self, wiring: Wiring, lengths_m: Mapping[str, float]) -> None:
        self.wiring = wiring
        self.pieces = list(wiring.pieces.values())
        self.spans_m = {
            piece: max(lengths_m[piece.name] - sum(port.centre_m for port in piece.ports.values()), 0.001)
            for piece in self.pieces
        }
        self.track_y = self._track_rows()
        self.y = self._levels()
        self.x = self._places({piece: self._reach_m(piece) for piece in self.pieces})

    def points(self) -> dict[str, list[Point]]:
        lines = {piece: self._line(piece) for piece in self.pieces}
        toes = {}  # from each turnout's centre back to its points
        for name, ends in self.wiring.ends.items():
            if "toe" in ends:
                piece, end = ends["toe"]
                toes[name] = _cut(_from(end, lines[piece]), self.wiring.turnouts[name].a0)[0]
        for piece in self.pieces:
            # Legs grow before toes shrink, so that even a very short link keeps some length.
            for end, port in sorted(piece.ports.items(), key=lambda item: item[1].name == "toe"):
                line = _from(end, lines[piece])
                if port.name == "toe":
                    line = _cut(line, port.turnout.a0)[1]
                elif port.turnout.name in toes:
                    line = toes[port.turnout.name][:0:-1] + line
                lines[piece] = _from(end, line)
        origin = next(iter(toes.values()))[-1][0] if toes else 0
        return {piece.name: [(x - origin, y) for x, y in line] for piece, line in lines.items()}

    def _places(self, reaches_m: Mapping[WiredRail, float]) -> dict[Hashable, float]:
        # Where lengths don't add up round a loop, long rails give way.
        return settle([(*vertices(p), reach, 1 / self.spans_m[p]) for p, reach in reaches_m.items()], {})

    def _track_rows(self) -> dict[WiredRail, float]:
        """Tracks that continue each other share a row. Each such line takes the first row with room."""
        x = self._places(self.spans_m)
        lines = nx.Graph()
        lines.add_nodes_from(piece for piece in self.pieces if piece.is_track)
        for name, ends in self.wiring.ends.items():
            for ports in list(KINDS[self.wiring.turnouts[name].kind].positions.values())[:1]:
                if all(ends[port][0].is_track for port in ports):
                    lines.add_edge(*(ends[port][0] for port in ports))
        rows: dict[WiredRail, float] = {}
        taken, spacing_m = np.empty((3, len(lines))), self.wiring.form.spacing_m  # row, left and right
        given = {piece: y for piece in lines if (y := getattr(piece.form, "y_m", None)) is not None}
        fixed_first = sorted(nx.connected_components(lines), key=lambda line: given.keys().isdisjoint(line))
        for i, line in enumerate(fixed_first):
            ends_x = [x[vertex] for piece in line for vertex in vertices(piece)]
            left, right = min(ends_x), max(ends_x)
            y = max((given[piece] for piece in line if piece in given), default=None)
            if y is None:
                row, low, high = taken[:, :i]
                busy = row[(low <= right) & (left <= high) & (row >= 0) & (row <= i)].astype(int)
                y = -spacing_m * int(np.bincount(busy, minlength=i + 2).argmin())
            taken[:, i] = round(-y / spacing_m), left, right
            rows |= {piece: given.get(piece, y) for piece in line}
        return rows

    def _levels(self) -> dict[Hashable, float]:
        """A turnout is level with the track at its toe, else with its first track, else in between."""
        fixed: dict[Hashable, float] = {}
        for piece, y in self.track_y.items():
            fixed |= {(piece.name, end): y for end in "AB" if end not in piece.ports}
        for name, turnout in self.wiring.turnouts.items():
            ends = sorted(
                self.wiring.ends[name].items(), key=lambda item: (item[0] != "toe", item[1][0].keys)
            )
            levels = [self.track_y[piece] for _, (piece, _) in ends if piece.is_track]
            if turnout.y_m is not None:
                fixed[name] = turnout.y_m
            elif levels:
                fixed[name] = sum(levels) / len(levels) if "a1" in self.wiring.ends[name] else levels[0]
        return settle([(*vertices(piece), 0, 1 / self.spans_m[piece]) for piece in self.pieces], fixed)

    def _level(self, piece: WiredRail) -> float | None:
        """The level that a rail keeps between its bends. A link that meets no toe runs straight instead."""
        toes = [self.y[port.turnout.name] for port in piece.ports.values() if port.name == "toe"]
        return self.track_y.get(piece, toes[0] if toes else None)

    def _bends_m(self, piece: WiredRail, level: float) -> dict[str, tuple[float, float]]:
        """Where a rail goes from a turnout's level to its own: the length along it, and to the right."""
        form, bends = self.wiring.form, {}
        rises_m = {end: abs(level - self.y[port.turnout.name]) for end, port in piece.ports.items()}
        rises_m = {end: rise_m for end, rise_m in rises_m.items() if rise_m > 1e-6}
        for end, rise_m in rises_m.items():
            turnout = piece.ports[end].turnout
            along_m = min(turnout.l_dp * form.spacing_m / form.clearance_m, turnout.step_m)
            along_m = min(max(along_m, rise_m / _STEEPEST), self.spans_m[piece] / len(rises_m))
            bends[end] = along_m, _run_m(along_m, rise_m)
        return bends

    def _reach_m(self, piece: WiredRail) -> float:
        if (level := self._level(piece)) is None:
            a, b = vertices(piece)
            return _run_m(self.spans_m[piece], abs(self.y[a] - self.y[b]))
        return self.spans_m[piece] + sum(run - along for along, run in self._bends_m(piece, level).values())

    def _line(self, piece: WiredRail) -> list[Point]:
        a, b = ((self.x[vertex], self.y[vertex]) for vertex in vertices(piece))
        if (level := self._level(piece)) is None:
            return [a, b]
        bends = self._bends_m(piece, level).items()
        corners = [(a[0] + run_m if end == "A" else b[0] - run_m, level) for end, (_, run_m) in bends]
        return [a, *(corner for corner in corners if a[0] + 1e-6 < corner[0] < b[0] - 1e-6), b]


def vertices(piece: WiredRail) -> tuple[Hashable, Hashable]:
    a, b = (piece.ports[end].turnout.name if end in piece.ports else (piece.name, end) for end in "AB")
    return a, b


def _run_m(along_m: float, rise_m: float) -> float:
    return math.sqrt(along_m**2 - min(rise_m, _STEEPEST * along_m) ** 2)


def _from(end: str, line: list[Point]) -> list[Point]:
    return line if end == "A" else line[::-1]


def _cut(line: list[Point], at_m: float) -> tuple[list[Point], list[Point]]:
    along_m = distances(line)
    middle = point_along(line, along_m, at_m)
    before = sum(distance < at_m for distance in along_m[:-1])
    return [*line[:before], middle], [middle, *line[before:]]


def settle(springs: Springs, fixed: Mapping[Hashable, float]) -> dict[Hashable, float]:
    """The values that come nearest to every wanted difference, by least squares."""
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import spsolve

    springs = list(springs)
    net = nx.Graph((a, b) for a, b, *_ in springs)
    index = {vertex: i for i, vertex in enumerate(net)}
    loose = [min(part, key=index.__getitem__) for part in nx.connected_components(net) if not part & {*fixed}]
    known = dict.fromkeys(loose, 0.0) | dict(fixed)
    entries = [(index[vertex], index[vertex], 1.0) for vertex in known]
    wanted = np.array([known.get(vertex, 0.0) for vertex in net])
    for a, b, difference, stiffness in springs:
        for own, other, sign in (a, b, -1), (b, a, 1):
            if own not in known:
                entries += [(index[own], index[own], stiffness), (index[own], index[other], -stiffness)]
                wanted[index[own]] += sign * stiffness * difference
    rows, columns, values = zip(*entries, strict=True)
    solved = np.atleast_1d(spsolve(coo_array((values, (rows, columns))).tocsr(), wanted))
    return dict(zip(net, solved.round(9).tolist(), strict=True))
