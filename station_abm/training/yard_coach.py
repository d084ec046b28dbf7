"""The best known way to finish a shunting task from wherever a trainee has got to."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.planner.loose import best_of_all, loose_actions, trimmed
from station_abm.planner.part_plan import PartPlan
from station_abm.planner.task import PlanningTask
from station_abm.scenario.sorting import PreparedSorting
from station_abm.shunting.goal import unmet
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step, in_rows, run_home
from station_abm.shunting.start import ListedLocomotive
from station_abm.shunting.state import Yard
from station_abm.texts import Text

NO_KICKS = Text("this task does not allow kicks. Set the cut with the locomotive.")


class Finish(NamedTuple):
    """Steps that reach the goal, and their time. That is infinite if none are known."""

    time_s: float = math.inf
    steps: Sequence[Step] = ()


class Coach:
    """Finds and times ways to finish one shunting task."""

    def __init__(self, prepared: PreparedSorting) -> None:
        self.prepared = prepared
        self.site = prepared.site
        self.goal = prepared.settings.goal
        self._actions = loose_actions(self.site, prepared.settings.kicks)

    def after(self, steps: Sequence[Step]) -> PartPlan:
        """The work so far, when these steps are done."""
        return PartPlan(self.site, self.prepared.yard).with_rows(steps)

    def task(self, yard: Yard, objective: str = "time", source: str = "") -> PlanningTask:
        """What the planner is asked: to reach the goal from this yard, with the first locomotive."""
        settings = self.prepared.settings
        first = settings.locomotives[0]
        return PlanningTask(
            self.site, yard, self.goal, first.name, first.track, objective, source, settings.wishes
        )

    def is_solved(self, yard: Yard) -> bool:
        """Whether the yard meets the goal."""
        return not any(unmet(self.goal, self.site, yard))

    def is_same(self, one: Step, other: Step) -> bool:
        """Whether two steps order the same thing, whatever their numbers."""

        def key(step: Step) -> tuple[object, ...]:
            end = step.end or self.site.throat_ends[step.track]
            return step.locomotive, step.action, step.track, step.wagons, round(step.at_m, 3), end

        return key(one) == key(other)

    def finish(self, so_far: PartPlan, effort: float, before: Sequence[Step] = ()) -> Finish:
        """The quickest finish that is found after some steps.

        `before` is how one would have finished a step ago: after a mere detour, it still works.
        """
        if self.is_solved(so_far.yard):
            home = self.tried(so_far, ())
            if home.time_s < math.inf:
                return home
        finishes = []
        if before:
            finishes.append(self.tried(so_far, before))
            finishes.append(self.tried(so_far, before[1:]))
        with suppress(InputError):
            planned = best_of_all(self.task(so_far.yard), self._actions, effort)
            finishes.append(self.tried(so_far, planned.steps))
        return min(finishes, key=lambda finish: finish.time_s, default=Finish())

    def tried(self, so_far: PartPlan, steps: Sequence[Step]) -> Finish:
        """These steps, pushing up and the runs home, if the rules pass them and they reach the goal."""
        try:
            plan = so_far.with_rows(steps)
        except Refusal:
            return Finish()
        if not self.is_solved(plan.yard):
            return Finish()
        plan = trimmed(plan, self.task(plan.yard))
        locomotives = self.prepared.settings.locomotives
        away = [locomotive for locomotive in locomotives if not self._is_home(plan.yard, locomotive.name)]
        while away:  # one may have to leave before another can
            one_home = self._first_run_home(plan, away)
            if not one_home:
                return Finish()
            plan, home = one_home
            away.remove(home)
        return Finish(plan.time_s - so_far.now_s, _busy_rows(plan)[len(_busy_rows(so_far)) :])

    def _first_run_home(
        self, plan: PartPlan, away: Sequence[ListedLocomotive]
    ) -> tuple[PartPlan, ListedLocomotive] | None:
        for locomotive in away:
            step = run_home(self.site, locomotive.name, locomotive.track)
            with suppress(Refusal):
                return plan.then(step), locomotive
        return None

    def _is_home(self, yard: Yard, locomotive: str) -> bool:
        home = self.prepared.yard.consists[locomotive].body
        body = yard.consists[locomotive].body
        for place in (body, body.flipped()):
            if place.ways == home.ways and abs(place.start_m - home.start_m) < 1e-3:
                return True
        return False


def _busy_rows(plan: PartPlan) -> list[Step]:
    """Without a run to where the locomotive is already."""
    return in_rows(move.step for move in plan.moves if move.tasks)
