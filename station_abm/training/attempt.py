"""One trainee at one exercise. All that they do is saved before it is shown."""

import json
import math
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any, Self

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.texts import Text
from station_abm.training.exercise import Exercise
from station_abm.training.game import Answer, Position, Refused
from station_abm.training.records import Event, Records, digest_of
from station_abm.training.review import Review

MAX_DECISIONS = 500
MAX_WAIT_S = 3600
_RULES_SHOWN = 20
_pars: dict[str, list[str]] = {}  # by digest: a class plans each par once


class Overtaken(InputError):
    """The attempt went on, or ended, somewhere else."""


class Outdated(InputError):
    """This engine doesn't run the saved answers as the one that took them did."""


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

    @classmethod
    def start(
        cls,
        records: Records,
        trainee: int,
        exercise: Exercise,
        is_exam: bool = False,
        is_running: bool = False,
        on_progress: ProgressCallback | None = None,
    ) -> Self:
        """Begin a new attempt. Par is found first, if this exercise has none yet."""
        par, digest = par_of(records, exercise, on_progress)
        number = records.begin(
            trainee,
            digest,
            is_exam=is_exam,
            is_running=is_running,
            seed=str(exercise.draft.settings.seed),
            engine=version("station-abm"),
            par=json.dumps(par),
        )
        return cls(records, number)

    @property
    def answers(self) -> list[Answer]:
        """The orders that were given and not undone."""
        return _answers(self.events)

    @property
    def violations(self) -> int:
        """How many refused orders count against the score. Only those of an exam do."""
        if not self.entry.is_exam:
            return 0
        return sum(event.kind == "refused" for event in self.events)

    def order(self, choice: str, waited_s: float = 0) -> None:
        """Give an order. A refusal is raised, and recorded too. `waited_s` counts if the clock runs on."""
        if self.position.decision is None or len(self.answers) >= MAX_DECISIONS:
            raise InputError(Text("No more orders can be given. Go on to the debrief."))
        answer = Answer(choice)
        if self.entry.is_running and waited_s > 0:
            answer = Answer(choice, round(min(waited_s, MAX_WAIT_S), 1))
        try:
            position = self.game.play([*self.answers, answer])
        except Refused:
            self._save(Event("refused", choice))
            raise
        self._save(Event("order", choice, answer.waited_s, position.at_s))
        self.position = position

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
            choice = self.game.hint(self.answers, self.entry.par)
        if choice is None:
            raise InputError(Text("No way to the goal was found from here. Undo a step or two."))
        self._save(Event("hint", choice))
        return choice

    def review(self, on_progress: ProgressCallback | None = None) -> Review:
        """The orders so far, judged against par."""
        return self.game.review(self.answers, self.entry.par, on_progress)

    def broken_rules(self) -> list[str]:
        """Why each of the first few refused orders was refused."""
        refusals = [index for index, event in enumerate(self.events) if event.kind == "refused"]
        rules: list[str] = []
        for index in refusals[:_RULES_SHOWN]:
            before = _answers(self.events[:index])
            try:
                self.game.play([*before, Answer(self.events[index].choice)])
            except Refused as refused:
                rules.append(at(Text("Order {n}", n=len(before) + 1), refused.rule))
        return rules

    def end(self, review: Review, replay: Mapping[str, Any]) -> None:
        """Close the attempt, and save its score and its recording."""
        if self.records.events(self.entry.id) != self.events:
            raise _overtaken()
        results = {"score": review.score(self.violations), "cost": review.cost, "par_cost": review.par}
        self.records.end(self.entry.id, replay, is_solved=review.solved, **results)

    def _save(self, event: Event) -> None:
        if not self.records.add(self.entry.id, self.events, event):
            raise _overtaken()
        self.events.append(event)

    def _check_practice(self) -> None:
        if self.entry.is_exam:
            raise InputError(Text("An exam has no hints and no undo."))


def par_of(
    records: Records, exercise: Exercise, on_progress: ProgressCallback | None = None
) -> tuple[list[str], str]:
    """Checks an exercise and keeps it. Returns its par and its digest."""
    game = exercise.game()
    digest = digest_of(exercise.pack())
    if digest not in _pars:
        _pars[digest] = game.find_par(on_progress)
    return _pars[digest], records.keep(exercise)


def _answers(events: Sequence[Event]) -> list[Answer]:
    return [Answer(order.choice, order.waited_s) for order in _standing(events)]


def _standing(events: Sequence[Event]) -> list[Event]:
    """The orders that were not undone."""
    orders = []
    for event in events:
        if event.kind == "order":
            orders.append(event)
        elif event.kind == "undo":
            orders.pop()
    return orders


def _overtaken() -> Overtaken:
    return Overtaken(Text("This attempt has gone on in another tab. It is now shown as it stands."))
