"""A line that ends at the station. One offers a train, and the other accepts it."""

import math
from collections.abc import Mapping
from itertools import islice

import pandas as pd
import simpy

from station_abm.errors import InputError, at
from station_abm.files.source import File
from station_abm.files.times import DAY_S
from station_abm.line.part import Line
from station_abm.line.plan import DIRECTIONS, DOWN, UP
from station_abm.line.train import Train
from station_abm.scenario.draft import Draft
from station_abm.scenario.line import LineRun, PreparedLine
from station_abm.station.part import Station
from station_abm.station.plan import StationPlan
from station_abm.station.trace import TrainRecord
from station_abm.station.traffic import Traffic
from station_abm.texts import Text

_SATURATED_PER_DAY = 100  # a guess, for the size of the run and for slots that the scenario leaves open


def feeding_line(draft: Draft, files: Mapping[str, File], plan: StationPlan) -> PreparedLine | None:
    """The scenario's `line`, if it has one. It runs for the station's days and with its seed."""
    place = draft.document.place
    settings = plan.settings
    if sum(arrivals.from_line is not None for arrivals in settings.arrivals) != ("line" in files):
        cause = Text("a `line` goes with exactly one of the arrivals that has `from_line`.")
        raise InputError(at(place("arrivals"), cause))
    if "line" not in files:
        return None
    line = Draft.read(files["line"])
    if line.settings.kind != "line":
        raise InputError(at(place("line"), Text("this must be a scenario of kind line.")))
    prepared = line.changed(
        {"days": math.ceil(settings.end_s / DAY_S), "seed": draft.settings.seed}
    ).prepared()
    assert isinstance(prepared, PreparedLine)
    length_m = settings.train_locomotive_m + max(service.limit.length_m for service in plan.services.values())
    too_short = prepared.plan.too_short_for(length_m)
    if too_short:
        cause = Text(
            "the station's trains are {length} m long, and no track at {stations} holds them. "
            "Shorten the trains.",
            length=length_m,
            stations=[station.name for station in too_short],
        )
        raise InputError(at(place("line"), cause))
    return prepared


def trains_per_day(line: PreparedLine | None) -> float:
    """How many trains a line brings to its end in a day."""
    if line is None:
        return 0
    listed = sum(train.direction == DOWN for train in line.plan.timetable) / line.plan.days
    flow = line.plan.per_day.get(DOWN, 0)
    if flow is None:
        return listed + _SATURATED_PER_DAY
    return listed + flow


class LineLink:
    """A train for the station keeps its track at the end of the line until it can come in."""

    def __init__(self, station: Station, traffic: Traffic, prepared: PreparedLine) -> None:
        self._station = station
        self._traffic = traffic
        self._prepared = prepared
        arrivals = station.plan.settings.arrivals
        self._index = next(i for i, given in enumerate(arrivals) if given.from_line is not None)
        self._share = arrivals[self._index].from_line or 0
        self._entrance = arrivals[self._index].entrance or station.plan.entrances[0]
        self._ordinals: dict[str, int] = {}  # of the down trains, as they were offered
        self._counted = 0
        self._line = Line(station.model, prepared.plan, self._hand_over, own_traffic=DIRECTIONS)
        station.dispatcher.handover.on_departure = self._send

    def run(self) -> LineRun:
        """What the line has done so far."""
        return LineRun(self._prepared, self._line)

    def kpis(self) -> dict[str, float]:
        """The line's KPIs, with the prefix `line_`."""
        return {f"line_{name}": figure for name, figure in self.run().kpis.items()}

    def tables(self) -> dict[str, pd.DataFrame]:
        """The line's tables, with the prefix `line_`."""
        return {f"line_{name}": table for name, table in self.run().tables.items()}

    def _hand_over(self, train: Train) -> simpy.Event:
        """The station's trains are spread evenly among the others, and are the same whatever delays them."""
        model = self._station.model
        for name, offered in islice(self._line.trains.items(), self._counted, None):
            self._counted += 1
            if offered.journey.direction == DOWN:
                self._ordinals[name] = len(self._ordinals)
        n = self._ordinals[train.name]
        is_for_the_station = math.ceil((n + 1) * self._share - 1e-9) > math.ceil(n * self._share - 1e-9)
        if not is_for_the_station or model.now_s < self._station.plan.settings.start:
            return model.clock.timeout(self._prepared.plan.stations[-1].occupation_s)
        return self._station.offer(self._traffic.drawn(train.name, model.now_s, self._index, n))

    def _send(self, train: TrainRecord) -> None:
        if train.entrance == self._entrance:
            self._line.offer(UP, train.name, self._station.plan.settings.train_locomotive_m + train.length_m)
