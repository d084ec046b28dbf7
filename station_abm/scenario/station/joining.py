"""A line that ends at the station. One offers a train, and the other accepts it."""

import math
from itertools import islice
from typing import NamedTuple

import pandas as pd
import simpy

from station_abm.core.model import Process
from station_abm.files.times import HOUR_S
from station_abm.line.part import Line
from station_abm.line.plan import DIRECTIONS, UP
from station_abm.line.train import Train
from station_abm.scenario.line import LineRun
from station_abm.scenario.station.feeding import FeedingLine
from station_abm.station.inputs.timetables import Inbound
from station_abm.station.part import Station
from station_abm.station.results.kpis import ON_TIME_S
from station_abm.station.trace import TrainRecord
from station_abm.station.traffic import Traffic


class LineArrival(NamedTuple):
    """A train of the line that is for the station, and how it has fared."""

    train: str  # its name in the station
    line_train: str  # and on the line
    wagons: int
    due_s: float
    arrived_s: float  # at the end of the line; infinite if it hasn't
    late_s: float  # so far, if it is still on its way
    is_diverted: bool  # to the parallel line, so that it never comes

    @property
    def is_late(self) -> bool:
        """Whether it is more than five minutes late."""
        return self.late_s > ON_TIME_S


class LineLink:
    """A train for the station keeps its track at the end of the line until it can come in."""

    def __init__(self, station: Station, traffic: Traffic, feeding: FeedingLine) -> None:
        self._station = station
        self._traffic = traffic
        self._feeding = feeding
        arrivals = station.plan.settings.arrivals
        self._drawn_item = next((i for i, given in enumerate(arrivals) if given.from_line is not None), None)
        fed = [given for given in arrivals if given.from_line is not None or given.over_line]
        self._entrances = {given.entrance or station.plan.entrances[0] for given in fed}
        self._entrances.update(train.entrance for train in feeding.listed.values())
        self._ordinals = {train.name: n for n, train in enumerate(feeding.unlisted)}
        self._inbound: dict[str, Inbound] = {}  # what each train for the station brings, by its line name
        self._seen = 0  # of the line's trains
        self._line = Line(station.model, feeding.prepared.plan, self._hand_over, own_traffic=DIRECTIONS)
        station.dispatcher.handover.on_departure = self._send

    def run(self) -> LineRun:
        """What the line has done so far."""
        return LineRun(self._feeding.prepared, self._line)

    def arrivals(self) -> list[LineArrival]:
        """The trains for the station that have set out so far, in the order in which they are due."""
        self._load_new_trains()
        now_s = self._station.model.now_s
        arrivals = []
        for name, inbound in self._inbound.items():
            journey = self._line.trains[name].journey
            arrived_s = math.inf if journey.delivered_s is None else journey.delivered_s
            late_s = max(min(arrived_s, now_s) - inbound.due_s, 0.0)
            if journey.is_diverted:
                late_s = 0.0
            arrival = LineArrival(
                inbound.name, name, inbound.wagons, inbound.due_s, arrived_s, late_s, journey.is_diverted
            )
            arrivals.append(arrival)
        return sorted(arrivals, key=lambda arrival: arrival.due_s)

    def kpis(self) -> dict[str, float]:
        """The lateness of the station's trains, and the line's own KPIs with the prefix `line_`."""
        arrivals = self.arrivals()
        return {
            "arrivals_late": sum(arrival.is_late for arrival in arrivals),
            "arrivals_late_h": round(sum(arrival.late_s for arrival in arrivals) / HOUR_S, 6),
            "arrivals_diverted": sum(arrival.is_diverted for arrival in arrivals),
            **{f"line_{name}": figure for name, figure in self.run().kpis.items()},
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        """The station's trains from the line, and the line's own tables with the prefix `line_`."""
        columns = ["train", "line_train", "wagons", "due_s", "arrived_s", "late_s", "diverted"]
        arrivals = pd.DataFrame(self.arrivals(), columns=columns).astype({"diverted": int})
        return {
            "arrivals": arrivals.replace(math.inf, math.nan).round(3),
            **{f"line_{name}": table for name, table in self.run().tables.items()},
        }

    def _hand_over(self, train: Train) -> simpy.Event:
        self._load_new_trains()
        inbound = self._inbound.get(train.name)
        if inbound is None:
            return self._station.model.clock.timeout(self._feeding.prepared.plan.stations[-1].occupation_s)
        return self._station.model.clock.process(self._bring_in(inbound))

    def _bring_in(self, inbound: Inbound) -> Process[None]:
        """One that is early for the station's first day waits for it."""
        model = self._station.model
        yield model.clock.timeout(max(self._station.plan.settings.start - model.now_s, 0))
        yield self._station.offer(inbound)

    def _load_new_trains(self) -> None:
        """Give wagons to the trains that have set out. Nothing that happens on the line changes them."""
        for name, train in islice(self._line.trains.items(), self._seen, None):
            self._seen += 1
            inbound = self._feeding.listed.get(name) or self._drawn(train)
            if inbound:
                self._inbound[name] = _numbered(inbound)

    def _drawn(self, train: Train) -> Inbound | None:
        """The station's share is spread evenly, over the timetable's trains and then over the others."""
        journey = train.journey
        is_ending_here = journey.working.goal == len(self._line.plan.stations) - 1
        if self._drawn_item is None or not is_ending_here:
            return None
        if train.category.name not in self._feeding.categories:
            return None
        settings = self._station.plan.settings
        n = self._ordinals.setdefault(train.name, len(self._ordinals))
        share = settings.arrivals[self._drawn_item].from_line or 0
        is_for_the_station = math.ceil((n + 1) * share - 1e-9) > math.ceil(n * share - 1e-9)
        due_s = journey.due_s
        if not is_for_the_station or due_s < settings.start:
            return None
        return self._traffic.drawn(train.name, due_s, self._drawn_item, n)

    def _send(self, train: TrainRecord) -> None:
        if train.entrance not in self._entrances:
            return
        name = train.name
        if name in self._feeding.listed:  # the arrival of that number may not have set out yet
            name = f"{name} (2)"
        self._line.offer(UP, name, self._station.plan.settings.train_locomotive_m + train.length_m)


def _numbered(train: Inbound) -> Inbound:
    """Wagons without a number are named after their train, so that each is the same in every run."""
    waybills = []
    for position, waybill in enumerate(train.waybills, 1):
        waybills.append(waybill._replace(number=waybill.number or f"{train.name}.{position}"))
    return train._replace(waybills=waybills)
