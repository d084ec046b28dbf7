"""Turns the times, days and dates of a station's tables into seconds from its first midnight."""

import datetime
import math
import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.files.times import DAY_S, DateOrder, Moment, moment, seconds_of_day
from station_abm.station.inputs.settings import StationSettings
from station_abm.texts import Text, joined

_DOTTED = re.compile(r"\d\.\d+\.\d")


class Timed(NamedTuple):
    """When a train is due."""

    of_day_s: float
    day: int | None  # None: every day


class Calendar:
    """Day 1 is the scenario's `first_date`, or else the earliest date in any of its tables."""

    def __init__(
        self, settings: StationSettings, cells: Iterable[tuple[str, str]], place: PlaceNamer
    ) -> None:
        """`cells` are all the times and dates that the tables hold, each with its place."""
        self._settings = settings
        self._read = cache(_read)
        if settings.first_date:
            cells = [(place("first_date"), settings.first_date), *cells]
        dated = {}
        for cell_place, cell in cells:
            if cell not in dated and self._has_date(cell):
                dated[cell] = cell_place
        self._order = settings.date_order or self._likely_order(dated)
        dates = [self._read(cell).readings.get(self._order) for cell in dated]
        self.first_date = min(filter(None, dates), default=None)
        if settings.first_date:
            self.first_date = self._given_date(settings.first_date, place("first_date"))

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

    def runs(self, train: str, timed: Timed) -> Iterator[tuple[str, float]]:
        """The name and the time of each run of a train. From day 2 on, a name has its day after a slash."""
        days = range(1, math.ceil(self._settings.end_s / DAY_S) + 2) if timed.day is None else [timed.day]
        for day in days:
            name = f"{train}/{day}" if day != 1 else train
            yield name, (day - 1) * DAY_S + timed.of_day_s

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

    def _given_date(self, cell: str, place: str) -> datetime.date:
        try:
            return self._date(cell)
        except ValueError as error:
            raise InputError(at(place, error.args[0])) from None

    def _likely_order(self, dated: dict[str, str]) -> DateOrder:
        """A date such as 13/03 settles it for all. Dots put the day first wherever they are used."""
        readings = {cell: self._read(cell).readings for cell in dated}
        for both in readings.values():
            if len(both) == 1:
                return next(iter(both))
        if len({both["day-first"] for both in readings.values()}) < 2:
            return "day-first"  # one date is day 1, however it is read
        for cell, both in readings.items():
            if both["day-first"] != both["month-first"] and not _DOTTED.search(cell):
                cause = Text(
                    "the date in “{value}” is ambiguous: it could be {first} or {second}. "
                    "Set date_order to day-first or month-first.",
                    value=cell,
                    first=str(both["day-first"]),
                    second=str(both["month-first"]),
                )
                raise InputError(at(dated[cell], cause))
        return "day-first"


def _read(cell: str) -> Moment:
    if not cell:
        return Moment({})
    if re.fullmatch(r"\d{1,2}", cell):  # a bare hour
        return Moment({}, seconds_of_day(cell))
    return moment(cell)
