"""The trains that come and go."""

from collections.abc import Callable

from station_abm.core.chance import stream
from station_abm.core.model import Agent, Process
from station_abm.shunting.move import RouteSetting
from station_abm.station.duty import Duty
from station_abm.station.settings import Duration, Outbound
from station_abm.station.state import StationState
from station_abm.station.trace import Spell, TrainRecord
from station_abm.station.traffic import Inbound
from station_abm.station.train_ways import TrainWay
from station_abm.trace.record import Vehicle
from station_abm.yard.locomotive import Locomotive


class StationTrain(Agent):
    """A train, with the locomotive that brings it or fetches it."""

    def __init__(self, state: StationState, record: TrainRecord) -> None:
        super().__init__(state.model)
        self.record = record
        self.engine = Vehicle(state.name_engine(record.name), state.plan.settings.train_locomotive_m)
        self._state = state

    def _duty(self, kind: str, way: TrainWay, on_let_go: Callable[[str], None]) -> Duty:
        job = Spell(kind, self.engine.name, self.record.name, self.record.wagons, self.model.now_s)
        return Duty(self._state, job, way.moves, is_train=True, on_let_go=on_let_go)

    def _inspection(self, kind: str, duration: Duration) -> Process[None]:
        state = self._state
        record = self.record
        with state.inspectors.request() as crew:
            wait = state.begin(state.trace.waits, "inspectors", record.track, record.name, record.wagons)
            yield crew
            wait.end_s = self.model.now_s
            duration_s = duration.draw_s(record.wagons, stream(state.seed, "inspection", kind, record.name))
            yield from state.spend("inspection", record.track, record.name, record.wagons, duration_s)


class Arrival(StationTrain):
    """Waits outside for a track, and is brought in and inspected. Its locomotive leaves again."""

    def __init__(self, state: StationState, inbound: Inbound) -> None:
        super().__init__(
            state, TrainRecord(inbound.name, None, inbound.wagons, inbound.due_s, state.model.now_s)
        )
        self.inbound = inbound
        self.entered = self.model.clock.event()
        state.trace.trains.append(self.record)

    def come_in(self, track: str, on_let_go: Callable[[str], None]) -> None:
        """Take a track and set out for it. `on_let_go` is told when its locomotive has left the track."""
        state = self._state
        wagons = state.stock.numbered(self.inbound.blocks)
        way = state.routing.trains.arrival(self.engine, wagons, self.inbound.entrance, track, state.next_step)
        assert way, "the dispatcher has tried it with a train of this length"
        self.record.track = track
        self.model.clock.process(self._run_in(self._duty("arrive", way, on_let_go), way))

    def be_inspected(self) -> Process[None]:
        """After that it is no train any more, but wagons to be sorted."""
        state = self._state
        yield from self._inspection("arrival", state.plan.settings.arrival_inspection)
        state.stock.advance(state.stock.on(self.record.track), "to_sort", self.record.track)
        self.remove()

    def _run_in(self, duty: Duty, way: TrainWay) -> Process[None]:
        state = self._state
        move = yield from duty.route()
        now_s = self.record.moved_s = self.model.now_s
        self.entered.succeed()
        body = way.start.body
        behind = body.part(self.engine.length_m, body.length_m)
        cut = state.stock.bring(way.start.wagons, self.inbound.blocks, behind, now_s)
        state.stock.advance(cut.wagons, "arrival", self.record.track)
        locomotive = Locomotive(state.live, state.interlocking, self.engine, body, cut, now_s)
        yield from duty.carry_out(locomotive, move)
        locomotive.leave()


class Departure(StationTrain):
    """Is inspected on its departure track, and fetched by a locomotive from outside."""

    def __init__(self, state: StationState, record: TrainRecord, outbound: Outbound) -> None:
        super().__init__(state, record)
        self.entrance = outbound.entrance or state.plan.entrances[0]
        self._outbound = outbound

    def leave(self, on_let_go: Callable[[str], None]) -> Process[None]:
        """From its inspection until it is gone. `on_let_go` is told when it has left its track."""
        state = self._state
        yield from self._inspection("departure", state.plan.settings.departure_inspection)
        self.record.ready_s = self.model.now_s
        way = yield from self._way()
        early_s = self._call_s(way) - self.model.now_s
        if early_s > 1e-6:
            yield self.model.clock.timeout(early_s)
            way = yield from self._way()
        duty = self._duty("depart", way, on_let_go)
        move = yield from duty.route()
        locomotive = Locomotive(
            state.live, state.interlocking, self.engine, way.start.body, at_s=self.model.now_s
        )
        yield from duty.carry_out(locomotive, move)
        assert locomotive.cut
        state.stock.advance(locomotive.cut.wagons, "left", self.entrance)
        locomotive.leave()
        self.record.moved_s = self.model.now_s
        self.remove()

    def _call_s(self, way: TrainWay) -> float:
        """When its locomotive must set out, for the train to be gone at the first time that it may."""
        tasks = [task for move in way.moves for task in move.tasks if not isinstance(task, RouteSetting)]
        fetching_s = sum(task.duration_s for task in tasks)
        leaves_s = self.model.now_s + fetching_s
        if self._outbound.policy == "rigid":
            leaves_s = max(leaves_s, self.record.due_s)
        return self._outbound.hours.opening_s(leaves_s) - fetching_s

    def _way(self) -> Process[TrainWay]:
        """Its way out, once one is open."""
        state = self._state
        record = self.record
        while True:
            groups = state.live.groups_on(record.track)
            way = state.routing.trains.departure(
                self.engine, groups, record.track, self.entrance, state.next_step
            )
            if way:
                return way
            wait = state.begin(state.trace.waits, "closure", record.track, record.name, record.wagons)
            yield state.rerouted
            wait.end_s = self.model.now_s
