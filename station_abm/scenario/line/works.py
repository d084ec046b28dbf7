"""The works of a season, each with its place on the line and the days on which it may be done."""

from collections.abc import Sequence
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.times import HOUR_S
from station_abm.scenario.line.calendar import DayReader, LineCalendar
from station_abm.scenario.line.days import OnDays, backwards
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.sites import LineSite, site_of
from station_abm.scenario.line.windows import RisingLimit, idle_limit_days, rising_limit
from station_abm.scenario.line.work_keys import ListedWork
from station_abm.scenario.line.work_tables import Entry
from station_abm.texts import Text


class SeasonWork(NamedTuple):
    """A work for which windows are to be found."""

    name: str
    place: str  # where the user gave it
    keys: ListedWork
    site: LineSite
    length_s: float  # of each window
    windows: int
    days: Sequence[int]  # on which a window may start
    within: tuple[float, float] | None  # the times of day between which it must lie
    is_alone: bool
    limit: RisingLimit


def season_works(
    lists: Sequence[Sequence[Entry[ListedWork]]],
    layout: LineLayout,
    calendar: LineCalendar,
    problems: Problems,
) -> list[SeasonWork]:
    """The works of some lists, each of which has its own way of writing dates."""
    works: list[SeasonWork] = []
    for entries in lists:
        with problems.gathering():
            reader = calendar.reader(_date_cells(entries))
            for entry in entries:
                with problems.gathering():
                    works.append(_work(entry, [work.name for work in works], layout, reader, problems))
    return works


def _date_cells(entries: Sequence[Entry[ListedWork]]) -> list[tuple[str, str]]:
    cells = []
    for keys, place in entries:
        cells += [(place("earliest"), keys.earliest or ""), (place("latest"), keys.latest or "")]
    return cells


def _work(
    entry: Entry[ListedWork], taken: Sequence[str], layout: LineLayout, reader: DayReader, problems: Problems
) -> SeasonWork:
    keys, place = entry
    site = site_of(keys, layout, place)
    name = keys.name or " – ".join(keys.between or [str(keys.station)])
    if name in taken:  # a list may well have “Tamping” on each section
        name = f"{name} ({len(taken) + 1})"
    problems.warnings += idle_limit_days(keys, place)
    return SeasonWork(
        name=name,
        place=place(),
        keys=keys,
        site=site,
        length_s=keys.hours * HOUR_S,
        windows=keys.windows,
        days=_days(entry, reader, problems),
        within=keys.within,
        is_alone=keys.alone,
        limit=rising_limit(keys, site, layout, place("from_km")),
    )


def _days(entry: Entry[ListedWork], reader: DayReader, problems: Problems) -> list[int]:
    keys, place = entry
    calendar = reader.calendar
    first = _day(keys.earliest, reader, place("earliest")) if keys.earliest else 1
    last = _day(keys.latest, reader, place("latest")) if keys.latest else max(calendar.days, first)
    if last < first and keys.earliest:
        raise InputError(at(place("latest"), backwards(f"{keys.earliest} – {keys.latest}")))
    if first < 1 or not 1 <= last <= calendar.days:
        cause = Text(
            "the run lasts from {first} to {last}, and this work gets no window outside it.",
            first=calendar.day_name(1),
            last=calendar.day_name(calendar.days),
        )
        problems.warnings.append(at(place(), cause))
    inside = range(max(first, 1), min(last, calendar.days) + 1)
    return reader.days(OnDays(weekdays=keys.weekdays), place("weekdays"), usual=inside)


def _day(typed: str, reader: DayReader, place: str) -> int:
    """Five figures are Excel's count of days, and so a date."""
    if typed.isdecimal() and len(typed) < 5:
        return int(typed)
    return reader.day(typed, place)
