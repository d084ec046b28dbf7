"""A locomotive with its crew."""

from collections import deque
from collections.abc import Sequence

from station_abm.core.model import Process
from station_abm.interlocking.interlocking import Interlocking
from station_abm.interlocking.passage import Passage
from station_abm.shunting.clearing import may_start_s, throws_due
from station_abm.shunting.move import Drive, Handling, Move, Release, RouteSetting, throwing_s
from station_abm.shunting.state import Consist, length_of, names_of
from station_abm.trace.record import Movement, Operation, Order, Roll, Throw, Vehicle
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
        self._shunter_at: int | None = None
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
        body = self.footprint.path
        return Consist(self.vehicle, body, wagons, self._was_pushing, self._last_action, self._shunter_at)

    def carry_out(self, move: Move, passage: Passage) -> Process[None]:
        """Do a move whose route is locked."""
        step = move.step
        start_s = self.model.now_s
        rolls: list[Roll] = []
        for task in move.tasks:
            if self._yard.rolling:
                clear_s = may_start_s(self._trace.layout, task, self._yard.rolling, self.model.now_s)
                yield from self._wait_until(step.number, clear_s)
            if type(task) is Drive:
                yield from self._drive(step.number, task, passage)
            elif type(task) is RouteSetting:
                yield from self._have_route_set(step.number, task.path, passage)
            elif type(task) is Handling:
                yield from self._handle(step.number, task)
            elif type(task) is Release:
                yield from self._release(task, passage, rolls)
            self._interlocking.task_ends(passage)
        self._last_action = step.action
        self._shunter_at = move.yard.consists[self.name].shunter_at
        if rolls:
            self._trace.orders += _orders_of(rolls, start_s, self.model.now_s)
            return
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
        names = self._names()
        movement = Movement(
            step,
            self.name,
            drive.kind,
            clock.now,
            clock.now + drive.duration_s,
            drive.path,
            names if drive.pushing else names[::-1],
            drive.length_m,
            motion.speed_kmh,
            motion.pieces,
            motion.limits,
        )
        self._set_off(movement, drive.pushing)
        self._interlocking.movement_begins(passage, movement)
        yield clock.timeout(drive.duration_s)
        self.footprint.stop()

    def _set_off(self, movement: Movement, pushing: bool) -> None:
        self._trace.movements.append(movement)
        self.footprint.movement = movement
        self.footprint.is_forward = self._was_pushing = pushing

    def _wait_until(self, step: int, until_s: float) -> Process[None]:
        clock = self.model.clock
        if until_s > clock.now:
            self._trace.operations.append(Operation(step, self.name, "wait", clock.now, until_s))
            yield clock.timeout(until_s - clock.now)

    def _release(self, release: Release, passage: Passage, rolls: list[Roll]) -> Process[None]:
        """Push, and let each cut go in its turn. Its roll is added to `rolls`."""
        clock = self.model.clock
        positions = self._interlocking.positions
        due = throws_due(self._trace.layout, release, positions, self._yard.rolling, clock.now)
        throwing = clock.process(self._throw_between_cuts(due.throws, passage))
        waiting = deque(release.rolls)
        for push in release.pushes:
            if push.wagons < len(self._names()) - 1:
                roll = waiting.popleft().starting_at(clock.now)
                rolls.append(roll)
                self._yard.let_roll(self._part_from(roll.vehicles[0]), roll)
            self._set_off(push.starting_at(clock.now), pushing=True)
            yield clock.timeout(push.duration_s)
            self.footprint.stop()
        yield from self._wait_until(rolls[-1].step, due.held_until_s)
        yield throwing

    def _throw_between_cuts(self, throws: Sequence[Throw], passage: Passage) -> Process[None]:
        clock = self.model.clock
        for throw in throws:
            yield clock.timeout(max(0, throw.at_s - clock.now))
            self._interlocking.lay(passage, {throw.joint: throw.position}, [throw.joint])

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
        elif work.kind == "uncouple" and work.subjects:  # a cut that is to be kicked stays with the consist
            self._yard.stand(self._part_from(work.subjects[1]))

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

    def _part_from(self, name: str) -> Cut:
        """Give up this wagon and those behind it, as a cut of their own."""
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
        return wagon.cut

    def _hold(self, cut: Cut | None) -> None:
        self.cut = cut  # the wagons coupled to it, from the nearest on
        self._known_names: tuple[str, ...] = ()
        if cut:
            cut.footprint = self.footprint

    def _names(self) -> tuple[str, ...]:
        """Its own and its wagons'. They are listed late, since it often holds wagons without moving them."""
        if not self._known_names:
            wagons = self.cut.vehicles if self.cut else ()
            self._known_names = (self.name, *names_of(wagons))
        return self._known_names


def _orders_of(rolls: Sequence[Roll], start_s: float, end_s: float) -> list[Order]:
    """A step for each cut. It lasts until the next one is at the crest."""
    borders_s = [start_s, *[roll.start_s for roll in rolls[1:]], end_s]
    return [
        Order(roll.step, roll.locomotive, roll.kind, from_s, to_s, roll.bound_for, roll.vehicles)
        for roll, from_s, to_s in zip(rolls, borders_s, borders_s[1:], strict=False)
    ]
