"""One trainee at one exercise. All that they do is saved before it is shown."""

import json
import math
import threading
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any, NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.training.class_list import digest_of
from station_abm.training.database import seconds_since
from station_abm.training.exercise import Exercise
from station_abm.training.game import Answer, Position, Refused
from station_abm.training.records import Event, Records
from station_abm.training.review import Review

MAX_DECISIONS = 500
MAX_WAIT_S = 3600
GRACE_S = 3  # that the server's clock allows for the network and the drawing
_RULES_SHOWN = 20
_pars: dict[str, list[str]] = {}  # by digest: a class plans each par once
_judging = threading.Lock()  # one debrief at a time leaves the processor to the class's orders


class Overtaken(InputError):
    """The attempt went on, or ended, somewhere else."""


class Outdated(InputError):
    """This engine doesn't run the saved answers as the one that took them did."""


class KeptExercise(NamedTuple):
    """An exercise that is checked and in the records."""

    digest: str
    par: list[str]
    seed: int


class BrokenRule(NamedTuple):
    """An order that was refused, and why."""

    before: Sequence[Answer]
    answer: Answer
    rule: str


class Attempt:
    """Takes a trainee's orders, hints and undos, and keeps each in the records."""

    def __init__(self, records: Records, number: int) -> None:
        """Takes up a saved attempt where it stands."""
        self.records = records
        self.entry = records.entry(number)
        self.events = records.events(number)
        orders = _standing(self.events)
        try:
            self.game = Exercise.unpack(records.archive(self.entry.exercise)).game()
            self.position: Position = self.game.play(self.answers)
            is_same = not orders or math.isclose(self.position.at_s, orders[-1].reached_s, abs_tol=0.01)
            self.par_run = self.game.par_run(self.entry.par)
        except (InputError, Refused):
            is_same = False
        if not is_same:
            cause = Text(
                "This attempt was made with version {version}, and the model has changed since. "
                "It plays as it was recorded, and can't be continued.",
                version=self.entry.engine,
            )
            raise Outdated(cause)

    @property
    def answers(self) -> list[Answer]:
        """The orders that were given and not undone."""
        return _answers(self.events)

    @property
    def turn(self) -> int:
        """The number of the trainee's orders that stand."""
        return sum(order.kind == "order" for order in _standing(self.events))

    @property
    def violations(self) -> int:
        """How many refused orders count against the score. Only those of an exam do."""
        if not self.entry.is_exam:
            return 0
        return sum(event.kind == "refused" for event in self.events)

    @property
    def left_s(self) -> float | None:
        """How long it is until the deadline, if there is one."""
        if self.entry.deadline_at is None:
            return None
        return -seconds_since(self.entry.deadline_at)

    @property
    def idle_s(self) -> float:
        """By the server's clock, how long an exam has stood since its last order played out on the board."""
        if not (self.entry.is_exam and self.entry.is_running):
            return 0
        asked_at = self.records.last_answered_at(self.entry.id) or self.entry.started_at
        orders = _standing(self.events)
        played_s = 0.0
        if orders:
            before_s = orders[-2].reached_s if len(orders) > 1 else self.game.from_s
            played_s = (orders[-1].reached_s - before_s) / self.game.board_speed
        return max(0, seconds_since(asked_at) - played_s - GRACE_S)

    def order(self, choice: str, waited_s: float = 0) -> None:
        """Give an order. A refusal is raised, and recorded too. `waited_s` counts if the clock runs on."""
        decision = self.position.decision
        if decision is None or len(self.answers) >= MAX_DECISIONS:
            raise InputError(Text("No more orders can be given. Go on to the debrief."))
        answer = Answer(choice)
        if self.entry.is_running:
            idle_s = self.idle_s
            if idle_s > self.game.seconds_to_decide:
                choice = self.game.lapse(decision)
            answer = Answer(choice, round(min(max(0, waited_s, idle_s), MAX_WAIT_S), 1))
        self._answer("order", answer)

    def undo(self) -> None:
        """Take back the last order, if there is one."""
        self._check_practice()
        answers = self.answers
        if answers:
            self._save(Event("undo"))
            self.position = self.game.play(answers[:-1])

    def hint(self) -> str:
        """The best next choice that is known. Asking for it is recorded."""
        self._check_practice()
        choice = None
        if self.position.decision:
            choice = self.best_choice()
        if choice is None:
            raise InputError(Text("No way to the goal was found from here. Undo a step or two."))
        self._save(Event("hint", choice))
        return choice

    def best_choice(self) -> str | None:
        """What a hint would say, if any way to the goal is known."""
        return self.game.hint(self.answers, self.entry.par)

    def review(self, on_progress: ProgressCallback | None = None) -> Review:
        """The orders so far, judged against par."""
        with _judging:
            return self.game.review(self._judged_answers(), self.entry.par, on_progress)

    def broken_rules(self) -> list[BrokenRule]:
        """The first few refused orders."""
        refusals = [index for index, event in enumerate(self.events) if event.kind == "refused"]
        rules = []
        for index in refusals[:_RULES_SHOWN]:
            before = _answers(self.events[:index])
            answer = Answer(self.events[index].choice, self.events[index].waited_s)
            try:
                self.game.play([*before, answer])
            except Refused as refused:
                rules.append(BrokenRule(before, answer, refused.rule))
        return rules

    def end(self, review: Review, replay: Mapping[str, Any]) -> None:
        """Close the attempt, and save its score and its recording."""
        if self.records.events(self.entry.id) != self.events:
            raise _overtaken()
        results = {"score": review.score(self.violations), "cost": review.cost, "par_cost": review.par}
        self.records.end(self.entry.id, replay, is_solved=review.solved, **results)

    def _judged_answers(self) -> list[Answer]:
        return self.answers

    def _answer(self, kind: str, answer: Answer) -> None:
        try:
            position = self.game.play([*self.answers, answer])
        except Refused as refused:
            if refused.is_violation:
                self._save(Event("refused", *answer))
            raise
        self._save(Event(kind, *answer, position.at_s))
        self.position = position
        if self.entry.is_exam and position.decision is None:  # it has no undo, so it is handed in
            self.records.call_in(self.entry.id, "trainee")

    def _save(self, event: Event) -> None:
        if not self.records.add(self.entry.id, self.events, event):
            raise _overtaken()
        self.events.append(event)

    def _check_practice(self) -> None:
        if self.entry.is_exam:
            raise InputError(Text("An exam has no hints and no undo."))


