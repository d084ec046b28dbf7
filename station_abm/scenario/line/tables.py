"""A user's own running times and timetable, as tables."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import read_table
from station_abm.files.times import TimeOfDay
from station_abm.files.values import Name, Number
from station_abm.line.plan import DAY_S, DOWN, OPPOSITE, UP, Category, TimetabledTrain
from station_abm.scenario.line.columns import synonyms
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.settings import LineDay
from station_abm.texts import Text

MAX_ROWS = 50_000
MAX_TRAINS = 300_000
_FASTEST_KMH = 400
_DIRECTIONS = {"туда": DOWN, "туди": DOWN, "обратно": UP, "назад": UP}


def _direction(given: Any) -> Any:
    word = str(given).strip().lower()
    return _DIRECTIONS.get(word, word)


class _RunningTime(Settings):
    from_station: Name
    to_station: Name
    minutes: Annotated[Number, Field(ge=0.01, le=1440)]
    category: Name | None = None


class _TimetableRow(Settings):
    train: Name
    direction: Annotated[Literal["down", "up"], BeforeValidator(_direction)]
    time: TimeOfDay
    category: Name | None = None
    day: LineDay | None = None


def read_speeds_ms(
    file: File, layout: LineLayout, names: Sequence[str], problems: Problems
) -> dict[tuple[str, str, int], float]:
    """By category, direction and section. A row serves the way back too, unless that has its own."""
    given: dict[tuple[str | None, str, int], float] = {}
    for place, row in read_table(file, _RunningTime, synonyms(_RunningTime), MAX_ROWS, problems):
        with problems.gathering():
            section = layout.section((row.from_station, row.to_station), place)
            first, second = layout.stations[section : section + 2]
            key = (
                row.category and _known(row.category, names, place),
                DOWN if first.name == row.from_station else UP,
                section,
            )
            if key in given:
                raise InputError(at(place, Text("this running time is given twice. Keep one.")))
            given[key] = (second.at_m - first.at_m) / (row.minutes * 60)
            if given[key] * 3.6 > _FASTEST_KMH:
                raise InputError(
                    at(
                        place,
                        Text(
                            "this time means {speed} km/h. Give it in minutes.", speed=round(given[key] * 3.6)
                        ),
                    )
                )
    speeds_ms = {}
    for name in names:
        for direction, other in OPPOSITE.items():
            for section in range(len(layout.stations) - 1):
                keys = ((who, way, section) for who in (name, None) for way in (direction, other))
                if speed := next((given[key] for key in keys if key in given), None):
                    speeds_ms[name, direction, section] = speed
    return speeds_ms


def read_timetable(
    file: File, categories: Sequence[Category], days: int, problems: Problems
) -> list[TimetabledTrain]:
    """A train without a day runs daily, as `2001/1`, `2001/2` and so on."""
    by_name, departures, seen = {each.name: each for each in categories}, [], set[tuple[str, int]]()
    for place, row in read_table(
        file, _TimetableRow, synonyms(_TimetableRow), MAX_ROWS, problems, dated=["time"]
    ):
        with problems.gathering():
            if row.category is None and len(categories) > 1:
                raise InputError(
                    at(place, Text("the category is missing. Choose from: {names}.", names=list(by_name)))
                )
            category = by_name[_known(row.category, list(by_name), place)] if row.category else categories[0]
            for day in [row.day] if row.day else range(1, days + 1):
                if (row.train, day) in seen:
                    raise InputError(at(place, Text("“{name}” is repeated. Keep one.", name=row.train)))
                seen.add((row.train, day))
                name = row.train if row.day or days == 1 else f"{row.train}/{day}"
                departures.append(
                    TimetabledTrain((day - 1) * DAY_S + row.time, row.direction, name, category)
                )
        if len(departures) > MAX_TRAINS:
            raise file.error(Text("the run is over the limit of {n} trains. Take fewer days.", n=MAX_TRAINS))
    kept = [departure for departure in departures if departure.at_s < days * DAY_S]
    if late := len(departures) - len(kept):
        problems.warnings.append(at(file.name, Text("trains after the last day are left out: {n}.", n=late)))
    return sorted(kept, key=lambda departure: departure.at_s)


def _known(typed: str, names: Sequence[str], place: str) -> str:
    alike = [name for name in names if name.casefold() == typed.casefold()]
    if typed not in names and len(alike) != 1:
        raise InputError(at(place, not_a_choice(typed, names)))
    return typed if typed in names else alike[0]
