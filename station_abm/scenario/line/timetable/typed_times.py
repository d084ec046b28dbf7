"""The days and the times of a timetable's rows."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from station_abm.errors import InputError, at
from station_abm.files.schema import validate
from station_abm.files.table import Row, cell_place
from station_abm.files.table_dates import Timed
from station_abm.files.times import DAY_S, HOUR_S, clock_time
from station_abm.scenario.line.calendar import DayReader
from station_abm.scenario.line.days import OnDays, are_day_numbers, date_ranges
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.rows import TimetableRow
from station_abm.texts import Text

_LONGEST_STEP_S = 6.0 * HOUR_S  # from one time to the next, over a midnight that is not written
_SLOWEST_MS = 20 / 3.6
_COLUMN_OF = {"days": "day", "dates": "date", "weekdays": "weekdays"}


def date_cells(rows: Sequence[Row[TimetableRow]]) -> Iterator[tuple[str, str]]:
    """Each cell, or end of a range, that may hold a date, after its place."""
    for place, row in rows:
        yield place, row.time
        yield place, row.arrival
        for first, last in date_ranges([row.date or row.dates, row.last_date]):
            yield place, first
            yield place, last


class RowTimes:
    """Reads when the trains of one table run."""

    def __init__(self, reader: DayReader) -> None:
        self._reader = reader
        self._days: dict[tuple[str, str, str], list[int]] = {}  # by what was typed; many trains share it
        self._unread: dict[str, str] = {}  # each column that gave way to a dated time, and its first cell

    def timed(self, cell: str, place: str) -> Timed:
        """The time of day in a cell, and its day if it has a date."""
        try:
            return self._reader.timed(cell)
        except ValueError as error:
            raise InputError(at(place, error.args[0])) from None

    def days(self, row: TimetableRow, own_day: int | None, place: str) -> list[int]:
        """The days on which a train runs. `own_day` is that of a date beside its time."""
        calendar = self._reader.calendar
        days = row.day
        weekdays = row.weekdays
        dates = row.date or row.dates
        if days and not weekdays and not are_day_numbers(days):
            days, weekdays = "", days
        if own_day is not None and not days and not row.last_date:
            self._note_unread(row, own_day, place)
            return [own_day]
        if row.last_date:
            first_day = calendar.first_day if own_day is None else own_day
            dates = f"{dates or calendar.day_name(first_day)} .. {row.last_date}"
        if days:
            dates = ""  # a day comes before a date
        if (days, dates, weekdays) not in self._days:
            keys = {"days": days or None, "dates": dates or None, "weekdays": weekdays or None}
            when = validate(OnDays, keys, lambda key, *_: cell_place(place, _COLUMN_OF[key]))
            usual = calendar.all_days
            self._days[days, dates, weekdays] = self._reader.days(when, cell_place(place, "date"), usual)
        return self._days[days, dates, weekdays]

    def warnings(self) -> list[str]:
        """One for each column of days that was not read, at the first row where that happened."""
        cause = Text(
            "the train's time has a date, so it runs on that date alone, and this cell is not read. "
            "To have it read, write the time without a date, or add a `last date`."
        )
        return [at(place, cause) for place in self._unread.values()]

    def _note_unread(self, row: TimetableRow, own_day: int, place: str) -> None:
        """A `date` that only repeats the date beside the time loses nothing."""
        unread = {"weekdays": row.weekdays, "day": row.day, "date": row.date}
        with suppress(ValueError):
            if row.date and self._reader.day_of(row.date) == own_day:
                del unread["date"]
        for column, cell in unread.items():
            if cell:
                self._unread.setdefault(column, cell_place(place, column))


class TrainClock:
    """Follows one train's times in running order, and takes them over midnight."""

    def __init__(self, layout: LineLayout) -> None:
        self._layout = layout
        self.first_day: int | None = None  # of the date beside its first time
        self._last_s: float | None = None
        self._last_station = 0

    def next_s(self, timed: Timed, station: int, place: str) -> float:
        """A time, counted from the midnight before the first. Raises `InputError` if it runs backwards."""
        at_s = timed.of_day_s
        if self._last_s is None:
            self.first_day = timed.day
        elif timed.day is not None and self.first_day is not None:
            at_s += (timed.day - self.first_day) * DAY_S
        elif at_s < self._last_s:
            step_s = (at_s - self._last_s) % DAY_S
            if step_s <= self._longest_step_s(station):
                at_s = self._last_s + step_s
        if self._last_s is not None and at_s < self._last_s:
            before = self._layout.stations[self._last_station].name
            raise InputError(at(place, runs_backwards(at_s, self._last_s, before)))
        self._last_s = at_s
        self._last_station = station
        return at_s

    def _longest_step_s(self, station: int) -> float:
        stations = self._layout.stations
        way_m = abs(stations[station].at_m - stations[self._last_station].at_m)
        return min(max(_LONGEST_STEP_S, way_m / _SLOWEST_MS), DAY_S * 0.75)


def runs_backwards(at_s: float, before_s: float, station: str) -> Text:
    """The cause and the way out, for a time that is earlier than the one before it."""
    return Text(
        "the times run backwards: {time} comes after {before} at {station}. "
        "Mend it, or write a time on the next day as 24:05.",
        time=clock_time(at_s % DAY_S),
        before=clock_time(before_s % DAY_S),
        station=station,
    )
