"""Runs a study's variants in rounds, under one progress bar."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Self

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.scenario import Draft
from station_abm.scenario.line import PreparedLine
from station_abm.studies.runner import Runner
from station_abm.studies.trial import Trial
from station_abm.texts import Text

MAX_REPLICATIONS = 200
Kpis = Mapping[str, float]


class Stopped(Exception):
    """The watcher has stopped a study. Half a table would mislead, so nothing is kept."""


class LineTrials(ExitStack):
    def __init__(self, expected_runs: int, workers: int | None, on_progress: ProgressCallback | None) -> None:
        super().__init__()
        self._expected, self._done, self._on_progress = expected_runs, 0, on_progress
        self._runner = Runner(workers)

    def __enter__(self) -> Self:
        self.enter_context(self._runner)
        return self

    def run(self, drafts: Sequence[Draft], replications: int = 1) -> list[list[Kpis]]:
        """Each draft's KPIs in each replication. All drafts see the same trains."""
        if not 1 <= replications <= MAX_REPLICATIONS:
            raise InputError(Text("A study of a line takes 1 to {most} replications.", most=MAX_REPLICATIONS))
        trials = [Trial(packed, i) for packed in map(Draft.packed, drafts) for i in range(replications)]

        def watch(share: float) -> bool:
            return not self._on_progress or self._on_progress(
                min((self._done + share * len(trials)) / self._expected, 1)
            )

        outcomes = self._runner.run(trials, watch)
        if failure := next((each.failure for each in outcomes if each.failure), None):
            raise InputError(failure)
        if len(outcomes) < len(trials):
            raise Stopped
        self._done += len(trials)
        kpis = [outcome.kpis for outcome in outcomes]
        return [kpis[i : i + replications] for i in range(0, len(kpis), replications)]


def line_job(draft: Draft) -> PreparedLine:
    if draft.settings.kind != "line":
        raise draft.file.error(Text("this study needs a scenario of kind line."))
    prepared = draft.prepared()
    assert isinstance(prepared, PreparedLine)
    return prepared
