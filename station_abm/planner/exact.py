"""A* over every pull and every set, for small tasks. In a plain yard it times them as the rules do."""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from station_abm.planner.effort import Budget
from station_abm.planner.outline import Outline
from station_abm.planner.rows import TrackRows
from station_abm.planner.sketch import Sketch, SketchStep, Stack
from station_abm.track.path import EPS_M

MAX_WAGONS = 12
_STEP_WORK = 3


class _ExactState(NamedTuple):
    at: int
    tip_m: float
    inward: bool | None  # the way that it last moved
    held: tuple[int, ...]
    stacks: tuple[Stack, ...]


def _rows(state: _ExactState) -> TrackRows:
    return tuple(bytes(kind for _, kind in stack) for stack in state.stacks)


class QuickestPlan(NamedTuple):
    orders: list[SketchStep] | None  # quicker than the plan to beat
    least_s: float  # of all the plans that the search could have tried
    is_complete: bool


def quickest(sketch: Sketch, outline: Outline, to_beat_s: float, budget: Budget) -> QuickestPlan:
    steps, order = _Steps(sketch, outline), count()
    start = _ExactState(sketch.at, sketch.tip_m, sketch.consist.was_pushing, sketch.held, sketch.stacks)
    best_s, best = to_beat_s - 1e-6, None
    reached = {start: 0.0}
    queue: list[tuple[float, int, float, _ExactState, Any]] = [(0, 0, 0, start, None)]
    while queue and queue[0][0] < best_s and budget.left > 0:
        _, _, spent_s, state, chain = heapq.heappop(queue)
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
                best_s, best = so_far_s + steps.home_s(after), (step, chain)
            heapq.heappush(queue, (so_far_s + rest_s, next(order), so_far_s, after, (step, chain)))
    orders = []
    while best:
        orders.append(best[0])
        best = best[1]
    is_complete = not queue or queue[0][0] >= best_s
    return QuickestPlan(orders[::-1] or None, best_s if is_complete else queue[0][0], is_complete)


class _StepTimer:
    """Times one step."""

    def __init__(self, sketch: Sketch, state: _ExactState, track: int) -> None:
        self.sketch, self.norms, self.track = sketch, sketch.site.timing.operations, track
        self.tip_m, self.inward, self.held, self.row = (
            state.tip_m,
            state.inward,
            list(state.held),
            list(state.stacks[track]),
        )
        self.rail = sketch.tracks[track].ways[0].rail
        self.seconds, self.limit_kmh = 0.0, self.rail.speed_kmh or math.inf
        if track != state.at:
            way = sketch.links[state.at][track]
            if way is None or self._length_m() > way.room_m:
                self.seconds = math.inf
                return
            if way.out_m >= 0:
                self.limit_kmh = way.out_kmh
                self.run_to(-way.out_m)
                self.seconds += way.between_s
                self.inward = True
            else:
                self.seconds += way.between_s
            self.tip_m, self.limit_kmh = -way.in_m, way.in_kmh

    def run_to(self, tip_m: float, creep_m: float = 0) -> None:
        distance_m, inward = abs(tip_m - self.tip_m), tip_m > self.tip_m
        if distance_m < EPS_M:
            return
        kinds = [self.sketch.kinds[kind] for kind in self.held]
        if sum(kind.mass_t for kind in kinds) > self.sketch.engine.tonnage_t:
            self.seconds = math.inf
        if self.inward not in (None, inward):
            self.seconds += 60 * self.norms.reverse_min
        kmh = min(
            self.limit_kmh, self.sketch.limit_kmh(len(kinds), inward, any(kind.careful for kind in kinds))
        )
        creep_m = min(creep_m, distance_m)
        self.seconds += self.sketch.run_s(distance_m - creep_m, len(kinds), kmh)
        self.seconds += 3.6 * creep_m / min(kmh, self.norms.closing_up_kmh)
        self.tip_m, self.inward = tip_m, inward

    def copy(self) -> "_StepTimer":
        twin = object.__new__(_StepTimer)
        twin.__dict__ = self.__dict__ | {"held": self.held.copy(), "row": self.row.copy()}
        return twin

    def couple(self) -> float:
        """To the next group. Returns its length."""
        self.run_to(self.row[0][0], self.norms.closing_up_m)
        before, near_m = len(self.held), self.tip_m
        while self.row and self.row[0][0] < self.tip_m + EPS_M:
            self.held.append(kind := self.row.pop(0)[1])
            self.tip_m += self.sketch.kinds[kind].length_m
        self._work(self.norms.couple_min, len(self.held) - before)
        return self.tip_m - near_m

    def leave(self, wagons: int, walk_m: float) -> None:
        for _ in range(wagons):
            kind = self.held.pop()
            self.tip_m = round(self.tip_m - self.sketch.kinds[kind].length_m, 6)
            self.row.insert(0, (self.tip_m, kind))
        self._work(self.norms.uncouple_min + self.norms.walk_min_per_m * walk_m, wagons)

    def state(self, before: _ExactState) -> _ExactState:
        stacks = (*before.stacks[: self.track], tuple(self.row), *before.stacks[self.track + 1 :])
        inward = self.inward if self.norms.reverse_min else None
        return _ExactState(self.track, round(self.tip_m, 6), inward, tuple(self.held), stacks)

    def _work(self, minutes: float, wagons: int) -> None:
        if self.norms.shoe_min:
            minutes += self.norms.shoe_min * self.norms.shoes(wagons, self.rail.gradient_permille)
        self.seconds += 60 * minutes

    def _length_m(self) -> float:
        return self.sketch.engine.length_m + sum(self.sketch.kinds[kind].length_m for kind in self.held)


