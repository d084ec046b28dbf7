"""A station scenario that is ready to run, and its results."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from station_abm.core.collector import seldom_collecting
from station_abm.core.model import Model, Policy
from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.errors import at
from station_abm.files.times import HOUR_S
from station_abm.scenario.base import PreparedScenario, Run
from station_abm.scenario.station.feeding import FeedingLine
from station_abm.scenario.station.joining import LineLink
from station_abm.scenario.station.settings import StationScenario
from station_abm.scenario.station.works_effect import FedDays, WorksEffect
from station_abm.stages import tell
from station_abm.station.inputs.settings import Outbound
from station_abm.station.inputs.timetables import Timetables
from station_abm.station.part import Station
from station_abm.station.policies import POLICIES
from station_abm.station.results.audit import station_audit
from station_abm.station.results.duty_audit import unguarded_trains
from station_abm.station.results.kpis import Results
from station_abm.station.results.tables import tables
from station_abm.station.traffic import Traffic
from station_abm.station.ways.admission import Admission
from station_abm.texts import Text
from station_abm.trace import results

_QUEUE = 3  # trains outside at the end, from which on the station counts as overloaded
_MANY_STRAYS = 0.02  # of the cuts humped
_STEP_S = 600.0
_TIME_TO_SORT_S = 12 * HOUR_S


@dataclass(frozen=True, repr=False)
class PreparedStation(PreparedScenario):
    """A station whose files are read, and in which every wagon can get to its departure."""

    settings: StationScenario
    admission: Admission
    timetables: Timetables
    traffic: Traffic
    policies: Mapping[str, Outbound]  # of `departures`, with their slots filled in
    line: FeedingLine | None

    def start(self, policy: Policy | None = None) -> "StationRun":
        """A run whose clock has yet to be advanced. `policy` takes the place of the scenario's."""
        chosen = policy or self.settings.policy
        if isinstance(chosen, str):
            chosen = POLICIES[chosen]
        if isinstance(chosen, type):
            chosen = chosen()
        return StationRun(self, chosen)

    def run(self, policy: Policy | None = None, on_progress: ProgressCallback | None = None) -> "StationRun":
        """A finished run."""
        return self.start(policy).finish(on_progress)


