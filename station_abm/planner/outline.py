"""The quickest plans if wagons always stood at the post and never had to be pushed up.

No plan is quicker than its outline, so this gives a tight bound, and tells the exact search where to look.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from station_abm.planner import costs
from station_abm.planner.bounds import LowerBounds
from station_abm.planner.effort import Budget
from station_abm.planner.rows import RowsState, Visits, orders_along
from station_abm.planner.sketch import Sketch, SketchStep

_STEP_WORK = 1.7


class Outline:
    """Finds every state through which an outline quicker than `to_beat_s` may pass."""

    def __init__(self, sketch: Sketch, to_beat_s: float, budget: Budget) -> None:
        self.sketch = sketch
        self.visits = Visits(sketch)
        self.bounds = LowerBounds(sketch)
        self.rest_s: dict[RowsState, float] = {}  # from each of those states to the end
        self.least_s = to_beat_s
        self.orders: list[SketchStep] = []  # of the quickest outline
        self._spent_s: dict[RowsState, float] = {}
        self._came_from: dict[RowsState, RowsState] = {}
        self._before: dict[RowsState, list[tuple[RowsState, float]]] = defaultdict(list)
        self._ends: list[RowsState] = []
        self.is_complete = self._forwards(to_beat_s, budget)
        if self.is_complete:
            self._backwards()

    def _firsts(self) -> list[RowsState]:
        """A consist that starts on a track may first change its wagons there."""
        start = self.visits.start
        if start.at == len(start.rows):
            return [start]
        return [
            RowsState(start.at, *parted) for parted in self.visits.partings(start.held, start.rows, start.at)
        ]

    def _forwards(self, to_beat_s: float, budget: Budget) -> bool:
        order = count()
        queue = []
        for state in self._firsts():
            self._spent_s[state] = 0
            self._came_from[state] = self.visits.start
            queue.append((0.0, next(order), 0.0, state))
        while queue:
            whole_s, _, spent_s, state = heapq.heappop(queue)
            if budget.left <= 0:
                self.least_s = min(self.least_s, whole_s)
                return False
            if spent_s > self._spent_s[state]:
                continue
            if self.visits.is_goal(state.held, state.rows):
                self._finish(state, spent_s)
                continue
            steps = list(self._after(state))
            budget.spend(_STEP_WORK * len(steps))
            for new, took_s in steps:
                so_far_s = spent_s + took_s
                whole_s = so_far_s + self.bounds.on_leaving_s(*new)
                if whole_s >= to_beat_s:
                    continue
                self._before[new].append((state, took_s))
                if new not in self._spent_s or so_far_s < self._spent_s[new] - 1e-9:
                    self._spent_s[new] = so_far_s
                    self._came_from[new] = state
                    heapq.heappush(queue, (whole_s, next(order), so_far_s, new))
        return True

    def _finish(self, state: RowsState, spent_s: float) -> None:
        self._ends.append(state)
        whole_s = spent_s + self.bounds.home_s(state.at)
        if whole_s < self.least_s:
            self.least_s = whole_s
            trail = [state]
            while trail[-1] != self.visits.start:
                trail.append(self._came_from[trail[-1]])
            self.orders = orders_along(trail[::-1])

    def _backwards(self) -> None:
        queue = sorted((self.bounds.home_s(state.at), state) for state in self._ends)
        while queue:
            rest_s, state = heapq.heappop(queue)
            if state not in self.rest_s:
                self.rest_s[state] = rest_s
                for earlier, took_s in self._before[state]:
                    heapq.heappush(queue, (rest_s + took_s, earlier))

    def _after(self, state: RowsState) -> Iterator[tuple[RowsState, float]]:
        """Each state that one visit leads to, and the least that the visit takes."""
        visits = self.visits
        bounds = self.bounds
        prices = self.sketch.prices
        wagons = len(state.held)
        held_m = visits.length_m[state.held]
        for track, way in enumerate(self.sketch.links[state.at][:-1]):
            if way is None or held_m > visits.room_m[state.at][track]:
                continue
            securing = self.sketch.securing[track]
            turned_s = way.between_s
            if way.out_m >= 0:
                turned_s += bounds.run_s(way.out_m, wagons) + prices.reverse_s
            for held, rows in visits.partings(state.held, state.rows, track):
                left_m = held_m - visits.length_m[held]
                took_s = turned_s + bounds.run_s(way.in_m + max(left_m, 0), wagons)
                if left_m > 0:
                    took_s += costs.leaving_s(prices, securing, 0, left_m)
                elif left_m < 0:
                    took_s += costs.coupling_s(prices, securing, 0) - bounds.metre_s * left_m
                yield RowsState(track, held, rows), took_s
