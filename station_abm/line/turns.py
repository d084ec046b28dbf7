"""Whose turn it is on a track that both directions share."""

from collections.abc import Sequence

from station_abm.line.interlocking import LineInterlocking, LineRoute
from station_abm.line.plan import OPPOSITE
from station_abm.line.queues import SectionQueue
from station_abm.line.record import MEETING, WINDOW
from station_abm.line.roots import Holdup
from station_abm.line.train import Train


class TurnTaking:
    """The built-in rule by which the two directions take turns, in packets."""

    def __init__(self, interlocking: LineInterlocking, queues: Sequence[SectionQueue]) -> None:
        self._plan = interlocking.plan
        self._interlocking = interlocking
        self._queues = queues

    def advice(self, routes: list[LineRoute], now_s: float) -> LineRoute | None:
        """A packet goes on until it is full, and then gives way if an oncoming train can use the track."""
        advice = None
        for route in routes:
            if self._gives_way(route, now_s):
                continue
            if not advice or route.first_lane.last_ran(route.train.direction):
                advice = route
        return advice

    def holdup(self, route: LineRoute, now_s: float) -> Holdup:
        """What makes a train wait for its turn: a single track on its way, or else a window."""
        for part in route.way:
            if part.stretch.section in self._plan.single:
                return Holdup(MEETING, (part.lane.last,) if part.lane.last else ())
        closed = [part for part in route.way if self._interlocking.is_in_window(part.stretch.section, now_s)]
        return Holdup(WINDOW, windows=closed[0].lane.windows)

    def _gives_way(self, route: LineRoute, now_s: float) -> bool:
        """Whether its packet is full on some shared track, for which an oncoming train waits."""
        train = route.train
        oncoming = OPPOSITE[train.direction]
        for part in route.way:
            queue = self._queues[part.stretch.section]
            if not (queue.next_up[oncoming] or queue.from_afar):
                continue
            if part.lane.in_a_row < self._plan.measures.packet or part.lane.last_ran(oncoming):
                continue
            if not self._interlocking.is_shared(queue.section, now_s):
                continue
            for rival in self._next_up(queue, oncoming):
                is_inferior = rival.category.priority < train.category.priority
                if self._plan.overtaking and is_inferior and not rival.is_overdue(now_s):
                    continue
                # A long train gives way only to an earlier one, or two of them could wait for each other.
                if len(route.way) == 1 or rival.since_s < train.since_s:
                    return True
        return False

    def _next_up(self, queue: SectionQueue, direction: str) -> list[Train]:
        """The trains of a direction that lack only their turn on the section, at its end or further back."""
        trains = []
        first = queue.next_up[direction]
        if first:
            trains.append(first)
        for train in queue.from_afar:
            own_queue = self._queues[train.leg[0].section]
            if own_queue.next_up[direction] is train:
                trains.append(train)
        return trains
