"""The tables of a run. They hold the sections and blocks that trains had left by its end."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from station_abm.files.times import HOUR_S
from station_abm.line import cause_tables
from station_abm.line.plan import DIRECTIONS, DOWN, SIGN, TRACKS, UP, LinePlan
from station_abm.line.punctuality import late_s
from station_abm.line.record import Journey, LineRecord
from station_abm.line.results import daily_counts, delays_s, passages, pieces_of, times_s


class _BlocksOnTheWay(NamedTuple):
    """The blocks of one direction, in the order in which its trains pass them."""

    steps: NDArray[np.int64]  # the stretch that each is on
    starts_m: NDArray[np.float64]
    ends_m: NDArray[np.float64]
    names: NDArray[np.object_]  # a row for each of `TRACKS`


class _BlockRows(NamedTuple):
    """One train's rows of the table `blocks`, as columns."""

    train: NDArray[np.object_]
    block: NDArray[np.object_]
    enter_s: NDArray[np.float64]
    leave_s: NDArray[np.float64]


def tables(record: LineRecord) -> dict[str, pd.DataFrame]:
    """All the tables of a run, by name."""
    train_columns = (
        "train category direction offered_s entered_s delivered_s diverted delay_s from to due_s late_s"
    )
    return {
        "trains": _frame(train_columns, _trains(record)),
        "sections": _frame("train category direction from to track enter_s leave_s", _sections(record)),
        "blocks": _blocks(record),
        "delays": _frame("station cause delay_h", _delays(record), decimals=9),
        "days": _frame("day down up", _days(record)),
        "windows": _frame("from to track start_s end_s", _windows(record.plan)),
        "station_windows": _frame(
            cause_tables.STATION_WINDOW_COLUMNS, cause_tables.station_window_rows(record)
        ),
        "speed_limits": _frame(cause_tables.LIMIT_COLUMNS, cause_tables.limit_rows(record.plan)),
        "stops": _frame(cause_tables.STOP_COLUMNS, cause_tables.stop_rows(record)),
        "categories": _frame(cause_tables.CATEGORY_COLUMNS, cause_tables.category_rows(record), decimals=9),
        "root_causes": _frame(cause_tables.ROOT_COLUMNS, cause_tables.root_rows(record), decimals=9),
        "window_costs": _frame(cause_tables.COST_COLUMNS, cause_tables.cost_rows(record), decimals=9),
    }


def _frame(columns: str, rows: Iterable[tuple[Any, ...]], decimals: int = 3) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=columns.split()).round(decimals)


def _trains(record: LineRecord) -> Iterator[tuple[Any, ...]]:
    stations = record.plan.stations
    for journey in record.journeys:
        lost_s = sum((delay.lost_s for delay in record.delays(journey)), 0.0)
        yield (
            journey.name,
            journey.category.name,
            journey.direction,
            journey.offered_s,
            journey.entered_s,
            journey.delivered_s,
            int(journey.is_diverted),
            lost_s,
            stations[journey.working.origin].name,
            stations[journey.working.goal].name,
            journey.due_s,
            late_s(record, journey),
        )


def _sections(record: LineRecord) -> Iterator[tuple[Any, ...]]:
    stations = record.plan.stations
    for times in passages(record):
        journey = times.journey
        category = journey.category.name
        stretches = journey.stretches
        rows = zip(stretches, journey.tracks, times.enter_s.tolist(), times.leave_s.tolist(), strict=False)
        for stretch, track, enter_s, leave_s in rows:
            if 0 <= leave_s <= record.until_s:
                origin = stations[stretch.origin].name
                goal = stations[stretch.goal].name
                yield journey.name, category, journey.direction, origin, goal, track, enter_s, leave_s


def _delays(record: LineRecord) -> Iterator[tuple[str, str, float]]:
    rows = [(station, cause, lost_s) for (cause, station), lost_s in delays_s(record).items()]
    for station, cause, lost_s in sorted(rows):
        yield record.plan.stations[station].name, cause, lost_s / HOUR_S


def _days(record: LineRecord) -> Iterator[tuple[int, int, int]]:
    counts = zip(daily_counts(record, DOWN), daily_counts(record, UP), strict=True)
    for day, (down, up) in enumerate(counts, 1):
        yield day, down, up


def _windows(plan: LinePlan) -> Iterator[tuple[str, str, str, float, float]]:
    for (section, track), spans in plan.closures.items():
        first, second = plan.stations[section : section + 2]
        for start_s, end_s in spans:
            if end_s > 0 and start_s < plan.end_s:
                yield first.name, second.name, track, start_s, end_s


def _blocks(record: LineRecord) -> pd.DataFrame:
    """Two coupled trains are one here, under the name of the first."""
    blocks = {direction: _blocks_on_the_way(record.plan, direction) for direction in DIRECTIONS}
    # No rows, which give the columns their types where no train has run.
    parts = [_BlockRows(np.empty(0, object), np.empty(0, object), np.empty(0), np.empty(0))]
    for journey in record.journeys:
        if journey.tracks:
            parts.append(_block_rows(journey, blocks[journey.direction], record.until_s))
    columns = {}
    for name in _BlockRows._fields:
        columns[name] = np.concatenate([getattr(part, name) for part in parts])
    return pd.DataFrame(columns, copy=False)


def _block_rows(journey: Journey, blocks: _BlocksOnTheWay, until_s: float) -> _BlockRows:
    first_step = journey.stretches[0].step
    given = np.arange(*np.searchsorted(blocks.steps, [first_step, first_step + len(journey.tracks)]))
    steps = blocks.steps[given]
    ends_m = blocks.ends_m[given]
    pieces = pieces_of(journey)
    enter_s = times_s(pieces, blocks.starts_m[given], leaving=True)
    leave_s = times_s(pieces, ends_m + journey.length_m)
    for step, rear in journey.pulls.items():
        coupled = steps == step
        leave_s[coupled] = times_s(pieces_of(rear), ends_m[coupled] + rear.length_m)
    kept = (leave_s >= 0) & (leave_s <= until_s)
    for step in journey.follows:
        kept &= steps != step
    tracks = np.array([TRACKS.index(track) for track in journey.tracks])
    names = blocks.names[tracks[steps - first_step], given]
    trains = np.array([journey.name], dtype=object).repeat(kept.sum())
    return _BlockRows(trains, names[kept], enter_s[kept].round(3), leave_s[kept].round(3))


def _blocks_on_the_way(plan: LinePlan, direction: str) -> _BlocksOnTheWay:
    steps = []
    starts_m = []
    ends_m = []
    names = []
    for stretch in plan.stretches[direction]:
        section = plan.section_name(stretch.section)
        numbers = range(1, len(stretch.signals_m))[:: SIGN[direction]]  # they rise with the km
        for number, (start_m, end_m) in zip(numbers, pairwise(stretch.signals_m), strict=True):
            steps.append(stretch.step)
            starts_m.append(start_m)
            ends_m.append(end_m)
            names.append([f"{section}, {track} {number}" for track in TRACKS])
    return _BlocksOnTheWay(np.array(steps), np.array(starts_m), np.array(ends_m), np.array(names, object).T)
