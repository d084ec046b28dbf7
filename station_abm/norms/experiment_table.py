"""Reads the measurements of a 2³ experiment, and refuses a table that doesn't hold all of it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from pydantic import create_model

from station_abm.errors import Problems
from station_abm.files.columns import MINUTES, Column, columns_of
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.usual_columns import phrases
from station_abm.norms.measurements import (
    CONDITION_COLUMNS,
    FACTORS,
    MAX_ROWS,
    TIME_IN_MINUTES,
    Conditions,
    Floats,
    MeasuredMinutes,
)
from station_abm.texts import Text

_REPEAT_NUMBERS = range(1, 21)
_REPEAT_COLUMNS = ["minutes"] + [f"minutes_{number}" for number in _REPEAT_NUMBERS]
_REPEAT_FIELDS: dict[str, Any] = dict.fromkeys(_REPEAT_COLUMNS, (MeasuredMinutes | None, None))
_TrialRow = create_model("_TrialRow", __base__=Conditions, **_REPEAT_FIELDS)


def _repeat_column(number: int) -> Column:
    before = phrases("y|t|time|repeat|minutes|минуты|хвилини|время|час|замер|повтор|замір", str(number))
    after = phrases("time|время|час", "min|мин|хв", str(number))
    return Column(
        f"minutes_{number}", Text("Repeat {n}, min", n=number), f"{before}|{after}", MINUTES, holds_times=True
    )


EXPERIMENT_COLUMNS = columns_of(
    _TrialRow, *CONDITION_COLUMNS, TIME_IN_MINUTES, *map(_repeat_column, _REPEAT_NUMBERS)
)

_Corner = tuple[float, float, float]  # a length, wagons and a speed


class Trials(NamedTuple):
    """The two levels of each factor, and what was measured at each combination of them."""

    levels: dict[str, tuple[float, float]]
    minutes: Floats  # a row for each run, with the length changing fastest, and a column for each repeat


def read_trials(file: File, problems: Problems) -> Trials:
    """The experiment in a table. Repeats may stand side by side in a row, or in rows of their own."""
    rows = list(read_table(file, _TrialRow, EXPERIMENT_COLUMNS, MAX_ROWS, problems))
    problems.check()
    levels = {name: _levels(file, name, rows, problems) for name in FACTORS}
    problems.check()
    minutes: dict[_Corner, list[float]] = defaultdict(list)
    places = {}
    for place, trial in rows:
        places[trial.factors] = place
        minutes[trial.factors] += _repeats_min(trial)
    combinations = product(levels["speed_kmh"], levels["wagons"], levels["length_m"])
    corners = [(length_m, wagons, speed_kmh) for speed_kmh, wagons, length_m in combinations]
    repeats = _usual_repeats(minutes)
    for corner in corners:
        if corner not in minutes:
            problems.add(file.name, _missing_run(corner))
        elif len(minutes[corner]) != repeats:
            problems.add(places[corner], _odd_repeats(repeats, len(minutes[corner])))
    problems.check()
    return Trials(levels, np.array([minutes[corner] for corner in corners]))


def _levels(file: File, factor: str, rows: Sequence[Row[Any]], problems: Problems) -> tuple[float, float]:
    """The two commonest values of a factor. Any other one is a problem."""
    counts = Counter(getattr(row.values, factor) for row in rows)
    if len(counts) < 2:
        cause = Text("the experiment is incomplete: {name} needs two levels. Add the rows.", name=factor)
        problems.add(file.name, cause)
        return 0, 0
    low, high = sorted(value for value, _ in counts.most_common(2))
    for place, trial in rows:
        if getattr(trial, factor) not in (low, high):
            cause = Text(
                "{name} has a third level here. Use {low:g} or {high:g}.", name=factor, low=low, high=high
            )
            problems.add(place, cause)
    return low, high


def _repeats_min(trial: Any) -> list[float]:
    cells = [getattr(trial, column) for column in _REPEAT_COLUMNS]
    return [minutes for minutes in cells if minutes is not None]


def _usual_repeats(minutes: dict[_Corner, list[float]]) -> int:
    """How many repeats most runs have, or the greater of two such numbers. It is at least 2."""
    runs_with = Counter(len(repeats) for repeats in minutes.values())
    commonest = max(runs_with, key=lambda repeats: (runs_with[repeats], repeats))
    return max(commonest, 2)


def _missing_run(corner: _Corner) -> Text:
    length_m, wagons, speed_kmh = corner
    return Text(
        "the experiment is incomplete: no row has {length:g} m, {wagons} wagons and {speed:g} km/h. Add it.",
        length=length_m,
        wagons=wagons,
        speed=speed_kmh,
    )


def _odd_repeats(wanted: int, present: int) -> Text:
    return Text(
        "every run needs {repeats} repeats, and this has {n}. Give them in minutes_1, minutes_2 and so on.",
        repeats=wanted,
        n=present,
    )
