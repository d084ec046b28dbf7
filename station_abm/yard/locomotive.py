"""A locomotive with its crew."""

from station_abm.core.model import Process
from station_abm.interlocking.interlocking import Interlocking
from station_abm.interlocking.passage import Passage
from station_abm.shunting.move import Drive, Handling, Move, RouteSetting, throwing_s
from station_abm.shunting.state import Consist, length_of, names_of
from station_abm.trace.record import Movement, Operation, Order, Vehicle
from station_abm.track.path import Path
from station_abm.yard.live import LiveYard
from station_abm.yard.wagons import Cut, Footprint, RollingStock


class Locomotive(RollingStock):
    """Carries out moves, task by task. The rules say how; it alone moves, couples and uncouples wagons."""

    def __init__(
        self,
        yard: LiveYard,
        interlocking: Interlocking,
        vehicle: Vehicle,
        body: Path,
        cut: Cut | None = None,
        at_s: float | None = None,
    ) -> None:
        """It stands at the start of `body`, with `cut` behind it: from the start, or from `at_s`."""
        super().__init__(yard.model, yard.trace, vehicle)
        self.footprint = Footprint(body)
        self._yard = yard
        self._interlocking = interlocking
        self._was_pushing: bool | None = None
        self._last_action: str | None = None
        self._hold(cut)
        yard.trace.enter(vehicle, self.place, at_s)

    @property
    def place(self) -> Path:
        """The track under it now."""
        return self.footprint.at(self.model.now_s).part(0, self.length_m)

    @property
    def consist(self) -> Consist:
        """The locomotive and its wagons at their last standstill, as the rules see them."""
        wagons = self.cut.vehicles if self.cut else ()
        return Consist(self.vehicle, self.footprint.path, wagons, self._was_pushing, self._last_action)

    def carry_out(self, move: Move, passage: Passage) -> Process[None]:
        """Do a move whose route is locked."""
        step = move.step
        start_s = self.model.now_s
        for task in move.tasks:
            if type(task) is Drive:
                yield from self._drive(step.number, task, passage)
            elif type(task) is RouteSetting:
                yield from self._have_route_set(step.number, task.path, passage)
            elif type(task) is Handling:
                yield from self._handle(step.number, task)
            self._interlocking.task_ends(passage)
        self._last_action = step.action
        order = Order(step.number, self.name, step.action, start_s, self.model.now_s, step.track, move.wagons)
        self._trace.orders.append(order)

    def leave(self) -> None:
        """Go off the layout with its train, and out of the model."""
        if self.cut:
            self._yard.take_away(self.cut)
        self._trace.left_s[self.name] = self.model.now_s
        self.remove()

    def _drive(self, step: int, drive: Drive, passage: Passage) -> Process[None]:
        clock = self.model.clock
        motion = drive.motion
        movement = Movement(
            step,
            self.name,
            drive.kind,
            clock.now,
            clock.now + drive.duration_s,
            drive.path,
            self._names if drive.pushing else self._names[::-1],
            drive.length_m,
            motion.speed_kmh,
            motion.pieces,
            motion.limits,
        )
        self._trace.movements.append(movement)
        self.footprint.movement = movement
        self.footprint.is_forward = self._was_pushing = drive.pushing
        self._interlocking.movement_begins(passage, movement)
        yield clock.timeout(drive.duration_s)
        self.footprint.stop()

    def _have_route_set(self, step: int, path: Path, passage: Passage) -> Process[None]:
        turnouts = self._interlocking.to_throw(path)
        if turnouts:
            clock = self.model.clock
            duration_s = throwing_s(self._trace.layout, self._trace.timing.operations, turnouts)
            end_s = clock.now + duration_s
            setting = Operation(step, self.name, "route", clock.now, end_s, len(turnouts), tuple(turnouts))
            self._trace.operations.append(setting)
            yield clock.timeout(duration_s)
            self._interlocking.throw(passage, path, turnouts)

    def _handle(self, step: int, work: Handling) -> Process[None]:
        clock = self.model.clock
        end_s = clock.now + work.duration_s
        operation = Operation(step, self.name, work.kind, clock.now, end_s, work.amount, work.subjects)
        self._trace.operations.append(operation)
        yield clock.timeout(work.duration_s)
        if work.kind == "couple":
            self._couple(work.subjects[1], work.path)
        elif work.kind == "uncouple":
            self._uncouple(work.subjects[1])

    def _couple(self, name: str, body: Path) -> None:
        """Couple to the cut that ends in this wagon. `body` is the track under both."""
        wagon = self._yard.wagons[name]
        self._yard.lift(wagon.cut)
        if self.cut:
            self.cut.join(wagon)
        else:
            wagon.cut.list_from(wagon)
            if self._was_pushing is not None and body.ways[0] != self.footprint.path.ways[0]:
                self._was_pushing = not self._was_pushing  # it couples by what was its rear
        self.footprint.path = body
        self._hold(wagon.cut)

    def _uncouple(self, name: str) -> None:
        """Leave this wagon standing, and those behind it."""
        assert self.cut
        wagon = self._yard.wagons[name]
        body = self.footprint.path
        kept = self.cut.vehicles[: self.cut.wagons.index(wagon)]
        kept_m = self.length_m + length_of(kept)
        standing = Footprint(body.part(kept_m, body.length_m))
        self.footprint.path = body.part(0, kept_m)
        if kept:
            self.cut.split(wagon, standing)
            self._hold(self.cut)
        else:
            self.cut.footprint = standing
            self._hold(None)
        self._yard.stand(wagon.cut)

    def _hold(self, cut: Cut | None) -> None:
        self.cut = cut  # the wagons coupled to it, from the nearest on
        self._names: tuple[str, ...] = (self.name,)
        if cut:
            cut.footprint = self.footprint
            self._names += names_of(cut.vehicles)
