"""`method: best`: runs the searches, and lets the rules choose among their answers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.norms.timing import NO_OPERATIONS
from station_abm.planner import exact, fewest
from station_abm.planner.beam import beam_orders
from station_abm.planner.bounds import LowerBounds
from station_abm.planner.effort import DEFAULT_EFFORT, Budget
from station_abm.planner.outline import Outline
from station_abm.planner.sketch import FREE, Sketch, SketchStep
from station_abm.shunting.classic import classic_plan
from station_abm.shunting.goal import Goal, unmet, with_barriers
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step, step_name
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.texts import Text, joined

_MOVE_S = 10_000  # what a move is worth in seconds, where moves come first


@dataclass(frozen=True)
class PlanningTask:
    site: Site
    yard: Yard  # as it stands, which may be in the middle of a plan
    goal: Goal
    locomotive: str
    home: str  # the track on which it ends
    objective: str = "time"
    source: str = ""  # for messages


@dataclass(frozen=True)
class Planned:
    steps: Sequence[Step]
    time_s: float
    lower_bound_s: float
    lower_bound_moves: int
    is_proven: bool
    is_stopped: bool

    @property
    def moves(self) -> int:
        return sum(step.action != "go" for step in self.steps)


def best_plan(
    task: PlanningTask, effort: float = DEFAULT_EFFORT, on_progress: ProgressCallback | None = None
) -> Planned:
    """Raises `InputError` if the goal can't be reached, or no plan was found within the effort."""
    return _Planner(task, Budget(effort, on_progress)).plan()


def obstacle(sketch: Sketch) -> Text | None:
    """A reason that shows without any search."""
    engine, kinds = sketch.engine, sketch.kinds
    rows = [[kind for _, kind in stack] for stack in sketch.stacks]
    loose = [
        (t, kinds[kind]) for t, row in enumerate(rows) for kind in row[: len(row) - sketch.settled(t, row)]
    ]
    for t, wagon in loose if sketch.is_plain else ():
        room_m = max(way.room_m for way in sketch.links[t][:-1] if way)
        if wagon.mass_t > engine.tonnage_t:
            return Text(
                "a wagon on track {track} weighs {mass} t, and {locomotive} may move {limit} t. "
                "Raise tonnage_t.",
                track=sketch.names[t],
                mass=wagon.mass_t,
                locomotive=engine.name,
                limit=engine.tonnage_t,
            )
        if engine.length_m + wagon.length_m > room_m:
            return Text(
                "the locomotive with one wagon is {length} m long, and from track {track} there are {room} m "
                "in which to reverse. Lengthen the lead.",
                length=engine.length_m + wagon.length_m,
                track=sketch.names[t],
                room=room_m,
            )
    free_m = sum(kinds[kind].length_m for kind in sketch.wagons if kinds[kind].group == FREE)
    if sketch.is_plain and free_m > sum(
        m for m, w in zip(sketch.holds_m, sketch.wanted, strict=True) if w is None
    ):
        return Text(
            "the tracks outside it can't hold the wagons that it doesn't name. Add their destinations to it."
        )
    return None


def _is_uniform(site: Site) -> bool:
    """The sketch times hand turnouts, and limits that hold on a part of a route, only roughly."""
    by_hand = (
        any(joint.by_hand for joint in site.layout.joints.values())
        and site.timing.operations.hand_turnout_min
    )
    return not by_hand and not any(rail.limits for rail in site.layout.rails.values())


