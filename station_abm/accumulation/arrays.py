"""The `arrays` engine. It goes from train to train, and never visits a wagon."""

import math
from bisect import bisect_right

import numpy as np

from station_abm.accumulation.arrivals import Times, WagonArrivals
from station_abm.accumulation.record import AccumulationRecord, Counts, openings_s, timetabled_s
from station_abm.core.departures import Departures


def run_arrays(arrivals: WagonArrivals, departures: Departures) -> AccumulationRecord:
    trains = {"norm": _norm, "rigid": _rigid, "flexible": _flexible}[departures.policy]
    return AccumulationRecord(arrivals, departures, *trains(arrivals, departures))


def _norm(arrivals: WagonArrivals, departures: Departures) -> tuple[Times, Counts]:
    size = departures.train_wagons
    leave_s = openings_s(departures.hours, arrivals.times_s[size - 1 :: size])
    leave_s = leave_s[leave_s <= arrivals.end_s]
    return leave_s, np.full(len(leave_s), size, np.int64)


def _rigid(arrivals: WagonArrivals, departures: Departures) -> tuple[Times, Counts]:
    slots_s = timetabled_s(departures, arrivals.days)
    size, least = departures.train_wagons, departures.least_wagons
    gone, taken = 0, []
    for come in arrivals.count_by(slots_s).tolist():
        waiting = come - gone
        count = size if waiting > size else waiting if waiting >= least else 0
        gone += count
        taken.append(count)
    wagons = np.array(taken, np.int64)
    return slots_s[wagons > 0], wagons[wagons > 0]


def _flexible(arrivals: WagonArrivals, departures: Departures) -> tuple[Times, Counts]:
    times_s = arrivals.times_s.data  # indexed as plain floats, which is quicker than numpy's
    size, least, interval_s = departures.train_wagons, departures.least_wagons, departures.interval_s
    opening_s, has_closed_hours = departures.hours.opening_s, bool(departures.closed_hours)
    has_timetable, total, end_s = bool(departures.timetable), len(times_s), arrivals.end_s
    now_s, gone = 0.0, 0
    leave_s, wagons = [], []
    while gone + least <= total:
        enough_s, slot_s = times_s[gone + least - 1], now_s + interval_s
        if has_timetable or slot_s < enough_s:
            slot_s = departures.slot_s(enough_s, now_s)
        full_s = times_s[gone + size - 1] if gone + size <= total else math.inf
        now_s = full_s if full_s < slot_s else slot_s
        if has_closed_hours:
            now_s = opening_s(now_s)
        if now_s > end_s:
            break
        count = (
            size if full_s <= now_s else bisect_right(times_s, now_s, gone, min(gone + size, total)) - gone
        )
        gone += count
        leave_s.append(now_s)
        wagons.append(count)
    return np.array(leave_s, float), np.array(wagons, np.int64)
