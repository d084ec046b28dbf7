"""What an engine leaves behind: when each train left, and with how many wagons.

Wagons leave in the order in which they came, so each wagon's wait and the queue follow from that.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from station_abm.accumulation.arrivals import Times, WagonArrivals
from station_abm.core.departures import Departures
from station_abm.core.open_hours import OpenHours
from station_abm.files.times import DAY_S

Counts = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class AccumulationRecord:
    """A run's arrivals and its policy, with the time and the size of each train."""

    arrivals: WagonArrivals
    departures: Departures
    leave_s: Times
    wagons: Counts

    @cached_property
    def gone(self) -> Counts:
        """How many wagons have left after no train, one train, two trains…"""
        return np.concatenate(([0], self.wagons.cumsum()))

    def gone_by(self, at_s: Any) -> Any:
        """How many wagons have left by a time, or by each of many."""
        return self.gone[self.leave_s.searchsorted(at_s, "right")]

    def queue(self, at_s: Any) -> Any:
        """The wagons on the track at a time, or at each of many, once that moment's trains have left."""
        return self.arrivals.count_by(at_s) - self.gone_by(at_s)

    def before_trains(self) -> Counts:
        """The wagons on the track as each train is about to leave."""
        return self.arrivals.count_by(self.leave_s) - self.gone[:-1]

    def waits_s(self) -> Times:
        """How long each wagon that has left waited."""
        waits_s = self.leave_s.repeat(self.wagons)
        waits_s -= self.arrivals.times_s[: len(waits_s)]
        return waits_s

    def wagon_s(self) -> float:
        """The time that all wagons have stood, those still there at the end included."""
        arrivals_s = self.arrivals.times_s
        still_there = len(arrivals_s) - self.gone[-1]
        leavings_s = (self.leave_s * self.wagons).sum() + still_there * self.arrivals.end_s
        return max(0.0, float(leavings_s - arrivals_s.sum()))

    def days_of_trains(self) -> Counts:
        """The day of each train, counted from 0.

        A train at midnight takes the wagons of the day that ends, and belongs to it.
        """
        return np.maximum(np.ceil(self.leave_s / DAY_S).astype(np.int64) - 1, 0)

    def slots_s(self) -> Times:
        """Each moment at which a train left, or could have left and had too few wagons."""
        offered_s = self._offered_s()
        offered_s = offered_s[offered_s <= self.arrivals.end_s]
        slots_s = np.sort(np.concatenate((self.leave_s, offered_s)), kind="stable")
        is_new = np.diff(slots_s, prepend=-1) > 0
        return slots_s[is_new]

    def _offered_s(self) -> Times:
        departures = self.departures
        if departures.policy == "norm":
            return np.empty(0)
        if departures.fixed_slots_s:
            return timetabled_s(departures, self.arrivals.days)
        # From each departure on, slots come at even intervals until the next one.
        previous_s = np.concatenate(([0], self.leave_s))
        gaps_s = np.diff(previous_s, append=self.arrivals.end_s)
        slots_in_gap = (gaps_s // departures.interval_s).astype(np.int64)
        slots_before_gap = slots_in_gap.cumsum() - slots_in_gap
        number_in_gap = np.arange(1, slots_in_gap.sum() + 1) - slots_before_gap.repeat(slots_in_gap)
        due_s = previous_s.repeat(slots_in_gap) + number_in_gap * departures.interval_s
        return openings_s(departures.hours, due_s)


def timetabled_s(departures: Departures, days: int) -> Times:
    """Every fixed slot after the start, up to and with the last midnight."""
    midnights_s = np.arange(days + 1.0) * DAY_S
    slots_s = np.add.outer(midnights_s, departures.fixed_slots_s).ravel()
    return slots_s[(slots_s > 0) & (slots_s <= days * DAY_S)]


def openings_s(hours: OpenHours, times_s: Times) -> Times:
    """`OpenHours.opening_s` of many times at once."""
    if not hours.edges:
        return times_s
    days, of_day_s = np.divmod(times_s, DAY_S)
    edges_passed = np.searchsorted(hours.edges, of_day_s, "right")
    is_closed = edges_passed % 2
    next_edge_s = days * DAY_S + np.take(hours.edges, edges_passed, mode="clip")
    return np.where(is_closed, next_edge_s, times_s)
