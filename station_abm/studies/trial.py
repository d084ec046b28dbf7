"""One run of a study, and the little that it sends back."""

import pickle
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.scenario import Draft
from station_abm.studies.replications import seeded


class Outcome(NamedTuple):
    kpis: Mapping[str, float]  # none, if it failed
    warnings: Sequence[str] = ()
    failure: str | None = None
    findings: Sequence[str] = ()  # the auditor's, if it was asked


class Trial(NamedTuple):
    draft: Draft  # packed
    replication: int = 0
    audit: bool = False

    def run(self, on_progress: ProgressCallback | None = None) -> Outcome:
        return outcome(seeded(self.draft, self.replication), self.audit, on_progress)


def outcome(draft: Draft, audit: bool = False, on_progress: ProgressCallback | None = None) -> Outcome:
    try:
        run = draft.prepared(on_progress).run().checked()
    except InputError as error:
        return Outcome({}, failure=error.message)
    return Outcome(run.kpis, run.warnings, findings=run.audit() if audit else ())


def run_batch(trials: bytes) -> tuple[list[Outcome], float]:
    """What a worker does, and the seconds that it took. Pickled, so that Dask doesn't look inside."""
    start = time.perf_counter()
    return [trial.run() for trial in pickle.loads(trials)], time.perf_counter() - start
