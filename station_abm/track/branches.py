"""The speed limits on the curved legs of turnouts."""

import networkx as nx

from station_abm.track.form import TurnoutForm
from station_abm.track.frogs import FROGS
from station_abm.track.layout import Joint
from station_abm.track.path import EPS_M, SpeedLimit, Way

# A limit lies on a rail, and each curve of a slip shares its rails with the straight paths.
# These ports catch every curve, and leave the path a1-b1 free.
_SLIP_PORTS = {"single-slip": ("b2",), "double-slip": ("a2", "b2")}


def limit_branches(graph: nx.DiGraph, joint: Joint, turnout: TurnoutForm) -> None:
    """Put a turnout's `branch_kmh` on its curved legs, as far as the end of its crossing."""
    if turnout.branch_kmh is None:
        return
    length_m = turnout.b0  # the rails of a slip start at its centre
    if turnout.kind not in _SLIP_PORTS:
        length_m += turnout.a0
    for port in curved_ports(joint, turnout):
        _limit(graph, joint.ports[port], length_m, turnout.branch_kmh)


def curved_ports(joint: Joint, turnout: TurnoutForm) -> tuple[str, ...]:
    """The ports of a turnout that are reached by a curve."""
    if turnout.kind in _SLIP_PORTS:
        return _SLIP_PORTS[turnout.kind]
    if turnout.kind == "three-way":  # its middle leg is straight, whatever its frogs
        return "branch", "branch2"
    if "branch" not in joint.ports:
        return ()
    if turnout.frog and FROGS[turnout.frog].is_symmetrical:
        return "straight", "branch"
    return ("branch",)


def _limit(graph: nx.DiGraph, leg: Way, length_m: float, speed_kmh: float) -> None:
    """Where a leg is too short, the limit goes on along the next rails.

    It ends where another route joins, since that would be slowed without ever meeting the curve.
    """
    ahead = [(leg, length_m)]
    while ahead:
        way, left_m = ahead.pop()
        from_m, to_m = way.along(0, min(left_m, way.rail.length_m))
        way.rail.branch_limits.append(SpeedLimit(from_m, to_m, speed_kmh))
        beyond_m = left_m - way.rail.length_m
        for onward in graph.succ[way]:
            if beyond_m > EPS_M and graph.in_degree[onward] == 1 and onward != leg:
                ahead.append((onward, beyond_m))
