"""A locomotive with its crew."""

from collections.abc import Callable, Mapping

from station_abm.core.model import Model, Process
from station_abm.core.wagons import Cut, RollingStock, Wagon
from station_abm.shunting.move import Drive, Handling, Move
from station_abm.shunting.state import Consist
from station_abm.trace.motion import creep_pieces, half_run_pieces
from station_abm.trace.record import Movement, Operation, Order, Throw, Trace


class Locomotive(RollingStock):
    def __init__(self, model: Model, trace: Trace, consist: Consist, wagons: Mapping[str, Wagon]) -> None:
        super().__init__(model, trace, consist.locomotive, consist.body.part(0, consist.locomotive.length_m))
        self.cut: Cut | None = None  # the wagons coupled to it
        self._wagons = wagons

    def carry_out(self, move: Move, release: Callable[[], None]) -> Process[None]:
        """On a route that it has been given. It calls `release` after each task."""
        start_s = self.model.now_s
        step = move.step
        for task in move.tasks:
            if isinstance(task, Drive):
                yield from self._drive(step.number, task)
            elif isinstance(task, Handling):
                yield from self._handle(step.number, task)
            release()
        order = Order(step.number, self.name, step.action, start_s, self.model.now_s, step.track, move.wagons)
        self._trace.orders.append(order)

    def _drive(self, step: int, drive: Drive) -> Process[None]:
        if drive.kind == "creep":
            pieces = creep_pieces(drive.length_m, drive.duration_s)
        else:
            pieces = half_run_pieces(drive.length_m, drive.duration_s, drive.speed_kmh)
        times = self.model.now_s, self.model.now_s + drive.duration_s
        self._trace.movements.append(
            Movement(
                step,
                self.name,
                drive.kind,
                *times,
                drive.path,
                drive.vehicles,
                drive.length_m,
                drive.speed_kmh,
                pieces,
            )
        )
        yield self.model.clock.timeout(drive.duration_s)

    def _handle(self, step: int, work: Handling) -> Process[None]:
        trace, times = self._trace, (self.model.now_s, self.model.now_s + work.duration_s)
        trace.operations.append(Operation(step, self.name, work.kind, *times, work.amount, work.subjects))
        yield self.model.clock.timeout(work.duration_s)
        trace.throws += [Throw(self.model.now_s, turn.joint.name, turn.position) for turn in work.turns]
        if work.kind == "couple":
            self._couple(*work.subjects)
        elif work.kind == "uncouple":
            self._uncouple(*work.subjects)

    def _couple(self, last: str, other: str) -> None:
        if self.cut is None:
            self.cut = self._wagons[other].cut
        else:
            self.cut.join(self._wagons[last], self._wagons[other])

    def _uncouple(self, last: str, other: str) -> None:
        if self.cut is None or last == self.name:
            self.cut = None
        else:
            self.cut.split(self._wagons[last], self._wagons[other])
