"""Effort is counted in work, never in seconds, so that a plan is the same on every machine."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from station_abm.core.progress import ProgressCallback

DEFAULT_EFFORT = 100
MAX_EFFORT = 2000
WORK_PER_EFFORT = 5000  # a unit of work is about ten microseconds, whichever search does it


class Budget:
    """The work that the searches may still do. It tells `on_progress` of each spending, which may stop it."""

    def __init__(self, effort: float, on_progress: ProgressCallback | None = None) -> None:
        self.effort = effort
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

    def part(self, share: float) -> AbstractContextManager[None]:
        """Within the block, only this share of what is left may be spent."""
        return self.at_most(share * self.left)

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Within the block, no more than this may be spent."""
        outer = self._limit
        self._limit = min(outer, self.spent + work)
        yield
        self._limit = outer

    def spend(self, work: float) -> None:
        """Count work that has been done, and report the progress."""
        self.spent += work
        if self._on_progress:
            share_spent = min(1, self.spent / max(self.total, 1))
            if not self._on_progress(share_spent):
                self.stopped = True
