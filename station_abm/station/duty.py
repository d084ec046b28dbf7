"""One job from its first route to its last: the same for a shunting locomotive and for a train's."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import simpy

from station_abm.core.model import Process
from station_abm.shunting.move import Move
from station_abm.station.trace import Spell
from station_abm.trace.record import Operation
from station_abm.yard.locomotive import Locomotive

if TYPE_CHECKING:
    from station_abm.station.model import StationModel


class Duty:
    """It holds its tracks from the start, and lets each go after the last step that touches it."""

    def __init__(self, model: "StationModel", job: Spell, moves: Sequence[Move], is_train: bool) -> None:
        self._model, self._job, self._name = model, job, moves[0].step.locomotive
        numbered = []
        for move in moves:
            numbered.append(replace(move, step=replace(move.step, number=len(model.trace.steps) + 1)))
            model.trace.steps[numbered[-1].step.number] = numbered[-1].step, job
        self._passage = model.signalbox.open(self._name, numbered, is_train)
        self._passage.on_held = self._wait_for
        self._waits: list[tuple[str, Spell]] = []
        self._held: dict[str, Spell] = {}
        for track in moves[0].yard.groups:
            model.stock.holders[track] = self._name
            self._held[track] = model.begin(model.trace.work, job.kind, track, job.subject, job.wagons)
        model.trace.jobs.append(job)

    def route(self) -> Generator[simpy.Event, Any, Move]:
        model = self._model
        move = yield model.signalbox.request(self._passage)
        self._wait_for(None)
        for holder, wait in self._waits:
            if wait.end_s > wait.start_s and self._name in model.trace.vehicles:
                times = wait.start_s, wait.end_s
                model.trace.operations.append(
                    Operation(move.step.number, self._name, "wait", *times, 0, (holder,))
                )
        self._waits.clear()
        return move

    def carry_out(self, locomotive: Locomotive, move: Move, let_go: Callable[[str], None]) -> Process[None]:
        """From `move`, whose route is set. `let_go` hears of each track that it is done with."""
        model, passage = self._model, self._passage
        while True:
            yield from locomotive.carry_out(move, partial(model.signalbox.release, passage))
            needed = passage.ahead[len(passage.steps)] | passage.rest.on
            for track in [track for track in self._held if not needed & model.section_of[track]]:
                self._held.pop(track).end_s = model.now_s
                model.stock.put(track, move.yard.groups[track])
                del model.stock.holders[track]
                let_go(track)
                model.dispatcher.wake()
            if not passage.steps:
                break
            move = yield from self.route()
        model.signalbox.finish(passage)
        self._job.end_s = model.now_s

    def _wait_for(self, holder: str | None) -> None:
        model, job = self._model, self._job
        if self._waits and self._waits[-1][0] == holder:
            return
        if self._waits:
            self._waits[-1][1].end_s = model.now_s
        if holder:
            cause = "closure" if holder in model.closures else "route"
            self._waits.append(
                (holder, model.begin(model.trace.waits, cause, self._name, job.subject, job.wagons))
            )
