"""KPIs, tables and positions, all read from the trace."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from station_abm.errors import InputError
from station_abm.texts import Text
from station_abm.trace.record import HALF_RUNS, Activity, Movement, Operation, Trace

WORK = (*HALF_RUNS, "operations", "waiting")


def work_of(activity: Activity) -> str:
    """Which of `WORK` an activity counts as."""
    if activity.kind == "wait":
        return "waiting"
    return activity.kind if activity.kind in HALF_RUNS else "operations"


def activities(trace: Trace, from_s: float = 0, to_s: float = math.inf) -> list[Movement | Operation]:
    """All that takes time, in the order in which it starts."""
    every: list[Movement | Operation] = [*trace.movements, *trace.operations]
    timed = (each for each in every if each.duration_s and each.end_s > from_s and each.start_s <= to_s)
    return sorted(timed, key=lambda activity: (activity.start_s, activity.step))


def kpis(trace: Trace) -> dict[str, float]:
    spent_s = dict.fromkeys(WORK, 0.0)
    for activity in activities(trace):
        spent_s[work_of(activity)] += activity.duration_s
    offered_s = trace.duration_s * sum(vehicle.is_locomotive for vehicle in trace.vehicles.values())
    figures = {
        "time_s": trace.duration_s,
        "half_runs": sum(movement.kind in HALF_RUNS for movement in trace.movements),
        "moves": sum(order.kind != "go" for order in trace.orders),
        "distance_m": math.fsum(movement.length_m for movement in trace.movements),
        **{f"{work}_s": seconds for work, seconds in spent_s.items()},
        "locomotive_use": (sum(spent_s.values()) - spent_s["waiting"]) / offered_s if offered_s else 0.0,
    }
    return {name: round(figure, 6) for name, figure in figures.items()}


def positions(trace: Trace, at_s: float) -> pd.DataFrame:
    if math.isnan(at_s):
        raise InputError(Text("{name} must be a finite number of at least {least}.", name="t", least=0))
    places = {name: trace.place(name, at_s) for name in trace.present(at_s)}
    rows = [(name, *place.point(place.length_m / 2)) for name, place in places.items()]
    return pd.DataFrame(rows, columns=["vehicle", "x_m", "y_m"])


def tables(trace: Trace) -> dict[str, pd.DataFrame]:
    timed = activities(trace)
    half_runs = [each for each in timed if isinstance(each, Movement) and each.kind in HALF_RUNS]
    orders = sorted(trace.orders, key=lambda order: order.step)
    return {
        "steps": _table(
            "step locomotive start_s end_s action track wagons wagon_numbers",
            ((*_when(o), o.kind, o.track, len(o.wagons), " ".join(o.wagons)) for o in orders),
        ),
        "half_runs": _table(
            "step locomotive start_s end_s length_m wagons speed_kmh kind",
            ((*_when(m), m.length_m, m.wagons, m.speed_kmh, m.kind) for m in half_runs),
        ),
        "operations": _table(
            "step locomotive start_s end_s kind amount subjects",
            (_operation_row(each) for each in timed if each.kind not in HALF_RUNS),
        ),
        "wagons": _table(
            "wagon destination length_m from_track to_track distance_m",
            (
                _wagon_row(trace, name)
                for name, vehicle in trace.vehicles.items()
                if not vehicle.is_locomotive
            ),
        ),
        "locomotives": _table(
            " ".join(["locomotive", *(f"{work}_s" for work in WORK), "distance_m"]),
            (_locomotive_row(trace, name, timed) for name, v in trace.vehicles.items() if v.is_locomotive),
        ),
    }


def _table(columns: str, rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=columns.split()).round(6)


def _when(activity: Activity) -> tuple[int, str, float, float]:
    return activity.step, activity.locomotive, float(activity.start_s), float(activity.end_s)


def _operation_row(each: Movement | Operation) -> Sequence[Any]:
    if isinstance(each, Movement):
        return *_when(each), each.kind, each.length_m, ""
    return *_when(each), each.kind, each.amount, " ".join(each.subjects)


def _wagon_row(trace: Trace, name: str) -> Sequence[Any]:
    wagon = trace.vehicles[name]
    tracks = trace.track_under(name, -1), trace.track_under(name, trace.duration_s)
    return name, wagon.destination, wagon.length_m, *tracks, _distance_m(trace, name)


def _locomotive_row(trace: Trace, name: str, timed: Sequence[Activity]) -> Sequence[Any]:
    own = [each for each in timed if each.locomotive == name]
    spent_s = (math.fsum(each.duration_s for each in own if work_of(each) == work) for work in WORK)
    return name, *spent_s, _distance_m(trace, name)


def _distance_m(trace: Trace, vehicle: str) -> float:
    return math.fsum(movement.length_m for movement in trace.rides(vehicle))
