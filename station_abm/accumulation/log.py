"""The user's own log of arrivals: a row for each wagon, or for each group of them."""

import datetime
import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from station_abm.accumulation.arrivals import MAX_DAYS, WagonArrivals
from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.times import DAY_S, DateOrder, Moment, moment
from station_abm.files.values import Name, Whole
from station_abm.shunting.wagon_list import check_digit
from station_abm.texts import Plural, Text, joined

MAX_ROWS = 100_000
MAX_WAGONS = 2_000_000
_SYNONYMS = {
    "time": "arrival|arrived|arrived at|arrival time|time of arrival|date and time|datetime|timestamp|"
    "время|прибытие|время прибытия|дата и время|дата время|дата и время прибытия|"
    "час|прибуття|час прибуття|дата і час|дата та час|дата й час|дата і час прибуття",
    "date": "day|arrival date|date of arrival|дата|дата прибытия|дата прибуття",
    "wagons": "cars|count|quantity|qty|number of wagons|wagon count|вагоны|вагонов|количество|кол-во|"
    "количество вагонов|кол-во вагонов|число вагонов|вагони|вагонів|кількість|кількість вагонів",
    "wagon": "car|wagon no|wagon number|wagon id|car no|car number|вагон|номер вагона|№ вагона|номер вагону",
    "destination": "dest|назначение|станция назначения|призначення|станція призначення",
}
_WORDS = {name: words.split("|") for name, words in _SYNONYMS.items()}


class _LogRow(Settings):
    time: str = ""
    date: str = ""
    wagons: Annotated[Whole, Field(ge=0, le=1000)] | None = None
    wagon: Name | None = None
    destination: Name | None = None


class _ByTime(_LogRow):
    time: str


class _ByDate(_LogRow):
    date: str


class _LoggedArrival(NamedTuple):
    place: str
    entry: _LogRow
    when: Moment


@lru_cache(2)  # a long log takes seconds, and each change in the form asks for it again
def read_log(
    file: File, order: DateOrder | None, destination: str | None
) -> tuple[WagonArrivals, Sequence[str]]:
    """The arrivals, from the midnight before the first to the one after the last, and any warnings."""
    problems = Problems()
    rows = list(_timed(_rows(file, problems), problems))
    problems.check()
    if not rows:
        raise file.error(Text("the log has no arrivals. Add a row for each wagon or group."))
    first_date, times_s = _times_s(rows, order or _order(rows), problems)
    days = max(1, math.ceil(times_s[-1] / DAY_S))
    if days > MAX_DAYS:
        cause = Text("the log is over the limit of {n} days. Check the years in it.", n=MAX_DAYS)
        raise InputError(at(rows[-1].place, cause))
    counts = _counts(file, rows, destination, problems)
    _doubts(file, rows, times_s, problems)
    names = _names(rows, counts) if any(row.entry.wagon for row in rows) else []
    arrivals = WagonArrivals(np.repeat(times_s, counts), days, sum(counts) / days, names, first_date)
    return arrivals, problems.warnings


def _rows(file: File, problems: Problems) -> Sequence[Row[_ByTime]] | Sequence[Row[_ByDate]]:
    """The date and the time may share a column, under either name."""
    try:
        return list(read_table(file, _ByTime, _WORDS, MAX_ROWS, problems, dated=("date", "time")))
    except InputError as error:
        try:
            return list(read_table(file, _ByDate, _WORDS, MAX_ROWS, problems, dated=("date", "time")))
        except InputError:
            raise error from None


def _timed(
    rows: Sequence[Row[_ByTime]] | Sequence[Row[_ByDate]], problems: Problems
) -> Iterator[_LoggedArrival]:
    """A date that is typed once holds for the rows under it."""
    above = Moment({})
    for place, entry in rows:
        try:
            date, time = (moment(cell) if cell else Moment({}) for cell in (entry.date, entry.time))
        except ValueError as error:
            problems.add(place, error.args[0])
            continue
        clock = time if entry.time else date
        if clock.of_day_s is None:
            cause = Text("“{value}” has no time of day. Add it, as in 2024-03-31 08:30.", value=_typed(entry))
            problems.add(place, cause)
            continue
        # Excel may put a bare time in the first days of its calendar.
        is_dated = any(not 1899 <= day.year <= 1904 for day in time.readings.values())
        above = clock._replace(readings=time.readings if is_dated else date.readings or above.readings)
        yield _LoggedArrival(place, entry, above)


def _typed(entry: _LogRow) -> str:
    return f"{entry.date} {entry.time}".strip()[:60]


def _order(rows: Sequence[_LoggedArrival]) -> DateOrder:
    """A date such as 13/03 settles it for all. Dots put the day first wherever they are used."""
    for row in rows:
        if len(row.when.readings) == 1:
            return next(iter(row.when.readings))
    for place, entry, when in rows:
        if len({*when.readings.values()}) > 1 and re.search(
            r"\d ?[/-] ?\d+ ?[/-] ?\d|^\d+ \d+ \d", _typed(entry)
        ):
            cause = Text(
                "the date in “{value}” is ambiguous: it could be {first} or {second}. "
                "Set date_order to day-first or month-first.",
                value=_typed(entry),
                first=str(when.readings["day-first"]),
                second=str(when.readings["month-first"]),
            )
            raise InputError(at(place, cause))
    return "day-first"


