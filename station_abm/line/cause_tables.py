"""The tables of a run that tell how the trains kept time, and what the works cost."""

from collections.abc import Iterator
from typing import Any

from station_abm.files.times import HOUR_S
from station_abm.line.calls import late_starts_s, times_at_stations
from station_abm.line.plan import LinePlan
from station_abm.line.punctuality import by_category
from station_abm.line.record import LineRecord
from station_abm.line.root_results import root_totals, window_costs

_Rows = Iterator[tuple[Any, ...]]

ROOT_COLUMNS = "kind name delay_h trains"
COST_COLUMNS = "name closed_h window_h speed_limit_h delay_h trains"
CATEGORY_COLUMNS = "category trains delivered on_time_share mean_late_min worst_late_min delay_h"
STOP_COLUMNS = "train category station booked_arrival_s booked_departure_s arrival_s departure_s late_s"
STATION_WINDOW_COLUMNS = "name station direction track start_s end_s late_start_s"
LIMIT_COLUMNS = "name from_km to_km speed_kmh track start_s end_s"


def root_rows(record: LineRecord) -> _Rows:
    """A row for each root cause."""
    for total in root_totals(record):
        yield total.root.kind, str(total.root.name), total.lost_s / HOUR_S, total.trains


def cost_rows(record: LineRecord) -> _Rows:
    """A row for each name among the windows and the temporary speed limits."""
    for cost in window_costs(record):
        times_s = (cost.closed_s, cost.window_s, cost.speed_limit_s, cost.lost_s)
        yield str(cost.name), *(time_s / HOUR_S for time_s in times_s), cost.trains


def category_rows(record: LineRecord) -> _Rows:
    """A row for each category."""
    for name, kept in by_category(record).items():
        mean_min = None if kept.mean_late_s is None else kept.mean_late_s / 60
        worst_min = None if kept.worst_late_s is None else kept.worst_late_s / 60
        yield name, kept.trains, kept.delivered, kept.on_time_share, mean_min, worst_min, kept.lost_s / HOUR_S


def stop_rows(record: LineRecord) -> _Rows:
    """A row for each booked stop that a train has reached. It is late by the worse of its two times."""
    for journey in record.journeys:
        booked = {stop.station: stop for stop in journey.working.stops}
        if not booked:
            continue
        for times in times_at_stations(journey):
            stop = booked.get(times.station)
            if not stop or times.arrives_s > record.until_s:
                continue
            departs_s = times.departs_s if times.departs_s <= record.until_s else None
            due_in_s = None if stop.arrives_s is None else journey.offered_s + stop.arrives_s
            due_out_s = None if stop.departs_s is None else journey.offered_s + stop.departs_s
            late_s = max(_later_by_s(times.arrives_s, due_in_s), _later_by_s(departs_s, due_out_s))
            station = record.plan.stations[times.station].name
            category = journey.category.name
            yield journey.name, category, station, due_in_s, due_out_s, times.arrives_s, departs_s, late_s


def station_window_rows(record: LineRecord) -> _Rows:
    """A row for each closure of a station's track. The tracks are numbered from 1."""
    plan = record.plan
    late_s = late_starts_s(record)
    for window in plan.station_windows:
        if window.end_s > 0 and window.start_s < plan.end_s:
            place = (plan.stations[window.station].name, window.direction, window.berth + 1)
            yield str(window.name), *place, window.start_s, window.end_s, late_s.get(window, 0.0)


def limit_rows(plan: LinePlan) -> _Rows:
    """A row for each time for which a speed limit is in force, cut to the run."""
    for limit in plan.speed_limits:
        if limit.end_s > 0 and limit.start_s < plan.end_s:
            place = (limit.from_m / 1000, limit.to_m / 1000)
            span = (max(limit.start_s, 0.0), min(limit.end_s, plan.end_s))
            yield str(limit.name), *place, limit.speed_ms * 3.6, limit.track or "both", *span


def _later_by_s(actual_s: float | None, booked_s: float | None) -> float:
    if actual_s is None or booked_s is None:
        return 0.0
    return max(actual_s - booked_s, 0.0)
