"""What the works on its line do to a station: its days beside the same days on an open line."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from station_abm.files.times import HOUR_S
from station_abm.scenario.station.joining import LineArrival
from station_abm.station.inputs.settings import Outbound
from station_abm.station.results.kpis import ON_TIME_S, Results
from station_abm.station.trace import TrainRecord

# How a departure is missed.
NOT_RUN = "not_run"
LATER = "later"
WAGONS_LEFT = "wagons_left"
LATER_WITH_NO_TIME_S = 1800  # a train that goes when it is full has no time to keep to the minute

_COMPARED_KPIS = (
    "arrivals_late",
    "arrivals_late_h",
    "arrivals_diverted",
    "trains_in",
    "dwell_h",
    "trains_out",
    "wagons_out",
    "trains_cancelled",
    "connections_missed",
)


class FedDays(NamedTuple):
    """What a station and its line have done in one run."""

    kpis: Mapping[str, float]
    results: Results
    arrivals: Sequence[LineArrival]


class ComparedFigure(NamedTuple):
    """One figure of both runs."""

    figure: str
    without_works: float
    with_works: float


class ComparedArrival(NamedTuple):
    """A train from the line, and how late it is on the open line."""

    arrival: LineArrival
    usually_late_s: float


class MissedDeparture(NamedTuple):
    """A train that leaves on the open line, and with the works doesn't leave as it did."""

    train: str
    destination: str
    usually_left_s: float
    left_s: float  # infinite, if it hasn't left
    missed: str  # `NOT_RUN`, `LATER` or `WAGONS_LEFT`
    wagons_left: int  # that are booked for it, and make it only on the open line


class WorksEffect:
    """The same trains with the same wagons, with the line's windows and speed limits and without."""

    def __init__(self, with_works: FedDays, open_line: FedDays, policies: Mapping[str, Outbound]) -> None:
        self.with_works = with_works
        self.open_line = open_line
        self._policies = policies

    @cached_property
    def figures(self) -> dict[str, ComparedFigure]:
        """The figures that both runs have, by name."""
        usual = _figures(self.open_line) | {"departures_missed": 0}
        actual = _figures(self.with_works) | {"departures_missed": len(self.missed_departures)}
        return {name: ComparedFigure(name, usual[name], actual[name]) for name in actual}

    @cached_property
    def arrivals(self) -> list[ComparedArrival]:
        """The trains that are late or diverted with the works, in the order of their time."""
        usually_late_s = {arrival.train: arrival.late_s for arrival in self.open_line.arrivals}
        delayed = [arrival for arrival in self.with_works.arrivals if arrival.is_late or arrival.is_diverted]
        return [ComparedArrival(arrival, usually_late_s.get(arrival.train, math.nan)) for arrival in delayed]

    @cached_property
    def missed_departures(self) -> list[MissedDeparture]:
        """In the order in which they leave on the open line."""
        missed: list[MissedDeparture] = []
        for service, policy in self._policies.items():
            missed += self._missed_of(service, policy)
        return sorted(missed, key=lambda departure: departure.usually_left_s)

    def tables(self) -> dict[str, pd.DataFrame]:
        """The figures of both runs, and the missed departures."""
        missed = pd.DataFrame(self.missed_departures, columns=MissedDeparture._fields)
        return {
            "works_effect": pd.DataFrame(self.figures.values(), columns=ComparedFigure._fields),
            "missed_departures": missed.replace(math.inf, math.nan).round(3),
        }

    def _missed_of(self, service: str, policy: Outbound) -> Iterator[MissedDeparture]:
        has_fixed_times = bool(policy.timetable) or policy.policy == "rigid"
        allowed_s = ON_TIME_S if has_fixed_times else LATER_WITH_NO_TIME_S
        until_s = self.with_works.results.until_s
        counterparts = _departures(self.with_works.results, service, has_fixed_times)
        for key, usual in _departures(self.open_line.results, service, has_fixed_times).items():
            if usual.left_s > until_s:
                continue
            actual = counterparts.get(key)
            left_s = actual.left_s if actual else math.inf
            wagons_left = self._wagons_left[usual.name]
            if has_fixed_times and not actual:
                missed = NOT_RUN
            elif min(left_s, until_s) - usual.left_s > allowed_s:
                missed = LATER
            elif wagons_left:
                missed = WAGONS_LEFT
            else:
                continue
            name = actual.name if actual else usual.name
            yield MissedDeparture(name, service, usual.left_s, left_s, missed, wagons_left)

    @cached_property
    def _wagons_left(self) -> Counter[str]:
        """By their booked train, the wagons that miss it only with the works."""
        usually_made = {each.wagon for each in self.open_line.results.connections if not each.missed}
        missed = [each for each in self.with_works.results.connections if each.missed]
        return Counter(each.train_booked for each in missed if each.wagon in usually_made)


def _figures(days: FedDays) -> dict[str, float]:
    figures = {name: days.kpis[name] for name in _COMPARED_KPIS if name in days.kpis}
    coming = [arrival for arrival in days.arrivals if not arrival.is_diverted]
    late_wagon_h = sum(arrival.wagons * arrival.late_s for arrival in coming) / HOUR_S
    return figures | {"late_wagon_h": round(late_wagon_h)}


def _departures(results: Results, service: str, has_fixed_times: bool) -> dict[tuple[int, int], TrainRecord]:
    """A service's trains under what makes them the same in both runs: their time, or else their turn."""
    trains = [train for train in results.departures if train.destination == service]
    by_time: dict[int, list[TrainRecord]] = defaultdict(list)
    for train in sorted(trains, key=lambda train: train.left_s):
        by_time[round(train.due_s) if has_fixed_times else 0].append(train)
    departures = {}
    for due_s, due_together in by_time.items():
        for turn, train in enumerate(due_together):
            departures[due_s, turn] = train
    return departures
