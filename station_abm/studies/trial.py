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
    """All that a study keeps of one run."""

    kpis: Mapping[str, float]  # none, if it failed
    warnings: Sequence[str] = ()
    failure: str | None = None
    findings: Sequence[str] = ()  # the auditor's, if it was asked


class Trial(NamedTuple):
    """One replication of one variant, in a form that can be sent to a worker."""

    draft: Draft  # packed
    replication: int = 0
    audit: bool = False

    def run(self, on_progress: ProgressCallback | None = None) -> Outcome:
        """Run the variant with the replication's seed."""
        return outcome(seeded(self.draft, self.replication), self.audit, on_progress)


def outcome(draft: Draft, audit: bool = False, on_progress: ProgressCallback | None = None) -> Outcome:
    """Run a scenario. Bad input or an impossible plan is not raised, but is the outcome's `failure`."""
    try:
        run = draft.prepared(on_progress).run().checked()
    except InputError as error:
        return Outcome({}, failure=error.message)
    if audit:
        return Outcome(run.kpis, run.warnings, findings=run.audit())
    return Outcome(run.kpis, run.warnings)


def run_batch(trials: bytes) -> tuple[list[Outcome], float]:
    """What a worker does, and the seconds that it took. Pickled, so that Dask doesn't look inside."""
    start_s = time.perf_counter()
    outcomes = [trial.run() for trial in pickle.loads(trials)]
    return outcomes, time.perf_counter() - start_s