class StationRun(Run):
    """A station, and the line that feeds it if there is one, on one model."""

    prepared: PreparedStation

    def __init__(self, prepared: PreparedStation, policy: Policy) -> None:
        seed = prepared.settings.seed
        self.prepared = prepared
        self.model = Model(seed, {"wagons": lambda model: len(self.station.state.live.wagons)}, policy)
        self.model.step_s = _STEP_S
        over_line = {train.name for train in prepared.line.listed.values()} if prepared.line else set()
        self.station: Station = Station(
            self.model, prepared.admission, prepared.traffic, prepared.policies, seed, over_line
        )
        self.plan = self.station.plan
        self.trace = self.station.trace
        self.link = prepared.line and LineLink(self.station, prepared.traffic, prepared.line)

    @seldom_collecting()
    def finish(self, on_progress: ProgressCallback | None = None) -> "StationRun":
        """Run to the end. If `on_progress` stops it, the results are those of the hours so far."""
        model = self.model
        start_s = self.prepared.settings.start
        whole_s = self.prepared.settings.end_s
        model.advance(start_s)
        while model.now_s < whole_s and not self.trace.failure:
            model.advance(min(model.now_s + HOUR_S, whole_s))
            share = (model.now_s - start_s) / (whole_s - start_s)
            tell(Text("Running the station"), share)
            if on_progress and not on_progress(share):
                break
        self.duration_s = model.now_s
        self.results = self.so_far()
        self.kpis = self.results.kpis()
        if self.link:
            self.kpis |= self.link.kpis()
        self.warnings = [*self.prepared.warnings, *self._doubts()]
        return self

    def so_far(self) -> Results:
        """The results up to the model's present time."""
        return Results(self.plan, self.trace, self.model.now_s)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The station's tables, the line's with the prefix `line_`, and what the line's works do."""
        all_tables = tables(self.results)
        if self.link:
            all_tables |= self.link.tables()
        if self.works_effect:
            all_tables |= self.works_effect.tables()
        return all_tables

    @cached_property
    def works_effect(self) -> WorksEffect | None:
        """This run beside one of the same days on an open line, if it has a line with works."""
        return self.compared_with_open_line()

    def compared_with_open_line(self, on_progress: ProgressCallback | None = None) -> WorksEffect | None:
        """Works out `works_effect` by a second run. If `on_progress` stops that, it raises `Stopped`."""
        line = self.prepared.line
        if not line or not line.prepared.plan.has_works or self.trace.failure:
            return None
        open_run = replace(self.prepared, line=line.without_works()).start(self.model.policy)

        def goes_on(share: float) -> bool:
            if on_progress and not on_progress(share):
                raise Stopped
            return open_run.model.now_s < self.duration_s

        if open_run.finish(goes_on).trace.failure:
            return None
        return WorksEffect(self._fed_days(), open_run._fed_days(), self.prepared.policies)

    def details(self) -> dict[str, Any]:
        """The part of the station that works the greatest share of the time, and what a line's works do."""
        details: dict[str, Any] = {"bottleneck": self.results.usage.resources[0]._asdict()}
        if self.works_effect:
            details["works_effect"] = [figure._asdict() for figure in self.works_effect.figures.values()]
        return details

    def _positions(self, t: float) -> pd.DataFrame:
        """Where each vehicle in the station is at `t` seconds."""
        return results.positions(self.trace, t)

    def audit(self) -> list[str]:
        """The findings in the station and on its line."""
        findings = [str(finding) for finding in station_audit(self.plan, self.trace)]
        if self.link:
            findings += self.link.run().audit()
        return findings

    @property
    def failure(self) -> str | None:
        """Why the work stopped, if it did."""
        if self.trace.failure is None:
            return None
        return at(self.prepared.files["scenario"].name, self.trace.failure.cause)

    def _fed_days(self) -> FedDays:
        assert self.link
        return FedDays(self.kpis, self.results, self.link.arrivals())

    def _never_sorted(self) -> list[str]:
        """The tracks whose wagons have waited to be sorted from the start, in a run that gave them time."""
        start_s = self.prepared.settings.start
        if self.duration_s < start_s + _TIME_TO_SORT_S:
            return []
        to_clear = self.station.dispatcher.needs.to_clear
        return sorted(track for track, clearing in to_clear.items() if clearing.since_s == start_s)

    def _doubts(self) -> Iterator[str]:
        if self.duration_s < self.prepared.settings.end_s and not self.trace.failure:
            yield Text("The run was stopped after {days:.2f} days.", days=self.kpis["days"])
        outside = int(self.kpis["trains_outside"])
        if outside >= _QUEUE:
            yield Text(
                "{n} trains wait outside at the end. If that grows with the days, the station is overloaded, "
                "and its means depend on how long the run is.",
                n=outside,
            )
        jammed = self._never_sorted()
        if jammed:
            yield Text(
                "The wagons that stood on {tracks} at the start were never all sorted. They may block the "
                "way to themselves, or have no room to go to. Start with one of those tracks clear.",
                tracks=jammed,
            )
        yield from self.station.dispatcher.refusals.values()
        if self.results.hump and self.kpis["wrong_tracks"] > _MANY_STRAYS * self.kpis["cuts_rolled"]:
            yield Text(
                "{share} % of the cuts went to the wrong track. Lower timing.rolling.humping_kmh; "
                "`station-abm layout check-hump` finds the greatest safe speed.",
                share=round(100 * self.kpis["wrong_tracks"] / self.kpis["cuts_rolled"]),
            )
        yield from self.station.state.roll_faults.values()
        unguarded = list(dict.fromkeys(unguarded_trains(self.plan, self.trace)))
        if unguarded:
            yield Text(
                "These trains had too few ordinary wagons to put before their dangerous goods: {names}. "
                "To make such a train wait for more, set barrier_wagons.",
                names=unguarded,
            )
