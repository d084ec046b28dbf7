"""Checks a record against the settings as they were typed, with none of the policies' or engines' code.

It takes the trains before each one as given, and works out when that one was due and with what.
"""

from typing import Any

import numpy as np

from station_abm.accumulation.arrivals import Times
from station_abm.accumulation.record import AccumulationRecord
from station_abm.core.departures import Departures

_DAY_S = 86_400
_NEVER_S = 1e12
_SHOWN = 5  # findings of one kind


def audit(record: AccumulationRecord) -> list[str]:
    """Each way in which a train left against the rules, or failed to leave."""
    rules = record.departures
    come_s = record.arrivals.times_s
    leave_s = record.leave_s
    wagons = record.wagons
    if (np.diff(come_s) < 0).any() or (np.diff(leave_s) < 0).any():
        return ["arrivals or departures are out of order"]
    end_s = record.arrivals.days * _DAY_S
    gone = np.concatenate(([0], np.cumsum(wagons)))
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
    findings = []
    for fault, has_it in faults.items():
        for train in np.flatnonzero(has_it)[:_SHOWN]:
            findings.append(f"train {train + 1}, at {leave_s[train]:.0f} s, {fault}")
    if due_s[-1] <= end_s:
        findings.append(f"a train was due at {due_s[-1]:.0f} s and never left")
    return findings


def _due_s(rules: Departures, open_s: Any, come_s: Times, previous_s: Times, gone: Any) -> Times:
    """When each train should have left, and at last the one after them."""

    def gathered_s(wagons: int) -> Times:
        last_wagon = np.clip(gone + wagons - 1, 0, None)
        comes = last_wagon < len(come_s)
        times_s = np.full(len(gone), _NEVER_S)
        times_s[comes] = come_s[last_wagon[comes]]
        return np.maximum(times_s, previous_s)

    full_s = _next_open_s(open_s, gathered_s(rules.train_wagons))
    if rules.policy == "norm":
        return full_s
    enough_s = gathered_s(max(rules.min_wagons, 1))
    if rules.slot_times or rules.policy == "rigid":
        slot_s = _fixed_slot_s(rules, open_s, enough_s, previous_s)
    else:
        slot_s = _following_slot_s(rules, open_s, enough_s, previous_s)
    if rules.policy == "rigid":
        return slot_s
    return np.minimum(slot_s, full_s)


def _fixed_slot_s(rules: Departures, open_s: Any, enough_s: Times, previous_s: Times) -> Times:
    """The first slot of the timetable with enough wagons, after the previous departure."""
    if rules.slot_times:
        times_of_day_s = np.unique(np.round(rules.slot_times) % _DAY_S)
    else:
        slots = rules.slots_per_day or 1
        times_of_day_s = open_s[np.arange(slots) * len(open_s) // slots]
    from_s = np.where(enough_s > previous_s, enough_s, np.floor(previous_s) + 1)
    return _next_of(times_of_day_s, from_s)


def _following_slot_s(rules: Departures, open_s: Any, enough_s: Times, previous_s: Times) -> Times:
    """The first slot with enough wagons, of those that follow the previous departure at even intervals."""
    interval_s = round(_DAY_S / (rules.slots_per_day or 1))
    intervals = np.maximum(np.ceil((enough_s - previous_s) / interval_s), 1)
    slot_s = _next_open_s(open_s, previous_s + intervals * interval_s)
    # The slot before may have been put off by closed hours until enough wagons had come.
    put_off_s = _next_open_s(open_s, previous_s + np.maximum(intervals - 1, 1) * interval_s)
    return np.where(put_off_s >= enough_s, put_off_s, slot_s)


def _open_seconds(rules: Departures) -> Any:
    seconds = np.arange(_DAY_S)
    is_closed = np.zeros(_DAY_S, bool)
    for start_s, end_s in np.round(rules.closed_hours):
        if start_s <= end_s:
            is_closed |= (start_s <= seconds) & (seconds < end_s)
        else:  # over midnight
            is_closed |= (start_s <= seconds) | (seconds < end_s)
    return seconds[~is_closed]


def _next_open_s(open_s: Any, times_s: Times) -> Times:
    return np.maximum(times_s, _next_of(open_s, np.floor(times_s)))


def _next_of(times_of_day: Any, from_s: Times) -> Times:
    days, of_day_s = np.divmod(from_s, _DAY_S)
    with_tomorrow = np.append(times_of_day, times_of_day[0] + _DAY_S)
    return days * _DAY_S + with_tomorrow[np.searchsorted(with_tomorrow, of_day_s)]
