"""One job from its first route to its last: the same for a shunting locomotive and for a train's."""

from collections.abc import Callable, Sequence

from station_abm.core.model import Process
from station_abm.interlocking.sections import track_section
from station_abm.shunting.move import Move
from station_abm.station.state import StationState
from station_abm.station.trace import Spell
from station_abm.trace.record import Operation
from station_abm.yard.locomotive import Locomotive


class Duty:
    """It holds its tracks from the start, and lets each go after the last step that touches it."""

    def __init__(
        self,
        state: StationState,
        job: Spell,
        moves: Sequence[Move],
        is_train: bool,
        on_let_go: Callable[[str], None],
    ) -> None:
        """`on_let_go` is told of each track that it is done with."""
        self._state = state
        self._job = job
        self._on_let_go = on_let_go
        self._passage = state.interlocking.book(moves, is_train)
        self._passage.on_held = self._wait_for
        self._waits: list[tuple[str, Spell]] = []  # for the next route, each with whom it waits for
        self._held: dict[str, Spell] = {}
        for move in moves:
            state.trace.steps[move.step.number] = move.step, job
        for track in moves[0].yard.groups:
            state.holders[track] = self._passage.name
            self._held[track] = state.begin(state.trace.work, job.kind, track, job.subject, job.wagons)
        state.trace.jobs.append(job)

    def route(self) -> Process[Move]:
        """Wait until the route of the next move is locked, and give that move."""
        move = yield self._state.interlocking.request(self._passage)
        if self._waits:
            self._record_waits(move.step.number)
        return move

    def carry_out(self, locomotive: Locomotive, move: Move) -> Process[None]:
        """Do `move`, whose route is locked, and all the moves after it."""
        while True:
            yield from locomotive.carry_out(move, self._passage)
            self._let_go()
            if not self._passage.booked:
                break
            move = yield from self.route()
        self._state.interlocking.finish(self._passage)
        self._job.end_s = self._state.model.now_s

    def _let_go(self) -> None:
        for track in list(self._held):
            section = track_section(track)
            if section not in self._passage.ahead and section not in self._passage.rest:
                self._held.pop(track).end_s = self._state.model.now_s
                del self._state.holders[track]
                self._state.record_count(track)
                self._on_let_go(track)

    def _wait_for(self, holder: str) -> None:
        state = self._state
        if self._waits:
            last_holder, last_wait = self._waits[-1]
            if holder == last_holder:
                return
            last_wait.end_s = state.model.now_s
        is_closure = any(closure.name == holder for closure in state.interlocking.closures)
        cause = "closure" if is_closure else "route"
        wait = state.begin(state.trace.waits, cause, self._passage.name, self._job.subject, self._job.wagons)
        self._waits.append((holder, wait))

    def _record_waits(self, step: int) -> None:
        trace = self._state.trace
        name = self._passage.name
        _, last_wait = self._waits[-1]
        last_wait.end_s = self._state.model.now_s
        for holder, wait in self._waits:
            if wait.end_s > wait.start_s and name in trace.vehicles:
                trace.operations.append(Operation(step, name, "wait", wait.start_s, wait.end_s, 0, (holder,)))
        self._waits.clear()
