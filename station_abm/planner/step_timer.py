"""Times one step on a sketch, with every wagon in its place. In a plain yard it agrees with the rules."""

import math
from functools import cache
from typing import NamedTuple

from station_abm.norms.timing import Timing
from station_abm.planner import costs
from station_abm.planner.sketch import Sketch, SketchStep, Stack, StandingWagon
from station_abm.track.path import EPS_M


class PlacedState(NamedTuple):
    """The yard between two steps."""

    at: int
    tip_m: float
    inward: bool | None  # the way that the consist last moved
    held: tuple[int, ...]
    stacks: tuple[Stack, ...]
    shunter_at: int | None  # as in `Consist`


class NormTimer:
    """`costs.half_run_s`, but exact for every norm."""

    def __init__(self, timing: Timing) -> None:
        self._norm_s = cache(timing.half_run_s)

    def __call__(self, prices: costs.PriceList, length_m: float, wagons: int, kmh: float) -> float:
        """The time of a half-run."""
        if prices.is_sampled and length_m > EPS_M:
            return self._norm_s(round(length_m, 6), wagons, kmh)
        return costs.kinematic_s(prices, length_m, wagons, kmh)


class StepTimer:
    """A consist that has come before a track. Its `seconds` are infinite once it does what it can't."""

    def __init__(self, sketch: Sketch, half_run_s: NormTimer, state: PlacedState, track: int) -> None:
        self.sketch = sketch
        self.track = track
        self.tip_m = state.tip_m
        self.held = list(state.held)
        self.seconds = 0.0
        self.has_pushed_up = False
        self._half_run_s = half_run_s
        self._before = state
        self._inward = state.inward
        self._shunter_at = state.shunter_at if track == state.at else None
        self._row = list(state.stacks[track])
        self._securing = sketch.securing[track]
        self._limit_kmh = sketch.tracks[track].ways[0].rail.speed_kmh or math.inf
        if track != state.at:
            self._come_from(state.at)

    def after(self, order: SketchStep) -> "StepTimer":
        """A copy that has carried out an order on this track."""
        twin = object.__new__(StepTimer)
        twin.__dict__ = self.__dict__ | {"held": self.held.copy(), "_row": self._row.copy()}
        if order.pull:
            twin._pull(order.wagons)
        else:
            twin._set(order.wagons, order.at_m)
        return twin

    def state(self) -> PlacedState:
        """The yard as it is now."""
        stacks = list(self._before.stacks)
        stacks[self.track] = tuple(self._row)
        inward = self._inward if self.sketch.prices.reverse_s else None
        shunter_at = self._shunter_at if self.sketch.prices.walk_s_per_m else None
        held = tuple(self.held)
        return PlacedState(self.track, round(self.tip_m, 6), inward, held, tuple(stacks), shunter_at)

    def _come_from(self, start: int) -> None:
        way = self.sketch.links[start][self.track]
        if way is None or self.sketch.engine.length_m + self.sketch.length_m(self.held) > way.room_m:
            self.seconds = math.inf
            return
        if way.out_m >= 0:
            self._limit_kmh = way.out_kmh
            self._run_to(-way.out_m)
            self._inward = True
        self.seconds += way.between_s
        self.tip_m = -way.in_m
        self._limit_kmh = way.in_kmh

    def _pull(self, wagons: int) -> None:
        prices = self.sketch.prices
        wanted = len(self.held) + wagons
        while len(self.held) < wanted:
            first = len(self.held)
            self._shunter_at = first
            group_m = self._couple()
            if len(self.held) > wanted:
                self._leave(len(self.held) - wanted, self.sketch.length_m(self.held[first:wanted]))
            elif self._securing.at_far_end:
                self.seconds += costs.far_end_walk_s(prices, group_m)
        self.seconds += costs.brake_test_s(prices, wagons)

    def _set(self, wagons: int, at_m: float) -> None:
        sketch = self.sketch
        kept = len(self.held) - wagons
        cut_m = sketch.length_m(self.held[kept:])
        kept_m = sketch.engine.length_m + sketch.length_m(self.held[:kept])
        far_m = at_m + cut_m
        walk_m = cut_m
        if self._shunter_at is not None and far_m < self.tip_m + EPS_M:
            nearer, farther = sorted([self._shunter_at, kept])
            walk_m = costs.drawn_up_walk_m(sketch.prices, cut_m, sketch.length_m(self.held[nearer:farther]))
        while self._row and self._row[0].at_m < far_m + EPS_M:
            group_m = self._couple()
            far_m += group_m
            if far_m > self.tip_m + EPS_M:
                self.has_pushed_up = True
                self.seconds += costs.far_end_walk_s(sketch.prices, group_m)
        self._run_to(far_m)
        self._leave(len(self.held) - kept, walk_m)
        if far_m > sketch.holds_m[self.track] or kept_m > at_m + sketch.behind_m[self.track]:
            self.seconds = math.inf

    def _run_to(self, tip_m: float, creep_m: float = 0) -> None:
        prices = self.sketch.prices
        distance_m = abs(tip_m - self.tip_m)
        if distance_m < EPS_M:
            return
        inward = tip_m > self.tip_m
        kinds = [self.sketch.kinds[kind] for kind in self.held]
        if sum([kind.mass_t for kind in kinds]) > self.sketch.engine.tonnage_t:
            self.seconds = math.inf
        if self._inward not in (None, inward):
            self.seconds += prices.reverse_s
        careful = any(kind.careful for kind in kinds)
        kmh = min(self._limit_kmh, costs.limit_kmh(prices, len(kinds), inward, careful))
        creep_m = min(creep_m, distance_m)
        self.seconds += self._half_run_s(prices, distance_m - creep_m, len(kinds), kmh)
        self.seconds += costs.creep_s(prices, creep_m, kmh)
        self.tip_m = tip_m
        self._inward = inward

    def _couple(self) -> float:
        """Close up to the next group and couple to it. Returns its length."""
        self._run_to(self._row[0].at_m, self.sketch.prices.creep_m)
        before = len(self.held)
        near_m = self.tip_m
        while self._row and self._row[0].at_m < self.tip_m + EPS_M:
            kind = self._row.pop(0).kind
            self.held.append(kind)
            self.tip_m += self.sketch.kinds[kind].length_m
        self.seconds += costs.coupling_s(self.sketch.prices, self._securing, len(self.held) - before)
        return self.tip_m - near_m

    def _leave(self, wagons: int, walk_m: float) -> None:
        self._shunter_at = None
        for _ in range(wagons):
            kind = self.held.pop()
            self.tip_m = round(self.tip_m - self.sketch.kinds[kind].length_m, 6)
            self._row.insert(0, StandingWagon(self.tip_m, kind))
        self.seconds += costs.leaving_s(self.sketch.prices, self._securing, wagons, walk_m)
