"""Which track a train is given at a station, and what stands against it if none.

Nobody can know how long a train will be held at a station. So a track with a window ahead is given only
with a margin, which is wide unless the way on is clear.
"""

from collections import defaultdict
from math import inf
from typing import NamedTuple

from station_abm.line.berths import Berths, OnFree, PlannedStay
from station_abm.line.plan import DIRECTIONS, LinePlan, Stretch
from station_abm.line.record import FULL, PORT, WINDOW
from station_abm.line.roots import Holdup
from station_abm.line.timeline import next_span
from station_abm.line.train import Train

DRAWING_OUT_S = 180.0  # about what a train needs to clear its track from rest
_CLEAR_MARGIN_S = 15 * 60.0
_BUSY_MARGIN_S = 2 * 3600.0


class NoBerth(NamedTuple):
    """Why a station has no track for a train, and when to look again."""

    holdup: Holdup
    until_s: float


class StationTracks:
    """The tracks of all stations, by direction and station."""

    def __init__(self, plan: LinePlan) -> None:
        self._plan = plan
        self._top_priority = max(category.priority for category in plan.categories)
        windows = defaultdict(list)
        for window in plan.station_windows:
            windows[window.direction, window.station].append(window)
        self.berths: dict[str, list[Berths]] = {}
        for direction in DIRECTIONS:
            self.berths[direction] = [
                Berths(station.tracks_m, windows[direction, number])
                for number, station in enumerate(plan.stations)
            ]

    def stay(self, train: Train, station: int, ready_s: float) -> PlannedStay:
        """How long a train will need a track at one of its stations, if it is ready to go on at `ready_s`."""
        journey = train.journey
        if station == journey.working.goal:
            margin_s = _BUSY_MARGIN_S if train.is_handed_over else 0.0
            return PlannedStay(ready_s + self._plan.stations[station].occupation_s, margin_s)
        index = abs(station - journey.working.origin)
        leaves_s = self._after_standstills_s(train, index, ready_s) + DRAWING_OUT_S
        if leaves_s <= ready_s + DRAWING_OUT_S and self._is_clear(train, journey.stretches[index], ready_s):
            return PlannedStay(leaves_s, _CLEAR_MARGIN_S)
        return PlannedStay(leaves_s, _BUSY_MARGIN_S + train.waited_s)

    def refusal(
        self, train: Train, station: int, now_s: float, on_free: OnFree, but: int | None = None
    ) -> NoBerth:
        """What keeps a train out of a station. `on_free` is told when its next track will be free."""
        berths = self.berths[train.direction][station]
        free_s = berths.watch(on_free, now_s)
        ahead = berths.in_the_way(now_s)
        is_port = station == self._plan.stretches[train.direction][-1].goal and train.is_held_at_the_end
        cause = PORT if is_port else FULL
        if berths.windows:
            length_m = self._needs_m(train, station)
            if but is not None and train.partner:
                length_m = train.partner.length_m
            reopens_s = berths.reopens_s(length_m, now_s, but)
            if reopens_s < inf:  # a track would be free, but for a window
                holdup = Holdup(cause if ahead else WINDOW, ahead, berths.windows)
                return NoBerth(holdup, min(free_s, reopens_s))
        return NoBerth(Holdup(cause, ahead), free_s)

    def _needs_m(self, train: Train, station: int) -> float:
        """How long a track it needs. Any will do where it runs through because none holds it."""
        return train.length_m if train.can_stand_at(station) else 0.0

    def _after_standstills_s(self, train: Train, index: int, ready_s: float) -> float:
        """When the traffic moves again, if the queue at a full closure ahead may reach back to the train."""
        leaves_s = ready_s
        for stretch in train.journey.stretches[index:]:
            stops_s, resumes_s = next_span(self._plan.standstills[stretch.section], ready_s)
            if stops_s < ready_s + _BUSY_MARGIN_S:
                leaves_s = max(leaves_s, resumes_s)
            berths = self.berths[train.direction][stretch.goal]
            if berths.windows:
                length_m = self._needs_m(train, stretch.goal)
                leaves_s = max(leaves_s, berths.shut_until_s(length_m, ready_s, ready_s + 2 * _BUSY_MARGIN_S))
        return leaves_s

    def _is_clear(self, train: Train, onward: Stretch, ready_s: float) -> bool:
        """Whether nothing is in sight that could hold the train before this stretch."""
        plan = self._plan
        may_be_overtaken = plan.overtaking and train.category.priority < self._top_priority
        if may_be_overtaken or onward.section in plan.single or train.waited_s > _CLEAR_MARGIN_S:
            return False
        for track in plan.tracks(onward.section):
            closes_s, _ = next_span(plan.closures_of(onward.section, track), ready_s - _BUSY_MARGIN_S)
            if closes_s < ready_s + _BUSY_MARGIN_S:
                return False
        stations = self.berths[train.direction]
        if stations[onward.origin].held:
            return False
        stay = PlannedStay(ready_s, _BUSY_MARGIN_S)
        return stations[onward.goal].find(train.length_m, train.model.now_s, stay=stay) is not None
