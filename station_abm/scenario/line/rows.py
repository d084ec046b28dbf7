"""The rows of a line's tables: its stations, running times and timetable."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from station_abm.files.columns import columns_of
from station_abm.files.schema import Settings
from station_abm.files.times import TimeOfDay
from station_abm.files.values import Length, Name, Number, Whole
from station_abm.line.plan import DOWN, UP
from station_abm.scenario.line.columns import OF_RUNNING_TIMES, OF_STATIONS, OF_TIMETABLE
from station_abm.scenario.line.values import Hours, LineDay, LineMinutes, OneOrMore

MAX_TRACKS = 200
_DIRECTIONS = {"туда": DOWN, "туди": DOWN, "обратно": UP, "назад": UP}


class ListedStation(Settings):
    """A station, as the layout lists it."""

    name: Name
    km: Annotated[Number, Field(ge=-20_000, le=20_000)]
    tracks: Annotated[Whole, Field(ge=1, le=MAX_TRACKS)] | None = None
    length_m: Annotated[list[Length], Field(min_length=1, max_length=MAX_TRACKS), OneOrMore] | None = None
    stop_min: LineMinutes = 0
    occupation_h: Hours = 0


class StationRow(ListedStation):
    """A station in a table, which also tells how many tracks the line has after it."""

    main_tracks: Annotated[Whole, Field(ge=1, le=2)] = 2  # to the next station


class RunningTimeRow(Settings):
    """The time from one station to the next."""

    from_station: Name
    to_station: Name
    minutes: Annotated[Number, Field(ge=0.01, le=1440)]
    category: Name | None = None


def _direction(typed: Any) -> Any:
    word = str(typed).strip().lower()
    return _DIRECTIONS.get(word, word)


class TimetableRow(Settings):
    """A train, and when it comes to its first station."""

    train: Name
    direction: Annotated[Literal["down", "up"], BeforeValidator(_direction)]
    time: TimeOfDay
    category: Name | None = None
    day: LineDay | None = None


STATION_COLUMNS = columns_of(StationRow, *OF_STATIONS)
RUNNING_TIME_COLUMNS = columns_of(RunningTimeRow, *OF_RUNNING_TIMES)
TIMETABLE_COLUMNS = columns_of(TimetableRow, *OF_TIMETABLE)
