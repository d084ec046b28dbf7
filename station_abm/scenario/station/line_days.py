"""Takes a station's days out of its line's own run."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar, cast

from station_abm.errors import InputError, at
from station_abm.files.source import File
from station_abm.files.times import DAY_S
from station_abm.line.works import LineSpeedLimit, SectionWindow, StationWindow
from station_abm.scenario.draft import Draft
from station_abm.scenario.line import LineScenario, PreparedLine
from station_abm.scenario.line.values import MAX_DAYS
from station_abm.scenario.line.windows import stoppages
from station_abm.scenario.station.settings import StationScenario
from station_abm.texts import Text

_Work = TypeVar("_Work", SectionWindow, StationWindow, LineSpeedLimit)


class LineDays(NamedTuple):
    """A line whose day 1 is a station's."""

    prepared: PreparedLine
    days_before: int  # that its own run has before that


def line_for_station(draft: Draft, file: File, first_date: datetime.date | None) -> LineDays:
    """The line in `file`, with the station's days and seed. If both have dates, they meet by those.

    It is checked for all its own days, so that a window on another day is no fault.
    """
    place = draft.document.place("line")
    line = Draft.read(file)
    if not isinstance(line.settings, LineScenario):
        raise InputError(at(place, Text("this must be a scenario of kind line.")))
    days = math.ceil(cast(StationScenario, draft.settings).end_s / DAY_S)
    own_days = line.settings.days

    def prepared_until(last_day: int) -> PreparedLine:
        keys = {"days": max(last_day, own_days), "seed": draft.settings.seed, "warm_up_days": 0}
        return cast(PreparedLine, line.changed(keys).prepared())

    prepared = prepared_until(days)
    line_date = prepared.calendar.first_date
    days_before = (first_date - line_date).days if first_date and line_date else 0
    if not 0 <= days_before <= MAX_DAYS - days:
        cause = Text(
            "the station's day 1 is {station}, and the line's is {line}. "
            "Give the line a `first_date` on that day or shortly before.",
            station=str(first_date),
            line=str(line_date),
        )
        raise InputError(at(place, cause))
    if days_before + days > prepared.plan.days:
        prepared = prepared_until(days_before + days)
    return LineDays(_cut(prepared, days_before, days), days_before)


def _cut(prepared: PreparedLine, days_before: int, days: int) -> PreparedLine:
    """The line starts empty on the first of these days, under the works that are then in force."""
    whole = prepared.plan
    by_s = days_before * DAY_S

    def earlier(works: Sequence[_Work]) -> list[_Work]:
        moved = [work._replace(start_s=work.start_s - by_s, end_s=work.end_s - by_s) for work in works]
        return [work for work in moved if work.end_s > 0 and work.start_s < (days + 1) * DAY_S]

    trains = [train._replace(at_s=train.at_s - by_s) for train in whole.timetable]
    plan = replace(
        whole,
        days=days,
        timetable=[train for train in trains if 0 <= train.at_s < days * DAY_S],
        windows=earlier(whole.windows),
        station_windows=earlier(whole.station_windows),
        speed_limits=earlier(whole.speed_limits),
    )
    windows = []
    for window in prepared.windows:
        spans = [(start_s - by_s, end_s - by_s) for start_s, end_s in window.spans]
        windows.append(window._replace(spans=spans))
    calendar = replace(prepared.calendar, days=days, first_date=prepared.calendar.date_of(days_before + 1))
    of_other_days = set(stoppages(whole))
    warnings = [warning for warning in prepared.warnings if warning not in of_other_days]
    return replace(prepared, plan=plan, windows=windows, calendar=calendar, warnings=warnings)
