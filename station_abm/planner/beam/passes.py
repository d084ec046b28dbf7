"""Spends a budget on passes of the beam search, and reads their plans."""

import importlib
from collections import defaultdict
from typing import NamedTuple

from station_abm.planner.beam.records import DRAW_UP, NOTHING, PULL, SET_DEEPER, Search, Tally
from station_abm.planner.beam.tables import tables_of
from station_abm.planner.beam.weights import ORDERING, SORTING, Weights, varied
from station_abm.planner.effort import Budget
from station_abm.planner.sketch import Sketch, SketchStep
from station_abm.planner.wishes import Wishes

STEP_WORK = 0.03  # of the budget, for each step that is tried
SMALL_WORK = 400  # a search within this is over before the compiler could be loaded
_STEPS_BETWEEN_REPORTS = 50_000
_MOST_PLACES = 250_000  # the width times the levels, which bounds the memory
_MOST_INTERPRETED = 15_000  # the width times the levels times the tracks
_SHORT_TRAIN = 12
_FIRST_ORDERING_WIDTH = 8  # a greedy pass loses its way in a long train that is to be put in order
_WIDEST_FOR_A_PLAN = 100  # so far it is widened beyond its budget, until it has one
_TRIAL_ABOVE = 100  # a pass so many times wider than the first is measured by a trial first,
_TRIAL_SHARE = 0.04  # of this share of its width
_MOST_PASSES = 30
_LEAST_FOR_VARIETY = 50_000  # of work. With more, a long train in block order gets passes with other weights
_WIDENING_SHARE = 0.5
_VARIED_PASSES = 8
_NODES_PER_PLACE = 4
_PILES_PER_NODE = 3


class Found(NamedTuple):
    """A plan, and its cost as the search reckons it."""

    cost_s: float
    orders: list[SketchStep]


def beam_orders(sketch: Sketch, budget: Budget) -> list[SketchStep] | None:
    """The best plan that the budget finds, if any."""
    plans = Beam(sketch, Wishes()).plans(budget)
    return plans[0].orders if plans else None


class Beam:
    """The beam search for one task."""

    def __init__(self, sketch: Sketch, wishes: Wishes) -> None:
        self.sketch = sketch
        self.tables = tables_of(sketch, wishes)
        self.weights = ORDERING if sketch.has_ordered_track else SORTING
        is_long = len(sketch.wagons) > _SHORT_TRAIN
        self.first_width = _FIRST_ORDERING_WIDTH if sketch.has_ordered_track and is_long else 1
        self.widest = 0  # of its passes so far
        self._work_per_width = STEP_WORK  # of the last of them
        self._levels = len(self.tables.pieces) + 1

    def plans(self, budget: Budget) -> list[Found]:
        """The plan of each pass, the best first."""
        if self.first_width == 1 or budget.left < _LEAST_FOR_VARIETY:
            return sorted(filter(None, self._widening_passes(budget)))
        # A long train's order can mislead the estimate at any width. Other weights are misled elsewhere.
        with budget.part(_WIDENING_SHARE):
            plans = self._widening_passes(budget)
        for to_come in range(_VARIED_PASSES, 0, -1):
            width = min(int(budget.left / to_come / self._work_per_width), self.widest)
            if width > self.first_width:
                plans.append(self.one_pass(width, varied(self.weights, len(plans)), budget, is_compiled=True))
        return sorted(filter(None, plans))

    def _widening_passes(self, budget: Budget) -> list[Found | None]:
        """Each pass tells how wide a one the budget still allows."""
        is_large = budget.left > SMALL_WORK
        widest = max(self.first_width, _MOST_PLACES // self._levels)
        plans: list[Found | None] = []
        width = self.first_width
        while True:
            is_compiled = is_large or width * self._levels * self.tables.terms.tracks > _MOST_INTERPRETED
            weights = varied(self.weights, seed=len(plans)) if width == self.widest else self.weights
            before = budget.spent
            plans.append(self.one_pass(width, weights, budget, is_compiled))
            self.widest = width
            self._work_per_width = max(budget.spent - before, STEP_WORK) / width
            affordable = budget.left / self._work_per_width
            if width == self.first_width and affordable > _TRIAL_ABOVE * width:
                affordable *= _TRIAL_SHARE
            if not any(plans) and 1 < width < _WIDEST_FOR_A_PLAN and not budget.stopped:
                affordable = max(affordable, 4 * width)
            if affordable < min(2 * width, widest) or len(plans) == _MOST_PASSES:
                return plans
            width = min(int(affordable), widest)

    def one_pass(self, width: int, weights: Weights, budget: Budget, is_compiled: bool) -> Found | None:
        """The best plan of a beam of this width. It is the same whether or not the search is compiled."""
        if not self.tables.pieces:
            return None
        engine = importlib.import_module(f"{__package__}.{'compiled' if is_compiled else 'interpreted'}")
        search = engine.new_search(self.sketch.prices, weights, self.tables, self._tally(width))
        tally = search.tally
        while True:
            before = tally.work
            engine.advance(search, _STEPS_BETWEEN_REPORTS)
            budget.spend(STEP_WORK * int(tally.work - before))
            if tally.level <= 0:
                return self._best(search)
            if budget.stopped:
                tally.width = 1  # it finishes greedily, so that there is a plan
            elif budget.left < 0 and width > _WIDEST_FOR_A_PLAN:
                tally.width = min(tally.width, width // 8)

    def _tally(self, width: int) -> Tally:
        tracks = self.tables.terms.tracks
        nodes = _NODES_PER_PLACE * width * self._levels + 40 * self._levels + 20_000
        return Tally(
            width=width,
            stride=width,
            index_mask=2 ** nodes.bit_length() - 1,
            most_nodes=nodes,
            most_piles=_PILES_PER_NODE * nodes,
            most_rows=nodes * min(tracks, 24),
        )

    def _best(self, search: Search) -> Found | None:
        finished = [search.heaps[slot] for slot in range(search.levels[0].waiting)]
        if not finished:
            return None
        last = min(finished, key=lambda node: search.nodes[node].whole_s)
        return Found(float(search.nodes[last].whole_s), _orders(search, last))


def _orders(search: Search, last: int) -> list[SketchStep]:
    """The steps that lead to a node, with each cut as deep as hindsight has it."""
    backwards = []
    deeper_m: dict[int, float] = defaultdict(float)  # what later sets add to the visits to each track
    node = search.nodes[last]
    while node.parent != NOTHING:
        track = int(node.track)
        wagons = int(node.wagons)
        if node.action == DRAW_UP:
            backwards.append(SketchStep(False, track, int(node.drawn_up)))
            backwards.append(SketchStep(True, track, wagons + int(node.drawn_up)))
        elif node.action == PULL:
            backwards.append(SketchStep(True, track, wagons))
        else:
            backwards.append(SketchStep(False, track, wagons, float(node.gap_m) + deeper_m[track]))
        if node.visits <= 1:
            deeper_m[track] = 0.0
        elif node.action == SET_DEEPER:
            deeper_m[track] += float(node.deeper_m)
        node = search.nodes[node.parent]
    return backwards[::-1]
