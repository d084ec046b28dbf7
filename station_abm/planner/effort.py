"""Effort is counted in work, never in seconds, so that a plan is the same on every machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from station_abm.core.progress import ProgressCallback

DEFAULT_EFFORT = 100
MAX_EFFORT = 2000
WORK_PER_EFFORT = 5000  # a unit of work is about one candidate step of the beam search


class Budget:
    def __init__(self, effort: float, on_progress: ProgressCallback | None = None) -> None:
        self.total = round(effort * WORK_PER_EFFORT)
        self.spent, self._limit = 0.0, float(self.total)
        self.stopped = False
        self._on_progress = on_progress

    @property
    def left(self) -> float:
        return 0 if self.stopped else self._limit - self.spent

    @contextmanager
    def part(self, share: float) -> Iterator[Self]:
        """Within the block, only this share of what is left may be spent."""
        self._limit = self.spent + share * self.left
        yield self
        self._limit = self.total

    def spend(self, work: float) -> None:
        self.spent += work
        if self._on_progress and not self._on_progress(min(1, self.spent / max(self.total, 1))):
            self.stopped = True
