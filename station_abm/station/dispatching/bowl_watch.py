"""Watches the tracks below a hump for wagons that don't belong there, and for gaps that waste their room."""

from collections.abc import Callable, Sequence

from station_abm.files.times import HOUR_S
from station_abm.station.agents.hump import HumpPost
from station_abm.station.agents.state import StationState
from station_abm.station.agents.stock import StationWagon
from station_abm.station.ways.admission import targets_for

_WORTH_HUMPING = 15  # wagons on a spare track
_SPARE_WAIT_S = 2 * HOUR_S  # after which fewer are humped again too
_WANTED_FREE_M = 150  # at the crest end of a track, for the cuts of the next train
_WORTH_CLOSING_M = 40  # of gaps


class BowlWatch:
    """`wake_at` has the dispatcher look at the station at a later time."""

    def __init__(self, state: StationState, post: HumpPost, wake_at: Callable[[float], None]) -> None:
        self.post = post
        self.to_push_up: dict[str, float] = {}  # by track: since when
        self._state = state
        self._plan = state.plan
        self._bowl = post.bowl
        self._wake_at = wake_at

    def look_at(self, track: str) -> None:
        """Note whether a track needs pushing up, now that a job has done with it."""
        if track in self._bowl.ends and self._has_too_little_free(track):
            self.to_push_up.setdefault(track, self._state.model.now_s)
        else:
            self.to_push_up.pop(track, None)

    def kind_of_job(self, track: str, wagons: Sequence[StationWagon]) -> str:
        """How strays are sorted again: over the hump if they can be drawn back to it, or else from a lead."""
        if not all(self._plan.humped_to[wagon.destination] for wagon in wagons):
            return "resort"
        usual = self._state.usual
        row = self._state.stock.on(track, self._bowl.ends[track])
        deepest = max(map(row.index, wagons)) if track in self._plan.destinations_on else 0
        depth_m = sum([wagon.length_m for wagon in row[: deepest + 1]])
        for locomotive in self._plan.able["hump"]:
            way = usual.reach.hump_way(locomotive, track)
            if way and way.room_m >= depth_m and not self._plan.sets_deep:
                return "hump"
        targets = targets_for(self._plan, {wagon.destination for wagon in wagons})
        return "resort" if usual.serves("resort", [track], targets) else "hump"

    def is_worth_sorting(self, track: str, since_s: float) -> bool:
        """Wagons gather on a spare track for a while, unless one of them is booked for a train."""
        state = self._state
        if track not in self._bowl.spare or state.live.counts[track] >= _WORTH_HUMPING:
            return True
        if state.trace.bookings and any(wagon.outbound for wagon in state.stock.on(track)):
            return True
        if state.model.now_s < since_s + _SPARE_WAIT_S - 1:
            self._wake_at(since_s + _SPARE_WAIT_S)
            return False
        return True

    def _has_too_little_free(self, track: str) -> bool:
        """A track that holds a whole train is left as it is, since that is about to be drawn off."""
        live = self._state.live
        free_m = live.free_at_end_m(track, self._bowl.ends[track])
        gaps_m = self._plan.lengths_m[track] - live.length_m(track) - free_m
        if gaps_m < _WORTH_CLOSING_M or free_m >= min(_WANTED_FREE_M, self._plan.lengths_m[track] / 4):
            return False
        batches = [self._plan.batches[name] for name in self._plan.destinations_on.get(track, ())]
        return not batches or live.counts[track] < max(batches)
