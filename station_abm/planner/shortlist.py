"""The plans that the searches propose, as the rules pass and time them."""

import math
from collections.abc import Sequence

from station_abm.planner.task import PlanningTask, WorkablePlan, moves_in
from station_abm.shunting.goal import unmet
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out

_SLOWEST = 1.5  # times the best plan: a slower one is worth nobody's look


class Shortlist:
    """Keeps the best plan by the task's wishes, and others that are better in some other way."""

    def __init__(self, task: PlanningTask) -> None:
        self.task = task
        self.best: WorkablePlan | None = None
        self.refusal: Refusal | None = None  # of the first plan that the rules did not pass
        self._plans: list[WorkablePlan] = []

    @property
    def time_s(self) -> float:
        """Of the best plan; infinite while there is none."""
        return self.best.time_s if self.best else math.inf

    @property
    def moves(self) -> float:
        """Of the best plan; infinite while there is none."""
        return self.best.moves if self.best else math.inf

    def consider(self, steps: Sequence[Step]) -> bool:
        """Keep a plan if the rules pass it, it reaches the goal, and it is as the user wishes."""
        if any(steps == plan.steps for plan in self._plans):
            return True
        plan = self._worked(steps)
        if plan is None:
            return False
        self._plans.append(plan)
        if self.best is None or self._rank(plan) < self._rank(self.best):
            self.best = plan
        return True

    def alternatives(self) -> dict[str, WorkablePlan]:
        """The plans that beat the best in time, in moves, or by pushing nothing up."""
        best = self.best
        if best is None:
            return {}
        plans = sorted(self._plans, key=lambda plan: plan.time_s)
        plans = [plan for plan in plans if plan.time_s <= _SLOWEST * best.time_s]
        found = {}
        if plans[0].time_s < best.time_s - 0.01:
            found["quickest"] = plans[0]
        fewest = min(plans, key=lambda plan: plan.moves)
        if fewest.moves < best.moves:
            found["fewer_moves"] = fewest
        gentle = next((plan for plan in plans if not plan.pushes), None)
        if gentle and best.pushes and gentle not in found.values():
            found["no_pushing_up"] = gentle
        return found

    def _rank(self, plan: WorkablePlan) -> tuple[float, float]:
        if self.task.objective == "moves":
            return plan.moves, round(plan.time_s, 7)
        return round(plan.time_s + self.task.wishes.move_s * plan.moves, 7), plan.moves

    def _worked(self, steps: Sequence[Step]) -> WorkablePlan | None:
        task = self.task
        hopeless_s = math.inf
        if moves_in(steps) >= self.moves:
            hopeless_s = _SLOWEST * self.time_s + 1
        yard = task.yard
        time_s = 0.0
        pushes = 0
        for step in steps:
            try:
                move = work_out(task.site, yard, step)
            except Refusal as refusal:
                self.refusal = self.refusal or refusal
                return None
            yard = move.yard
            time_s += move.duration_s
            pushes += move.pushes_up
            if time_s > hopeless_s or (pushes and not task.wishes.may_push_up):
                return None
        if any(unmet(task.goal, task.site, yard)):
            return None
        return WorkablePlan(steps, time_s, pushes)
