"""How many degrees a rail curves through, where the layout doesn't say. Curves slow a rolling cut."""

import math
from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from station_abm.track.branches import curved_ports
from station_abm.track.form import TurnoutForm
from station_abm.track.frogs import CLEARANCE_M, FROGS
from station_abm.track.layout import Joint
from station_abm.track.path import Rail, Way
from station_abm.track.polylines import Point, angle, heading
from station_abm.track.wiring import WiredRail

_CHORD_M = 10  # directions are taken over chords of this length, as a survey's points wobble
_WOBBLE = math.radians(1.5)  # and a swing back by less than this is no reverse curve


def curve_deg(wired: WiredRail, rail: Rail, graph: nx.DiGraph, joints: dict[str, Joint]) -> float:
    """The rail's own `curve_deg`; or else what its true drawing shows; or else its turnouts' curves."""
    if wired.form.curve_deg is not None:
        return wired.form.curve_deg
    is_drawn_true = bool(wired.form.points) and wired.form.scale == 1
    radians = _drawn_turning(rail.points) if is_drawn_true else 0.0
    for port in wired.ports.values():
        joint = joints[port.turnout.name]
        if is_drawn_true and port.name in ("straight", "branch", "branch2"):
            radians += _kink(graph, joint.ports[port.name])
        if not is_drawn_true and port.name in curved_ports(joint, port.turnout):
            radians += _leg_angle(port.turnout)
    return round(math.degrees(radians), 2)


def _leg_angle(turnout: TurnoutForm) -> float:
    """How far a turnout's curved leg turns. Without a frog number, its post tells the angle."""
    if not turnout.frog:
        return 2 * math.atan(CLEARANCE_M / 2 / turnout.l_dp)
    frog = FROGS[turnout.frog]
    return frog.angle / 2 if frog.is_symmetrical else frog.angle


def _kink(graph: nx.DiGraph, leg: Way) -> float:
    """The angle at which a leg is drawn out of its turnout's toe."""
    toe = next(iter(graph.succ[leg.back]), None)
    if toe is None:
        return 0
    return math.pi - angle(heading(leg.points, _CHORD_M), heading(toe.points, _CHORD_M))


def _drawn_turning(points: Sequence[Point]) -> float:
    """All that a line turns, to the left and to the right, in radians."""
    corners = [points[0]]
    for point in points[1:]:
        if math.dist(corners[-1], point) >= _CHORD_M:
            corners.append(point)
    headings = [math.atan2(y1 - y0, x1 - x0) for (x0, y0), (x1, y1) in pairwise(corners)]
    total = 0.0
    pending = 0.0  # turned since the last corner that was counted
    hand = 0.0  # the sign of that corner's turn
    for before, after in pairwise(headings):
        pending += math.remainder(after - before, math.tau)
        if abs(pending) > _WOBBLE or pending * hand > 0:
            total += abs(pending)
            hand = math.copysign(1, pending)
            pending = 0.0
    return total
