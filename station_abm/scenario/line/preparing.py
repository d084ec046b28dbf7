"""Reads a line scenario's files and checks them against each other."""

from collections.abc import Mapping, Sequence
from math import inf, sqrt

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.files.source import File
from station_abm.files.times import HOUR_S
from station_abm.line.plan import DAY_S, DIRECTIONS, DOWN, SIGN, UP, Category, Diversion, LinePlan, Measures
from station_abm.scenario.draft import Draft
from station_abm.scenario.line.calendar import LineCalendar
from station_abm.scenario.line.layout import LineLayout, read_layout
from station_abm.scenario.line.run import PreparedLine
from station_abm.scenario.line.running_times import OwnSpeeds, read_speeds_ms
from station_abm.scenario.line.settings import LineScenario, ListedCategory
from station_abm.scenario.line.speed_limits import following_limits, listed_limits
from station_abm.scenario.line.timetable.reading import LineTimetable, read_timetable
from station_abm.scenario.line.timetable.services import (
    MAX_TRAINS,
    TimetableLine,
    TrainService,
    fits_no_track,
)
from station_abm.scenario.line.windows import (
    DatedWindow,
    dated_windows,
    section_windows,
    station_windows,
    stoppages,
)
from station_abm.scenario.line.work_tables import listed_entries, read_windows, read_works
from station_abm.scenario.line.works import SeasonWork, season_works
from station_abm.texts import Text

MAX_PASSAGES = 5_000_000  # trains times sections
MAX_BLOCK_PASSAGES = 50_000_000
_OVERTAKEN_PATIENCE_S = 3.0 * HOUR_S
_PULL_KN = 600  # what is left of a freight locomotive's effort to speed its train up


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedLine:
    """Make the line's plan. All the faults of the scenario and its files are raised together."""
    settings = draft.settings
    assert isinstance(settings, LineScenario)
    files = draft.files()
    place = draft.document.place
    problems = Problems()
    shares = _shares(settings, place, problems)
    layout = _layout(files["layout"], settings, problems)
    speeds_ms = {}
    if "running_times" in files:
        with problems.gathering():
            names = [category.name for category in settings.categories]
            speeds_ms = read_speeds_ms(files["running_times"], layout, names, problems)
    categories = _categories(settings, layout, shares, speeds_ms, place, problems)
    calendar = _calendar(settings, place)
    timetable = LineTimetable([], [], calendar)
    if "timetable" in files:
        with problems.gathering():
            line = TimetableLine(layout, categories, settings)
            line.check_names(place)
            timetable = read_timetable(files["timetable"], line, calendar, problems)
    calendar = timetable.calendar
    windows = _windows(settings, files, layout, calendar, place, problems)
    limits = listed_limits(
        listed_entries(settings.speed_limits, place, "speed_limits"), layout, calendar, problems
    )
    works = _works(settings, files, layout, calendar, place, problems)
    start_s = -settings.warm_up_days * DAY_S
    plan = LinePlan(
        name=layout.name,
        stations=layout.stations,
        block_m=layout.block_m,
        single=layout.single,
        categories=categories,
        days=settings.days,
        seed=settings.seed,
        per_day=settings.traffic.per_day(),
        is_poisson=settings.traffic.arrivals == "poisson",
        timetable=timetable.trains,
        windows=[closure for closure in section_windows(windows) if closure.end_s > start_s],
        station_windows=[closure for closure in station_windows(windows) if closure.end_s > start_s],
        speed_limits=[*limits, *following_limits(windows)],
        overtaking=settings.overtaking,
        warm_up_days=settings.warm_up_days,
        measures=_measures(settings),
        diversion=_diversion(settings, layout, place, problems),
        patience_s=_patience_s(settings),
        required_per_day=settings.required_per_day,
    )
    if settings.works.between:
        with problems.gathering():
            layout.section(settings.works.between, place("works", "between"))
    _check_lengths(plan, place, problems)
    _check_workings(plan, timetable.services, problems)
    problems.check()
    _check_size(plan, place)
    warnings = [*problems.warnings, *stoppages(plan)]
    return PreparedLine(draft.name, settings, files, warnings, plan, calendar, windows, works)


def _calendar(settings: LineScenario, place: PlaceNamer) -> LineCalendar:
    calendar = LineCalendar(settings.days, None, settings.date_order, first_day=1 - settings.warm_up_days)
    if not settings.first_date:
        return calendar
    return calendar.starting_on(settings.first_date, place("first_date"))


def _windows(
    settings: LineScenario,
    files: Mapping[str, File],
    layout: LineLayout,
    calendar: LineCalendar,
    place: PlaceNamer,
    problems: Problems,
) -> list[DatedWindow]:
    from_table = []
    if "windows_table" in files:
        with problems.gathering():
            from_table = read_windows(files["windows_table"], layout, problems)
    listed = listed_entries(settings.windows, place, "windows")
    return dated_windows(listed, from_table, layout, calendar, problems)


def _works(
    settings: LineScenario,
    files: Mapping[str, File],
    layout: LineLayout,
    calendar: LineCalendar,
    place: PlaceNamer,
    problems: Problems,
) -> list[SeasonWork]:
    lists = [listed_entries(settings.season.works, place, "season", "works")]
    if "season.works_table" in files:
        with problems.gathering():
            lists.append(read_works(files["season.works_table"], layout, problems))
    return season_works(lists, layout, calendar, problems)


def _patience_s(settings: LineScenario) -> float:
    """A train that is held for others may well wait an hour, and must not then get in their way."""
    if settings.overtaking and "patience_min" not in settings.model_fields_set:
        return _OVERTAKEN_PATIENCE_S
    return settings.patience_min * 60


