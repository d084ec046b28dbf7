"""Plans the motion over a way that has been found: alone, or as two trains coupled."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from station_abm.line.lanes import WayPart
from station_abm.line.limits import SectionLimits, SlowZone
from station_abm.line.motion import Motion, reaches_s
from station_abm.line.plan import Measures
from station_abm.line.record import AHEAD, SLOWED
from station_abm.line.roots import Holdup
from station_abm.line.train import Loss, Train

_NEAR_S = 1e-3
_NEAR_M = 1e-3


@dataclass(slots=True)
class PlannedRun:
    """How a train would run over a way."""

    motion: Motion
    rear_motion: Motion  # that of a train coupled behind, or else its own again
    losses: list[Loss]  # to signals and to temporary speed limits


def plan_run(train: Train, way: Sequence[WayPart], measures: Measures) -> PlannedRun:
    """The run over a line that has no speed limits, which is quicker to plan."""
    return _run(train, way, measures, ())


def plan_limited_run(
    train: Train, way: Sequence[WayPart], measures: Measures, limits: Sequence[SectionLimits]
) -> PlannedRun:
    """The run under the permanent limits, and under each temporary one that is in force when it is met.

    A limit makes the train later at the next, so they are taken in one at a time.
    """
    length_m = train.length_m + (train.partner.length_m if train.partner else 0.0)
    zones: list[SlowZone] = []
    for part in way:
        own = limits[part.stretch.section]
        zones += own.zones(own.permanent, part.stretch, train.direction, part.lane.track, length_m)
    run = _run(train, way, measures, zones)
    slowings: list[Loss] = []
    while True:
        met = []
        for part in way:
            own = limits[part.stretch.section]
            in_force = own.temporary.during(train.model.now_s, run.rear_motion.halt_s)
            if in_force:
                candidates = own.zones(in_force, part.stretch, train.direction, part.lane.track, length_m)
                met += [zone for zone in candidates if zone not in zones and _is_met(zone, run, way[0])]
        if not met:
            run.losses += slowings
            return run
        limit = min(met, key=lambda zone: (zone.from_m, zone.limit.speed_ms)).limit
        zones += [zone for zone in met if zone.limit is limit]
        unslowed_s = run.motion.halt_s
        run = _run(train, way, measures, zones)
        lost_s = max(run.motion.halt_s - unslowed_s, _NEAR_S)  # the rest may be lost beyond the station
        slowings.append(Loss(Holdup(SLOWED, limit=limit.name), lost_s))


def _is_met(zone: SlowZone, run: PlannedRun, first_part: WayPart) -> bool:
    """Whether a limit is in force at any time when the train may be under it.

    The end of a run is not certain, since the train may be let through.
    """
    motion = run.motion
    start_m = first_part.stretch.start_m + _NEAR_M
    if zone.from_m > start_m and min(reaches_s(motion.pieces, zone.from_m), motion.at_s) >= zone.limit.end_s:
        return False
    if zone.to_m >= motion.stop_m:
        return True
    return reaches_s(motion.pieces, max(zone.to_m, start_m)) > zone.limit.start_s


def _run(train: Train, way: Sequence[WayPart], measures: Measures, zones: Sequence[SlowZone]) -> PlannedRun:
    motion = _started(train, way, measures, zones)
    if train.partner:
        rear_motion = _started(train.partner, way, measures, zones)
        held_s = _run_coupled(motion, rear_motion, way, train.length_m)
    else:
        rear_motion = motion
        held_s = _follow(motion, way, way[-1].stretch.end_m)
        motion.close()
    losses = []
    if held_s:
        ahead = tuple(part.lane.last for part in way if part.lane.last)
        losses.append(Loss(Holdup(AHEAD, ahead), held_s))
    return PlannedRun(motion, rear_motion, losses)


def _run_coupled(front: Motion, rear: Motion, way: Sequence[WayPart], front_m: float) -> float:
    """Plan the motions of a train, `front_m` long, and of its partner. Gives how long signals hold them.

    The front train draws out by its own length, and the other closes on to its tail.
    At the far end the front one stops at the exit signal, and the other draws in on to a track of its own.
    """
    stretch = way[0].stretch
    held_s = _follow(front, way, stretch.start_m + front_m)
    front.wait(front.halt_s)
    rear.wait(front.at_s)

    pair = _as_one(front, rear)
    held_s += _follow(pair, way, stretch.end_m)
    pair.wait(pair.halt_s)
    front.ride_in(pair, behind_m=0.0)
    rear.ride_in(pair, behind_m=front_m)

    rear.run(stretch.end_m)
    front.close()
    rear.close()
    return held_s


def _as_one(front: Motion, rear: Motion) -> Motion:
    """A coupled pair speeds up, brakes and runs as the weaker of the two does."""
    acceleration_ms2 = min(front.acceleration_ms2, rear.acceleration_ms2)
    braking_ms2 = min(front.braking_ms2, rear.braking_ms2)
    pair = Motion(front.at_s, front.at_m, acceleration_ms2, braking_ms2)
    pair.limits = front.limits
    from_m = front.at_m
    for end_m, top_ms in rear.limits:
        pair.slow(from_m, end_m, top_ms)
        from_m = end_m
    return pair


def _started(train: Train, way: Sequence[WayPart], measures: Measures, zones: Sequence[SlowZone]) -> Motion:
    """A motion that knows the way's speed limits, and has waited for any crossing over."""
    motion = train.motion.onward()
    crossing_s = 0.0
    for part in way:
        top_ms = train.speeds_ms[part.stretch.step]
        if part.is_wrong_line:
            top_ms = min(top_ms, measures.wrong_line_ms)
            crossing_s += measures.crossover_s
        motion.limits.append((part.stretch.end_m, top_ms))
    for zone in zones:
        motion.slow(zone.from_m, zone.to_m, zone.limit.speed_ms)
    motion.wait(train.model.clock.now + crossing_s)
    return motion


def _follow(motion: Motion, way: Sequence[WayPart], stop_m: float) -> float:
    """Run on to `stop_m`, braking for each signal that the train ahead still keeps at red."""
    held_s = 0.0
    for part in way:
        lane = part.lane
        for signal_m, block_end_m in pairwise(part.stretch.signals_m):
            if lane.clear_s <= motion.at_s + _NEAR_S or signal_m >= stop_m:
                break
            free_s = lane.free_s(block_end_m)
            if free_s > motion.at_s:
                motion.run(signal_m)
                held_s += max(free_s - motion.at_s, 0.0)
                motion.wait(free_s)
    motion.run(stop_m)
    return held_s
