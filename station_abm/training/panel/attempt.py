"""An attempt at a panel shift, whose clock the server keeps."""

import math
import time
from typing import cast

from station_abm.errors import InputError, not_a_choice
from station_abm.texts import Text
from station_abm.training.attempt import MAX_DECISIONS, Attempt
from station_abm.training.database import seconds_since
from station_abm.training.game import Answer
from station_abm.training.panel.game import PanelGame
from station_abm.training.panel.orders import WAIT, PanelOrder, read_order, slip
from station_abm.training.panel.settings import PanelFailure
from station_abm.training.records import Records

MAX_FAILURES_SENT = 20
_LONGEST_TICK_S = 2  # in practice, a longer gap between two ticks is a pause


class PanelAttempt(Attempt):
    """In practice the clock runs while the board ticks. In an exam it runs whatever the board does."""

    game: PanelGame

    def __init__(self, records: Records, number: int) -> None:
        super().__init__(records, number)
        self._ticked_at = time.monotonic()
        self._clock_s = self.position.at_s
        if self.position.decision:
            self._clock_s = max(self._clock_s, records.clocks_s.get(number, 0))
            self.position = self.game.play(self.answers, math.floor(self._clock_s))
        records.clocks_s.setdefault(number, self._clock_s)

    @property
    def idle_s(self) -> float:
        """None is charged, since a panel's trains count their own waits."""
        return 0

    def tick(self) -> None:
        """Let the clock run up to now, take up the instructor's failures, and end a shift that is over."""
        if self.position.decision is None:
            return
        passed_s = min(time.monotonic() - self._ticked_at, _LONGEST_TICK_S)
        self._ticked_at = time.monotonic()
        clock_s = self._clock_s + passed_s * self.game.board_speed
        if self.entry.is_exam:
            clock_s = self._exam_clock_s()
        self.run_to(clock_s)
        taken = sum(event.kind == "failure" for event in self.events)
        for choice in self.records.failures_sent(self.entry.id)[taken:]:
            if self.position.decision:
                self._answer_now("failure", choice)

    def run_to(self, at_s: float) -> None:
        """Put the clock on. The end of the shift is recorded as a last wait."""
        self._clock_s = min(max(at_s, self._clock_s), self.game.plan.end_s)
        self.position = self.game.play(self.answers, math.floor(self._clock_s))
        if self.position.decision is None:
            self._answer_now("order", WAIT.choice)
        self.records.clocks_s[self.entry.id] = self._clock_s

    def order(self, choice: str, waited_s: float = 0) -> None:
        """Give an order at the time that the clock shows. An order to wait runs on to the next event."""
        if self.entry.is_exam:
            self.tick()
        if self.position.decision is None or len(self.answers) >= MAX_DECISIONS:
            raise InputError(Text("No more orders can be given. Go on to the debrief."))
        order = read_order(choice)
        if order.do == "fail" or order.failure:
            raise slip(Text("This is not one of the answers."))
        if order.do == "wait":
            self._clock_s = self.game.next_call_s(self.answers, self.position.at_s)
        self._answer_now("order", order.choice)

    def best_choice(self) -> str:
        """What par's dispatcher would order at the time that the clock shows."""
        return self.game.hint(self.answers, self.entry.par, self.position.at_s)

    def undo(self) -> None:
        """A panel has none."""
        raise InputError(Text("A panel has no undo. Cancel the route."))

    @property
    def _answered_s(self) -> float:
        return sum(answer.waited_s for answer in self.answers)

    def _judged_answers(self) -> list[Answer]:
        """The shift is judged as it stood when it ended: trains have run on since the last order."""
        clock_s = self._exam_clock_s() if self.entry.is_exam else self._clock_s
        waited_s = math.floor(min(clock_s, self.game.plan.end_s)) - self._answered_s
        if waited_s <= 0 or self.position.decision is None:
            return self.answers
        return [*self.answers, Answer(WAIT.choice, waited_s)]

    def _exam_clock_s(self) -> float:
        """It runs whether or not a board is open, until the attempt is called in."""
        entry = self.records.entry(self.entry.id)
        passed_s = seconds_since(self.records.last_answered_at(entry.id) or entry.started_at)
        if entry.deadline_at:
            passed_s -= max(0, seconds_since(entry.deadline_at))
        return self._answered_s + passed_s * self.game.board_speed

    def _answer_now(self, kind: str, choice: str) -> None:
        self._answer(kind, Answer(choice, math.floor(self._clock_s) - self._answered_s))


def take_up(records: Records, number: int) -> Attempt:
    """A saved attempt of any kind, where it stands."""
    if records.entry(number).kind == "panel":
        return PanelAttempt(records, number)
    return Attempt(records, number)


def send_failure(attempt: Attempt, failure: PanelFailure) -> None:
    """Put a failure into a trainee's panel shift, from its clock's next step on."""
    names = cast(PanelGame, attempt.game).plan.can_fail(failure.kind)
    if failure.name not in names:
        raise InputError(not_a_choice(failure.name, names))
    if len(attempt.records.failures_sent(attempt.entry.id)) >= MAX_FAILURES_SENT:
        raise InputError(Text("A shift takes at most {n} failures from the instructor.", n=MAX_FAILURES_SENT))
    attempt.records.send_failure(attempt.entry.id, PanelOrder(do="fail", failure=failure).choice)
