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
    arrivals: WagonArrivals
    departures: Departures
    leave_s: Times
    wagons: Counts

    @cached_property
    def gone(self) -> Counts:
        """How many wagons have left after no train, one train, two trains…"""
        return np.concatenate(([0], self.wagons.cumsum()))

    def gone_by(self, t: Any) -> Any:
        return self.gone[self.leave_s.searchsorted(t, "right")]

    def queue(self, t: Any) -> Any:
        """The wagons on the track at each time in `t`, once that moment's trains have left."""
        return self.arrivals.count_by(t) - self.gone_by(t)

    def before_trains(self) -> Counts:
        """The wagons on the track as each train is about to leave."""
        return self.arrivals.count_by(self.leave_s) - self.gone[:-1]

    def waits_s(self) -> Times:
        """Of each wagon that has left."""
        waits_s = self.leave_s.repeat(self.wagons)
        waits_s -= self.arrivals.times_s[: len(waits_s)]
        return waits_s

    def wagon_s(self) -> float:
        """The time that all wagons have stood, those still there at the end included."""
        times_s, end_s = self.arrivals.times_s, self.arrivals.end_s
        until_s = (self.leave_s * self.wagons).sum() + (len(times_s) - self.gone[-1]) * end_s
        return max(0.0, float(until_s - times_s.sum()))

    def days_of_trains(self) -> Counts:
        """Counted from 0. A train at midnight takes the wagons of the day that ends, and belongs to it."""
        return np.maximum(np.ceil(self.leave_s / DAY_S).astype(np.int64) - 1, 0)

    def slots_s(self) -> Times:
        """Each moment at which a train left, or could have left and had too few wagons."""
        departures, end_s = self.departures, self.arrivals.end_s
        if departures.policy == "norm":
            offered_s = self.leave_s[:0]
        elif departures.timetable:
            offered_s = timetabled_s(departures, self.arrivals.days)
        else:
            previous_s = np.concatenate(([0], self.leave_s))
            passed = (np.diff(previous_s, append=end_s) // departures.interval_s).astype(np.int64)
            intervals = np.arange(1, passed.sum() + 1) - (passed.cumsum() - passed).repeat(passed)
            offered_s = openings_s(
                departures.hours, previous_s.repeat(passed) + intervals * departures.interval_s
            )
        slots_s = np.sort(np.concatenate((self.leave_s, offered_s[offered_s <= end_s])), kind="stable")
        return slots_s[np.diff(slots_s, prepend=-1) > 0]


def timetabled_s(departures: Departures, days: int) -> Times:
    """Every fixed slot after the start, up to and with the last midnight."""
    slots_s = np.add.outer(np.arange(days + 1.0) * DAY_S, departures.timetable).ravel()
    return slots_s[(slots_s > 0) & (slots_s <= days * DAY_S)]


def openings_s(hours: OpenHours, times_s: Times) -> Times:
    """`OpenHours.opening_s` of many times at once."""
    if not hours.edges:
        return times_s
    days, of_day_s = np.divmod(times_s, DAY_S)
    passed = np.searchsorted(hours.edges, of_day_s, "right")
    return np.where(passed % 2, days * DAY_S + np.take(hours.edges, passed, mode="clip"), times_s)
