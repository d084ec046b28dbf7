"""A scenario's windows and works, whether it lists them or names a table of them."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from station_abm.errors import InputError, Problems, at
from station_abm.files.columns import Columns
from station_abm.files.schema import PlaceNamer, S, validate
from station_abm.files.source import File
from station_abm.files.table import Row, cell_place, read_table
from station_abm.files.table_dates import TableDates
from station_abm.files.times import DAY_S, HOUR_S, DateOrder, Moment, clock_time, moment
from station_abm.scenario.line.days import are_day_numbers, date_ranges
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.rows import BY_NUMBERING
from station_abm.scenario.line.work_keys import MAX_WINDOWS, MAX_WORKS, ListedWork, Window
from station_abm.scenario.line.work_rows import WINDOW_COLUMNS, WORK_COLUMNS, SiteRow, WindowRow, WorkRow
from station_abm.texts import Text
from station_abm.texts.names import KnownNames

SomeRow = TypeVar("SomeRow", bound=SiteRow)
_CLOCK_AT_END = re.compile(r"[ ,T]*\d{1,2}:\d\d.*$")


class Entry(NamedTuple, Generic[S]):
    """A window, a speed limit or a work, and where the user gave it."""

    keys: S
    place: PlaceNamer  # of the whole entry, or of one of its keys


def listed_entries(listed: Sequence[S], place: PlaceNamer, *keys: str) -> list[Entry[S]]:
    """The items of the scenario's list under `keys`."""
    return [Entry(item, partial(place, *keys, index)) for index, item in enumerate(listed)]


def read_windows(
    file: File, layout: LineLayout, date_order: DateOrder | None, problems: Problems
) -> list[Entry[Window]]:
    """The windows in a table."""
    rows = _rows(file, WindowRow, WINDOW_COLUMNS, MAX_WINDOWS, layout, problems)
    dates = TableDates(_date_cells(rows), date_order)
    return list(_entries(rows, Window, partial(_window_keys, dates), layout, problems))


def read_works(file: File, layout: LineLayout, problems: Problems) -> list[Entry[ListedWork]]:
    """The works in a table."""
    rows = _rows(file, WorkRow, WORK_COLUMNS, MAX_WORKS, layout, problems)
    return list(_entries(rows, ListedWork, _work_keys, layout, problems))


def _rows(
    file: File, schema: type[SomeRow], columns: Columns, limit: int, layout: LineLayout, problems: Problems
) -> list[Row[SomeRow]]:
    known = dict.fromkeys(("from_station", "to_station", "station"), layout.names)
    rows = list(read_table(file, schema, columns, limit, problems, known=known))
    numbered = [place for place, row in rows if row.track in BY_NUMBERING]
    if numbered:
        cause = Text(
            "the odd track, or track 1, is taken for the down one, which leads towards rising km. "
            "If it is the other way, write down and up."
        )
        problems.warnings.append(at(numbered[0], cause))
    return rows


def _entries(
    rows: Sequence[Row[SomeRow]],
    schema: type[S],
    own_keys: Callable[[SomeRow, PlaceNamer], dict[str, Any]],
    layout: LineLayout,
    problems: Problems,
) -> Iterator[Entry[S]]:
    for row_place, row in rows:
        place = partial(cell_place, row_place)
        with problems.gathering():
            keys = row.plain_keys() | _site_keys(row, layout, row_place) | own_keys(row, place)
            yield Entry(validate(schema, keys, place), place)


def _site_keys(row: SiteRow, layout: LineLayout, place: str) -> dict[str, Any]:
    keys: dict[str, Any] = {"track": BY_NUMBERING.get(row.track or "", row.track)}
    ends = [name for name in (row.from_station, row.to_station) if name]
    if row.section and ends:
        raise InputError(at(place, Text("the place is given twice. Keep one.")))
    if row.section:
        ends = _stations_named(row.section, layout)
    if len(set(ends)) == 1 and row.station_tracks and not row.station:
        keys["station"] = ends[0]
    elif len(ends) == 1:
        cause = Text(
            "“{value}” is no section. Name its two stations, as in {example}.",
            value=ends[0],
            example=" – ".join(layout.names[:2]),
        )
        raise InputError(at(place, cause))
    elif ends:
        keys["between"] = ends
    return keys


