"""The user's own log of arrivals: a row for each wagon, or for each group of them."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from station_abm.accumulation.arrivals import MAX_DAYS, WagonArrivals
from station_abm.accumulation.log_rows import LoggedArrival, arrival_times, read_rows
from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.source import File
from station_abm.files.times import DAY_S, DateOrder
from station_abm.shunting.wagon_list import number_doubts
from station_abm.texts import Plural, Text, joined
from station_abm.texts.names import folded

MAX_WAGONS = 2_000_000


@lru_cache(2)  # a long log takes seconds, and each change in the form asks for it again
def read_log(
    file: File, order: DateOrder | None, destination: str | None
) -> tuple[WagonArrivals, Sequence[str]]:
    """The arrivals, from the midnight before the first to the one after the last, and any warnings."""
    problems = Problems()
    rows = read_rows(file, problems)
    if not rows:
        raise file.error(Text("the log has no arrivals. Add a row for each wagon or group."))
    first_date, times_s = arrival_times(rows, order, problems)
    days = max(1, math.ceil(times_s[-1] / DAY_S))
    if days > MAX_DAYS:
        cause = Text("the log is over the limit of {n} days. Check the years in it.", n=MAX_DAYS)
        raise InputError(at(rows[-1].place, cause))
    _check_destination(file, rows, destination, problems)
    counts = _counts(file, rows, destination, problems)
    problems.warnings += _long_gap(rows, times_s)
    problems.warnings += number_doubts((row.place, row.entry.wagon or "") for row in rows)
    problems.warnings += _missing_columns(file, rows)
    names = _names(rows, counts)
    arrivals = WagonArrivals(np.repeat(times_s, counts), days, sum(counts) / days, names, first_date)
    return arrivals, problems.warnings


def _check_destination(
    file: File, rows: Sequence[LoggedArrival], destination: str | None, problems: Problems
) -> None:
    first_spellings: dict[str, str] = {}
    for row in rows:
        if row.entry.destination:
            first_spellings.setdefault(folded(row.entry.destination), row.entry.destination)
    names = sorted(first_spellings.values())
    if destination and folded(destination) not in first_spellings:
        raise InputError(at(joined(file.name, "destination", by=", "), not_a_choice(destination, names)))
    if not destination and len(names) > 1:
        cause = Text(
            "wagons for {names} are taken as one flow. Set destination to study one of them.", names=names
        )
        problems.warnings.append(at(file.name, cause))


def _counts(
    file: File, rows: Sequence[LoggedArrival], destination: str | None, problems: Problems
) -> list[int]:
    """How many wagons for the destination each row brings."""
    has_counts = any(row.entry.wagons is not None for row in rows)
    counts = []
    for row in rows:
        entry = row.entry
        if has_counts and entry.wagons is None and not entry.wagon:
            problems.add(joined(row.place, "wagons", by=", "), Text("this value is missing. Fill it in."))
        if destination and folded(destination) != folded(entry.destination or ""):
            counts.append(0)
        elif entry.wagons is None:
            counts.append(1)
        else:
            counts.append(entry.wagons)
    if not sum(counts):
        problems.add(file.name, Text("the log has no arrivals. Add a row for each wagon or group."))
    if sum(counts) > MAX_WAGONS:
        problems.add(file.name, Text("the log is over the limit of {n} wagons. Split it.", n=MAX_WAGONS))
    problems.check()
    return counts


def _long_gap(rows: Sequence[LoggedArrival], times_s: Sequence[float]) -> Iterator[str]:
    gaps_s = np.diff(times_s, prepend=times_s[0])
    if gaps_s.max() > max(7 * DAY_S, times_s[-1] / 4):
        cause = Plural(
            "nothing arrives for {n} day before this row. Check its date.",
            "nothing arrives for {n} days before this row. Check its date.",
            n=int(gaps_s.max() // DAY_S),
        )
        yield at(rows[int(gaps_s.argmax())].place, cause)


def _missing_columns(file: File, rows: Sequence[LoggedArrival]) -> Iterator[str]:
    if not any(row.entry.wagon or row.entry.wagons is not None for row in rows):
        cause = Text(
            "each row is taken as one wagon. If rows are groups, give their sizes in a column `wagons`."
        )
        yield at(file.name, cause)
    if not any(row.when.of_day_s for row in rows):
        yield at(file.name, Text("every arrival is at midnight. Check that the log has times of day."))


def _names(rows: Sequence[LoggedArrival], counts: Sequence[int]) -> list[str]:
    """Of each wagon, if the log names any. Those of a group are numbered in the order of arrival."""
    if not any(row.entry.wagon for row in rows):
        return []
    names: list[str] = []
    for row, count in zip(rows, counts, strict=True):
        if row.entry.wagon and count == 1:
            names.append(row.entry.wagon)
        else:
            first = len(names) + 1
            names += [f"#{number}" for number in range(first, first + count)]
    return names
