"""A line job that is ready to run, and its results."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from station_abm.core.model import Model
from station_abm.core.progress import Watcher
from station_abm.line import results
from station_abm.line.audit import audit
from station_abm.line.choices import Policy
from station_abm.line.part import Line
from station_abm.line.plan import DAY_S, Plan
from station_abm.line.tables import tables
from station_abm.scenario.base import Job, Run
from station_abm.scenario.line.settings import LineScenario
from station_abm.texts import Text


@dataclass(frozen=True, repr=False)
class LineJob(Job):
    settings: LineScenario
    plan: Plan

    def start(self, policy: Policy | None = None) -> Line:
        """The line on a model of its own, at the first midnight."""
        return Line(Model(self.plan.seed), self.plan, policy=policy)

    def run(self, policy: Policy | None = None, watcher: Watcher | None = None) -> "LineRun":
        """A run that the watcher stops ends with that day."""
        line = self.start(policy)
        for day in range(1, self.plan.days + 1):
            line.model.advance(day * DAY_S)
            if watcher and not watcher(day / self.plan.days):
                break
        return LineRun(self, line)


class LineRun(Run):
    """What a line has done up to its model's present time."""

    job: LineJob

    def __init__(self, job: LineJob, line: Line) -> None:
        self.job, self.model, self.record = job, line.model, line.record()
        self.duration_s = self.record.until_s
        self.kpis = results.kpis(self.record)
        self.warnings = [*job.warnings, *self._doubts()]

    def _doubts(self) -> Iterator[str]:
        plan, journeys = self.record.plan, self.record.journeys
        if not journeys and self.duration_s >= plan.end_s:
            yield Text("No train runs. Give `traffic` or a `timetable`.")
        elif plan.days < 3 and plan.required_per_day is not None:
            yield Text("The spread of the daily count needs three days or more, so P is only 0 or 1.")
        stale_s = self.duration_s - DAY_S / 4
        if outside := sum(
            j.entered_s is None and not j.is_diverted and j.offered_s < stale_s for j in journeys
        ):
            yield Text(
                "The line doesn't keep up with its traffic. "
                "Trains that have waited outside for over 6 h at the end: {n}.",
                n=outside,
            )

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return tables(self.record)

    def positions(self, t: float) -> pd.DataFrame:
        return results.positions(self.record, t)

    def audit(self) -> list[str]:
        return [str(finding) for finding in audit(self.record)]
