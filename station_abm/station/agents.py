"""The shunting locomotives, the trains and the cargo fronts."""

from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING, Any

import simpy

from station_abm.core.chance import stream
from station_abm.core.model import Agent, Process
from station_abm.shunting.move import Refusal
from station_abm.station.duty import Duty
from station_abm.station.policies import Offer
from station_abm.station.routing import TrainWay, Trip
from station_abm.station.stock import StationWagon
from station_abm.station.trace import Spell, TrainRecord
from station_abm.station.traffic import Inbound
from station_abm.texts import Text
from station_abm.trace.record import Failure, Vehicle
from station_abm.yard.locomotive import Locomotive

if TYPE_CHECKING:
    from station_abm.station.model import StationModel


class Shunter(Locomotive):
    """Takes one job at a time, and goes back to its own track after each."""

    model: "StationModel"

    def __init__(self, model: "StationModel", name: str) -> None:
        super().__init__(model, model.trace, model.plan.at_home(name), model.stock.wagons)
        self.lead: str | None = None  # from which it is working
        self.faults = 0  # disruptions that keep it out of service

    @property
    def is_idle(self) -> bool:
        return self.lead is None and not self.faults

    def take(self, offer: Offer, trips: Sequence[Trip], train: TrainRecord | None) -> None:
        model, stock = self.model, self.model.stock
        groups = {track: stock.groups[track] for trip in trips for track in trip[:2]}
        self.lead = offer.lead
        try:
            moves = model.routing.shunting(self.name, offer.lead, groups, trips)
        except Refusal as refusal:
            cause = Text(
                "{name} can't work track {track}: {cause}",
                name=self.name,
                track=trips[0].source,
                cause=refusal.cause,
            )
            model.trace.failure = Failure(0, cause, refusal.path, (self.name,))
            return
        for source in dict.fromkeys(trip.source for trip in trips):
            staying = {wagon.name for wagon in moves[-1].yard.wagons_on(source, "A")}
            stock.advance([w for w in stock.on(source) if w.name not in staying], "shunting", source)
        job = Spell(offer.kind, self.name, train.name if train else offer.subject, offer.wagons, model.now_s)
        model.clock.process(self._work(Duty(model, job, moves, is_train=False), train))

    def _work(self, duty: Duty, train: TrainRecord | None) -> Process[None]:
        move = yield from duty.route()
        yield from duty.carry_out(self, move, lambda track: self._hand_over(track, train))
        self.lead = None
        self.model.dispatcher.wake()

    def _hand_over(self, track: str, train: TrainRecord | None) -> None:
        model, stock, plan = self.model, self.model.stock, self.model.plan
        brought = [wagon for wagon in stock.on(track) if wagon.stage == "shunting"]
        if not stock.counts[track]:
            model.dispatcher.needs.to_clear.pop(track, None)
            model.inbound.discard(track)
        elif brought and track in plan.destination_on:
            stock.advance(
                brought, "to_place" if plan.destination_on[track] in plan.fronts else "accumulation", track
            )
        elif brought and train:
            Departure(model, train, track, brought)
        elif brought:
            model.fronts[brought[0].destination].take(brought)


class CargoFront(Agent):
    """Loads or unloads the wagons placed on its track, all together."""

    model: "StationModel"

    def __init__(self, model: "StationModel", name: str) -> None:
        super().__init__(model)
        self.name, self.track = name, model.plan.front_tracks[name]
        self._chance = stream(model.seed, "front", name)

    def take(self, wagons: Sequence[StationWagon]) -> None:
        self.model.stock.advance(wagons, "front", self.track)
        self.model.clock.process(self._work(wagons))

    def _work(self, wagons: Sequence[StationWagon]) -> Process[None]:
        model = self.model
        facts = self.track, self.name, len(wagons)
        yield from model.crew_on_duty(*facts)
        yield from model.spend(
            "cargo", *facts, model.plan.fronts[self.name].work.draw_s(len(wagons), self._chance)
        )
        model.stock.advance(wagons, "to_collect", self.track)
        model.dispatcher.needs.to_clear[self.track] = self.name, model.now_s
        model.dispatcher.wake()


