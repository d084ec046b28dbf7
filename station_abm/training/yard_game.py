"""A shunting exercise. A choice is a step, written as a JSON object with a plan's columns."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated, Literal, cast

from pydantic import Field, ValidationError

from station_abm.core.decision import Decision
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.schema import Settings
from station_abm.files.source import Uploads
from station_abm.files.values import Distance
from station_abm.scenario import Draft
from station_abm.scenario.sorting import PreparedSorting
from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.wagon_list import MAX_WAGONS
from station_abm.texts import Text
from station_abm.training.game import Answer, Game, Position, Refused, Workload, tell
from station_abm.training.review import Review
from station_abm.training.yard_coach import NO_KICKS, Coach
from station_abm.training.yard_review import STEP_EFFORT, review_steps
from station_abm.training.yard_run import YardRun

MOST_WAGONS = 200
_NO_PLAN = Uploads({"orders.csv": b"action,track,wagons\n"}).read("orders.csv")


class _TypedStep(Settings):
    action: Literal["pull", "set", "kick", "hump", "go"]
    track: str
    wagons: Annotated[int, Field(ge=0, le=MAX_WAGONS)] = 0
    at_m: Distance = 0
    locomotive: str | None = None
    end: Literal["A", "B"] | None = None


def choice_of(step: Step) -> str:
    """A step, written as a choice."""
    return json.dumps(step.as_row(), ensure_ascii=False)


class YardGame(Game):
    """The trainee orders every step of a sorting. Its cost is the time in seconds."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.prepared = cast(PreparedSorting, draft.changed(files={"plan": _NO_PLAN}).prepared())
        self._coach = Coach(self.prepared)
        self._advice: list[Step] = []  # the steps so far and the rest, as the last hint saw them
        if not self.prepared.settings.goal or self._coach.is_solved(self.prepared.yard):
            cause = Text("an exercise needs a goal that is not yet reached. Give one.")
            raise InputError(at(draft.document.place("goal"), cause))
        wagons = sum(not vehicle.is_locomotive for vehicle, _ in self.prepared.yard.places())
        if wagons > MOST_WAGONS:
            cause = Text("an exercise has at most {n} wagons. Shorten the list.", n=MOST_WAGONS)
            raise InputError(at(draft.document.place("wagons"), cause))

    def find_par(self, on_progress: ProgressCallback | None = None) -> list[str]:
        """The steps of the best plan that the planner finds."""
        with_planner = self._draft.changed({"plan": None, "method": "best"})
        best = cast(PreparedSorting, with_planner.prepared(on_progress))
        tell(on_progress, 1)
        return [choice_of(step) for step in best.plan]

    def workload(self, par: Sequence[str]) -> Workload:
        """Par's time and steps."""
        return Workload(self.par_run(par).duration_s, len(par))

    def par_run(self, par: Sequence[str]) -> YardRun:
        """The run of par's steps."""
        return self.play([Answer(choice) for choice in par]).run

    def play(self, answers: Sequence[Answer]) -> Position:
        """Run the steps from the start. Raises `Refused` if the rules refuse one."""
        steps = self._steps(answer.choice for answer in answers)
        run = YardRun(self.prepared, steps, [answer.waited_s for answer in answers])
        failure = run.trace.failure
        if failure:
            raise Refused(failure.cause, failure)
        decision = None
        if run.unmet:
            decision = Decision(run.duration_s, "step", tuple(run.yard.consists), run.yard)
        return Position(run, decision, run.duration_s)

    def preview(self, position: Position, choice: str) -> Move:
        """What a choice would do from this position. Raises `Refused` if the rules refuse it."""
        try:
            return work_out(self.prepared.site, position.run.yard, self.step(choice))
        except Refusal as refusal:
            raise Refused(refusal.cause, refusal) from None

    def hint(self, answers: Sequence[Answer], par: Sequence[str]) -> str | None:
        """The next step. Advice stands while it is followed, so that hints never lead in a circle."""
        coach = self._coach
        steps = self._steps(answer.choice for answer in answers)
        so_far = coach.after(steps)
        before: list[Step] = []  # how a known plan went on before the last step
        for known in (self._steps(par), self._advice):
            if self._begin_alike(steps[:-1], known):
                before = known[max(len(steps) - 1, 0) :] or before
            if self._begin_alike(steps, known):
                rest = coach.tried(so_far, known[len(steps) :]).steps
                if rest:
                    return choice_of(rest[0])
        rest = coach.finish(so_far, STEP_EFFORT, before).steps
        self._advice = [*steps, *rest]
        if not rest:
            return None
        return choice_of(rest[0])

    def review(
        self, answers: Sequence[Answer], par: Sequence[str], on_progress: ProgressCallback | None = None
    ) -> Review:
        """How many seconds each step lost against the best finish known before it."""
        steps = self._steps(answer.choice for answer in answers)
        waits_s = [answer.waited_s for answer in answers]
        return review_steps(self._coach, steps, self._steps(par), waits_s, on_progress)

    def step(self, choice: str) -> Step:
        """The step that a choice stands for. Raises `Refused` if it is incomplete."""
        try:
            order = _TypedStep.model_validate(json.loads(choice))
        except (ValidationError, ValueError):
            raise _incomplete() from None
        consists = self.prepared.yard.consists
        locomotive = order.locomotive or next(iter(consists))
        if order.track not in self.prepared.site.layout.tracks or locomotive not in consists:
            raise _incomplete()
        if order.action != "go" and not order.wagons:
            raise _incomplete()
        if order.action == "kick" and not self.prepared.settings.kicks:
            raise Refused(NO_KICKS)
        wagons = 0 if order.action == "go" else order.wagons
        at_m = 0.0 if order.action in ("pull", "go") else order.at_m
        return Step(0, locomotive, order.action, order.track, wagons, at_m, order.end)

    def _steps(self, choices: Iterable[str]) -> list[Step]:
        return [replace(self.step(choice), number=number) for number, choice in enumerate(choices, 1)]

    def _begin_alike(self, steps: Sequence[Step], others: Sequence[Step]) -> bool:
        """Whether two plans are the same as far as the shorter goes."""
        return all(self._coach.is_same(step, other) for step, other in zip(steps, others, strict=False))


def _incomplete() -> Refused:
    rule = Text("an order needs a track, a whole number of wagons from 1, and a distance of 0 or more.")
    return Refused(rule, is_violation=False)
