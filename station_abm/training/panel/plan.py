"""A panel shift, checked against its layout."""

import math
from collections.abc import Callable, Collection

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.interlocking.signal_routes import Signalling
from station_abm.interlocking.signals import ENTRY_SETBACK_M
from station_abm.texts import Text
from station_abm.track.extending import extended, way_off_the_map
from station_abm.track.layout import Layout
from station_abm.track.path import Way
from station_abm.training.panel.settings import PanelFailure, PanelSettings, PanelShunter, PanelTrain
from station_abm.training.panel.ways import PanelErrand, PanelWays

MAX_SHIFT_H = 8
MAX_SIGNALS = 80
OVERTIME_S = 1800  # after the last movement is due, at which the shift ends


class PanelPlan:
    """Its times are seconds from the start of the shift."""

    def __init__(self, settings: PanelSettings, layout: Layout, place: Callable[..., str]) -> None:
        """`place` names where some keys stand in the exercise's file."""
        self.settings = settings
        self.layout = _with_room_for(settings.trains, layout)
        self.signalling = Signalling(self.layout)
        self.ways = PanelWays(self.signalling)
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

    def can_fail(self, kind: str) -> list[str]:
        """The names of the turnouts, of the tracks or of the signals."""
        return names_that_can_fail(self.signalling, kind)

    def _check(self) -> None:
        settings = self.settings
        check_size(self.signalling, self._place("layout"))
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
            self._is_among(train.entrance, self.ways.entry_signals, *keys, "entrance"),
            self._is_among(train.exit, self.ways.entry_signals, *keys, "exit"),
            *(self._is_among(track, self.layout.tracks, *keys, "tracks") for track in train.tracks),
        ]
        if not all(are_known):
            return
        if train.exit == train.entrance and not train.stop_min:
            cause = Text("a train that leaves by its entrance must stop to turn back. Give it a stop.")
            self._problems.add(self._place(*keys, "stop_min"), cause)
            return
        self._check_room(train.entrance, train.length_m, *keys)
        if not self.ways.ways_from(self.errand_of(train), [self.ways.entry_signals[train.entrance]]):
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
            if move.to == track or not self.ways.ways_from(errand, self.signalling.on_track(track)):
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


def names_that_can_fail(signalling: Signalling, kind: str) -> list[str]:
    """The names of a layout's turnouts, of its tracks or of its signals."""
    names: dict[str, Collection[str]] = {
        "turnout": signalling.layout.normal_positions,
        "track": signalling.layout.tracks,
        "signal": signalling.signals,
    }
    return list(names[kind])


def check_size(signalling: Signalling, place: str) -> None:
    """Refuse a layout that is too large for a panel."""
    if len(signalling.signals) > MAX_SIGNALS:
        cause = Text("a panel has at most {n} signals. Use a part of the station.", n=MAX_SIGNALS)
        raise InputError(at(place, cause))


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
