"""Checks that a line's trains fit its stations, and that its run is not too large."""

from collections.abc import Sequence
from math import sqrt

from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.line.plan import LinePlan
from station_abm.scenario.line.timetable.services import (
    MAX_TRAINS,
    TrainService,
    fits_no_track,
    too_many_trains,
)
from station_abm.texts import Text

MAX_PASSAGES = 5_000_000  # trains times sections
MAX_BLOCK_PASSAGES = 50_000_000


def check_lengths(plan: LinePlan, place: PlaceNamer, problems: Problems) -> None:
    """Each category must fit the line, unless all its trains have workings of their own."""
    with_working = {train.category.name for train in plan.timetable if train.working}
    over_whole_line = {train.category.name for train in plan.timetable if not train.working}
    has_flow = any(per_day != 0 for per_day in plan.per_day.values())
    for index, category in enumerate(plan.categories):
        is_in_the_flow = has_flow and category.share > 0
        if category.name in with_working - over_whole_line and not is_in_the_flow:
            continue
        too_short = plan.too_short_for(category.length_m)
        passed = [station.name for station in plan.stations if station.length_m < category.length_m]
        if too_short:
            cause = Text(
                "{category} trains are {length} m long and must stand at {stations}, where no track is "
                "longer than {longest} m. Shorten the trains, or lengthen a track.",
                category=category.name,
                length=category.length_m,
                stations=[station.name for station in too_short],
                longest=max(station.length_m for station in too_short),
            )
            problems.add(place("categories", index, "length_m"), cause)
        elif passed:
            cause = Text(
                "these trains fit no track at {stations}, and run through without a stop.", stations=passed
            )
            problems.warnings.append(at(place("categories", index), cause))


def check_workings(plan: LinePlan, services: Sequence[TrainService], problems: Problems) -> None:
    """Each train of the timetable must fit a track wherever it stands."""
    for service in services:
        length_m = service.category.length_m
        too_short = plan.too_short_for(length_m, service.working) if service.working else []
        if too_short:
            problems.add(service.place, fits_no_track(length_m, too_short[0].name))


def check_size(plan: LinePlan, place: PlaceNamer) -> None:
    """Refuse a run with too many trains, before any time is spent on it."""
    trains = float(len(plan.timetable))
    for direction, per_day in plan.per_day.items():
        if per_day is None:
            trains += plan.end_s / _least_headway_s(plan, direction)
        else:
            trains += per_day * plan.days
    blocks = sum(len(plan.blocks_m(section)) - 1 for section in plan.sections)
    limit = min(MAX_TRAINS, MAX_PASSAGES // len(plan.sections), MAX_BLOCK_PASSAGES // blocks)
    if trains > limit:
        raise InputError(at(place("days"), too_many_trains(limit)))


def _least_headway_s(plan: LinePlan, direction: str) -> float:
    """At saturation, a train follows at most as soon as the quickest has run two blocks."""
    signals_m = plan.stretches[direction][0].signals_m[:3]
    headways_s = []
    for category in plan.categories:
        way_m = signals_m[-1] - signals_m[0] + category.length_m
        at_speed_s = way_m / category.speeds_ms[direction][0]
        from_rest_s = sqrt(2 * way_m / category.acceleration_ms2)
        headways_s.append(max(at_speed_s, from_rest_s))
    return min(headways_s)
