"""What every kind of exercise can do: replay answers, advise, and judge them against par."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from station_abm.core.decision import Decision
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.training.review import Review


class Answer(NamedTuple):
    """What a trainee chose at one decision."""

    choice: str
    waited_s: float = 0  # for which a running clock went on before it was given


@dataclass(frozen=True)
class Position:
    """Where an exercise stands after some answers."""

    run: Any  # so far
    decision: Decision[Any] | None  # None once the exercise is over
    at_s: float
    history: Sequence[tuple[Decision[Any], str]] = ()  # where a choice means nothing without its question


class Workload(NamedTuple):
    """How much there is to do in a task, by par."""

    amount: float  # par's time; or its cost, in a shift or on the line
    moves: int  # par's orders
    least_scale: float = 0  # against which a gap in a smaller amount is measured, as in the score


class Refused(Exception):
    """An unsafe or impossible order. `detail` is the model's own account of it, to point at.

    It is a violation if it breaks a rule that the board showed. A slip of the hand is none.
    """

    def __init__(self, rule: str, detail: Any = None, is_violation: bool = True) -> None:
        super().__init__(rule)
        self.rule = rule
        self.detail = detail
        self.is_violation = is_violation


class Game(ABC):
    """One exercise's model, as a trainee plays it."""

    from_s: float = 0  # when the trainee takes over
    board_speed: float = 20  # the model's seconds that the board plays in one
    seconds_to_decide = math.inf  # where the clock runs on

    def lapse(self, decision: Decision[Any]) -> str:
        """The answer that is given when the `seconds_to_decide` are up."""
        return decision.options[0]

    @abstractmethod
    def workload(self, par: Sequence[str]) -> Workload:
        """How much there is to do, to compare two tasks of one kind."""

    @abstractmethod
    def find_par(self, on_progress: ProgressCallback | None = None) -> list[str]:
        """How par plays, in a form that can be saved."""

    @abstractmethod
    def par_run(self, par: Sequence[str]) -> Any:
        """The whole run, as par plays it."""

    @abstractmethod
    def play(self, answers: Sequence[Answer]) -> Position:
        """The position after these answers. Raises `Refused` if one of them is."""

    @abstractmethod
    def hint(self, answers: Sequence[Answer], par: Sequence[str]) -> str | None:
        """The best next choice that is known, if any is."""

    @abstractmethod
    def review(
        self, answers: Sequence[Answer], par: Sequence[str], on_progress: ProgressCallback | None = None
    ) -> Review:
        """Judge the answers against par, one by one."""


def tell(on_progress: ProgressCallback | None, share: float) -> None:
    """Report progress. Half a par or half a debrief would mislead, so a stop ends the work."""
    if on_progress and not on_progress(share):
        raise InputError(Text("Stopped. Nothing is lost."))
