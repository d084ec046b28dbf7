"""What the exercises with listed answers share."""

from abc import abstractmethod
from typing import Any, cast

from station_abm.core.decision import Decision
from station_abm.files.times import DAY_S, clock_time
from station_abm.report.training.voice import Voice
from station_abm.texts import Text, joined, say
from station_abm.training.attempt import Attempt
from station_abm.training.game import Refused
from station_abm.training.policy_game import PolicyGame


class ListedVoice(Voice):
    """The voice of an exercise in which the trainee picks each answer from a list."""

    @abstractmethod
    def asking(self, attempt: Attempt, decision: Decision[Any]) -> tuple[str, list[str]]:
        """The question, and what it helps to know."""

    @abstractmethod
    def options(self, attempt: Attempt, decision: Decision[Any]) -> list[dict[str, Any]]:
        """The answers, each with a `choice` and a `detail`. Unsafe ones are among them."""

    @abstractmethod
    def marks(self, attempt: Attempt, choice: str) -> dict[str, Any]:
        """What to mark on the diagram for an answer."""

    def is_in_sight(self, attempt: Attempt, decision: Decision[Any], choice: str) -> bool:
        """Whether the picture shows why an answer is unsafe. If it doesn't, the list says why."""
        return False

    def clock(self, at_s: float) -> str:
        """The time of day, to the minute."""
        whole_minute_s = at_s // 60 * 60
        return clock_time(whole_minute_s % DAY_S)

    def log(self, attempt: Attempt) -> list[tuple[float, str]]:
        """The answers so far, each at the time of its question."""
        history = attempt.position.history
        return [(decision.at_s, self.order(decision, choice)) for decision, choice in history]

    def figures(self, attempt: Attempt) -> list[tuple[str, str]]:
        """The time now, the end of the trainee's hours, and the cost so far."""
        game = attempt.game
        assert isinstance(game, PolicyGame)
        return [
            (Text("Now"), self.clock(attempt.position.at_s)),
            (Text("Until"), self.clock(game.to_s)),
            (self.measure, self.amount(game.cost(attempt.position.run))),
        ]

    def question(self, attempt: Attempt, language: str) -> dict[str, Any]:
        """The question with its facts and answers, and the answer that is given if time runs out."""
        decision = attempt.position.decision
        if decision is None:
            return {"text": say(Text("Your hours are over."), language), "facts": [], "options": []}
        text, facts = self.asking(attempt, decision)
        options = self.options(attempt, decision)
        for option in options:
            choice = option["choice"]
            option["text"] = say(self.order(decision, choice), language)
            if choice in decision.refused and not self.is_in_sight(attempt, decision, choice):
                option["bar"] = say(joined(Text("Not ready."), decision.refused[choice]), language)
            option["detail"] = say(option["detail"], language)
        return {
            "text": say(text, language),
            "facts": [say(fact, language) for fact in facts],
            "options": options,
            "limit": attempt.game.seconds_to_decide,
            "lapse": attempt.game.lapse(decision),
        }

    def preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        """An answer's text and marks. In an exam, an unsafe answer looks like any other."""
        decision = attempt.position.decision
        is_unsafe = decision is not None and choice in decision.refused
        if not (is_unsafe and attempt.entry.is_exam):
            cast(PolicyGame, attempt.game).first_answer(decision, choice)
        return self.marks(attempt, choice) | {"text": say(self.order(decision, choice), language)}

    def pointing(self, attempt: Attempt, refused: Refused) -> dict[str, Any]:
        """The marks of the answer that was refused."""
        return self.marks(attempt, refused.detail or "")
