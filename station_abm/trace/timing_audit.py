"""Checks that a movement keeps to its limits and takes the norm's time."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from station_abm.norms.timing import Timing
from station_abm.trace.finding import MM, MS, Finding, FoundFaults
from station_abm.trace.phases import Phase, phases_of
from station_abm.trace.record import RELEASES, THROUGH, Movement, Roll, Trace
from station_abm.track.path import EPS_M, SpeedLimit


class _EndSpeeds(NamedTuple):
    """The speeds at which a movement must begin and end. None is any, at the edge of the map."""

    start_ms: float | None
    end_ms: float | None


_AT_REST = _EndSpeeds(0, 0)


def timing_findings(trace: Trace, movement: Movement) -> list[Finding]:
    """The faults of one movement's tonnage, time and motion."""
    faults = _tonnage_faults(trace, movement)
    own_kmh = _own_kmh(trace, movement)
    if movement.kind == "creep":
        own_kmh = min(own_kmh, trace.timing.operations.closing_up_kmh)
    ends = _AT_REST
    if movement.kind == THROUGH:
        own_kmh = trace.through_kmh[movement.locomotive]
        ends = _EndSpeeds(_start_ms(trace, movement), _end_ms(trace, movement))
    limits = _limits(movement, min(own_kmh, trace.signalled_kmh.get(movement.step, math.inf)))
    if movement.kind == THROUGH:
        norm_s = _through_s(trace.timing, movement, limits, ends)
    else:
        norm_s = _norm_s(trace.timing, movement, limits)
    if abs(movement.duration_s - norm_s) > MS:
        taken = f"{movement.length_m:.1f} m take {movement.duration_s:.2f} s"
        faults.append(("norm", f"{taken}, and the norm is {norm_s:.2f} s"))
    faults += [("motion", detail) for detail in _motion_faults(movement, limits, ends)]
    return [Finding(fault, movement.start_s, detail) for fault, detail in faults]


def push_findings(trace: Trace) -> Iterator[Finding]:
    """The faults of kicks and humpings: in a consist's limits and traction, and in pushing its cuts."""
    pushes = [movement for movement in trace.movements if movement.kind in RELEASES]
    starting = {(push.locomotive, push.start_s): push for push in pushes}
    ending = {(push.locomotive, push.end_s): push for push in pushes}
    rolls = {(roll.locomotive, roll.start_s): roll for roll in trace.rolls}
    for locomotive, start_s in sorted(rolls.keys() - starting.keys()):
        name = rolls[locomotive, start_s].vehicles[-1]
        yield Finding("roll", start_s, f"{name} starts to roll with no push")
    ended = {order.step for order in trace.orders}  # a run may end in the course of a humping
    for push in pushes:
        before = ending.get((push.locomotive, push.start_s))
        start_ms = phases_of(before)[-1].to_ms if before else 0
        runs_on = (push.locomotive, push.end_s) in starting or push.step not in ended
        ends = _EndSpeeds(start_ms, None if runs_on and push.kind == "hump" else 0)
        rolling = trace.timing.rolling
        kind_kmh = rolling.fastest_kick_kmh if push.kind == "kick" else rolling.approach_kmh
        limits = _limits(push, min(_own_kmh(trace, push), kind_kmh))
        faults = [("motion", detail) for detail in _motion_faults(push, limits, ends)]
        faults += _tonnage_faults(trace, push)
        faults += _pushing_faults(trace, push, rolls.get((push.locomotive, push.start_s)))
        yield from (Finding(fault, push.start_s, detail) for fault, detail in faults)


def _pushing_faults(trace: Trace, push: Movement, roll: Roll | None) -> FoundFaults:
    pushed_s = roll.pushed_s if roll else 0
    for piece in push.pieces:
        wagons = push.wagons + (roll.wagons if roll and piece.start_s < pushed_s else 0)
        rate_ms2 = 2 / (3.6 * trace.timing.traction.inertia(wagons))
        if piece.acceleration_ms2 and abs(abs(piece.acceleration_ms2) - rate_ms2) > 1e-6:
            yield "norm", f"{push.locomotive} doesn't gain or lose speed as the norm has it"
    if roll:
        for at_s in push.start_s + pushed_s / 2, push.start_s + pushed_s:
            if abs(roll.travelled_m(at_s) - push.travelled_m(at_s)) > MM:
                yield "roll", f"{roll.vehicles[-1]} is not with the consist that pushes it"
        if 3.6 * roll.pieces[0].speed_ms > trace.timing.rolling.humping_kmh + MM:
            yield "motion", f"{push.locomotive} humps too fast"


