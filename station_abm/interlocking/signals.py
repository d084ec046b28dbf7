"""Where a layout's signals stand.

A signal stands before a track's clearance post and faces the throat. Its kind and its place follow from the
track, unless the layout gives them.
"""

from collections.abc import Collection
from typing import NamedTuple

from station_abm.track.extending import way_off_the_map
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Way

ENTRY, EXIT, SHUNTING = "entry", "exit", "shunting"
ENTRY_SETBACK_M = 50  # before the first points, or their clearance post
_TRAIN_ROLES = ("receiving", "departure", "running")


class StationSignal(NamedTuple):
    """It lets a movement leave a track by one end."""

    name: str
    kind: str
    track: Track
    end: str
    setback_m: float  # how far before the post it stands

    @property
    def way(self) -> Way:
        """The direction of the movements that it governs."""
        return Way(self.track.rail, self.end == "B")

    @property
    def at_stop(self) -> str:
        """What it shows while no route is open."""
        return "blue" if self.kind == SHUNTING else "red"

    @property
    def at_m(self) -> float:
        """Where it stands, from the entry of its `way`."""
        return self.way.along(self.track.from_m, self.track.to_m)[1] - self.setback_m


def signals_of(layout: Layout) -> list[StationSignal]:
    """The signals, by track. Those for trains are N eastwards and Ch westwards, and shunting ones M."""
    signals = []
    shunting_count = 0
    for track in layout.tracks.values():
        for end in layout.entries(track):
            kind = _kind_at(layout, track, end)
            if kind == "none":
                continue
            name = _train_signal_name(track, end)
            if kind == SHUNTING:
                shunting_count += 1
                name = f"M{shunting_count}"
            signals.append(StationSignal(name, kind, track, end, _setback_m(track, end, kind)))
    return signals


def signals_in_use(layout: Layout, entrances: Collection[str]) -> list[StationSignal]:
    """The same, once it is known where trains enter. Other side tracks only lack their buffer stops."""
    signals = []
    for signal in signals_of(layout):
        track = signal.track
        placed = track.signal_a if signal.end == "A" else track.signal_b
        is_for_trains = track.rail.main or track.name in entrances
        if signal.kind == ENTRY and not placed and not is_for_trains:
            signals.append(signal._replace(kind=SHUNTING, setback_m=_setback_m(track, signal.end, SHUNTING)))
        else:
            signals.append(signal)
    return signals


def _setback_m(track: Track, end: str, kind: str) -> float:
    placed_m = track.signal_a_m if end == "A" else track.signal_b_m
    if placed_m is not None:
        return placed_m
    if kind != ENTRY:
        return 0
    other_m = track.signal_b_m if end == "A" else track.signal_a_m
    room_m = track.length_m - (other_m or 0)
    return min(ENTRY_SETBACK_M, room_m / 3)  # a map may clip an entrance to a stub


def _kind_at(layout: Layout, track: Track, end: str) -> str:
    placed = track.signal_a if end == "A" else track.signal_b
    if placed:
        return placed
    is_open_ended = way_off_the_map(layout, track.name) is not None
    if is_open_ended and track.name not in layout.leads and track.role != "sorting":
        return ENTRY
    is_through = len(layout.entries(track)) == 2
    if track.role in _TRAIN_ROLES or (is_through and track.role is None):
        return EXIT
    return ENTRY if is_open_ended and track.rail.main else SHUNTING


def _train_signal_name(track: Track, end: str) -> str:
    points = track.rail.points
    is_b_east = points[-1][0] >= points[0][0]
    letter = "N" if is_b_east == (end == "B") else "Ch"
    if track.name[0].isdigit():
        return letter + track.name
    return f"{letter} {track.name}"
