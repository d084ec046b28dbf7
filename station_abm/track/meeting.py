"""Tells by their angles what rails that meet at a point make: a turnout, a crossing or a plain joint."""

import math
from collections.abc import Sequence
from itertools import combinations

from station_abm.track.path import Point, angle, heading

_MOST_RAILS = 8  # that are looked at


def classify(
    rails: Sequence[Sequence[Point]], crossing: str | None = None, slip_deg: float | None = None
) -> tuple[str, list[int]]:
    """The kind of joint, and which rail meets each of its ports. Each rail starts at the point.

    Angles can't tell a slip from a diamond, so `crossing` does. `slip_deg` is the heading of its rail a1.
    """
    rails = rails[:_MOST_RAILS]
    near, far = ([heading(rail, over_m) for rail in rails] for over_m in (5, 30))

    def bend(one: int, other: int) -> float:
        return math.pi - angle(far[one], far[other])

    def passable(one: int, other: int) -> bool:
        return angle(near[one], near[other]) > math.pi / 2 + 1e-6

    first, second = min(
        combinations(range(len(rails)), 2), key=lambda pair: (not passable(*pair), bend(*pair))
    )
    if not passable(first, second):
        return "hairpin", [first, second]
    rest = [i for i in range(len(rails)) if i not in (first, second)]
    for a2, b2 in combinations(rest, 2):
        if passable(a2, b2):
            a2, b2 = (a2, b2) if bend(a2, second) <= bend(b2, second) else (b2, a2)
            can_slip = passable(first, b2) and passable(a2, second)
            kind = crossing if crossing in ("single-slip", "double-slip") and can_slip else "diamond"
            slip_at_first = bend(first, b2) <= bend(a2, second)
            if slip_deg is not None:
                a1 = min(first, a2, second, b2, key=lambda i: angle(far[i], math.radians(slip_deg)))
                slip_at_first = a1 in (first, b2)
            return kind, [first, a2, second, b2] if slip_at_first else [a2, first, b2, second]
    forks = [
        [toe, straight, *sorted((leg for leg in rest if passable(toe, leg)), key=lambda leg: bend(toe, leg))]
        for toe, straight in ((first, second), (second, first))
    ]
    fork = max(forks, key=len)[:4]
    return {2: "joint", 3: "turnout", 4: "three-way"}[len(fork)], fork