def _tonnage_faults(trace: Trace, movement: Movement) -> list[tuple[str, str]]:
    mass_t = sum(trace.mass_t(name, movement.start_s) for name in movement.vehicles)
    if mass_t > trace.vehicles[movement.locomotive].tonnage_t + 1e-6:
        return [("tonnage", f"{movement.locomotive} moves more than its limit")]
    return []


def _own_kmh(trace: Trace, movement: Movement) -> float:
    vehicles = [trace.vehicles[name] for name in movement.vehicles]
    is_careful = any(vehicle.needs_care for vehicle in vehicles)
    return trace.timing.limit_kmh(movement.wagons, vehicles[0].is_locomotive, is_careful)


def _start_ms(trace: Trace, movement: Movement) -> float | None:
    """A train comes onto the map at speed, goes on as its last movement ended, or starts from rest."""
    if trace.entered_s.get(movement.locomotive) == movement.start_s and movement.pieces[0].speed_ms > 0:
        return None
    for before in trace.rides(movement.locomotive):
        if before is not movement and before.end_s == movement.start_s:
            return phases_of(before)[-1].to_ms
    return 0


def _end_ms(trace: Trace, movement: Movement) -> float | None:
    """A train leaves the map at speed, goes on into its next movement, or stops."""
    if movement.path.ways[-1].rail.name in trace.entrances:
        return None
    rides = trace.rides(movement.locomotive)
    for after in rides:
        if after is not movement and after.start_s == movement.end_s:
            return after.pieces[0].speed_ms
    if movement is rides[-1] and not any(order.step == movement.step for order in reversed(trace.orders)):
        return phases_of(movement)[-1].to_ms  # the run ends while it is under way
    return 0


def _limits(movement: Movement, own_kmh: float) -> list[SpeedLimit]:
    """Every limit that applies, by the distance run: from when the head meets it until the tail leaves it."""
    limits = [SpeedLimit(0, movement.length_m, own_kmh)]
    entry_m = -movement.path.start_m
    for way in movement.path.ways:
        for limit in way.rail.limits:
            near_m, far_m = way.along(limit.from_m, limit.to_m)
            from_m = entry_m + near_m - movement.consist_m
            to_m = entry_m + far_m
            if from_m < movement.length_m - EPS_M and to_m > EPS_M and limit.speed_kmh < own_kmh:
                limits.append(SpeedLimit(max(from_m, 0), min(to_m, movement.length_m), limit.speed_kmh))
        entry_m += way.rail.length_m
    return limits


def _norm_s(timing: Timing, movement: Movement, limits: Sequence[SpeedLimit]) -> float:
    length_m = max(movement.length_m, 0)
    lowest_kmh = min(limit.speed_kmh for limit in limits)
    if movement.kind == "creep":
        return 3.6 * min(length_m, timing.operations.closing_up_m) / lowest_kmh
    slowest_s = timing.half_run_s(length_m, movement.wagons, lowest_kmh)
    stretches = _stretches(limits)
    highest_kmh = max((stretch.speed_kmh for stretch in stretches), default=lowest_kmh)
    if highest_kmh == lowest_kmh:
        return slowest_s
    fastest_s = timing.half_run_s(length_m, movement.wagons, highest_kmh)
    gaining_s = min(fastest_s - 3.6 * length_m / highest_kmh, fastest_s / 2)
    if gaining_s < 1e-9:
        return slowest_s
    rate_ms2 = length_m / (fastest_s - gaining_s) / gaining_s
    stops = [SpeedLimit(0, 0, 0), SpeedLimit(length_m, length_m, 0)]
    return min(slowest_s, sum(_least_s(stretch, [*stretches, *stops], rate_ms2) for stretch in stretches))


