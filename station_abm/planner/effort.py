"""Effort is counted in work, never in seconds, so that a plan is the same on every machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from station_abm.core.progress import ProgressCallback

DEFAULT_EFFORT = 100
MAX_EFFORT = 2000
WORK_PER_EFFORT = 5000  # a unit of work is about one candidate step of the beam search


class Budget:
    """The work that the searches may still do. It tells `on_progress` of each spending, which may stop it."""

    def __init__(self, effort: float, on_progress: ProgressCallback | None = None) -> None:
        self.total = round(effort * WORK_PER_EFFORT)
        self.spent = 0.0
        self.stopped = False
        self._limit = float(self.total)
        self._on_progress = on_progress

    @property
    def left(self) -> float:
        """How much work may still be spent. It falls below 0 when a search overdraws."""
        if self.stopped:
            return 0
        return self._limit - self.spent

    @contextmanager
    def part(self, share: float) -> Iterator[Self]:
        """Within the block, only this share of what is left may be spent."""
        self._limit = self.spent + share * self.left
        yield self
        self._limit = self.total

    def spend(self, work: float) -> None:
        """Count work that has been done, and report the progress."""
        self.spent += work
        if self._on_progress:
            share_spent = min(1, self.spent / max(self.total, 1))
            if not self._on_progress(share_spent):
                self.stopped = True
