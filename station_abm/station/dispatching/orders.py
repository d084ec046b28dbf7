"""Orders the departures: by each one's policy or timetable, as far ahead as it takes to make a train up."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import cast

from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.inputs.fleet import Load
from station_abm.station.inputs.settings import Outbound
from station_abm.station.inputs.timetables import Slot
from station_abm.station.plan import Service
from station_abm.station.trace import TrainRecord

_FIRST_NUMBER = 3002  # outbound trains take the even numbers
_SAME_S = 1e-3
_SHUNTING_S = 1800  # is left for making a train up and fetching it, when it has waited for booked wagons


@dataclass(eq=False)
class OrderedTrain:
    """A train that is to be made up. Its wagons are chosen when a locomotive starts on it."""

    record: TrainRecord
    service: Service
    since_s: float
    is_timetabled: bool = False
    is_held: bool = False  # for booked wagons that can still be in time
    block_train: Sequence[StationWagon] = ()  # that go back whole from a front


class Orders:
    """`policies` are the scenario's `departures`, with their slots and their usual size filled in."""

    def __init__(self, state: StationState, policies: Mapping[str, Outbound]) -> None:
        self.open: dict[str, deque[OrderedTrain]] = {name: deque() for name in policies}
        self._state = state
        self._plan = state.plan
        self._policies = policies
        start_s = state.plan.settings.start
        self._previous_s = {name: start_s + 60 * policy.make_up_min for name, policy in policies.items()}
        self._slots: dict[str, deque[Slot]] = {name: deque() for name in policies}
        for slot in state.traffic.departures:
            self._slots[slot.service].append(slot)
        self._to_come = {slot.name for slot in state.traffic.departures}  # those that can still take wagons
        taken = {slot.train for slot in state.traffic.departures}
        taken |= {train.name for train in state.traffic.through}
        self._numbers = (name for name in map(str, count(_FIRST_NUMBER, 2)) if name not in taken)
        self._booked: dict[str, list[str]] = defaultdict(list)  # the wagons of each train
        for booking in state.trace.bookings:
            self._booked[booking.train].append(booking.wagon)
        self._reviewed = -1  # the stock's count of accumulations, at the last review
        self._next_s = 0.0

    def waiting(self, blocks: Iterable[str], train: str = "") -> list[StationWagon]:
        """The wagons of some blocks that a train may take: all but those that wait for another."""
        wagons: list[StationWagon] = []
        for block in blocks:
            wagons += self._state.stock.accumulated[block].values()
        if self._to_come:
            return [
                wagon for wagon in wagons if wagon.outbound == train or wagon.outbound not in self._to_come
            ]
        return wagons

    def limit(self, order: OrderedTrain) -> Load:
        """A train is filled up with wagons that have come since its order, unless a later one needs them."""
        limit = order.service.limit
        if len(self.open[order.service.name]) > 1 and not order.is_timetabled:
            return limit._replace(wagons=order.record.wagons)
        return limit

    def review(self) -> float:
        """Order the trains that are due. Returns when to look again, if no wagon comes before."""
        now_s = self._state.model.now_s
        if self._reviewed != self._state.stock.accumulations or now_s >= self._next_s - _SAME_S:
            self._reviewed = self._state.stock.accumulations
            claimed: set[StationWagon] = set()
            times_s = [self._review(service, claimed) for service in self._plan.services.values()]
            self._next_s = min(times_s)
        return self._next_s

    def relieve(self, tracks: Sequence[str]) -> bool:
        """Order a short train off some full tracks, unless one is ordered. Says if it did."""
        services = [
            service for service in self._plan.services.values() if not {*tracks}.isdisjoint(service.tracks)
        ]
        if any(self.open[service.name] for service in services):
            return False
        for service in services:
            policy = self._policies[service.name]
            wagons = self.waiting(service.blocks)
            if wagons and not policy.timetable and policy.policy != "rigid":
                due_s = policy.hours.opening_s(self._state.model.now_s + 60 * policy.make_up_min)
                self._order(service, service.limit.fitting([wagon.vehicle for wagon in wagons]), due_s)
                return True
        return False

    def send_back_whole(self, wagons: Sequence[StationWagon], track: str) -> bool:
        """Order a block train's way back, if it is whole on a front's track and a train can take it."""
        if len(wagons[0].block_train) != len(wagons) or len({wagon.destination for wagon in wagons}) > 1:
            return False
        for name, service in self._plan.services.items():
            policy = self._policies[name]
            if wagons[0].destination not in service.blocks or policy.timetable or policy.policy == "rigid":
                continue
            fits = service.limit.fitting([wagon.vehicle for wagon in wagons]) == len(wagons)
            targets = self._state.usual.departure_tracks(name)
            serves = self._state.usual.reach.serves
            if fits and any(serves("make_up", [track], [target], self._plan.leads) for target in targets):
                due_s = policy.hours.opening_s(self._state.model.now_s + 60 * policy.make_up_min)
                self._order(service, len(wagons), due_s).block_train = wagons
                return True
        return False

    def already_made_up(self, track: str) -> OrderedTrain | None:
        """The train that the wagons on a departure track make at the start, if they make one."""
        state = self._state
        for name, service in self._plan.services.items():
            head_end = state.usual.trains.head_end(track, service.exit, service.limit.length_m)
            wagons = state.stock.on(track, head_end or "A")
            if head_end and self._is_a_train(wagons, service, track):
                slots = self._slots[name]
                if self._policies[name].timetable and not slots:
                    continue
                slot = slots.popleft() if slots else None
                due_s = slot.due_s if slot else state.model.now_s + 60 * self._policies[name].make_up_min
                order = self._order(service, len(wagons), due_s, slot.name if slot else "")
                order.is_timetabled = slot is not None
                self.close(order)
                return order
        return None

    def _is_a_train(self, wagons: Sequence[StationWagon], service: Service, track: str) -> bool:
        if any(wagon.destination not in service.blocks for wagon in wagons):
            return False
        ranks = [service.blocks.index(wagon.destination) for wagon in wagons]
        vehicles = [wagon.vehicle for wagon in wagons]
        limit = service.limit._replace(length_m=min(service.limit.length_m, self._plan.train_room_m(track)))
        is_guarded = not any(wagon.is_dangerous for wagon in vehicles[: self._plan.settings.barrier_wagons])
        return ranks == sorted(ranks) and is_guarded and limit.fitting(vehicles) == len(vehicles)

    def close(self, order: OrderedTrain) -> None:
        """A locomotive has started on it, or it is cancelled. Wagons that it leaves behind take another."""
        self.open[order.service.name].remove(order)
        self._to_come.discard(order.record.name)
        order.record.closed_s = self._state.model.now_s
        self._reviewed = -1

    def _review(self, service: Service, claimed: set[StationWagon]) -> float:
        """`claimed` are the wagons that earlier orders count on, and gains those that this service's do."""
        policy = self._policies[service.name]
        if policy.timetable:
            return self._by_timetable(service, policy)
        waiting = [wagon for wagon in self.waiting(service.blocks) if wagon not in claimed]
        for order in [order for order in self.open[service.name] if not order.block_train]:
            if not waiting:  # another service's train has taken them
                self.close(order)
                self._state.trace.trains.remove(order.record)
            claimed.update(waiting[: order.record.wagons])
            del waiting[: order.record.wagons]
        ahead_s = 60 * policy.make_up_min
        due_s = self._state.model.now_s + ahead_s
        while True:
            wagons, as_counted = self._train_of(waiting, service, policy)
            if not policy.leaving(due_s, self._previous_s[service.name], as_counted):
                return policy.next_chance_s(due_s, self._previous_s[service.name], as_counted) - ahead_s
            self._order(service, wagons, due_s)
            claimed.update(waiting[:wagons])
            del waiting[:wagons]

    def _train_of(
        self, waiting: Sequence[StationWagon], service: Service, policy: Outbound
    ) -> tuple[int, int]:
        """How many of some wagons a train takes, and what that is to a policy that counts in wagons."""
        vehicles = [wagon.vehicle for wagon in waiting[: service.limit.wagons + 1]]
        wagons = service.limit.fitting(vehicles)
        is_full = wagons < len(vehicles) or not self._plan.fleet.fits_one_more(service.limit.less(vehicles))
        if is_full and wagons:
            return wagons, policy.train_wagons
        return wagons, min(wagons, policy.train_wagons - 1)

    def _by_timetable(self, service: Service, policy: Outbound) -> float:
        """A train that has too few wagons by its time is cancelled."""
        now_s = self._state.model.now_s + _SAME_S
        ahead_s = 60 * policy.make_up_min
        slots = self._slots[service.name]
        while slots and slots[0].due_s - ahead_s <= now_s:
            slot = slots.popleft()
            self._order(service, 0, slot.due_s, slot.name).is_timetabled = True
        times_s = [slots[0].due_s - ahead_s if slots else math.inf]
        for order in list(self.open[service.name]):
            record = order.record
            record.wagons = service.limit.fitting(
                [wagon.vehicle for wagon in self.waiting(service.blocks, record.name)]
            )
            last_call_s = self._last_call_s(record)
            order.is_held = last_call_s > now_s and self._lacks_booked_wagons(record)
            if order.is_held:
                times_s.append(last_call_s)
            if record.wagons >= policy.least_wagons:
                continue
            record.wagons = 0
            if record.due_s <= now_s:
                record.is_cancelled = True
                self.close(order)
            else:
                times_s.append(record.due_s)
        return min(times_s)

    def _last_call_s(self, record: TrainRecord) -> float:
        """When a locomotive must start on a train at the latest, for it to leave on time."""
        operations = self._plan.categories[record.category].operations
        handling_s = sum(work.mean_s(record.wagons) for work in operations if not work.with_previous)
        return record.due_s - handling_s - _SHUNTING_S

    def _lacks_booked_wagons(self, record: TrainRecord) -> bool:
        """Whether some of its wagons are in the station, but not yet on their sorting track."""
        wagons = self._state.live.wagons
        present = [cast(StationWagon, wagons[name]) for name in self._booked[record.name] if name in wagons]
        return any(wagon.stage != "accumulation" for wagon in present)

    def _order(self, service: Service, wagons: int, due_s: float, name: str = "") -> OrderedTrain:
        category = self._policies[service.name].category
        record = TrainRecord(
            name or next(self._numbers), "out", service.name, wagons, due_s, category, service.exit
        )
        self._state.trace.trains.append(record)
        self._previous_s[service.name] = due_s
        order = OrderedTrain(record, service, self._state.model.now_s)
        self.open[service.name].append(order)
        return order
