"""A line scenario that is ready to run, and its results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from station_abm.core.collector import seldom_collecting
from station_abm.core.model import Model
from station_abm.core.progress import ProgressCallback
from station_abm.line import results
from station_abm.line.audit import audit
from station_abm.line.choices import LinePolicy
from station_abm.line.doubts import doubts
from station_abm.line.part import Line
from station_abm.line.plan import DAY_S, LinePlan
from station_abm.line.tables import tables
from station_abm.scenario.base import PreparedScenario, Run
from station_abm.scenario.line.calendar import LineCalendar
from station_abm.scenario.line.settings import LineScenario
from station_abm.scenario.line.windows import DatedWindow
from station_abm.scenario.line.works import SeasonWork
from station_abm.stages import counted
from station_abm.texts import Text


@dataclass(frozen=True, repr=False)
class PreparedLine(PreparedScenario):
    """A line scenario with its files read and checked."""

    settings: LineScenario
    plan: LinePlan
    calendar: LineCalendar
    windows: Sequence[DatedWindow]
    works: Sequence[SeasonWork]  # for the season's planner. A run takes no notice of them.

    @property
    def has_uncounted_works(self) -> bool:
        """Whether works that are not daily fall on day 1, while the daily counts leave that day out."""
        plan = self.plan
        if plan.warm_up_days or plan.days < 2 or not plan.has_works:
            return False
        temporary = [limit for limit in plan.speed_limits if not limit.is_permanent]
        on_day_1 = {window.name for window in plan.all_windows if window.start_s < DAY_S and window.end_s > 0}
        on_day_1 |= {limit.name for limit in temporary if limit.start_s < DAY_S and limit.end_s > 0}
        return bool(on_day_1 - {window.name for window in self.windows if window.keys.is_daily})

    def start(self, policy: LinePolicy | None = None) -> Line:
        """The line on a model of its own, at the midnight at which it is empty."""
        model = Model(self.plan.seed, policy=policy, start_s=self.plan.start_s)
        return Line(model, self.plan, asks=policy is not None)

    @seldom_collecting()
    def run(self, policy: LinePolicy | None = None, on_progress: ProgressCallback | None = None) -> "LineRun":
        """Run all its days, with a `policy` to answer the choices if one is given.

        A run that `on_progress` stops ends with that day.
        """
        line = self.start(policy)
        for day in counted(Text("Running the line"), range(1, self.plan.days + 1)):
            line.model.advance(day * DAY_S)
            if on_progress and not on_progress(day / self.plan.days):
                break
        return LineRun(self, line)


class LineRun(Run):
    """What a line has done up to its model's present time."""

    prepared: PreparedLine

    def __init__(self, prepared: PreparedLine, line: Line) -> None:
        self.prepared = prepared
        self.model = line.model
        self.record = line.record()
        self.duration_s = self.record.until_s
        self.kpis = results.kpis(self.record)
        self.warnings = [*prepared.warnings, *self._doubts(), *doubts(self.record)]

    def _doubts(self) -> Iterator[str]:
        plan = self.record.plan
        journeys = self.record.journeys
        if not journeys and self.duration_s >= plan.end_s:
            yield Text("No train runs. Give `traffic` or a `timetable`.")
        elif plan.days < 3 and plan.required_per_day is not None:
            yield Text("The spread of the daily count needs three days or more, so P is only 0 or 1.")
        if self.prepared.has_uncounted_works:
            yield Text(
                "The trains a day leave out day 1 with its works, but count the trains that those hold back. "
                "So they are too high. Set `warm_up_days` to 1."
            )
        stale_s = self.duration_s - DAY_S / 4
        outside = [journey for journey in journeys if journey.entered_s is None and not journey.is_diverted]
        long_outside = sum(journey.offered_s < stale_s for journey in outside)
        if long_outside:
            yield Text(
                "The line doesn't keep up with its traffic. "
                "Trains that have waited outside for over 6 h at the end: {n}.",
                n=long_outside,
            )

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The trains, their sections, blocks and delays, the days and the windows."""
        return tables(self.record)

    def _positions(self, t: float) -> pd.DataFrame:
        """The middle of each train that is on the line at `t` seconds."""
        return results.positions(self.record, t)

    def audit(self) -> list[str]:
        """All in the record that could not happen on a railway."""
        return [str(finding) for finding in audit(self.record)]
