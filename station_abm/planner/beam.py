"""A beam search over visits to tracks. States compete with those that have as many cuts left to deliver.

How deep to set a cut is decided in hindsight. When the next cut comes, it either pushes the earlier ones,
or they count as having been set deeper, to leave room for it.
"""

import math
from collections import defaultdict
from operator import itemgetter
from typing import Any

from station_abm.planner.effort import Budget
from station_abm.planner.piles import EMPTY, Pile, Piler, Weights
from station_abm.planner.sketch import FREE, Sketch, SketchStep

_MOST_PULLED = 8  # cuts in one pull
_MOST_PARKED = 3
_ROUNDS = 3  # steps in a row that deliver nothing
_MOST_ROUNDS = 40  # where nothing else helps
_HASTE = 0.7
_WIDEST = 5000

PULL, DRAW_UP, SET, DEEPEN = range(4)

# Tuples, for speed. A track is (its loose pile, the gap behind its post, its settled wagons with their
# length, mass and care, the sets that hindsight may deepen, the length and the wagons of the push among
# them, estimate, hash).
BeamTrack = tuple[Pile, float, int, float, float, int, int, float, int, float, int]
# A state is (estimate of the whole, time so far, track, tip, consist, tracks, their estimates, their runs,
# their hashes, the steps so far as a chain).
BeamState = tuple[float, float, int, float, Pile, tuple[BeamTrack, ...], float, int, int, Any]


def beam_orders(sketch: Sketch, budget: Budget, step_s: float = 0) -> list[SketchStep] | None:
    """A greedy pass, then a narrow beam, which tells how wide a one the rest of the work allows."""
    beam, width, best = Beam(sketch, step_s), 1, None
    for part in 0.05, 0.9, 0:
        before = budget.spent
        best = min(filter(None, (best, beam.search(width, budget))), default=None)
        affordable = min(_WIDEST, width * budget.left / max(budget.spent - before, 1))
        if affordable < 2.5 * width:
            break
        width = max(2 * width, int(part * affordable))
    return None if best is None else best[1]


