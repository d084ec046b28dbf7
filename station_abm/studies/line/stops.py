"""How long trains stand at each station, what windows add to that, and where the bottleneck is."""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from station_abm.core.progress import ProgressCallback, Stopped
from station_abm.files.times import HOUR_S
from station_abm.line.plan import LinePlan
from station_abm.line.record import LineRecord
from station_abm.line.results import loaded_direction, passages
from station_abm.scenario.line import LineRun, PreparedLine

_STANDING_S = 1
_CRITERIA = ("longest_h", "total_h", "speed_loss_kmh")


class StationStops(NamedTuple):
    """How often and how long trains stood at one station."""

    station: str
    stops: int
    mean_h: float
    longest_h: float
    total_h: float
    speed_loss_kmh: float  # on the sections that lead to it: line speed less the mean speed


class Bottleneck(NamedTuple):
    """The stops at every station, and the station that is worst."""

    stations: list[StationStops]
    station: str | None  # none, if no train ever stands
    criteria: int  # of the three, those by which it is the worst
    part: tuple[str, str]  # what is worth modelling


def without_windows(prepared: PreparedLine, on_progress: ProgressCallback | None = None) -> LineRun:
    """The same trains on an open line."""
    run = replace(prepared, plan=prepared.plan.without_works()).run(on_progress=on_progress)
    if run.duration_s < prepared.plan.end_s:
        raise Stopped
    return run


def station_stops(record: LineRecord) -> list[StationStops]:
    """The stops at each station. The time that a train holds its track at its journey's end is not one."""
    stops_h: dict[int, list[float]] = defaultdict(list)
    losses_kmh: dict[int, list[float]] = defaultdict(list)
    for journey, enters_s, leaves_s in passages(record):
        arrived_s = journey.entered_s or 0.0
        speeds_ms = journey.category.speeds_ms[journey.direction]
        stretches = journey.stretches
        for stretch, enter_s, leave_s in zip(stretches, enters_s.tolist(), leaves_s.tolist(), strict=False):
            if enter_s <= record.until_s and enter_s - arrived_s > _STANDING_S:
                stops_h[stretch.origin].append((enter_s - arrived_s) / HOUR_S)
            if leave_s <= record.until_s:
                mean_ms = (stretch.end_m - stretch.start_m) / (leave_s - enter_s)
                losses_kmh[stretch.goal].append((speeds_ms[stretch.step] - mean_ms) * 3.6)
            arrived_s = leave_s
    rows = []
    for index, station in enumerate(record.plan.stations):
        stops = len(stops_h[index])
        hours = stops_h[index] or [0.0]
        loss_kmh = fmean(losses_kmh[index] or [0])
        rows.append(StationStops(station.name, stops, fmean(hours), max(hours), sum(hours), loss_kmh))
    return rows


def bottleneck(prepared: PreparedLine, on_progress: ProgressCallback | None = None) -> Bottleneck:
    """Before the works: the station that is worst by most of the three criteria, and else by its total."""
    stations = station_stops(without_windows(prepared, on_progress).record)
    criteria = _criteria_lost(stations)

    def badness(index: int) -> tuple[bool, int, float]:
        return stations[index].stops > 0, criteria[index], stations[index].total_h

    worst = max(range(len(stations)), key=badness)
    name = stations[worst].station if stations[worst].stops else None
    return Bottleneck(stations, name, criteria[worst], _part_to_model(prepared.plan, worst))


def _criteria_lost(stations: list[StationStops]) -> list[int]:
    """By how many of the three criteria each station is the worst."""
    counts = [0] * len(stations)
    for criterion in _CRITERIA:
        figures = [getattr(station, criterion) for station in stations]
        worst = max(figures)
        for index, figure in enumerate(figures):
            if figure == worst:
                counts[index] += 1
    return counts


def _part_to_model(plan: LinePlan, worst: int) -> tuple[str, str]:
    """From the technical station before the worst one, or else from the first, to the destination."""
    stretches = plan.stretches[loaded_direction(plan)]
    start = plan.stations[stretches[0].origin]
    for stretch in stretches:
        if stretch.origin == worst:
            break
        if plan.stations[stretch.origin].stop_s:
            start = plan.stations[stretch.origin]
    return start.name, plan.stations[stretches[-1].goal].name
