"""A station as a part of a model: its state, its dispatcher, and what comes to it from outside."""

from collections.abc import Iterable, Mapping

import simpy

from station_abm.core.model import Model, Process
from station_abm.files.times import HOUR_S
from station_abm.interlocking.passage import Closure
from station_abm.interlocking.sections import track_section, turnout_section
from station_abm.station.dispatcher import StationDispatcher
from station_abm.station.routing import Routing
from station_abm.station.settings import Disruption, Outbound
from station_abm.station.state import StationState
from station_abm.station.trace import Spell
from station_abm.station.traffic import Block, Inbound, Traffic
from station_abm.station.trains import Arrival


class Station:
    """It runs on the clock of the model that it is given, and whoever owns the model advances it."""

    def __init__(
        self, model: Model, routing: Routing, traffic: Traffic, outbound: Mapping[str, Outbound], seed: int
    ) -> None:
        """`outbound` has the departure policies with their slots filled in."""
        self.model = model
        self.plan = routing.plan
        self.state = StationState(model, routing, seed)
        self.trace = self.state.trace
        self.dispatcher = StationDispatcher(self.state, outbound)
        settings = self.plan.settings
        for track, wagons in settings.standing.items():
            if wagons:
                destination = self.plan.destination_on[track]
                self._stand(track, Block(destination, wagons, traffic.then(destination, "standing", track)))
        for disruption in settings.disruptions:
            if not disruption.train:
                model.clock.process(self._disrupt(disruption))
        model.clock.process(self._bring(traffic.trains()))
        model.clock.timeout(settings.duration_s)  # the clock gets there even if the work runs out
        self.dispatcher.wake()

    def offer(self, inbound: Inbound) -> simpy.Event:
        """Put a train at its entry signal now. The event fires when it comes in."""
        train = Arrival(self.state, inbound)
        self.dispatcher.announce(train)
        return train.entered

    def _stand(self, track: str, block: Block) -> None:
        plan = self.plan
        stock = self.state.stock
        useful = plan.sites[plan.leads[0]].from_throat(plan.layout.tracks[track])
        cut = stock.bring(
            stock.numbered([block]), [block], useful.part(0, block.wagons * plan.settings.wagon_m)
        )
        self.state.live.stand(cut)
        self.state.record_count(track)
        stock.advance(cut.wagons, "to_place" if block.then else "accumulation", track)

    def _bring(self, trains: Iterable[Inbound]) -> Process[None]:
        for train in sorted(trains, key=self._comes_s):
            yield self.model.clock.timeout(max(0, self._comes_s(train) - self.model.now_s))
            self.offer(train)

    def _comes_s(self, train: Inbound) -> float:
        disruptions = self.plan.settings.disruptions
        late_h = sum(disruption.hours for disruption in disruptions if disruption.train == train.name)
        return train.due_s + late_h * HOUR_S

    def _disrupt(self, disruption: Disruption) -> Process[None]:
        """Work under way goes on: a locomotive finishes its job, and a movement its step."""
        kind, name = disruption.what
        yield self.model.clock.timeout(disruption.start_s)
        spell = Spell(kind, name, name, 0, self.model.now_s, disruption.end_s)
        if kind == "locomotive":
            yield from self._withdraw_locomotive(spell)
        else:
            yield from self._close(spell)
        self.dispatcher.wake()

    def _withdraw_locomotive(self, spell: Spell) -> Process[None]:
        shunter = self.dispatcher.shunters[spell.place]
        self.trace.disruptions.append(spell)
        shunter.faults += 1
        yield self.model.clock.timeout(spell.end_s - spell.start_s)
        shunter.faults -= 1

    def _close(self, spell: Spell) -> Process[None]:
        def begin() -> None:
            spell.start_s = self.model.now_s
            self.trace.disruptions.append(spell)

        state = self.state
        section = track_section(spell.place) if spell.kind == "track" else turnout_section(spell.place)
        closure = Closure(section, frozenset([section]), begin)
        ends = self.model.clock.timeout(spell.end_s - spell.start_s)
        state.interlocking.close(closure)
        state.take_out_of_use(spell.kind, spell.place)
        self.dispatcher.wake()
        yield ends
        state.interlocking.reopen(closure)
        state.return_to_use(spell.kind, spell.place)
