"""Which date and weekday each day of a line's run is."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

from station_abm.core.time_spans import merged
from station_abm.errors import InputError, Problems, at
from station_abm.files.dates import date_readings
from station_abm.files.schema import PlaceNamer
from station_abm.files.source import File
from station_abm.files.table_dates import TableDates, TypedDate, likely_order
from station_abm.files.times import DateOrder, Moment
from station_abm.files.weekdays import DAILY
from station_abm.scenario.line.days import OnDays, backwards, date_ranges
from station_abm.scenario.line.values import MAX_DAYS
from station_abm.texts import Text, joined

MONDAY_ASSUMED = Text("Day 1 is taken for a Monday. For another weekday, give `first_date`.")
_YEARS = range(1905, 3000)
_A_MONDAY = datetime.date(2001, 1, 1)


@dataclass(frozen=True)
class LineCalendar:
    """The days of a run, counted from 1. Without a `first_date`, day 1 is taken for a Monday."""

    days: int
    first_date: datetime.date | None = None
    date_order: DateOrder | None = None
    first_day: int = 1  # 0 or less, if the line warms up before day 1

    @property
    def all_days(self) -> range:
        """The days of the run, with those of warming up."""
        return range(self.first_day, self.days + 1)

    def starting_on(self, typed: str, place: str) -> Self:
        """The same calendar, with day 1 on a date that the user has typed."""
        readings = date_readings(typed)
        if not readings or not all(date.year in _YEARS for date in readings.values()):
            raise InputError(at(place, Text("“{value}” is not a date. Write it as 2024-03-31.", value=typed)))
        order = self.date_order
        if order not in readings:
            order = likely_order([TypedDate(place, typed, Moment(readings))])
        return replace(self, first_date=readings[order])

    def starting_with(self, timetable: File, first_date: datetime.date) -> Self:
        """The same calendar, with day 1 on a timetable's first date, which may be a mere 0001-01-01."""
        if first_date.year not in _YEARS:
            cause = Text("its first date, {date}, can't be day 1. Give `first_date`.", date=str(first_date))
            raise timetable.error(cause)
        return replace(self, first_date=first_date)

    def date_of(self, day: int) -> datetime.date | None:
        """The date of a day, if the run has dates."""
        if not self.first_date:
            return None
        return self.nominal_date(day)

    def nominal_date(self, day: int) -> datetime.date:
        """The date of a day; or in a run without dates, one that falls on the same weekday."""
        return (self.first_date or _A_MONDAY) + datetime.timedelta(day - 1)

    def day_name(self, day: int) -> str:
        """A day as a message names it: by its date, if it has one."""
        date = self.date_of(day)
        if date:
            return date.isoformat()
        return Text("day {day}", day=day)

    def reader(self, cells: Iterable[tuple[str, str]]) -> "DayReader":
        """What reads the dates of one file. `cells` are all of them, each after its place."""
        return DayReader(self, cells)

    def reader_of(
        self, entries: Iterable[tuple[OnDays, PlaceNamer]], problems: Problems
    ) -> "DayReader | None":
        """What reads the `dates` of a list. None if they are ambiguous, which goes to `problems`."""
        cells = []
        for keys, place in entries:
            cells += [(place("dates"), cell) for cell in keys.date_cells]
        with problems.gathering():
            return self.reader(cells)
        return None

    def outside(self, when: OnDays, days: Sequence[int], place: PlaceNamer) -> Iterator[str]:
        """A warning, if any of the `days` that were read from `when` is outside the run, or there is none."""
        outside = [day for day in days if day not in self.all_days]
        names_a_day = bool(when.days or when.dates)
        if not names_a_day and [] in (when.days, when.dates):
            cause = Text("the list is empty, so this applies on no day. Fill it in, or leave the key out.")
            yield at(place("days" if when.days == [] else "dates"), cause)
        elif not days or (outside == days and not names_a_day):
            yield at(place("weekdays"), Text("no day of the run is one of these."))
        elif outside and when.dates:
            cause = Text(
                "{days} is outside the run, which lasts from {first} to {last}. "
                "Check `first_date` and `days`.",
                days=self.span_names(outside),
                first=self.day_name(1),
                last=self.day_name(self.days),
            )
            yield at(place("dates"), cause)
        elif outside and when.days:
            cause = Text("the run ends on day {last}, before day {days}.", last=self.days, days=outside)
            yield at(place("days"), cause)

    def span_names(self, days: Iterable[int]) -> list[str]:
        """Days as a message names them, with those in a row as one range."""
        spans = merged([(day, day + 1) for day in days])
        names: list[str] = []
        for first, after_last in spans:
            ends = dict.fromkeys([int(first), int(after_last) - 1])
            names.append(joined(*map(self.day_name, ends), by=" – "))
        return names


class DayReader(TableDates):
    """Turns the dates of one file, which all have one order of day and month, into days of the run."""

    def __init__(self, calendar: LineCalendar, cells: Iterable[tuple[str, str]]) -> None:
        self.calendar = calendar
        if calendar.first_date:  # beside it, even a single date must not be ambiguous
            cells = [("", calendar.first_date.isoformat()), *cells]
        super().__init__(cells, calendar.date_order)
        self.earliest_date = self.first_date
        self.first_date = calendar.first_date

    def day(self, date: str, place: str) -> int:
        """The day of the run on which a date falls. It is 0 or less before the run."""
        if self.earliest_date and not self.first_date:
            cause = Text(
                "the run has no dates. Give `first_date`, such as {date}.",
                date=self.earliest_date.isoformat(),
            )
            raise InputError(at(place, cause))
        try:
            return self.day_of(date)
        except ValueError as error:
            raise InputError(at(place, error.args[0])) from None

    def days(self, when: OnDays, place: str, usual: range) -> list[int]:
        """The days in order, inside the run or not. `usual` serves where neither days nor dates are given."""
        days = set(when.days or ())
        for first, last in date_ranges(when.dates or ()):
            days.update(self._range(first, last, place))
        if when.days is None and when.dates is None:
            days = set(usual)
        rhythm = when.rhythm
        if rhythm == DAILY:
            return sorted(days)
        if rhythm.parity is not None and not self.first_date:
            raise InputError(at(place, Text("even and odd dates need a calendar. Give `first_date`.")))
        return [day for day in sorted(days) if rhythm.includes(self.calendar.nominal_date(day))]

    def _range(self, first: str, last: str, place: str) -> range:
        days = range(self.day(first, place), self.day(last, place) + 1)
        if not days:
            raise InputError(at(place, backwards(f"{first} – {last}")))
        if len(days) > MAX_DAYS:
            raise InputError(at(place, Text("this range is over the limit of {n} days.", n=MAX_DAYS)))
        return days