def kept(records: Records, exercise: Exercise, on_progress: ProgressCallback | None = None) -> KeptExercise:
    """Checks an exercise, finds its par, and keeps it."""
    game = exercise.game()
    digest = digest_of(exercise.pack())
    if digest not in _pars:
        _pars[digest] = game.find_par(on_progress)
    return KeptExercise(records.keep(exercise), _pars[digest], exercise.seed)


def begin(records: Records, trainee: int, task: KeptExercise, **columns: Any) -> int:
    """Saves a new attempt with these columns, and returns its number."""
    made_with = {"seed": str(task.seed), "engine": version("station-abm"), "par": json.dumps(task.par)}
    return records.begin(trainee, task.digest, **made_with, **columns)


def _answers(events: Sequence[Event]) -> list[Answer]:
    return [Answer(order.choice, order.waited_s) for order in _standing(events)]


def _standing(events: Sequence[Event]) -> list[Event]:
    """The orders that were not undone, with the instructor's failures among them."""
    orders = []
    for event in events:
        if event.kind in ("order", "failure"):
            orders.append(event)
        elif event.kind == "undo":
            orders.pop()
    return orders


def _overtaken() -> Overtaken:
    return Overtaken(Text("This attempt has ended, or gone on in another tab. It is now shown as it stands."))
