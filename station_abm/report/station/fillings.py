"""How many wagons stand on a track, and how long they are together."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from station_abm.station.trace import StationTrace
from station_abm.trace.record import Order


class Filling(NamedTuple):
    """What stands on a track between the ends of two jobs."""

    start_s: float
    end_s: float
    wagons: int
    length_m: float


def fillings_of(track: str, trace: StationTrace, from_s: float, to_s: float) -> Iterator[Filling]:
    """The times at which a track has wagons. The trace counts them, and its steps tell which they are."""
    rolled_to = {roll.step: roll.track for roll in trace.rolls}  # which may be the wrong track
    steps = deque(order for order in trace.orders if rolled_to.get(order.step, order.track) == track)
    at_the_start = [name for name in trace.waybills if name not in trace.entered_s]
    standing = {name for name in at_the_start if trace.starts[name].middle_rail().name == track}
    for (start_s, wagons), (end_s, _) in pairwise([*trace.counts.get(track, ()), (to_s, 0)]):
        while steps and _is_done(steps[0], start_s):
            step = steps.popleft()
            if step.kind == "pull":
                standing.difference_update(step.wagons)
            else:
                standing.update(step.wagons)
        if wagons and end_s > from_s and start_s < to_s:
            length_m = wagons * _mean_length_m(standing, track, trace, start_s)
            yield Filling(start_s, end_s, wagons, length_m)


def _is_done(step: Order, at_s: float) -> bool:
    """A pull that takes no time may be the next job's first, and follow the count at the same moment."""
    return step.end_s <= at_s and (step.start_s < at_s or step.kind != "pull")


def _mean_length_m(standing: set[str], track: str, trace: StationTrace, at_s: float) -> float:
    """A through train brings and takes wagons without a step, so its track has to be looked at."""
    names = [name for name in standing if trace.left_s.get(name, at_s) >= at_s]
    for train in trace.trains:
        if train.direction == "through" and train.track == track and train.moved_s <= at_s <= train.left_s:
            names += [name for name in train.consist if trace.track_under(name, at_s) == track]
    return fmean(trace.vehicles[name].length_m for name in names)
