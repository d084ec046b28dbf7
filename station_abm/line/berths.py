"""The tracks on which trains of one direction can stand at a station."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from station_abm.core.time_spans import merged
from station_abm.line.record import Journey
from station_abm.line.timeline import WorksTimeline, next_span
from station_abm.line.works import StationWindow

OnFree = Callable[[float], None]  # is told when a station's track will be free

_LONG_STAY_S = 12 * 3600.0  # a track that stays open for so long is preferred


class PlannedStay(NamedTuple):
    """How long a train will need a station's track."""

    leaves_s: float  # if nothing holds it
    margin_s: float = 0.0  # for what may hold it


class Berths:
    """Who holds each track and until when, and when it is closed. The tracks are numbered from 0."""

    def __init__(self, tracks_m: Sequence[float], windows: Sequence[StationWindow]) -> None:
        self.free_s = [-inf] * len(tracks_m)  # infinite while nobody knows when
        self.holders: list[Journey | None] = [None] * len(tracks_m)  # the last train that was given each
        berths = sorted(range(len(tracks_m)), key=tracks_m.__getitem__)
        self.shortest_first = [(berth, tracks_m[berth]) for berth in berths]
        self.windows = WorksTimeline(windows) if windows else None
        self._closures = []
        for berth in range(len(tracks_m)):
            spans = [(window.start_s, window.end_s) for window in windows if window.berth == berth]
            self._closures.append(merged(spans))
        self._to_tell: list[OnFree] = []

    @property
    def held(self) -> int:
        """How many tracks are kept for trains that have not been given a way out."""
        return self.free_s.count(inf)

    def in_the_way(self, now_s: float) -> tuple[Journey, ...]:
        """The trains that hold its tracks, or that have left one just now."""
        holders = zip(self.holders, self.free_s, strict=True)
        return tuple(holder for holder, free_s in holders if holder and free_s > now_s - 1)

    def find(
        self, length_m: float, now_s: float, but: int | None = None, stay: PlannedStay | None = None
    ) -> int | None:
        """The shortest free track that holds a train of this length and is open for its stay, but `but`."""
        closing = None  # one that will do, though a window is near
        for berth, useful_m in self.shortest_first:
            if self.free_s[berth] > now_s or useful_m < length_m or berth == but:
                continue
            if not self.windows:
                return berth
            if not self.is_open(berth, now_s, stay or PlannedStay(now_s)):
                continue
            if self.closes_s(berth, now_s) > now_s + _LONG_STAY_S:
                return berth
            if closing is None:
                closing = berth
        return closing

    def closes_s(self, berth: int, now_s: float) -> float:
        """When the track's next window begins, or the one in force began."""
        closes_s, _ = next_span(self._closures[berth], now_s)
        return closes_s

    def is_open(self, berth: int, from_s: float, stay: PlannedStay) -> bool:
        """Whether a track is open for a whole stay. A margin takes at most half the time between windows."""
        closures = self._closures[berth]
        closes_s = self.closes_s(berth, from_s)
        margin_s = stay.margin_s
        earlier = bisect_left(closures, (closes_s,))
        if earlier:
            _, opened_s = closures[earlier - 1]
            margin_s = min(margin_s, (closes_s - opened_s) / 2)
        return closes_s == inf or stay.leaves_s + margin_s < closes_s

    def shut_until_s(self, length_m: float, from_s: float, to_s: float) -> float:
        """When a track for a train reopens, if each is closed at some time in a span; else `from_s`."""
        openings_s = []
        for berth, useful_m in self.shortest_first:
            if useful_m < length_m:
                continue
            closes_s, opens_s = next_span(self._closures[berth], from_s)
            if closes_s >= to_s:
                return from_s
            openings_s.append(opens_s)
        return min(openings_s)

    def reopens_s(self, length_m: float, now_s: float, but: int | None = None) -> float:
        """When the next window ends on a track that is free and holds a train of this length."""
        first_s = inf
        for berth, useful_m in self.shortest_first:
            if self.free_s[berth] <= now_s and useful_m >= length_m and berth != but:
                _, opens_s = next_span(self._closures[berth], now_s)
                first_s = min(first_s, opens_s)
        return first_s

    def watch(self, on_free: OnFree, now_s: float) -> float:
        """When the next track is known to come free. `on_free` is told of the next to become known."""
        if on_free not in self._to_tell:
            self._to_tell.append(on_free)
        next_s = inf
        for free_s in self.free_s:
            if now_s < free_s < next_s:
                next_s = free_s
        return next_s

    def take(self, berth: int, journey: Journey, until_s: float = inf) -> None:
        """Keep a track for a train, until it is released or has been run through."""
        self.free_s[berth] = until_s
        self.holders[berth] = journey

    def release(self, berth: int, at_s: float) -> None:
        """Note when a track will be free, and tell those who wait for one."""
        self.free_s[berth] = at_s
        while self._to_tell:
            on_free = self._to_tell.pop()
            on_free(at_s)
