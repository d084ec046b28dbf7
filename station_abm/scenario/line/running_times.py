"""A user's own running times, as a table."""

from collections.abc import Sequence
from itertools import product

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.source import File
from station_abm.files.table import read_table
from station_abm.line.plan import DIRECTIONS, DOWN, OPPOSITE, UP
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.rows import MAX_ROWS, RUNNING_TIME_COLUMNS, RunningTimeRow
from station_abm.texts import Text

_FASTEST_KMH = 400

OwnSpeeds = dict[tuple[str, str, int], float]  # in m/s, by category, direction and section


def read_speeds_ms(file: File, layout: LineLayout, names: Sequence[str], problems: Problems) -> OwnSpeeds:
    """The speeds that the running times mean for the categories in `names`.

    A row serves the way back too, unless that has its own.
    """
    listed_ms = _listed_speeds_ms(file, layout, names, problems)
    speeds_ms = {}
    for name, direction, section in product(names, DIRECTIONS, range(len(layout.stations) - 1)):
        # The category's own row comes first, and then a row that is for all.
        for row_category, row_direction in product((name, None), (direction, OPPOSITE[direction])):
            if (row_category, row_direction, section) in listed_ms:
                speeds_ms[name, direction, section] = listed_ms[row_category, row_direction, section]
                break
    return speeds_ms


def _listed_speeds_ms(
    file: File, layout: LineLayout, names: Sequence[str], problems: Problems
) -> dict[tuple[str | None, str, int], float]:
    """By the row's category, if it has one, its direction and its section."""
    speeds_ms = {}
    known = {"from_station": layout.names, "to_station": layout.names, "category": names}
    rows = read_table(file, RunningTimeRow, RUNNING_TIME_COLUMNS, MAX_ROWS, problems, known=known)
    for place, row in rows:
        with problems.gathering():
            section = layout.section((row.from_station, row.to_station), place)
            first, second = layout.stations[section : section + 2]
            category = row.category
            if category is not None and category not in names:
                raise InputError(at(place, not_a_choice(category, names)))
            direction = DOWN if first.name == row.from_station else UP
            if (category, direction, section) in speeds_ms:
                raise InputError(at(place, Text("this running time is given twice. Keep one.")))
            speed_ms = (second.at_m - first.at_m) / (row.minutes * 60)
            speeds_ms[category, direction, section] = speed_ms
            if speed_ms * 3.6 > _FASTEST_KMH:
                cause = Text("this time means {speed} km/h. Give it in minutes.", speed=round(speed_ms * 3.6))
                raise InputError(at(place, cause))
    return speeds_ms
