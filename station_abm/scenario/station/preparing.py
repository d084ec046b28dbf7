"""Reads all that a station scenario names, and checks it as a whole."""

from typing import cast

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at
from station_abm.scenario.draft import Draft
from station_abm.scenario.station.joining import feeding_line, trains_per_day
from station_abm.scenario.station.run import PreparedStation
from station_abm.scenario.station.settings import StationScenario
from station_abm.station.assignment import assigned, unknown
from station_abm.station.checks import check_names, check_ways
from station_abm.station.routing import Routing
from station_abm.station.traffic import Traffic, read_timetable
from station_abm.texts import Text
from station_abm.track.load import cached_layout

MAX_WAGONS = 250_000  # that come in one run
MAX_TRAINS = 20_000


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedStation:
    settings, place, files, problems = (
        cast(StationScenario, draft.settings),
        draft.document.place,
        draft.files(),
        Problems(),
    )
    layout = cached_layout(files["layout"], settings.clearance_m)
    timing = settings.timing.with_file(files["timing.model"]) if "timing.model" in files else settings.timing
    plan = assigned(layout, timing, settings, place)
    timetables = {
        i: read_timetable(files[f"arrivals.{i}.timetable"], problems)
        for i, arrivals in enumerate(settings.arrivals)
        if arrivals.timetable
    }
    check_names(plan, timetables, place, problems)
    problems.check()
    line = feeding_line(draft, files, settings)
    traffic, from_line = Traffic(plan, timetables, settings.seed), trains_per_day(line)
    flow = traffic.wagons_per_day(from_line)
    wagons = settings.days * sum(flow[name] for name in plan.outbound)
    if wagons > MAX_WAGONS or settings.days * traffic.trains_per_day(from_line) > MAX_TRAINS:
        cause = Text(
            "the run is over the limit of {wagons} wagons or {trains} trains. Take fewer days.",
            wagons=MAX_WAGONS,
            trains=MAX_TRAINS,
        )
        raise InputError(at(place("days"), cause))
    routing = Routing(plan)
    check_ways(routing, timetables, place, problems)
    names = (
        [train.name for train in traffic.trains()] if any(each.train for each in settings.disruptions) else []
    )
    for i, each in enumerate(settings.disruptions):
        if each.train and each.train not in names:
            problems.warnings.append(at(place("disruptions", i, "train"), unknown(each.train, names)))
    problems.check()
    outbound = {name: each.for_flow(flow[name]) for name, each in plan.outbound.items()}
    unstable = [
        (place("departures", i), each.instability(flow[each.name]))
        for i, each in enumerate(outbound.values())
    ]
    warnings = [*layout.warnings, *problems.warnings, *(at(where, why) for where, why in unstable if why)]
    return PreparedStation(draft.name, settings, files, warnings, routing, traffic, outbound, line)
