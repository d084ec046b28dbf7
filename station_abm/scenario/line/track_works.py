"""All that a scenario and its tables say is done to the track."""

from collections.abc import Mapping
from typing import NamedTuple

from station_abm.errors import Problems
from station_abm.files.source import File
from station_abm.line.works import LineSpeedLimit
from station_abm.scenario.draft import Draft
from station_abm.scenario.line.calendar import MONDAY_ASSUMED, LineCalendar
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.settings import LineScenario
from station_abm.scenario.line.speed_limits import following_limits, listed_limits
from station_abm.scenario.line.windows import DatedWindow, dated_windows
from station_abm.scenario.line.work_tables import listed_entries, read_windows, read_works
from station_abm.scenario.line.works import SeasonWork, season_works


class WorksOnTheLine(NamedTuple):
    """The windows and the speed limits of a run, and the works that are still to be planned."""

    windows: list[DatedWindow]
    limits: list[LineSpeedLimit]  # those that are listed, and those after the windows
    works: list[SeasonWork]


def read_track_works(
    draft: Draft, files: Mapping[str, File], layout: LineLayout, calendar: LineCalendar, problems: Problems
) -> WorksOnTheLine:
    """Those that are sound. The faults go to `problems`."""
    settings = draft.settings
    assert isinstance(settings, LineScenario)
    place = draft.document.place
    table_windows = []
    if "windows_table" in files:
        with problems.gathering():
            table_windows = read_windows(files["windows_table"], layout, calendar.date_order, problems)
    own_windows = listed_entries(settings.windows, place, "windows")
    windows = dated_windows(own_windows, table_windows, layout, calendar, problems)

    own_limits = listed_entries(settings.speed_limits, place, "speed_limits")
    limits = [*listed_limits(own_limits, layout, calendar, problems), *following_limits(windows)]

    lists_of_works = [listed_entries(settings.season.works, place, "season", "works")]
    if "season.works_table" in files:
        with problems.gathering():
            lists_of_works.append(read_works(files["season.works_table"], layout, problems))
    works = season_works(lists_of_works, layout, calendar, problems)

    weekdays = [window.keys.weekdays for window in windows]
    weekdays += [limit.weekdays for limit in settings.speed_limits]
    weekdays += [work.keys.weekdays for work in works]
    if any(weekdays) and not calendar.first_date and MONDAY_ASSUMED not in problems.warnings:
        problems.warnings.append(MONDAY_ASSUMED)
    return WorksOnTheLine(windows, limits, works)
