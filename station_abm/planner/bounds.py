"""Lower bounds on what is left to do.

At a visit to a track, the consist and the wagons there form one row, which is then parted in one place.
So it takes a visit to part each pair of neighbours that can't stay together.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from station_abm.norms.timing import Timing
from station_abm.planner.sketch import FREE, Sketch, timer


class LowerBounds:
    """They hold for every plan of one locomotive, not only for those that the searches try."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch, timing = sketch, sketch.site.timing
        norms, tracks = timing.operations, range(len(sketch.names))
        self._kmh = max(timing.limit_kmh(*case) for case in ((0, False), (1, False), (1, True)))
        self._kinematic_s = timer(Timing(traction=timing.traction))
        creep_s = 3.6 * norms.closing_up_m / norms.closing_up_kmh
        creeps_slowly = creep_s >= self._kinematic_s(norms.closing_up_m, 0, self._kmh)
        self.has_inertia = timing.model in ("kinematic", "official") and creeps_slowly
        self.metre_s = 3.6 / self._kmh
        self._homes = {group: t for t in tracks for group in sketch.wanted[t] or ()}
        self._pairs = {(FREE, FREE)} | {(near, far) for w in sketch.wanted if w for far, near in pairwise(w)}
        self._work_s = 60 * min(norms.couple_min, norms.uncouple_min)
        self._reverse_s = 60 * norms.reverse_min
        self._row, self._held = cache(self._count_row), cache(self._count_held)
        if sketch.is_plain:
            self._near_m = [min(way.out_m for way in sketch.links[t][:-1] if way) for t in tracks]
            self._visit_s = [2 * self.run_s(near_m, 0) for near_m in self._near_m]
            self._home_m = [way.in_m if (way := sketch.links[t][-1]) else math.inf for t in tracks]

    def run_s(self, length_m: float, wagons: int) -> float:
        """No half-run is quicker, and no series of half-runs over the same length."""
        return self._kinematic_s(length_m, wagons, self._kmh) if self.has_inertia else self.metre_s * length_m

    def home_s(self, track: int) -> float:
        return self.run_s(self._home_m[track], 0) if track < len(self._home_m) else 0

    def at_start(self) -> tuple[float, int]:
        """Seconds, and moves."""
        sketch = self.sketch
        rows = [tuple(kind for _, kind in stack) for stack in sketch.stacks]
        if sketch.is_plain and sketch.is_home:
            partings, needed, _ = self._left(sketch.held, rows)
            return self.on_leaving_s(sketch.at, sketch.held, rows), max(partings, len(needed))
        # Wagons may be reached from either end, so a wrong order need not mean work. A wrong track does.
        moves = sum(self._home(a) != self._home(b) for row in [*rows, sketch.held] for a, b in pairwise(row))
        homes = [
            (kind, None if sketch.wanted[t] is None else t) for t, row in enumerate(rows) for kind in row
        ]
        astray_m = sum(sketch.kinds[kind].length_m for kind, here in homes if self._home(kind) != here)
        moves = max(moves + bool(sketch.held), 2 * bool(astray_m))
        return moves * self._work_s + self.run_s(astray_m, 0), moves

    def on_leaving_s(self, at: int, held: Sequence[int], rows: Sequence[Sequence[int]]) -> float:
        """In a plain yard, from the post of track `at` until the locomotive is home."""
        partings, needed, run_m = self._left(held, rows)
        further = max(0, partings - len(needed))
        seconds, counted_m = further * min(self._visit_s), 2 * further * min(self._near_m)
        tour_m, ways = 0.0, self.sketch.links[at]
        if at < len(rows):
            seconds, counted_m, tour_m = (
                seconds + self._visit_s[at] / 2,
                counted_m + self._near_m[at],
                self._home_m[at],
            )
        for t in needed:
            seconds, counted_m = seconds + self._visit_s[t], counted_m + 2 * self._near_m[t]
            if way := ways[t]:
                tour_m = max(tour_m, max(way.out_m, 0) + way.in_m + self._home_m[t])
        visits = len(needed) + further
        seconds += visits * self._work_s + max(0, 2 * visits - 2) * self._reverse_s
        return seconds + self.metre_s * (run_m + max(0, tour_m - counted_m))

    def _left(self, held: Sequence[int], rows: Sequence[Sequence[int]]) -> tuple[int, list[int], float]:
        """The partings still needed, the tracks that must change, and the metres run behind their posts."""
        (partings, run_m), needed = self._held(held), []
        for t, row in enumerate(rows):
            more, must_change, loose_m = self._row(t, row)
            if must_change:
                partings, run_m = partings + more, run_m + 2 * loose_m
                needed.append(t)
        return partings, needed, run_m

    def _count_held(self, row: Sequence[int]) -> tuple[int, float]:
        kinds = self.sketch.kinds
        partings = bool(row) + sum(
            (kinds[a].group, kinds[b].group) not in self._pairs for a, b in pairwise(row)
        )
        return partings, sum(kinds[kind].length_m for kind in row)

    def _count_row(self, track: int, row: Sequence[int]) -> tuple[int, bool, float]:
        settled = self.sketch.settled(track, row)
        partings, loose_m = self._count_held(row[: len(row) - settled])
        return partings, settled < max(len(row), len(self.sketch.wanted[track] or ())), loose_m

    def _home(self, kind: int) -> int | None:
        return self._homes.get(self.sketch.kinds[kind].group)
