"""Reads the record of a real day: a row for each train or placing, with the times of its events."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import model_validator

from station_abm.errors import InputError, Problems, at
from station_abm.files.columns import columns_of
from station_abm.files.schema import PlaceNamer, Settings
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.files.values import Name
from station_abm.scenario.station import PreparedStation
from station_abm.station.assignment import unknown
from station_abm.station.inputs.calendar import Calendar, Timed
from station_abm.station.inputs.values import Day, Wagons
from station_abm.station.plan import StationPlan
from station_abm.studies.station.check.events import ARRIVAL, DEPARTURE, EVENTS, PLACING, THROUGH, WorkCourse
from station_abm.studies.station.check.headings import OF_RECORD
from station_abm.texts import Text, joined

MAX_ROWS = 2000
_TIMES = (*EVENTS[ARRIVAL], *EVENTS[DEPARTURE], *EVENTS[PLACING])
_SLIP_S = 4 * HOUR_S  # a time that goes back by less is a slip, and not the next day's
_NO_TIME = re.compile(r"[-–—]+")


class RecordRow(Settings):
    """A train, or a placing at a front. The table has a column `train`, though a row may leave it empty."""

    train: str
    day: Day | None = None
    date: str = ""
    destination: Name | None = None
    front: Name | None = None
    wagons: Wagons | None = None
    arrived: str = ""
    inspected: str = ""
    sort_start: str = ""
    sort_end: str = ""
    make_up_start: str = ""
    made_up: str = ""
    ready: str = ""
    departed: str = ""
    placed: str = ""
    worked: str = ""
    collected: str = ""

    @model_validator(mode="before")
    @classmethod
    def _with_a_train(cls, cells: dict[str, Any]) -> dict[str, Any]:
        """A dash is how a form says that there is nothing to fill in."""
        filled = {name: cell for name, cell in cells.items() if not _NO_TIME.fullmatch(cell)}
        return {"train": ""} | filled

    @property
    def times(self) -> dict[str, str]:
        """The cells that hold a time, by event and in the order of the work."""
        return {event: getattr(self, event) for event in _TIMES if getattr(self, event)}


RECORD_COLUMNS = columns_of(RecordRow, *OF_RECORD)


def read_record(
    file: File, station: PreparedStation, place: PlaceNamer, problems: Problems
) -> list[WorkCourse]:
    """The trains and placings of a record, in the scenario's time. `place` names a key of the scenario.

    Raises `InputError` with all the faults of the file. Warnings go to `problems`.
    """
    rows = list(read_table(file, RecordRow, RECORD_COLUMNS, MAX_ROWS, problems))
    reader = _RowReader(station, _calendar(station, rows, place))
    courses: list[WorkCourse] = []
    for row in rows:
        with problems.gathering():
            courses += reader.courses(row)
        if not row.values.times:
            problems.warnings.append(at(row.place, Text("this row has no time, and is left out.")))
    problems.check()
    if not courses:
        raise file.error(Text("the record has no time. Give it some of the columns {names}.", names=_TIMES))
    return courses


def _calendar(station: PreparedStation, rows: Sequence[Row[RecordRow]], place: PlaceNamer) -> Calendar:
    """Day 1 is the scenario's, if that has dates; and else the record's earliest."""
    settings = station.settings
    first_date = station.timetables.calendar.first_date
    if first_date:
        settings = settings.model_copy(update={"first_date": first_date.isoformat()})
    cells = []
    for row_place, row in rows:
        cells += [(row_place, cell) for cell in (row.date, *row.times.values())]
    return Calendar(settings, cells, place)


class _RowReader:
    def __init__(self, station: PreparedStation, calendar: Calendar) -> None:
        self._plan: StationPlan = station.admission.routing.plan
        self._calendar = calendar
        self._start_s = station.settings.start
        self._through = {number_of(train.name) for train in station.timetables.through}

    def courses(self, row: Row[RecordRow]) -> Iterator[WorkCourse]:
        """A row holds two courses if a train keeps its number from its arrival to its departure."""
        values = row.values
        times_s, has_day = self._times_s(row)
        kinds = [ARRIVAL, DEPARTURE, PLACING]
        if number_of(values.train) in self._through:
            kinds = [THROUGH]
        for kind in kinds:
            own_s = {event: times_s[event] for event in EVENTS[kind] if event in times_s}
            if own_s:
                destination = self._destination(row, kind)
                yield WorkCourse(kind, values.train, destination, own_s, values.wagons, row.place, has_day)

    def _destination(self, row: Row[RecordRow], kind: str) -> str:
        plan = self._plan
        if kind == PLACING:
            typed = row.values.front or row.values.destination
            if not typed:
                raise InputError(at(_cell(row, "front"), Text("this value is missing. Fill it in.")))
            front = plan.formation.destination_of(typed) or ""
            if front not in plan.fronts:
                raise InputError(at(_cell(row, "front"), unknown(typed, plan.fronts)))
            return front
        typed = row.values.destination
        if kind != DEPARTURE or not typed:
            return ""
        if typed in plan.services:
            return typed
        block = plan.formation.destination_of(typed)
        carriers = [name for name, service in plan.services.items() if block in service.blocks]
        if not carriers:
            raise InputError(at(_cell(row, "destination"), unknown(typed, plan.services)))
        return carriers[0]

    def _times_s(self, row: Row[RecordRow]) -> tuple[dict[str, float], bool]:
        """The times of a row, and whether it tells their day.

        Its day or date is that of its first time. A time without a date of its own follows the one before.
        A row that tells no day is on the first day, unless it would be over before the run starts.
        """
        times_s: dict[str, float] = {}
        previous_s = None
        has_day = bool(row.values.day or row.values.date)
        for event in row.values.times:
            own = self._timed(row, event)
            has_day = has_day or own.day is not None
            if own.day is not None:
                at_s = (own.day - 1) * DAY_S + own.of_day_s
            elif previous_s is None:
                day = self._timed(row, event, row.values.date, row.values.day).day
                days_before = 0 if day is None else day - 1
                at_s = days_before * DAY_S + own.of_day_s
            else:
                earliest_s = previous_s - _SLIP_S
                at_s = earliest_s + (own.of_day_s - earliest_s) % DAY_S
            if previous_s is not None and at_s < previous_s:
                raise InputError(at(_cell(row, event), _too_early(row.values, event, list(times_s)[-1])))
            times_s[event] = at_s
            previous_s = at_s
        if not has_day and previous_s is not None and previous_s < self._start_s:
            times_s = {event: at_s + DAY_S for event, at_s in times_s.items()}
        return times_s, has_day

    def _timed(self, row: Row[RecordRow], event: str, date: str = "", day: int | None = None) -> Timed:
        try:
            return self._calendar.timed(row.values.times[event], date, day)
        except ValueError as error:
            raise InputError(at(_cell(row, "date" if date else event), error.args[0])) from None


def number_of(train: str) -> str:
    """A train's number, without the day that the model puts after a slash, or a spreadsheet's decimals.

    >>> number_of("2001/2"), number_of("2001.0")
    ('2001', '2001')
    """
    return re.sub(r"/\d{1,3}$|[.,]0+$", "", train)


def _cell(row: Row[RecordRow], column: str) -> str:
    return joined(row.place, column, by=", ")


def _too_early(row: RecordRow, event: str, previous: str) -> Text:
    return Text(
        "“{value}” is earlier than {event}, “{other}”. Mend one of them, or give this time its date.",
        value=row.times[event],
        event=previous,
        other=row.times[previous],
    )
