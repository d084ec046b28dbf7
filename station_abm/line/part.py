"""A line as a part of a model: its dispatcher, its trains and where they come from."""

from collections.abc import Callable, Collection

from station_abm.core.model import Model, Process
from station_abm.errors import InputError
from station_abm.line import traffic
from station_abm.line.dispatcher import LineDispatcher
from station_abm.line.forecast import ExpectedTrain
from station_abm.line.lone import LoneRun
from station_abm.line.plan import DIRECTIONS, DOWN, Category, LinePlan, TimetabledTrain, Working
from station_abm.line.record import Delay, Journey, LineRecord
from station_abm.line.train import Train, TrainTaker
from station_abm.texts import Text

LoneRuns = dict[tuple[str, float, Working], LoneRun]  # by category, length and working


class Line:
    """A line on a model's clock. The package's docstring tells what the arguments do."""

    def __init__(
        self,
        model: Model,
        plan: LinePlan,
        handover: TrainTaker | None = None,
        asks: bool = False,
        own_traffic: Collection[str] | None = None,
        lone_runs: LoneRuns | None = None,
    ) -> None:
        self.model = model
        self.plan = plan
        self.dispatcher = LineDispatcher(model, plan, asks)
        self.trains: dict[str, Train] = {}
        self._started_s = model.now_s
        self._handover = handover
        self._fitting_m = 0.0  # the longest train that has been found to fit the line
        self._lone_runs = {} if lone_runs is None else lone_runs
        if own_traffic is None:
            own_traffic = (DOWN,) if handover else DIRECTIONS
        for direction in DIRECTIONS:
            if direction in own_traffic:
                self._start_traffic(direction)
        model.clock.timeout(plan.end_s - model.now_s)  # it reaches the last midnight even on an empty line

    def offer(self, direction: str, name: str, length_m: float, category: Category | None = None) -> Train:
        """Put a train on the line now, or in the queue outside it.

        Without a category, it runs like the one nearest to it in length. A name in use gets a number.
        """
        if length_m > self._fitting_m:
            self._check_length(name, length_m)
            self._fitting_m = length_m
        if category is None:
            category = min(self.plan.categories, key=lambda other: abs(other.length_m - length_m))
        return self._put_on(name, category, length_m, self.plan.whole_line(direction))

    def record(self) -> LineRecord:
        """All that has happened so far, with the waits that are not over."""
        waiting = [train for train in self.trains.values() if train.waited_s]
        waiting.sort(key=lambda train: (train.next_step, len(train.journey.berths)), reverse=True)
        waits: dict[Journey, list[Delay]] = {}
        for train in waiting:  # from the front, since each takes over root causes from those ahead
            waits[train.journey] = train.open_wait(waits)
        journeys = [train.journey for train in self.trains.values() if not _is_over_by_day_1(train.journey)]
        return LineRecord(self.plan, journeys, self.model.now_s, waits, self._started_s)

    def _put_on(self, name: str, category: Category, length_m: float, working: Working) -> Train:
        lone = self._lone_run(category, length_m, working)
        now_s = self.model.now_s
        journey = Journey(
            name=self._free_name(name),
            direction=working.direction,
            category=category,
            length_m=length_m,
            offered_s=now_s,
            working=working,
            stretches=lone.stretches,
            alone_s=now_s + lone.halts_s[-1],
            due_s=now_s + lone.due_s,
        )
        is_for_beyond = working.goal == self.plan.stretches[DOWN][-1].goal
        handover = self._handover if is_for_beyond else None
        train = Train(self.model, self.plan, journey, self.dispatcher, lone, handover)
        self.trains[train.name] = train
        return train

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

    def _lone_run(self, category: Category, length_m: float, working: Working) -> LoneRun:
        key = (category.name, length_m, working)
        if key not in self._lone_runs:
            limits = self.dispatcher.interlocking.limits
            self._lone_runs[key] = LoneRun(self.plan, limits, category, length_m, working)
        return self._lone_runs[key]

    def _working_of(self, train: TimetabledTrain) -> Working:
        return train.working or self.plan.whole_line(train.direction)

    def _start_traffic(self, direction: str) -> None:
        plan = self.plan
        self._start_offering([train for train in plan.timetable if train.direction == direction])
        per_day = plan.per_day.get(direction, 0)
        if per_day is None:
            self.model.clock.process(self._saturate(direction))
        elif per_day:
            self._start_offering(traffic.flow(plan, direction, per_day))

    def _start_offering(self, trains: list[TimetabledTrain]) -> None:
        """Those whose time is not past will come at it. With overtaking, the dispatcher is told at once."""
        to_come = [train for train in trains if train.at_s >= self.model.now_s]
        overtaking = self.dispatcher.overtaking
        has_come = overtaking.announce(map(self._expected, to_come)) if overtaking else None
        self.model.clock.process(self._offer_each(to_come, has_come))

    def _expected(self, train: TimetabledTrain) -> ExpectedTrain:
        category = train.category
        lone = self._lone_run(category, category.length_m, self._working_of(train))
        return ExpectedTrain(category, category.length_m, lone, train.at_s)

    def _offer_each(
        self, trains: list[TimetabledTrain], has_come: Callable[[Train], None] | None
    ) -> Process[None]:
        clock = self.model.clock
        for listed in trains:
            yield clock.timeout(max(listed.at_s - clock.now, 0.0))
            category = listed.category
            train = self._put_on(listed.name, category, category.length_m, self._working_of(listed))
            if has_come:
                has_come(train)

    def _saturate(self, direction: str) -> Process[None]:
        """Keep one train always waiting outside."""
        early_trains = traffic.named_trains(self.plan, direction, is_warming_up=True)
        trains = traffic.named_trains(self.plan, direction)
        while self.model.now_s < self.plan.end_s:
            name, category = next(early_trains if self.model.now_s < 0 else trains)
            yield self.offer(direction, name, category.length_m, category).entered


def _is_over_by_day_1(journey: Journey) -> bool:
    """Whether a train only warmed the line up."""
    ended_s = journey.left_s if journey.delivered_s is None else journey.delivered_s
    return ended_s is not None and ended_s < 0
