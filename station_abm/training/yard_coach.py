"""The best known way to finish a shunting task from wherever a trainee has got to."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.planner.best import PlanningTask, best_plan
from station_abm.scenario.sorting import PreparedSorting
from station_abm.shunting.goal import unmet
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.state import Yard


class Finish(NamedTuple):
    time_s: float = math.inf
    steps: Sequence[Step] = ()


class Coach:
    def __init__(self, prepared: PreparedSorting) -> None:
        self.prepared, self.site, self.goal = prepared, prepared.site, prepared.settings.goal

    def task(self, yard: Yard, objective: str = "time", source: str = "") -> PlanningTask:
        first = self.prepared.settings.locomotives[0]
        return PlanningTask(self.site, yard, self.goal, first.name, first.track, objective, source)

    def is_solved(self, yard: Yard) -> bool:
        return not any(unmet(self.goal, self.site, yard))

    def is_same(self, one: Step, other: Step) -> bool:
        def key(step: Step) -> tuple[object, ...]:
            end = step.end or self.site.throat_ends[step.track]
            return step.locomotive, step.action, step.track, step.wagons, round(step.at_m, 3), end

        return key(one) == key(other)

    def finish(self, yard: Yard, effort: float, before: Sequence[Step] = ()) -> Finish:
        """`before` is how one would have finished a step ago: after a mere detour, it still works."""
        if self.is_solved(yard) and (home := self.tried(yard, ())).time_s < math.inf:
            return home
        found = [self.tried(yard, before[skipped:]) for skipped in (0, 1) if before]
        with suppress(InputError):
            found.append(self.tried(yard, best_plan(self.task(yard), effort).steps))
        return min(found, key=lambda finish: finish.time_s, default=Finish())

    def tried(self, yard: Yard, steps: Sequence[Step]) -> Finish:
        """These steps and the runs home, if the rules pass them and they reach the goal."""
        moves = []
        try:
            for step in steps:
                moves.append(move := work_out(self.site, yard, step))
                yard = move.yard
        except Refusal:
            return Finish()
        away = [each for each in self.prepared.settings.locomotives if not self._is_home(yard, each.name)]
        while away:  # one may have to leave before another can
            for each in away:
                step = Step(0, each.name, "go", each.track, end=self.site.named_end(each.track))
                with suppress(Refusal):
                    moves.append(move := work_out(self.site, yard, step))
                    yard = move.yard
                    away.remove(each)
                    break
            else:
                return Finish()
        if not self.is_solved(yard):
            return Finish()
        return Finish(sum(move.duration_s for move in moves), [move.step for move in moves if move.tasks])

    def _is_home(self, yard: Yard, locomotive: str) -> bool:
        home, body = self.prepared.yard.consists[locomotive].body, yard.consists[locomotive].body
        return any(
            each.ways == home.ways and abs(each.start_m - home.start_m) < 1e-3
            for each in (body, body.flipped())
        )
