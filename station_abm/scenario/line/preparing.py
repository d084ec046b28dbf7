"""Reads a line scenario's files and checks them against each other."""

from math import inf, sqrt

from station_abm.core.progress import ProgressCallback
from station_abm.errors import Problems, at
from station_abm.files.document import Document
from station_abm.files.schema import PlaceNamer
from station_abm.files.source import File
from station_abm.files.times import HOUR_S
from station_abm.line.plan import DAY_S, DIRECTIONS, DOWN, SIGN, UP, Category, Diversion, LinePlan, Measures
from station_abm.scenario.draft import Draft
from station_abm.scenario.line.calendar import LineCalendar
from station_abm.scenario.line.checks import check_lengths, check_size, check_workings
from station_abm.scenario.line.layout import LineLayout, read_layout
from station_abm.scenario.line.run import PreparedLine
from station_abm.scenario.line.running_times import OwnSpeeds, read_speeds_ms
from station_abm.scenario.line.settings import LineScenario, ListedCategory
from station_abm.scenario.line.timetable.reading import LineTimetable, read_timetable
from station_abm.scenario.line.timetable.services import TimetableLine
from station_abm.scenario.line.track_works import read_track_works
from station_abm.scenario.line.windows import section_windows, station_windows, stoppages
from station_abm.texts import Text

_OVERTAKEN_PATIENCE_S = 3.0 * HOUR_S
_PULL_KN = 600  # what is left of a freight locomotive's effort to speed its train up


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedLine:
    """Make the line's plan. All the faults of the scenario and its files are raised together."""
    settings = draft.settings
    assert isinstance(settings, LineScenario)
    files = draft.files()
    place = draft.document.place
    problems = Problems()
    problems.warnings += _requirement_given_twice(draft.document)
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
    windows, limits, works = read_track_works(draft, files, layout, calendar, problems)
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
        speed_limits=limits,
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
    check_lengths(plan, place, problems)
    check_workings(plan, timetable.services, problems)
    problems.check()
    check_size(plan, place)
    warnings = [*problems.warnings, *stoppages(plan)]
    return PreparedLine(draft.name, settings, files, warnings, plan, calendar, windows, works)


def _requirement_given_twice(document: Document) -> list[str]:
    """A warning, if `required_per_day` at the top of the file hides the one under `traffic`."""
    key = "required_per_day"
    is_at_the_top = key in document.data and (key,) not in document.overridden
    if is_at_the_top and key in (document.data.get("traffic") or {}):
        return [at(document.place("traffic", key), Text("“{name}” is repeated. Keep one.", name=key))]
    return []


def _calendar(settings: LineScenario, place: PlaceNamer) -> LineCalendar:
    calendar = LineCalendar(settings.days, None, settings.date_order, first_day=1 - settings.warm_up_days)
    if not settings.first_date:
        return calendar
    return calendar.starting_on(settings.first_date, place("first_date"))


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
