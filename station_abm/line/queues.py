"""Where trains queue at the two ends of a section, and the alarm that has a queue looked through."""

from collections.abc import Callable
from math import inf

import simpy

from station_abm.line.plan import DIRECTIONS
from station_abm.line.train import Train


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
