"""`method: kick` and `method: hump`: the manners in which they try a sorting, and which they keep."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from station_abm.errors import InputError, at
from station_abm.planner.best import best_plan
from station_abm.planner.effort import Budget
from station_abm.planner.loose.crew import LooseCrew, LoosePlan, Manner, Sequel
from station_abm.planner.loose.dealing import Breakup
from station_abm.planner.loose.sides import from_a_crest, from_the_lead
from station_abm.planner.part_plan import PartPlan
from station_abm.planner.task import PlanningTask
from station_abm.shunting.move import NoWay, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.state import Yard
from station_abm.texts import Text

_PART_SHARES = (1, 0.9, 0.8, 0.7, 0.55, 0.4, 0.25)  # of the longest part that could be drawn
_MARGINS_M = {"kick": (20, 60, 200), "hump": (100, 300)}
_FAR_END_M = math.inf  # the margin of last resort: no cut then needs to be pushed on
_OUTLINE_EFFORT = 8  # the planner's, where dealing out won't do
_SEQUEL_EFFORT = 3
_MOST_WORK = 150_000  # after so much, a large task makes do with the plans that it has


def loose_plan(task: PlanningTask, action: str, parts: int | None = None) -> LoosePlan:
    """The plan that kicks or humps every cut that can roll. Raises `InputError` if none is found."""
    return LooseMethod(task, action, parts).plan()


def outline_of(steps: Sequence[Step]) -> list[Step]:
    """A plan of pulls and sets, without its run home."""
    outline = [replace(step, number=0, source="") for step in steps]
    if outline and outline[-1].action == "go":
        outline.pop()
    return outline


def _rank(plan: LoosePlan) -> tuple[bool, bool, float]:
    """A plan that goes round the hump, or lets nothing roll, is not the method asked for, however quick."""
    goes_round = any(cut.why.reason == "no_way" for cut in plan.set_cuts)
    return not plan.rolls, goes_round, plan.time_s


class LooseMethod:
    """Kicking keeps the quickest of some lengths of part and depths of aim. Humping takes the train whole."""

    def __init__(self, task: PlanningTask, action: str, parts: int | None = None) -> None:
        self.task = task
        self.action = action
        self._parts = parts
        self._start = PartPlan(task.site, task.yard, Budget(0))
        self._obstacle: str | None = None  # what stopped the first attempt that failed
        self._cannot_run_round = False  # to push over the crest, and no search would change that

    def plan(self) -> LoosePlan:
        """The method's plan. Raises `InputError` if none is found."""
        plans = self._tried(self._dealt_out())
        is_ordered = any(len(destinations) > 1 for destinations in self.task.goal.values())
        wants_the_planner = not plans or (is_ordered and not self._parts)
        if wants_the_planner and not self._cannot_run_round:
            plans += self._tried(self._as_planned(is_needed=not plans))
        if not plans:
            cause = Text(
                "no way was found to let these cuts roll. The nearest plan fails because {cause}",
                cause=self._obstacle,
            )
            raise InputError(at(self.task.source, cause))
        return min(plans, key=_rank)

    def manners_for(self, outline: Sequence[Step], breakup: Breakup | None = None) -> Iterator[Manner]:
        """An outline with each depth of aim."""
        for margin_m in (*_MARGINS_M[self.action], _FAR_END_M):
            yield Manner(outline, partial(self._sequel, breakup), self.action, margin_m)

    def _tried(self, manners: Iterator[Manner]) -> list[LoosePlan]:
        plans: list[LoosePlan] = []
        for manner in manners:
            if plans and manner.margin_m == _FAR_END_M:
                continue
            try:
                plans += filter(None, [LooseCrew(self.task, self._start, manner).work()])
            except Refusal as refusal:
                self._obstacle = self._obstacle or refusal.cause
                self._cannot_run_round |= self._is_held_to_the_leads(refusal)
            except InputError as error:
                self._obstacle = self._obstacle or error.message
            if plans and (self.action == "hump" or self._start.budget.spent > _MOST_WORK):
                break
        return plans

    def _is_held_to_the_leads(self, refusal: Refusal) -> bool:
        """Whether a humping fails for want of a route that reverses on leads alone."""
        return self.action == "hump" and isinstance(refusal, NoWay) and self.task.site.reverse_at == "lead"

    def _dealt_out(self) -> Iterator[Manner]:
        task = self.task
        if task.yard.consists[task.locomotive].wagons:
            return
        outlines = []
        for breakup in from_the_lead(task) if self.action == "kick" else from_a_crest(task):
            for share in _PART_SHARES:
                with suppress(InputError):
                    outline = breakup.outline(task.yard, share, self._parts)
                    if outline not in outlines:
                        outlines.append(outline)
                        yield from self.manners_for(outline, breakup)

    def _as_planned(self, is_needed: bool) -> Iterator[Manner]:
        """The planner can work a yard from any side, and puts a train in order in fewer steps."""
        try:
            planned = best_plan(self.task, _OUTLINE_EFFORT)
        except InputError:
            if is_needed:
                raise
            return
        yield from self.manners_for(outline_of(planned.steps))

    def _sequel(self, breakup: Breakup | None, yard: Yard) -> Sequel:
        """Cuts that went astray are dealt out again. The planner takes made-up trains to their tracks."""
        if breakup and not yard.consists[self.task.locomotive].wagons:
            with suppress(InputError):
                outline = breakup.outline(yard)
                if outline:
                    return Sequel(outline, may_roll=True)
        planned = best_plan(replace(self.task, yard=yard), _SEQUEL_EFFORT)
        return Sequel(outline_of(planned.steps), may_roll=False)
