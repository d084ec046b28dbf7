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
    """One of the trainee's decisions, and what it cost."""

    number: int
    at_s: float
    decision: Any  # what was asked, where a choice doesn't say it by itself
    choice: Any
    loss: float  # how much it added to the best finish known; a gain is negative
    better: Any = None  # the choice that led to that finish, if it is another
    waited_s: float = 0


@dataclass(frozen=True)
class Review:
    """A run against par. Costs are in the game's own unit, and the losses add up to `cost - par`."""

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
        """How much more than par the run cost. A mere rounding error is no gap."""
        gap = self.cost - self.par
        if abs(gap) > _SAME * self.par:
            return gap
        return 0.0

    @property
    def costliest(self) -> list[Judged]:
        """The few decisions that lost most, the worst first."""
        losing = [judged for judged in self.decisions if judged.loss > _SAME * max(self.par, 1)]
        return sorted(losing, key=lambda judged: -judged.loss)[:COSTLIEST]

    @property
    def quality(self) -> float:
        """How near par the run came, from 0 to 1."""
        if self.gap <= 0:
            return 1.0
        scale = self.scale or self.par
        return scale / (scale + self.gap)

    def score(self, violations: int = 0) -> float:
        """The points, from 0 to 100. They are rounded down, so that only par or better gives 100."""
        points = PASS + (100 - PASS) * self.quality
        if not self.solved:
            points = (PASS - 1) * self.done * self.quality
        rounded_down = math.floor(10 * points + 1e-9) / 10
        return max(0.0, round(rounded_down - VIOLATION * violations, 1))
