"""Plans the motion over a way that has been found: alone, or as two trains coupled."""

from collections.abc import Sequence
from itertools import pairwise

from station_abm.line.lanes import WayPart
from station_abm.line.motion import Motion
from station_abm.line.plan import Category, LinePlan, Measures
from station_abm.line.train import Train

_NEAR_S = 1e-3


def lone_times_s(plan: LinePlan, category: Category, direction: str) -> list[float]:
    """When a train that has the line to itself would stand at each station, if it were stopped there."""
    stretches = plan.stretches[direction]
    motion = Motion(0.0, stretches[0].start_m, category.acceleration_ms2, category.braking_ms2)
    times_s = [0.0]
    for stretch, speed_ms in zip(stretches, category.speeds_ms[direction], strict=True):
        motion = motion.onward()
        stop_s = plan.stations[stretch.origin].stop_s
        if stop_s:
            motion.wait(motion.halt_s + stop_s)
        motion.limits.append((stretch.end_m, speed_ms))
        motion.run(stretch.end_m)
        times_s.append(motion.halt_s)
    return times_s


def run_alone(train: Train, way: Sequence[WayPart], measures: Measures) -> tuple[Motion, float]:
    """The train's motion, and how long signals hold it."""
    motion = _started(train, way, measures)
    held_s = _follow(motion, way, way[-1].stretch.end_m)
    motion.close()
    return motion, held_s


def run_coupled(train: Train, way: Sequence[WayPart], measures: Measures) -> tuple[Motion, Motion, float]:
    """The motions of a train and of its partner, and how long signals hold them.

    The front train draws out by its own length, and the other closes on to its tail.
    At the far end the front one stops at the exit signal, and the other draws in on to a track of its own.
    """
    assert train.partner
    stretch = way[0].stretch
    front = _started(train, way, measures)
    rear = _started(train.partner, way, measures)
    held_s = _follow(front, way, stretch.start_m + train.length_m)
    front.wait(front.halt_s)
    rear.wait(front.at_s)

    pair = _as_one(front, rear)
    held_s += _follow(pair, way, stretch.end_m)
    pair.wait(pair.halt_s)
    front.ride_in(pair, behind_m=0.0)
    rear.ride_in(pair, behind_m=train.length_m)

    rear.run(stretch.end_m)
    front.close()
    rear.close()
    return front, rear, held_s


def _as_one(front: Motion, rear: Motion) -> Motion:
    """A coupled pair speeds up, brakes and runs as the weaker of the two does."""
    acceleration_ms2 = min(front.acceleration_ms2, rear.acceleration_ms2)
    braking_ms2 = min(front.braking_ms2, rear.braking_ms2)
    pair = Motion(front.at_s, front.at_m, acceleration_ms2, braking_ms2)
    pair.limits = [min(front.limits[-1], rear.limits[-1])]
    return pair


def _started(train: Train, way: Sequence[WayPart], measures: Measures) -> Motion:
    """A motion that knows the way's speed limits, and has waited for any crossing over."""
    motion = train.motion.onward()
    crossing_s = 0.0
    for part in way:
        top_ms = train.speeds_ms[part.stretch.step]
        if part.is_wrong_line:
            top_ms = min(top_ms, measures.wrong_line_ms)
            crossing_s += measures.crossover_s
        motion.limits.append((part.stretch.end_m, top_ms))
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