class _Planner:
    def __init__(self, task: PlanningTask, budget: Budget) -> None:
        self.task, self.budget, self.by_moves = task, budget, task.objective == "moves"
        goal, yard = with_barriers(task.goal, task.site, task.yard)
        self.sketch = Sketch(task.site, yard, goal, task.locomotive, task.home)
        self.barrier_is_chosen = goal is not task.goal
        self.steps: Sequence[Step] | None = None
        self.time_s = self.moves = math.inf
        self.refusal: Refusal | None = None

    def plan(self) -> Planned:
        task, sketch = self.task, self.sketch
        whole = (
            Sketch(task.site, task.yard, task.goal, task.locomotive, task.home)
            if self.barrier_is_chosen
            else sketch
        )
        if not any(unmet(task.goal, task.site, task.yard)):
            self._try_orders([])
            if self.steps is not None:
                return Planned(self.steps, self.time_s, 0, 0, True, False)
        least_s, least_moves = LowerBounds(whole).at_start()
        if cause := obstacle(sketch):
            raise InputError(at(task.source, joined(Text("the goal can't be reached:"), cause)))
        wagons, is_ordered = len(sketch.wagons), any(len(set(wanted or ())) > 1 for wanted in sketch.wanted)
        is_small = wagons <= exact.MAX_WAGONS
        is_puzzle = wagons <= fewest.MAX_WAGONS and (self.by_moves or (is_ordered and is_small))
        self._beam(0.04 if wagons <= 8 else 0.4 if is_small or is_puzzle else 1)
        self._try_classic()
        proven = False
        if is_puzzle or (self.steps is None and wagons <= fewest.MAX_WAGONS):
            least_moves, proven = self._fewest(least_moves, 1 if self.by_moves or self.steps is None else 0.6)
        if self.steps is None:
            raise InputError(at(task.source, self._why_not(is_impossible=proven)))
        if not self.by_moves:
            least_s, proven = self._quickest(least_s) if is_small else (least_s, False)
        proven |= self.moves <= least_moves if self.by_moves else self.time_s <= least_s + 1e-6
        return Planned(
            self.steps, self.time_s, min(least_s, self.time_s), least_moves, proven, self.budget.stopped
        )

    @property
    def _sees_all(self) -> bool:
        return self.sketch.is_plain and not self.barrier_is_chosen

    def _beam(self, share: float) -> None:
        with self.budget.part(share) as budget:
            orders = beam_orders(self.sketch, budget, _MOVE_S * self.by_moves)
        if orders is not None:
            self._try_orders(orders)

    def _fewest(self, least_moves: int, share: float) -> tuple[int, bool]:
        with self.budget.part(share) as budget:
            outcome = fewest.fewest(self.sketch, self.moves, budget)
        if outcome.orders:
            self._try_orders(outcome.orders)
        if not self._sees_all:
            return least_moves, False
        is_settled = outcome.is_complete and (not outcome.orders or self.moves == len(outcome.orders))
        return max(least_moves, outcome.least_moves), is_settled

    def _quickest(self, least_s: float) -> tuple[float, bool]:
        if not self.sketch.is_plain:
            return least_s, False
        timing, outline = self.task.site.timing, Outline(self.sketch, self.time_s, self.budget)
        if outline.orders:
            self._try_orders(outline.orders)
        least_s = max(least_s, outline.least_s * self._sees_all)
        if not outline.is_complete:
            return least_s, False
        outcome = exact.quickest(self.sketch, outline, self.time_s, self.budget)
        if outcome.orders:
            self._try_orders(outcome.orders)
        agrees = not outcome.is_complete or abs(self.time_s - outcome.least_s) < 1e-3
        if not (agrees and self._sees_all and _is_uniform(self.task.site)):
            return least_s, False
        # Where time is concave in length, leaving wagons between the places that were tried gains nothing.
        if timing.operations == NO_OPERATIONS and timing.model in ("kinematic", "official"):
            least_s = self.time_s if outcome.is_complete else max(least_s, outcome.least_s)
        return least_s, outcome.is_complete

    def _try_classic(self) -> None:
        task = self.task
        if task.site.leads and self.sketch.is_home and task.locomotive == next(iter(task.yard.consists)):
            try:
                steps, _ = classic_plan(task.site, task.yard, task.goal, None, task.source)
            except InputError:
                return
            self._try(steps)

    def _try_orders(self, orders: Iterable[SketchStep]) -> None:
        self._try(self.sketch.steps(orders, lambda n: joined(self.task.source, step_name(n), by=", ")))

    def _try(self, steps: Sequence[Step]) -> None:
        """Keep the plan if the rules pass it, it reaches the goal, and it is the best so far."""
        task, yard, time_s = self.task, self.task.yard, 0.0
        moves = sum(step.action != "go" for step in steps)
        to_beat_s = math.inf if self.by_moves and moves < self.moves else self.time_s
        if self.by_moves and moves > self.moves:
            return
        try:
            for step in steps:
                move = work_out(task.site, yard, step)
                yard, time_s = move.yard, time_s + move.duration_s
                if time_s >= to_beat_s:
                    return
        except Refusal as refusal:
            self.refusal = self.refusal or refusal
            return
        if not any(unmet(task.goal, task.site, yard)):
            self.steps, self.time_s, self.moves = steps, time_s, moves

    def _why_not(self, is_impossible: bool) -> Text:
        if is_impossible:
            return Text(
                "the goal can't be reached: every way was tried, and the tracks and the lead leave "
                "too little room to reorder the wagons. Lengthen one, or ease the goal."
            )
        if self.budget.left <= 0:
            return Text("the effort ran out before a plan was found; one may still exist. Raise `effort`.")
        tried = (
            Text("The nearest plan fails because {cause}", cause=self.refusal.cause) if self.refusal else ""
        )
        return joined(
            Text("no plan was found that works each track from its throat with one locomotive."), tried
        )
