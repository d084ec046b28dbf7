"""Plans the motion over a way that has been found: alone, or as two trains coupled."""

from collections.abc import Sequence
from math import inf
from typing import TYPE_CHECKING

from station_abm.line.lanes import Lane
from station_abm.line.motion import Motion
from station_abm.line.plan import OPPOSITE, Category, LinePlan, Measures, Stretch

if TYPE_CHECKING:
    from station_abm.line.train import Train

LaneSequence = Sequence[tuple[Stretch, Lane]]


def lone_times_s(plan: LinePlan, category: Category, direction: str) -> list[float]:
    """When a train that has the line to itself would stand at each station, if it were stopped there."""
    stretches = plan.stretches[direction]
    motion = Motion(0.0, stretches[0].signals_m[0], category.acceleration_ms2, category.braking_ms2)
    times_s = [0.0]
    for stretch, speed in zip(stretches, category.speeds_ms[direction], strict=True):
        motion = motion.onward()
        if stop_s := plan.stations[stretch.origin].stop_s:
            motion.wait(motion.halt_s + stop_s)
        motion.limits.append((stretch.end_m, speed))
        motion.run(stretch.end_m)
        times_s.append(motion.halt_s)
    return times_s


def run_alone(train: "Train", way: LaneSequence, measures: Measures) -> tuple[list[Motion], float]:
    """The motion, and how long signals hold it."""
    motion = _started(train, way, measures)
    held_s = _follow(motion, way, way[-1][0].end_m)
    motion.close()
    return [motion], held_s


def run_coupled(train: "Train", way: LaneSequence, measures: Measures) -> tuple[list[Motion], float]:
    """The front train draws out by its own length, and the other closes on to its tail.

    At the far end the front one stops at the exit signal, and the other draws in on to a track of its own.
    """
    assert train.partner
    (stretch, _), nose_m = way[0], train.length_m
    front, rear = (_started(each, way, measures) for each in (train, train.partner))
    held_s = _follow(front, way, stretch.signals_m[0] + nose_m)
    front.wait(front.halt_s)
    pair = Motion(
        front.at_s, front.at_m, min(front.acceleration, rear.acceleration), min(front.braking, rear.braking)
    )
    pair.limits = [min(front.limits[-1], rear.limits[-1])]
    held_s += _follow(pair, way, stretch.end_m)
    pair.wait(pair.halt_s)
    rear.wait(front.at_s)
    for motion, behind_m in (front, 0.0), (rear, nose_m):
        motion.pieces.extend(figure - behind_m * (i % 4 == 1) for i, figure in enumerate(pair.pieces))
        motion.at_s, motion.at_m, motion.stop_m = pair.at_s, pair.at_m - behind_m, pair.at_m - behind_m
    rear.run(stretch.end_m)
    front.close()
    rear.close()
    return [front, rear], held_s


def _started(train: "Train", way: LaneSequence, measures: Measures) -> Motion:
    motion, speeds, wrong = train.motion.onward(), train.speeds_ms, OPPOSITE[train.direction]
    crossing_s = 0.0
    for stretch, lane in way:
        top = measures.wrong_line_ms if lane.track == wrong else inf
        motion.limits.append((stretch.end_m, min(speeds[stretch.step], top)))
        crossing_s += measures.crossover_s * (lane.track == wrong)
    motion.wait(train.model.clock.now + crossing_s)
    return motion


def _follow(motion: Motion, way: LaneSequence, stop_m: float) -> float:
    """Run on to `stop_m`, braking for each signal that the train ahead still keeps at red."""
    held_s = 0.0
    for stretch, lane in way:
        signals_m = stretch.signals_m
        for block in range(len(signals_m) - 1):
            if lane.clear_s <= motion.at_s + 1e-3 or signals_m[block] >= stop_m:
                break
            free_s = lane.free_s(signals_m[block + 1])
            if free_s > motion.at_s:
                motion.run(signals_m[block])
                held_s += max(free_s - motion.at_s, 0.0)
                motion.wait(free_s)
    motion.run(stop_m)
    return held_s
