"""A readable drawing of a station without coordinates. Unlike `scale_drawing`, it may stretch rails."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from station_abm.track.ladders import ladders
from station_abm.track.layout import KINDS
from station_abm.track.placing import Gap, Spring, Vertex, settle, spaced, typed_y_m, vertex_at, vertices
from station_abm.track.polylines import Point
from station_abm.track.rows import Hint, Tie, stacked
from station_abm.track.wiring import WiredRail, Wiring

_ROUNDS = 8  # of straightening zigzags; a ladder may need one for each turnout
_TOO_MANY_TO_STRAIGHTEN = 500  # rails
_RUN = 5  # metres along for each metre sideways
_LEAST_M = 12  # of any rail, so that turnouts can be told apart


def schematic(wiring: Wiring, lengths_m: Mapping[str, float]) -> dict[str, list[Point]]:
    """The points of each rail, on parallel rows that few connections cross."""
    drawing = _Schematic(wiring, lengths_m, swapped=frozenset())
    if len(wiring.rails) < _TOO_MANY_TO_STRAIGHTEN:
        for _ in range(_ROUNDS):
            zigzags = drawing.zigzags() - drawing.swapped
            if not zigzags:
                break
            drawing = _Schematic(wiring, lengths_m, drawing.swapped | zigzags)
    return drawing.points()


class _Branching(NamedTuple):
    """A line leaves its parent line, by itself or through a crossover, at this end of this rail."""

    line: int
    parent: int
    rail: WiredRail
    end: str


class _Profile(NamedTuple):
    """The level of a rail's middle, and how far to the right each of its bends runs."""

    level: float
    left_run_m: float
    right_run_m: float


