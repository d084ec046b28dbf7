"""A locomotive's hold on the station while it works: the same for a shunting locomotive and for a train's."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from station_abm.core.model import Process
from station_abm.interlocking.passage import Passage
from station_abm.interlocking.sections import track_section
from station_abm.shunting.move import Move
from station_abm.station.agents.state import StationState
from station_abm.station.trace import Spell
from station_abm.trace.record import Operation
from station_abm.yard.locomotive import Locomotive

LetGo = Callable[[str], None]  # is told of each track that a job is done with


class _Hold(NamedTuple):
    section: str
    work: Spell | None  # on a working track
    on_let_go: LetGo


class Duty:
    """It takes a job's tracks at once, and lets each go after the last step that touches it.

    A `claimed` track is one that the booked moves need, but that is taken only when they come to it.
    """

    job: Spell

    def __init__(self, state: StationState, name: str, is_train: bool) -> None:
        self.passage = Passage(state.plan.route_table, name, is_train)
        self.passage.on_held = self.wait_for
        self.held: dict[str, _Hold] = {}
        self.claimed: set[str] = set()
        self._state = state
        self._name = name
        self._on_let_go: LetGo = _ignore
        self._waits: list[tuple[str, Spell]] = []  # for the next route, each with whom it waits for

    def begin(self, job: Spell, moves: Sequence[Move], tracks: Sequence[str], on_let_go: LetGo) -> bool:
        """Start a job in place of what is booked, unless two locomotives could then trap each other."""
        if not self._book(moves, tracks):
            return False
        if hasattr(self, "job"):
            self.job.end_s = min(self.job.end_s, job.start_s)
        self.job = job
        self._on_let_go = on_let_go
        self._state.trace.jobs.append(job)
        self._take(tracks)
        return True

    def rebook(self, moves: Sequence[Move], tracks: Sequence[str]) -> bool:
        """Go on with the job by other moves and with more tracks, on the same condition."""
        if not self._book(moves, tracks):
            return False
        self._take(tracks)
        return True

    def route(self) -> Process[Move | None]:
        """Wait until the next move's route is locked, and give the move; or None, if it is withdrawn."""
        move = yield self._state.interlocking.request(self.passage)
        if move:
            for step in move.step.series:
                self._state.trace.steps[step.number] = step, self.job
            if self._waits:
                self._record_waits(move.step.number)
        return move

    def carry_out(self, locomotive: Locomotive, move: Move) -> Process[None]:
        """Do a move whose route is locked, and let go of the tracks that are no longer needed."""
        yield from locomotive.carry_out(move, self.passage)
        self._state.has_changed()  # a through train that waits for a track hears of it before the dispatcher
        self._let_go()
        if not self.passage.booked:
            self._state.interlocking.finish(self.passage)
            self.job.end_s = self._state.model.now_s

    def carry_out_all(self, locomotive: Locomotive) -> Process[None]:
        """Do all the moves that are booked."""
        while self.passage.booked:
            move = yield from self.route()
            if move:
                yield from self.carry_out(locomotive, move)

    def wait_for(self, holder: str) -> None:
        """Record that it waits for a locomotive or a closure."""
        state = self._state
        if self._waits:
            last_holder, last_wait = self._waits[-1]
            if holder == last_holder:
                return
            last_wait.end_s = state.model.now_s
        is_closure = any(closure.name == holder for closure in state.interlocking.closures)
        cause = "closure" if is_closure else "route"
        wait = state.begin(state.trace.waits, cause, self._name, self.job.subject, self.job.wagons)
        self._waits.append((holder, wait))

    def _book(self, moves: Sequence[Move], tracks: Iterable[str]) -> bool:
        held = self.passage.held.union(map(track_section, tracks))
        return self._state.interlocking.book(self.passage, moves, held)

    def _take(self, tracks: Iterable[str]) -> None:
        state = self._state
        job = self.job
        for track in tracks:
            if track not in self.held:
                work = None
                if track in state.plan.capacities:
                    work = state.begin(state.trace.work, job.kind, track, job.subject, job.wagons)
                    work.locomotive = self._name
                self.held[track] = _Hold(track_section(track), work, self._on_let_go)
                state.holders[track] = self._name

    def _let_go(self) -> None:
        passage = self.passage
        for track, hold in list(self.held.items()):
            is_needed = hold.section in passage.ahead and track not in self.claimed
            if is_needed or hold.section in passage.rest:
                continue
            del self.held[track]
            del self._state.holders[track]
            passage.held -= {hold.section}
            if hold.work:
                hold.work.end_s = self._state.model.now_s
                self._state.record_count(track)
            hold.on_let_go(track)
            self._state.interlocking.review()

    def _record_waits(self, step: int) -> None:
        trace = self._state.trace
        _, last_wait = self._waits[-1]
        last_wait.end_s = self._state.model.now_s
        for holder, wait in self._waits:
            if wait.end_s > wait.start_s and self._name in trace.vehicles:
                waiting = Operation(step, self._name, "wait", wait.start_s, wait.end_s, 0, (holder,))
                trace.operations.append(waiting)
        self._waits.clear()


def _ignore(track: str) -> None:
    pass
