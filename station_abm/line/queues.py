"""Where trains queue: outside the line, and at the two ends of each section."""

from collections import deque
from collections.abc import Callable
from math import inf

import simpy

from station_abm.line.lanes import Berths
from station_abm.line.plan import DIRECTIONS
from station_abm.line.train import Train

SOON_S = 1e-6  # the clock may ring a rounding error early


class Alarm:
    """Rings once, at the earliest time that it has been set for."""

    def __init__(self, clock: simpy.Environment, ring: Callable[[], None]) -> None:
        self._clock = clock
        self._ring = ring
        self._at_s = inf
        self._due: simpy.Event | None = None

    def set(self, at_s: float) -> None:
        """Ring at this time, unless it is already set for an earlier one."""
        if at_s < self._at_s:
            self._at_s = at_s
            self._due = self._clock.timeout(max(at_s - self._clock.now, 0.0))
            self._due.callbacks.append(self._wake)

    def _wake(self, event: simpy.Event) -> None:
        if event is self._due:
            self._at_s = inf
            self._ring()


class Gate:
    """Lets trains into their first station in the order in which they came."""

    def __init__(self, clock: simpy.Environment, berths: Berths) -> None:
        self.outside: deque[Train] = deque()
        self._clock = clock
        self._berths = berths
        self._alarm = Alarm(clock, self._let_in)

    def admit(self, train: Train) -> None:
        """Have a train enter now, or when its turn has come and there is room."""
        self.outside.append(train)
        self._let_in()

    def _let_in(self) -> None:
        now_s = self._clock.now + SOON_S
        while self.outside:
            berth = self._berths.find(self.outside[0].length_m, now_s)
            if berth is None:
                self._alarm.set(self._berths.watch(self._alarm.set, now_s))
                return
            self._berths.take(berth)
            self.outside.popleft().enter(berth)


class SectionQueue:
    """The trains that want one section."""

    def __init__(
        self, clock: simpy.Environment, section: int, wake: "Callable[[SectionQueue], None]"
    ) -> None:
        self.section = section
        self.alarm = Alarm(clock, lambda: wake(self))
        self.waiting: list[Train] = []
        self.from_afar: list[Train] = []  # long trains, which wait at an earlier station and must run through
        self.next_up: dict[str, Train | None] = dict.fromkeys(DIRECTIONS)  # lacks only its turn on the track
        self.declined: object = None  # the last choice that was answered with "hold"
        self.window_trains = 0  # that have been sent or coupled during windows
        self.coupled_trains = 0  # of those
        self.kept_apart: set[Train] = set()

    def remove(self, train: Train) -> None:
        """Take out a train that has been sent, or coupled behind another."""
        self.waiting.remove(train)
        self.kept_apart.discard(train)
