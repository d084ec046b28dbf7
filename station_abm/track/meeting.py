"""Tells by their angles what rails that meet at a point make: a turnout, a crossing or a plain joint."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from station_abm.track.polylines import Point, angle, heading

_MOST_RAILS = 8  # that are looked at
_NEAR_M = 5  # over which a rail's heading tells whether a train can pass
_FAR_M = 30  # over which it tells the straight leg from the branch
_FORKS = {1: "joint", 2: "turnout", 3: "three-way"}  # by the number of legs


class Meeting(NamedTuple):
    """What rails that meet at a point make."""

    kind: str  # of the joint
    rails: list[int]  # the index of the rail at each of its ports, in their order; others may be left over


def classify(
    rails: Sequence[Sequence[Point]], crossing: str | None = None, slip_deg: float | None = None
) -> Meeting:
    """The kind of joint, and which rail meets each of its ports. Each rail starts at the point.

    Angles can't tell a slip from a diamond, so `crossing` does. `slip_deg` is the heading of its rail a1.
    """
    rails = rails[:_MOST_RAILS]
    angles = _Angles(rails)
    first, second = min(combinations(range(len(rails)), 2), key=angles.straightest_first)
    if not angles.is_passable(first, second):
        return Meeting("hairpin", [first, second])
    rest = [rail for rail in range(len(rails)) if rail not in (first, second)]
    for second_path in combinations(rest, 2):
        if angles.is_passable(*second_path):
            return _crossing(angles, (first, second), second_path, crossing, slip_deg)
    toe = first
    legs = _legs(angles, first, second, rest)
    legs_of_second = _legs(angles, second, first, rest)
    if len(legs_of_second) > len(legs):
        toe = second
        legs = legs_of_second
    legs = legs[:3]
    return Meeting(_FORKS[len(legs)], [toe, *legs])


def with_branch_on(side: str, turnout: Meeting, rails: Sequence[Sequence[Point]]) -> Meeting:
    """A turnout whose branch is its `left` or its `right` leg, whichever is drawn straighter."""
    toe, straight, branch = turnout.rails
    leftwards = math.sin(heading(rails[branch], _FAR_M) - heading(rails[straight], _FAR_M))
    drawn_side = "left" if leftwards > 0 else "right"
    if side in ("left", "right") and side != drawn_side:
        return Meeting(turnout.kind, [toe, branch, straight])
    return turnout


class _Angles:
    """The angles between rails that start at one point. Each rail is known by its index."""

    def __init__(self, rails: Sequence[Sequence[Point]]) -> None:
        self.near_headings = [heading(rail, _NEAR_M) for rail in rails]
        self.far_headings = [heading(rail, _FAR_M) for rail in rails]

    def bend(self, one: int, other: int) -> float:
        """By how many radians a train turns when it passes from one rail to the other."""
        return math.pi - angle(self.far_headings[one], self.far_headings[other])

    def is_passable(self, one: int, other: int) -> bool:
        return angle(self.near_headings[one], self.near_headings[other]) > math.pi / 2 + 1e-6

    def straightest_first(self, pair: tuple[int, int]) -> tuple[bool, float]:
        return not self.is_passable(*pair), self.bend(*pair)


def _legs(angles: _Angles, toe: int, straight: int, rest: list[int]) -> list[int]:
    """The rails that a train can take from `toe`, the straightest first."""
    branches = [rail for rail in rest if angles.is_passable(toe, rail)]
    branches.sort(key=lambda branch: angles.bend(toe, branch))
    return [straight, *branches]


def _crossing(
    angles: _Angles,
    first_path: tuple[int, int],
    second_path: tuple[int, int],
    stated_kind: str | None,
    slip_deg: float | None,
) -> Meeting:
    a1, b1 = first_path
    a2, b2 = sorted(second_path, key=lambda rail: angles.bend(rail, b1))
    kind = "diamond"
    can_slip = angles.is_passable(a1, b2) and angles.is_passable(a2, b1)
    if can_slip and stated_kind in ("single-slip", "double-slip"):
        kind = stated_kind
    # A single slip always leads from a1 to b2, so the two paths swap numbers if it is on the other side.
    if slip_deg is None:
        slips_from_a1 = angles.bend(a1, b2) <= angles.bend(a2, b1)
    else:
        slip_heading = math.radians(slip_deg)
        slip_rail = min(a1, a2, b1, b2, key=lambda rail: angle(angles.far_headings[rail], slip_heading))
        slips_from_a1 = slip_rail in (a1, b2)
    if slips_from_a1:
        return Meeting(kind, [a1, a2, b1, b2])
    return Meeting(kind, [a2, a1, b2, b1])
