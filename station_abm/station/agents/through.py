"""A passenger or a transit train. It enters and leaves at speed, and runs through or stops on one track."""

import math
from collections.abc import Sequence
from typing import cast

from station_abm.core.model import Process
from station_abm.shunting.clearing import may_start_s
from station_abm.shunting.move import Drive, Handling, Move, RouteSetting, Task, throwing_s
from station_abm.shunting.plan import Step
from station_abm.shunting.speed import train_motion
from station_abm.shunting.state import Consist, Yard, length_of, names_of
from station_abm.station.agents.duty import LetGo
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.agents.trains import StationTrain
from station_abm.station.inputs.categories import PASSENGER
from station_abm.station.inputs.timetables import Passing
from station_abm.station.inputs.waybills import Waybill
from station_abm.station.trace import TrainRecord
from station_abm.station.ways.through_ways import ThroughWay
from station_abm.trace.record import THROUGH
from station_abm.track.path import Chain, Path
from station_abm.yard.locomotive import Locomotive

_COACH_M = 24.5
_SAME_S = 1e-3
_RUNNING_S = 120  # about what it takes to come in, or to go out


class ThroughTrain(StationTrain):
    """Its own wagons are on the layout while it is, but are not counted among the station's."""

    way: ThroughWay
    _locomotive: Locomotive

    def __init__(self, state: StationState, passing: Passing, comes_s: float) -> None:
        """It is at the entrance at `comes_s`, unless its signal holds it."""
        record = TrainRecord(
            passing.name, "through", None, 0, passing.due_s, passing.category, passing.entrance
        )
        record.ready_s = comes_s
        super().__init__(state, record)
        self.passing = passing
        self.dropped: Sequence[StationWagon] = ()
        self._treatment = state.plan.categories[passing.category]
        self._waybills = self._in_order(self._own_waybills(), passing.dropped)
        self._vehicles = state.stock.vehicles(self._waybills)
        self._list(self._vehicles)
        record.wagons = len(self._vehicles)
        state.trace.trains.append(record)

    @property
    def work_end(self) -> str:
        """The end of its track from which it is shunted."""
        return self.way.tail_end

    @property
    def clear_s(self) -> float:
        """When it can be expected to have left its track."""
        due_out_s = self.record.ready_s + _RUNNING_S + self.passing.stop_s
        if self.record.due_out_s < math.inf:
            due_out_s = self.record.due_out_s
        return max(due_out_s, self.model.now_s) + _RUNNING_S

    def until_notice_of(self, at_s: float) -> Process[None]:
        """Wait until it is time to set the route on which it is to start then."""
        yield self.model.clock.timeout(max(0, at_s - 60 * self._treatment.notice_min - self.model.now_s))

    def take(self, way: ThroughWay, on_let_go: LetGo) -> None:
        """Take its track, and book its routes. `on_let_go` is told when it has left a working track."""
        plan = self._state.plan
        self.way = way
        self.record.track = way.track
        self._on_let_go = on_let_go
        is_main = plan.layout.rails[way.track].main
        self._limit_kmh = self._treatment.speed_kmh
        if not is_main:
            self._limit_kmh = min(self._limit_kmh, self._treatment.side_speed_kmh)
        self._state.trace.through_kmh[self.engine.name] = self._limit_kmh
        self._duty.begin(self._job("through", 0), self._moves_in(), self._own_tracks(), on_let_go)
        self._duty.passage.due_s = self.record.ready_s

    def come_in(self) -> Process[None]:
        """Run in, and stop or run on. One that is to be shunted is then uncoupled from its locomotive."""
        state = self._state
        yield from self.until_notice_of(self.record.ready_s)
        self._duty.job.start_s = self.model.now_s
        move = yield from self._route_for(self.record.ready_s)
        now_s = self.record.moved_s = self.model.now_s
        drive = cast(Drive, move.tasks[0])
        if now_s > self.record.ready_s + _SAME_S:  # it has had to stop at its signal
            drive.motion = self._drive(drive.path, len(self._vehicles), False, not self.passing.stops).motion
            drive.duration_s = drive.motion.duration_s
        body = drive.path.part(0, self._length_m).flipped()
        wagons = state.stock.agents(self._vehicles, self._waybills)
        cut = state.live.bring(wagons, body.part(self.engine.length_m, body.length_m), now_s)
        self.dropped = [wagon for wagon in wagons if wagon.destination]
        if self.dropped:
            state.stock.count_in(self.dropped, "arrival", self.way.track)
        self._locomotive = Locomotive(state.live, state.interlocking, self.engine, body, cut, now_s)
        yield from self._duty.carry_out(self._locomotive, move)
        if self.passing.stops:
            self.record.due_out_s = self.model.now_s + self.passing.stop_s

    def stand(self) -> Process[None]:
        """The operations of its category."""
        return self.be_handled(len(self._vehicles))

    def go_out(self) -> Process[None]:
        """Leave when its stop is over."""
        due_s = self.record.due_out_s
        if self.passing.is_shunted:
            self._duty.begin(
                self._job("through", 0), [self._move_out_again()], self._own_tracks(), self._on_let_go
            )
        self._duty.passage.due_s = due_s
        yield from self.until_notice_of(due_s)
        move = yield from self._route_for(due_s)
        self.record.set_out_s = self.model.now_s
        yield from self._duty.carry_out(self._locomotive, move)

    def leave(self) -> None:
        """Go off the layout."""
        assert self._locomotive.cut
        gained = [wagon for wagon in cast(list[StationWagon], self._locomotive.cut.wagons) if wagon.stage]
        if gained:
            self._state.stock.advance(gained, "left", self.passing.exit)
        self.record.consist_out = names_of(self._locomotive.cut.vehicles)
        self.record.left_s = self.model.now_s
        self._locomotive.leave()
        self.remove()

    @property
    def _length_m(self) -> float:
        return self.engine.length_m + length_of(self._vehicles)

    def _in_order(self, own: Sequence[Waybill], dropped: Sequence[Waybill]) -> list[Waybill]:
        return [*own, *dropped]

    def _short_of_the_post_m(self) -> float:
        return 0

    def _own_waybills(self) -> list[Waybill]:
        """Like wagons that make up its length."""
        passing = self.passing
        usual_m = _COACH_M if passing.category == PASSENGER else self._state.plan.settings.wagon_m
        length_m = passing.length_m - self.engine.length_m - sum(bill.length_m for bill in passing.dropped)
        count = max(1, round(length_m / usual_m))
        return [Waybill("", length_m / count, f"{self.engine.name}.{i}") for i in range(1, count + 1)]

    def _own_tracks(self) -> list[str]:
        """A running track needs no holding, since nothing is left on it."""
        return [self.way.track] if self.way.track in self._state.plan.capacities else []

    def _route_for(self, at_s: float) -> Process[Move]:
        """Have the next route locked and its turnouts thrown, and wait with it until `at_s`."""
        state = self._state
        move = yield from self._duty.route()
        assert move
        path = next(task.path for task in move.tasks if isinstance(task, Drive))
        if state.live.rolling:  # a kicked cut may still be on its way over these turnouts
            setting = RouteSetting("route", 0, path)
            clear_s = may_start_s(state.plan.layout, setting, state.live.rolling, self.model.now_s)
            yield self.model.clock.timeout(clear_s - self.model.now_s)
        turnouts = state.interlocking.to_throw(path)
        yield self.model.clock.timeout(throwing_s(state.plan.layout, state.plan.timing.operations, turnouts))
        state.interlocking.throw(self._duty.passage, path, turnouts)
        yield self.model.clock.timeout(max(0, at_s - self.model.now_s))
        return move

    def _moves_in(self) -> list[Move]:
        way = self.way
        wagons = len(self._vehicles)
        start_m = self._useful(way.way_in, 0).end_m - self._length_m
        if not self.passing.stops:
            ways = Chain(way.way_in + way.way_out[1:])
            path = Path(ways, start_m, self._clear_of_the_station_m(ways, self._length_m))
            return [self._move(self.passing.exit, [self._drive(path, wagons, True, True)])]
        post_m = way.way_in.entries_m[-2] + self._useful(way.way_in, -1).end_m
        path = Path(way.way_in, start_m, post_m - self._short_of_the_post_m())
        coming_in = self._drive(path, wagons, True, False)
        body = path.part(path.length_m - self._length_m, path.length_m).flipped()
        if self.passing.is_shunted:
            return [
                self._move(way.track, [coming_in, self._coupling("uncouple", body, self._vehicles[0].name)])
            ]
        return [
            self._move(way.track, [coming_in]),
            self._move(self.passing.exit, [self._going_out(body, wagons)]),
        ]

    def _move_out_again(self) -> Move:
        """Couple to the train as it now stands, and take it out."""
        vehicles = [wagon.vehicle for wagon in self._state.stock.on(self.way.track, self.way.head_end)]
        own = self._locomotive.place
        body = Path(own.ways, own.start_m, own.end_m + length_of(vehicles))
        tasks = [self._coupling("couple", body, vehicles[0].name), self._going_out(body, len(vehicles))]
        return self._move(self.passing.exit, tasks)

    def _going_out(self, body: Path, wagons: int) -> Drive:
        """`body` runs from the locomotive to the tail."""
        ways = self.way.way_out
        facing = body if self.way.turns_back else body.flipped()
        path = Path(ways, facing.start_m, self._clear_of_the_station_m(ways, body.length_m))
        drive = self._drive(path, wagons, False, True, body.length_m)
        drive.pushing = self.way.turns_back
        return drive

    def _drive(self, path: Path, wagons: int, enters: bool, leaves: bool, train_m: float = 0) -> Drive:
        """At speed where it `enters` the layout, and where it `leaves` it."""
        length_m = path.length_m - (train_m or self._length_m)
        rate_ms2 = self._state.plan.timing.traction.rate_ms2(wagons)
        motion = train_motion(path, length_m, rate_ms2, self._limit_kmh, enters, leaves)
        return Drive(THROUGH, motion.duration_s, path, length_m, False, motion)

    def _coupling(self, kind: str, body: Path, wagon: str) -> Handling:
        norms = self._state.plan.timing.operations
        minutes = norms.couple_min if kind == "couple" else norms.uncouple_min
        return Handling(kind, 60 * minutes, body, 1, (self.engine.name, wagon))

    def _move(self, track: str, tasks: list[Task]) -> Move:
        drive = next(task for task in tasks if isinstance(task, Drive))
        body = drive.path.part(drive.length_m, drive.path.length_m)
        step = Step(next(self._state.step_numbers), self.engine.name, "go", track)
        return Move(step, tasks, (), Yard({}, {self.engine.name: Consist(self.engine, body)}))

    def _useful(self, ways: Chain, index: int) -> Path:
        way = ways[index]
        return self._state.plan.layout.tracks[way.rail.name].entered(way.entry)

    def _clear_of_the_station_m(self, ways: Chain, train_m: float) -> float:
        """Where along its way out its head is, when its tail passes the post of the exit."""
        return ways.entries_m[-2] + self._useful(ways, -1).start_m + train_m
