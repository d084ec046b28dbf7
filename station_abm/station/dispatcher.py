"""The station's dispatcher: orders trains, and asks its policy for tracks and jobs."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from itertools import count, islice
from typing import TYPE_CHECKING

from station_abm.core.decision import Decision
from station_abm.core.model import Agent, Process
from station_abm.errors import InputError
from station_abm.station.agents import Arrival
from station_abm.station.needs import Need, Needs
from station_abm.station.policies import WAIT, Offer, View
from station_abm.station.routing import Trip
from station_abm.station.trace import Spell, TrainRecord
from station_abm.station.tracks import closed, departure_tracks, occupied, why_not_received
from station_abm.texts import Text

if TYPE_CHECKING:
    from station_abm.station.model import StationModel

_ASK_AGAIN_S = 600  # after the answer `wait`, unless something happens sooner
_FIRST_NUMBER = 3002  # outbound trains take the even numbers

WHY_IT_WAITS = {
    "track_in_use": Text("Another job holds a track that this one needs."),
    "no_room": Text("The sorting tracks have no room for these wagons."),
    "departure_track": Text("No departure track is free."),
    "closure": Text("No open route leads there."),
}


class StationDispatcher(Agent):
    model: "StationModel"

    def __init__(self, model: "StationModel") -> None:
        super().__init__(model)
        self._plan, self._stock = model.plan, model.stock
        self.needs = Needs(model.plan, model.stock)
        self.outside: dict[str, deque[Arrival]] = {entrance: deque() for entrance in model.plan.entrances}
        self._previous_s = {name: 60 * each.make_up_min for name, each in model.outbound.items()}
        self._numbers = count(_FIRST_NUMBER, 2)
        self._holds = {track: model.plan.holds(track) for track in model.plan.work_tracks}
        self._alarms: set[float] = set()
        self._waits: dict[str, Spell] = {}
        self._waits_outside: dict[str, deque[Spell]] = {entrance: deque() for entrance in self.outside}

    def wake(self, at_s: float = 0) -> None:
        """Look at the station again: now, or at a time."""
        at_s = max(at_s, self.model.now_s)
        if at_s not in self._alarms and at_s < math.inf:
            self._alarms.add(at_s)
            self.model.clock.timeout(at_s - self.model.now_s).callbacks.append(  # type: ignore
                lambda _: self.model.clock.process(self._dispatch(at_s))
            )

    def _dispatch(self, alarm_s: float) -> Process[None]:
        self._alarms.remove(alarm_s)
        self._order_trains()
        for entrance, queue in self.outside.items():
            yield from self._admit(queue, self._waits_outside[entrance])
        self._note((yield from self._give_jobs()))

    def _order_trains(self) -> None:
        """A departure policy is asked as far ahead as it takes to make a train up."""
        now_s = self.model.now_s
        for name, outbound in self.model.outbound.items():
            orders, ahead_s = self.needs.ordered[name], 60 * outbound.make_up_min
            waiting = self._stock.staged["accumulation", name] - sum(train.wagons for train, _ in orders)
            while wagons := outbound.leaving(now_s + ahead_s, self._previous_s[name], waiting):
                train = TrainRecord(str(next(self._numbers)), name, wagons, now_s + ahead_s)
                self.model.trace.trains.append(train)
                orders.append((train, now_s))
                self._previous_s[name], waiting = now_s + ahead_s, waiting - wagons
            self.wake(outbound.next_chance_s(now_s + ahead_s, self._previous_s[name], waiting) - ahead_s)

    def _admit(self, queue: deque[Arrival], waits: deque[Spell]) -> Process[None]:
        """Trains come in by each entrance in their order. `waits` are those of the first in the queue.

        Only what has changed is touched, since an overloaded station has thousands of trains outside.
        """
        cause, now_s = "receiving_track", self.model.now_s
        while queue:
            refused = {
                track: why for track in self._plan.receiving if (why := self._why_not(queue[0], track))
            }
            free = [track for track in self._plan.receiving if track not in refused]
            if not free:
                break
            track = yield from self._ask("receive", [queue[0].record.name], [*free, WAIT], refused)
            if track not in free:
                cause = "dispatcher"
                break
            queue.popleft().come_in(track)
            if waits:
                waits.popleft().end_s = now_s
        while waits and waits[0].kind != cause:
            waits.popleft().end_s = now_s
        for train in [*islice(reversed(queue), len(queue) - len(waits))][::-1]:
            facts = cause, train.inbound.entrance, train.record.name, train.record.wagons
            waits.append(self.model.begin(self.model.trace.waits, *facts))

    def _why_not(self, train: Arrival, track: str) -> str | None:
        model, inbound = self.model, train.inbound
        if not self._stock.is_free(track):
            return occupied(track)
        bound = dict.fromkeys(block.destination for block in inbound.blocks)
        return why_not_received(
            model.usual, model.routing, track, inbound.entrance, inbound.wagons, bound, model.inbound
        )

    def _give_jobs(self) -> Process[dict[str, tuple[str, str, str, int]]]:
        """Returns what the rest of the work waits for."""
        while True:
            needs = list(self.needs)
            idle = [name for name, shunter in self.model.shunters.items() if shunter.is_idle]
            if (opening_s := self.model.shifts.opening_s(self.model.now_s)) > self.model.now_s:
                self.wake(opening_s)
                causes = dict.fromkeys(needs, "shift")
                break
            offers, causes = self._offers(needs, idle)
            if not offers:
                break
            refused = {
                need.key: WHY_IT_WAITS[cause] for need, cause in causes.items() if cause in WHY_IT_WAITS
            }
            listed = {offer.key: offer for offer in offers}
            answer = yield from self._ask("job", idle, [*listed, WAIT], refused, listed)
            if answer == WAIT:
                break
            yield from self._start(listed[answer], *offers[listed[answer]])
        return {need.key: (cause, need.place, need.subject, need.wagons) for need, cause in causes.items()}

    def _offers(
        self, needs: Sequence[Need], idle: Sequence[str]
    ) -> tuple[dict[Offer, tuple[Need, list[Trip]]], dict[Need, str]]:
        """An offer for each locomotive and need, from the best lead; and what each need would wait for."""
        model, offers, causes = self.model, {}, dict.fromkeys(needs, "locomotive")
        crowded = {shunter.lead for shunter in model.shunters.values()}
        for need in needs:
            for locomotive in idle:
                found = {}
                for lead in self._plan.leads:
                    trips = self.needs.trips(need, model.routing, locomotive, lead)
                    if not isinstance(trips, str):
                        found[self._offer(need, locomotive, lead, trips, lead in crowded)] = need, trips
                    elif causes[need] == "locomotive" and (
                        trips != "closure" or model.routing is not model.usual
                    ):
                        causes[need] = trips  # in an undisturbed station, another locomotive has a way
                if found:
                    best = min(found, key=lambda offer: (offer.is_crowded, -offer.wagons, not offer.is_near))
                    offers[best], causes[need] = found[best], "dispatcher"
        return offers, causes

    def _offer(
        self, need: Need, locomotive: str, lead: str, trips: Sequence[Trip], is_crowded: bool
    ) -> Offer:
        tracks = tuple(dict.fromkeys(track for trip in trips for track in trip[:2]))
        wagons, is_near = sum(trip.wagons for trip in trips), lead == self._plan.own_leads[locomotive]
        return Offer(
            locomotive, *need[:3], wagons, len(trips), need.since_s, tracks, lead, is_near, is_crowded
        )

    def _start(self, offer: Offer, need: Need, trips: list[Trip]) -> Process[None]:
        train = None
        if need.kind == "make_up":
            trips, (train, _) = (
                (yield from self._on_a_departure_track(offer, need)),
                self.needs.ordered[need.place].popleft(),
            )
        self.model.shunters[offer.locomotive].take(offer, trips, train)

    def _on_a_departure_track(self, offer: Offer, need: Need) -> Process[list[Trip]]:
        routing, ways, refused = self.model.routing, {}, {}
        usable = departure_tracks(routing, self._plan.outbound[need.place])
        for track in self._plan.departure:
            trips = (
                self.needs.trips(need, routing, offer.locomotive, offer.lead, track)
                if track in usable
                else ""
            )
            if isinstance(trips, str):
                refused[track] = closed(track) if self._stock.is_free(track) else occupied(track)
            else:
                ways[track] = trips
        return ways[(yield from self._ask("make_up", [need.place], list(ways), refused))]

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
        stock, now_s = self._stock, self.model.now_s
        outside, free = sum(map(len, self.outside.values())), sum(map(stock.is_free, self._plan.receiving))
        view = View(now_s, dict(stock.counts), self._holds, stock.staged.copy(), outside, free, offers or {})
        answer = yield self.model.ask(Decision(now_s, kind, tuple(subjects), view, tuple(options), refused))
        if answer not in options:
            cause = Text(
                "the policy answered “{answer}”. Choose from: {options}.", answer=str(answer), options=options
            )
            raise InputError(cause)
        if answer == WAIT:
            self.wake((now_s // _ASK_AGAIN_S + 1) * _ASK_AGAIN_S)
        return answer

    def _note(self, waits: Mapping[str, tuple[str, str, str, int]]) -> None:
        """A wait goes on in the log until its cause or its wagons change."""
        now_s = self.model.now_s
        for key, wait in list(self._waits.items()):
            if waits.get(key) != (wait.kind, wait.place, wait.subject, wait.wagons):
                self._waits.pop(key).end_s = now_s
        for key, facts in waits.items():
            if key not in self._waits:
                self._waits[key] = Spell(*facts, now_s)
                self.model.trace.waits.append(self._waits[key])