def _stations_named(cell: str, layout: LineLayout) -> list[str]:
    """The one or two stations in a cell. A name may have a hyphen of its own."""
    known = KnownNames(layout.names)
    readings = [[known.meant_by(cell)]]
    for dash in re.finditer(r"\s*[-–—/,]\s*", cell):
        readings.append([known.meant_by(cell[: dash.start()]), known.meant_by(cell[dash.end() :])])
    # Of readings that are equally unknown, one with two names gets the more useful message.
    return min(readings, key=lambda names: (len(set(names) - set(layout.names)), -len(names)))


def _date_cells(rows: Sequence[Row[WindowRow]]) -> Iterator[tuple[str, str]]:
    """Each cell, or end of a range, that may hold a date, after its place."""
    for place, row in rows:
        yield cell_place(place, "start"), row.start
        yield cell_place(place, "end"), row.end
        for ends in date_ranges([row.dates, row.last_date]):
            for date in ends:
                yield cell_place(place, "dates"), date


def _window_keys(dates: TableDates, row: WindowRow, place: PlaceNamer) -> dict[str, Any]:
    keys: dict[str, Any] = {"hours": row.hours, "dates": row.dates or None}
    start = _moment(row.start, place("start"))
    keys["start"] = clock_time(start.of_day_s or 0)
    if start.readings:
        if row.dates:
            raise InputError(at(place("start"), Text("the date is given twice. Keep one.")))
        keys["dates"] = _CLOCK_AT_END.sub("", row.start)
    if row.end:
        end = _moment(row.end, place("end"))
        keys["end"] = clock_time((end.of_day_s or 0) % DAY_S)
        if end.readings:
            keys["hours"] = _hours_until_end(row, dates, place)
    if row.last_date:
        if not keys["dates"]:
            raise InputError(at(place("dates"), Text("this value is missing. Fill it in.")))
        keys["dates"] = f"{keys['dates']} .. {row.last_date}"
    if row.days and not row.weekdays and not are_day_numbers(row.days):
        keys["weekdays"] = row.days
    else:
        keys["days"] = row.days
    return keys


def _moment(cell: str, place: str) -> Moment:
    try:
        when = moment(cell)
    except ValueError as error:
        raise InputError(at(place, error.args[0])) from None
    if when.of_day_s is None:
        cause = Text("“{value}” has no time of day. Add it, as in 2024-03-31 08:30.", value=cell)
        raise InputError(at(place, cause))
    return when


def _hours_until_end(row: WindowRow, dates: TableDates, place: PlaceNamer) -> float | None:
    """The length of a window whose end has a date. The dates are read as all the table's are."""
    is_one_date = len({date for ends in date_ranges([row.dates]) for date in ends}) == 1
    try:
        opens = dates.timed(row.start, row.dates if is_one_date else "")
        closes = dates.timed(row.end)
    except ValueError as error:
        raise InputError(at(place(), error.args[0])) from None
    if closes.day is None:  # Excel may put a bare time in the first days of its calendar
        return row.hours
    if opens.day is None:
        cause = Text("an end with a date needs a start on one date. Give that, or the end's time alone.")
        raise InputError(at(place("end"), cause))
    length_s = (closes.day - opens.day) * DAY_S + closes.of_day_s - opens.of_day_s
    if length_s <= 0:
        raise InputError(
            at(place("end"), Text("the window ends before it starts. Check its dates and times."))
        )
    if row.hours is not None and abs(row.hours * HOUR_S - length_s) > 60:
        raise InputError(at(place(), Text("`hours` and `end` disagree. Keep one.")))
    return length_s / HOUR_S


def _work_keys(row: WorkRow, place: PlaceNamer) -> dict[str, Any]:
    return row.model_dump(include={"hours", "windows", "earliest", "latest", "within", "alone"})
