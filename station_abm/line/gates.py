"""Where trains queue outside the line, until their first station has room."""

from collections import defaultdict, deque
from collections.abc import Callable

import simpy

from station_abm.line.berthing import NoBerth, StationTracks
from station_abm.line.overtaking import Overtaking
from station_abm.line.queues import Alarm
from station_abm.line.record import FULL
from station_abm.line.roots import Holdup
from station_abm.line.train import SOON_S, Train

_LAST_LOOK_S = 1e-3  # so that a train on its way is the first to see a track come free


class Gate:
    """Lets trains into one station in the order in which they came or, with overtaking, by priority."""

    def __init__(
        self, clock: simpy.Environment, tracks: StationTracks, overtaking: Overtaking | None, is_midway: bool
    ) -> None:
        self._clock = clock
        self._tracks = tracks
        self._overtaking = overtaking
        self._queues: dict[int, deque[Train]] = defaultdict(deque)  # by priority
        self._alarm = Alarm(clock, self.let_in)
        self._look_again: Callable[[float], None] = self._look_last if is_midway else self._alarm.set

    def firsts(self, now_s: float) -> list[Train]:
        """The first train of each priority, in the order in which they may enter."""
        trains = [queue[0] for queue in self._queues.values() if queue]
        if len(trains) > 1:
            trains.sort(key=lambda train: train.rank(now_s))
        return trains

    def admit(self, train: Train) -> None:
        """Have a train enter now, or when its turn has come and there is room."""
        queue = self._queue_of(train)
        train.held_by(Holdup(FULL, (queue[-1].journey,) if queue else ()))
        queue.append(train)
        self.let_in()

    def let_in(self) -> None:
        """Let in as many trains as there is room for."""
        now_s = self._clock.now + SOON_S
        while any(self._queues.values()):
            firsts = self.firsts(now_s)
            train = firsts[0]
            berth = self._berth_for(train, now_s)
            if isinstance(berth, NoBerth):
                for first in firsts:
                    first.held_by(berth.holdup)
                self._look_again(berth.until_s)
                break
            for other in firsts[1:]:
                other.let_pass()
            self._queue_of(train).popleft()
            self._enter(train, berth)

    def _enter(self, train: Train, berth: int) -> None:
        train.reserve(self._tracks.berths[train.direction][train.station], berth)
        train.enter(berth)
        if self._overtaking:
            self._overtaking.has_entered(train)

    def _queue_of(self, train: Train) -> deque[Train]:
        return self._queues[train.category.priority if self._overtaking else 0]

    def _look_last(self, at_s: float) -> None:
        self._alarm.set(at_s + _LAST_LOOK_S)

    def _berth_for(self, train: Train, now_s: float) -> int | NoBerth:
        berths = self._tracks.berths[train.direction][train.station]
        stay = None
        if berths.windows:
            stay = self._tracks.stay(train, train.station, train.ready_if_entering_s(now_s))
        berth = berths.find(train.length_m, now_s, stay=stay)
        if berth is None:
            return self._tracks.refusal(train, train.station, now_s, self._look_again)
        if self._overtaking:
            giving_way = self._overtaking.keeps_out(train, now_s)
            if giving_way:
                train.let_pass()
                free_s = berths.watch(self._look_again, now_s)
                return NoBerth(giving_way.holdup, min(giving_way.until_s, free_s))
        return berth
