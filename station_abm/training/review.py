"""A trainee's run against par: the score, and what each decision cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

PASS = 50  # every finished run scores more, and every unfinished one less
VIOLATION = 5  # points off for each, in an exam
COSTLIEST = 3
_SAME = 1e-5  # the share of par within which a cost equals it


@dataclass(frozen=True)
class Judged:
    number: int
    at_s: float
    decision: Any  # what was asked, where a choice doesn't say it by itself
    choice: Any
    loss: float  # how much it added to the best finish known; a gain is negative
    better: Any = None  # the choice that led to that finish, if it is another
    waited_s: float = 0


@dataclass(frozen=True)
class Review:
    """Costs are in the game's own unit. The losses add up to `cost - par`."""

    solved: bool
    cost: float  # at the same finish as par's: work left undone counts as done by the built-in dispatcher
    par: float
    done: float  # the share of the work that the trainee did
    decisions: Sequence[Judged]
    run: Any
    par_run: Any
    remaining: float = 0  # the part of `cost` that is work left undone, where that can be told apart
    from_s: float = 0  # when the trainee took over
    scale: float = 0  # the gap that halves the points above the pass mark, where that is not par itself

    @property
    def gap(self) -> float:
        gap = self.cost - self.par
        return gap if abs(gap) > _SAME * self.par else 0.0

    @property
    def costliest(self) -> list[Judged]:
        losing = (each for each in self.decisions if each.loss > _SAME * max(self.par, 1))
        return sorted(losing, key=lambda each: -each.loss)[:COSTLIEST]

    def score(self, violations: int = 0) -> float:
        """Rounded down, so that only par or better gives 100."""
        scale = self.scale or self.par
        quality = scale / (scale + self.gap) if self.gap > 0 else 1
        points = PASS + (100 - PASS) * quality if self.solved else (PASS - 1) * self.done * quality
        return max(0.0, math.floor(10 * points + 1e-9) / 10 - VIOLATION * violations)