def _times_s(
    rows: Sequence[_LoggedArrival], order: DateOrder, problems: Problems
) -> tuple[datetime.date | None, list[float]]:
    """By the clock of the first row. A log with no dates is one day long."""
    is_dated = any(row.when.readings for row in rows)
    times_s, own_zone_s = [], rows[0].when.zone_s
    for place, entry, (readings, of_day_s, zone_s) in rows:
        if is_dated and not readings:
            problems.add(place, Text("this row has no date, and none stands above it. Fill it in."))
        elif is_dated and order not in readings:
            cause = Text(
                "“{value}” can't be read {order}, as the log's dates are. Write them all in one way.",
                value=_typed(entry),
                order=order,
            )
            problems.add(place, cause)
        else:
            shift_s = 0 if zone_s is None or own_zone_s is None else own_zone_s - zone_s
            day = readings[order].toordinal() if is_dated else 0
            times_s.append(float(day * DAY_S + round(of_day_s or 0) + shift_s))
    problems.check()
    for (above, above_s), (row, time_s) in pairwise(zip(rows, times_s, strict=True)):
        if time_s < above_s:
            cause = Text(
                "the log is out of order: “{value}” is earlier than “{above}” above it. "
                "Mend the row, or sort the log from the earliest on.",
                value=_typed(row.entry),
                above=_typed(above.entry),
            )
            problems.add(row.place, cause)
    problems.check()
    first = int(times_s[0] // DAY_S)
    return datetime.date.fromordinal(first) if is_dated else None, [t - first * DAY_S for t in times_s]


def _counts(
    file: File, rows: Sequence[_LoggedArrival], destination: str | None, problems: Problems
) -> list[int]:
    known = {name.casefold(): name for row in reversed(rows) if (name := row.entry.destination)}
    names = sorted(known.values())
    if destination and destination.casefold() not in known:
        raise InputError(at(joined(file.name, "destination", by=", "), not_a_choice(destination, names)))
    if not destination and len(known) > 1:
        cause = Text(
            "wagons for {names} are taken as one flow. Set destination to study one of them.", names=names
        )
        problems.warnings.append(at(file.name, cause))
    has_counts = any(row.entry.wagons is not None for row in rows)
    counts = []
    for place, entry, _ in rows:
        if has_counts and entry.wagons is None and not entry.wagon:
            problems.add(joined(place, "wagons", by=", "), Text("this value is missing. Fill it in."))
        count = 1 if entry.wagons is None else entry.wagons
        is_ours = not destination or destination.casefold() == (entry.destination or "").casefold()
        counts.append(count if is_ours else 0)
    if not sum(counts):
        problems.add(file.name, Text("the log has no arrivals. Add a row for each wagon or group."))
    if sum(counts) > MAX_WAGONS:
        problems.add(file.name, Text("the log is over the limit of {n} wagons. Split it.", n=MAX_WAGONS))
    problems.check()
    return counts


def _doubts(file: File, rows: Sequence[_LoggedArrival], times_s: Sequence[float], problems: Problems) -> None:
    gaps_s = np.diff(times_s, prepend=times_s[0])
    if gaps_s.max() > max(7 * DAY_S, times_s[-1] / 4):
        days = int(gaps_s.max() // DAY_S)
        cause: Text = Plural(
            "nothing arrives for {n} day before this row. Check its date.",
            "nothing arrives for {n} days before this row. Check its date.",
            n=days,
        )
        problems.warnings.append(at(rows[int(gaps_s.argmax())].place, cause))
    for place, entry, _ in rows:
        digits = re.sub(r"[ -]", "", entry.wagon or "")
        if re.fullmatch(r"[0-9]{8}|[0-9]{12}", digits) and (due := check_digit(digits[:-1])) != digits[-1]:
            cause = Text(
                "the check digit of wagon {wagon} should be {due}. Check it.", wagon=entry.wagon, due=due
            )
            problems.warnings.append(at(place, cause))
    if not any(row.entry.wagon or row.entry.wagons is not None for row in rows):
        cause = Text(
            "each row is taken as one wagon. If rows are groups, give their sizes in a column `wagons`."
        )
        problems.warnings.append(at(file.name, cause))
    if not any(row.when.of_day_s for row in rows):
        cause = Text("every arrival is at midnight. Check that the log has times of day.")
        problems.warnings.append(at(file.name, cause))


def _names(rows: Sequence[_LoggedArrival], counts: Sequence[int]) -> list[str]:
    names: list[str] = []
    for row, count in zip(rows, counts, strict=True):
        names += [
            row.entry.wagon if row.entry.wagon and count == 1 else f"#{len(names) + i + 1}"
            for i in range(count)
        ]
    return names
