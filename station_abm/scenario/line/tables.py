"""A user's own running times and timetable, as tables."""

from collections.abc import Iterator, Sequence
from itertools import product

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.table_dates import TableDates
from station_abm.line.plan import DAY_S, DIRECTIONS, DOWN, OPPOSITE, UP, Category, TimetabledTrain
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.rows import (
    BY_NUMBERING,
    RUNNING_TIME_COLUMNS,
    TIMETABLE_COLUMNS,
    RunningTimeRow,
    TimetableRow,
)
from station_abm.scenario.line.settings import LineScenario
from station_abm.texts import Text

MAX_ROWS = 50_000
MAX_TRAINS = 300_000
_FASTEST_KMH = 400

OwnSpeeds = dict[tuple[str, str, int], float]  # in m/s, by category, direction and section


def read_speeds_ms(file: File, layout: LineLayout, names: Sequence[str], problems: Problems) -> OwnSpeeds:
    """The speeds that the running times mean for the categories in `names`.

    A row serves the way back too, unless that has its own.
    """
    listed_ms = _listed_speeds_ms(file, layout, names, problems)
    speeds_ms = {}
    for name, direction, section in product(names, DIRECTIONS, range(len(layout.stations) - 1)):
        # The category's own row comes first, and then a row that is for all.
        for row_category, row_direction in product((name, None), (direction, OPPOSITE[direction])):
            if (row_category, row_direction, section) in listed_ms:
                speeds_ms[name, direction, section] = listed_ms[row_category, row_direction, section]
                break
    return speeds_ms


def read_timetable(
    file: File, categories: Sequence[Category], settings: LineScenario, problems: Problems
) -> list[TimetabledTrain]:
    """The trains in the order of time. One without a day or a date runs daily, as `2001/1`, `2001/2` …"""
    days = settings.days
    known = {"category": [category.name for category in categories]}
    rows = list(read_table(file, TimetableRow, TIMETABLE_COLUMNS, MAX_ROWS, problems, known=known))
    dates = TableDates(_time_cells(rows), settings.date_order)
    problems.warnings += _odd_is_down(rows)
    trains = []
    seen: set[tuple[str, int]] = set()  # a train and a day
    for place, row in rows:
        timed = dates.timed_or_problem(place, row.time, row.date, row.day, problems)
        if timed is None:
            continue
        direction = BY_NUMBERING.get(row.direction, row.direction)
        with problems.gathering():
            category = _category(row, categories, place)
            for day, name in _runs(row.train, timed.day, days):
                if (row.train, day) in seen:
                    raise InputError(at(place, Text("“{name}” is repeated. Keep one.", name=row.train)))
                seen.add((row.train, day))
                trains.append(TimetabledTrain((day - 1) * DAY_S + timed.of_day_s, direction, name, category))
        if len(trains) > MAX_TRAINS:
            raise file.error(Text("the run is over the limit of {n} trains. Take fewer days.", n=MAX_TRAINS))
    kept = [train for train in trains if train.at_s < days * DAY_S]
    if len(kept) < len(trains):
        cause = Text("trains after the last day are left out: {n}.", n=len(trains) - len(kept))
        problems.warnings.append(at(file.name, cause))
    return sorted(kept, key=lambda train: train.at_s)


def _time_cells(rows: Sequence[Row[TimetableRow]]) -> Iterator[tuple[str, str]]:
    for place, row in rows:
        yield place, row.time
        yield place, row.date


def _odd_is_down(rows: Sequence[Row[TimetableRow]]) -> Iterator[str]:
    """Each railway has its own odd direction, which a list of stations doesn't tell."""
    places = [place for place, row in rows if row.direction in BY_NUMBERING]
    if places:
        cause = Text(
            "odd trains are taken to run down, towards rising km, and even ones up. "
            "If it is the other way, write down and up."
        )
        yield at(places[0], cause)


def _listed_speeds_ms(
    file: File, layout: LineLayout, names: Sequence[str], problems: Problems
) -> dict[tuple[str | None, str, int], float]:
    """By the row's category, if it has one, its direction and its section."""
    speeds_ms = {}
    stations = [station.name for station in layout.stations]
    known = {"from_station": stations, "to_station": stations, "category": names}
    rows = read_table(file, RunningTimeRow, RUNNING_TIME_COLUMNS, MAX_ROWS, problems, known=known)
    for place, row in rows:
        with problems.gathering():
            section = layout.section((row.from_station, row.to_station), place)
            first, second = layout.stations[section : section + 2]
            category = _known(row.category, names, place) if row.category else None
            direction = DOWN if first.name == row.from_station else UP
            if (category, direction, section) in speeds_ms:
                raise InputError(at(place, Text("this running time is given twice. Keep one.")))
            speed_ms = (second.at_m - first.at_m) / (row.minutes * 60)
            speeds_ms[category, direction, section] = speed_ms
            if speed_ms * 3.6 > _FASTEST_KMH:
                cause = Text("this time means {speed} km/h. Give it in minutes.", speed=round(speed_ms * 3.6))
                raise InputError(at(place, cause))
    return speeds_ms


def _category(row: TimetableRow, categories: Sequence[Category], place: str) -> Category:
    by_name = {category.name: category for category in categories}
    if row.category:
        return by_name[_known(row.category, list(by_name), place)]
    if len(categories) > 1:
        cause = Text("the category is missing. Choose from: {names}.", names=list(by_name))
        raise InputError(at(place, cause))
    return categories[0]


def _runs(train: str, own_day: int | None, days: int) -> list[tuple[int, str]]:
    """Each day on which a train runs, and its name on that day."""
    if own_day:
        return [(own_day, train)]
    if days == 1:
        return [(1, train)]
    return [(day, f"{train}/{day}") for day in range(1, days + 1)]


def _known(typed: str, names: Sequence[str], place: str) -> str:
    if typed not in names:
        raise InputError(at(place, not_a_choice(typed, names)))
    return typed
