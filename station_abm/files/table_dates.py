"""Turns the times, days and dates in tables into days counted from 1, and times of day."""

import datetime
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.times import DateOrder, Moment, moment
from station_abm.texts import Text, joined

_DATE_WITHOUT_DOTS = re.compile(r"\d ?[/-] ?\d+ ?[/-] ?\d|^\d+ \d+ \d")


class TypedDate(NamedTuple):
    """A cell, its place, and the ways in which it can be read."""

    place: str
    typed: str
    when: Moment


class Timed(NamedTuple):
    """When a train is due."""

    of_day_s: float
    day: int | None  # None: every day


class TableDates:
    """The dates in some tables, which all have one order of day and month. Day 1 is the earliest."""

    def __init__(self, cells: Iterable[tuple[str, str]], order: DateOrder | None) -> None:
        """`cells` are all the times and dates that the tables hold, each with its place."""
        self._read = cache(_read)
        dated = {}
        for cell_place, cell in cells:
            if cell not in dated and self._has_date(cell):
                dated[cell] = cell_place
        self._order = order or self._likely_order(dated)
        dates = [self._read(cell).readings.get(self._order) for cell in dated]
        self.first_date = min(filter(None, dates), default=None)

    def start_on(self, cell: str, place: str) -> None:
        """Make the date in `cell` day 1."""
        try:
            self.first_date = self._date(cell)
        except ValueError as error:
            raise InputError(at(place, error.args[0])) from None

    def timed(self, time: str, date: str = "", day: int | None = None) -> Timed:
        """Raises `ValueError` with a text for the user. A `day` comes before a date."""
        of_day_s = self._read(time).of_day_s
        if of_day_s is None:
            raise ValueError(
                Text("“{value}” has no time of day. Add it, as in 2024-03-31 08:30.", value=time)
            )
        if date and not self._read(date).readings:
            raise ValueError(
                Text("“{value}” is not a date and time. Write it as 2024-03-31 08:30.", value=date)
            )
        dated = next((cell for cell in (time, date) if self._has_date(cell)), None)
        if day or not dated:
            return Timed(of_day_s, day)
        return Timed(of_day_s, self.day_of(dated))

    def day_of(self, date: str) -> int:
        """The day of the run on which a date falls. Raises `ValueError` with a text for the user."""
        if not self._has_date(date):
            raise ValueError(Text("“{value}” is not a date. Write it as 2024-03-31.", value=date))
        if not self.first_date:
            raise ValueError(Text("no train has a date, so day 1 has none. Give `first_date`."))
        return (self._date(date) - self.first_date).days + 1

    def timed_or_problem(
        self, place: str, time: str, date: str, day: int | None, problems: Problems
    ) -> Timed | None:
        """As `timed`, with a fault going to `problems`."""
        try:
            return self.timed(time, date, day)
        except ValueError as error:
            problems.add(joined(place, "time", by=", "), error.args[0])
            return None

    def _has_date(self, cell: str) -> bool:
        """Excel may put a bare time in the first days of its calendar."""
        try:
            return any(date.year > 1904 for date in self._read(cell).readings.values())
        except ValueError:
            return False  # its own row will say so

    def _date(self, cell: str) -> datetime.date:
        readings = self._read(cell).readings
        if self._order not in readings:
            raise ValueError(
                Text(
                    "“{value}” can't be read {order}, as the other dates are. Write them all in one way.",
                    value=cell,
                    order=self._order,
                )
            )
        return readings[self._order]

    def _likely_order(self, dated: dict[str, str]) -> DateOrder:
        typed = [TypedDate(place, cell, self._read(cell)) for cell, place in dated.items()]
        dates = {tuple(each.when.readings.items()) for each in typed}
        if len(dates) == 1:  # one date is day 1, however it is read
            return next(iter(typed[0].when.readings))
        return likely_order(typed)


def likely_order(dates: Sequence[TypedDate]) -> DateOrder:
    """A date such as 13/03 settles it for all. Dots put the day first wherever they are used."""
    for date in dates:
        if len(date.when.readings) == 1:
            return next(iter(date.when.readings))
    for date in dates:
        readings = date.when.readings
        if len(set(readings.values())) > 1 and _DATE_WITHOUT_DOTS.search(date.typed):
            cause = Text(
                "the date in “{value}” is ambiguous: it could be {first} or {second}. "
                "Set date_order to day-first or month-first.",
                value=date.typed,
                first=str(readings["day-first"]),
                second=str(readings["month-first"]),
            )
            raise InputError(at(date.place, cause))
    return "day-first"


def _read(cell: str) -> Moment:
    if not cell:
        return Moment({})
    return moment(cell)
