"""Chooses the wagons for a train, a front or a through train, and the order that they go in."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from station_abm.station.agents.jobs import Job, Trip
from station_abm.station.agents.stock import StationWagon
from station_abm.station.dispatching.access import Access
from station_abm.station.dispatching.needs import GroupToAttach, Needs
from station_abm.station.dispatching.orders import OrderedTrain
from station_abm.station.inputs.fleet import Load
from station_abm.station.ways.reach import Reach


class _Choice(NamedTuple):
    reach: Reach
    wagons: dict[StationWagon, str]  # each with the track that it stands on
    is_full: bool


class Gatherer:
    """Each method gives a job, or the cause for which the work must wait."""

    def __init__(self, access: Access, needs: Needs) -> None:
        self._access = access
        self._state = access.state
        self._plan = access.plan
        self._needs = needs

    def placing(self, front: str) -> Job | str:
        """As many of a front's wagons as its longest free track takes."""
        plan = self._plan
        sources = plan.sorting[front]
        waiting = [wagon for track in sources for wagon in self._state.stock.on(track)]
        waiting = [wagon for wagon in waiting if wagon.stage == "to_place" and wagon.destination == front]
        least = 1 if front in self._needs.overfull else plan.fronts[front].min_wagons
        free = [track for track in plan.front_tracks[front] if self._state.is_free(track)]
        for target in sorted(free, key=lambda track: -plan.lengths_m[track]):
            choice = self._choose(sources, target, waiting, plan.front_load(target))
            if len(choice.wagons) >= least or (choice.wagons and choice.is_full):
                return self._job("place", choice, target, [list(choice.wagons)])
        return self._why_not(sources)

    def train(self, order: OrderedTrain) -> Job | str:
        """A train on the first departure track that takes it."""
        cause = "departure_track"
        for track in self._plan.departure:
            if self._state.is_free(track):
                outcome = self.train_on(order, track)
                if isinstance(outcome, Job):
                    return outcome
                if outcome != "departure_track":
                    cause = outcome
        return cause

    def train_on(self, order: OrderedTrain, target: str) -> Job | str:
        """A train on a free departure track, with its blocks in order from where its locomotive will be."""
        choice = self._train_for(order, target)
        if isinstance(choice, str):
            return choice
        service = order.service
        head_end = self._state.usual.trains.head_end(target, service.exit, service.limit.length_m)
        is_head_set_last = head_end == self._access.throat_ends[target]
        from_the_head = self._as_set(choice, target)
        if is_head_set_last:
            from_the_head.reverse()
        parts = self._in_order(from_the_head, service.blocks)
        if not parts:
            return "barrier"
        if is_head_set_last:
            parts = [part[::-1] for part in reversed(parts)]
        return self._job("make_up", choice, target, parts)

    def takes_train(self, order: OrderedTrain, target: str) -> bool:
        """Whether a train's wagons can be brought to a free departure track, fit on it, and can leave it."""
        return isinstance(self._train_for(order, target), _Choice)

    def group(self, target: str, group: GroupToAttach) -> Job | str:
        """The wagons that a through train gains, as far as its track has room behind it."""
        if group.work_end != self._access.throat_ends[target]:
            return "closure"
        sources = self._plan.sorting[group.block]
        room_m = self._state.live.free_at_end_m(target, group.work_end)
        waiting = self._needs.orders.waiting([group.block])
        choice = self._choose(sources, target, waiting, Load(group.wagons, room_m))
        if not choice.wagons:
            return self._why_not(sources)
        return self._job("attach", choice, target, [list(choice.wagons)], joins_train=True)

    def _train_for(self, order: OrderedTrain, target: str) -> _Choice | str:
        service = order.service
        limit = self._needs.orders.limit(order)
        sources = [order.block_train[0].track] if order.block_train else service.tracks
        waiting = order.block_train or self._needs.orders.waiting(service.blocks, order.record.name)
        choice = self._choose(sources, target, waiting, limit, order.record.name)
        is_complete = choice.is_full or len(choice.wagons) == len(waiting)
        if not choice.wagons or not (is_complete or (len(choice.wagons) >= order.record.wagons > 0)):
            return self._why_not(sources)
        length_m = sum([wagon.length_m for wagon in choice.wagons])
        if self._plan.train_room_m(target) < length_m:
            return "departure_track"
        head_end = self._state.usual.trains.head_end(target, service.exit, service.limit.length_m)
        if head_end is None or not self._is_way_out_as_good_as_any(target, service.exit):
            return "departure_track"
        return choice

    def _is_way_out_as_good_as_any(self, track: str, way_out: str) -> bool:
        """Its way is open now, and it reverses only if the user allows that or no track does better."""
        state = self._state
        trains = state.usual.trains
        if trains.is_direct(way_out, track):
            return state.routing.trains.is_direct(way_out, track)
        has_direct = any(trains.is_direct(way_out, other) for other in self._plan.departure)
        return bool(self._plan.settings.reversing) or not has_direct

    def _choose(
        self,
        sources: Sequence[str],
        target: str,
        waiting: Sequence[StationWagon],
        limit: Load,
        train: str = "",
    ) -> _Choice:
        """Those booked for the train; then the nearest, from the tracks that have waited longest."""
        access = self._access
        state = self._state
        reach = access.reach([target])
        wanted = set(waiting)
        rows = {}
        for track in sources:
            is_at_hand = state.live.counts[track] and track not in state.holders
            if is_at_hand and reach.connects(access.locomotive, access.lead, track, target):
                rows[track] = [wagon for wagon in access.wagons_on(track) if wagon in wanted]
        tracks = [track for track, row in rows.items() if row]
        if len(tracks) > 1:
            tracks.sort(key=lambda track: min([wagon.since_s for wagon in rows[track]]))
        stands_on = {wagon: track for track in tracks for wagon in rows[track]}
        candidates = list(stands_on)
        if state.trace.bookings:
            candidates.sort(key=lambda wagon: wagon.outbound != train)
        vehicles = [wagon.vehicle for wagon in candidates]
        count = limit.fitting(vehicles)
        is_full = count < len(candidates) or not self._plan.fleet.fits_one_more(limit.less(vehicles))
        return _Choice(reach, {wagon: stands_on[wagon] for wagon in candidates[:count]}, is_full)

    def _as_set(self, choice: _Choice, target: str) -> list[StationWagon]:
        """The wagons from the deepest on, as they would stand if they were simply taken over."""
        as_set = []
        for source in dict.fromkeys(choice.wagons.values()):
            pull = self._access.pull(choice.reach, [(source, target)])
            row = [wagon for wagon in self._access.wagons_on(source) if wagon in choice.wagons]
            while row:
                count = max(1, pull.fitting([wagon.vehicle for wagon in row]))
                as_set += row[:count][::-1]
                del row[:count]
        return as_set

    def _in_order(self, wagons: list[StationWagon], blocks: Sequence[str]) -> list[list[StationWagon]]:
        """The parts of a train from its locomotive on: any barrier wagons that it needs, and then each block.

        If it has too few ordinary wagons, there are none, where the user has asked for a barrier.
        """
        settings = self._plan.settings
        if len(blocks) > 1:
            wagons.sort(key=lambda wagon: blocks.index(wagon.destination))
        barrier: list[StationWagon] = []
        if any(map(attrgetter("vehicle.marks"), wagons)):
            ordinary = [wagon for wagon in wagons if not wagon.vehicle.is_dangerous]
            head = {wagon.destination for wagon in wagons[: settings.barrier_wagons]}
            if any(wagon.vehicle.is_dangerous and wagon.destination in head for wagon in wagons):
                barrier = ordinary[: settings.barrier_wagons]
                if len(barrier) < settings.barrier_wagons and "barrier_wagons" in settings.model_fields_set:
                    return []
        rest = [wagon for wagon in wagons if wagon not in barrier] if barrier else wagons
        return [*_by_block(barrier), *_by_block(rest)]

    def _job(
        self,
        kind: str,
        choice: _Choice,
        target: str,
        parts: Sequence[list[StationWagon]],
        joins_train: bool = False,
    ) -> Job | str:
        """The parts go into the track in their order."""
        trips = []
        for rank, part in enumerate(parts):
            for source, wagons in groupby(part, choice.wagons.__getitem__):
                trips.append(Trip(source, target, list(wagons), rank))
        plan = self._plan
        is_mixed = any(len(plan.destinations_on.get(trip.source, ())) > 1 for trip in trips)
        may_dig = (
            is_mixed
            or len(parts) > 1
            or bool(self._state.trace.bookings or self._needs.to_clear.keys() & plan.destinations_on)
        )
        return self._access.job(kind, choice.reach, trips, may_dig, joins_train)

    def _why_not(self, sources: Sequence[str]) -> str:
        if any(source in self._state.holders for source in sources):
            return "track_in_use"
        return "closure"


def _by_block(wagons: Sequence[StationWagon]) -> list[list[StationWagon]]:
    return [list(block) for _, block in groupby(wagons, attrgetter("destination"))]