class Beam:
    def __init__(self, sketch: Sketch, step_s: float = 0, weights: Weights = Weights()) -> None:  # noqa: B008
        self.sketch, self.step_s, self.weights = sketch, step_s, weights
        self.piler = Piler(sketch, weights, step_s)
        norms = sketch.site.timing.operations
        self.reverse_s, self.walk_s = 60 * norms.reverse_min, 60 * norms.walk_min_per_m
        self.couple_s = 60 * (norms.couple_min + norms.shoe_min)
        self.leave_s = 60 * (norms.uncouple_min + norms.shoe_min)
        self.creep_m, self.creep_s = norms.closing_up_m, 3.6 / norms.closing_up_kmh
        self.brakes_s = (
            (60 * norms.brake_test_min, 60 * norms.brake_test_min_per_wagon)
            if sketch.site.timing.brakes
            else (0, 0)
        )
        self.pulling_kmh, self.pushing_kmh = (
            [sketch.limit_kmh(1, push, care) for care in (False, True)] for push in (False, True)
        )
        self.light_kmh = sketch.limit_kmh(0, False, False)
        # The longest cut that can be taken off each track, and the longest that can be taken anywhere.
        self.longest_m = [
            max((way.room_m for way in row[:-1] if way), default=0) - sketch.engine.length_m
            for row in sketch.links
        ]
        self.always_m = min((way.room_m for row in sketch.links for way in row[:-1] if way), default=0)
        self.always_m -= sketch.engine.length_m
        self.slack_s = weights.slack * self.piler.nearest_s[self.piler.source]
        self.work, self.is_stuck = 0, False

    def search(self, width: int, budget: Budget) -> tuple[float, list[SketchStep]] | None:
        """The cost and the orders of the best plan found with a beam of `width`."""
        self.width, self.layers = width, defaultdict[int, dict[int, BeamState]](dict)
        self.cutoffs: dict[int, float] = defaultdict(lambda: math.inf)
        self.seen: dict[int, float] = {}
        start = self._start()
        self.level = start[4][6] + start[7]
        self.layers[self.level][0] = start
        while self.level > 0:
            for round_ in range(_MOST_ROUNDS):
                if round_ >= _ROUNDS and any(
                    states for level, states in self.layers.items() if level < self.level
                ):
                    break
                self.cutoffs.pop(self.level, None)
                self.is_stuck = round_ >= _ROUNDS
                for key, state in self._best(self.layers.pop(self.level, {})):
                    if state[0] > self.cutoffs[self.level - 1] + self.slack_s:
                        break  # no step is likely to make up for so much
                    self.seen[key] = state[1]
                    self._expand(state)
                budget.spend(self.work)
                self.work = 0
                if budget.stopped or budget.left < 0:
                    self.width = 1  # finish greedily, so that there is a plan
            self.layers.pop(self.level, None)
            self.level = max((level for level, states in self.layers.items() if states), default=-1)
        ends = [
            (state[1] + self.sketch.home_s(state[2], state[3]), state[9]) for state in self.layers[0].values()
        ]
        cost, chain = min(ends, key=itemgetter(0), default=(math.inf, None))
        return None if cost == math.inf else (cost, _orders(chain))

    def _best(self, states: dict[int, BeamState]) -> list[tuple[int, BeamState]]:
        return sorted(states.items(), key=lambda item: item[1][0])[: self.width]

    def _start(self) -> BeamState:
        sketch, piler, tracks = self.sketch, self.piler, []
        for t, stack in enumerate(sketch.stacks):
            kinds = [kind for _, kind in stack]
            loose = len(kinds) - sketch.settled(t, kinds)
            pile, settled = EMPTY, [sketch.kinds[kind] for kind in kinds[loose:]]
            for cut in reversed(piler.cuts(kinds[:loose], self.always_m)):
                pile = piler.parked(pile, cut, t)
            totals = [sum(kind[field] for kind in settled) for field in (1, 2, 3)]
            tracks.append(
                self._track(t, pile, stack[0][0] if loose else 0, (len(settled), *totals), (0, 0, 0))
            )
        held = EMPTY
        for cut in piler.cuts(sketch.held, self.always_m):
            held = piler.coupled(held, cut)
        sums = sum(t[9] for t in tracks), sum(t[0][6] for t in tracks), sum(t[10] for t in tracks)
        return 0, 0, sketch.at, sketch.tip_m, held, tuple(tracks), *sums, None

    def _track(self, t: int, pile: Pile, gap_m: float, settled: Any, sets: Any) -> BeamTrack:
        weights = self.weights
        left_s = pile[7] + gap_m * self.piler.metre_s * min(1 + weights.depth * pile[6], weights.deepest)
        return (pile, gap_m) + settled + sets + (left_s, hash((t, pile[8], gap_m, settled[0])))  # noqa: RUF005

    def _expand(self, state: BeamState) -> None:
        sketch, run_s = self.sketch, self.sketch.run_s
        _, spent_s, at, tip_m, held, tracks, _, _, _, _ = state
        wagons, careful, length_m = held[2], held[5] > 0, held[3] + sketch.engine.length_m
        out_kmh, in_kmh = (
            (self.pulling_kmh[careful], self.pushing_kmh[careful]) if wagons else (self.light_kmh,) * 2
        )
        for t, way in enumerate(sketch.links[at][:-1]):
            if way is not None and length_m <= way[3]:
                out_m, in_m, between_s, _, out_limit, in_limit = way
                arrive_s = spent_s + self.step_s + between_s
                if out_m >= 0:
                    arrive_s += self.reverse_s + run_s(tip_m + out_m, wagons, min(out_kmh, out_limit))
                kmh = min(in_kmh, in_limit)
            elif t == at and (not wagons or state[9] is None):
                arrive_s, in_m, kmh = spent_s + self.step_s, -tip_m, in_kmh
            else:
                continue
            if tracks[t][0][2]:
                self._pulls(state, t, arrive_s + self._meet_s(in_m + tracks[t][1], wagons, kmh))
            if wagons:
                self._sets(state, t, arrive_s, in_m, kmh)

    def _meet_s(self, distance_m: float, wagons: int, kmh: float) -> float:
        """Running up to wagons and coupling to them."""
        creep_m = min(self.creep_m, max(distance_m, 0))
        return self.sketch.run_s(distance_m - creep_m, wagons, kmh) + creep_m * self.creep_s + self.couple_s

    def _pulls(self, state: BeamState, t: int, coupled_s: float) -> None:
        held, track = state[4], state[5][t]
        whole, tip_m, settled = track[0], track[1], track[2:6]
        tonnage_t, longest_m = self.sketch.engine.tonnage_t, self.longest_m[t]
        all_wagons, pile, cuts = held[2] + whole[2] + settled[0], whole, 0
        can_draw_up = held[4] + whole[4] + settled[2] <= tonnage_t
        kmh = self.pulling_kmh[held[5] + whole[5] + settled[3] > 0]
        while pile[2] and cuts < _MOST_PULLED:
            cut, pile = pile[0], pile[1]
            held, tip_m = self.piler.coupled(held, cut), tip_m + cut[2]
            if held[3] > longest_m or held[4] > tonnage_t:
                return
            if (
                pile[0][0] == cut[0]
                and held[3] + pile[0][2] <= self.always_m
                and held[4] + pile[0][3] <= tonnage_t
            ):
                continue
            cuts += 1
            taken = whole[2] - pile[2]
            done_s = coupled_s + self.brakes_s[0] + self.brakes_s[1] * taken
            parting_s = self.leave_s + self.walk_s * (whole[3] - pile[3]) if pile[2] or settled[0] else 0
            left = self._track(t, pile, tip_m if pile[2] else 0, settled, (0, 0, 0))
            self._offer(state, done_s + parting_s, t, tip_m, held, left, (PULL, t, taken, 0))
            if pile[2] and can_draw_up:
                rest = pile[2] + settled[0]
                done_s += self.step_s + self.sketch.run_s(tip_m, all_wagons, kmh) + self.brakes_s[1] * rest
                done_s += self.leave_s + self.walk_s * (pile[3] + settled[1])
                self._offer(
                    state,
                    done_s,
                    t,
                    0,
                    held,
                    self._track(t, pile, 0, settled, (0, 0, 0)),
                    (DRAW_UP, t, taken, rest),
                )

    def _sets(self, state: BeamState, t: int, arrive_s: float, in_m: float, kmh: float) -> None:
        sketch, run_s, metre_s = self.sketch, self.sketch.run_s, self.piler.metre_s
        whole = held = state[4]
        pile, gap_m, count, settled_m, settled_t, settled_care, sets, push_m, push_wagons, _, _ = state[5][t]
        wanted, parked, wagons = sketch.wanted[t], 0, whole[2]
        standing, free_m = pile[2] + count, sketch.holds_m[t] - pile[3] - settled_m
        can_push = whole[4] + pile[4] + settled_t <= sketch.engine.tonnage_t
        push_kmh = min(kmh, self.pushing_kmh[pile[5] + settled_care > 0])
        may_draw_up = state[9] is None and t == state[2]  # the plan starts with the whole train in hand
        while held[2] and (parked < _MOST_PARKED or held[3] > self.longest_m[t] or may_draw_up):
            cut, held = held[0], held[1]
            cut_m = whole[3] - held[3]
            if cut_m > free_m:
                return
            if not pile[2] and cut[0] == (
                FREE if wanted is None else wanted[count] if count < len(wanted) else -1
            ):
                count, settled_m = count + cut[1], settled_m + cut[2]
                settled_t, settled_care = settled_t + cut[3], settled_care + cut[4]
            else:
                pile = self.piler.parked(pile, cut, t)
            if held[0][0] == cut[0] and cut_m + held[0][2] <= free_m and whole[3] <= self.always_m:
                continue
            parked += pile[2] > 0
            done_s, action, at_m = arrive_s + self.leave_s + self.walk_s * cut_m, SET, 0.0
            if not standing:
                done_s, history = done_s + run_s(abs(in_m + cut_m), wagons, kmh), (1, 0.0, 0)
            elif gap_m >= cut_m:
                done_s, at_m, history = (
                    done_s + self._meet_s(in_m + gap_m, wagons, kmh),
                    gap_m - cut_m,
                    (0, 0.0, 0),
                )
            else:
                pushing_s = deepening_s = math.inf
                if can_push:
                    pushing_s = self._meet_s(in_m + gap_m, wagons, kmh) + run_s(
                        cut_m - gap_m, wagons + standing, push_kmh
                    )
                if sets:
                    deepening_s = self._meet_s(in_m + cut_m, wagons, kmh) + metre_s * cut_m * (
                        2 * sets - (push_m > 0)
                    )
                    if push_m:
                        deepening_s += run_s(push_m + cut_m, push_wagons, push_kmh) - run_s(
                            push_m, push_wagons, push_kmh
                        )
                if deepening_s + self.weights.deepen * metre_s * cut_m * sets < pushing_s:
                    done_s, action = done_s + deepening_s, DEEPEN
                    history = sets + 1, push_m and push_m + cut_m, push_wagons
                else:
                    done_s, history = done_s + pushing_s, (1, cut_m - gap_m, wagons + standing)
            filled = self._track(t, pile, at_m, (count, settled_m, settled_t, settled_care), history)
            step = action, t, wagons - held[2], cut_m if action == DEEPEN else at_m
            self._offer(state, done_s, t, at_m, held, filled, step)

    def _offer(
        self, state: BeamState, spent_s: float, t: int, tip_m: float, held: Pile, track: BeamTrack, step: Any
    ) -> None:
        self.work += 1
        piler, old = self.piler, state[5][t]
        tracks_s, runs = state[6] - old[9] + track[9], state[7] - old[0][6] + track[0][6]
        onward = piler.homes[held[0][0]] if held[2] else piler.source
        whole_s = spent_s + tracks_s + held[7] + tip_m * piler.metre_s
        whole_s += piler.hops_s[t][onward] or (2 * piler.nearest_s[t] if held[2] else 0)
        if (
            held[3] > self.always_m
            and (way := self.sketch.links[t][onward])
            and held[3] + self.sketch.engine.length_m > way.room_m
        ):
            whole_s += 2 * piler.nearest_s[t]
        level = min(runs + held[6], self.level)
        if self.is_stuck and level == self.level:
            whole_s -= _HASTE * spent_s  # or it would try every cheap step before one that helps
        if whole_s >= self.cutoffs[level]:
            return
        hashes = state[8] - old[10] + track[10]
        key, layer = hash((hashes, t, held[8])), self.layers[level]
        if spent_s >= self.seen.get(key, math.inf) or (key in layer and spent_s >= layer[key][1]):
            return
        tracks = (*state[5][:t], track, *state[5][t + 1 :])
        layer[key] = whole_s, spent_s, t, tip_m, held, tracks, tracks_s, runs, hashes, (step, state[9])
        if len(layer) > 1.5 * self.width:
            kept = self._best(layer)
            self.layers[level], self.cutoffs[level] = dict(kept), kept[-1][1][0]


def _orders(chain: Any) -> list[SketchStep]:
    steps = []
    while chain:
        steps.append(chain[0])
        chain = chain[1]
    orders: list[SketchStep] = []
    open_sets: dict[int, list[int]] = defaultdict(list)  # those that a later one may deepen
    for action, track, wagons, figure in reversed(steps):
        if action == DEEPEN:
            for i in open_sets[track]:
                orders[i] = orders[i]._replace(at_m=orders[i].at_m + figure)
        else:
            open_sets[track] = []
        if action == DRAW_UP:
            orders += [SketchStep(True, track, wagons + figure), SketchStep(False, track, figure)]
        else:
            open_sets[track] += [len(orders)]
            orders.append(SketchStep(action == PULL, track, wagons, figure if action == SET else 0))
    return orders
