"""The wagons in the station: where they stand, in which stage they are, and who holds each track."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from station_abm.core.model import Model
from station_abm.core.wagons import Cut, Wagon
from station_abm.shunting.state import Group, Yard, lined_up
from station_abm.shunting.wagon_list import check_digit
from station_abm.station.plan import StationPlan
from station_abm.station.trace import StageChange, StationTrace
from station_abm.station.traffic import Block
from station_abm.trace.record import Vehicle
from station_abm.track.path import Path


class StationWagon(Wagon):
    destination: str
    then: str | None = None  # its destination after the front
    stage = ""
    since_s = 0.0


class Stock:
    """A track that a job holds is brought up to date when the job lets it go."""

    def __init__(self, model: Model, trace: StationTrace, plan: StationPlan) -> None:
        self._model, self._trace, self._plan = model, trace, plan
        self.wagons: dict[str, StationWagon] = {}
        self.groups: dict[str, tuple[Group, ...]] = dict.fromkeys(plan.work_tracks, ())
        self.counts = dict.fromkeys(plan.work_tracks, 0)
        self.holders: dict[str, str] = {}
        self.staged: Counter[tuple[str, str]] = Counter()  # by stage and destination
        self.entered = 0
        self._serials = count(1)

    def is_free(self, track: str) -> bool:
        return not self.counts[track] and track not in self.holders

    def on(self, track: str, end: str = "A") -> list[StationWagon]:
        return [self.wagons[wagon.name] for wagon in Yard(self.groups, {}).wagons_on(track, end)]

    def put(self, track: str, groups: tuple[Group, ...]) -> None:
        self.groups[track], self.counts[track] = groups, sum(len(group.wagons) for group in groups)
        self._trace.counts[track].append((self._model.now_s, self.counts[track]))

    def numbered(self, blocks: Iterable[Block]) -> list[Vehicle]:
        """Invented wagons, each with a number of its own."""
        wagon_m = self._plan.settings.wagon_m
        return [
            Vehicle(self._number(), wagon_m, block.destination)
            for block in blocks
            for _ in range(block.wagons)
        ]

    def enter(self, vehicles: Sequence[Vehicle], blocks: Iterable[Block], place: Path) -> Cut:
        onward: Iterator[str | None] = (block.then for block in blocks for _ in range(block.wagons))
        cut = Cut(self._model, [])
        for (vehicle, own_place), then in zip(lined_up(vehicles, place), onward, strict=True):
            self.wagons[vehicle.name] = wagon = StationWagon(self._model, self._trace, vehicle, own_place)
            wagon.then, wagon.cut = then, cut
            cut.wagons.append(wagon)
        self.entered += len(vehicles)
        return cut

    def advance(self, wagons: Sequence[StationWagon], stage: str, track: str) -> None:
        """Wagons that a front has worked are bound for their next destination from here on."""
        now_s = self._model.now_s
        for wagon in wagons:
            self.staged[wagon.stage, wagon.destination] -= 1
            if wagon.stage == "front" and wagon.then:
                wagon.destination, self._trace.rebound[wagon.name] = wagon.then, (now_s, wagon.then)
            wagon.stage, wagon.since_s = stage, now_s
            self.staged[stage, wagon.destination] += 1
        self._trace.changes.append(StageChange(now_s, stage, tuple(wagon.name for wagon in wagons), track))

    def leave(self, cut: Cut, entrance: str) -> None:
        wagons = [self.wagons.pop(wagon.name) for wagon in cut.wagons]
        self.advance(wagons, "left", entrance)
        for wagon in wagons:
            wagon.leave()
        cut.remove()

    def _number(self) -> str:
        while True:
            digits = f"5{next(self._serials):06}"
            if (number := digits + check_digit(digits)) not in self._plan.homes:
                return number
