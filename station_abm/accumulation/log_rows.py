"""The rows of a log of arrivals, and the time of each."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Annotated, NamedTuple

from pydantic import Field

from station_abm.errors import Problems
from station_abm.files.columns import columns_of
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.table_dates import TypedDate, likely_order
from station_abm.files.times import DAY_S, DateOrder, Moment, moment
from station_abm.files.usual_columns import ARRIVAL_DATE, ARRIVAL_TIME, DESTINATION, WAGON, WAGONS
from station_abm.files.values import Name, SerialNumber, Whole
from station_abm.texts import Text

MAX_ROWS = 100_000


class _LogRow(Settings):
    time: str = ""
    date: str = ""
    wagons: Annotated[Whole, Field(ge=0, le=1000)] | None = None
    wagon: SerialNumber | None = None
    destination: Name | None = None

    @property
    def typed(self) -> str:
        """Its date and time, for a message."""
        return f"{self.date} {self.time}".strip()[:60]


# The date and the time may share a column, under either name.
LOG_COLUMNS = columns_of(
    _LogRow, ARRIVAL_TIME.or_else("date"), ARRIVAL_DATE.also("day"), WAGONS, WAGON, DESTINATION
)


class LoggedArrival(NamedTuple):
    """A row of the log: where it stands, its cells, and the ways in which its time can be read."""

    place: str
    entry: _LogRow
    when: Moment


def read_rows(file: File, problems: Problems) -> list[LoggedArrival]:
    """The log's rows, each of which has a time of day."""
    rows = list(_timed(read_table(file, _LogRow, LOG_COLUMNS, MAX_ROWS, problems), problems))
    problems.check()
    return rows


def arrival_times(
    rows: Sequence[LoggedArrival], order: DateOrder | None, problems: Problems
) -> tuple[datetime.date | None, list[float]]:
    """The first date, and each row's seconds from its midnight. A log with no dates is one day long."""
    is_dated = any(row.when.readings for row in rows)
    if is_dated:
        order = order or likely_order([TypedDate(row.place, row.entry.typed, row.when) for row in rows])
        _check_dates(rows, order, problems)
        days = [row.when.readings[order].toordinal() for row in rows]
    else:
        days = [0] * len(rows)
    own_zone_s = rows[0].when.zone_s
    times_s = []
    for row, day in zip(rows, days, strict=True):
        times_s.append(float(day * DAY_S + _of_day_s(row.when, own_zone_s)))
    _check_rising(rows, times_s, problems)
    first_day = int(times_s[0] // DAY_S)
    first_date = datetime.date.fromordinal(first_day) if is_dated else None
    return first_date, [time_s - first_day * DAY_S for time_s in times_s]


def _timed(rows: Iterable[Row[_LogRow]], problems: Problems) -> Iterator[LoggedArrival]:
    """A date that is typed once holds for the rows under it."""
    above = Moment({})
    for place, entry in rows:
        try:
            date = _moment(entry.date)
            time = _moment(entry.time)
        except ValueError as error:
            problems.add(place, error.args[0])
            continue
        clock = time if entry.time else date
        if clock.of_day_s is None:
            cause = Text("“{value}” has no time of day. Add it, as in 2024-03-31 08:30.", value=entry.typed)
            problems.add(place, cause)
            continue
        if _has_real_date(time):
            above = clock._replace(readings=time.readings)
        else:
            above = clock._replace(readings=date.readings or above.readings)
        yield LoggedArrival(place, entry, above)


def _moment(cell: str) -> Moment:
    if not cell:
        return Moment({})
    return moment(cell)


def _has_real_date(time: Moment) -> bool:
    """Excel may put a bare time in the first days of its calendar."""
    return any(not 1899 <= day.year <= 1904 for day in time.readings.values())


def _check_dates(rows: Sequence[LoggedArrival], order: DateOrder, problems: Problems) -> None:
    for row in rows:
        if not row.when.readings:
            problems.add(row.place, Text("this row has no date, and none stands above it. Fill it in."))
        elif order not in row.when.readings:
            cause = Text(
                "“{value}” can't be read {order}, as the log's dates are. Write them all in one way.",
                value=row.entry.typed,
                order=order,
            )
            problems.add(row.place, cause)
    problems.check()


def _of_day_s(when: Moment, own_zone_s: float | None) -> float:
    """By the clock of the log's first row, where both name a zone."""
    of_day_s = round(when.of_day_s or 0)
    if when.zone_s is None or own_zone_s is None:
        return of_day_s
    return of_day_s + own_zone_s - when.zone_s


def _check_rising(rows: Sequence[LoggedArrival], times_s: Sequence[float], problems: Problems) -> None:
    for (above, above_s), (row, time_s) in pairwise(zip(rows, times_s, strict=True)):
        if time_s < above_s:
            cause = Text(
                "the log is out of order: “{value}” is earlier than “{above}” above it. "
                "Mend the row, or sort the log from the earliest on.",
                value=row.entry.typed,
                above=above.entry.typed,
            )
            problems.add(row.place, cause)
    problems.check()
