"""The wagons in the station, and the stage that each is in. Where they stand is the `LiveYard`'s to say."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count, groupby
from operator import attrgetter
from typing import cast

from station_abm.shunting.wagon_list import check_digit
from station_abm.station.plan import StationPlan
from station_abm.station.trace import StageChange, StationTrace
from station_abm.station.traffic import Block
from station_abm.trace.record import Vehicle
from station_abm.track.path import Path
from station_abm.yard.live import LiveYard
from station_abm.yard.wagons import Cut, Wagon

_STAGE_AND_DESTINATION = attrgetter("stage", "destination")


class StationWagon(Wagon):
    """A wagon on its way through the stages of a station."""

    destination: str
    then: str | None = None  # its destination after the front
    stage = ""
    since_s = 0.0


class Stock:
    """Keeps count of the wagons in each stage, and records their changes."""

    def __init__(self, live: LiveYard, trace: StationTrace, plan: StationPlan) -> None:
        self.staged: Counter[tuple[str, str]] = Counter()  # by stage and destination
        self._live = live
        self._trace = trace
        self._plan = plan
        self._serials = count(1)

    def on(self, track: str, end: str = "A") -> list[StationWagon]:
        """The wagons that stand on a track, as met from one of its ends."""
        return cast(list[StationWagon], self._live.wagons_on(track, end))

    def numbered(self, blocks: Iterable[Block]) -> list[Vehicle]:
        """Invented wagons, each with a number of its own."""
        wagon_m = self._plan.settings.wagon_m
        return [
            Vehicle(self._number(), wagon_m, block.destination)
            for block in blocks
            for _ in range(block.wagons)
        ]

    def bring(
        self, vehicles: Sequence[Vehicle], blocks: Iterable[Block], place: Path, at_s: float | None = None
    ) -> Cut:
        """Put wagons on the layout as one cut: from the start, or at `at_s`."""
        wagons = [StationWagon(self._live.model, self._trace, vehicle) for vehicle in vehicles]
        onward = [block.then for block in blocks for _ in range(block.wagons)]
        for wagon, then in zip(wagons, onward, strict=True):
            wagon.then = then
        return self._live.bring(wagons, place, at_s)

    def advance(self, wagons: Sequence[Wagon], stage: str, track: str) -> None:
        """Put wagons in their next stage."""
        wagons = cast(Sequence[StationWagon], wagons)
        now_s = self._live.model.now_s
        for (before, destination), alike in groupby(wagons, _STAGE_AND_DESTINATION):
            wagon_count = len(list(alike))
            self.staged[before, destination] -= wagon_count
            self.staged[stage, destination] += wagon_count
        for wagon in wagons:
            wagon.stage = stage
            wagon.since_s = now_s
        self._trace.changes.append(StageChange(now_s, stage, tuple([wagon.name for wagon in wagons]), track))

    def send_on(self, wagons: Sequence[StationWagon]) -> None:
        """Give wagons that a front has worked their next destination."""
        for wagon in wagons:
            assert wagon.then
            self.staged[wagon.stage, wagon.destination] -= 1
            self.staged[wagon.stage, wagon.then] += 1
            wagon.destination = wagon.then
            self._trace.rebound[wagon.name] = self._live.model.now_s, wagon.then

    def _number(self) -> str:
        while True:
            digits = f"5{next(self._serials):06}"
            number = digits + check_digit(digits)
            if number not in self._plan.homes:
                return number
