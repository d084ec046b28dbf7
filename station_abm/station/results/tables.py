"""A station's tables, all read from its trace."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from station_abm.files.times import HOUR_S
from station_abm.station.results.hump import HumpedTrain
from station_abm.station.results.kpis import Results
from station_abm.station.trace import STAGES
from station_abm.trace import results as yard_results

Cells = Iterator[Sequence[Any]]

_TRAINS = (
    "train direction destination wagons track due_s ready_s moved_s left_s category entrance length_m mass_t"
)
_STAGES = " ".join(f"{stage}_s" for stage in STAGES)
_WAGONS = (
    f"wagon destination entered_s left_s {_STAGES} length_m mass_t train_in train_out position_out type code"
)


def tables(results: Results) -> dict[str, pd.DataFrame]:
    """Each table by its name."""
    hours = range(math.ceil(results.from_s / HOUR_S), int(results.until_s / HOUR_S) + 1)
    named = {
        "trains": _table(_TRAINS, _trains(results)),
        "jobs": _table("locomotive job subject wagons start_s end_s", _jobs(results)),
        "half_runs": yard_results.half_runs_table(results.trace.movements, results.trace.rolls),
        "routes": yard_results.routes_table(results.trace),
        "wagons": _table(_WAGONS, _wagons(results)).astype({"position_out": "Int64"}),
        "connections": _table("wagon train_in train_booked missed", results.connections),
        "operations": _table("train operation crew track start_s end_s", _operations(results)),
        "waits": _table("cause place subject wagons start_s end_s", _waits(results)),
        "locomotives": _table("locomotive jobs use", _locomotives(results)),
        "tracks": _table("track use mean_wagons", _tracks(results)),
        "turnouts": _table("turnout use movements throws", _turnouts(results)),
        "resources": _table("resource name use", results.usage.resources),
        "hours": pd.DataFrame({"hour": hours, **results.series([hour * HOUR_S for hour in hours])}),
    }
    if results.hump or results.plan.settings.kicks:
        named["rolls"] = yard_results.rolls_table(results.trace)
    if results.hump:
        named["humpings"] = _table(" ".join(HumpedTrain._fields), results.hump.humpings)
    return named


def _table(columns: str, rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    """What has not ended has an empty cell."""
    return pd.DataFrame(list(rows), columns=columns.split()).replace(math.inf, math.nan).round(6)


def _trains(results: Results) -> Cells:
    for train in results.trace.trains:
        yield (
            train.name,
            train.direction,
            train.destination or "",
            train.wagons,
            train.track,
            train.due_s,
            train.ready_s,
            train.moved_s,
            train.left_s,
            train.category,
            train.entrance,
            train.length_m,
            train.mass_t,
        )


def _jobs(results: Results) -> Cells:
    trace = results.trace
    for job in sorted([*trace.jobs, *trace.breaks], key=lambda job: job.start_s):
        yield job.place, job.kind, job.subject, job.wagons, job.start_s, job.end_s


def _wagons(results: Results) -> Cells:
    """A wagon has the destination that it came with, and the mass that it left with or has now."""
    trace = results.trace
    trains_in = {
        wagon: train.name for train in (*results.arrivals, *results.through) for wagon in train.consist
    }
    ways_out = _ways_out(results)
    for name, stay in results.stays.items():
        vehicle = trace.vehicles[name]
        waybill = trace.waybills[name]
        train_out, position_out = ways_out.get(name, (None, None))
        yield (
            name,
            vehicle.destination,
            stay.entered_s,
            stay.left_s,
            *stay.stages_s,
            vehicle.length_m,
            trace.mass_t(name, results.until_s),
            trains_in.get(name, ""),
            train_out,
            position_out,
            waybill.type,
            waybill.code,
        )


def _ways_out(results: Results) -> dict[str, tuple[str, int]]:
    """The train of each wagon that has left, and its position from the locomotive."""
    ways_out = {}
    for train in (*results.departures, *results.through):
        if train.left_s <= results.until_s:
            for position, wagon in enumerate(train.consist_out, 1):
                ways_out[wagon] = train.name, position
    return ways_out


def _operations(results: Results) -> Cells:
    for work in results.trace.work:
        if work.kind == "inspection":
            yield work.subject, work.name, work.crew, work.place, work.start_s, work.end_s


def _waits(results: Results) -> Cells:
    for wait in results.trace.waits:
        if wait.end_s > wait.start_s:
            yield wait.kind, wait.place, wait.subject, wait.wagons, wait.start_s, wait.end_s


def _locomotives(results: Results) -> Cells:
    jobs = Counter(job.place for job in results.trace.jobs)
    for name in results.plan.homes:
        yield name, jobs[name], results.usage.locomotive(name)


def _tracks(results: Results) -> Cells:
    usage = results.usage
    for track in results.plan.layout.tracks:
        if track in results.plan.work_tracks or usage.passes_over(track):
            yield track, usage.track(track), usage.mean_wagons(track)


def _turnouts(results: Results) -> Cells:
    usage = results.usage
    for turnout in results.plan.layout.joints:
        passes = usage.passes_through(turnout)
        if passes:
            yield turnout, usage.share(passes), len(passes), usage.throws[turnout]
