"""A station as a part of a model: its state, its dispatcher, and what comes to it from outside."""

from collections.abc import Collection, Mapping

import simpy

from station_abm.core.model import Model, Process
from station_abm.interlocking.passage import Closure
from station_abm.interlocking.sections import track_section, turnout_section
from station_abm.station.agents.state import StationState
from station_abm.station.agents.trains import Arrival
from station_abm.station.dispatching.dispatcher import StationDispatcher
from station_abm.station.inputs.settings import Disruption, Outbound
from station_abm.station.inputs.timetables import Inbound, Passing
from station_abm.station.start import stand, take_stock
from station_abm.station.trace import Spell
from station_abm.station.traffic import Traffic
from station_abm.station.ways.admission import Admission
from station_abm.track.path import Path

_FORESIGHT_MIN = 20  # a through train is reckoned with so long before it comes
_AT_A_JOINT_M = 0.1


class Station:
    """It runs on the clock of the model that it is given, and whoever owns the model advances it."""

    def __init__(
        self,
        model: Model,
        admission: Admission,
        traffic: Traffic,
        policies: Mapping[str, Outbound],
        seed: int,
        offered: Collection[str] = (),
    ) -> None:
        """`policies` are the scenario's `departures`, with their slots filled in.

        The listed trains that `offered` names don't come by themselves: the owner will `offer` them.
        """
        self.model = model
        self.state = StationState(model, admission.routing, traffic, seed)
        self.plan = self.state.plan
        self.trace = self.state.trace
        self.trace.bookings += traffic.bookings()
        self.dispatcher = StationDispatcher(self.state, admission, policies)
        standing = {track: stand(self.state, track, waybills) for track, waybills in traffic.standing.items()}
        model.clock.process(take_stock(self.state, self.dispatcher, standing))
        for disruption in self.plan.settings.disruptions:
            if not disruption.train:
                model.clock.process(self._disrupt(disruption))
        model.clock.process(self._bring([train for train in traffic.trains if train.name not in offered]))
        model.clock.process(self._bring_through(traffic))
        model.clock.timeout(self.plan.settings.end_s)  # the clock gets there even if the work runs out

    def offer(self, inbound: Inbound) -> simpy.Event:
        """Put a train at its entry signal now. The event fires when it comes in."""
        train = Arrival(self.state, inbound)
        self.dispatcher.announce(train)
        return train.entered

    def _bring(self, trains: Collection[Inbound]) -> Process[None]:
        for train in sorted(trains, key=self._comes_s):
            yield self._until(self._comes_s(train))
            self.offer(train)

    def _bring_through(self, traffic: Traffic) -> Process[None]:
        def known_s(train: Passing) -> float:
            notice_min = self.plan.categories[train.category].notice_min
            return self._comes_s(train) - 60 * max(notice_min, _FORESIGHT_MIN)

        for passing in sorted(traffic.through, key=known_s):
            yield self._until(known_s(passing))
            self.model.clock.process(self.dispatcher.reception.see_through(passing, self._comes_s(passing)))

    def _comes_s(self, train: Inbound | Passing) -> float:
        return train.due_s + self.state.traffic.late_s.get(train.name, 0)

    def _until(self, at_s: float) -> simpy.Event:
        return self.model.clock.timeout(max(0, at_s - self.model.now_s))

    def _disrupt(self, disruption: Disruption) -> Process[None]:
        """Work under way goes on: a locomotive finishes its job, and a movement its step."""
        kind, name = disruption.what
        yield self._until(disruption.start_s)
        spell = Spell(kind, name, name, 0, self.model.now_s, disruption.end_s)
        if kind == "locomotive":
            yield from self._withdraw_locomotive(spell)
        else:
            yield from self._close(spell)
        self.dispatcher.wake()

    def _withdraw_locomotive(self, spell: Spell) -> Process[None]:
        shunter = self.dispatcher.roster.shunters[spell.place]
        self.trace.disruptions.append(spell)
        shunter.stoppages += 1
        self.dispatcher.wake()
        yield self._until(spell.end_s)
        shunter.stoppages -= 1

    def _close(self, spell: Spell) -> Process[None]:
        def begin() -> None:
            spell.start_s = self.model.now_s
            self.trace.disruptions.append(spell)

        state = self.state
        closure = Closure(f"{spell.kind} {spell.place}", self._sections_of(spell), begin)
        state.interlocking.close(closure)
        state.take_out_of_use(spell.kind, spell.place)
        self._have_jobs_rerouted()
        yield self._until(spell.end_s)
        state.return_to_use(spell.kind, spell.place)
        state.interlocking.reopen(closure)
        self._have_jobs_rerouted()

    def _sections_of(self, closure: Spell) -> frozenset[str]:
        """A plain joint has no section of its own. Its rails are closed, and any turnout that it lies in."""
        if closure.kind == "track":
            return frozenset([track_section(closure.place)])
        joint = self.plan.layout.joints[closure.place]
        if joint.kind != "joint":
            return frozenset([turnout_section(closure.place)])
        sections = set()
        for way in joint.ports.values():
            sections.add(track_section(way.rail.name))
            sections |= self.plan.route_table.sections(Path((way,), 0, _AT_A_JOINT_M))
        return frozenset(sections)

    def _have_jobs_rerouted(self) -> None:
        """Locomotives that wait for a route look for another, and ask again."""
        for shunter in self.dispatcher.roster.shunters.values():
            self.state.interlocking.withdraw(shunter.duty.passage)
        self.dispatcher.wake()
