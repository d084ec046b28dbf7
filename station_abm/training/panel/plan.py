"""A panel shift, checked against its layout, and the ways by which each movement can reach its goal."""

import math
from collections import deque
from collections.abc import Callable, Collection
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.interlocking.signal_routes import Signalling, SignalRoute
from station_abm.interlocking.signals import ENTRY, ENTRY_SETBACK_M, StationSignal
from station_abm.texts import Text
from station_abm.track.extending import extended, way_off_the_map
from station_abm.track.layout import Layout
from station_abm.track.path import Way
from station_abm.training.panel.settings import PanelFailure, PanelSettings, PanelShunter, PanelTrain

MAX_SHIFT_H = 8
MAX_SIGNALS = 80
OVERTIME_S = 1800  # after the last movement is due, at which the shift ends


class PanelErrand(NamedTuple):
    """Where a train or a shunting locomotive must get to, and what may be in its way."""

    goal: str
    length_m: float
    is_train: bool
    via: tuple[str, ...] | None = None  # it has yet to take one of these tracks, or any if there are none
    turns_back: bool = False  # a train leaves that track by the end at which it came

    def ends_its_way_in(self, route: SignalRoute) -> bool:
        """Whether a route leads to the track on which a train makes its stop."""
        if self.via is None or not (route.onward or self.turns_back):
            return False
        return not self.via or route.track.name in self.via

    def after(self, route: SignalRoute) -> "PanelErrand":
        """What is left of it at the end of a route."""
        if self.ends_its_way_in(route):
            return self._replace(via=None)
        return self


