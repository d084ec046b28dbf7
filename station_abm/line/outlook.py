"""Looks ahead of one train, for the trains of higher priority in whose way it would be."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from station_abm.line.berthing import DRAWING_OUT_S
from station_abm.line.berths import Berths, PlannedStay
from station_abm.line.forecast import ExpectedTrain
from station_abm.line.interlocking import LineInterlocking, LineRoute
from station_abm.line.lanes import WayPart
from station_abm.line.plan import DIRECTIONS, SINGLE, Stretch
from station_abm.line.record import Journey
from station_abm.line.timeline import next_span
from station_abm.line.train import Train

_UNKNOWN_S = 2 * 3600.0  # what is allowed for a time that can't be foreseen


class LineState(NamedTuple):
    """What the dispatcher can see of the line."""

    interlocking: LineInterlocking
    trains: Mapping[Journey, Train]  # those that are on it


class Outlook:
    """The way ahead of one train, at one moment. Stations are named by their step, as in a forecast."""

    def __init__(
        self, line: LineState, own: ExpectedTrain, superiors: list[ExpectedTrain], now_s: float
    ) -> None:
        assert own.train
        self._line = line
        self._plan = line.interlocking.plan
        self._own = own
        self._train = own.train
        self._now_s = now_s
        self.following = [superior for superior in superiors if superior.direction == own.direction]
        self.oncoming = [superior for superior in superiors if superior.direction != own.direction]

    def meets_s(self, route: LineRoute, superior: ExpectedTrain) -> float:
        """When an oncoming train will ask for a track that the route would still hold; else infinity."""
        for part in route.way:
            step = self._oncoming_step(part.stretch)
            if not superior.needs_stretch(step) or (superior.lacks_a_track and step == superior.next_step):
                continue
            if self._is_its_track(part, superior, step) and superior.asks_s(step) < route.clear_s(part):
                return superior.asks_s(step)
        return inf

    def overtakes_s(self, route: LineRoute, superior: ExpectedTrain) -> float:
        """When a following train will want what the route would keep from it; else infinity."""
        for part in route.way:
            step = part.stretch.step
            if not superior.needs_stretch(step):
                continue
            asks_s = superior.asks_s(step)
            if asks_s > route.rear_motion.halt_s + DRAWING_OUT_S:
                break
            needs_it_whole = part.is_wrong_line and not self._plan.measures.wrong_line_signals
            wants_s = asks_s if needs_it_whole else superior.wants_last_block_s(part.stretch)
            if route.clear_s(part) > wants_s or route.green_behind_s(part) > asks_s:
                return asks_s
        if self.is_caught(superior):
            return superior.wants_track_s(self._own.next_step)
        return inf

    def is_caught(self, superior: ExpectedTrain) -> bool:
        """Whether a following train would catch it up, from its next station on, before it can be passed."""
        own = self._own
        step = own.next_step
        if not superior.needs_track_at(step):
            return False
        lost_s = 0.0
        while not self._can_be_passed(superior, step):
            wants_s = superior.wants_track_s(step)
            if step == own.last_step:
                return self._gone_s(self._train, own.asks_s(step) + lost_s) > wants_s
            stretch = self._plan.stretches[own.direction][step]
            lost_s += self._likely_wait_s(stretch, own.asks_s(step) + lost_s)
            if own.asks_s(step) + lost_s + DRAWING_OUT_S > wants_s:
                return True
            if step == superior.last_step:
                return False
            if own.halts_s(step + 1) + lost_s > superior.wants_last_block_s(stretch):
                return True
            step += 1
        return False

    def is_shut_out(self, superior: ExpectedTrain, step: int) -> bool:
        """Whether no track of a station will come free for a following train, unless one is sent on."""
        return not self._has_room(superior, step, inf, self._there_with_m(superior, step))

    def _oncoming_step(self, stretch: Stretch) -> int:
        return len(self._plan.sections) - 1 - stretch.step

    def _is_its_track(self, part: WayPart, oncoming: ExpectedTrain, step: int) -> bool:
        if part.lane.track == SINGLE or part.is_wrong_line:
            return True
        closures = self._plan.closures_of(part.stretch.section, oncoming.direction)
        if not closures:
            return False
        closes_s, _ = next_span(closures, oncoming.asks_s(step))
        return closes_s < oncoming.halts_s(step + 1)

    def _likely_wait_s(self, stretch: Stretch, asks_s: float) -> float:
        """How long it may have to wait for a stretch: for a closure, for its turn, or for a track beyond."""
        own = self._own
        interlocking = self._line.interlocking
        running_s = own.halts_s(stretch.step + 1) - own.asks_s(stretch.step)
        leaves_s = asks_s
        stops_s, resumes_s = next_span(self._plan.standstills[stretch.section], asks_s)
        if stops_s < asks_s + running_s:
            leaves_s = resumes_s
        if self._is_shared(stretch.section, asks_s, asks_s + running_s):
            leaves_s = self._turn_s(stretch, leaves_s, running_s)
        beyond = interlocking.berths[own.direction][stretch.goal]
        if beyond.find(0.0, max(asks_s, self._now_s)) is None:
            leaves_s += running_s + self._plan.stations[stretch.goal].stop_s
        return leaves_s - asks_s

    def _turn_s(self, stretch: Stretch, asks_s: float, running_s: float) -> float:
        """When its turn on a shared track may come. An oncoming train goes before it and each one ahead."""
        ahead = self._line.interlocking.berths[self._own.direction][stretch.origin].held
        turn_s = asks_s + running_s * (1 + 2 * ahead)
        step = self._oncoming_step(stretch)
        for superior in self.oncoming:
            if superior.needs_stretch(step) and superior.asks_s(step) < turn_s + running_s:
                turn_s = max(turn_s, superior.halts_s(step + 1))
        return turn_s

    def _is_shared(self, section: int, from_s: float, to_s: float) -> bool:
        if section in self._plan.single:
            return True
        for track in DIRECTIONS:
            closes_s, _ = next_span(self._plan.closures_of(section, track), from_s)
            if closes_s < to_s:
                return True
        return False

    def _can_be_passed(self, superior: ExpectedTrain, step: int) -> bool:
        """Whether a station has tracks for it, for the superior, and for any other that is there then."""
        train = self._train
        lengths_m = [train.length_m, *self._there_with_m(superior, step)]
        if train.partner:
            lengths_m.append(train.partner.length_m)
        return self._has_room(superior, step, superior.wants_track_s(step), lengths_m)

    def _there_with_m(self, superior: ExpectedTrain, step: int) -> list[float]:
        """The lengths of the other following trains that will hold a track when the superior wants one."""
        wants_s = superior.wants_track_s(step)
        lengths_m = []
        for other in self.following:
            if other is superior or not other.needs_track_at(step):
                continue
            if other.wants_track_s(step) <= wants_s < other.asks_s(step) + DRAWING_OUT_S:
                lengths_m.append(other.length_m)
        return lengths_m

    def _has_room(self, superior: ExpectedTrain, step: int, by_s: float, lengths_m: list[float]) -> bool:
        """Whether a station will have a track for a train by some time, beside trains of these lengths."""
        station = self._plan.station_at(superior.direction, step)
        berths = self._line.interlocking.berths[superior.direction][station]
        runs_through = superior.length_m > self._plan.stations[station].length_m
        to_place_m = sorted([*lengths_m, 0.0 if runs_through else superior.length_m], reverse=True)
        for berth, useful_m in berths.shortest_first:
            free_s = self._free_s(berths, berth, superior)
            if useful_m < to_place_m[-1] or free_s == inf or free_s > by_s:
                continue
            if berths.windows:
                wants_s = superior.wants_track_s(step)
                if not berths.is_open(berth, wants_s, PlannedStay(wants_s, _UNKNOWN_S)):
                    continue
            to_place_m.pop()
            if not to_place_m:
                return True
        return False

    def _free_s(self, berths: Berths, berth: int, superior: ExpectedTrain) -> float:
        """When a track will be free. One whose train may be held there for the superior never will."""
        holder = berths.holders[berth]
        if holder is None or berths.free_s[berth] < inf:
            return berths.free_s[berth]
        train = self._line.trains[holder]
        if train.station == holder.working.goal:
            return self._gone_s(train, train.motion.halt_s)
        if train.category.priority >= superior.priority:
            return train.ready_s + DRAWING_OUT_S
        return inf

    def _gone_s(self, train: Train, arrives_s: float) -> float:
        """When a train will give up its track at its last station."""
        if train.is_handed_over:
            return arrives_s + _UNKNOWN_S
        return arrives_s + self._plan.stations[train.journey.working.goal].occupation_s
