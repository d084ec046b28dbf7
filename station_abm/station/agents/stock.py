"""The wagons in the station, and the stage that each is in. Where they stand is the `LiveYard`'s to say."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from itertools import count, groupby
from operator import attrgetter
from typing import cast

from station_abm.core.model import Model
from station_abm.shunting.wagon_list import check_digit
from station_abm.station.inputs.waybills import Waybill
from station_abm.station.trace import StageChange, StationTrace
from station_abm.trace.record import Trace, Vehicle
from station_abm.yard.live import LiveYard
from station_abm.yard.wagons import Wagon

_STAGE_AND_DESTINATION = attrgetter("stage", "destination")


class StationWagon(Wagon):
    """A wagon on its way through the stages of a station. One that only runs through has no stage."""

    destination: str
    stage = ""
    since_s = 0.0
    block_train: Sequence["StationWagon"] = ()  # the wagons with which it goes whole to a front and back

    def __init__(self, model: Model, trace: Trace, vehicle: Vehicle, waybill: Waybill) -> None:
        super().__init__(model, trace, vehicle)
        self.waybill = waybill  # as it is now
        self.outbound = waybill.outbound


class Stock:
    """Keeps count of the wagons in each stage, and records their changes."""

    def __init__(self, live: LiveYard, trace: StationTrace, taken_numbers: Container[str]) -> None:
        self.staged: Counter[tuple[str, str]] = Counter()  # by stage and destination
        self.accumulated: dict[str, dict[str, StationWagon]] = defaultdict(dict)  # by block, the oldest first
        self.accumulations = 0  # how often that has changed
        self._live = live
        self._trace = trace
        self._taken_numbers = taken_numbers
        self._serials = count(1)

    def on(self, track: str, end: str = "A") -> list[StationWagon]:
        """The wagons that stand on a track, as met from one of its ends."""
        return cast(list[StationWagon], self._live.wagons_on(track, end))

    def vehicles(self, waybills: Sequence[Waybill]) -> list[Vehicle]:
        """The wagons of some waybills. Those that have no number get an invented one."""
        return [
            Vehicle(bill.number or self._number(), bill.length_m, bill.destination, bill.mass_t, bill.marks)
            for bill in waybills
        ]

    def agents(self, vehicles: Sequence[Vehicle], waybills: Sequence[Waybill]) -> list[StationWagon]:
        """Make the agents of wagons that come onto the layout now."""
        model = self._live.model
        return [StationWagon(model, self._trace, *pair) for pair in zip(vehicles, waybills, strict=True)]

    def count_in(self, wagons: Sequence[StationWagon], stage: str, track: str) -> None:
        """Put wagons in their first stage."""
        self._trace.waybills.update({wagon.name: wagon.waybill for wagon in wagons})
        self.advance(wagons, stage, track)

    def advance(self, wagons: Sequence[StationWagon], stage: str, track: str) -> None:
        """Put wagons in their next stage."""
        now_s = self._live.model.now_s
        for (before, destination), alike in groupby(wagons, _STAGE_AND_DESTINATION):
            group = list(alike)
            if before:
                self.staged[before, destination] -= len(group)
            self.staged[stage, destination] += len(group)
            if "accumulation" in (before, stage):
                self._accumulate(group, destination, stage)
        for wagon in wagons:
            wagon.stage = stage
            wagon.since_s = now_s
        self._trace.changes.append(StageChange(now_s, stage, tuple([wagon.name for wagon in wagons]), track))

    def redirect(self, wagons: Sequence[StationWagon], destination: str, then: tuple[str, ...]) -> None:
        """Give wagons that are alike in stage and destination another one, and their way on from there."""
        first = wagons[0]
        self.staged[first.stage, first.destination] -= len(wagons)
        self.staged[first.stage, destination] += len(wagons)
        change = self._live.model.now_s, destination
        for waybill, alike in groupby(wagons, attrgetter("waybill")):
            redirected = waybill._replace(destination=destination, then=then)
            for wagon in alike:
                wagon.destination = destination
                wagon.waybill = redirected
                self._trace.rebound[wagon.name].append(change)

    def _accumulate(self, wagons: Sequence[StationWagon], block: str, stage: str) -> None:
        waiting = self.accumulated[block]
        for wagon in wagons:
            if stage == "accumulation":
                waiting[wagon.name] = wagon
            else:
                del waiting[wagon.name]
        self.accumulations += 1

    def _number(self) -> str:
        while True:
            digits = f"5{next(self._serials):06}"
            number = digits + check_digit(digits)
            if number not in self._taken_numbers:
                return number