class PanelPlan:
    """Its times are seconds from the start of the shift."""

    def __init__(self, settings: PanelSettings, layout: Layout, place: Callable[..., str]) -> None:
        """`place` names where some keys stand in the exercise's file."""
        self.settings = settings
        self.layout = _with_room_for(settings.trains, layout)
        self.signalling = Signalling(self.layout)
        signals = self.signalling.signals.values()
        # By the tracks on which trains come and go. No shunting goes there.
        self.entry_signals = {signal.track.name: signal for signal in signals if signal.kind == ENTRY}
        self._ways: dict[tuple[PanelErrand, SignalRoute], list[SignalRoute]] = {}
        self._place = place
        self._problems = Problems()
        self._check()
        due_s = [self.since_start_s(train.time) + 60 * train.stop_min for train in settings.trains]
        for shunter in settings.shunting:
            due_s += [self.since_start_s(move.time) for move in shunter.moves]
        if not due_s:
            raise InputError(at(place(), Text("a panel shift needs a train or a shunting move. Give one.")))
        self.end_s = max(due_s) + OVERTIME_S

    def since_start_s(self, time_of_day_s: float) -> float:
        """How long after the shift's start a time of day next comes."""
        return (time_of_day_s - self.settings.start) % DAY_S

    def errand_of(self, train: PanelTrain) -> PanelErrand:
        """What a train has to do when it comes."""
        via = tuple(train.tracks) if train.tracks or train.stop_min else None
        return PanelErrand(train.exit, train.length_m, True, via, turns_back=train.exit == train.entrance)

    def way(self, errand: PanelErrand, first: SignalRoute) -> list[SignalRoute]:
        """The fewest routes that begin with this one and do an errand. None may do it."""
        if (errand, first) not in self._ways:
            self._ways[errand, first] = self._search(errand, first)
        return self._ways[errand, first]

    def ways_from(self, errand: PanelErrand, signals: Collection[StationSignal]) -> list[list[SignalRoute]]:
        """A way for each route from these signals by which an errand can be done."""
        routes = [route for signal in signals for route in self.signalling.routes_from(signal).values()]
        return [way for way in (self.way(errand, route) for route in routes) if way]

    def signals_after(self, errand: PanelErrand, route: SignalRoute) -> list[StationSignal]:
        """The signals by which a movement may go on from the end of a route, given its errand before it."""
        signals = self.signalling.on_track(route.track.name)
        if not errand.is_train:
            return signals
        if errand.turns_back and errand.ends_its_way_in(route):
            return [signal for signal in signals if signal != route.onward]
        return [route.onward] if route.onward else []

    def can_fail(self, kind: str) -> list[str]:
        """The names of the turnouts, of the tracks or of the signals."""
        names: dict[str, Collection[str]] = {
            "turnout": self.layout.normal_positions,
            "track": self.layout.tracks,
            "signal": self.signalling.signals,
        }
        return list(names[kind])

    def _search(self, errand: PanelErrand, first: SignalRoute) -> list[SignalRoute]:
        seen = {(errand, first)}
        queue = deque([(errand, [first])])
        while queue:
            before, way = queue.popleft()
            route = way[-1]
            left = before.after(route)
            if not self._may_take(errand, route):
                continue
            if route.track.name == errand.goal:
                if left.via is None:
                    return way
                continue  # a train can't go on from its exit
            for onward in self._routes_after(route, before):
                if (left, onward) not in seen:
                    seen.add((left, onward))
                    queue.append((left, [*way, onward]))
        return []

    def _may_take(self, errand: PanelErrand, route: SignalRoute) -> bool:
        if route.berth_m < errand.length_m:
            return False
        is_entrance = route.track.name in self.entry_signals
        if not errand.is_train:
            return not is_entrance
        return route.is_for_trains and (route.track.name == errand.goal or not is_entrance)

    def _routes_after(self, route: SignalRoute, errand: PanelErrand) -> list[SignalRoute]:
        signals = self.signals_after(errand, route)
        return [onward for signal in signals for onward in self.signalling.routes_from(signal).values()]

    def _check(self) -> None:
        settings = self.settings
        if len(self.signalling.signals) > MAX_SIGNALS:
            cause = Text("a panel has at most {n} signals. Use a part of the station.", n=MAX_SIGNALS)
            raise InputError(at(self._place("layout"), cause))
        names = [train.train for train in settings.trains] + [shunter.name for shunter in settings.shunting]
        for name in dict.fromkeys(name for name in names if names.count(name) > 1):
            self._problems.add(self._place(), Text("{name} is listed twice. Rename one.", name=name))
        for index, train in enumerate(settings.trains):
            self._check_train(train, "trains", index)
        for index, shunter in enumerate(settings.shunting):
            self._check_shunter(shunter, "shunting", index)
        for index, failure in enumerate(settings.failures):
            self._check_failure(failure, "failures", index)
        self._problems.check()

    def _check_train(self, train: PanelTrain, *keys: str | int) -> None:
        self._check_time(train.time, *keys)
        are_known = [
            self._is_among(train.entrance, self.entry_signals, *keys, "entrance"),
            self._is_among(train.exit, self.entry_signals, *keys, "exit"),
            *(self._is_among(track, self.layout.tracks, *keys, "tracks") for track in train.tracks),
        ]
        if not all(are_known):
            return
        if train.exit == train.entrance and not train.stop_min:
            cause = Text("a train that leaves by its entrance must stop to turn back. Give it a stop.")
            self._problems.add(self._place(*keys, "stop_min"), cause)
            return
        self._check_room(train.entrance, train.length_m, *keys)
        if not self.ways_from(self.errand_of(train), [self.entry_signals[train.entrance]]):
            self._no_way(train.train, train.exit, *keys)

    def _check_shunter(self, shunter: PanelShunter, *keys: str | int) -> None:
        track = shunter.track
        if not self._is_among(track, self.layout.tracks, *keys, "track"):
            return
        if [other.track for other in self.settings.shunting].count(track) > 1:
            cause = Text("two locomotives stand on track {track}. Move one.", track=track)
            self._problems.add(self._place(*keys, "track"), cause)
        self._check_room(track, shunter.length_m, *keys)
        for index, move in enumerate(shunter.moves):
            self._check_time(move.time, *keys, "moves", index)
            if not self._is_among(move.to, self.layout.tracks, *keys, "moves", index, "to"):
                return
            errand = PanelErrand(move.to, shunter.length_m, is_train=False)
            if move.to == track or not self.ways_from(errand, self.signalling.on_track(track)):
                self._no_way(shunter.name, move.to, *keys, "moves", index)
            track = move.to

    def _check_failure(self, failure: PanelFailure, *keys: str | int) -> None:
        self._check_time(failure.time, *keys)
        self._is_among(failure.name, self.can_fail(failure.kind), *keys, failure.kind)

    def _check_room(self, track: str, length_m: float, *keys: str | int) -> None:
        if length_m > self.signalling.berth(track).length_m:
            self._problems.add(
                self._place(*keys), Text("Track {track} is too short for the train.", track=track)
            )

    def _check_time(self, time_of_day_s: float, *keys: str | int) -> None:
        if self.since_start_s(time_of_day_s) > MAX_SHIFT_H * HOUR_S:
            cause = Text("this is not within {n} hours after the shift's start. Change one.", n=MAX_SHIFT_H)
            self._problems.add(self._place(*keys, "time"), cause)

    def _is_among(self, name: str, names: Collection[str], *keys: str | int) -> bool:
        if name not in names:
            self._problems.add(self._place(*keys), not_a_choice(name, list(names)))
        return name in names

    def _no_way(self, name: str, track: str, *keys: str | int) -> None:
        cause = Text(
            "no routes take {name} to track {track}. Check its length and its tracks.", name=name, track=track
        )
        self._problems.add(self._place(*keys), cause)


def _with_room_for(trains: Collection[PanelTrain], layout: Layout) -> Layout:
    """The layout, with each clipped entrance run on until it holds its trains behind its signal."""
    extra_m: dict[Way, float] = {}
    for train in trains:
        for name in sorted({train.entrance, train.exit} & layout.tracks.keys()):
            track = layout.tracks[name]
            way = way_off_the_map(layout, name)
            setback_m = max(ENTRY_SETBACK_M, track.signal_a_m or 0, track.signal_b_m or 0)
            lacking_m = math.ceil(train.length_m + setback_m - track.length_m)
            if way and lacking_m > extra_m.get(way, 0):
                extra_m[way] = lacking_m
    return extended(layout, extra_m) if extra_m else layout