class _Schematic:
    """A line is a chain of rails through straight legs. It keeps to one row, unless it is a crossover."""

    def __init__(self, wiring: Wiring, lengths_m: Mapping[str, float], swapped: frozenset[str]) -> None:
        self.wiring = wiring
        self.lengths_m = lengths_m
        self.swapped = swapped  # turnouts that are drawn with their branch as the straight leg
        self.rails = list(wiring.rails.values())
        self.rightwards = _directions(wiring)
        self.x = self._places(dict.fromkeys(self.rails, _LEAST_M))  # before bends stretch any rail
        self.lines, self.crossovers = self._lines_and_crossovers()
        self.line_of = {rail: index for index, line in enumerate(self.lines) for rail in line}
        self.line_at: dict[Vertex, int] = {}  # the line on which a vertex lies
        for rail, index in self.line_of.items():
            for end in "AB":
                if not self._branches(rail, end):
                    self.line_at[vertex_at(rail, end)] = index
        self.lines_y = self._lines_y()

    def zigzags(self) -> set[str]:
        """Turnouts to which a link runs past the row that their branch then goes back to."""
        turnouts = self.wiring.turnouts.values()
        return {
            turnout.name for turnout in turnouts if turnout.kind == "turnout" and self._zigzag(turnout.name)
        }

    def _zigzag(self, name: str) -> bool:
        link, near_end = self.wiring.ends[name]["toe"]
        branch = self.wiring.ends[name]["branch"].rail
        far_end = "A" if near_end == "B" else "B"
        if link.is_track or not self._branches(link, far_end) or branch not in self.line_of:
            return False
        start = vertex_at(link, far_end)
        if start not in self.line_at:
            return False
        start_y = self.lines_y[self.line_at[start]]
        turnout_y = self.lines_y[self.line_at[name]]
        branch_y = self.lines_y[self.line_of[branch]]
        return min(start_y, turnout_y) < branch_y < max(start_y, turnout_y)

    def points(self) -> dict[str, list[Point]]:
        on_lines = {vertex: self.lines_y[index] for vertex, index in self.line_at.items()}
        y = settle([Spring(*vertices(rail), difference=0, stiffness=1) for rail in self.rails], on_lines)
        profiles = {rail: self._profile(rail, y) for rail in self.rails}
        least_m = {rail: _least_m(rail, profile) for rail, profile in profiles.items()}
        x = self._places(least_m, list(self._gaps_in_rows()))
        points = {}
        for rail in self.rails:
            left, right = self._left_and_right(rail)
            start = x[left], y[left]
            stop = x[right], y[right]
            line = [start, *self._corners(rail, start, stop, profiles[rail]), stop]
            if not self.rightwards[rail]:
                line.reverse()
            points[rail.name] = line
        return points

    def _profile(self, rail: WiredRail, y: Mapping[Vertex, float]) -> _Profile:
        level = y[vertex_at(rail, "A")]
        if rail in self.line_of:
            level = self.lines_y[self.line_of[rail]]
        left, right = self._left_and_right(rail)
        return _Profile(level, _RUN * abs(y[left] - level), _RUN * abs(y[right] - level))

    def _corners(self, rail: WiredRail, left: Point, right: Point, profile: _Profile) -> list[Point]:
        """The points of a rail between its two ends."""
        left_x, left_y = left
        right_x, right_y = right
        if right_x <= left_x:  # it closes a loop
            above = max(left_y, right_y) + self.wiring.form.spacing_m / 2
            return [(left_x + _LEAST_M, above), (right_x - _LEAST_M, above)]
        if rail not in self.line_of:  # a crossover is straight
            return []
        corners_x = left_x + profile.left_run_m, right_x - profile.right_run_m
        return [(x, profile.level) for x in corners_x if left_x + 1e-6 < x < right_x - 1e-6]

    def _left_and_right(self, rail: WiredRail) -> tuple[Vertex, Vertex]:
        a, b = vertices(rail)
        if self.rightwards[rail]:
            return a, b
        return b, a

    def _places(self, least_m: Mapping[WiredRail, float], more: Sequence[Gap] = ()) -> dict[Vertex, float]:
        """The x of each vertex. Each rail is at least that long, and as near to its true length as may be."""
        net = nx.DiGraph(self._left_and_right(rail) for rail in self.rails)
        from_right = {vertex: index for index, vertex in enumerate(nx.dfs_postorder_nodes(net))}
        gaps = []
        for rail in self.rails:
            left, right = self._left_and_right(rail)
            if from_right[left] > from_right[right]:  # else it closes a loop
                wanted_m = max(self.lengths_m[rail.name], least_m[rail])
                gaps.append(Gap(left, right, wanted_m, least_m[rail]))
        return dict.fromkeys(net, 0.0) | spaced([*gaps, *more])

    def _from_left(self, line: list[WiredRail]) -> list[Vertex]:
        ends = [vertex for rail in line for vertex in vertices(rail)]
        return sorted(ends, key=self.x.__getitem__)

    def _gaps_in_rows(self) -> Iterator[Gap]:
        """Lines that share a row must stay apart when their bends stretch them."""
        firsts = []
        lasts = []
        for line in self.lines:
            ends = self._from_left(line)
            firsts.append(ends[0])
            lasts.append(ends[-1])
        in_order = sorted(range(len(self.lines)), key=lambda line: (self.lines_y[line], self.x[firsts[line]]))
        for left, right in pairwise(in_order):
            if self.lines_y[left] == self.lines_y[right] and self.x[lasts[left]] < self.x[firsts[right]]:
                yield Gap(lasts[left], firsts[right], least=_LEAST_M)

    def _branches(self, rail: WiredRail, end: str) -> bool:
        """Whether a rail is drawn as leaving the line of the turnout at that end."""
        port = rail.ports.get(end)
        if port is None:
            return False
        if port.turnout.name in self.swapped:
            return port.name == "straight"
        return port.name in ("branch", "branch2", "a2", "b2")

    def _straight_paths(self, name: str) -> list[tuple[str, str]]:
        """The pairs of a turnout's ports whose rails are drawn as one line."""
        if name in self.swapped:
            return [("toe", "branch")]
        kind = self.wiring.turnouts[name].kind
        paths = list(KINDS[kind].positions.values())
        meets_a_track = any(end.rail.is_track for end in self.wiring.ends[name].values())
        if kind == "diamond" and not meets_a_track:  # the middle of a scissors crossover
            return paths
        return paths[:1]

    def _lines_and_crossovers(self) -> tuple[list[list[WiredRail]], list[list[WiredRail]]]:
        net = nx.Graph()
        net.add_nodes_from(self.rails)
        for name, ends in self.wiring.ends.items():
            for one_port, other_port in self._straight_paths(name):
                one = ends[one_port].rail
                other = ends[other_port].rail
                net.add_edge(one, other)
        lines = []
        crossovers = []
        for part in nx.connected_components(net):
            chain = sorted(part, key=lambda rail: rail.keys)
            if any(self._needs_row(rail, end) for rail in chain for end in "AB"):
                lines.append(chain)
            else:
                crossovers.append(chain)
        return lines, crossovers

    def _needs_row(self, rail: WiredRail, end: str) -> bool:
        if rail.is_track or end not in rail.ports:
            return True
        return not self._branches(rail, end) and rail.ports[end].turnout.kind not in ("joint", "diamond")

    def _lines_y(self) -> list[float]:
        """The level of each line: the typed one, or else as near to the lines that it meets as may be."""
        ties = []
        hints = []
        for branching in self._branchings():
            x = self.x[vertex_at(branching.rail, branching.end)]
            ties.append(Tie(branching.line, branching.parent, x))
            hint = self._hint(branching)
            if hint:
                hints.append(hint)
        order = stacked([self._extent(line) for line in self.lines], ties, hints, list(self._ladders()))
        gaps = [Gap(lower, upper, least=self.wiring.form.spacing_m) for upper, lower in order.neighbours]
        for tie in ties:
            upper, lower = sorted((tie.one, tie.other), key=order.places.__getitem__)
            gaps.append(Gap(upper, lower, wanted=0))
        levels = spaced(gaps)
        return [_typed_level(line, levels.get(index, 0.0)) for index, line in enumerate(self.lines)]

    def _ladders(self) -> Iterator[list[int]]:
        """The lines along each ladder. Crossovers have no row, and two lines are in order either way."""
        for rails in ladders(self.wiring):
            lines = dict.fromkeys(self.line_of[rail] for rail in rails if rail in self.line_of)
            if len(lines) > 2:
                yield list(lines)

    def _extent(self, line: list[WiredRail]) -> tuple[float, float]:
        ends = self._from_left(line)
        return self.x[ends[0]], self.x[ends[-1]]

    def _hint(self, branching: _Branching) -> Hint | None:
        """Whether a line lies above or below its parent, if the turnout's `side` tells."""
        port = branching.rail.ports[branching.end]
        if not port.turnout.side or port.name == "branch2":
            return None
        turns_left = port.turnout.side == "left"
        if port.turnout.name in self.swapped:
            turns_left = not turns_left
        leaves_rightwards = self.rightwards[branching.rail] == (branching.end == "A")
        if turns_left == leaves_rightwards:
            return Hint(upper=branching.line, lower=branching.parent)
        return Hint(upper=branching.parent, lower=branching.line)

    def _branchings(self) -> Iterator[_Branching]:
        """Each place where one line leaves another. A crossover stands for the line at its other end."""
        for chain in self.lines + self.crossovers:
            ends = [(rail, end) for rail in chain for end in "AB" if self._leaves_a_line(rail, end)]
            parents = [self.line_at[vertex_at(rail, end)] for rail, end in ends]
            for (rail, end), parent, opposite in zip(ends, parents, reversed(parents), strict=True):
                line = self.line_of.get(rail, opposite)
                if line != parent:
                    yield _Branching(line, parent, rail, end)

    def _leaves_a_line(self, rail: WiredRail, end: str) -> bool:
        return self._branches(rail, end) and vertex_at(rail, end) in self.line_at


