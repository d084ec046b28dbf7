"""What the exercises with listed answers share."""

from abc import abstractmethod
from typing import Any, ClassVar

from station_abm.core.decision import Decision
from station_abm.files.times import DAY_S, clock_time
from station_abm.report.training.voice import Voice
from station_abm.texts import Text, say
from station_abm.training.attempt import Attempt
from station_abm.training.game import Refused
from station_abm.training.policy_game import PolicyGame, check

SECONDS_TO_DECIDE = 20  # where the clock runs on


class ListedVoice(Voice):
    passive: ClassVar[tuple[str, ...]]  # the answers that amount to doing nothing

    @abstractmethod
    def asking(self, attempt: Attempt, decision: Decision[Any]) -> tuple[str, list[str]]:
        """The question, and what it helps to know."""

    @abstractmethod
    def options(self, attempt: Attempt, decision: Decision[Any]) -> list[dict[str, Any]]:
        """Each has a `choice` and a `detail`. Unsafe ones are among them, and nothing tells them apart."""

    @abstractmethod
    def marks(self, attempt: Attempt, choice: str) -> dict[str, Any]: ...

    def clock(self, at_s: float) -> str:
        return clock_time(at_s // 60 * 60 % DAY_S)

    def log(self, attempt: Attempt) -> list[tuple[float, str]]:
        return [
            (decision.at_s, self.order(decision, choice)) for decision, choice in attempt.position.history
        ]

    def figures(self, attempt: Attempt) -> list[tuple[str, str]]:
        game, position = attempt.game, attempt.position
        assert isinstance(game, PolicyGame)
        return [
            (Text("Now"), self.clock(position.at_s)),
            (Text("Until"), self.clock(game.to_s)),
            (self.measure, self.amount(game.cost(position.run))),
        ]

    def question(self, attempt: Attempt, language: str) -> dict[str, Any]:
        decision = attempt.position.decision
        if decision is None:
            return {"text": say(Text("Your hours are over."), language), "facts": [], "options": []}
        text, facts = self.asking(attempt, decision)
        options = [
            each
            | {
                "text": say(self.order(decision, each["choice"]), language),
                "detail": say(each["detail"], language),
            }
            for each in self.options(attempt, decision)
        ]
        return {
            "text": say(text, language),
            "facts": [say(fact, language) for fact in facts],
            "options": options,
            "limit": SECONDS_TO_DECIDE,
            "lapse": next((each for each in decision.options if each in self.passive), decision.options[0]),
        }

    def preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        decision = attempt.position.decision
        if not (
            attempt.entry.is_exam and decision and choice in decision.refused
        ):  # there it looks like any other
            check(decision, choice)
        return self.marks(attempt, choice) | {"text": say(self.order(decision, choice), language)}

    def pointing(self, attempt: Attempt, refused: Refused) -> dict[str, Any]:
        return self.marks(attempt, refused.detail or "")