class StationTrain(Agent):
    model: "StationModel"

    def __init__(self, model: "StationModel", record: TrainRecord) -> None:
        super().__init__(model)
        self.record = record
        name = f"№ {record.name}"
        while name in model.engine_names:
            name += "′"
        model.engine_names.add(name)
        self.engine = Vehicle(name, model.plan.settings.train_locomotive_m)

    def _job(self, kind: str) -> Spell:
        return Spell(kind, self.engine.name, self.record.name, self.record.wagons, self.model.now_s)

    def _inspection(self, kind: str) -> Process[None]:
        model, record = self.model, self.record
        facts, settings = (record.track, record.name, record.wagons), model.plan.settings
        duration = settings.arrival_inspection if kind == "arrival" else settings.departure_inspection
        with model.inspectors.request() as crew:
            wait = model.begin(model.trace.waits, "inspectors", *facts)
            yield crew
            wait.end_s = model.now_s
            yield from model.crew_on_duty(*facts)
            chance = stream(model.seed, "inspection", kind, record.name)
            yield from model.spend("inspection", *facts, duration.draw_s(record.wagons, chance))


class Arrival(StationTrain):
    """Waits outside for a track, and is brought in and inspected. Its locomotive leaves again."""

    def __init__(self, model: "StationModel", inbound: Inbound) -> None:
        super().__init__(model, TrainRecord(inbound.name, None, inbound.wagons, inbound.due_s, model.now_s))
        self.inbound, self.entered = inbound, model.clock.event()
        model.trace.trains.append(self.record)
        model.dispatcher.outside[inbound.entrance].append(self)
        model.dispatcher.wake()

    def come_in(self, track: str) -> None:
        model, inbound = self.model, self.inbound
        wagons = model.stock.numbered(inbound.blocks)
        way = model.routing.arrival(self.engine, wagons, inbound.entrance, track)
        assert way, "the dispatcher has tried it with a train of this length"
        self.record.track = track
        model.inbound.add(track)
        model.clock.process(self._run(Duty(model, self._job("arrive"), way.moves, is_train=True), way))

    def _run(self, duty: Duty, way: TrainWay) -> Process[None]:
        model, stock, record, consist = self.model, self.model.stock, self.record, way.start
        move = yield from duty.route()
        record.moved_s = model.now_s
        self.entered.succeed()
        locomotive = Locomotive(model, model.trace, consist, stock.wagons)
        behind = consist.body.part(self.engine.length_m, consist.body.length_m)
        locomotive.cut = stock.enter(consist.wagons, self.inbound.blocks, behind)
        stock.advance([stock.wagons[wagon.name] for wagon in consist.wagons], "arrival", record.track)
        yield from duty.carry_out(locomotive, move, self._have_inspected)
        locomotive.leave()

    def _have_inspected(self, track: str) -> None:
        self.model.clock.process(self._stand(track))

    def _stand(self, track: str) -> Process[None]:
        model = self.model
        yield from self._inspection("arrival")
        model.stock.advance(model.stock.on(track), "to_sort", track)
        model.dispatcher.needs.to_clear[track] = self.record.name, model.now_s
        model.dispatcher.wake()
        self.remove()


class Departure(StationTrain):
    """Is inspected on its departure track, and fetched by a locomotive from outside."""

    def __init__(
        self, model: "StationModel", record: TrainRecord, track: str, wagons: Sequence[StationWagon]
    ) -> None:
        super().__init__(model, record)
        record.track = track
        model.stock.advance(wagons, "departure", track)
        model.clock.process(self._run(track))

    def _run(self, track: str) -> Process[None]:
        model, record = self.model, self.record
        outbound = model.outbound[record.destination or ""]
        entrance = outbound.entrance or model.plan.entrances[0]
        yield from self._inspection("departure")
        record.ready_s = model.now_s
        way = yield from self._way(track, entrance)
        drives_s = sum(task.duration_s for move in way.moves for task in move.tasks if task.kind != "route")
        leaves_s = max(model.now_s + drives_s, record.due_s if outbound.policy == "rigid" else 0)
        if (call_s := outbound.hours.opening_s(leaves_s) - drives_s) > model.now_s + 1e-6:
            yield model.clock.timeout(call_s - model.now_s)
            way = yield from self._way(track, entrance)
        duty = Duty(model, self._job("depart"), way.moves, is_train=True)
        move = yield from duty.route()
        locomotive = Locomotive(model, model.trace, way.start, model.stock.wagons)
        yield from duty.carry_out(locomotive, move, lambda track: None)
        assert locomotive.cut
        model.stock.leave(locomotive.cut, entrance)
        locomotive.leave()
        record.moved_s = model.now_s
        model.on_departure(record, entrance)
        self.remove()

    def _way(self, track: str, entrance: str) -> Generator[simpy.Event, Any, TrainWay]:
        model = self.model
        while not (way := model.routing.departure(self.engine, track, model.stock.groups[track], entrance)):
            wait = model.begin(model.trace.waits, "closure", track, self.record.name, self.record.wagons)
            yield model.changed
            wait.end_s = model.now_s
        return way
