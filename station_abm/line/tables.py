"""The tables of a run. They hold the sections and blocks that trains had left by its end."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from station_abm.line.plan import DIRECTIONS, SIGN, TRACKS, LinePlan
from station_abm.line.record import LineRecord
from station_abm.line.results import daily_counts, delays_s, passages, pieces_of, times_s


def tables(record: LineRecord) -> dict[str, pd.DataFrame]:
    plan, names = record.plan, [station.name for station in record.plan.stations]
    lost = sorted(delays_s(record).items(), key=lambda item: item[0][::-1])
    counts = zip(*(daily_counts(record, direction) for direction in DIRECTIONS), strict=True)
    closures = (
        (names[section], names[section + 1], track, start_s, end_s)
        for (section, track), spans in plan.closures.items()
        for start_s, end_s in spans
        if start_s < plan.end_s
    )
    return {
        "trains": _frame(
            "train category direction offered_s entered_s delivered_s diverted delay_s", _trains(record)
        ),
        "sections": _frame("train category direction from to track enter_s leave_s", _sections(record)),
        "blocks": _blocks(record),
        "delays": _frame(
            "station cause delay_h", ((names[at], cause, s / 3600) for (cause, at), s in lost), 9
        ),
        "days": _frame("day down up", ((day, *both) for day, both in enumerate(counts, 1))),
        "windows": _frame("from to track start_s end_s", closures),
    }


def _frame(columns: str, rows: Any, decimals: int = 3) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=columns.split()).round(decimals)


def _trains(record: LineRecord) -> Iterator[tuple[Any, ...]]:
    for each in record.journeys:
        times = each.offered_s, each.entered_s, each.delivered_s
        lost_s = sum((delay.lost_s for delay in record.delays(each)), 0.0)
        yield each.name, each.category.name, each.direction, *times, int(each.is_diverted), lost_s


def _sections(record: LineRecord) -> Iterator[tuple[Any, ...]]:
    stations = record.plan.stations
    for journey, enters_s, leaves_s in passages(record):
        train = journey.name, journey.category.name, journey.direction
        stretches = record.plan.stretches[journey.direction]
        for stretch, track, enter_s, leave_s in zip(
            stretches, journey.tracks, enters_s.tolist(), leaves_s.tolist(), strict=False
        ):
            if leave_s <= record.until_s:
                yield (
                    *train,
                    stations[stretch.origin].name,
                    stations[stretch.goal].name,
                    track,
                    enter_s,
                    leave_s,
                )


def _blocks(record: LineRecord) -> pd.DataFrame:
    """Two coupled trains are one here, under the name of the first."""
    courses = {direction: _course(record.plan, direction) for direction in DIRECTIONS}
    parts: list[tuple[Any, ...]] = [(np.empty(0, object), np.empty(0, object), np.empty(0), np.empty(0))]
    for journey in (each for each in record.journeys if each.tracks):
        steps, starts_m, ends_m, names = courses[journey.direction]
        count, pieces = np.searchsorted(steps, len(journey.tracks)), pieces_of(journey)
        steps, ends_m = steps[:count], ends_m[:count]
        enter_s, leave_s = (
            times_s(pieces, starts_m[:count], leaving=True),
            times_s(pieces, ends_m + journey.length_m),
        )
        for step, rear in journey.pulls.items():
            leave_s[steps == step] = times_s(pieces_of(rear), ends_m[steps == step] + rear.length_m)
        kept = leave_s <= record.until_s
        for step in journey.follows:
            kept &= steps != step
        blocks = names[np.array([TRACKS.index(track) for track in journey.tracks])[steps], np.arange(count)]
        trains = np.array([journey.name], dtype=object).repeat(kept.sum())
        parts.append((trains, blocks[kept], enter_s[kept].round(3), leave_s[kept].round(3)))
    columns = map(np.concatenate, zip(*parts, strict=True))
    return pd.DataFrame(dict(zip(("train", "block", "enter_s", "leave_s"), columns, strict=True)), copy=False)


def _course(plan: LinePlan, direction: str) -> tuple[Any, ...]:
    """For each block on a direction's way: its stretch, its two ends, and its name on each kind of track."""
    rows, names = [], []
    for stretch in plan.stretches[direction]:
        numbers = range(1, len(stretch.signals_m))[:: SIGN[direction]]
        for number, *ends_m in zip(numbers, stretch.signals_m, stretch.signals_m[1:], strict=False):
            rows.append((stretch.step, *ends_m))
            names.append([f"{plan.section_name(stretch.section)}, {track} {number}" for track in TRACKS])
    return *map(np.array, zip(*rows, strict=True)), np.array(names, dtype=object).T
