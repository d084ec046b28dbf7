"""Checks that what follows a rolling cut keeps behind it, and that no turnout is thrown near one."""

from itertools import pairwise

from station_abm.norms.rolling import CIRCUIT_AFTER_M, CIRCUIT_BEFORE_M, THROWING_S
from station_abm.trace.finding import MM
from station_abm.trace.record import Movement, Roll, Throw
from station_abm.track.layout import Layout

_FASTEST_MS = 12  # no gap closes more quickly
_LOOK_S = 0.25  # how often two that are close are looked at


def follows(behind: Movement, ahead: Roll) -> bool:
    """Whether the two run the same way over some rail."""
    return not set(behind.path.ways).isdisjoint(ahead.path.ways)


def runs_into(layout: Layout, behind: Movement, ahead: Roll) -> bool:
    """Whether a movement gets to the tail of a cut that it `follows`, before that is clear of its way."""
    common = [way for way in behind.path.ways if way in ahead.path.ways]
    last = ahead.path.ways.index(common[-1])
    shift_m = behind.path.entry_m(behind.path.ways.index(common[-1])) - ahead.path.entry_m(last)
    clear_m = _post_after_m(layout, ahead, last)
    at_s = behind.start_s
    while True:
        tail_m = ahead.travelled_m(at_s)
        gap_m = tail_m + shift_m - behind.travelled_m(at_s) - behind.consist_m
        if tail_m > clear_m - MM:
            return False
        if gap_m < -MM or at_s >= behind.end_s:
            return gap_m < -MM
        at_s += max(_LOOK_S, gap_m / _FASTEST_MS)


def _post_after_m(layout: Layout, roll: Roll, index: int) -> float:
    """How far along a roll's path the clearance post lies, of the joint at the end of one of its ways."""
    ways = roll.path.ways
    if index == len(ways) - 1:
        return roll.path.length_m
    joint = layout.turn(ways[index], ways[index + 1]).joint
    depths_m = [roll.path.entry_m(index + 1)]
    for zone in layout.zones_of[joint]:
        if zone.way in ways[index + 1 :]:
            depths_m.append(roll.path.entry_m(ways.index(zone.way)) + zone.depth_m)
    return max(depths_m)


def is_in_circuit(layout: Layout, roll: Roll, throw: Throw) -> bool:
    """Whether a cut is in a turnout's track circuit while that is being thrown."""
    for index, pair in enumerate(pairwise(roll.path.ways), 1):
        if layout.turn(*pair).joint.name == throw.joint:
            points_m = roll.path.entry_m(index)
            has_come = roll.travelled_m(throw.at_s) + roll.consist_m > points_m - CIRCUIT_BEFORE_M + MM
            has_left = roll.travelled_m(throw.at_s - THROWING_S) > points_m + CIRCUIT_AFTER_M - MM
            return has_come and not has_left
    return False
