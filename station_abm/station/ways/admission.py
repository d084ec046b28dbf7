"""The rules for giving a train a track. A station admits a train only if all its work can still finish."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from station_abm.station.inputs.categories import BLOCK
from station_abm.station.inputs.timetables import Inbound, Passing
from station_abm.station.inputs.waybills import Waybill
from station_abm.station.plan import StationPlan
from station_abm.station.ways.routing import Routing
from station_abm.station.ways.through_ways import ThroughWay
from station_abm.texts import Text


class Transfer(NamedTuple):
    """Shunting that the station must stay able to do."""

    kind: str
    sources: tuple[str, ...]
    targets: tuple[str, ...]
    leads: tuple[str, ...] = ()  # from which it may be done, if not from all


def front_transfers(plan: StationPlan, front: str) -> Iterator[Transfer]:
    """The placing and the collecting at each track of a front."""
    onward = targets_for(plan, plan.formation.flows[front])
    for track in plan.front_tracks[front]:
        yield Transfer("place", tuple(plan.sorting[front]), (track,))
        yield Transfer("collect", (track,), onward)


def targets_for(plan: StationPlan, destinations: Iterable[str]) -> tuple[str, ...]:
    """The tracks that a sorting may take the wagons of some destinations to."""
    return tuple(dict.fromkeys(track for name in sorted(destinations) for track in plan.targets_of(name)))


def clearing(plan: StationPlan, waybills: Sequence[Waybill], category: str = "") -> Transfer:
    """The job that takes a train's wagons off its track, which is yet to be chosen."""
    destinations = {waybill.destination for waybill in waybills}
    if category == BLOCK:
        return Transfer("deliver", (), tuple(plan.front_tracks[min(destinations)]))
    if any(waybill.is_empty for waybill in waybills):
        destinations.update(front.name for front in plan.formation.callers(None))
    is_humped = all(plan.humped_to[destination] for destination in destinations)
    return Transfer("hump" if is_humped else "sort", (), targets_for(plan, destinations))


def through_transfers(plan: StationPlan, train: Passing, way: ThroughWay, end: str) -> list[Transfer]:
    """The jobs that take a group off a through train and put one on, from one end of its track."""
    leads = tuple(lead for lead in plan.leads if plan.sites[lead].throat_ends[way.track] == end)
    transfers = []
    if train.dropped:
        transfers.append(
            clearing(plan, train.dropped)._replace(kind="sort", sources=(way.track,), leads=leads)
        )
    if train.gain_wagons:
        transfers.append(Transfer("attach", tuple(plan.sorting[train.gain_for]), (way.track,), leads))
    return transfers


class Admission:
    """For the station with nothing out of use."""

    def __init__(self, routing: Routing) -> None:
        self.routing = routing
        self._plan = routing.plan
        transfers = [
            transfer for front in self._plan.fronts for transfer in front_transfers(self._plan, front)
        ]
        self._over_tracks = [transfer for transfer in transfers if not self._is_always_possible(transfer)]
        self._has_direct_track = cache(self._any_direct_track)
        self._departures_stay_possible = lru_cache(1000)(self._why_needed_for_departures)

    def why_never(self, track: str, train: Inbound, length_m: float, transfer: Transfer) -> Text | None:
        """The rule against taking a train of this length onto a track, however empty the station is."""
        plan = self._plan
        trains = self.routing.trains
        if train.track and track != train.track:
            return _booked_elsewhere(train.track)
        if plan.train_room_m(track) < length_m:
            return _too_short(track)
        if not trains.has_way_in(train.entrance, track, length_m):
            return Text(
                "No route leads from {entrance} to track {track} and out again.",
                entrance=train.entrance,
                track=track,
            )
        if not trains.is_direct(train.entrance, track) and not self._may_reverse(train, length_m):
            return Text("The train would have to reverse on its way to track {track}.", track=track)
        if not self.routing.serves(transfer.kind, [track], transfer.targets):
            return _cannot_be_cleared(transfer.kind, track)
        return None

    def why_kept_clear(self, track: str, transfer: Transfer, inbound: Mapping[str, Transfer]) -> Text | None:
        """The rule against filling a track. `inbound` has the tracks whose trains are yet to be sorted."""
        taken = frozenset([*inbound, track])
        rule = self._departures_stay_possible(track, taken)
        if rule:
            return rule
        for needed in (
            *self._over_tracks,
            *inbound.values(),
            transfer._replace(sources=transfer.sources or (track,)),
        ):
            if not self.routing.serves(needed.kind, needed.sources, needed.targets, taken, needed.leads):
                return Text(
                    "Track {track} must stay clear: the way from {sources} to {targets} leads over it.",
                    track=track,
                    sources=needed.sources,
                    targets=needed.targets,
                )
        return None

    def can_shunt(self, train: Passing, way: ThroughWay, end: str, inbound: Mapping[str, Transfer]) -> bool:
        """Whether a through train's groups are sure to be dropped and gained, from one end of a track."""
        for transfer in through_transfers(self._plan, train, way, end):
            kind, sources, targets, leads = transfer
            if not (leads and self.routing.serves(kind, sources, targets, leads=leads)):
                return False
            if self.why_kept_clear(way.track, transfer, inbound):
                return False
        return True

    def is_shunted_at_its_head(self, train: Passing) -> bool:
        """Whether a through train has groups that can't be worked at its tail, on any track."""
        if not train.is_shunted:
            return False
        ways = self.routing.through.that_hold(train)
        return not any(self.can_shunt(train, way, way.tail_end, {}) for way in ways)

    def _why_needed_for_departures(self, track: str, taken: frozenset[str]) -> Text | None:
        for name in self._plan.services:
            if not any(self.routing.departure_tracks(name, taken)):
                return Text(
                    "Track {track} is the last one on which a train for {name} can be made up.",
                    track=track,
                    name=name,
                )
        return None

    def _is_always_possible(self, transfer: Transfer) -> bool:
        return self.routing.reach.serves(transfer.kind, transfer.sources, transfer.targets, self._plan.leads)

    def _may_reverse(self, train: Inbound, length_m: float) -> bool:
        """Unless the user says, a train reverses only if no track that holds it can be reached otherwise."""
        if self._plan.settings.reversing is not None:
            return self._plan.settings.reversing
        return bool(train.track) or not self._has_direct_track(train.entrance, length_m)

    def _any_direct_track(self, entrance: str, length_m: float) -> bool:
        fitting = (track for track in self._plan.receiving if self._plan.train_room_m(track) >= length_m)
        return any(self.routing.trains.is_direct(entrance, track) for track in fitting)


@lru_cache(1000)
def _cannot_be_cleared(kind: str, track: str) -> Text:
    if kind == "hump":
        return Text("No locomotive could bring the train from track {track} to the hump.", track=track)
    return Text("No locomotive could sort the train from track {track}.", track=track)


@lru_cache(1000)
def _too_short(track: str) -> Text:
    return Text("Track {track} is too short for the train.", track=track)


@lru_cache(1000)
def _booked_elsewhere(track: str) -> Text:
    return Text("The timetable has this train on track {track}.", track=track)


@lru_cache(1000)
def is_closed(track: str) -> Text:
    """Why a closed track is not given."""
    return Text("Track {track}, or the way to it, is closed.", track=track)


@lru_cache(1000)
def is_occupied(track: str) -> Text:
    """Why an occupied track is not given."""
    return Text("Track {track} is occupied, and a train may be sent only onto a clear one.", track=track)
