"""The station's dispatcher: orders trains, asks for tracks and jobs, and sees each piece of work through."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count

from station_abm.core.decision import Decision
from station_abm.core.model import Agent, Process
from station_abm.errors import InputError
from station_abm.shunting.move import Refusal
from station_abm.station.agents import CargoFront, Shunter
from station_abm.station.duty import Duty
from station_abm.station.jobs import Trip
from station_abm.station.needs import Need, Needs, OrderedTrain, TrackToClear
from station_abm.station.offers import Offers
from station_abm.station.policies import WAIT, Offer, View
from station_abm.station.queues import EntranceQueue, WaitingWork
from station_abm.station.routing import is_closed, is_occupied
from station_abm.station.settings import Outbound
from station_abm.station.state import StationState
from station_abm.station.stock import StationWagon
from station_abm.station.trace import TrainRecord
from station_abm.station.trains import Arrival, Departure
from station_abm.texts import Text
from station_abm.trace.record import Failure

_ASK_AGAIN_S = 600  # after the answer `wait`, unless something happens sooner
_FIRST_NUMBER = 3002  # outbound trains take the even numbers


class StationDispatcher(Agent):
    """`on_departure` is told of each train that has left, and of its entrance."""

    def __init__(self, state: StationState, outbound: Mapping[str, Outbound]) -> None:
        """`outbound` has the departure policies with their slots filled in."""
        super().__init__(state.model)
        plan = state.plan
        self.shunters = {name: Shunter(state, name) for name in plan.homes}
        self.fronts = {name: CargoFront(state, name) for name in plan.fronts}
        self.needs = Needs(state)
        self.on_departure: Callable[[TrainRecord, str], None] = lambda train, entrance: None
        self._state = state
        self._plan = plan
        self._outbound = outbound
        self._outside = {entrance: EntranceQueue(state, entrance) for entrance in plan.entrances}
        self._inbound: set[str] = set()  # the tracks that hold a train yet to be sorted
        self._waiting = WaitingWork(state)
        self._previous_s = {name: 60 * policy.make_up_min for name, policy in outbound.items()}
        self._numbers = count(_FIRST_NUMBER, 2)
        self._alarms_s: set[float] = set()

    def announce(self, train: Arrival) -> None:
        """A train has come to its entry signal."""
        self._outside[train.inbound.entrance].trains.append(train)
        self.wake()

    def wake(self, at_s: float = 0) -> None:
        """Look at the station again: now, or at a time."""
        at_s = max(at_s, self.model.now_s)
        if at_s not in self._alarms_s and at_s < math.inf:
            self._alarms_s.add(at_s)
            self.model.clock.process(self._dispatch(at_s))

    def _dispatch(self, at_s: float) -> Process[None]:
        yield self.model.clock.timeout(at_s - self.model.now_s)
        self._alarms_s.remove(at_s)
        self._order_trains()
        for queue in self._outside.values():
            if queue.trains:
                yield from self._admit(queue)
        causes = yield from self._give_jobs()
        self._waiting.note(causes)

    def _order_trains(self) -> None:
        """A departure policy is asked as far ahead as it takes to make a train up."""
        now_s = self.model.now_s
        for name, outbound in self._outbound.items():
            orders = self.needs.ordered[name]
            ahead_s = 60 * outbound.make_up_min
            due_s = now_s + ahead_s
            waiting = self._state.stock.staged["accumulation", name]
            waiting -= sum([order.train.wagons for order in orders])
            while wagons := outbound.leaving(due_s, self._previous_s[name], waiting):
                train = TrainRecord(str(next(self._numbers)), name, wagons, due_s)
                self._state.trace.trains.append(train)
                orders.append(OrderedTrain(train, now_s))
                self._previous_s[name] = due_s
                waiting -= wagons
            self.wake(outbound.next_chance_s(due_s, self._previous_s[name], waiting) - ahead_s)

    def _admit(self, queue: EntranceQueue) -> Process[None]:
        """Trains come in by each entrance in their order."""
        cause = "receiving_track"
        while queue.trains:
            train = queue.trains[0]
            refused = self._refused_tracks(train)
            free = [track for track in self._plan.receiving if track not in refused]
            if not free:
                break
            track = yield from self._ask("receive", [train.record.name], [*free, WAIT], refused)
            if track not in free:
                cause = "dispatcher"
                break
            queue.let_in()
            self._inbound.add(track)
            train.come_in(track, partial(self._has_come_in, train))
        queue.hold(cause)

    def _refused_tracks(self, train: Arrival) -> dict[str, Text]:
        """The receiving tracks that a train can't have now, each with the rule against it."""
        state = self._state
        entrance = train.inbound.entrance
        wagons = train.record.wagons
        destinations = frozenset(block.destination for block in train.inbound.blocks)
        refused = {}
        for track in self._plan.receiving:
            if not state.is_free(track):
                refused[track] = is_occupied(track)
                continue
            rule = state.usual.why_never_received(track, entrance, wagons, destinations)
            rule = rule or state.usual.why_kept_for_departures(track, self._inbound)
            if rule:
                refused[track] = rule
            elif not state.routing.trains.has_way_in(entrance, track, wagons):
                refused[track] = is_closed(track)
        return refused

    def _has_come_in(self, train: Arrival, track: str) -> None:
        self.model.clock.process(self._have_cleared(track, train.record.name, train.be_inspected()))
        self.wake()

    def _have_cleared(self, track: str, subject: str, work: Process[None]) -> Process[None]:
        """Wait for the end of some work on a track's wagons, and then have them sorted."""
        yield from work
        self.needs.to_clear[track] = TrackToClear(subject, self.model.now_s)
        self.wake()

    def _give_jobs(self) -> Process[dict[Need, str]]:
        """Returns what the rest of the work waits for."""
        opening_s = self._state.shifts.opening_s(self.model.now_s)
        if opening_s > self.model.now_s:
            self.wake(opening_s)
            return dict.fromkeys(self.needs, "shift")
        while True:
            offers = Offers(self._state, self.needs, self.shunters)
            if not offers.by_key:
                return offers.causes
            options = [*offers.by_key, WAIT]
            answer = yield from self._ask("job", offers.idle, options, offers.refused(), offers.by_key)
            if answer == WAIT:
                return offers.causes
            offer = offers.by_key[answer]
            yield from self._start(offer, *offers.work[answer])
            if self._state.trace.failure:
                return {}

    def _start(self, offer: Offer, need: Need, trips: list[Trip]) -> Process[None]:
        train = None
        subject = offer.subject
        if need.kind == "make_up":
            trips = yield from self._on_a_departure_track(offer, need)
            train = self.needs.ordered[need.place].popleft().train
            subject = train.name
        shunter = self.shunters[offer.locomotive]
        try:
            duty = shunter.take(offer, trips, subject, partial(self._take_over, train))
        except Refusal as refusal:
            cause = Text(
                "{name} can't work track {track}: {cause}",
                name=shunter.name,
                track=trips[0].source,
                cause=refusal.cause,
            )
            self._state.trace.failure = Failure(0, cause, refusal.path, (shunter.name,))
        else:
            self.model.clock.process(self._supervise(shunter, duty))

    def _supervise(self, shunter: Shunter, duty: Duty) -> Process[None]:
        yield from shunter.work(duty)
        self.wake()

    def _on_a_departure_track(self, offer: Offer, need: Need) -> Process[list[Trip]]:
        state = self._state
        usable = state.routing.departure_tracks(need.place)
        ways: dict[str, list[Trip]] = {}
        refused = {}
        for track in self._plan.departure:
            if not state.is_free(track):
                refused[track] = is_occupied(track)
                continue
            trips = self.needs.gathered(need, track, offer.locomotive, offer.lead)
            if track not in usable or isinstance(trips, str):
                refused[track] = is_closed(track)
            else:
                ways[track] = trips
        track = yield from self._ask("make_up", [need.place], list(ways), refused)
        return ways[track]

    def _take_over(self, train: TrainRecord | None, track: str) -> None:
        """A job is done with a track. The wagons that it brought there go on to their next stage."""
        state = self._state
        brought = [wagon for wagon in state.stock.on(track) if wagon.stage == "shunting"]
        if not state.live.counts[track]:
            self.needs.to_clear.pop(track, None)
            self._inbound.discard(track)
        elif brought:
            self._pass_on(brought, track, train)
        self.wake()

    def _pass_on(self, wagons: Sequence[StationWagon], track: str, train: TrainRecord | None) -> None:
        stock = self._state.stock
        destination = wagons[0].destination
        if track in self._plan.destination_on:
            stock.advance(wagons, "to_place" if destination in self.fronts else "accumulation", track)
        elif train:
            stock.advance(wagons, "departure", track)
            train.track = track
            self.model.clock.process(
                self._see_off(Departure(self._state, train, self._outbound[destination]))
            )
        else:
            stock.advance(wagons, "front", track)
            self.model.clock.process(
                self._have_cleared(track, destination, self.fronts[destination].work(wagons))
            )

    def _see_off(self, train: Departure) -> Process[None]:
        yield from train.leave(lambda track: self.wake())
        self.on_departure(train.record, train.entrance)

    def _ask(
        self,
        kind: str,
        subjects: Sequence[str],
        options: Sequence[str],
        refused: Mapping[str, str],
        offers: Mapping[str, Offer] | None = None,
    ) -> Process[str]:
        if len(options) == 1:
            return options[0]
        now_s = self.model.now_s
        view = self._view(offers or {})
        answer = yield self.model.ask(Decision(now_s, kind, tuple(subjects), view, tuple(options), refused))
        if answer not in options:
            cause = Text(
                "the policy answered “{answer}”. Choose from: {options}.", answer=str(answer), options=options
            )
            raise InputError(cause)
        if answer == WAIT:
            self.wake((now_s // _ASK_AGAIN_S + 1) * _ASK_AGAIN_S)
        return answer

    def _view(self, offers: Mapping[str, Offer]) -> View:
        state = self._state
        return View(
            now_s=self.model.now_s,
            wagons_on={track: state.live.counts[track] for track in self._plan.work_tracks},
            holds=self._plan.capacities,
            staged=state.stock.staged.copy(),
            trains_outside=sum(len(queue.trains) for queue in self._outside.values()),
            free_receiving=sum(map(state.is_free, self._plan.receiving)),
            offers=offers,
        )
