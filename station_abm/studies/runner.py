"""Runs many scenarios: here, in other processes or on a cluster. The results are the same wherever."""

import os
import pickle
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import takewhile
from pathlib import Path
from typing import Any, Self

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.scenario import Draft
from station_abm.studies.journal import Journal
from station_abm.studies.pools import Cluster, Pool, Processes
from station_abm.studies.trial import Outcome, Trial, outcome
from station_abm.texts import Text

__all__ = ["MAX_WORKERS", "Outcome", "Runner", "outcome", "run_all"]

MAX_WORKERS = 60  # Windows can wait for 61
_WORTH_A_POOL_S = 10  # of work left; a process takes some seconds to start
_BATCH_S = 0.4  # long enough to hide the cost of sending it, and short enough to lose
_LOOK_S = 0.2
_ATTEMPTS = 4

_FinishedBatches = Iterator[list[tuple[int, Outcome]]]


def run_all(
    drafts: Sequence[Draft], workers: int | None = 1, on_progress: ProgressCallback | None = None
) -> list[Outcome]:
    """The outcome of each draft. If `on_progress` stops it, the list is as long as what was finished."""
    if workers != 1:
        drafts = [draft.packed() for draft in drafts]
    with Runner(workers) as runner:
        return runner.run([Trial(draft) for draft in drafts], on_progress)


class Runner:
    """Runs trials, and keeps its workers until its `with` block ends.

    With no number of `workers`, it works in this process, and takes every core if that would be long.
    """

    def __init__(
        self, workers: int | None = 1, scheduler: str | None = None, journal: Path | None = None
    ) -> None:
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise InputError(Text("There can be 1 to {most} workers.", most=MAX_WORKERS))
        self.workers = workers
        self.scheduler = scheduler
        self.journal = Journal(journal) if journal else None
        self.resumed = 0  # runs that the journal already had
        self._pool: Pool | None = None
        self._run_s = _BATCH_S

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.close()
        self._pool = None

    def run(self, trials: Sequence[Trial], on_progress: ProgressCallback | None = None) -> list[Outcome]:
        """The outcome of each trial.

        If it is stopped: those before the first unfinished one, so that quick runs aren't favoured.
        """
        outcomes = self._from_journal(trials)  # by the trial's index
        self.resumed += len(outcomes)
        due = deque(index for index in range(len(trials)) if index not in outcomes)
        known_warnings: dict[str, str] = {}  # most runs repeat their warnings, and can share one copy
        is_stopped = False

        def goes_on() -> bool:
            nonlocal is_stopped
            if on_progress and not is_stopped:
                is_stopped = not on_progress(len(outcomes) / len(trials))
            return not is_stopped

        for results in self._work(trials, due, goes_on):
            if self.journal:
                self.journal.add((trials[index], result) for index, result in results)
            for index, result in results:
                warnings = [known_warnings.setdefault(text, text) for text in result.warnings]
                outcomes[index] = result._replace(warnings=warnings)
            if not goes_on():
                break
        finished = takewhile(lambda index: index in outcomes, range(len(trials)))
        return [outcomes[index] for index in finished]

    def _from_journal(self, trials: Sequence[Trial]) -> dict[int, Outcome]:
        if not self.journal:
            return {}
        outcomes = {}
        for index, trial in enumerate(trials):
            saved = self.journal.find(trial)
            if saved is not None:
                outcomes[index] = saved
        return outcomes

    def _work(
        self, trials: Sequence[Trial], due: deque[int], goes_on: Callable[[], bool]
    ) -> _FinishedBatches:
        start_s = time.perf_counter()
        done = 0
        cut_short = False

        def follow_planner(_: float) -> bool:
            nonlocal cut_short
            cut_short = not goes_on()
            return not cut_short

        while due and not self._opens_pool(len(due), done, time.perf_counter() - start_s):
            index = due.popleft()
            result = trials[index].run(follow_planner)
            if cut_short:  # its plan is not the one that a whole search finds
                return
            done += 1
            yield [(index, result)]
        if self._pool:
            yield from self._share_out(self._pool, trials, due)

    def _opens_pool(self, left: int, done: int, spent_s: float) -> bool:
        """Whether the work left goes to a pool. It opens one if that is asked for, or is worth it."""
        if self._pool:
            return True
        if self.scheduler:
            self._pool = Cluster(self.scheduler)
            return True
        workers = self.workers
        if workers is None:
            is_long = done > 0 and spent_s > 1 and spent_s / done * left > _WORTH_A_POOL_S
            workers = _cores() if is_long else 1
        workers = min(workers, left)
        if workers > 1:
            self._pool = Processes(workers)
        return self._pool is not None

    def _share_out(self, pool: Pool, trials: Sequence[Trial], due: deque[int]) -> _FinishedBatches:
        """Keeps two batches before each worker. While it waits it yields no results, so that Stop works."""
        sent: dict[Future[Any], list[int]] = {}
        losses = Counter[int]()
        while due or sent:
            room = 2 * pool.size()
            while due and len(sent) < room:
                size = max(1, min(int(_BATCH_S / self._run_s), len(due) // room))
                if losses[due[0]]:  # a trial that was lost goes alone
                    size = 1
                batch = [due.popleft() for _ in range(size)]
                sent[pool.submit(pickle.dumps([trials[index] for index in batch]))] = batch
            if not sent:
                time.sleep(_LOOK_S)
            results: list[tuple[int, Outcome]] = []
            for future in wait(sent, _LOOK_S, FIRST_COMPLETED).done:
                batch = sent.pop(future)
                try:
                    outcomes, spent_s = future.result()
                except pool.losses:
                    losses.update(batch)
                    due.extendleft(reversed(batch))
                    if losses[batch[0]] >= _ATTEMPTS:
                        raise _keeps_dying() from None
                else:
                    self._run_s = max(spent_s / len(batch), self._run_s / 4, 0.001)
                    results += zip(batch, outcomes, strict=True)
            yield results


def _cores() -> int:
    allowed_cores = getattr(os, "sched_getaffinity", None)  # not on Windows or macOS
    if allowed_cores:
        return min(len(allowed_cores(0)), MAX_WORKERS)
    return min(os.cpu_count() or 1, MAX_WORKERS)


def _keeps_dying() -> InputError:
    return InputError(
        Text(
            "The workers keep dying, perhaps for want of memory. Use fewer. "
            "A script must start its study under `if __name__ == '__main__':`."
        )
    )
