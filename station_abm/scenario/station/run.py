"""A station job that is ready to run, and its results."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from station_abm.core.progress import Watcher
from station_abm.errors import at
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.scenario.base import Job, Run
from station_abm.scenario.line import LineJob
from station_abm.scenario.station.joining import Joint
from station_abm.scenario.station.settings import Station
from station_abm.station.audit import station_audit
from station_abm.station.model import StationModel
from station_abm.station.policies import POLICIES, Policy
from station_abm.station.results import Results
from station_abm.station.routing import Routing
from station_abm.station.settings import Outbound
from station_abm.station.traffic import Traffic
from station_abm.texts import Text
from station_abm.trace import results

_QUEUE = 3  # trains outside at the end, from which on the station counts as overloaded


@dataclass(frozen=True, repr=False)
class StationJob(Job):
    settings: Station
    routing: Routing
    traffic: Traffic
    outbound: Mapping[str, Outbound]
    line: LineJob | None

    def start(self, policy: Policy | None = None) -> "StationRun":
        """A run whose clock has yet to be advanced. `policy` takes the place of the scenario's."""
        given = policy or self.settings.policy
        chosen = POLICIES[given] if isinstance(given, str) else given
        return StationRun(self, chosen() if isinstance(chosen, type) else chosen)

    def run(self, policy: Policy | None = None, watcher: Watcher | None = None) -> "StationRun":
        return self.start(policy).finish(watcher)


class StationRun(Run):
    job: StationJob
    model: StationModel

    def __init__(self, job: StationJob, policy: Policy) -> None:
        self.job = job
        self.model = StationModel(job.routing, job.traffic, job.outbound, policy, job.settings.seed)
        self.plant, self.trace, self.log = self.model.plant, self.model.trace, self.model.log
        self.joint = job.line and Joint(self.model, job.traffic, job.line)

    def finish(self, watcher: Watcher | None = None) -> "StationRun":
        """If the watcher stops it, the results are those of the hours so far."""
        model, whole_s = self.model, self.job.settings.duration_s
        while model.now_s < whole_s and not self.trace.failure:
            model.advance(min(model.now_s + HOUR_S, whole_s))
            if watcher and not watcher(model.now_s / whole_s):
                break
        self.duration_s = model.now_s
        self.results = self.so_far()
        self.kpis = self.results.kpis() | (self.joint.kpis() if self.joint else {})
        self.warnings = [*self.job.warnings, *self._doubts()]
        return self

    def so_far(self) -> Results:
        return Results(self.plant, self.trace, self.log, self.model.now_s)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return self.results.tables() | (self.joint.tables() if self.joint else {})

    def details(self) -> dict[str, Any]:
        return {"bottleneck": self.results.usage.resources()[0]._asdict()}

    def positions(self, t: float) -> pd.DataFrame:
        return results.positions(self.trace, t)

    def audit(self) -> list[str]:
        own = [str(finding) for finding in station_audit(self.plant, self.trace, self.log)]
        return own + (self.joint.run().audit() if self.joint else [])

    @property
    def failure(self) -> str | None:
        return self.trace.failure and at(self.job.files["scenario"].name, self.trace.failure.cause)

    def _doubts(self) -> Iterator[str]:
        if self.duration_s < self.job.settings.duration_s and not self.trace.failure:
            yield Text("The run was stopped after {days:.2f} days.", days=self.duration_s / DAY_S)
        if (outside := int(self.kpis["trains_outside"])) >= _QUEUE:
            yield Text(
                "{n} trains wait outside at the end. If that grows with the days, the station is overloaded, "
                "and its means depend on how long the run is.",
                n=outside,
            )
