"""The trains that end here, and those that are made up here."""

from collections.abc import Sequence

from station_abm.core.chance import stream
from station_abm.core.model import Agent, Process
from station_abm.shunting.move import RouteSetting
from station_abm.shunting.state import length_of, mass_of, names_of
from station_abm.station.agents.duty import Duty, LetGo
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.inputs.categories import BLOCK
from station_abm.station.inputs.settings import TrainOperation
from station_abm.station.inputs.timetables import Inbound
from station_abm.station.trace import Spell, TrainRecord
from station_abm.station.ways.train_ways import TrainWay
from station_abm.trace.record import Vehicle
from station_abm.yard.locomotive import Locomotive


class StationTrain(Agent):
    """A train, with the locomotive that brings it or fetches it."""

    def __init__(self, state: StationState, record: TrainRecord) -> None:
        super().__init__(state.model)
        self.record = record
        self._state = state
        self._change_engine()

    def be_handled(self, wagons: int) -> Process[None]:
        """Go through the operations of its category. Those marked so run beside the one before them."""
        clock = self.model.clock
        operations = self._state.plan.categories[self.record.category].operations
        beside = []
        for index, operation in enumerate(operations):
            if index + 1 < len(operations) and operations[index + 1].with_previous:
                beside.append(clock.process(self._operation(index, operation, wagons)))
                continue
            yield from self._operation(index, operation, wagons)
            if beside:
                yield clock.all_of(beside)
                beside = []

    def _change_engine(self) -> None:
        """Give it a locomotive that it hasn't had before."""
        state = self._state
        self.engine = Vehicle(state.name_engine(self.record.name), state.plan.settings.train_locomotive_m)
        self._duty = Duty(state, self.engine.name, is_train=True)

    def _way_out(self, head_end: str, entrance: str) -> Process[TrainWay]:
        """The way of the locomotive that fetches it, once one is open. A closure doesn't make it reverse."""
        state = self._state
        track = self.record.track
        while True:
            trains = state.routing.trains
            if trains.is_direct(entrance, track) == state.usual.trains.is_direct(entrance, track):
                groups = state.live.groups_on(track)
                way = trains.departure(self.engine, groups, track, head_end, entrance, state.step_numbers)
                if way:
                    return way
            wait = state.begin(state.trace.waits, "closure", track, self.record.name, self.record.wagons)
            while state.routing.trains is trains:
                yield state.next_change()
            wait.end_s = self.model.now_s

    def _be_coupled(self, way: TrainWay, job: Spell, on_let_go: LetGo) -> Process[Locomotive]:
        """Let its locomotive come in and couple. The way out is then still booked."""
        state = self._state
        self._duty.begin(job, way.moves, [self.record.track], on_let_go)
        move = yield from self._duty.route()
        assert move
        now_s = self.model.now_s
        locomotive = Locomotive(state.live, state.interlocking, self.engine, way.start.body, at_s=now_s)
        yield from self._duty.carry_out(locomotive, move)
        return locomotive

    def _job(self, kind: str, wagons: int) -> Spell:
        return Spell(kind, self.engine.name, self.record.name, wagons, self.model.now_s)

    def _list(self, vehicles: Sequence[Vehicle]) -> None:
        """Record its wagons, from the locomotive on."""
        if self.record.direction == "out":
            self.record.consist_out = names_of(vehicles)
        else:
            self.record.consist = names_of(vehicles)
        self.record.length_m = length_of(vehicles)
        self.record.mass_t = mass_of(vehicles)

    def _operation(self, index: int, operation: TrainOperation, wagons: int) -> Process[None]:
        state = self._state
        facts = self.record.track, self.record.name, self.record.wagons
        if operation.crew is None:
            yield from self._spend(index, operation, wagons)
            return
        with state.crews[operation.crew].request() as crew:
            wait = state.begin(state.trace.waits, "inspectors", *facts)
            wait.crew = operation.crew
            yield crew
            wait.end_s = self.model.now_s
            yield from self._spend(index, operation, wagons)

    def _spend(self, index: int, operation: TrainOperation, wagons: int) -> Process[None]:
        state = self._state
        record = self.record
        facts = record.track, record.name, record.wagons
        yield from state.crew_on_duty(*facts)
        duration_s = operation.mean_s(wagons)
        if operation.is_random:
            kind = "departure" if record.direction == "out" else "arrival"
            later = [str(index)] if index else []
            duration_s = operation.draw_s(wagons, stream(state.seed, "inspection", kind, record.name, *later))
        work = state.begin(state.trace.work, "inspection", *facts)
        work.name = operation.name
        work.crew = operation.crew or ""
        yield self.model.clock.timeout(duration_s)
        work.end_s = self.model.now_s


