"""Turns the times, days and dates of a station's tables into seconds from its first midnight."""

import math
from collections.abc import Iterable, Iterator

from station_abm.files.schema import PlaceNamer
from station_abm.files.table_dates import TableDates
from station_abm.files.table_dates import Timed as Timed
from station_abm.files.times import DAY_S
from station_abm.station.inputs.settings import StationSettings


class Calendar(TableDates):
    """Day 1 is the scenario's `first_date`, or else the earliest date in any of its tables."""

    def __init__(
        self, settings: StationSettings, cells: Iterable[tuple[str, str]], place: PlaceNamer
    ) -> None:
        """`cells` are all the times and dates that the tables hold, each with its place."""
        self._settings = settings
        if settings.first_date:
            cells = [(place("first_date"), settings.first_date), *cells]
        super().__init__(cells, settings.date_order)
        if settings.first_date:
            self.start_on(settings.first_date, place("first_date"))

    def runs(self, train: str, timed: Timed) -> Iterator[tuple[str, float]]:
        """The name and the time of each run of a train. From day 2 on, a name has its day after a slash."""
        days = range(1, math.ceil(self._settings.end_s / DAY_S) + 2) if timed.day is None else [timed.day]
        for day in days:
            name = f"{train}/{day}" if day != 1 else train
            yield name, (day - 1) * DAY_S + timed.of_day_s
