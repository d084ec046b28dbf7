"""The rules for giving a train a track. A station admits a train only if all its work can still finish."""

from collections.abc import Iterable, Set
from functools import cache, lru_cache

from station_abm.station.plan import StationPlan
from station_abm.station.reach import Reach
from station_abm.station.train_ways import TrainWays
from station_abm.texts import Text


class Routing:
    """What locomotives and trains can do, with some tracks closed and turnouts out of order."""

    def __init__(self, plan: StationPlan, tracks: Iterable[str] = (), turnouts: Iterable[str] = ()) -> None:
        self.plan = plan
        self.reach = Reach(plan, tracks, turnouts)
        self.trains = TrainWays(self.reach)
        self.departure_tracks = cache(self._departure_tracks)
        self.why_never_received = cache(self._why_never_received)

    def why_kept_for_departures(self, track: str, inbound: Set[str]) -> Text | None:
        """The rule against taking a train onto a departure track. `inbound` tracks hold unsorted trains."""
        if track not in self.plan.departure:
            return None
        for name in self.plan.outbound:
            if {*self.departure_tracks(name)} <= inbound | {track}:
                return Text(
                    "Track {track} is the last one on which a train for {name} can be made up.",
                    track=track,
                    name=name,
                )
        return None

    def _departure_tracks(self, destination: str) -> list[str]:
        """Those on which a full train can be made up, and from which it can leave."""
        plan = self.plan
        outbound = plan.outbound[destination]
        entrance = outbound.entrance or plan.entrances[0]
        return [
            track
            for track in plan.departure
            if plan.train_holds(track) >= outbound.train_wagons
            and self.trains.has_way_out(track, entrance, outbound.train_wagons)
            and self.reach.serves(plan.sorting[destination], [track])
        ]

    def _why_never_received(
        self, track: str, entrance: str, wagons: int, destinations: frozenset[str]
    ) -> Text | None:
        """The rule against taking such a train onto this track, however empty the station is."""
        plan = self.plan
        if plan.train_holds(track) < wagons:
            return Text("Track {track} is too short for the train.", track=track)
        if not self.trains.has_way_in(entrance, track, wagons):
            return Text(
                "No route leads from {entrance} to track {track} and out again.",
                entrance=entrance,
                track=track,
            )
        targets = [target for name in sorted(destinations) for target in plan.sorting[name]]
        if not self.reach.serves([track], targets):
            return Text("No locomotive could sort the train from track {track}.", track=track)
        return None


@lru_cache(1000)
def is_closed(track: str) -> Text:
    """Why a closed track is not given."""
    return Text("Track {track}, or the way to it, is closed.", track=track)


@lru_cache(1000)
def is_occupied(track: str) -> Text:
    """Why an occupied track is not given."""
    return Text("Track {track} is occupied, and a train may be sent only onto a clear one.", track=track)
