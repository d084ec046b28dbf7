"""The fields that ask for a fresh exercise."""

from collections.abc import Callable
from typing import NamedTuple

import solara

from station_abm.texts import Text
from station_abm.training.exercise import KIND_NAMES, Exercise
from station_abm.training.generator import DIFFICULTIES, generate
from station_abm.web import controls


class Wish(NamedTuple):
    """What the generator is asked for."""

    kind: str = "sorting"
    difficulty: int = 2
    seed: str = "1"  # as it was typed

    def exercise(self) -> Exercise:
        """The exercise that the generator makes of it."""
        seed = -1  # which the generator refuses, with its own message
        if self.seed.isdecimal() and len(self.seed) < 20:
            seed = int(self.seed)
        return generate(self.kind, self.difficulty, seed)


def wish_fields(wish: Wish, on_wish: Callable[[Wish], None], has_seed: bool = True) -> None:
    """Shows the kind, the difficulty and the seed."""

    def set_difficulty(chosen: str) -> None:
        on_wish(wish._replace(difficulty=int(chosen)))

    difficulties = {str(level): str(level) for level in DIFFICULTIES}
    with solara.Div(classes=["line-of-fields", "generator"]):
        controls.choice(Text("Kind"), KIND_NAMES, wish.kind, lambda kind: on_wish(wish._replace(kind=kind)))
        controls.choice(Text("Difficulty"), difficulties, str(wish.difficulty), set_difficulty)
        if has_seed:
            controls.field(Text("Seed"), wish.seed, lambda typed: on_wish(wish._replace(seed=typed or "0")))
