"""A station's tables, all read from its trace."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from station_abm.files.times import HOUR_S
from station_abm.station.results import Results
from station_abm.station.trace import STAGES
from station_abm.trace import results as yard_results

Cells = Iterator[Sequence[Any]]


def tables(results: Results) -> dict[str, pd.DataFrame]:
    """Each table by its name."""
    hours = range(int(results.until_s / HOUR_S) + 1)
    stages = " ".join(f"{stage}_s" for stage in STAGES)
    return {
        "trains": _table("train direction destination wagons track due_s ready_s moved_s", _trains(results)),
        "jobs": _table("locomotive job subject wagons start_s end_s", _jobs(results)),
        "half_runs": yard_results.half_runs_table(results.trace.movements),
        "routes": yard_results.routes_table(results.trace),
        "wagons": _table(f"wagon destination entered_s left_s {stages}", _wagons(results)),
        "waits": _table("cause place subject wagons start_s end_s", _waits(results)),
        "locomotives": _table("locomotive jobs use", _locomotives(results)),
        "tracks": _table("track use mean_wagons", _tracks(results)),
        "turnouts": _table("turnout use movements throws", _turnouts(results)),
        "resources": _table("resource name use", results.usage.resources()),
        "hours": pd.DataFrame({"hour": hours, **results.series([hour * HOUR_S for hour in hours])}),
    }


def _table(columns: str, rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    """What has not ended has an empty cell."""
    return pd.DataFrame(list(rows), columns=columns.split()).replace(math.inf, math.nan).round(6)


def _trains(results: Results) -> Cells:
    for train in results.trace.trains:
        direction = "out" if train.destination else "in"
        times_s = train.due_s, train.ready_s, train.moved_s
        yield train.name, direction, train.destination or "", train.wagons, train.track, *times_s


def _jobs(results: Results) -> Cells:
    for job in results.trace.jobs:
        yield job.place, job.kind, job.subject, job.wagons, job.start_s, job.end_s


def _wagons(results: Results) -> Cells:
    for name, stay in results.stays.items():
        yield name, results.trace.vehicles[name].destination, stay.entered_s, stay.left_s, *stay.stages_s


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
