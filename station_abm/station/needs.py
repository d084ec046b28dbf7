"""The shunting that is due, and how a locomotive could do each piece of it now."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from station_abm.station.plan import StationPlan
from station_abm.station.routing import Routing, Trip
from station_abm.station.stock import Stock
from station_abm.station.trace import TrainRecord
from station_abm.station.tracks import departure_tracks


class Need(NamedTuple):
    kind: str  # sort, place, collect or make_up
    place: str  # the track to clear, or the destination to serve
    subject: str  # the train or the destination
    wagons: int
    since_s: float

    @property
    def key(self) -> str:
        return f"{self.kind} {self.place}"


class Needs:
    def __init__(self, plan: StationPlan, stock: Stock) -> None:
        self._plan, self._stock = plan, stock
        self.to_clear: dict[str, tuple[str, float]] = {}  # by track: whose wagons these are, and since when
        self.ordered: dict[str, deque[tuple[TrainRecord, float]]] = {name: deque() for name in plan.outbound}

    def __iter__(self) -> Iterator[Need]:
        plan, stock = self._plan, self._stock
        for track, (subject, since_s) in self.to_clear.items():
            if track not in stock.holders:
                kind = "sort" if track in plan.receiving else "collect"
                yield Need(kind, track, subject, stock.counts[track], since_s)
        for name, front in plan.fronts.items():
            track, waiting = plan.front_tracks[name], stock.staged["to_place", name]
            if waiting >= front.min_wagons and stock.is_free(track):
                since_s = min(map(self._oldest_s, plan.sorting[name]))
                yield Need("place", name, name, min(waiting, plan.holds(track)), since_s)
        for name, orders in self.ordered.items():
            if orders:
                yield Need("make_up", name, name, orders[0][0].wagons, orders[0][1])

    def trips(
        self, need: Need, routing: Routing, locomotive: str, lead: str, target: str | None = None
    ) -> list[Trip] | str:
        """Or else the cause for which the work must wait. A train is made up on `target`, if given."""
        if need.kind in ("sort", "collect"):
            return self._dealt(need.place, routing, locomotive, lead)
        if need.kind == "place":
            return self._gathered(need, self._plan.front_tracks[need.place], routing, locomotive, lead)
        outcome: list[Trip] | str = "departure_track"
        for track in [target] if target else departure_tracks(routing, self._plan.outbound[need.place]):
            if isinstance(outcome, str) and self._stock.is_free(track):
                outcome = self._gathered(need, track, routing, locomotive, lead)
        return outcome

    def _dealt(self, source: str, routing: Routing, locomotive: str, lead: str) -> list[Trip] | str:
        """As many of the nearest wagons as there is room for."""
        plan, stock = self._plan, self._stock
        counts, trips = dict(stock.counts), list[Trip]()
        wagons = stock.on(source, plan.sites[lead].throat_ends[source])
        for destination, cut in groupby(wagon.destination for wagon in wagons):
            left = len(list(cut))
            reached = [
                t for t in plan.sorting[destination] if routing.trip_wagons(locomotive, lead, source, t)
            ]
            while left:
                free = [t for t in reached if t not in stock.holders and counts[t] < plan.holds(t)]
                if not free and any(t in stock.holders for t in reached):
                    return "track_in_use"
                if not free:
                    return trips or ("no_room" if reached else "closure")
                target, room = self._fullest(destination, free, counts)
                trips.append(Trip(source, target, min(left, room)))
                counts[target], left = counts[target] + trips[-1].wagons, left - trips[-1].wagons
        return trips

    def _fullest(self, destination: str, tracks: Sequence[str], counts: Mapping[str, int]) -> tuple[str, int]:
        """One track is filled up to a train before the next, so that no wagon is left at the back."""
        plan = self._plan
        outbound = plan.outbound.get(destination)
        batch = outbound.train_wagons if outbound else plan.holds(plan.front_tracks[destination])
        track = min(tracks, key=lambda t: (counts[t] >= batch, -counts[t]))
        return track, min(plan.holds(track), batch if counts[track] < batch else plan.holds(track)) - counts[
            track
        ]

    def _gathered(
        self, need: Need, target: str, routing: Routing, locomotive: str, lead: str
    ) -> list[Trip] | str:
        """From the tracks whose wagons have waited longest. Only a front takes fewer than it asks for."""
        stock, left, trips = self._stock, need.wagons, list[Trip]()
        sources = self._plan.sorting[need.place]
        for source in self._oldest_first(t for t in sources if t not in stock.holders and stock.counts[t]):
            if left and routing.trip_wagons(locomotive, lead, source, target):
                trips.append(Trip(source, target, min(left, stock.counts[source])))
                left -= trips[-1].wagons
        least = self._plan.fronts[need.place].min_wagons if need.kind == "place" else need.wagons
        if need.wagons - left >= least:
            return trips
        return "track_in_use" if any(source in stock.holders for source in sources) else "closure"

    def _oldest_first(self, tracks: Iterable[str]) -> list[str]:
        listed = list(tracks)
        return sorted(listed, key=self._oldest_s) if len(listed) > 1 else listed

    def _oldest_s(self, track: str) -> float:
        wagons = (self._stock.wagons.get(w.name) for group in self._stock.groups[track] for w in group.wagons)
        return min((wagon.since_s for wagon in wagons if wagon), default=float("inf"))
