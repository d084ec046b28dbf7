"""The dimensions that a turnout has in a layout with coordinates.

A drawing's lines may meet at a turnout's points, at its centre, or anywhere between. So the centre is found
from how the legs part, and `l_dp` counts from there, as it does in a layout without coordinates.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from station_abm.track.form import GeneralForm, TurnoutForm
from station_abm.track.layout import KINDS, Joint, Layout
from station_abm.track.path import EPS_M, Way
from station_abm.track.posts import leg_gaps_m

_BEFORE_CROSSING_M = 1.0  # two gaps between the legs' axes, which give the angle of the crossing
_AFTER_CROSSING_M = 2.0
_CROSSING_END_M = 1.75  # the gap at the end of the crossing: b0 over the frog number, for those in FROGS
_LONGEST_A0_M = 30
_LONGEST_INSERT_M = 100  # a longer rail between two turnouts is no insert


class TurnoutSizes(NamedTuple):
    """The lengths of a turnout in metres. One that the drawing doesn't show is None."""

    a0: float | None = None
    b0: float | None = None
    d0: float | None = None
    l_dp: float | None = None


def centre_m(graph: nx.DiGraph, joint: Joint, turnout: TurnoutForm) -> float:
    """How far beyond the meeting of its rails a turnout's centre lies. `turnout` is as it is listed."""
    a0, _ = _a0_and_b0(graph, joint, turnout)
    return a0


def sizes_in_force(form: GeneralForm, layout: Layout) -> dict[str, TurnoutSizes]:
    """The dimensions of each turnout and crossing of a layout with coordinates, to the decimetre."""
    depths_m: dict[tuple[Joint, str], dict[Way, float]] = defaultdict(dict)
    for zone in layout.zones:
        depths_m[zone.joint, zone.port][zone.way] = zone.depth_m
    toes = {joint.ports["toe"].back for joint in layout.joints.values() if "toe" in joint.ports}
    sizes = {}
    for turnout, joint in zip(form.turnouts, layout.joints.values(), strict=True):
        if joint.kind == "joint":
            continue
        a0, b0 = _a0_and_b0(layout.graph, joint, turnout)
        legs = [joint.ports[port] for port in KINDS[joint.kind].sides[1]]
        to_next_points_m = [leg.rail.length_m for leg in legs if leg in toes]
        posts_m: list[float] = []
        for port, way in joint.ports.items():
            posts_m += _posts_m(layout, way, depths_m[joint, port])
        sizes[joint.name] = TurnoutSizes(
            a0=round(a0, 1),
            b0=None if b0 is None else round(b0, 1),
            d0=_insert_m(turnout, to_next_points_m, a0 + (b0 or 0)),
            l_dp=_rounded_down(min(posts_m) - a0) if posts_m else None,
        )
    return sizes


def _a0_and_b0(graph: nx.DiGraph, joint: Joint, turnout: TurnoutForm) -> tuple[float, float | None]:
    """Those that the turnout gives itself, or else those of the drawing."""
    a0 = 0.0
    crossing_end_m = None
    along_m, gaps_m = leg_gaps_m(graph, joint)
    if gaps_m.max() >= _AFTER_CROSSING_M:
        wanted_m = [_BEFORE_CROSSING_M, _AFTER_CROSSING_M, _CROSSING_END_M]
        before_m, after_m, crossing_end_m = np.interp(
            wanted_m, np.maximum.accumulate(gaps_m), along_m
        ).tolist()
        run_per_gap = (after_m - before_m) / (_AFTER_CROSSING_M - _BEFORE_CROSSING_M)
        a0 = min(max(before_m - run_per_gap * _BEFORE_CROSSING_M, 0), _LONGEST_A0_M)
    if "a0" in turnout.model_fields_set:
        a0 = turnout.a0
    if "a1" in joint.ports:  # the rails of a crossing meet at its centre
        a0 = 0
    if "b0" in turnout.model_fields_set:
        return a0, turnout.b0
    if crossing_end_m is None:
        return a0, None
    return a0, crossing_end_m - a0


def _insert_m(turnout: TurnoutForm, to_next_points_m: list[float], turnout_m: float) -> float | None:
    if "d0" in turnout.model_fields_set:
        return turnout.d0
    insert_m = min(to_next_points_m, default=math.inf) - turnout_m
    if insert_m > _LONGEST_INSERT_M:
        return None
    return round(max(insert_m, 0), 1)


def _posts_m(layout: Layout, leg: Way, depths_m: dict[Way, float]) -> Iterator[float]:
    """How far from the joint each post behind one leg stands. A rail that ends before its post has none."""
    ahead = [(leg, 0.0)]
    seen = set()
    while ahead:
        way, entry_m = ahead.pop(0)
        if way in seen or way not in depths_m:
            continue
        seen.add(way)
        if depths_m[way] < way.rail.length_m - EPS_M:
            yield entry_m + depths_m[way]
        else:
            ahead += [(onward, entry_m + way.rail.length_m) for onward in layout.onward[way]]


def _rounded_down(length_m: float) -> float:
    """So that typing the figure that is shown moves no post outwards."""
    return math.floor(10 * length_m + EPS_M) / 10
