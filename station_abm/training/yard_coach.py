"""The best known way to finish a shunting task from wherever a trainee has got to."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.planner.best import PlanningTask, best_plan
from station_abm.scenario.sorting import PreparedSorting
from station_abm.shunting.goal import unmet
from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.start import ListedLocomotive
from station_abm.shunting.state import Yard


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

    def finish(self, yard: Yard, effort: float, before: Sequence[Step] = ()) -> Finish:
        """The quickest finish that is found from this yard.

        `before` is how one would have finished a step ago: after a mere detour, it still works.
        """
        if self.is_solved(yard):
            home = self.tried(yard, ())
            if home.time_s < math.inf:
                return home
        finishes = []
        if before:
            finishes.append(self.tried(yard, before))
            finishes.append(self.tried(yard, before[1:]))
        with suppress(InputError):
            planned = best_plan(self.task(yard), effort)
            finishes.append(self.tried(yard, planned.steps))
        return min(finishes, key=lambda finish: finish.time_s, default=Finish())

    def tried(self, yard: Yard, steps: Sequence[Step]) -> Finish:
        """These steps and the runs home, if the rules pass them and they reach the goal."""
        moves = []
        for step in steps:
            try:
                move = work_out(self.site, yard, step)
            except Refusal:
                return Finish()
            moves.append(move)
            yard = move.yard
        locomotives = self.prepared.settings.locomotives
        away = [locomotive for locomotive in locomotives if not self._is_home(yard, locomotive.name)]
        while away:  # one may have to leave before another can
            run_home = self._first_run_home(yard, away)
            if not run_home:
                return Finish()
            moves.append(run_home)
            yard = run_home.yard
            away = [locomotive for locomotive in away if locomotive.name != run_home.step.locomotive]
        if not self.is_solved(yard):
            return Finish()
        time_s = sum(move.duration_s for move in moves)
        return Finish(time_s, [move.step for move in moves if move.tasks])

    def _first_run_home(self, yard: Yard, away: Sequence[ListedLocomotive]) -> Move | None:
        for locomotive in away:
            step = Step(0, locomotive.name, "go", locomotive.track, end=self.site.named_end(locomotive.track))
            with suppress(Refusal):
                return work_out(self.site, yard, step)
        return None

    def _is_home(self, yard: Yard, locomotive: str) -> bool:
        home = self.prepared.yard.consists[locomotive].body
        body = yard.consists[locomotive].body
        for place in (body, body.flipped()):
            if place.ways == home.ways and abs(place.start_m - home.start_m) < 1e-3:
                return True
        return False