def _through_s(timing: Timing, movement: Movement, limits: Sequence[SpeedLimit], ends: _EndSpeeds) -> float:
    """A through train gains and loses speed as the kinematic norm has it."""
    rate_ms2 = 2 / (3.6 * timing.traction.inertia(movement.wagons))
    stretches = _stretches(limits)
    stops = []
    if ends.start_ms is not None:
        stops.append(SpeedLimit(0, 0, 3.6 * ends.start_ms))
    if ends.end_ms is not None:
        stops.append(SpeedLimit(movement.length_m, movement.length_m, 3.6 * ends.end_ms))
    return sum(_least_s(stretch, [*stretches, *stops], rate_ms2) for stretch in stretches)


def _stretches(limits: Sequence[SpeedLimit]) -> list[SpeedLimit]:
    """The run cut wherever a limit begins or ends, with the lowest one on each part."""
    borders_m = sorted({at_m for limit in limits for at_m in (limit.from_m, limit.to_m)})
    stretches = []
    for from_m, to_m in pairwise(borders_m):
        if to_m - from_m > EPS_M:
            speed_kmh = min(limit.speed_kmh for limit in limits if limit.from_m <= from_m < limit.to_m)
            stretches.append(SpeedLimit(from_m, to_m, speed_kmh))
    return stretches


def _least_s(stretch: SpeedLimit, limits: Sequence[SpeedLimit], rate_ms2: float) -> float:
    """The time over a stretch: its length at the top speed, and what gaining and losing that speed costs."""

    def allowed_ms(at_m: float) -> float:
        squares = []
        for limit in limits:
            away_m = max(limit.from_m - at_m, at_m - limit.to_m, 0)
            squares.append((limit.speed_kmh / 3.6) ** 2 + 2 * rate_ms2 * away_m)
        return math.sqrt(min(squares))

    length_m = stretch.to_m - stretch.from_m
    in_ms = allowed_ms(stretch.from_m)
    out_ms = allowed_ms(stretch.to_m)
    top_ms = min(stretch.speed_kmh / 3.6, math.sqrt((in_ms**2 + out_ms**2) / 2 + rate_ms2 * length_m))
    return length_m / top_ms + ((top_ms - in_ms) ** 2 + (top_ms - out_ms) ** 2) / (2 * rate_ms2 * top_ms)


def _motion_faults(movement: Movement, limits: Sequence[SpeedLimit], ends: _EndSpeeds) -> Iterator[str]:
    name = movement.locomotive
    phases = phases_of(movement)
    for before, after in pairwise([Phase(0, 0, 0, 0, 0), *phases]):
        if abs(after.from_m - before.to_m) > MM or after.to_m < after.from_m - MM:
            yield f"{name} leaps in the course of a movement"
    if abs(phases[-1].to_m - movement.length_m) > MM:
        yield f"{name} misses its mark"
    for limit in limits:
        if any(_breaks(phase, limit) for phase in phases):
            yield f"{name} runs over {limit.speed_kmh:g} km/h"
    first_ms = phases[0].from_ms if ends.start_ms is None else ends.start_ms
    last_ms = phases[-1].to_ms if ends.end_ms is None else ends.end_ms
    ends_ms = [first_ms, *(phase.to_ms for phase in phases)]
    starts_ms = [*(phase.from_ms for phase in phases), last_ms]
    jumps_ms = [abs(end - start) for end, start in zip(ends_ms, starts_ms, strict=True)]
    if movement.kind != "creep" and max(jumps_ms) > MM:
        yield f"the speed of {name} changes at a stroke"


def _breaks(phase: Phase, limit: SpeedLimit) -> bool:
    from_m = max(phase.from_m, limit.from_m)
    to_m = min(phase.to_m, limit.to_m)
    if min(phase.from_ms, phase.to_ms) < -MM:
        return True
    if to_m - from_m < MM:
        return False
    return max(phase.speed_ms(from_m), phase.speed_ms(to_m)) > limit.speed_kmh / 3.6 + MM
