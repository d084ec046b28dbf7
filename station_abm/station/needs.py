"""The shunting that is due, and how a locomotive could do each piece of it now."""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from station_abm.station.jobs import Trip
from station_abm.station.state import StationState
from station_abm.station.trace import TrainRecord


class Need(NamedTuple):
    """A piece of shunting that is due."""

    kind: str  # sort, place, collect or make_up
    place: str  # the track to clear, or the destination to serve
    subject: str  # the train or the destination
    wagons: int
    since_s: float

    @property
    def key(self) -> str:
        """What a dispatcher calls it."""
        return f"{self.kind} {self.place}"


class TrackToClear(NamedTuple):
    """Wagons that are ready to be sorted."""

    subject: str  # the train or the front
    since_s: float


class OrderedTrain(NamedTuple):
    """A train that is to be made up."""

    train: TrainRecord
    since_s: float


class Needs:
    """Where there are no trips for a need, it gives the cause for which the work must wait."""

    def __init__(self, state: StationState) -> None:
        self.to_clear: dict[str, TrackToClear] = {}
        self.ordered: dict[str, deque[OrderedTrain]] = {name: deque() for name in state.plan.outbound}
        self._state = state
        self._plan = state.plan
        self._counts = state.live.counts

    def __iter__(self) -> Iterator[Need]:
        state = self._state
        plan = self._plan
        for track, (subject, since_s) in self.to_clear.items():
            if track not in state.holders:
                kind = "sort" if track in plan.receiving else "collect"
                yield Need(kind, track, subject, self._counts[track], since_s)
        for name, front in plan.fronts.items():
            track = plan.front_tracks[name]
            waiting = state.stock.staged["to_place", name]
            if waiting >= front.min_wagons and state.is_free(track):
                since_s = min(map(self._oldest_s, plan.sorting[name]))
                yield Need("place", name, name, min(waiting, plan.capacities[track]), since_s)
        for name, orders in self.ordered.items():
            if orders:
                yield Need("make_up", name, name, orders[0].train.wagons, orders[0].since_s)

    def trips(self, need: Need, locomotive: str, lead: str) -> list[Trip] | str:
        """How a locomotive could meet a need from a lead."""
        if need.kind in ("sort", "collect"):
            return self._dealt(need.place, locomotive, lead)
        if need.kind == "place":
            return self.gathered(need, self._plan.front_tracks[need.place], locomotive, lead)
        outcome: list[Trip] | str = "departure_track"
        for track in self._state.routing.departure_tracks(need.place):
            if self._state.is_free(track):
                outcome = self.gathered(need, track, locomotive, lead)
                if not isinstance(outcome, str):
                    break
        return outcome

    def gathered(self, need: Need, target: str, locomotive: str, lead: str) -> list[Trip] | str:
        """From the tracks whose wagons have waited longest. Only a front takes fewer than it asks for."""
        holders = self._state.holders
        sources = self._plan.sorting[need.place]
        at_hand = [track for track in sources if self._counts[track] and track not in holders]
        if len(at_hand) > 1:
            at_hand.sort(key=self._oldest_s)
        trips = []
        missing = need.wagons
        for source in at_hand:
            if missing and self._state.routing.reach.connects(locomotive, lead, source, target):
                trips.append(Trip(source, target, min(missing, self._counts[source])))
                missing -= trips[-1].wagons
        least = self._plan.fronts[need.place].min_wagons if need.kind == "place" else need.wagons
        if need.wagons - missing >= least:
            return trips
        if any(source in holders for source in sources):
            return "track_in_use"
        return "closure"

    def _dealt(self, source: str, locomotive: str, lead: str) -> list[Trip] | str:
        """As many of the nearest wagons as there is room for."""
        state = self._state
        plan = self._plan
        connects = state.routing.reach.connects
        counts = self._counts.copy()
        trips: list[Trip] = []
        wagons = state.stock.on(source, plan.sites[lead].throat_ends[source])
        for destination, cut in groupby(wagons, attrgetter("destination")):
            left = len(list(cut))
            reached = [
                track for track in plan.sorting[destination] if connects(locomotive, lead, source, track)
            ]
            unheld = [track for track in reached if track not in state.holders]
            while left:
                with_room = [track for track in unheld if counts[track] < plan.capacities[track]]
                if not with_room and len(unheld) < len(reached):
                    return "track_in_use"
                if not with_room:
                    return trips or ("no_room" if reached else "closure")
                target, room = self._fullest(destination, with_room, counts)
                trips.append(Trip(source, target, min(left, room)))
                counts[target] += trips[-1].wagons
                left -= trips[-1].wagons
        return trips

    def _fullest(self, destination: str, tracks: Sequence[str], counts: Mapping[str, int]) -> tuple[str, int]:
        """A track and its room. One is filled up to a train first, so that no wagon is left at the back."""
        plan = self._plan
        if destination in plan.outbound:
            batch = plan.outbound[destination].train_wagons
        else:
            batch = plan.capacities[plan.front_tracks[destination]]
        track = min(tracks, key=lambda track: (counts[track] >= batch, -counts[track]))
        fill_to = plan.capacities[track]
        if counts[track] < batch:
            fill_to = min(fill_to, batch)
        return track, fill_to - counts[track]

    def _oldest_s(self, track: str) -> float:
        return min(map(attrgetter("since_s"), self._state.stock.on(track)), default=math.inf)
