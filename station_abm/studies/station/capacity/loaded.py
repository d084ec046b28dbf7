"""A station under a load of our choosing, run a day at a time and watched hour by hour."""

import copy
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import simpy

from station_abm.core.collector import seldom_collecting
from station_abm.core.model import Process
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.scenario.station import PreparedStation
from station_abm.scenario.station.preparing import departure_policies
from station_abm.station.inputs.timetables import Inbound, Slot
from station_abm.station.inputs.values import MAX_DAYS
from station_abm.station.traffic import Traffic
from station_abm.station.ways.admission import Admission
from station_abm.station.ways.routing import Routing
from station_abm.studies.station.capacity.pattern import TrafficPattern

HOURS_A_DAY = 24
AHEAD_TRAINS = 12  # under a standing queue, no train comes in this many places before its turn


class HourReading(NamedTuple):
    """The station at a full hour."""

    wagons_in: int  # since the start, by the trains that end here
    trains_in: int
    trains_outside: int
    wagons_held: int  # outside and in the station
    waiting: dict[str, int]  # the wagons on the sorting tracks, by destination


class LoadedStation:
    """An empty station with its through trains and its timetables, to which the pattern's trains come."""

    def __init__(self, prepared: PreparedStation, pattern: TrafficPattern) -> None:
        """`prepared` is what `without_end` gives."""
        self.run = prepared.start()
        self.plan = self.run.plan
        self.readings: list[HourReading] = []  # at the end of each hour
        self._pattern = pattern
        self._start_s = prepared.settings.start
        self._trains_offered = 0
        self._wagons_offered = 0
        self._trains_in = 0
        self._wagons_in = 0
        self.run.model.advance(self._start_s)

    @property
    def days(self) -> int:
        """How many days it has run."""
        return len(self.readings) // HOURS_A_DAY

    def time_s(self, days: int) -> float:
        """The model's time after so many days."""
        return self._start_s + days * DAY_S

    def feed_at(self, factor: float) -> None:
        """Have the trains come `factor` times as often as in the scenario."""
        self.run.model.clock.process(self._bring_on_time(factor))

    def keep_a_queue(self) -> None:
        """Have trains wait outside all the time.

        They wait in one order at all the entrances. Otherwise those that the station can easily take
        would pass the others for ever, and what came in would not be the scenario's mix.
        """
        self.run.model.clock.process(self._bring_in_turn())

    @seldom_collecting()
    def run_a_day(self) -> None:
        """Raises `PlanError` if the work stops."""
        for _ in range(HOURS_A_DAY):
            self.run.model.advance(self._start_s + (len(self.readings) + 1) * HOUR_S)
            self.run.checked()
            self.readings.append(self._reading())

    def _bring_on_time(self, factor: float) -> Process[None]:
        model = self.run.model
        for train in self._pattern.trains():
            due_s = self._start_s + (train.due_s - self._start_s) / factor
            yield model.clock.timeout(max(0, due_s - model.now_s))
            self._offer(train)

    def _bring_in_turn(self) -> Process[None]:
        entries: deque[simpy.Event] = deque()
        for train in self._pattern.trains():
            if len(entries) == AHEAD_TRAINS:
                yield entries.popleft()
            entries.append(self._offer(train))

    def _offer(self, train: Inbound) -> simpy.Event:
        def count_in(_: simpy.Event) -> None:
            self._trains_in += 1
            self._wagons_in += train.wagons

        self._trains_offered += 1
        self._wagons_offered += train.wagons
        entered = self.run.station.offer(train._replace(due_s=self.run.model.now_s))
        entered.callbacks.append(count_in)
        return entered

    def _reading(self) -> HourReading:
        staged = self.run.station.state.stock.staged
        on_hand = sum(wagons for (stage, _), wagons in staged.items() if stage != "left")
        waiting = {
            destination: staged["to_place", destination] + staged["accumulation", destination]
            for destination in self.plan.formation.destinations
        }
        return HourReading(
            wagons_in=self._wagons_in,
            trains_in=self._trains_in,
            trains_outside=self._trains_offered - self._trains_in,
            wagons_held=on_hand + self._wagons_offered - self._wagons_in,
            waiting=waiting,
        )


def without_end(
    prepared: PreparedStation, pattern: TrafficPattern, factor: float, timetable_times: dict[str, int]
) -> PreparedStation:
    """The station for the longest run, empty and undisturbed, and with no train that ends there.

    Slots that the scenario leaves open are those for `factor` times its traffic.
    `timetable_times` says how many times as many trains the timetable of a departure has.
    """
    settings = prepared.settings.model_copy(update={"days": MAX_DAYS, "disruptions": [], "standing": {}})
    plan = replace(prepared.admission.routing.plan, settings=settings)
    timetables = copy.copy(prepared.timetables)
    timetables.standing = {}
    timetables.listed = []
    timetables.through = [train for cycle in pattern.through for train in cycle.up_to(MAX_DAYS)]
    timetables.departures = sorted(_slots(pattern, timetable_times), key=attrgetter("due_s"))
    traffic = Traffic(plan, timetables, settings.seed)
    traffic.trains = []
    flow = {name: share * pattern.wagons_per_day * factor for name, share in pattern.shares.items()}
    return replace(
        prepared,
        settings=settings,
        admission=Admission(Routing(plan)),
        timetables=timetables,
        traffic=traffic,
        policies=departure_policies(plan, flow),
        line=None,
    )


def _slots(pattern: TrafficPattern, timetable_times: dict[str, int]) -> Iterator[Slot]:
    """Further trains are spread evenly between those of a timetable."""
    listed = [slot for cycle in pattern.slots for slot in cycle.up_to(MAX_DAYS)]
    previous: dict[str, Slot] = {}
    for slot in sorted(listed, key=attrgetter("due_s")):
        gap_s = slot.due_s - previous.get(slot.service, slot).due_s
        times = timetable_times.get(slot.service, 1)
        for extra in range(times):
            yield slot._replace(name=f"{slot.name}.{extra}", due_s=slot.due_s - gap_s * extra / times)
        previous[slot.service] = slot
