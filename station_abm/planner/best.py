"""`method: best`: runs the searches, and lets the rules choose among their answers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.norms.timing import NO_OPERATIONS
from station_abm.planner import exact, fewest
from station_abm.planner.beam import beam_orders
from station_abm.planner.bounds import LowerBounds
from station_abm.planner.effort import DEFAULT_EFFORT, Budget
from station_abm.planner.impossible import why_impossible
from station_abm.planner.outline import Outline
from station_abm.planner.sketch import Sketch, SketchStep
from station_abm.shunting.classic import classic_plan
from station_abm.shunting.goal import Goal, unmet, with_barriers
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step, step_source
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.texts import Text, joined

_MOVE_S = 10_000  # what a move is worth in seconds, where moves come first
_FEW_WAGONS = 8  # for so few, the exact search does better with the effort than the beam


@dataclass(frozen=True)
class PlanningTask:
    """What the planner is asked: to reach a goal from a yard, with one locomotive."""

    site: Site
    yard: Yard  # as it stands, which may be in the middle of a plan
    goal: Goal
    locomotive: str
    home: str  # the track on which it ends
    objective: str = "time"
    source: str = ""  # for messages


@dataclass(frozen=True)
class Planned:
    """The best plan that was found, and what is known of how good it is."""

    steps: Sequence[Step]
    time_s: float
    lower_bound_s: float
    lower_bound_moves: int
    is_proven: bool
    is_stopped: bool  # by the user, before the effort was spent

    @property
    def moves(self) -> int:
        """How many pulls and sets it has."""
        return _moves_in(self.steps)


def best_plan(
    task: PlanningTask, effort: float = DEFAULT_EFFORT, on_progress: ProgressCallback | None = None
) -> Planned:
    """The best plan found within the effort. Raises `InputError` if there is none, or none was found."""
    return _Planner(task, Budget(effort, on_progress)).plan()


def _moves_in(steps: Sequence[Step]) -> int:
    return sum(step.action != "go" for step in steps)


def _is_timed_exactly(site: Site) -> bool:
    """The searches time hand turnouts and the limits of rails only roughly, and know no limit on a branch."""
    has_hand_turnouts = any(joint.by_hand for joint in site.layout.joints.values())
    if has_hand_turnouts and site.timing.operations.hand_turnout_min:
        return False
    highest_kmh = site.timing.highest_kmh
    for rail in site.layout.rails.values():
        if rail.speed_kmh or any(limit.speed_kmh < highest_kmh for limit in rail.branch_limits):
            return False
    return True


class _Planner:
    """Keeps the best plan so far and the highest bounds, while one search after another has its turn."""

    def __init__(self, task: PlanningTask, budget: Budget) -> None:
        self.task = task
        self.budget = budget
        self.by_moves = task.objective == "moves"
        goal, yard = with_barriers(task.goal, task.site, task.yard)
        self.sketch = Sketch(task.site, yard, goal, task.locomotive, task.home)
        self.barrier_is_chosen = goal is not task.goal
        self.steps: Sequence[Step] | None = None
        self.time_s = math.inf
        self.moves = math.inf
        self.least_s = 0.0
        self.least_moves = 0
        self.refusal: Refusal | None = None  # of the first plan that the rules did not pass

    def plan(self) -> Planned:
        if self._is_solved(self.task.yard):
            self._try_orders([])  # which leaves the run home
            if self.steps is not None:
                return self._planned(self.steps, is_proven=True)
        self.least_s, self.least_moves = LowerBounds(self._sketch_of_whole_task()).at_start()
        cause = why_impossible(self.sketch)
        if cause:
            raise InputError(at(self.task.source, joined(Text("the goal can't be reached:"), cause)))
        self._search_beam()
        self._try_classic()
        moves_are_settled = self._search_fewest()
        if self.steps is None:
            raise InputError(at(self.task.source, self._why_no_plan(is_impossible=moves_are_settled)))
        if self.by_moves:
            is_proven = moves_are_settled or self.moves <= self.least_moves
        else:
            time_is_settled = self._search_quickest()
            is_proven = time_is_settled or self.time_s <= self.least_s + 1e-6
        return self._planned(self.steps, is_proven)

    def _planned(self, steps: Sequence[Step], is_proven: bool) -> Planned:
        lower_bound_s = min(self.least_s, self.time_s)
        return Planned(steps, self.time_s, lower_bound_s, self.least_moves, is_proven, self.budget.stopped)

    def _sketch_of_whole_task(self) -> Sketch:
        """A bound must hold for any choice of barrier wagons, so it comes from a sketch that makes none."""
        if not self.barrier_is_chosen:
            return self.sketch
        task = self.task
        return Sketch(task.site, task.yard, task.goal, task.locomotive, task.home)

    @property
    def _sees_all(self) -> bool:
        """Whether a search that is complete on the sketch has left out no plan of the real task."""
        return self.sketch.is_plain and not self.barrier_is_chosen

    @property
    def _is_small(self) -> bool:
        return len(self.sketch.wagons) <= exact.MAX_WAGONS

    @property
    def _is_puzzle(self) -> bool:
        """Whether the order of the wagons is the hard part, and there are few enough to try every one."""
        if self.by_moves:
            return len(self.sketch.wagons) <= fewest.MAX_WAGONS
        has_ordered_track = any(wanted and len(set(wanted)) > 1 for wanted in self.sketch.wanted)
        return self._is_small and has_ordered_track

    def _search_beam(self) -> None:
        """The beam leaves effort to the other searches, where they can take the task on."""
        if len(self.sketch.wagons) <= _FEW_WAGONS:
            share = 0.04
        elif self._is_small or self._is_puzzle:
            share = 0.4
        else:
            share = 1
        move_s = _MOVE_S if self.by_moves else 0
        with self.budget.part(share) as budget:
            orders = beam_orders(self.sketch, budget, move_s)
        if orders is not None:
            self._try_orders(orders)

    def _search_fewest(self) -> bool:
        """Returns whether it is settled that no plan has fewer moves, or that there is no plan at all."""
        is_last_hope = self.steps is None and len(self.sketch.wagons) <= fewest.MAX_WAGONS
        if not self._is_puzzle and not is_last_hope:
            return False
        share = 1 if self.by_moves or is_last_hope else 0.6
        with self.budget.part(share) as budget:
            outcome = fewest.fewest(self.sketch, self.moves, budget)
        if outcome.orders:
            self._try_orders(outcome.orders)
        if not self._sees_all:
            return False
        self.least_moves = max(self.least_moves, outcome.least_moves)
        rules_agree = not outcome.orders or self.moves == len(outcome.orders)
        return outcome.is_complete and rules_agree

    def _search_quickest(self) -> bool:
        """Returns whether it is settled that no plan is quicker."""
        if not self._is_small or not self.sketch.is_plain:
            return False
        outline = Outline(self.sketch, self.time_s, self.budget)
        if outline.orders:
            self._try_orders(outline.orders)
        if self._sees_all:  # an outline runs at the highest speed, so no limit makes its bound false
            self.least_s = max(self.least_s, outline.least_s)
        if not outline.is_complete:
            return False
        outcome = exact.quickest(self.sketch, outline, self.time_s, self.budget)
        if outcome.orders:
            self._try_orders(outcome.orders)
        rules_agree = not outcome.is_complete or abs(self.time_s - outcome.least_s) < 1e-3
        if not (rules_agree and self._sees_all and _is_timed_exactly(self.task.site)):
            return False
        self._raise_bound(outcome)
        return outcome.is_complete

    def _raise_bound(self, outcome: exact.QuickestPlan) -> None:
        """Where time is concave in length, leaving wagons between the places tried gains nothing."""
        timing = self.task.site.timing
        if timing.operations != NO_OPERATIONS or timing.model not in ("kinematic", "official"):
            return
        if outcome.is_complete:
            self.least_s = self.time_s
        else:
            self.least_s = max(self.least_s, outcome.least_s)

    def _try_classic(self) -> None:
        task = self.task
        first_locomotive = next(iter(task.yard.consists))
        if not task.site.leads or not self.sketch.is_home or task.locomotive != first_locomotive:
            return
        try:
            steps, _ = classic_plan(task.site, task.yard, task.goal, None, task.source)
        except InputError:
            return
        self._try(steps)

    def _try_orders(self, orders: Iterable[SketchStep]) -> None:
        self._try(self.sketch.steps(orders, partial(step_source, self.task.source)))

    def _try(self, steps: Sequence[Step]) -> None:
        """Keep the plan if the rules pass it, it reaches the goal, and it is the best so far."""
        moves = _moves_in(steps)
        to_beat_s = self.time_s
        if self.by_moves and moves > self.moves:
            return
        if self.by_moves and moves < self.moves:
            to_beat_s = math.inf
        yard = self.task.yard
        time_s = 0.0
        for step in steps:
            try:
                move = work_out(self.task.site, yard, step)
            except Refusal as refusal:
                self.refusal = self.refusal or refusal
                return
            yard = move.yard
            time_s += move.duration_s
            if time_s >= to_beat_s:
                return
        if self._is_solved(yard):
            self.steps = steps
            self.time_s = time_s
            self.moves = moves

    def _is_solved(self, yard: Yard) -> bool:
        return not any(unmet(self.task.goal, self.task.site, yard))

    def _why_no_plan(self, is_impossible: bool) -> Text:
        if is_impossible:
            return Text(
                "the goal can't be reached: every way was tried, and the tracks and the lead leave "
                "too little room to reorder the wagons. Lengthen one, or ease the goal."
            )
        if self.budget.left <= 0:
            return Text("the effort ran out before a plan was found; one may still exist. Raise `effort`.")
        cause = Text("no plan was found that works each track from its throat with one locomotive.")
        if self.refusal:
            return joined(cause, Text("The nearest plan fails because {cause}", cause=self.refusal.cause))
        return cause
