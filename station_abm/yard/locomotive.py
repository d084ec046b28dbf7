"""A shunting locomotive with its crew."""

from collections.abc import Callable, Generator, Mapping
from typing import Any

import simpy

from station_abm.core.model import Model
from station_abm.core.wagons import Cut, RollingStock, Wagon
from station_abm.shunting.move import Drive, Handling
from station_abm.shunting.state import Consist
from station_abm.trace.motion import creep_pieces, half_run_pieces
from station_abm.trace.record import Movement, Operation, Order, Throw, Trace
from station_abm.yard.interlocking import Booking, Interlocking

Work = Generator[simpy.Event, Any, None]


class Locomotive(RollingStock):
    def __init__(
        self,
        model: Model,
        trace: Trace,
        consist: Consist,
        interlocking: Interlocking,
        wagons: Mapping[str, Wagon],
    ) -> None:
        super().__init__(model, trace, consist.locomotive, consist.body)
        self.cut: Cut | None = None  # the wagons coupled to it
        self.orders = 0  # given and not yet carried out
        self._interlocking, self._wagons = interlocking, wagons
        self._card = simpy.Store(model.clock)
        model.clock.process(self._work())

    def take_order(self, booking: Booking, report: Callable[[], None]) -> None:
        self.orders += 1
        self._card.put((booking, report))

    def _work(self) -> Work:
        while True:
            booking, report = yield self._card.get()
            yield from self._get_route(booking)
            yield from self._carry_out(booking)
            self.orders -= 1
            report()

    def _get_route(self, booking: Booking) -> Work:
        asked_s, holder = self.model.now_s, self._interlocking.request(booking)
        yield booking.granted
        if holder and self.model.now_s > asked_s:
            wait = Operation(
                booking.move.step.number, self.name, "wait", asked_s, self.model.now_s, 0, (holder,)
            )
            self._trace.operations.append(wait)

    def _carry_out(self, booking: Booking) -> Work:
        move, start_s = booking.move, self.model.now_s
        step = move.step
        for task in move.tasks:
            if isinstance(task, Drive):
                yield from self._drive(step.number, task)
            elif isinstance(task, Handling):
                yield from self._handle(step.number, task)
            self._interlocking.release(booking)
        order = Order(step.number, self.name, step.action, start_s, self.model.now_s, step.track, move.wagons)
        self._trace.orders.append(order)

    def _drive(self, step: int, drive: Drive) -> Work:
        if drive.kind == "creep":
            pieces = creep_pieces(drive.length_m, drive.duration_s)
        else:
            pieces = half_run_pieces(drive.length_m, drive.duration_s, drive.speed_kmh)
        times = self.model.now_s, self.model.now_s + drive.duration_s
        self._trace.move(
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

    def _handle(self, step: int, work: Handling) -> Work:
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