class Arrival(StationTrain):
    """Waits outside for a track, and is brought in and inspected. Its locomotive leaves again."""

    def __init__(self, state: StationState, inbound: Inbound) -> None:
        record = TrainRecord(
            inbound.name, "in", None, inbound.wagons, inbound.due_s, inbound.category, inbound.entrance
        )
        record.ready_s = state.model.now_s
        record.length_m = inbound.length_m
        super().__init__(state, record)
        self.inbound = inbound
        self.entered = self.model.clock.event()
        state.trace.trains.append(record)

    def come_in(self, track: str, on_let_go: LetGo) -> None:
        """Take a track and set out for it. `on_let_go` is told when its locomotive has left the track."""
        state = self._state
        vehicles = state.stock.vehicles(self.inbound.waybills)
        way = state.routing.trains.arrival(
            self.engine, vehicles, self.inbound.entrance, track, state.step_numbers
        )
        assert way, "the dispatcher has tried it with a train of this length"
        self.record.track = track
        self._list(vehicles)
        self._duty.begin(self._job("arrive", len(vehicles)), way.moves, [track], on_let_go)
        self.model.clock.process(self._run_in(way))

    def _run_in(self, way: TrainWay) -> Process[None]:
        state = self._state
        move = yield from self._duty.route()
        assert move
        now_s = self.record.moved_s = self.model.now_s
        self.entered.succeed()
        body = way.start.body
        wagons = state.stock.agents(way.start.wagons, self.inbound.waybills)
        if self.inbound.category == BLOCK:
            for wagon in wagons:
                wagon.block_train = wagons
        cut = state.live.bring(wagons, body.part(self.engine.length_m, body.length_m), now_s)
        state.stock.count_in(wagons, "arrival", self.record.track)
        locomotive = Locomotive(state.live, state.interlocking, self.engine, body, cut, now_s)
        yield from self._duty.carry_out(locomotive, move)
        yield from self._duty.carry_out_all(locomotive)
        locomotive.leave()


class Departure(StationTrain):
    """Is inspected on its departure track, and fetched by a locomotive from outside."""

    def __init__(self, state: StationState, record: TrainRecord, track: str, keeps_time: bool) -> None:
        """It doesn't leave before it is due if it `keeps_time`."""
        super().__init__(state, record)
        assert record.destination
        service = state.plan.services[record.destination]
        head_end = state.usual.trains.head_end(track, service.exit, service.limit.length_m)
        assert head_end, "no train is made up on a track that it can't leave"
        self.wagons: list[StationWagon] = state.stock.on(track, head_end)
        self._head_end = head_end
        self._hours = state.plan.outbound[service.name].hours
        self._keeps_time = keeps_time
        record.track = track
        record.wagons = len(self.wagons)
        self._list([wagon.vehicle for wagon in self.wagons])

    def leave(self, on_let_go: LetGo) -> Process[None]:
        """From its inspection until it is gone. `on_let_go` is told when it has left its track."""
        state = self._state
        record = self.record
        yield from self.be_handled(record.wagons)
        record.ready_s = self.model.now_s
        way = yield from self._way_out(self._head_end, record.entrance)
        early_s = self._call_s(way) - self.model.now_s
        if early_s > 1e-6:
            yield self.model.clock.timeout(early_s)
            way = yield from self._way_out(self._head_end, record.entrance)
        locomotive = yield from self._be_coupled(way, self._job("depart", record.wagons), on_let_go)
        yield from self._duty.carry_out_all(locomotive)
        state.stock.advance(self.wagons, "left", record.entrance)
        locomotive.leave()
        record.moved_s = record.left_s = self.model.now_s
        self.remove()

    def _call_s(self, way: TrainWay) -> float:
        """When its locomotive must set out, for the train to be gone at the first time that it may."""
        tasks = [task for move in way.moves for task in move.tasks if not isinstance(task, RouteSetting)]
        fetching_s = sum(task.duration_s for task in tasks)
        leaves_s = self.model.now_s + fetching_s
        if self._keeps_time:
            leaves_s = max(leaves_s, self.record.due_s)
        return self._hours.opening_s(leaves_s) - fetching_s
