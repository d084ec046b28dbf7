"""Checks a record against the settings as they were typed, with none of the policies' or engines' code.

It takes the trains before each one as given, and works out when that one was due and with what.
"""

from typing import Any

import numpy as np

from station_abm.accumulation.arrivals import Times
from station_abm.accumulation.record import AccumulationRecord
from station_abm.core.departures import Departures

_DAY_S = 86_400
_SHOWN = 5  # findings of one kind


def audit(record: AccumulationRecord) -> list[str]:
    rules, come_s, leave_s, wagons = record.departures, record.arrivals.times_s, record.leave_s, record.wagons
    if (np.diff(come_s) < 0).any() or (np.diff(leave_s) < 0).any():
        return ["arrivals or departures are out of order"]
    gone, end_s = np.concatenate(([0], np.cumsum(wagons))), record.arrivals.days * _DAY_S
    waiting = np.searchsorted(come_s, leave_s, "right") - gone[:-1]
    open_s = _open_seconds(rules)
    due_s = _due_s(rules, open_s, come_s, np.concatenate(([0], leave_s)), gone)
    faults = {
        "is empty or over the length limit": (wagons < 1) | (wagons > rules.train_wagons),
        "takes wagons that have not arrived": wagons > waiting,
        "leaves behind wagons that it has room for": wagons < np.minimum(waiting, rules.train_wagons),
        "leaves in closed hours": _next_open_s(open_s, leave_s) != leave_s,
        "leaves after the run has ended": leave_s > end_s,
        f"leaves before the {rules.policy} policy allows": leave_s < due_s[:-1],
        f"leaves later than the {rules.policy} policy demands": leave_s > due_s[:-1],
    }
    findings = [
        f"train {train + 1}, at {leave_s[train]:.0f} s, {fault}"
        for fault, trains in faults.items()
        for train in np.flatnonzero(trains)[:_SHOWN]
    ]
    return findings + [f"a train was due at {due_s[-1]:.0f} s and never left"] * bool(due_s[-1] <= end_s)


def _due_s(rules: Departures, open_s: Any, come_s: Times, previous_s: Times, gone: Any) -> Times:
    def gathered_s(wagons: int) -> Times:
        last = np.clip(gone + wagons - 1, 0, None)
        times_s = np.full(len(gone), 1e12)  # never
        times_s[last < len(come_s)] = come_s[last[last < len(come_s)]]
        return np.maximum(times_s, previous_s)

    full_s = _next_open_s(open_s, gathered_s(rules.train_wagons))
    if rules.policy == "norm":
        return full_s
    enough_s, count = gathered_s(max(rules.min_wagons, 1)), rules.slots_per_day or 1
    if rules.slot_times or rules.policy == "rigid":
        typed = np.unique(np.round(rules.slot_times) % _DAY_S)
        times = typed if len(typed) else open_s[np.arange(count) * len(open_s) // count]
        slot_s = _next_of(times, np.where(enough_s > previous_s, enough_s, np.floor(previous_s) + 1))
    else:
        interval_s = round(_DAY_S / count)
        intervals = np.maximum(np.ceil((enough_s - previous_s) / interval_s), 1)
        slot_s = _next_open_s(open_s, previous_s + intervals * interval_s)
        # The slot before may have been put off by closed hours until enough wagons had come.
        put_off_s = _next_open_s(open_s, previous_s + np.maximum(intervals - 1, 1) * interval_s)
        slot_s = np.where(put_off_s >= enough_s, put_off_s, slot_s)
    return slot_s if rules.policy == "rigid" else np.minimum(slot_s, full_s)


def _open_seconds(rules: Departures) -> Any:
    second, closed = np.arange(_DAY_S), np.zeros(_DAY_S, bool)
    for start, end in np.round(rules.closed_hours):
        closed |= (start <= second) & (second < end) if start <= end else (start <= second) | (second < end)
    return second[~closed]


def _next_open_s(open_s: Any, times_s: Times) -> Times:
    return np.maximum(times_s, _next_of(open_s, np.floor(times_s)))


def _next_of(times_of_day: Any, from_s: Times) -> Times:
    days, of_day_s = np.divmod(from_s, _DAY_S)
    with_tomorrow = np.append(times_of_day, times_of_day[0] + _DAY_S)
    return days * _DAY_S + with_tomorrow[np.searchsorted(with_tomorrow, of_day_s)]
