"""How a kind of exercise is worded and drawn."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from typing import Any, ClassVar

from station_abm.texts import Text, say
from station_abm.training.attempt import Attempt, BrokenRule
from station_abm.training.game import Position, Refused
from station_abm.training.review import Judged

_MODULES = {"sorting": "yard", "station": "shift", "line": "window", "panel": "panel"}


class Voice(ABC):
    """What the board and the debrief need to know of one kind of exercise."""

    unit: ClassVar[str]  # of a cost in a table
    per_unit: ClassVar[float] = 1  # the game's cost that makes one of those
    step: ClassVar[float]  # of the game's cost, to which `amount` rounds
    measure: ClassVar[str]  # what the cost is
    keys: ClassVar[str]  # how to give an order
    practice_keys: ClassVar[str] = Text("H hint, U undo.")

    def origin_s(self, from_s: float) -> float:
        """The model's time at which a scene's own is 0, for a trainee who takes over at `from_s`."""
        return from_s

    def recent_s(self, position: Position) -> float:
        """From when on a board must show the run."""
        return 0

    @abstractmethod
    def amount(self, cost: float) -> str:
        """A cost as the trainee reads it, without its unit."""

    @abstractmethod
    def clock(self, at_s: float) -> str:
        """The model's time as the trainee reads it."""

    def order_time(self, run: Any, at_s: float) -> str:
        """When an order was given."""
        return self.clock(at_s)

    def better_order(self, run: Any, judged: Judged) -> str:
        """What would have been better than a decision."""
        return self.order(judged.decision, judged.better)

    def refused_order(self, run: Any, broken: BrokenRule) -> str:
        """Which order it was that broke a rule."""
        return Text("Before order {n}", n=len(broken.before) + 1)

    @abstractmethod
    def scene(self, run: Any, from_s: float, language: str) -> dict[str, Any]:
        """The player's scene of a run, from `from_s` on."""

    @abstractmethod
    def order(self, decision: Any, choice: Any) -> str:
        """A choice in words. It is given as a review holds it."""

    @abstractmethod
    def log(self, attempt: Attempt) -> list[tuple[float, str]]:
        """The orders so far, each with its time."""

    @abstractmethod
    def question(self, attempt: Attempt, language: str) -> dict[str, Any]:
        """All that the board needs to make up the next order."""

    @abstractmethod
    def figures(self, attempt: Attempt) -> list[tuple[str, str]]:
        """The figures beside the board, each after its name."""

    @abstractmethod
    def preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        """The `text` of an order that isn't given yet, and what to draw of it. May raise `Refused`."""

    def blind_preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        """The preview in an exam, which is alike for an order that the rules pass and one that they don't."""
        return self.preview(attempt, choice, language)

    @abstractmethod
    def pointing(self, attempt: Attempt, refused: Refused) -> dict[str, Any]:
        """What to mark on the diagram for a refusal."""


@cache
def voice_of(kind: str) -> Voice:
    """The voice for a kind of scenario."""
    return import_module(f"station_abm.report.training.{_MODULES[kind]}").VOICE


def say_figures(figures: Iterable[tuple[str, str]], language: str) -> list[list[str]]:
    """Named figures in `language`, as the client takes them."""
    return [[say(name, language), say(figure, language)] for name, figure in figures]


def board_class(kind: str) -> tuple[str, str]:
    """The client's module for the board of a kind of exercise, and the class in it."""
    return f"training/{kind}_board.js", f"{kind.capitalize()}Board"


def debrief_class(kind: str) -> tuple[str, str]:
    """The client's module for the debrief of a kind of exercise, and the class in it."""
    return f"training/{kind}_debrief.js", f"{kind.capitalize()}Debrief"
