"""Locks routes. A step gets all its track at once, reversals included, or waits and holds none.

Routes are granted in the order in which they were booked, except where they don't touch. Each was worked
out for the yard as the earlier ones leave it, so that no two locomotives can wait for each other here.
"""

from collections import deque
from dataclasses import dataclass

import simpy

from station_abm.shunting.move import Move, Task
from station_abm.track.layout import Layout
from station_abm.track.obstacles import Obstacles


@dataclass(eq=False)
class Booking:
    move: Move
    to_do: deque[Task]  # the track of these is still claimed
    granted: simpy.Event


class Interlocking:
    def __init__(self, layout: Layout, clock: simpy.Environment) -> None:
        self._layout, self._clock = layout, clock
        self.bookings: deque[Booking] = deque()
        self._waiting: dict[Booking, Booking] = {}  # and for which

    def book(self, move: Move) -> Booking:
        booking = Booking(move, deque(move.tasks), self._clock.event())
        if move.tasks:
            self.bookings.append(booking)
        return booking

    def request(self, booking: Booking) -> str | None:
        """Grant the route now or as soon as it is free. Returns the locomotive that it must wait for."""
        self._waiting.pop(booking, None)
        for earlier in self.bookings:
            if earlier is booking:
                break
            if self._conflict(earlier, booking):
                self._waiting[booking] = earlier
                return earlier.move.step.locomotive
        booking.granted.succeed()
        return None

    def release(self, booking: Booking) -> None:
        """Free the track that only the task just done needed."""
        booking.to_do.popleft()
        if not booking.to_do:
            self.bookings.remove(booking)
        for waiting in [waiting for waiting, holder in self._waiting.items() if holder is booking]:
            self.request(waiting)

    def _conflict(self, one: Booking, other: Booking) -> bool:
        claimed = Obstacles(self._layout, ((span, "") for task in one.to_do for span in task.path.spans()))
        return any(claimed.first(task.path) for task in other.to_do)
