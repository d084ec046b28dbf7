"""KPIs, tables and positions, all read from the trace."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import pandas as pd

from station_abm.norms.rolling import GAP_M, HARD_KMH
from station_abm.trace.record import HALF_RUNS, RELEASES, Activity, Movement, Operation, Roll, Trace

WORK = (*HALF_RUNS, "operations", "waiting")
_WHEN = "step locomotive start_s end_s"


def work_of(activity: Activity) -> str:
    """Which of `WORK` an activity counts as."""
    if activity.kind == "wait":
        return "waiting"
    if activity.kind in HALF_RUNS:
        return activity.kind
    if activity.kind in RELEASES:
        return "push"
    return "operations"


def activities(trace: Trace, from_s: float = 0, to_s: float = math.inf) -> list[Movement | Operation]:
    """All that takes time, in the order in which it starts."""
    every: list[Movement | Operation] = [*trace.movements, *trace.operations]
    within = [activity for activity in every if activity.end_s > from_s and activity.start_s <= to_s]
    timed = [activity for activity in within if activity.duration_s]
    return sorted(timed, key=lambda activity: (activity.start_s, activity.step))


def kpis(trace: Trace) -> dict[str, float]:
    """The figures of a sorting."""
    spent_s = _spent_s(activities(trace))
    working_s = sum(spent_s.values()) - spent_s["waiting"]
    on_duty_s = trace.duration_s * sum(vehicle.is_locomotive for vehicle in trace.vehicles.values())
    figures = {
        "time_s": trace.duration_s,
        "half_runs": sum(movement.starts_half_run for movement in trace.movements),
        "moves": sum(order.kind != "go" for order in trace.orders),
        "distance_m": math.fsum(movement.length_m for movement in trace.movements),
        **{f"{work}_s": seconds for work, seconds in spent_s.items()},
        "locomotive_use": working_s / on_duty_s if on_duty_s else 0.0,
    }
    if trace.rolls:
        figures |= roll_kpis(trace.rolls)
    return {name: round(figure, 6) for name, figure in figures.items()}


def roll_kpis(rolls: Sequence[Roll]) -> dict[str, float]:
    """How many cuts rolled, and how many of them ended badly."""
    return {
        "cuts_rolled": len(rolls),
        "hard_couplings": sum(roll.coupling_kmh > HARD_KMH for roll in rolls),
        "gaps": sum(roll.gap_m > GAP_M for roll in rolls),
        "wrong_tracks": sum(roll.track != roll.bound_for for roll in rolls),
    }


def positions(trace: Trace, at_s: float) -> pd.DataFrame:
    """The centre of each vehicle that is on the layout at a time."""
    places = {name: trace.place(name, at_s) for name in trace.present(at_s)}
    rows = [(name, *place.point(place.length_m / 2)) for name, place in places.items()]
    return pd.DataFrame(rows, columns=["vehicle", "x_m", "y_m"])


def tables(trace: Trace) -> dict[str, pd.DataFrame]:
    """The tables of a sorting."""
    timed = activities(trace)
    spent = " ".join(f"{work}_s" for work in WORK)
    named = {
        "steps": _table(f"{_WHEN} action track wagons wagon_numbers", _step_rows(trace)),
        "half_runs": half_runs_table(timed, trace.rolls),
        "operations": _table(f"{_WHEN} kind amount subjects", _operation_rows(timed)),
        "routes": routes_table(trace),
        "wagons": _table("wagon destination length_m from_track to_track distance_m", _wagon_rows(trace)),
        "locomotives": _table(f"locomotive {spent} distance_m", _locomotive_rows(trace, timed)),
    }
    if trace.rolls:
        named["rolls"] = rolls_table(trace)
    return named


def rolls_table(trace: Trace) -> pd.DataFrame:
    """A row for each cut that was kicked or humped."""
    rows = []
    for roll in trace.rolls:
        where = roll.track, roll.wagons, float(roll.start_s), float(roll.end_s), roll.coupling_kmh, roll.gap_m
        how = roll.kind, roll.bound_for, roll.length_m, roll.speed_kmh, roll.resistance
        rows.append((*where, *how, roll.step, roll.locomotive, " ".join(roll.vehicles)))
    columns = "track wagons start_s end_s coupling_kmh gap_m kind bound_for length_m top_kmh resistance"
    return _table(f"{columns} step locomotive wagon_numbers", rows)


def half_runs_table(timed: Iterable[Activity], rolls: Iterable[Roll]) -> pd.DataFrame:
    """A row for each half-run among some activities. A kick or a humping has its wagons at the start."""
    let_go = {(roll.locomotive, roll.start_s): roll.wagons for roll in rolls}
    half_runs: list[list[Movement]] = []
    latest: dict[str, list[Movement]] = {}  # by locomotive
    for movement in timed:
        if isinstance(movement, Movement) and movement.starts_half_run:
            latest[movement.locomotive] = [movement]
            half_runs.append(latest[movement.locomotive])
        elif isinstance(movement, Movement) and movement.kind in RELEASES:
            latest[movement.locomotive].append(movement)
    rows = []
    for parts in half_runs:
        first = parts[0]
        when = first.step, first.locomotive, float(first.start_s), float(parts[-1].end_s)
        length_m = sum([part.length_m for part in parts])
        wagons = first.wagons + let_go.get((first.locomotive, first.start_s), 0)
        rows.append((*when, length_m, wagons, first.speed_kmh, first.kind))
    return _table(f"{_WHEN} length_m wagons speed_kmh kind", rows)


def routes_table(trace: Trace) -> pd.DataFrame:
    """A row for each route that was locked, until its last section was released."""
    listed = cache(lambda sections: ", ".join(sorted(sections)))
    rows = [
        (lock.step, lock.locomotive, lock.start_s, lock.end_s, listed(lock.sections)) for lock in trace.locks
    ]
    return _table(f"{_WHEN} sections", rows).replace(math.inf, math.nan)


def _table(columns: str, rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=columns.split()).round(6)


def _when(activity: Activity) -> tuple[int, str, float, float]:
    return activity.step, activity.locomotive, float(activity.start_s), float(activity.end_s)


def _spent_s(timed: Iterable[Activity]) -> dict[str, float]:
    spent_s = dict.fromkeys(WORK, 0.0)
    for activity in timed:
        spent_s[work_of(activity)] += activity.duration_s
    return spent_s


def _step_rows(trace: Trace) -> Iterator[Sequence[Any]]:
    for order in sorted(trace.orders, key=lambda order: order.step):
        yield *_when(order), order.kind, order.track, len(order.wagons), " ".join(order.wagons)


def _operation_rows(timed: Iterable[Movement | Operation]) -> Iterator[Sequence[Any]]:
    for activity in timed:
        if isinstance(activity, Operation):
            yield *_when(activity), activity.kind, activity.amount, " ".join(activity.subjects)
        elif work_of(activity) == "operations":
            yield *_when(activity), activity.kind, activity.length_m, ""


def _wagon_rows(trace: Trace) -> Iterator[Sequence[Any]]:
    end_s = trace.duration_s
    for name, wagon in trace.vehicles.items():
        if not wagon.is_locomotive:
            tracks = trace.track_under(name, -1), trace.track_under(name, end_s)
            yield name, wagon.destination, wagon.length_m, *tracks, _distance_m(trace, name)


def _locomotive_rows(trace: Trace, timed: Sequence[Activity]) -> Iterator[Sequence[Any]]:
    for name, vehicle in trace.vehicles.items():
        if vehicle.is_locomotive:
            spent_s = _spent_s(activity for activity in timed if activity.locomotive == name)
            yield name, *spent_s.values(), _distance_m(trace, name)


def _distance_m(trace: Trace, vehicle: str) -> float:
    return math.fsum(movement.length_m for movement in trace.rides(vehicle))
