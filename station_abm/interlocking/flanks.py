"""Flank protection: the turnouts beside a train's route that must lead other vehicles away from it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from station_abm.track.layout import KINDS, Joint, Layout, Turn
from station_abm.track.path import Path, Way

_REACH_M = 200  # from the route, beyond which a turnout is not locked with it (assumed)


class FlankTurnout(NamedTuple):
    """A turnout that is locked with a route which doesn't run over it."""

    name: str
    position: str
    protects: str  # the route's turnout or crossing, with whose section it is released


def flank_turnouts(layout: Layout, path: Path) -> list[FlankTurnout]:
    """From each leg that a route leaves unused, the nearest turnouts that can lead away from it.

    A way that comes from a track has that track's signal for its protection. So has one whose turnout would
    have to lie both ways for this route.
    """
    turns = layout.turns(path)
    on_route = {turn.joint.name for turn in turns}
    flanks = []
    positions = defaultdict(set)
    for turn in turns:
        for way in _unused_legs(turn):
            for joint, position in _leading_away(layout, way, _REACH_M):
                if joint.name not in on_route:
                    flanks.append(FlankTurnout(joint.name, position, turn.joint.name))
                    positions[joint.name].add(position)
    return [flank for flank in dict.fromkeys(flanks) if len(positions[flank.name]) == 1]


def _unused_legs(turn: Turn) -> list[Way]:
    used = KINDS[turn.joint.kind].positions[turn.position]
    return [way for port, way in turn.joint.ports.items() if port not in used]


def _leading_away(layout: Layout, way: Way, reach_m: float) -> Iterator[Turn]:
    """The first turnouts along a way out from the route, each as it must lie to send nothing back."""
    turns = layout.onward[way]
    reach_m -= way.rail.length_m
    if not turns or reach_m < 0 or way.rail.name in layout.tracks:
        return
    joint = next(iter(turns.values())).joint
    position = _position_off(joint, way.back)
    if position:
        yield Turn(joint, position)
        return
    for onward in turns:
        yield from _leading_away(layout, onward, reach_m)


def _position_off(joint: Joint, way_out: Way) -> str | None:
    """A position in which a turnout lets nothing out by a way. It has none if that is its toe."""
    if joint.movable:
        for position, ports in KINDS[joint.kind].positions.items():
            if all(joint.ports[port] != way_out for port in ports):
                return position
    return None
