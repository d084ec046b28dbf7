"""A line as a part of a model: its dispatcher, its trains and where they come from."""

from collections.abc import Callable, Collection
from itertools import count

import simpy

from station_abm.core.model import Model, Process
from station_abm.errors import InputError
from station_abm.line import traffic
from station_abm.line.dispatcher import LineDispatcher
from station_abm.line.plan import DIRECTIONS, DOWN, Category, LinePlan
from station_abm.line.record import Journey, LineRecord
from station_abm.line.running import lone_times_s
from station_abm.line.train import Train
from station_abm.texts import Text

Handover = Callable[[Train], simpy.Event]


class Line:
    def __init__(
        self,
        model: Model,
        plan: LinePlan,
        handover: Handover | None = None,
        asks: bool = False,
        own_traffic: Collection[str] | None = None,
    ) -> None:
        self.model, self.plan, self.handover = model, plan, handover
        self.dispatcher = LineDispatcher(self, asks)
        self.trains: dict[str, Train] = {}
        self._lone_s: dict[tuple[str, str], list[float]] = {}
        if own_traffic is None:
            own_traffic = (DOWN,) if handover else DIRECTIONS
        for direction in (each for each in DIRECTIONS if each in own_traffic):
            model.clock.process(self._timetable(direction))
            model.clock.process(self._flow(direction))
        model.clock.timeout(plan.end_s)  # the clock reaches the last midnight even on an empty line

    def offer(self, direction: str, name: str, length_m: float, category: Category | None = None) -> Train:
        """Without a category, it runs like the one nearest to it in length. A name in use gets a number."""
        if too_short := self.plan.too_short_for(length_m):
            raise InputError(
                Text(
                    "train {train} is {length} m long, and no track at {stations} holds it. "
                    "Give the line longer tracks under `length_m`, or make shorter trains.",
                    train=name,
                    length=float(length_m),
                    stations=[station.name for station in too_short],
                )
            )
        category = category or min(self.plan.categories, key=lambda each: abs(each.length_m - length_m))
        if name in self.trains:
            name = next(other for n in count(2) if (other := f"{name} ({n})") not in self.trains)
        self.trains[name] = Train(self, Journey(name, direction, category, length_m, self.model.now_s))
        return self.trains[name]

    def record(self) -> LineRecord:
        trains = self.trains.values()
        waits = {train.journey: train.open_wait() for train in trains if train.waited_s}
        return LineRecord(self.plan, [train.journey for train in trains], self.model.now_s, waits)

    def lone_times_s(self, category: Category, direction: str) -> list[float]:
        key = category.name, direction
        if key not in self._lone_s:
            self._lone_s[key] = lone_times_s(self.plan, category, direction)
        return self._lone_s[key]

    def _timetable(self, direction: str) -> Process[None]:
        clock = self.model.clock
        for at_s, _, name, category in (each for each in self.plan.timetable if each.direction == direction):
            yield clock.timeout(max(at_s - clock.now, 0.0))
            self.offer(direction, name, category.length_m, category)

    def _flow(self, direction: str) -> Process[None]:
        clock, per_day = self.model.clock, self.plan.per_day.get(direction, 0)
        categories = traffic.categories(self.plan, direction)
        numbers = count(1)

        def offer() -> Train:
            category = next(categories)
            return self.offer(
                direction, f"{direction[0].upper()}{next(numbers)}", category.length_m, category
            )

        while per_day is None and clock.now < self.plan.end_s:  # saturation: one train always waits outside
            yield offer().entered
        for at_s in traffic.arrivals_s(self.plan, direction, per_day) if per_day else ():
            yield clock.timeout(max(at_s - clock.now, 0.0))
            offer()