class _Steps:
    def __init__(self, sketch: Sketch, outline: Outline) -> None:
        self.sketch, self.outline = sketch, outline
        self._behind_m = [sketch.behind_m(t) - sketch.engine.length_m for t in range(len(sketch.names))]
        self._depths: dict[tuple[int, ...], list[float]] = {}

    def is_done(self, state: _ExactState) -> bool:
        return not state.held and self.outline.visits.is_goal(b"", _rows(state))

    def home_s(self, state: _ExactState) -> float:
        return self.sketch.home_s(
            state.at, state.tip_m
        ) + 60 * self.sketch.site.timing.operations.reverse_min * bool(state.inward)

    def after(
        self, state: _ExactState, within_s: float
    ) -> Iterator[tuple[SketchStep, float, float, _ExactState]]:
        """Each step that may end the work `within_s`: its time, a bound on the rest, and its result."""
        visits, rests_s, metre_s = self.outline.visits, self.outline.rest_s, self.outline.bounds.metre_s
        held, rows = bytes(state.held), _rows(state)
        for track, row in enumerate(state.stacks):
            partings = ((track, *parted) for parted in visits.partings(held, rows, track))
            exits = [(visits.length_m[left[1]], rests_s[left]) for left in partings if left in rests_s]
            if not exits:
                continue
            arrived = _StepTimer(self.sketch, state, track)
            spare_s = within_s - arrived.seconds - min(rest_s for _, rest_s in exits)
            orders = [SketchStep(True, track, n) for n in range(1, len(row) + 1)]
            orders += [
                SketchStep(False, track, n, at_m)
                for n in range(1, len(held) + 1)
                for at_m in self._places(state, track, n)
                if metre_s * (at_m + visits.length_m[held[-n:]] - arrived.tip_m) < spare_s
            ]
            for order in orders if spare_s > 0 else ():
                shunt = arrived.copy()
                (self._pull if order.pull else self._set)(shunt, order)
                # Whatever it still takes or leaves here, the consist's far end must pass the post.
                engine_m = shunt.tip_m - visits.length_m[bytes(shunt.held)]
                rest_s = min(rest_s + metre_s * abs(engine_m + held_m) for held_m, rest_s in exits)
                yield order, shunt.seconds, rest_s, shunt.state(state)

    def _pull(self, shunt: _StepTimer, order: SketchStep) -> None:
        wanted = len(shunt.held) + order.wagons
        while len(shunt.held) < wanted:
            first = len(shunt.held)
            shunt.couple()
            if len(shunt.held) > wanted:
                shunt.leave(len(shunt.held) - wanted, self._length_m(shunt.held[first:wanted]))
        timing = self.sketch.site.timing
        if timing.brakes:
            shunt.seconds += 60 * (
                timing.operations.brake_test_min + timing.operations.brake_test_min_per_wagon * order.wagons
            )

    def _set(self, shunt: _StepTimer, order: SketchStep) -> None:
        kept = len(shunt.held) - order.wagons
        cut_m, kept_m = self._length_m(shunt.held[kept:]), self._length_m(shunt.held[:kept])
        far_m = order.at_m + cut_m
        while shunt.row and shunt.row[0][0] < far_m + EPS_M:
            far_m += shunt.couple()
        shunt.run_to(far_m)
        shunt.leave(len(shunt.held) - kept, cut_m)
        if far_m > self.sketch.holds_m[order.track] or kept_m > order.at_m + self._behind_m[order.track]:
            shunt.seconds = math.inf

    def _places(self, state: _ExactState, track: int, wagons: int) -> list[float]:
        """Where to leave a cut: with room for any of the other wagons, touching, or where it is."""
        others = [
            *state.held[:-wagons],
            *(kind for t, row in enumerate(state.stacks) if t != track for _, kind in row),
        ]
        key = tuple(sorted(others))
        if key not in self._depths:
            sums = {0.0}
            for kind in key:
                sums |= {round(sum_m + self.sketch.kinds[kind].length_m, 6) for sum_m in sums}
            self._depths[key] = sorted(sums)
        cut_m = self._length_m(state.held[-wagons:])
        ends_m = [at_m for at_m, _ in state.stacks[track][:1]] + [state.tip_m] * (track == state.at)
        return sorted({*self._depths[key], *(round(end_m - cut_m, 6) for end_m in ends_m if end_m >= cut_m)})

    def _length_m(self, kinds: Any) -> float:
        return sum(self.sketch.kinds[kind].length_m for kind in kinds)
