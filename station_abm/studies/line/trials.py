"""Runs a study's variants in rounds, under one progress bar."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Self

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.errors import InputError
from station_abm.scenario import Draft
from station_abm.scenario.line import LineScenario, PreparedLine
from station_abm.studies.runner import Runner
from station_abm.studies.trial import Trial
from station_abm.texts import Text

MAX_REPLICATIONS = 200
Kpis = Mapping[str, float]


class LineTrials(ExitStack):
    """Runs rounds of variants on the same workers, and tells the progress of all rounds as one."""

    def __init__(self, expected_runs: int, workers: int | None, on_progress: ProgressCallback | None) -> None:
        super().__init__()
        self._expected_runs = expected_runs
        self._done_runs = 0
        self._on_progress = on_progress
        self._runner = Runner(workers)

    def __enter__(self) -> Self:
        self.enter_context(self._runner)
        return self

    def run(self, drafts: Sequence[Draft], replications: int = 1) -> list[list[Kpis]]:
        """Each draft's KPIs in each replication. All drafts see the same trains."""
        if not 1 <= replications <= MAX_REPLICATIONS:
            raise InputError(Text("A study of a line takes 1 to {most} replications.", most=MAX_REPLICATIONS))
        trials = []
        for draft in drafts:
            packed = draft.packed()
            trials += [Trial(packed, replication) for replication in range(replications)]

        def on_round_progress(share: float) -> bool:
            done_runs = self._done_runs + share * len(trials)
            return not self._on_progress or self._on_progress(min(done_runs / self._expected_runs, 1))

        outcomes = self._runner.run(trials, on_round_progress)
        for outcome in outcomes:
            if outcome.failure:
                raise InputError(outcome.failure)
        if len(outcomes) < len(trials):
            raise Stopped
        self._done_runs += len(trials)
        kpis = [outcome.kpis for outcome in outcomes]
        return [kpis[first : first + replications] for first in range(0, len(kpis), replications)]


def prepared_line(draft: Draft) -> PreparedLine:
    """The scenario, prepared for a study. It must be of kind line."""
    if draft.settings.kind != "line":
        raise draft.file.error(Text("this study needs a scenario of kind line."))
    prepared = draft.prepared()
    assert isinstance(prepared, PreparedLine)
    return prepared


def without_works(draft: Draft) -> Draft:
    """The scenario with no window, and only those speed limits that always hold."""
    settings = draft.settings
    assert isinstance(settings, LineScenario)
    permanent = [limit.model_dump(exclude_none=True) for limit in settings.speed_limits if limit.is_daily]
    return draft.changed({"windows": [], "windows_table": None, "speed_limits": permanent})
