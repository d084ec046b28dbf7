"""One locomotive's way through the interlocking: the moves that it has booked, and the track it holds."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import simpy

from station_abm.interlocking.route_table import RouteTable
from station_abm.shunting.move import Drive, Move, Release, Task
from station_abm.trace.motion import time_to_s
from station_abm.trace.record import Lock, Movement
from station_abm.track.path import EPS_M

NO_SECTIONS: frozenset[str] = frozenset()


class BookedMove(NamedTuple):
    """A move with the sections that it needs."""

    move: Move
    locks: list[Lock]  # one for each drive, and for each path of a release
    route: frozenset[str]  # all of them, reversals included
    rest: frozenset[str]  # where it ends
    onward: frozenset[str]  # what the moves after it need


@dataclass(eq=False)
class Closure:
    """Sections that are to be taken out of use."""

    name: str
    sections: frozenset[str]
    on_begun: Callable[[], None]  # called once the movements under way have cleared them
    has_begun: bool = False


class Passage:
    """It begins and ends where the locomotive is in nobody's way, or where the others' moves allow for it."""

    def __init__(self, table: RouteTable, name: str, is_train: bool = False) -> None:
        self._table = table
        self.name = name  # of its locomotive
        self.is_train = is_train
        self.due_s = math.inf  # when a timetabled train is to start on its next route
        self.booked: deque[BookedMove] = deque()  # not yet granted
        self.ahead = NO_SECTIONS  # what those need
        self.tasks: deque[Task] = deque()  # what is left of the granted move
        self.locks: deque[Lock] = deque()  # for the drives among them
        self.movement: Movement | None = None  # under way, on the first of the locks
        self.rest = NO_SECTIONS  # where it stands, or will at the end of the granted move
        self.held = NO_SECTIONS  # the tracks that its job has to itself
        self.request: simpy.Event | None = None  # while it waits for the next route
        self.on_held: Callable[[str], None] = _ignore  # is told for whom it waits

    def time_to_pass_s(self, sections: frozenset[str]) -> float:
        """How long it takes until it stands clear of some sections; 0 if its next move keeps off them."""
        duration_s = 0.0
        if not self.booked[0].route.isdisjoint(sections):
            for booked in self.booked:
                duration_s += booked.move.duration_s
                if booked.rest.isdisjoint(sections):
                    break
        return duration_s

    def take_next(self) -> Move:
        """Hold the route of the next booked move."""
        booked = self.booked.popleft()
        self.tasks.extend(booked.move.tasks)
        self.locks.extend(booked.locks)
        self.rest = booked.rest
        self.ahead = booked.onward
        self.due_s = math.inf
        return booked.move

    def clears_s(self, sections: frozenset[str]) -> float:
        """When it is clear of some sections: 0 if it holds none, and infinity if that is not yet known."""
        if not self.rest.isdisjoint(sections):
            return math.inf
        for lock in reversed(self.locks):
            if not lock.sections.isdisjoint(sections):
                if self.movement and lock is self.locks[0]:
                    return self._tail_clears_s(self.movement, lock.sections & sections)
                return math.inf
        return 0

    def _tail_clears_s(self, movement: Movement, sections: frozenset[str]) -> float:
        path = movement.path
        distance_m = self._table.route(path).clear_of_m(sections) - path.start_m
        if distance_m > movement.length_m - EPS_M:
            return math.inf  # the end of the movement releases them
        return movement.start_s + time_to_s(movement.pieces, distance_m)

    def with_sections(self, moves: Sequence[Move]) -> deque[BookedMove]:
        """Some moves as they would be booked."""
        sections_of = self._table.sections
        booked: deque[BookedMove] = deque()
        onward = NO_SECTIONS
        for move in reversed(moves):
            rest = sections_of(move.yard.consists[self.name].body)
            locks = [
                Lock(move.step.number, self.name, path, sections_of(path), math.inf)
                for task in move.tasks
                if type(task) in (Drive, Release)
                for path in task.paths
            ]
            route = rest.union(*[lock.sections for lock in locks])
            booked.appendleft(BookedMove(move, locks, route, rest if booked else NO_SECTIONS, onward))
            onward = onward | route
        return booked


def _ignore(holder: str) -> None:
    pass
