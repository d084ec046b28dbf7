"""A* over every pull and every set, for tasks of few cuts in a plain yard."""

import heapq
import math
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from station_abm.planner.effort import Budget
from station_abm.planner.outline import Outline
from station_abm.planner.rows import RowsState, TrackRows
from station_abm.planner.sketch import Sketch, SketchStep, kinds_in
from station_abm.planner.step_timer import NormTimer, PlacedState, StepTimer

_STEP_WORK = 3
_MOST_PLACES = 200  # at which a cut could be left; wagons of many lengths give more


class QuickestPlan(NamedTuple):
    """What the search found out."""

    orders: list[SketchStep] | None  # quicker than the plan to beat
    least_s: float  # of all the plans that the search could have tried
    is_complete: bool


class _TimedOrder(NamedTuple):
    order: SketchStep
    took_s: float
    rest_s: float  # at least
    after: PlacedState


class _Exit(NamedTuple):
    """A way to leave a track that an outline takes."""

    held_m: float
    rest_s: float


def quickest(outline: Outline, to_beat_s: float, budget: Budget, may_push_up: bool) -> QuickestPlan:
    """Search on until the quickest plan is found, or the budget is spent."""
    sketch = outline.sketch
    if _has_too_many_places(sketch):
        return QuickestPlan(None, 0, is_complete=False)
    steps = _ExactSteps(outline, may_push_up)
    consist = sketch.consist
    start = PlacedState(
        sketch.at, sketch.tip_m, consist.was_pushing, sketch.held, sketch.stacks, consist.shunter_at
    )
    best_s = to_beat_s - 1e-6
    best = None
    reached = {start: 0.0}
    order = count()
    queue: list[tuple[float, int, float, PlacedState, tuple[SketchStep, ...]]] = [(0, 0, 0, start, ())]
    while queue and queue[0][0] < best_s and budget.left > 0:
        _, _, spent_s, state, orders = heapq.heappop(queue)
        if spent_s > reached[state]:
            continue
        tried = list(steps.after(state, best_s - spent_s))
        budget.spend((len(tried) + len(state.stacks)) * _STEP_WORK)
        for step, took_s, rest_s, after in tried:
            so_far_s = spent_s + took_s
            if so_far_s + rest_s >= best_s or so_far_s >= reached.get(after, math.inf) - 1e-9:
                continue
            reached[after] = so_far_s
            if steps.is_done(after) and so_far_s + steps.home_s(after) < best_s:
                best_s = so_far_s + steps.home_s(after)
                best = [*orders, step]
            heapq.heappush(queue, (so_far_s + rest_s, next(order), so_far_s, after, (*orders, step)))
    if queue and queue[0][0] < best_s:
        return QuickestPlan(best, queue[0][0], is_complete=False)
    return QuickestPlan(best, best_s, is_complete=True)


def _has_too_many_places(sketch: Sketch) -> bool:
    lengths_m = [sketch.kinds[kind].length_m for kind in sketch.wagons]
    return math.prod(lengths_m.count(length_m) + 1 for length_m in set(lengths_m)) > _MOST_PLACES


def _rows(state: PlacedState) -> TrackRows:
    return tuple([bytes(kinds_in(stack)) for stack in state.stacks])


class _ExactSteps:
    """The steps from a state that some outline leaves a chance."""

    def __init__(self, outline: Outline, may_push_up: bool) -> None:
        self.sketch = outline.sketch
        self.outline = outline
        self.may_push_up = may_push_up
        self._half_run_s = NormTimer(self.sketch.site.timing)
        self._depths_m = cache(self._sums_of_lengths)

    def is_done(self, state: PlacedState) -> bool:
        return not state.held and self.outline.visits.is_goal(b"", _rows(state))

    def home_s(self, state: PlacedState) -> float:
        reverse_s = self.sketch.prices.reverse_s if state.inward else 0
        return reverse_s + self.sketch.home_s(state.at, state.tip_m, self._half_run_s)

    def after(self, state: PlacedState, within_s: float) -> Iterator[_TimedOrder]:
        """Each step that may end the work `within_s`."""
        length_m = self.outline.visits.length_m
        metre_s = self.outline.bounds.metre_s
        rows = _rows(state)
        for track in range(len(rows)):
            exits = self._exits(bytes(state.held), rows, track)
            if not exits:
                continue
            arrived = StepTimer(self.sketch, self._half_run_s, state, track)
            spare_s = within_s - arrived.seconds - min(way_out.rest_s for way_out in exits)
            if spare_s <= 0:
                continue
            for order in self._orders(state, track, farthest_m=arrived.tip_m + spare_s / metre_s):
                done = arrived.after(order)
                if done.has_pushed_up and not self.may_push_up:
                    continue
                # Whatever it still takes or leaves here, the consist's far end must pass the post.
                engine_m = done.tip_m - length_m[bytes(done.held)]
                rest_s = min([rest_s + metre_s * abs(engine_m + held_m) for held_m, rest_s in exits])
                yield _TimedOrder(order, done.seconds, rest_s, done.state())

    def _exits(self, held: bytes, rows: TrackRows, track: int) -> list[_Exit]:
        visits = self.outline.visits
        exits = []
        for new_held, new_rows in visits.partings(held, rows, track):
            rest_s = self.outline.rest_s.get(RowsState(track, new_held, new_rows))
            if rest_s is not None:
                exits.append(_Exit(visits.length_m[new_held], rest_s))
        return exits

    def _orders(self, state: PlacedState, track: int, farthest_m: float) -> Iterator[SketchStep]:
        for wagons in range(1, len(state.stacks[track]) + 1):
            yield SketchStep(True, track, wagons)
        for wagons in range(1, len(state.held) + 1):
            cut_m = self.sketch.length_m(state.held[-wagons:])
            for at_m in self._places_m(state, track, wagons, cut_m):
                if at_m + cut_m < farthest_m:
                    yield SketchStep(False, track, wagons, at_m)

    def _places_m(self, state: PlacedState, track: int, wagons: int, cut_m: float) -> list[float]:
        """Where to leave a cut: with room for any of the other wagons, touching, or where it is."""
        others = list(state.held[:-wagons])
        for index, stack in enumerate(state.stacks):
            if index != track:
                others += kinds_in(stack)
        places_m = set(self._depths_m(tuple(sorted(others))))
        far_ends_m = [wagon.at_m for wagon in state.stacks[track][:1]]
        if track == state.at:
            far_ends_m.append(state.tip_m)
        places_m.update(round(far_m - cut_m, 6) for far_m in far_ends_m if far_m >= cut_m)
        return sorted(places_m)

    def _sums_of_lengths(self, kinds: tuple[int, ...]) -> set[float]:
        sums_m = {0.0}
        for kind in kinds:
            sums_m |= {round(sum_m + self.sketch.kinds[kind].length_m, 6) for sum_m in sums_m}
        return sums_m
