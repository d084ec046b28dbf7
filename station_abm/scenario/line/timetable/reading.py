"""Tells which form a timetable has, and reads it."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.cells import grids
from station_abm.files.header import likely_headers
from station_abm.files.source import File
from station_abm.files.table import Row, cell_place, read_table
from station_abm.files.table_dates import TableDates, TypedDate, likely_order
from station_abm.files.times import moment
from station_abm.files.weekdays import WEEK, rhythm
from station_abm.line.plan import TimetabledTrain
from station_abm.scenario.line.calendar import MONDAY_ASSUMED, LineCalendar
from station_abm.scenario.line.days import are_day_numbers
from station_abm.scenario.line.rows import BY_NUMBERING, MAX_ROWS, TIMETABLE_COLUMNS, TimetableRow
from station_abm.scenario.line.timetable.by_station import is_by_station, services_by_station, trains_in
from station_abm.scenario.line.timetable.by_train import services_by_train
from station_abm.scenario.line.timetable.feed import is_feed
from station_abm.scenario.line.timetable.grid import IsStation, TimetableGrid, timetable_grids
from station_abm.scenario.line.timetable.grid_trains import grid_trains
from station_abm.scenario.line.timetable.gtfs import read_feed
from station_abm.scenario.line.timetable.services import TimetableLine, TrainService, trains_of
from station_abm.scenario.line.timetable.typed_times import RowTimes, date_cells
from station_abm.texts import Text


class LineTimetable(NamedTuple):
    """A timetable as it was read."""

    services: Sequence[TrainService]
    trains: Sequence[TimetabledTrain]  # in the order of time
    calendar: LineCalendar  # the scenario's, with the timetable's first date if it had none


def read_timetable(
    file: File, line: TimetableLine, calendar: LineCalendar, problems: Problems
) -> LineTimetable:
    """The trains of a list, a grid or a GTFS feed."""
    if is_feed(file):
        services, calendar = read_feed(file, line, calendar, problems)
    else:
        services, calendar = _read_table(file, line, calendar, problems)
        _check_repeats(services, problems)
    return LineTimetable(services, trains_of(services, calendar, file, problems), calendar)


def is_list(file: File) -> bool:
    """Whether a timetable has a header with a column for each thing, as a grid and a feed have not."""
    if is_feed(file):
        return False
    header, *_ = likely_headers(file, grids(file), TIMETABLE_COLUMNS)
    return not header.missing and not header.rivals


def is_grid(file: File, stations: Collection[str]) -> bool:
    """Whether a table has these stations along one side, and trains along the other."""
    return bool(_grids(file, lambda name: name in stations))


def categories_named(file: File, stations: Collection[str]) -> list[str]:
    """The categories that a grid's trains have. It raises nothing."""
    names = []
    with suppress(InputError):
        found = [] if is_feed(file) else _grids(file, lambda name: name in stations)
        names = [rows[0].values.category for rows in grid_trains(file, found, Problems())]
    return [name for name in dict.fromkeys(names) if name]


def _read_table(
    file: File, line: TimetableLine, calendar: LineCalendar, problems: Problems
) -> tuple[list[TrainService], LineCalendar]:
    found = _grids(file, lambda name: line.station(name) is not None)
    if found:
        trains = grid_trains(file, found, problems)
        rows = [row for train in trains for row in train]
    else:
        known = {"category": [category.name for category in line.categories]}
        rows = list(read_table(file, TimetableRow, TIMETABLE_COLUMNS, MAX_ROWS, problems, known=known))
        trains = trains_in(rows) if is_by_station(rows) else []
    order = calendar.date_order
    if not calendar.first_date:
        calendar = _dated(calendar, file, rows, problems)
        doubts = [] if order else _lone_ambiguous_date(rows)
        if doubts:
            problems.warnings += doubts
            order = "day-first"
    times = RowTimes(replace(calendar, date_order=order).reader(date_cells(rows)))
    problems.warnings += _unread_dates(rows)
    if trains:
        services = list(services_by_station(trains, line, times, problems))
    else:
        problems.warnings += _doubts(rows)
        services = list(services_by_train(rows, line, times, problems))
    problems.warnings += times.warnings()
    return services, calendar


def _grids(file: File, is_station: IsStation) -> list[TimetableGrid]:
    """None, if it is a list. One with a faulty header still has a column of trains, and a row for each."""
    if is_list(file):
        return []
    header, *_ = likely_headers(file, grids(file), TIMETABLE_COLUMNS)
    has_list_columns = "train" in header.columns and header.columns.keys() & {"station", "from_station"}
    if has_list_columns and not any(is_station(cell) for cell in header.as_printed[0]):
        return []
    return timetable_grids(file, is_station)


def _dated(
    calendar: LineCalendar, file: File, rows: Sequence[Row[TimetableRow]], problems: Problems
) -> LineCalendar:
    """Unless the scenario says otherwise, day 1 is the earliest date."""
    starts = [Row(place, row.model_copy(update={"last_date": ""})) for place, row in rows]
    first_date = TableDates(date_cells(starts), calendar.date_order).first_date
    if first_date:
        return calendar.starting_with(file, first_date)
    if any(_names_weekdays(row) for _, row in rows):
        problems.warnings.append(MONDAY_ASSUMED)
    return calendar


def _names_weekdays(row: TimetableRow) -> bool:
    typed = row.weekdays or ("" if are_day_numbers(row.day) else row.day)
    with suppress(ValueError):  # its own row will say so
        return rhythm(typed).weekdays != WEEK
    return False


def _lone_ambiguous_date(rows: Sequence[Row[TimetableRow]]) -> list[str]:
    """A table's only date is day 1 however it is read, but the windows' dates are counted from it."""
    dates = {}
    for place, cell in date_cells(rows):
        if cell and cell not in dates:
            with suppress(ValueError):  # its own row will say so
                dates[cell] = TypedDate(place, cell, moment(cell))
    try:
        likely_order([date for date in dates.values() if date.when.readings])
    except InputError as error:
        return list(error.problems)
    return []


def _unread_dates(rows: Sequence[Row[TimetableRow]]) -> list[str]:
    """A warning at the first row whose `dates` give way to a date of its own."""
    for place, row in rows:
        if row.dates and (row.date or (_has_a_date(row.time) and not row.last_date)):
            cause = Text("the train has a date of its own, so this cell is not read. Empty one of the two.")
            return [at(cell_place(place, "dates"), cause)]
    return []


def _has_a_date(cell: str) -> bool:
    return TableDates([("", cell)], order=None).first_date is not None


def _doubts(rows: Sequence[Row[TimetableRow]]) -> Iterator[str]:
    """Each railway has its own odd direction, which a list of stations doesn't tell."""
    numbered = [place for place, row in rows if row.direction in BY_NUMBERING and not row.has_both_ends]
    if numbered:
        cause = Text(
            "odd trains are taken to run down, towards rising km, and even ones up. "
            "If it is the other way, write down and up."
        )
        yield at(numbered[0], cause)
    with_station = [place for place, row in rows if row.station]
    if with_station:
        cause = Text("no train has a second row, so the column of stations is not read. Call it from, or to.")
        yield at(with_station[0], cause)


def _check_repeats(services: Sequence[TrainService], problems: Problems) -> None:
    days_taken: dict[str, Sequence[int]] = {}
    for service in services:
        taken = days_taken.get(service.name)
        if taken is None:
            days_taken[service.name] = service.days
        elif set(taken).isdisjoint(service.days):
            days_taken[service.name] = [*taken, *service.days]
        else:
            problems.add(service.place, Text("“{name}” is repeated. Keep one.", name=service.name))
