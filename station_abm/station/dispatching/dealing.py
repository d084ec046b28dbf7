"""Chooses the track for each cut of a train that is sorted, or that is collected from a front."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from station_abm.station.agents.jobs import Job, Trip
from station_abm.station.agents.stock import StationWagon
from station_abm.station.dispatching.access import Access
from station_abm.station.dispatching.needs import TO_CLEAR, Need, TrackToClear
from station_abm.station.inputs.fleet import Load
from station_abm.track.path import EPS_M

_STAGE_AND_DESTINATION = attrgetter("stage", "destination")


class Dealer:
    """Deals as many of the nearest wagons as there is room for. `full` are the tracks that stopped it."""

    def __init__(self, access: Access, need: Need, clearing: TrackToClear) -> None:
        self.full: Sequence[str] = ()
        self._access = access
        self._state = access.state
        self._plan = access.plan
        self._need = need
        self._source = need.place
        self._work_end = clearing.work_end
        self._trips: list[Trip] = []
        self._added: dict[str, list[StationWagon]] = {}  # to each track by those trips

    def job(self) -> Job | str:
        """The job, or the cause for which the wagons must wait."""
        access = self._access
        if self._work_end not in (None, access.throat_ends[self._source]):
            return "closure"
        cuts = [list(cut) for _, cut in groupby(access.wagons_on(self._source), _STAGE_AND_DESTINATION)]
        to_clear = [cut for cut in cuts if cut[0].stage in TO_CLEAR]
        self._reach = access.reach(
            track for cut in to_clear for track in self._plan.sorting[cut[0].destination]
        )
        for cut in to_clear:
            cause = self._deal(cut)
            if cause == "track_in_use" or (cause and not self._trips):
                return cause
            if cause == "no_room" and self._is_too_little():
                return cause
            if cause:
                break
        may_dig = self._source in self._plan.destinations_on
        return access.job(self._need.kind, self._reach, self._trips, may_dig, bool(self._work_end))

    def _is_too_little(self) -> bool:
        """Whether it would be better to wait until the full tracks are cleared than to deal so few."""
        dealt = sum(len(trip.wagons) for trip in self._trips)
        can_be_cleared = any(self._state.live.counts[track] for track in self.full)
        return can_be_cleared and 2 * dealt < self._need.wagons

    def _deal(self, cut: list[StationWagon]) -> str | None:
        """Add the trips of one cut. Returns why some of it must stay, if it must."""
        plan = self._plan
        destination = cut[0].destination
        must_go_straight = self._need.kind == "deliver" or not plan.sorting[destination]
        may_go_straight = (
            self._need.kind == "collect" and not self._state.stock.staged["to_place", destination]
        )
        if destination in plan.fronts and (must_go_straight or may_go_straight):
            cut = self._to_the_front(cut, destination)
            if cut and must_go_straight:
                return "front" if self._reached(plan.front_tracks[destination]) else "closure"
        return self._to_sorting_tracks(cut, destination)

    def _to_the_front(self, cut: list[StationWagon], front: str) -> list[StationWagon]:
        """Returns the wagons for which its free tracks have no room."""
        for track in self._reached(self._plan.front_tracks[front]):
            if cut and self._state.is_free(track) and track not in self._reach.passes:
                load = self._plan.front_load(track).less(
                    [wagon.vehicle for wagon in self._added.get(track, ())]
                )
                cut = self._add(cut, track, load)
        return cut

    def _to_sorting_tracks(self, cut: list[StationWagon], destination: str) -> str | None:
        reached = self._reached(self._plan.sorting[destination])
        unheld = [track for track in reached if track not in self._state.holders]
        while cut:
            rooms_m = {track: self._room_m(track) for track in unheld}
            with_room = [track for track in unheld if rooms_m[track] + EPS_M >= cut[0].length_m]
            if not with_room:
                if len(unheld) < len(reached):
                    return "track_in_use"
                self.full = reached
                return "no_room" if reached else "closure"
            track, wagons = self._best(with_room, destination)
            cut = self._add(cut, track, Load(wagons or len(cut), rooms_m[track]))
        return None

    def _best(self, tracks: Sequence[str], destination: str) -> tuple[str, int]:
        """A track, and how many wagons it is to get if not all that fit.

        One track is filled up to a train before the next, so that no wagon is left at the back.
        """
        if len(tracks) == 1:
            return tracks[0], 0
        batch = self._plan.batches[destination]
        counts = {track: self._state.live.counts[track] + len(self._added.get(track, ())) for track in tracks}
        track = min(
            tracks,
            key=lambda track: (self._mixing(track, destination), counts[track] >= batch, -counts[track]),
        )
        return track, max(0, batch - counts[track])

    def _mixing(self, track: str, destination: str) -> int:
        """Where destinations share tracks, each keeps to one of its own for as long as it can."""
        if len(self._plan.destinations_on[track]) == 1:
            return 0
        present = {wagon.destination for wagon in (*self._state.stock.on(track), *self._added.get(track, ()))}
        if present <= {destination}:
            return 0
        return 1 if destination in present else 2

    def _add(self, cut: list[StationWagon], track: str, load: Load) -> list[StationWagon]:
        count = load.fitting([wagon.vehicle for wagon in cut])
        if count:
            self._trips.append(Trip(self._source, track, cut[:count]))
            self._added.setdefault(track, []).extend(cut[:count])
        return cut[count:]

    def _room_m(self, track: str) -> float:
        added_m = sum([wagon.length_m for wagon in self._added.get(track, ())])
        return self._state.room_m(track, self._access.lead) - added_m

    def _reached(self, tracks: Sequence[str]) -> list[str]:
        connects = self._reach.connects
        access = self._access
        return [track for track in tracks if connects(access.locomotive, access.lead, self._source, track)]
