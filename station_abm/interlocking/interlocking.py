"""The interlocking: it locks routes, throws the turnouts, and releases sections behind a movement."""

import math
from collections.abc import Mapping, Sequence

import simpy

from station_abm.interlocking.granting import GrantingRule, holders_of, would_trap
from station_abm.interlocking.passage import NO_SECTIONS, Closure, Passage
from station_abm.interlocking.route_table import RouteTable
from station_abm.shunting.move import Move, Release, lying_otherwise
from station_abm.trace.record import Lock, Movement, Throw, Trace
from station_abm.track.path import Path

_SAME_S = 1e-6  # the clock may ring a rounding error early


class Interlocking:
    """A step gets all its track at once, reversals included, or waits and holds none of it."""

    def __init__(self, clock: simpy.Environment, trace: Trace, table: RouteTable, rule: GrantingRule) -> None:
        self.positions = dict(trace.layout.normal_positions)  # how each turnout lies
        self.passages: list[Passage] = []  # in the order in which they were booked
        self.closures: list[Closure] = []
        self._clock = clock
        self._trace = trace
        self.table = table
        self._rule = rule
        self._waiting = 0  # requests and closures
        self._alarms_s: set[float] = set()

    def stand(self, passage: Passage, body: Path) -> None:
        """Keep others off a locomotive that starts in their way, even before it has booked a move."""
        passage.rest = self.table.sections(body)
        self.passages.append(passage)

    def book(self, passage: Passage, moves: Sequence[Move], held: frozenset[str] = NO_SECTIONS) -> bool:
        """Announce the moves that a locomotive will ask for, in place of any others, and the tracks it holds.

        They are not booked if it and another could then stand in each other's way for good.
        """
        booked = passage.with_sections(moves)
        ahead = booked[0].route | booked[0].onward
        others = [other for other in self.passages if other is not passage]
        if would_trap(passage.rest | held, ahead, others):
            return False
        passage.booked = booked
        passage.ahead = ahead
        passage.held = held
        if passage not in self.passages:
            self.passages.append(passage)
        self.review()
        return True

    def holders(self, sections: frozenset[str]) -> list[Passage]:
        """Those who stand on some of these sections, or have them locked and not yet released."""
        return holders_of(self.passages, sections, self._clock.now + _SAME_S)

    def holds(self, passage: Passage, section: str) -> bool:
        """Whether a passage has yet to release a section."""
        return passage.clears_s(frozenset([section])) > self._clock.now + _SAME_S

    def reserve(self, name: str, step: int, path: Path, sections: frozenset[str]) -> Passage:
        """Lock a clear route before it is known who will take it. It stays so until `give_up`."""
        passage = Passage(self.table, name)
        passage.locks.append(Lock(step, name, path, sections, self._clock.now))
        self._trace.locks += passage.locks
        self.passages.append(passage)
        return passage

    def give_up(self, reserved: Passage) -> None:
        """Release a reserved route: it is cancelled, or a movement asks for it in this instant."""
        reserved.locks.popleft().end_s = self._clock.now
        self.finish(reserved)
        self.review()

    def withdraw(self, passage: Passage) -> None:
        """Take back a request that is still open. Its event gives None."""
        if passage.request:
            passage.request.succeed(None)
            passage.request = None
            self._waiting -= 1

    def review(self) -> None:
        """Look at the open requests again, if there are any."""
        if self._waiting:
            self._review()

    def request(self, passage: Passage) -> simpy.Event:
        """Ask for the route of the next booked move. The event gives that move, once its route is locked."""
        request = passage.request = self._clock.event()
        self._waiting += 1
        self._review()
        return request

    def to_throw(self, path: Path) -> list[str]:
        """The turnouts along a locked path that lie otherwise."""
        return lying_otherwise(self.table.route(path).positions, self.positions)

    def throw(self, passage: Passage, path: Path, turnouts: Sequence[str]) -> None:
        """Throw turnouts for a locked path."""
        self.lay(passage, self.table.route(path).positions, turnouts)

    def lay(self, passage: Passage, needed: Mapping[str, str], turnouts: Sequence[str]) -> None:
        """Throw turnouts into the positions that a passage needs."""
        for turnout in turnouts:
            self.positions[turnout] = needed[turnout]
            self._trace.throws.append(Throw(self._clock.now, turnout, needed[turnout], passage.name))

    def movement_begins(self, passage: Passage, movement: Movement) -> None:
        """From now on, its sections are released as its tail leaves them."""
        passage.movement = movement
        self.review()

    def task_ends(self, passage: Passage) -> None:
        """Release the track that only the task just done needed."""
        task = passage.tasks.popleft()
        if passage.movement:
            passage.movement = None
            passage.locks.popleft().end_s = self._clock.now
        elif type(task) is Release:
            for _ in task.paths:
                passage.locks.popleft().end_s = self._clock.now
        self.review()

    def finish(self, passage: Passage) -> None:
        """Forget a passage that has ended."""
        self.passages.remove(passage)

    def close(self, closure: Closure) -> None:
        """Take sections out of use, as soon as they are clear."""
        self.closures.append(closure)
        self._waiting += 1
        self._review()

    def reopen(self, closure: Closure) -> None:
        """End a closure, whether or not it has begun."""
        self.closures.remove(closure)
        if not closure.has_begun:
            self._waiting -= 1
        self._review()

    def _review(self) -> None:
        now_s = self._clock.now + _SAME_S
        for closure in self.closures:
            if not closure.has_begun:
                self._begin_if_clear(closure, now_s)
        for passage, held_by, until_s in self._rule(self.passages, self.closures, now_s):
            if held_by is None:
                self._grant(passage)
            else:
                passage.on_held(held_by)
                self._review_at(until_s)

    def _begin_if_clear(self, closure: Closure, now_s: float) -> None:
        clear_s = max((passage.clears_s(closure.sections) for passage in self.passages), default=0)
        if clear_s > now_s:
            self._review_at(clear_s)
            return
        closure.has_begun = True
        self._waiting -= 1
        closure.on_begun()

    def _grant(self, passage: Passage) -> None:
        move = passage.take_next()
        for lock in passage.locks:
            lock.start_s = self._clock.now
        self._trace.locks += passage.locks
        assert passage.request
        passage.request.succeed(move)
        passage.request = None
        self._waiting -= 1

    def _review_at(self, at_s: float) -> None:
        """Look again when a tail has cleared a section. Releases that nobody waits for cost no event."""
        if at_s < math.inf and at_s not in self._alarms_s:
            self._alarms_s.add(at_s)
            self._clock.timeout(at_s - self._clock.now, at_s).callbacks.append(self._ring)

    def _ring(self, alarm: simpy.Event) -> None:
        self._alarms_s.discard(alarm.value)
        self._review()