def _layout(file: File, settings: LineScenario, problems: Problems) -> LineLayout:
    """Nothing more can be checked without it, so its faults are raised with those found so far."""
    layout = None
    with problems.gathering():
        layout = read_layout(file, settings, problems)
    if layout is None:
        problems.check()
    assert layout
    return layout


def _shares(settings: LineScenario, place: PlaceNamer, problems: Problems) -> list[float]:
    """Categories without a share divide what the others leave."""
    names = [category.name for category in settings.categories]
    for index, name in enumerate(names):
        if name in names[:index]:
            cause = Text("“{name}” is repeated. Keep one.", name=name)
            problems.add(place("categories", index, "name"), cause)
    listed = [category.share for category in settings.categories]
    rest = max(1 - sum(share or 0 for share in listed), 0)
    shares = [rest / listed.count(None) if share is None else share for share in listed]
    total = sum(shares)
    if abs(total - 1) > 0.0101:  # three thirds may be typed as 0.33
        cause = Text("the shares add up to {total:g}. Make them add up to 1.", total=float(round(total, 4)))
        problems.add(place("categories"), cause)
    return [share / (total or 1) for share in shares]


def _categories(
    settings: LineScenario,
    layout: LineLayout,
    shares: list[float],
    own_ms: OwnSpeeds,
    place: PlaceNamer,
    problems: Problems,
) -> list[Category]:
    categories = []
    for index, listed in enumerate(settings.categories):
        top_ms = sqrt(2 * listed.braking_ms2 * 2 * layout.block_m)  # green promises two blocks and no more
        speeds_ms = {}
        fastest_ms = 0.0
        for direction in DIRECTIONS:
            wanted_ms = _wanted_speeds_ms(listed, direction, layout, own_ms)
            speeds_ms[direction] = [min(speed_ms, top_ms) for speed_ms in wanted_ms]
            fastest_ms = max(fastest_ms, *wanted_ms)
        if fastest_ms > top_ms:
            cause = Text("to stop within two blocks, these trains keep to {speed} km/h.", speed=top_ms * 3.6)
            problems.warnings.append(at(place("categories", index), cause))
        usual_ms2 = min(max(_PULL_KN / listed.mass_t, 0.1), 0.3)
        category = Category(
            name=listed.name,
            length_m=listed.length_m,
            mass_t=listed.mass_t,
            share=shares[index],
            priority=listed.priority,
            acceleration_ms2=listed.acceleration_ms2 or usual_ms2,
            braking_ms2=listed.braking_ms2,
            speeds_ms=speeds_ms,
        )
        categories.append(category)
    return categories


def _wanted_speeds_ms(
    listed: ListedCategory, direction: str, layout: LineLayout, own_ms: OwnSpeeds
) -> list[float]:
    """On each stretch: that of the user's running time, or else the category's own."""
    sections = range(len(layout.stations) - 1)[:: SIGN[direction]]
    return [own_ms.get((listed.name, direction, section), listed.speed_kmh / 3.6) for section in sections]


def _measures(settings: LineScenario) -> Measures:
    listed = settings.measures
    return Measures(
        wrong_line_signals=listed.wrong_line_signals,
        packet=listed.packet,
        coupled_share=listed.coupled_share,
        crossover_s=listed.crossover_min * 60,
        couple_s=listed.couple_min * 60,
        split_s=listed.split_min * 60,
        wrong_line_ms=(listed.wrong_line_kmh or inf) / 3.6,
    )


def _diversion(
    settings: LineScenario, layout: LineLayout, place: PlaceNamer, problems: Problems
) -> Diversion:
    listed = settings.diversion
    stations = {DOWN: [0], UP: [len(layout.stations) - 1]}
    if listed.at is not None:
        with problems.gathering():
            named = [layout.station(name, place("diversion", "at")) for name in listed.at]
            stations = {DOWN: named, UP: named}
    junctions = []
    for direction, per_day in settings.traffic.per_day().items():
        if per_day is not None:  # at saturation every train waits, and it is the line that is measured
            junctions += [(direction, station) for station in stations[direction]]
    return Diversion(listed.wait_h * HOUR_S, listed.per_day, frozenset(junctions))


def _check_lengths(plan: LinePlan, place: PlaceNamer, problems: Problems) -> None:
    """A category whose trains all have workings of their own is checked with those."""
    with_working = {train.category.name for train in plan.timetable if train.working}
    over_whole_line = {train.category.name for train in plan.timetable if not train.working}
    has_flow = any(per_day != 0 for per_day in plan.per_day.values())
    for index, category in enumerate(plan.categories):
        if category.name in with_working - over_whole_line and not (has_flow and category.share):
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


def _check_workings(plan: LinePlan, services: Sequence[TrainService], problems: Problems) -> None:
    for service in services:
        length_m = service.category.length_m
        too_short = plan.too_short_for(length_m, service.working) if service.working else []
        if too_short:
            problems.add(service.place, fits_no_track(length_m, too_short[0].name))


def _check_size(plan: LinePlan, place: PlaceNamer) -> None:
    trains = float(len(plan.timetable))
    for direction, per_day in plan.per_day.items():
        if per_day is None:
            trains += plan.end_s / _least_headway_s(plan, direction)
        else:
            trains += per_day * plan.days
    blocks = sum(len(plan.blocks_m(section)) - 1 for section in plan.sections)
    limit = min(MAX_TRAINS, MAX_PASSAGES // len(plan.sections), MAX_BLOCK_PASSAGES // blocks)
    if trains > limit:
        cause = Text("the run is over the limit of {n} trains. Take fewer days.", n=limit)
        raise InputError(at(place("days"), cause))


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
