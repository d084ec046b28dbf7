"""How long trains stand at each station, what windows add to that, and where the bottleneck is."""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback
from station_abm.line.plan import SIGN
from station_abm.line.record import LineRecord
from station_abm.line.results import loaded_direction, passages
from station_abm.scenario.line import LineRun, PreparedLine
from station_abm.studies.line.bench import Stopped

_STANDING_S = 1


class StationStops(NamedTuple):
    station: str
    stops: int
    mean_h: float
    longest_h: float
    total_h: float
    speed_loss_kmh: float  # on the sections that lead to it: line speed less the mean speed


class Bottleneck(NamedTuple):
    stations: list[StationStops]
    station: str | None  # none, if no train ever stands
    criteria: int  # of the three, those by which it is the worst
    part: tuple[str, str]  # what is worth modelling


def without_windows(prepared: PreparedLine, on_progress: ProgressCallback | None = None) -> LineRun:
    """The same trains on an open line."""
    run = replace(prepared, plan=replace(prepared.plan, closures={})).run(on_progress=on_progress)
    if run.duration_s < prepared.plan.end_s:
        raise Stopped
    return run


def station_stops(record: LineRecord) -> list[StationStops]:
    """The time that a train holds its track at the end of its journey is not a stop."""
    stops_h: dict[int, list[float]] = defaultdict(list)
    losses_kmh: dict[int, list[float]] = defaultdict(list)
    for journey, enters_s, leaves_s in passages(record):
        arrived_s, speeds_ms = journey.entered_s or 0.0, journey.category.speeds_ms[journey.direction]
        stretches = record.plan.stretches[journey.direction]
        for stretch, enter_s, leave_s in zip(stretches, enters_s.tolist(), leaves_s.tolist(), strict=False):
            if enter_s <= record.until_s and enter_s - arrived_s > _STANDING_S:
                stops_h[stretch.origin].append((enter_s - arrived_s) / 3600)
            if leave_s <= record.until_s:
                mean_ms = (stretch.end_m - stretch.signals_m[0]) / (leave_s - enter_s)
                losses_kmh[stretch.goal].append((speeds_ms[stretch.step] - mean_ms) * 3.6)
            arrived_s = leave_s
    return [
        StationStops(
            station.name, len(stops_h[i]), fmean(hours), max(hours), sum(hours), fmean(losses_kmh[i] or [0])
        )
        for i, station in enumerate(record.plan.stations)
        for hours in [stops_h[i] or [0.0]]
    ]


def bottleneck(prepared: PreparedLine, on_progress: ProgressCallback | None = None) -> Bottleneck:
    """Before the works: the station that is worst by most of the three criteria, and else by its total."""
    plan, stations = prepared.plan, station_stops(without_windows(prepared, on_progress).record)
    figures = [(each.longest_h, each.total_h, each.speed_loss_kmh) for each in stations]
    worst = [max(column) for column in zip(*figures, strict=True)]
    wins = [sum(figure == most for figure, most in zip(row, worst, strict=True)) for row in figures]
    at = max(range(len(stations)), key=lambda i: (bool(stations[i].stops), wins[i], stations[i].total_h))
    order = list(range(len(stations)))[:: SIGN[loaded_direction(plan)]]
    start = [order[0], *(i for i in order[: order.index(at)] if plan.stations[i].stop_s)][-1]
    part = stations[start].station, stations[order[-1]].station
    return Bottleneck(stations, stations[at].station if stations[at].stops else None, wins[at], part)
