"""Lower bounds on what is left to do.

At a visit to a track, the consist and the wagons there form one row, which is then parted in one place.
So it takes a visit to part each pair of neighbours that can't stay together.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from station_abm.planner import costs
from station_abm.planner.sketch import FREE, Sketch


class Bound(NamedTuple):
    """No plan of one locomotive does better."""

    time_s: float
    moves: int


class _Chores(NamedTuple):
    """What the wagons of the consist or of one track need in any plan."""

    partings: int
    wagons_s: float  # that depends on the wagons, and not on how many visits there are


class LowerBounds:
    """They hold for every plan of one locomotive, not only for those that the searches try."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        timing = sketch.site.timing
        self._kmh = timing.highest_kmh
        self.metre_s = 3.6 / self._kmh
        self._prices = sketch.prices
        self._has_inertia = timing.model in ("kinematic", "official") and self._creeps_slowly(0, 0)
        self._may_stay = {(FREE, FREE)}
        for wanted in sketch.wanted:
            self._may_stay.update((near, far) for far, near in pairwise(wanted or ()))
        securing = sketch.securing[0]
        coupling_s = costs.coupling_s(self._prices, securing, 0)
        self._work_s = min(coupling_s, costs.leaving_s(self._prices, securing, 0, walk_m=0))
        self._held = cache(self._chores_of_consist)
        self._standing = cache(self._chores_of_track)
        if sketch.is_plain:
            self._measure_tracks()

    def run_s(self, length_m: float, wagons: int) -> float:
        """No half-run is quicker, and no series of half-runs over the same length."""
        if self._has_inertia:
            return costs.kinematic_s(self._prices, length_m, wagons, self._kmh)
        return self.metre_s * length_m

    def home_s(self, track: int) -> float:
        """From a track's post, in a plain yard."""
        return self.run_s(self._home_m[track], 0) if track < len(self._home_m) else 0

    def at_start(self) -> Bound:
        """For the whole task."""
        sketch = self.sketch
        if not (sketch.is_plain and sketch.is_home):
            return self._in_any_yard()
        partings, needed, _ = self._left(sketch.held, sketch.rows)
        repeated = self._repeated_joins()
        moves = max(partings + repeated + bool(partings), len(needed))
        return Bound(self.on_leaving_s(sketch.at, sketch.held, sketch.rows, repeated), moves)

    def on_leaving_s(
        self, at: int, held: Sequence[int], rows: Sequence[Sequence[int]], more_partings: int = 0
    ) -> float:
        """In a plain yard, from the post of track `at` until the locomotive is home."""
        partings, needed, seconds = self._left(held, rows)
        partings += more_partings
        if partings and not held:
            partings += 1  # the first pull only trades one such pair for another, with the locomotive
        further = max(0, partings - len(needed))
        visits = len(needed) + further
        seconds += further * min(self._visit_s)
        counted_m = 2 * further * min(self._near_m)
        tour_m = 0.0
        hops = max(0, visits - 1)
        if at < len(rows):
            seconds += self._visit_s[at] / 2
            counted_m += self._near_m[at]
            tour_m = self._home_m[at]
        for track in needed:
            seconds += self._visit_s[track]
            counted_m += 2 * self._near_m[track]
            way = self.sketch.links[at][track]
            if way:
                tour_m = max(tour_m, max(way.out_m, 0) + way.in_m + self._home_m[track])
        seconds += visits * self._work_s + hops * self._turning_s
        return seconds + self.metre_s * max(0, tour_m - counted_m)

    def _measure_tracks(self) -> None:
        sketch = self.sketch
        self._near_m = []  # from each post to the nearest place to reverse
        self._home_m = []
        for *to_tracks, to_home in sketch.links[:-1]:
            self._near_m.append(min((way.out_m for way in to_tracks if way), default=0))
            self._home_m.append(to_home.in_m if to_home else math.inf)
        self._visit_s = [2 * self.run_s(near_m, 0) for near_m in self._near_m]
        norms = sketch.site.timing.operations
        throwing_min = norms.panel_route_min
        if any(joint.by_hand for joint in sketch.site.layout.joints.values()):
            throwing_min = min(throwing_min, norms.hand_turnout_min)
        self._turning_s = 2 * self._prices.reverse_s + 60 * throwing_min
        # Each wagon slows a half-run less than the one before, so the mean over all of them is the least.
        nearest_m = min(self._near_m)
        wagons = max(len(sketch.wagons), 1)
        self._wagon_s = 0.0
        if self._creeps_slowly(nearest_m, wagons):
            self._wagon_s = (self.run_s(nearest_m, wagons) - self.run_s(nearest_m, 0)) / wagons

    def _creeps_slowly(self, length_m: float, wagons: int) -> bool:
        """Whether a half-run of this length or more gains nothing by ending in a creep."""
        prices = self._prices
        before_m = max(0, length_m - prices.creep_m)
        whole_s = costs.kinematic_s(prices, before_m + prices.creep_m, wagons, self._kmh)
        before_s = costs.kinematic_s(prices, before_m, wagons, self._kmh)
        return before_s + costs.creep_s(prices, prices.creep_m, math.inf) >= whole_s

    def _left(self, held: Sequence[int], rows: Sequence[Sequence[int]]) -> tuple[int, list[int], float]:
        """The partings still needed, the tracks that must change, and the time that their wagons take."""
        partings, wagons_s = self._held(held)
        needed = []
        for track, row in enumerate(rows):
            chores = self._standing(track, row)
            if chores:
                partings += chores.partings
                wagons_s += chores.wagons_s
                needed.append(track)
        return partings, needed, wagons_s

    def _repeated_joins(self) -> int:
        """Two blocks meet only once in the finished train. Wherever else they do so now, they must part."""
        sketch = self.sketch
        joins: list[tuple[int, int]] = []
        for track, row in enumerate(sketch.rows):
            loose = row[: len(row) - sketch.settled(track, row)]
            blocks = [sketch.kinds[kind].block for kind in loose]
            joins += [(near, far) for near, far in pairwise(blocks) if near != far]
        in_order = [join for join in joins if join in self._may_stay]
        return len(in_order) - len(set(in_order))

    def _partings_in(self, row: Sequence[int]) -> int:
        blocks = [self.sketch.kinds[kind].block for kind in row]
        return sum(pair not in self._may_stay for pair in pairwise(blocks))

    def _chores_of_consist(self, row: Sequence[int]) -> _Chores:
        """Each wagon is carried to another track, pushed in past its post, and walked along."""
        length_m = self.sketch.length_m(row)
        metre_s = 3.6 / self._prices.pushing_kmh + self._prices.walk_s_per_m
        return _Chores(bool(row) + self._partings_in(row), metre_s * length_m + 2 * self._wagon_s * len(row))

    def _chores_of_track(self, track: int, row: Sequence[int]) -> _Chores | None:
        """None for a finished track. Loose wagons must also be drawn out, and parted from settled ones."""
        settled = self.sketch.settled(track, row)
        if settled == max(len(row), len(self.sketch.wanted[track] or ())):
            return None
        loose = row[: len(row) - settled]
        partings, wagons_s = self._held(loose)
        return _Chores(partings, wagons_s + 3.6 / self._prices.pulling_kmh * self.sketch.length_m(loose))

    def _in_any_yard(self) -> Bound:
        """Wagons may be reached from either end, so a wrong order need not mean work. A wrong track does."""
        sketch = self.sketch
        moves = int(bool(sketch.held))
        astray = []
        for row in (*sketch.rows, sketch.held):
            moves += sum(self._home(one) != self._home(other) for one, other in pairwise(row))
        for track, row in enumerate(sketch.rows):
            here = None if sketch.wanted[track] is None else track
            astray += [kind for kind in row if self._home(kind) != here]
        if astray:
            moves = max(moves, 2)
        astray_m = sketch.length_m(astray)
        seconds = moves * self._work_s + self.run_s(astray_m, 0) + self._prices.walk_s_per_m * astray_m
        return Bound(seconds, moves)

    def _home(self, kind: int) -> int | None:
        return self.sketch.homes.get(self.sketch.kinds[kind].block)
