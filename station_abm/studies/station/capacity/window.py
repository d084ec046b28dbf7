"""The days of a run that count: those after a warm-up, which lasts until the sorting tracks stop filling."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

import numpy as np

from station_abm.station.inputs.settings import Outbound
from station_abm.station.plan import StationPlan
from station_abm.station.results.kpis import ON_TIME_S, Results
from station_abm.station.results.usage import Usage
from station_abm.studies.intervals import Estimate, estimate
from station_abm.studies.station.capacity.loaded import HOURS_A_DAY, LoadedStation
from station_abm.studies.station.common import RunCounter

MOST_DAYS = 90  # that count
_MOST_BATCHES = 8  # of days, whose spread gives the interval
_LEAST_SURPLUS = 0.03  # of a flow; a smaller rise of a queue is taken for chance
_MOST_KEPT = 0.95  # of a flow; even if none of it left under a queue, it may at a lower level
_MOST_DELAYS = 4  # how often a warm-up is made longer


class RunLength(NamedTuple):
    """A part of a run lasts until it has had both its days and its trains, or else `most_days`."""

    days: int
    trains: int
    most_days: int = MOST_DAYS


WARM_UP = RunLength(days=2, trains=20, most_days=20)


class CountedWindow:
    """The last days of a run."""

    def __init__(self, station: LoadedStation, days: int) -> None:
        self.station = station
        self.days = days
        self.warm_up_days = station.days - days
        self.from_s = station.time_s(self.warm_up_days)
        self.to_s = station.time_s(station.days)
        self.readings = station.readings[-days * HOURS_A_DAY :]
        self.never_full: dict[str, float] = {}  # of `filling`, those that outlasted the longest warm-up

    @cached_property
    def usage(self) -> Usage:
        """How much each part of the station worked in these days."""
        return Usage(self.station.plan, self.station.run.trace, self.from_s, self.to_s)

    @cached_property
    def wagons_per_day(self) -> Estimate:
        """The wagons that the station takes in and passes on.

        If it keeps a share of some destination's wagons, it can sustain that much less of the whole mix.
        """
        daily = self._daily_wagons()
        batches = np.array_split(daily, min(_MOST_BATCHES, self.days))
        half_width = estimate(float(batch.mean()) for batch in batches).half_width
        mean = fmean(daily)
        taken_in = Estimate(mean, max(0, mean - half_width), mean + half_width)
        return taken_in.times(1 - max(self.never_full.values(), default=0))

    @cached_property
    def growth_wagons_per_day(self) -> float:
        """The trend of the wagons outside and in the station."""
        held = [reading.wagons_held for reading in self.readings]
        slope, _ = np.polyfit(np.arange(len(held)) / HOURS_A_DAY, held, 1)
        return float(slope)

    @property
    def is_gaining(self) -> bool:
        """Whether the wagons outside and in the station grow in number."""
        offered = fmean(self._daily_wagons()) + self.growth_wagons_per_day
        return self.growth_wagons_per_day > _LEAST_SURPLUS * offered

    @property
    def has_growing_queue(self) -> bool:
        """Whether it is gaining wagons, and trains wait outside all through the last third of the time."""
        *_, last_floor = _floors([reading.trains_outside for reading in self.readings])
        return self.is_gaining and last_floor > 0

    @property
    def through_on_time(self) -> float | None:
        """The share of the through trains that were not held, if there were any."""
        results = Results(self.station.plan, self.station.run.trace, self.to_s)
        trains = [train for train in results.through if self.from_s <= train.due_s < self.to_s]
        if not trains:
            return None
        return fmean(results.late_s(train) <= ON_TIME_S for train in trains)

    @cached_property
    def filling(self) -> dict[str, float]:
        """The destinations whose wagons pile up on the sorting tracks, each with the share that stays.

        Wagons pile up if the fewest that wait grow in number, beyond those that a train or a front waits for.
        """
        filling = {}
        for destination, wagons in self._sorted_wagons().items():
            waiting = [reading.waiting[destination] for reading in self.readings]
            first, second, third = _floors(waiting)
            share = (third - first) / (wagons * 2 / 3)  # the floors are two thirds of the days apart
            is_rising = first <= second <= third and share > _LEAST_SURPLUS
            if is_rising and third > _waited_for(self.station.plan, destination):
                filling[destination] = min(share, _MOST_KEPT)
        return filling

    def _daily_wagons(self) -> list[float]:
        """From the mean count of one day to that of the next, so that a train at midnight makes no jump."""
        readings = self.station.readings[: (self.warm_up_days + self.days) * HOURS_A_DAY]
        counts = np.array([reading.wagons_in for reading in readings]).reshape(-1, HOURS_A_DAY)
        return np.diff(counts.mean(axis=1))[-self.days :].tolist()

    def _sorted_wagons(self) -> Counter[str]:
        """How many wagons came to the sorting tracks of each destination."""
        trace = self.station.run.trace
        wagons: Counter[str] = Counter()
        for change in trace.changes:
            if change.stage in ("to_place", "accumulation") and self.from_s <= change.at_s < self.to_s:
                wagons[trace.destination_of(change.wagons[0], change.at_s)] += len(change.wagons)
        return wagons


def settled_window(
    station: LoadedStation, length: RunLength, counter: RunCounter, has_queue: bool
) -> CountedWindow:
    """Warm a station up, and run it for the days that count. While its tracks fill, count later days."""
    _run_for(station, WARM_UP, counter, is_counted=False)
    window = CountedWindow(station, _run_for(station, length, counter, is_counted=True))
    for delay in range(1, _MOST_DELAYS + 1):
        if _is_settled(window, has_queue):
            break
        filled_before = window.filling
        _run_for(station, RunLength(days=window.days // 2, trains=0), counter, is_counted=False)
        window = CountedWindow(station, window.days)
        if delay == _MOST_DELAYS:
            window.never_full = {
                name: share for name, share in window.filling.items() if name in filled_before
            }
    counter.count_run()
    return window


def is_scheduled(outbound: Outbound) -> bool:
    """Whether a departure's trains leave only at set times, however many wagons wait."""
    return bool(outbound.timetable) or outbound.policy == "rigid"


def _is_settled(window: CountedWindow, has_queue: bool) -> bool:
    """Trains that come at a set rate either form a growing queue, or leave the station as full as it was."""
    if has_queue:
        return not window.filling
    return window.has_growing_queue or not (window.filling or window.is_gaining)


def _run_for(station: LoadedStation, length: RunLength, counter: RunCounter, is_counted: bool) -> int:
    """Returns the days that it took."""
    trains_before = station.readings[-1].trains_in if station.readings else 0
    for days in range(1, length.most_days + 1):
        station.run_a_day()
        trains = station.readings[-1].trains_in - trains_before
        share = min(days / length.days, (trains + 1) / (length.trains + 1))
        counter.tell(share if is_counted else 0)
        if share >= 1:
            break
    return days


def _floors(counts: Sequence[int]) -> list[int]:
    """The least count in each third of the time."""
    return [int(third.min()) for third in np.array_split(counts, 3)]


def _waited_for(plan: StationPlan, destination: str) -> int:
    """How many wagons may stand on a destination's tracks merely for want of more."""
    if destination in plan.fronts:
        return plan.fronts[destination].min_wagons
    carriers = [
        plan.outbound[name] for name, service in plan.services.items() if destination in service.blocks
    ]
    if all(map(is_scheduled, carriers)):
        return min(outbound.least_wagons for outbound in carriers)
    return plan.batches[destination]
