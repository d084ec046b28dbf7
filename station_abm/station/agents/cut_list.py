"""The cut list of a train that is humped: the track for each cut, from the one that leads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter

from station_abm.station.agents.jobs import Trip
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.bowl import HUMP
from station_abm.station.inputs.fleet import Load
from station_abm.track.path import EPS_M

_ONE_CUT = attrgetter("destination", "outbound", "vehicle.may_roll")
_TRAIN = attrgetter("destination", "outbound")


@dataclass(slots=True)
class _DealtTrack:
    """A track, with the cuts that it has been given so far."""

    name: str
    wagons: int
    room_m: float  # with the gaps between its wagons
    free_m: float  # between the crest end and its first wagon
    trains: set[tuple[str, str]] = field(default_factory=set)  # the destinations and booked trains on it


class CutList:
    """Deals as many of the leading wagons as there is room for.

    `cause` is why the rest must wait, and `full` are the tracks that have no room for it.
    """

    def __init__(
        self, state: StationState, source: str, wagons: Sequence[StationWagon], is_forecast: bool
    ) -> None:
        """A forecast counts on the tracks that other jobs hold now."""
        assert state.plan.bowl
        self.trips: list[Trip] = []
        self.cause: str | None = None
        self.full: Sequence[str] = ()
        self._state = state
        self._plan = state.plan
        self._bowl = state.plan.bowl
        self._source = source
        self._is_forecast = is_forecast
        self._dealt: dict[str, _DealtTrack] = {}
        if source in self._bowl.ends:
            self._leave_out(wagons)
        for _, cut in groupby(wagons, _ONE_CUT):
            self.cause = self._deal(list(cut))
            if self.cause:
                break
        count = sum([len(trip.wagons) for trip in self.trips])
        can_be_cleared = any(map(state.live.counts.get, self.full))
        if self.cause == "track_in_use" or (can_be_cleared and 2 * count < len(wagons)):
            self.trips = []  # it is better to wait than to hump so few

    def _leave_out(self, wagons: Sequence[StationWagon]) -> None:
        """Wagons that are humped again first leave their track."""
        dealt = self._dealt_track(self._source)
        length_m = sum([wagon.length_m for wagon in wagons])
        dealt.wagons -= len(wagons)
        dealt.room_m += length_m
        dealt.free_m += length_m

    def _deal(self, cut: list[StationWagon]) -> str | None:
        """Add the trips of one cut. Returns why some of it must stay, if it must."""
        closed = self._state.routing.closed
        own = [track for track in self._plan.humped_to[cut[0].destination] if track not in closed]
        if cut[0].stage != "to_sort":  # it stands in front of a stray, and goes back where it was
            own = [self._source]
        while cut:
            with_room = self._with_room(own, cut[0])
            if with_room:
                cut = self._add_to_best(cut, with_room)
                continue
            spare = self._with_room(self._spare_tracks(), cut[0])
            if spare:
                cut = self._add(cut, spare[0], len(cut))
            elif not all(map(self._is_at_hand, own)):
                return "track_in_use"
            else:
                self.full = own
                return "no_room" if own else "closure"
        return None

    def _spare_tracks(self) -> list[str]:
        """Wagons that are humped again don't go round once more."""
        if self._source in self._bowl.ends:
            return []
        return [track for track in self._bowl.spare if track not in self._state.routing.closed]

    def _with_room(self, tracks: Sequence[str], wagon: StationWagon) -> list[_DealtTrack]:
        choices = [self._dealt_track(track) for track in tracks if self._is_at_hand(track)]
        return [dealt for dealt in choices if dealt.room_m + EPS_M >= wagon.length_m]

    def _is_at_hand(self, track: str) -> bool:
        """Cuts may follow those that still roll on a track."""
        state = self._state
        return self._is_forecast or track not in state.holders or track in state.settling

    def _add_to_best(self, cut: list[StationWagon], choices: Sequence[_DealtTrack]) -> list[StationWagon]:
        """Each train keeps to a track of its own if it can, and that is filled up before the next."""
        if len(choices) == 1:
            return self._add(cut, choices[0], len(cut))
        batch = self._plan.batches[cut[0].destination]
        train = _TRAIN(cut[0])

        def drawbacks(dealt: _DealtTrack) -> tuple[int, ...]:
            has_others = not dealt.trains <= {train}
            needs_pushing = dealt.free_m < cut[0].length_m
            is_complete = dealt.wagons >= batch
            return (
                has_others,
                has_others and train not in dealt.trains,
                is_complete,
                needs_pushing,
                -dealt.wagons,
            )

        best = min(choices, key=drawbacks)
        return self._add(cut, best, max(0, batch - best.wagons) or len(cut))

    def _add(self, cut: list[StationWagon], dealt: _DealtTrack, most: int) -> list[StationWagon]:
        wagons = cut[: Load(most, dealt.room_m).fitting([wagon.vehicle for wagon in cut])]
        length_m = sum([wagon.length_m for wagon in wagons])
        dealt.wagons += len(wagons)
        dealt.room_m -= length_m
        dealt.free_m -= length_m
        dealt.trains.add(_TRAIN(cut[0]))
        self.trips.append(Trip(self._source, dealt.name, wagons))
        return cut[len(wagons) :]

    def _dealt_track(self, track: str) -> _DealtTrack:
        dealt = self._dealt.get(track)
        if dealt is None:
            state = self._state
            free_m = state.live.free_at_end_m(track, self._bowl.ends[track])
            dealt = _DealtTrack(track, state.live.counts[track], state.room_m(track, HUMP), free_m)
            if state.trace.bookings or len(self._plan.destinations_on.get(track, ())) > 1:
                dealt.trains.update(map(_TRAIN, state.stock.on(track)))
            self._dealt[track] = dealt
        return dealt
