"""A timetable with a row for each train."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from station_abm.errors import InputError, Problems, at
from station_abm.files.header import one_line
from station_abm.files.table import Row, cell_place
from station_abm.line.plan import DOWN, SIGN, UP, Working
from station_abm.scenario.line.rows import BY_NUMBERING, TimetableRow
from station_abm.scenario.line.timetable.services import (
    TimetableLine,
    TrainCall,
    TrainService,
    booked_working,
    fits_no_track,
)
from station_abm.scenario.line.timetable.typed_times import RowTimes, TrainClock
from station_abm.texts import Text, joined

_USUAL_STOP_S = 60.0
_EVERYWHERE = re.compile(r"all( stations| stops)?|все|везде|со всеми( остановками)?|всі|усі|скрізь", re.I)
_NOWHERE = re.compile(r"none|no|non-?stop|нет|без остановок|немає|без зупинок", re.I)
_CLOCK = r"\d{1,2}:\d\d(?::\d\d)?"
_WITH_TIMES = re.compile(rf"(?P<name>.+?)[ (]+(?:(?P<arrives>{_CLOCK}) ?[-–/] ?)?(?P<departs>{_CLOCK})\)?")
_WITH_MINUTES = re.compile(r"(?P<name>.+?)[ (:=]+(?P<minutes>\d{1,3}(?:\.\d+)?) ?(?:min|мин|хв)?\.?\)?")


def services_by_train(
    rows: Sequence[Row[TimetableRow]], line: TimetableLine, times: RowTimes, problems: Problems
) -> Iterator[TrainService]:
    """The train of each sound row."""
    for row in rows:
        with problems.gathering():
            yield _TrainReader(row, line, times, problems).service()


class _TrainReader:
    """A row with a direction and a time is a whole train, so a fault in what it adds is only a warning."""

    def __init__(
        self, row: Row[TimetableRow], line: TimetableLine, times: RowTimes, problems: Problems
    ) -> None:
        self._place, self._row = row
        self._line = line
        self._times = times
        self._problems = problems
        self._category = line.category(self._row.category, self._place)
        self._clock = TrainClock(line.layout)

    def service(self) -> TrainService:
        row = self._row
        if not row.time:
            raise InputError(at(self._cell("time"), Text("this value is missing. Fill it in.")))
        origin, goal = self._ends()
        start_s = self._time_s(row.time, origin, "time")
        stops = self._stops(origin, goal)
        last = TrainCall(goal)
        if row.arrival:
            with self._if_sound():
                last = TrainCall(goal, arrives_s=self._time_s(row.arrival, goal, "arrival"))
        working: Working | None = None
        if row.stops or last.arrives_s is not None:
            _, working = booked_working([TrainCall(origin, None, start_s), *stops, last], self._line.layout)
        elif abs(goal - origin) < len(self._line.layout.stations) - 1:
            working = Working(origin, goal)
        direction = DOWN if origin < goal else UP
        return TrainService(row.train, self._place, self._category, direction, start_s, working, self._days())

    @contextmanager
    def _if_sound(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if not self._row.direction:
                raise
            self._problems.warnings.append(joined(error.message, Text("The train runs without it.")))

    def _cell(self, column: str) -> str:
        return cell_place(self._place, column)

    def _time_s(self, cell: str, station: int, column: str) -> float:
        place = self._cell(column)
        return self._clock.next_s(self._times.timed(cell, place), station, place)

    def _days(self) -> list[int]:
        row = self._row
        bare = row.model_copy(update={"weekdays": "", "dates": "", "last_date": ""})
        bare_days = self._times.days(bare, self._clock.first_day, self._place)
        with self._if_sound():
            return self._times.days(row, self._clock.first_day, self._place)
        return bare_days

    def _ends(self) -> tuple[int, int]:
        """An end that is not named is that of the line."""
        row = self._row
        origin = goal = None
        with self._if_sound():
            origin = self._standing_place(row.from_station, "from") if row.from_station else None
        with self._if_sound():
            goal = self._standing_place(row.to_station, "to") if row.to_station else None
        line_ends = [0, len(self._line.layout.stations) - 1]
        if not row.direction and (origin is None or goal is None):
            raise InputError(at(self._place, Text("give the train's direction, or its from and its to.")))
        direction = BY_NUMBERING.get(row.direction or "", row.direction or DOWN)
        line_origin, line_goal = line_ends[:: SIGN[direction]]
        origin = line_origin if origin is None else origin
        goal = line_goal if goal is None else goal
        with self._if_sound():
            self._check_ends(origin, goal)
        if origin == goal:
            return line_origin, line_goal
        return origin, goal

    def _check_ends(self, origin: int, goal: int) -> None:
        names = self._line.layout.names
        if origin == goal:
            cause = Text("the train starts and ends at {station}. Change one.", station=names[origin])
            raise InputError(at(self._cell("to"), cause))
        if self._row.direction in SIGN and (goal - origin) * SIGN[self._row.direction] < 0:
            cause = Text(
                "the way from {first} to {last} leads in the other direction.",
                first=names[origin],
                last=names[goal],
            )
            raise InputError(at(self._cell("direction"), cause))

    def _standing_place(self, name: str, column: str) -> int:
        """A station of the line in which the train fits."""
        layout = self._line.layout
        station = self._line.station(name)
        if station is None:
            station = layout.station(one_line(name), self._cell(column))
        if layout.stations[station].length_m < self._category.length_m:
            cause = fits_no_track(self._category.length_m, layout.stations[station].name)
            raise InputError(at(self._cell(column), cause))
        return station

    def _stops(self, origin: int, goal: int) -> list[TrainCall]:
        """In running order, however they are listed."""
        typed = self._row.stops
        step = 1 if origin < goal else -1
        on_the_way = range(origin + step, goal, step)
        items = [item.strip() for item in re.split(r"[,;|\n]", typed) if item.strip()]
        if self._line.station(typed) is not None:
            items = [typed]
        elif _EVERYWHERE.fullmatch(typed):
            items = [self._line.layout.names[station] for station in on_the_way]
        elif _NOWHERE.fullmatch(typed):
            items = []
        elif all(self._line.station(word) is not None for word in re.split("[ /]+", typed)):
            items = re.split("[ /]+", typed)
        listed = {}
        for item in items:
            with self._if_sound():
                station = self._standing_place(self._stop_name(item), "stops")
                if station in listed:
                    cause = Text("“{name}” is repeated. Keep one.", name=self._stop_name(item))
                    raise InputError(at(self._cell("stops"), cause))
                if station in on_the_way:
                    listed[station] = item
                elif station not in (origin, goal):
                    cause = Text("{station} is not on this train's way.", station=self._stop_name(item))
                    raise InputError(at(self._cell("stops"), cause))
        calls = []
        for station in sorted(listed, key=on_the_way.index):
            with self._if_sound():
                calls.append(self._call(station, listed[station]))
        return calls

    def _stop_name(self, item: str) -> str:
        """A stop may have its times or its minutes after its name, which may end in a figure itself."""
        if self._line.station(item) is not None:
            return item
        parts = _WITH_TIMES.fullmatch(item) or _WITH_MINUTES.fullmatch(item)
        return parts["name"] if parts else item

    def _call(self, station: int, item: str) -> TrainCall:
        if self._stop_name(item) == item:
            return TrainCall(station, dwell_s=self._usual_stop_s())
        with_times = _WITH_TIMES.fullmatch(item)
        if not with_times:
            with_minutes = _WITH_MINUTES.fullmatch(item)
            assert with_minutes
            return TrainCall(station, dwell_s=float(with_minutes["minutes"]) * 60)
        if not with_times["arrives"]:
            departs_s = self._time_s(with_times["departs"], station, "stops")
            return TrainCall(station, None, departs_s, dwell_s=self._usual_stop_s())
        arrives_s = self._time_s(with_times["arrives"], station, "stops")
        return TrainCall(station, arrives_s, self._time_s(with_times["departs"], station, "stops"))

    def _usual_stop_s(self) -> float:
        stop_s = self._row.stop_s(self._cell("stop_min"))
        return _USUAL_STOP_S if stop_s is None else stop_s
