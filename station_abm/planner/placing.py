"""Moves the cuts of a plan to places that a crew can find without a tape.

Those are the post, the standing wagons, and a whole number of wagon lengths from the post.
"""

import math
from collections.abc import Sequence

from station_abm.planner.sketch import Sketch, SketchStep
from station_abm.shunting.wagon_list import WAGON_M

_NEAR_M = 1e-4


def whole_wagons_m(at_m: float) -> float:
    """The next whole number of wagon lengths.

    >>> whole_wagons_m(41.76), whole_wagons_m(42)
    (42.0, 42.0)
    """
    return float(WAGON_M * math.ceil((at_m - _NEAR_M) / WAGON_M))


class _Standing:
    """The wagons on one track, from the throat."""

    def __init__(self, places_m: list[float], lengths_m: list[float]) -> None:
        self.places_m = places_m
        self.lengths_m = lengths_m

    def room_m(self, cut_m: float) -> float:
        """Where a cut stands when it touches the first wagon."""
        return self.places_m[0] - cut_m if self.places_m else math.inf

    def pull(self, wagons: int) -> list[float]:
        taken_m = self.lengths_m[:wagons]
        del self.places_m[:wagons]
        del self.lengths_m[:wagons]
        return taken_m

    def set(self, cut_m: list[float], at_m: float) -> None:
        self.places_m[:0] = [at_m] * len(cut_m)
        self.lengths_m[:0] = cut_m
        for index, length_m in enumerate(self.lengths_m):
            if index >= len(cut_m) and self.places_m[index] >= at_m:
                return
            self.places_m[index] = at_m
            at_m += length_m


def _standing(sketch: Sketch) -> list[_Standing]:
    tracks = []
    for stack in sketch.stacks:
        lengths_m = [sketch.kinds[wagon.kind].length_m for wagon in stack]
        tracks.append(_Standing([wagon.at_m for wagon in stack], lengths_m))
    return tracks


def for_a_crew(sketch: Sketch, orders: Sequence[SketchStep], may_push_up: bool) -> list[SketchStep]:
    """The same steps. A cut that stood alone goes a little deeper, and those that touched it follow."""
    as_planned = _standing(sketch)
    as_worked = _standing(sketch)
    held_m = [sketch.kinds[kind].length_m for kind in sketch.held]
    worked = []
    for order in orders:
        planned = as_planned[order.track]
        standing = as_worked[order.track]
        if order.pull:
            planned.pull(order.wagons)
            held_m += standing.pull(order.wagons)
            worked.append(order)
            continue
        cut_m = held_m[-order.wagons :]
        del held_m[-order.wagons :]
        clear_m = planned.room_m(sum(cut_m)) - order.at_m  # of the standing wagons; below 0 if it pushed them
        touching_m = max(0, standing.room_m(sum(cut_m)))
        at_m = touching_m
        if abs(clear_m) > _NEAR_M:
            deepest_m = sketch.holds_m[order.track] - sum(cut_m) - sum(standing.lengths_m)
            at_m = _rounded_m(order.at_m, sketch.kept_m(order.track), deepest_m, may_push_up)
        if clear_m > _NEAR_M:
            at_m = min(at_m, touching_m)
        planned.set(cut_m, order.at_m)
        standing.set(cut_m, at_m)
        worked.append(order._replace(at_m=at_m))
    return worked


def _rounded_m(at_m: float, kept_m: float, deepest_m: float, may_push_up: bool) -> float:
    """Deeper if the track has room; else nearer, if the cut can later be pushed up; else as it is."""
    deeper_m = whole_wagons_m(at_m + kept_m) - kept_m
    if deeper_m <= deepest_m:
        return deeper_m
    if may_push_up and deeper_m >= WAGON_M:
        return deeper_m - WAGON_M
    return at_m
