"""Walks through a run for the auditor, keeping where each vehicle stands and who has which track."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from station_abm.trace.finding import MM, MS, Finding, FoundFaults, shared_m
from station_abm.trace.motion import time_to_s
from station_abm.trace.record import RELEASES, Lock, Movement, Roll, Throw, Trace
from station_abm.trace.spacing_audit import follows, is_in_circuit, runs_into
from station_abm.track.layout import KINDS, Turn, Zone
from station_abm.track.path import Path, Rail, Span, Way


class _Checkpoint(NamedTuple):
    at_s: float
    rank: int  # among those of one instant
    check: Callable[[Any], FoundFaults]
    subject: Any


class Replay:
    """A movement is taken to need all the track from its tail to where it will stop, and so is its lock.

    Only a kick, a humping or another cut may follow a rolling cut, and their spacing is then checked.
    """

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._now_s = 0.0
        self._places: dict[str, Path] = {}
        self._on_rail: dict[Rail, dict[str, Span]] = defaultdict(dict)
        self._moving: list[Movement] = []
        self._rolling: list[Roll] = []
        self._locks: list[Lock] = []
        self._positions = {name: joint.normal for name, joint in trace.layout.joints.items()}
        self._zones_on: dict[Rail, list[Zone]] = defaultdict(list)
        self._zones_of: dict[tuple[str, str], list[Zone]] = defaultdict(list)
        for zone in trace.layout.zones:
            self._zones_on[zone.way.rail].append(zone)
            self._zones_of[zone.joint.name, zone.port].append(zone)

    def findings(self) -> Iterator[Finding]:
        """The faults of place, of the turnouts and of the locks, in the order of time."""
        for at_s, _, check, subject in self._events():
            self._advance(at_s)
            for fault, detail in check(subject):
                yield Finding(fault, at_s, detail)
        yield from self._never_released()

    def _events(self) -> list[_Checkpoint]:
        trace = self._trace
        events = [_Checkpoint(at_s, 0, self._leave, name) for name, at_s in trace.left_s.items()]
        events += [_Checkpoint(trace.entered_s.get(name, 0), 1, self._enter, name) for name in trace.starts]
        events += [_Checkpoint(lock.start_s, 2, self._lock, lock) for lock in trace.locks]
        events += [_Checkpoint(throw.at_s, 3, self._throw, throw) for throw in trace.throws]
        events += [_Checkpoint(movement.start_s, 5, self._start, movement) for movement in trace.movements]
        for roll in trace.rolls:
            events.append(_Checkpoint(roll.start_s, 4, self._let_go, roll))
            events.append(_Checkpoint(roll.end_s, 0, self._come_to_stand, roll))
            for index, turn in enumerate(trace.layout.turns(roll.path), 1):
                run_m = roll.path.entry_m(index) - roll.place.length_m
                at_s = roll.start_s + (time_to_s(roll.pieces, run_m) if run_m > 0 else 0)
                events.append(_Checkpoint(at_s, 6, self._roll_over, turn))
        return sorted(events, key=lambda event: (event.at_s, event.rank))

    def _advance(self, to_s: float) -> None:
        self._now_s = to_s
        self._locks = [lock for lock in self._locks if lock.end_s > to_s + 1e-9]
        for movement in [movement for movement in self._moving if movement.end_s <= to_s + 1e-9]:
            self._moving.remove(movement)
            for name, place in self._line_up(movement, movement.length_m):
                self._stand(name, place)

    def _enter(self, name: str) -> FoundFaults:
        place = self._trace.starts[name]
        if name in self._trace.entered_s and not self._is_at_an_entrance(place):
            yield "jump", f"{name} appears inside the station"
        for other in self._users(list(place.spans())):
            yield "overlap", f"{name} stands on {other}"
        self._stand(name, place)

    def _leave(self, name: str) -> FoundFaults:
        place = self._lift(name)
        if place is None or not self._is_at_an_entrance(place):
            yield "count", f"{name} vanishes inside the station"

    def _is_at_an_entrance(self, place: Path) -> bool:
        return all(way.rail.name in self._trace.entrances for way in place.ways)

    def _lock(self, lock: Lock) -> FoundFaults:
        others = [other for other in self._locks if other.locomotive != lock.locomotive]
        if others:
            needed = list(lock.path.spans())
            needed += [zone.span for zone in self._zones_fouled(needed)]
            for other in others:
                if _meets(self._still_locked(other), needed):
                    yield "lock", f"{lock.locomotive} is given track that is locked for {other.locomotive}"
        self._locks.append(lock)

    def _still_locked(self, lock: Lock) -> Path:
        for movement in self._moving:
            if _is_for(lock, movement):
                return self._yet_to_sweep(movement)
        return lock.path

    def _never_released(self) -> Iterator[Finding]:
        """A run may end in the course of a step, so only those steps count that have ended."""
        ended = {order.step for order in self._trace.orders}
        for lock in self._trace.locks:
            if lock.end_s == math.inf and lock.step in ended:
                yield Finding("lock", lock.start_s, f"a route stays locked for {lock.locomotive}")

    def _start(self, movement: Movement) -> FoundFaults:
        name = movement.locomotive
        yield from self._set_out(movement, name)
        for turn in self._trace.layout.turns(movement.path):
            if self._lies_against(turn):
                yield "turnout", f"turnout {turn.joint.name} lies against {name}"
        if not self._has_lock(movement, movement.end_s):
            yield "lock", f"{name} moves on a route that is not locked for it"
        self._moving.append(movement)

    def _set_out(self, movement: Movement, name: str) -> FoundFaults:
        for vehicle, place in self._line_up(movement, 0):
            if not _is_same(self._lift(vehicle), place):
                yield "jump", f"{vehicle} sets out from where it was not"
        followed = [roll for roll in self._rolling if movement.kind in RELEASES and follows(movement, roll)]
        for roll in followed:
            if runs_into(self._trace.layout, movement, roll):
                yield "spacing", f"{name} runs into {roll.vehicles[0]}"
        swept = list(movement.path.spans())
        for other in self._users(swept, but=followed):
            yield "overlap", f"{name} runs into {other}"
        for zone in self._zones_fouled(swept):
            for other in self._users([zone.span], but=followed):
                yield "fouling", f"{other} fouls the route of {name} at turnout {zone.joint.name}"

    def _has_lock(self, movement: Movement, until_s: float) -> bool:
        locks = [lock for lock in self._locks if lock.end_s > until_s - MS]
        if movement.kind not in RELEASES:
            return any(_is_for(lock, movement) for lock in locks)
        locked_ways: set[Way] = set()
        for lock in locks:
            if lock.locomotive == movement.locomotive:
                locked_ways.update(lock.path.ways)
        return locked_ways.issuperset(movement.path.ways)

    def _let_go(self, roll: Roll) -> FoundFaults:
        name = roll.vehicles[-1]
        yield from self._set_out(roll, name)
        if not self._has_lock(roll, roll.start_s):
            yield "lock", f"{name} is let go on a route that is not locked for it"
        self._rolling.append(roll)

    def _roll_over(self, turn: Turn) -> FoundFaults:
        if self._lies_against(turn):
            yield "turnout", f"turnout {turn.joint.name} lies against a rolling cut"

    def _lies_against(self, turn: Turn) -> bool:
        return turn.joint.movable and self._positions[turn.joint.name] != turn.position

    def _come_to_stand(self, roll: Roll) -> FoundFaults:
        name = roll.vehicles[-1]
        self._rolling = [other for other in self._rolling if other is not roll]
        for other in self._users(list(roll.place.spans())):
            yield "overlap", f"{name} comes to stand in the way of {other}"
        for vehicle, place in self._line_up(roll, roll.length_m):
            self._stand(vehicle, place)
        if not roll.joined_s:
            yield from self._coupling_faults(roll)

    def _coupling_faults(self, roll: Roll) -> FoundFaults:
        """A cut that still moves at its end is stopped by the wagon that it touches, or else by a shoe."""
        name = roll.vehicles[-1]
        last = roll.pieces[-1]
        end_kmh = 3.6 * (last.speed_ms + last.acceleration_ms2 * (roll.duration_s - last.start_s))
        head = roll.place.part(roll.place.length_m, roll.place.length_m + 3 * MM)
        touches = bool(self._users(list(head.spans())))
        if end_kmh > self._trace.timing.rolling.shoe_kmh + 0.01:
            yield "coupling", f"{name} runs away at {end_kmh:.1f} km/h"
        if (touches or roll.coupling_kmh) and abs(end_kmh - roll.coupling_kmh) > 0.01:
            yield "coupling", f"{name} couples at {end_kmh:.2f} km/h, not {roll.coupling_kmh:.2f}"

    def _throw(self, throw: Throw) -> FoundFaults:
        ports = self._trace.layout.joints[throw.joint].ports.values()
        standing = [self._places[name] for way in ports for name in self._on_rail[way.rail]]
        if self._pass_over(throw.joint, [*standing, *map(self._yet_to_sweep, self._moving)]):
            yield "turnout", f"turnout {throw.joint} is thrown under a vehicle or a movement"
        if any(is_in_circuit(self._trace.layout, roll, throw) for roll in self._rolling):
            yield "turnout", f"turnout {throw.joint} is thrown while a cut is in its track circuit"
        others = [lock for lock in self._locks if lock.locomotive != throw.locomotive]
        others = [lock for lock in others if not self._is_locked_as_thrown(lock, throw)]
        if self._pass_over(throw.joint, map(self._still_locked, others)):
            yield "lock", f"turnout {throw.joint} is thrown in a route that is locked for another"
        self._positions[throw.joint] = throw.position

    def _is_locked_as_thrown(self, lock: Lock, throw: Throw) -> bool:
        """A turnout that is thrown to guard one route may in the same instant be locked so for another."""
        if lock.start_s != throw.at_s:
            return False
        lies = {turn.joint.name: turn.position for turn in self._trace.layout.turns(lock.path)}
        return lies.get(throw.joint) == throw.position

    def _pass_over(self, joint: str, paths: Iterable[Path]) -> bool:
        return any(turn.joint.name == joint for path in paths for turn in self._trace.layout.turns(path))

    def _yet_to_sweep(self, movement: Movement) -> Path:
        return movement.path.part(movement.travelled_m(self._now_s) + MM / 2, movement.path.length_m)

    def _zones_fouled(self, spans: Iterable[Span]) -> list[Zone]:
        """The zones that must be clear for something to be on `spans`."""
        ports = []
        for span in spans:
            for zone in self._zones_on[span.rail]:
                if shared_m(zone.span, span) > MM:
                    ports += [(zone.joint.name, port) for port in KINDS[zone.joint.kind].rivals(zone.port)]
        return [zone for port in dict.fromkeys(ports) for zone in self._zones_of[port]]

    def _users(self, spans: list[Span], but: Sequence[Roll] = ()) -> list[str]:
        """The vehicles that stand on some spans, and those that have yet to run or roll over them."""
        users = []
        for span in spans:
            users += [name for name, own in self._on_rail[span.rail].items() if shared_m(own, span) > MM]
        users += [each.locomotive for each in self._moving if _meets(self._yet_to_sweep(each), spans)]
        for roll in self._rolling:
            if not any(roll is other for other in but) and _meets(self._yet_to_sweep(roll), spans):
                users.append(roll.vehicles[0])
        return list(dict.fromkeys(users))

    def _line_up(self, movement: Movement, tail_m: float) -> Iterator[tuple[str, Path]]:
        for name in movement.vehicles:
            head_m = tail_m + self._trace.vehicles[name].length_m
            yield name, movement.path.part(tail_m, head_m)
            tail_m = head_m

    def _stand(self, name: str, place: Path) -> None:
        self._lift(name)
        self._places[name] = place
        for span in place.spans():
            self._on_rail[span.rail][name] = span

    def _lift(self, name: str) -> Path | None:
        place = self._places.pop(name, None)
        if place:
            for way in place.ways:
                self._on_rail[way.rail].pop(name, None)
        return place


def _is_for(lock: Lock, movement: Movement) -> bool:
    return (
        lock.locomotive == movement.locomotive and lock.step == movement.step and lock.path == movement.path
    )


def _meets(path: Path, spans: Iterable[Span]) -> bool:
    own = {span.rail: span for span in path.spans()}
    return any(span.rail in own and shared_m(own[span.rail], span) > MM for span in spans)


def _is_same(one: Path | None, other: Path) -> bool:
    if one is None:
        return False
    common_m = sum(shared_m(mine, theirs) for mine in one.spans() for theirs in other.spans())
    return common_m > other.length_m - MM
