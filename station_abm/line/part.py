"""A line as a part of a model: its dispatcher, its trains and where they come from."""

from collections.abc import Collection

from station_abm.core.model import Model, Process
from station_abm.errors import InputError
from station_abm.line import traffic
from station_abm.line.dispatcher import LineDispatcher
from station_abm.line.plan import DIRECTIONS, DOWN, Category, LinePlan
from station_abm.line.record import Journey, LineRecord
from station_abm.line.running import lone_times_s
from station_abm.line.train import Train, TrainTaker
from station_abm.texts import Text


class Line:
    """A line on a model's clock. The package's docstring tells what the arguments do."""

    def __init__(
        self,
        model: Model,
        plan: LinePlan,
        handover: TrainTaker | None = None,
        asks: bool = False,
        own_traffic: Collection[str] | None = None,
    ) -> None:
        self.model = model
        self.plan = plan
        self.dispatcher = LineDispatcher(model, plan, asks)
        self.trains: dict[str, Train] = {}
        self._handovers = {DOWN: handover}  # by direction
        self._lone_s: dict[tuple[str, str], list[float]] = {}  # by category and direction
        if own_traffic is None:
            own_traffic = (DOWN,) if handover else DIRECTIONS
        for direction in DIRECTIONS:
            if direction in own_traffic:
                model.clock.process(self._offer_timetable(direction))
                model.clock.process(self._offer_flow(direction))
        model.clock.timeout(plan.end_s)  # the clock reaches the last midnight even on an empty line

    def offer(self, direction: str, name: str, length_m: float, category: Category | None = None) -> Train:
        """Put a train on the line now, or in the queue outside it.

        Without a category, it runs like the one nearest to it in length. A name in use gets a number.
        """
        self._check_length(name, length_m)
        if category is None:
            category = min(self.plan.categories, key=lambda other: abs(other.length_m - length_m))
        working = self.plan.whole_line(direction)
        stretches = self.plan.stretches_of(working)
        name = self._free_name(name)
        journey = Journey(name, direction, category, length_m, self.model.now_s, working, stretches)
        lone_s = self._lone_times_s(category, direction)
        train = Train(self.model, self.plan, journey, self.dispatcher, lone_s, self._handovers.get(direction))
        self.trains[train.name] = train
        return train

    def record(self) -> LineRecord:
        """All that has happened so far, with the waits that are not over."""
        trains = self.trains.values()
        journeys = [train.journey for train in trains]
        waits = {train.journey: train.open_wait() for train in trains if train.waited_s}
        return LineRecord(self.plan, journeys, self.model.now_s, waits)

    def _check_length(self, name: str, length_m: float) -> None:
        too_short = self.plan.too_short_for(length_m)
        if too_short:
            cause = Text(
                "train {train} is {length} m long, and no track at {stations} holds it. "
                "Give the line longer tracks under `length_m`, or make shorter trains.",
                train=name,
                length=float(length_m),
                stations=[station.name for station in too_short],
            )
            raise InputError(cause)

    def _free_name(self, name: str) -> str:
        free_name = name
        number = 1
        while free_name in self.trains:
            number += 1
            free_name = f"{name} ({number})"
        return free_name

    def _lone_times_s(self, category: Category, direction: str) -> list[float]:
        key = (category.name, direction)
        if key not in self._lone_s:
            self._lone_s[key] = lone_times_s(self.plan, category, direction)
        return self._lone_s[key]

    def _offer_timetable(self, direction: str) -> Process[None]:
        clock = self.model.clock
        for train in self.plan.timetable:
            if train.direction == direction:
                yield clock.timeout(max(train.at_s - clock.now, 0.0))
                self.offer(direction, train.name, train.category.length_m, train.category)

    def _offer_flow(self, direction: str) -> Process[None]:
        clock = self.model.clock
        per_day = self.plan.per_day.get(direction, 0)
        trains = traffic.named_trains(self.plan, direction)
        if per_day is None:  # saturation: one train always waits outside
            while clock.now < self.plan.end_s:
                name, category = next(trains)
                yield self.offer(direction, name, category.length_m, category).entered
        elif per_day:
            for at_s in traffic.arrivals_s(self.plan, direction, per_day):
                yield clock.timeout(max(at_s - clock.now, 0.0))
                name, category = next(trains)
                self.offer(direction, name, category.length_m, category)
