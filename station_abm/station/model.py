"""A station as a Mesa model."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping

import simpy

from station_abm.core.model import Model, Policy, Process
from station_abm.core.open_hours import OpenHours
from station_abm.files.times import HOUR_S
from station_abm.shunting.state import Group
from station_abm.station.agents import Arrival, CargoFront, Shunter
from station_abm.station.dispatcher import StationDispatcher
from station_abm.station.routing import Routing, legs_of
from station_abm.station.settings import Disruption, Outbound
from station_abm.station.signalbox import Closure, Signalbox
from station_abm.station.stock import Stock
from station_abm.station.trace import Spell, StationTrace, TrainRecord
from station_abm.station.traffic import Block, Inbound, Traffic


class StationModel(Model):
    step_s = 600.0

    def __init__(
        self, usual: Routing, traffic: Traffic, outbound: Mapping[str, Outbound], policy: Policy, seed: int
    ) -> None:
        """`outbound` has the departure policies with their slots filled in."""
        super().__init__(seed, {"wagons": lambda model: len(model.stock.wagons)}, policy)
        self.plan = plan = usual.plan
        self.seed, self.outbound = seed, outbound
        self.usual = self.routing = usual  # the second knows of the disruptions under way
        self.trace = StationTrace(plan.layout, plan.timing, entrances=frozenset(plan.entrances))
        self.stock = Stock(self, self.trace, plan)
        self.signalbox = Signalbox(plan.sections, plan.timing.operations, self.clock)
        self.section_of = {track: plan.sections.of([plan.span(track)]).on for track in plan.work_tracks}
        self.inspectors = simpy.Resource(self.clock, plan.settings.inspection_crews)
        self.shifts = OpenHours(plan.settings.shift_changes)
        self.inbound: set[str] = set()  # the tracks that hold a train yet to be sorted
        self.engine_names = set(plan.homes)
        self.closures: set[str] = set()  # the names under which disruptions hold routes
        self.changed = self.clock.event()  # a track or a turnout is closed or opened
        self.on_departure: Callable[[TrainRecord, str], None] = lambda train, entrance: None
        self._faults: Counter[tuple[str, str]] = Counter()
        self.shunters = {name: Shunter(self, name) for name in plan.homes}
        self.fronts = {name: CargoFront(self, name) for name in plan.fronts}
        self.dispatcher = StationDispatcher(self)
        for track, wagons in plan.settings.standing.items():
            destination = plan.destination_on[track]
            self._stand(track, Block(destination, wagons, traffic.then(destination, "standing", track)))
        for disruption in plan.settings.disruptions:
            if not disruption.train:
                self.clock.process(self._disrupt(disruption))
        self.clock.process(self._bring(traffic.trains()))
        self.clock.timeout(plan.settings.duration_s)  # the clock gets there even if the work runs out
        self.dispatcher.wake()

    def begin(self, periods: list[Spell], kind: str, place: str, subject: str, wagons: int) -> Spell:
        periods.append(period := Spell(kind, place, subject, wagons, self.now_s))
        return period

    def spend(self, kind: str, track: str, subject: str, wagons: int, duration_s: float) -> Process[None]:
        work = self.begin(self.trace.work, kind, track, subject, wagons)
        yield self.clock.timeout(duration_s)
        work.end_s = self.now_s

    def crew_on_duty(self, track: str, subject: str, wagons: int) -> Process[None]:
        """No work starts during a change of shift."""
        if (opening_s := self.shifts.opening_s(self.now_s)) > self.now_s:
            self.begin(self.trace.waits, "shift", track, subject, wagons).end_s = opening_s
            yield self.clock.timeout(opening_s - self.now_s)

    def late_s(self, train: str) -> float:
        return sum(each.hours * HOUR_S for each in self.plan.settings.disruptions if each.train == train)

    def _stand(self, track: str, block: Block) -> None:
        if block.wagons:
            plan, wagons = self.plan, self.stock.numbered([block])
            useful = plan.sites[plan.leads[0]].from_throat(plan.layout.tracks[track])
            place = useful.part(0, block.wagons * plan.settings.wagon_m)
            self.stock.enter(wagons, [block], place)
            self.stock.put(track, (Group(place, tuple(wagons)),))
            self.stock.advance(self.stock.on(track), "to_place" if block.then else "accumulation", track)

    def _bring(self, trains: Iterable[Inbound]) -> Process[None]:
        timed = ((train.due_s + self.late_s(train.name), train) for train in trains)
        for at_s, train in sorted(timed, key=lambda pair: pair[0]):
            yield self.clock.timeout(max(0, at_s - self.now_s))
            Arrival(self, train)

    def _disrupt(self, disruption: Disruption) -> Process[None]:
        """Work under way goes on: a locomotive finishes its job, and a movement its step."""
        kind, name = disruption.what
        yield self.clock.timeout(disruption.start_s)
        period = Spell(kind, name, name, 0, self.now_s, disruption.end_s)
        if kind == "locomotive":
            self.trace.disruptions.append(period)
            self.shunters[name].faults += 1
            yield self.clock.timeout(disruption.end_s - disruption.start_s)
            self.shunters[name].faults -= 1
        else:

            def begin() -> None:
                period.start_s = self.now_s
                self.trace.disruptions.append(period)

            spans = [self.plan.span(name)] if kind == "track" else legs_of(self.plan, name)
            closure = Closure(f"{kind} {name}", self.plan.sections.of(spans).on, begin)
            self.closures.add(closure.name)
            self.signalbox.close(closure)
            self._reroute(kind, name, +1)
            yield self.clock.timeout(disruption.end_s - disruption.start_s)
            self.signalbox.reopen(closure)
            self._reroute(kind, name, -1)
        self.dispatcher.wake()

    def _reroute(self, kind: str, name: str, more: int) -> None:
        self._faults[kind, name] += more
        tracks, turnouts = ([n for k, n in +self._faults if k == wanted] for wanted in ("track", "turnout"))
        self.routing = Routing(self.plan, tracks, turnouts) if tracks or turnouts else self.usual
        changed, self.changed = self.changed, self.clock.event()
        changed.succeed()
        self.dispatcher.wake()
