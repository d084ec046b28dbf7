"""The KPIs of a record."""

import math
from typing import Any

import numpy as np

from station_abm.accumulation.arrays import run_arrays
from station_abm.accumulation.costs import YEAR_DAYS, Costs
from station_abm.accumulation.record import AccumulationRecord
from station_abm.files.times import HOUR_S


def kpis(record: AccumulationRecord, costs: Costs) -> dict[str, float]:
    """The run's trains, waits and costs, under the names that `docs/accumulation.md` lists."""
    arrivals = record.arrivals
    come = len(arrivals.times_s)
    gone = int(record.gone[-1])
    waits_s = record.waits_s()
    intervals_s = np.diff(record.leave_s)
    if len(intervals_s) and np.ptp(intervals_s) <= 1:  # even slots, but for their rounding to the second
        intervals_s.fill(intervals_s.mean())
    own = yearly(record, costs)
    full_trains_only = record.departures.model_copy(update={"policy": "norm"})
    full = yearly(run_arrays(arrivals, full_trains_only), costs)
    return {
        **_spread("trains_per_day", np.bincount(record.days_of_trains(), minlength=arrivals.days)),
        **_spread("interval_h", intervals_s, HOUR_S),
        **_spread("wagons_per_train", record.wagons),
        **_spread("wait_h", waits_s, HOUR_S),
        "queue_wagons": record.wagon_s() / arrivals.end_s,
        "reliability": reliability(record),
        "stable": int(not record.departures.instability(arrivals.wagons_per_day)),
        "wait_max_h": float(waits_s.max(initial=0)) / HOUR_S,
        "queue_max_wagons": int(record.before_trains().max(initial=come - gone)),
        "days": arrivals.days,
        "trains": len(record.wagons),
        "wagons_in": come,
        "wagons_out": gone,
        "wagons_on_hand": come - gone,
        **own,
        # Against waiting for full trains, on the same arrivals.
        "saved_wagon_hours_per_year": full["wagon_hours_per_year"] - own["wagon_hours_per_year"],
        "waiting_saving_per_year": full["waiting_cost_per_year"] - own["waiting_cost_per_year"],
        "extra_trains_per_year": own["trains_per_year"] - full["trains_per_year"],
        "extra_train_cost_per_year": own["train_cost_per_year"] - full["train_cost_per_year"],
        "net_saving_per_year": full["cost_per_year"] - own["cost_per_year"],
    }


def yearly(record: AccumulationRecord, costs: Costs) -> dict[str, float]:
    """The wagon-hours and the trains of a year like this run, and what they cost."""
    years = record.arrivals.days / YEAR_DAYS
    wagon_hours = record.wagon_s() / HOUR_S / years
    trains = len(record.wagons) / years
    return {
        "wagon_hours_per_year": wagon_hours,
        "trains_per_year": trains,
        "waiting_cost_per_year": wagon_hours * costs.wagon_hour,
        "train_cost_per_year": trains * costs.per_train,
        "cost_per_year": wagon_hours * costs.wagon_hour + trains * costs.per_train,
    }


def reliability(record: AccumulationRecord) -> float:
    """The share of slots that leave no wagon behind."""
    slots_s = record.slots_s()
    if not len(slots_s):
        return float(not len(record.arrivals.times_s))
    return float((record.queue(slots_s) == 0).mean())


def _spread(name: str, values: Any, unit: float = 1) -> dict[str, float]:
    """The mean, and the standard deviation as a share of it. Both are 0 if there is nothing to measure."""
    total = float(values.sum())
    if not total:
        return {name: 0.0, f"{name}_cv": 0.0}
    squares = float(np.einsum("i,i", values, values))  # in one pass, and with no copy of millions of waits
    variation = math.sqrt(max(0.0, squares * len(values) / total**2 - 1))
    if variation <= 1e-6:  # a rounding error
        variation = 0.0
    return {name: total / len(values) / unit, f"{name}_cv": variation}
