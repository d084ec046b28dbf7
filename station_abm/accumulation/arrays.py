"""The `arrays` engine. It goes from train to train, and never visits a wagon."""

import math
from bisect import bisect_right

import numpy as np

from station_abm.accumulation.arrivals import Times, WagonArrivals
from station_abm.accumulation.record import AccumulationRecord, Counts, openings_s, timetabled_s
from station_abm.core.departures import Departures


def run_arrays(arrivals: WagonArrivals, departures: Departures) -> AccumulationRecord:
    """The trains that a policy makes of these arrivals."""
    if departures.policy == "norm":
        leave_s, wagons = _norm(arrivals, departures)
    elif departures.policy == "rigid":
        leave_s, wagons = _rigid(arrivals, departures)
    else:
        leave_s, wagons = _flexible(arrivals, departures)
    return AccumulationRecord(arrivals, departures, leave_s, wagons)


def _norm(arrivals: WagonArrivals, departures: Departures) -> tuple[Times, Counts]:
    size = departures.train_wagons
    full_s = arrivals.times_s[size - 1 :: size]
    leave_s = openings_s(departures.hours, full_s)
    leave_s = leave_s[leave_s <= arrivals.end_s]
    return leave_s, np.full(len(leave_s), size, np.int64)


def _rigid(arrivals: WagonArrivals, departures: Departures) -> tuple[Times, Counts]:
    slots_s = timetabled_s(departures, arrivals.days)
    size = departures.train_wagons
    least = departures.least_wagons
    gone = 0
    taken = []
    for come in arrivals.count_by(slots_s).tolist():
        count = come - gone
        if count > size:
            count = size
        elif count < least:
            count = 0
        gone += count
        taken.append(count)
    wagons = np.array(taken, np.int64)
    return slots_s[wagons > 0], wagons[wagons > 0]


def _flexible(arrivals: WagonArrivals, departures: Departures) -> tuple[Times, Counts]:
    # The loop runs for millions of trains, so all that it reads is looked up once.
    times_s = arrivals.times_s.data  # indexed as plain floats, which is quicker than numpy's
    total = len(times_s)
    end_s = arrivals.end_s
    size = departures.train_wagons
    least = departures.least_wagons
    interval_s = departures.interval_s
    opening_s = departures.hours.opening_s
    has_closed_hours = bool(departures.closed_hours)
    has_timetable = bool(departures.fixed_slots_s)

    now_s = 0.0
    gone = 0
    leave_s = []
    wagons = []
    while gone + least <= total:
        enough_s = times_s[gone + least - 1]
        slot_s = now_s + interval_s
        if has_timetable or slot_s < enough_s:
            slot_s = departures.slot_s(enough_s, now_s)
        full_s = times_s[gone + size - 1] if gone + size <= total else math.inf
        now_s = full_s if full_s < slot_s else slot_s  # quicker than `min`
        if has_closed_hours:
            now_s = opening_s(now_s)
        if now_s > end_s:
            break
        if full_s <= now_s:
            count = size
        else:
            count = bisect_right(times_s, now_s, gone, min(gone + size, total)) - gone
        gone += count
        leave_s.append(now_s)
        wagons.append(count)
    return np.array(leave_s, float), np.array(wagons, np.int64)
