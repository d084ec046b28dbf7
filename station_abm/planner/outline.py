"""The quickest plans if wagons always stood at the post and never had to be pushed up.

No plan is quicker than its outline, so this gives a tight bound, and tells the exact search where to look.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from station_abm.planner.bounds import LowerBounds
from station_abm.planner.effort import Budget
from station_abm.planner.rows import RowsState, Visits, orders_along
from station_abm.planner.sketch import Sketch, SketchStep

_STEP_WORK = 1.7


class Outline:
    """Finds every state through which an outline quicker than `to_beat_s` may pass."""

    def __init__(self, sketch: Sketch, to_beat_s: float, budget: Budget) -> None:
        self.sketch, self.visits, self.bounds = sketch, Visits(sketch), LowerBounds(sketch)
        self.rest_s: dict[RowsState, float] = {}  # from each of those states to the end
        self.least_s, self.orders = to_beat_s, list[SketchStep]()
        self._before: dict[RowsState, list[tuple[RowsState, float]]] = defaultdict(list)
        self._ends: list[RowsState] = []
        self.is_complete = self._forwards(to_beat_s, budget)
        if self.is_complete:
            self._backwards()

    def _forwards(self, to_beat_s: float, budget: Budget) -> bool:
        visits, order = self.visits, count()
        at, held, rows = start = visits.start
        firsts = [(at, *parted) for parted in visits.partings(held, rows, at)] if at < len(rows) else [start]
        reached: dict[RowsState, tuple[float, RowsState]] = dict.fromkeys(firsts, (0, start))
        queue = [(0.0, next(order), 0.0, state) for state in firsts]
        while queue:
            whole_s, _, spent_s, state = heapq.heappop(queue)
            if budget.left <= 0:
                self.least_s = min(self.least_s, whole_s)
                return False
            if spent_s > reached[state][0]:
                continue
            if visits.is_goal(*state[1:]):
                self._ends.append(state)
                if spent_s + self.bounds.home_s(state[0]) < self.least_s:
                    self.least_s, trail = spent_s + self.bounds.home_s(state[0]), [state]
                    while trail[-1] != start:
                        trail.append(reached[trail[-1]][1])
                    self.orders = orders_along(trail[::-1])
                continue
            steps = list(self._after(state))
            budget.spend(_STEP_WORK * len(steps))
            for new, took_s in steps:
                whole_s = spent_s + took_s + self.bounds.on_leaving_s(*new)
                if whole_s < to_beat_s:
                    self._before[new].append((state, took_s))
                    if new not in reached or spent_s + took_s < reached[new][0] - 1e-9:
                        reached[new] = spent_s + took_s, state
                        heapq.heappush(queue, (whole_s, next(order), spent_s + took_s, new))
        return True

    def _backwards(self) -> None:
        queue = sorted((self.bounds.home_s(state[0]), state) for state in self._ends)
        while queue:
            rest_s, state = heapq.heappop(queue)
            if state not in self.rest_s:
                self.rest_s[state] = rest_s
                for earlier, took_s in self._before[state]:
                    heapq.heappush(queue, (rest_s + took_s, earlier))

    def _after(self, state: RowsState) -> Iterator[tuple[RowsState, float]]:
        at, held, rows = state
        visits, bounds, norms = self.visits, self.bounds, self.sketch.site.timing.operations
        held_m = visits.length_m[held]
        for t, way in enumerate(self.sketch.links[at][:-1]):
            if way is None or held_m > visits.room_m[at][t]:
                continue
            out_s = bounds.run_s(way.out_m, len(held)) + 60 * norms.reverse_min if way.out_m >= 0 else 0
            for new_held, new_rows in visits.partings(held, rows, t):
                left_m = held_m - visits.length_m[new_held]
                took_s = out_s + way.between_s + bounds.run_s(way.in_m + max(left_m, 0), len(held))
                if left_m > 0:
                    took_s += 60 * (norms.uncouple_min + norms.shoe_min + norms.walk_min_per_m * left_m)
                elif left_m < 0:
                    took_s += 60 * (norms.couple_min + norms.shoe_min) - bounds.metre_s * left_m
                yield (t, new_held, new_rows), took_s
