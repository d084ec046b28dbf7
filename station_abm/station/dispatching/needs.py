"""The shunting that is due."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import simpy

from station_abm.station.agents.state import StationState
from station_abm.station.dispatching.bowl_watch import BowlWatch
from station_abm.station.dispatching.orders import OrderedTrain, Orders
from station_abm.station.trace import TrainRecord

TO_CLEAR = ("to_sort", "to_collect")  # the stages in which a wagon waits to be sorted


class Need(NamedTuple):
    """A piece of shunting that is due."""

    kind: str  # as in `Offer`
    place: str  # the track to clear or to join, or the front or the departure to serve
    subject: str  # the train or the destination
    wagons: int
    since_s: float

    @property
    def key(self) -> str:
        """What a dispatcher calls it."""
        return f"{self.kind} {self.place}"


class TrackToClear(NamedTuple):
    """Wagons that are ready to be sorted."""

    kind: str  # of job
    subject: str  # the train or the front
    since_s: float
    work_end: str | None = None  # of a through train that drops them
    cleared: simpy.Event | None = None


class GroupToAttach(NamedTuple):
    """The wagons that a through train waits for."""

    train: TrainRecord
    block: str
    wagons: int
    work_end: str
    since_s: float
    attached: simpy.Event


class Needs:
    """Iterating over it gives the work that a locomotive could start, if its tracks are free."""

    def __init__(self, state: StationState, orders: Orders, watch: BowlWatch | None) -> None:
        self.orders = orders
        self.watch = watch
        self.to_clear: dict[str, TrackToClear] = {}  # by track
        self.to_attach: dict[str, GroupToAttach] = {}
        self.overfull: set[str] = set()  # the fronts whose sorting tracks have no room left
        self.awaited: list[str] = []  # the tracks that through trains wait for
        self._state = state

    def __iter__(self) -> Iterator[Need]:
        state = self._state
        watch = self.watch
        for track, clearing in self.to_clear.items():
            if track not in state.holders and (not watch or watch.is_worth_sorting(track, clearing.since_s)):
                yield Need(clearing.kind, track, clearing.subject, self._to_clear_on(track), clearing.since_s)
        for track, group in self.to_attach.items():
            wagons = min(group.wagons, len(self.orders.waiting([group.block])))
            yield Need("attach", track, group.train.name, wagons, group.since_s)
        yield from self._placings()
        for name in self.orders.open:
            order = self.next_order(name)
            if order:
                yield Need("make_up", name, name, order.record.wagons, order.since_s)
        if watch:
            for track, since_s in watch.to_push_up.items():
                if track not in state.holders:  # its wagons lose no time by it, so they are not counted
                    yield Need("push_up", track, track, 0, since_s)

    def next_order(self, service: str) -> OrderedTrain | None:
        """The first of a service's ordered trains that has wagons, and waits for no more."""
        for order in self.orders.open[service]:
            if order.record.wagons and not order.is_held:
                return order
        return None

    def _to_clear_on(self, track: str) -> int:
        state = self._state
        if track in state.plan.destinations_on or self.to_clear[track].work_end:
            return sum(wagon.stage in TO_CLEAR for wagon in state.stock.on(track))
        return state.live.counts[track]

    def _placings(self) -> Iterator[Need]:
        state = self._state
        plan = state.plan
        for name, front in plan.fronts.items():
            waiting = state.stock.staged["to_place", name]
            least = 1 if name in self.overfull else front.min_wagons
            if waiting < least:
                continue
            free = [track for track in plan.front_tracks[name] if state.is_free(track)]
            if free:
                room = max(min(plan.capacities[track], front.places or waiting) for track in free)
                yield Need("place", name, name, min(waiting, room), self._waiting_since_s(name))

    def _waiting_since_s(self, front: str) -> float:
        state = self._state
        wagons = [wagon for track in state.plan.sorting[front] for wagon in state.stock.on(track)]
        own = [wagon for wagon in wagons if wagon.stage == "to_place" and wagon.destination == front]
        return min(map(attrgetter("since_s"), own), default=state.model.now_s)
