"""Raises the traffic, level by level, until the queue grows."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from station_abm.studies.intervals import Estimate
from station_abm.studies.station.capacity.window import CountedWindow

_RISES = (1.1, 1.25, 1.5, 2, 3, 5, 10, 20)  # of what the station passes under a standing queue
_FALLS = (0.9, 0.8, 0.6, 0.4)
_CLEARLY_MORE = 1.15  # a few days may not show that a smaller surplus piles up
_NARROW = 1.12  # the ratio of a growing level to a steady one, at which the search ends


class Level(NamedTuple):
    """The station with trains that come at a set rate."""

    wagons_per_day: float
    growth_wagons_per_day: float  # of those outside and in the station
    trains_outside: int  # at the end
    through_on_time: float | None
    is_steady: bool
    held_wagons: Sequence[int]  # outside and in the station, hour by hour from the start


def level_of(wagons_per_day: float, window: CountedWindow) -> Level:
    """What a run at a set rate has shown."""
    return Level(
        wagons_per_day=wagons_per_day,
        growth_wagons_per_day=window.growth_wagons_per_day,
        trains_outside=window.readings[-1].trains_outside,
        through_on_time=window.through_on_time,
        is_steady=not window.has_growing_queue and not window.never_full,
        held_wagons=[reading.wagons_held for reading in window.station.readings],
    )


def levels_around(under_a_queue: Estimate, run_at: Callable[[float], Level]) -> list[Level]:
    """A steady level and a growing one, in wagons a day, and those tried on the way; the lowest first."""
    if not under_a_queue.mean:
        return []
    levels = []
    for factors, is_steady in (_FALLS, True), (_RISES, False):
        for factor in factors:
            levels.append(run_at(factor * under_a_queue.mean))
            if levels[-1].is_steady == is_steady:
                break
    while True:
        turn = _turn_elsewhere(under_a_queue, levels)
        if turn is None or turn.high < _NARROW * turn.low:
            return sorted(levels, key=lambda level: level.wagons_per_day)
        levels.append(run_at(turn.mean))


def sustained(under_a_queue: Estimate, levels: Sequence[Level], has_bursts: bool) -> Estimate:
    """The capacity: what passes under a standing queue, unless the queue starts to grow at another level.

    A queue can choke a station, as when trains take the tracks on which others should be made up. Then
    regular trains can come more often than that. Trains that come in bursts form the queue sooner or later.
    """
    turn = _turn_elsewhere(under_a_queue, levels)
    if turn and (turn.mean < under_a_queue.mean or not has_bursts):
        return turn
    steady = [level.wagons_per_day for level in levels if level.is_steady]
    return under_a_queue._replace(high=max([under_a_queue.high, *steady]))


def _turn_elsewhere(under_a_queue: Estimate, levels: Sequence[Level]) -> Estimate | None:
    """From the highest steady level to the growing one above it, if that lies outside the interval."""
    growing = [level.wagons_per_day for level in levels if not level.is_steady]
    highest = max((level.wagons_per_day for level in levels), default=0)
    high = min(growing, default=highest)
    steady = [level.wagons_per_day for level in levels if level.is_steady and level.wagons_per_day <= high]
    if not steady:
        return None
    low = max(steady)
    if low <= max(under_a_queue.high, _CLEARLY_MORE * under_a_queue.mean) and high >= under_a_queue.low:
        return None
    return Estimate((low + high) / 2, low, high)
