"""A station job that is ready to run, and its results."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from station_abm.core.model import Policy
from station_abm.core.progress import ProgressCallback
from station_abm.errors import at
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.scenario.base import PreparedScenario, Run
from station_abm.scenario.line import PreparedLine
from station_abm.scenario.station.joining import LineLink
from station_abm.scenario.station.settings import StationScenario
from station_abm.station.audit import station_audit
from station_abm.station.model import StationModel
from station_abm.station.policies import POLICIES
from station_abm.station.results import Results
from station_abm.station.routing import Routing
from station_abm.station.settings import Outbound
from station_abm.station.traffic import Traffic
from station_abm.texts import Text
from station_abm.trace import results

_QUEUE = 3  # trains outside at the end, from which on the station counts as overloaded


@dataclass(frozen=True, repr=False)
class PreparedStation(PreparedScenario):
    settings: StationScenario
    routing: Routing
    traffic: Traffic
    outbound: Mapping[str, Outbound]
    line: PreparedLine | None

    def start(self, policy: Policy | None = None) -> "StationRun":
        """A run whose clock has yet to be advanced. `policy` takes the place of the scenario's."""
        given = policy or self.settings.policy
        chosen = POLICIES[given] if isinstance(given, str) else given
        return StationRun(self, chosen() if isinstance(chosen, type) else chosen)

    def run(self, policy: Policy | None = None, on_progress: ProgressCallback | None = None) -> "StationRun":
        return self.start(policy).finish(on_progress)


class StationRun(Run):
    prepared: PreparedStation
    model: StationModel

    def __init__(self, prepared: PreparedStation, policy: Policy) -> None:
        self.prepared = prepared
        self.model = StationModel(
            prepared.routing, prepared.traffic, prepared.outbound, policy, prepared.settings.seed
        )
        self.plan, self.trace = self.model.plan, self.model.trace
        self.joint = prepared.line and LineLink(self.model, prepared.traffic, prepared.line)

    def finish(self, on_progress: ProgressCallback | None = None) -> "StationRun":
        """If `on_progress` stops it, the results are those of the hours so far."""
        model, whole_s = self.model, self.prepared.settings.duration_s
        while model.now_s < whole_s and not self.trace.failure:
            model.advance(min(model.now_s + HOUR_S, whole_s))
            if on_progress and not on_progress(model.now_s / whole_s):
                break
        self.duration_s = model.now_s
        self.results = self.so_far()
        self.kpis = self.results.kpis() | (self.joint.kpis() if self.joint else {})
        self.warnings = [*self.prepared.warnings, *self._doubts()]
        return self

    def so_far(self) -> Results:
        return Results(self.plan, self.trace, self.model.now_s)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return self.results.tables() | (self.joint.tables() if self.joint else {})

    def details(self) -> dict[str, Any]:
        return {"bottleneck": self.results.usage.resources()[0]._asdict()}

    def positions(self, t: float) -> pd.DataFrame:
        return results.positions(self.trace, t)

    def audit(self) -> list[str]:
        own = [str(finding) for finding in station_audit(self.plan, self.trace)]
        return own + (self.joint.run().audit() if self.joint else [])

    @property
    def failure(self) -> str | None:
        return self.trace.failure and at(self.prepared.files["scenario"].name, self.trace.failure.cause)

    def _doubts(self) -> Iterator[str]:
        if self.duration_s < self.prepared.settings.duration_s and not self.trace.failure:
            yield Text("The run was stopped after {days:.2f} days.", days=self.duration_s / DAY_S)
        if (outside := int(self.kpis["trains_outside"])) >= _QUEUE:
            yield Text(
                "{n} trains wait outside at the end. If that grows with the days, the station is overloaded, "
                "and its means depend on how long the run is.",
                n=outside,
            )