def _directions(wiring: Wiring) -> dict[WiredRail, bool]:
    """Whether each rail has its end A on the left. Round a wye, one of them has to be wrong."""
    rails = wiring.rails.values()
    net = nx.Graph()
    net.add_nodes_from(rails)
    for name, ends in wiring.ends.items():
        toe_side, _ = KINDS[wiring.turnouts[name].kind].sides
        for port, (rail, end) in ends.items():
            # A turnout points from its toe to its legs, and a rail from A to B.
            net.add_edge(name, rail, same_way=(port in toe_side) == (end == "B"))
    rightwards: dict[Hashable, bool] = {}
    for rail in rails:
        if rail not in rightwards:
            rightwards[rail] = True
            for known, new in nx.bfs_edges(net, rail):
                rightwards[new] = rightwards[known] == net.edges[known, new]["same_way"]
    return {rail: rightwards[rail] for rail in rails}


def _least_m(rail: WiredRail, profile: _Profile) -> float:
    """The room that a rail needs from left to right. A track keeps a level part between its bends."""
    bends_m = profile.left_run_m + profile.right_run_m
    if rail.is_track:
        return bends_m + _LEAST_M
    return max(bends_m, _LEAST_M)


def _typed_level(line: list[WiredRail], otherwise: float) -> float:
    for rail in line:
        y = typed_y_m(rail)
        if y is not None:
            return y
    return otherwise
