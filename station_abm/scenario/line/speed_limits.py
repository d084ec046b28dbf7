"""A line's speed limits: those that the scenario lists, and those that follow its windows."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf

from station_abm.core.time_spans import TimeSpan, merged
from station_abm.errors import InputError, Problems, at
from station_abm.line.plan import DAY_S, DIRECTIONS
from station_abm.line.works import LineSpeedLimit
from station_abm.scenario.line.calendar import DayReader, LineCalendar
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.sites import LineSite, ends_m
from station_abm.scenario.line.windows import MAX_CLOSURES, DatedWindow, RisingLimit
from station_abm.scenario.line.work_keys import ListedSpeedLimit
from station_abm.scenario.line.work_tables import Entry
from station_abm.texts import Text


def listed_limits(
    entries: Sequence[Entry[ListedSpeedLimit]], layout: LineLayout, calendar: LineCalendar, problems: Problems
) -> list[LineSpeedLimit]:
    """Those under `speed_limits`. One with days holds from midnight to midnight."""
    limits: list[LineSpeedLimit] = []
    reader = calendar.reader_of(entries, problems)
    if reader is None:
        return limits
    for entry in entries:
        with problems.gathering():
            limits += _listed(entry, layout, reader, problems)
        if len(limits) > MAX_CLOSURES:
            cause = Text("the run is over the limit of {n} speed limits. Take fewer days.", n=MAX_CLOSURES)
            raise InputError(at(entry.place(), cause))
    return limits


def following_limits(windows: Iterable[DatedWindow]) -> list[LineSpeedLimit]:
    """The steps of the limit after each window."""
    limits: list[LineSpeedLimit] = []
    for window in windows:
        limits += limits_after(window.name, window.site, window.spans, window.limit)
    return limits


def limits_after(
    name: str, site: LineSite, spans: Sequence[TimeSpan], limit: RisingLimit
) -> Iterator[LineSpeedLimit]:
    """The steps of a limit after closures at these times. They start again when the next closure is over."""
    track = _only_track(site.tracks)
    ends_s = [end_s for _, end_s in spans]
    for start_s, until_s in pairwise([*ends_s, inf]):
        for speed_kmh, days in limit.steps:
            end_s = min(start_s + days * DAY_S, until_s)
            if end_s > start_s:
                yield LineSpeedLimit(name, limit.from_m, limit.to_m, speed_kmh / 3.6, track, start_s, end_s)
            start_s = end_s


def _only_track(tracks: Sequence[str]) -> str | None:
    """None stands for both tracks, and for a single one."""
    if len(tracks) == 1 and tracks[0] in DIRECTIONS:
        return tracks[0]
    return None


def _listed(
    entry: Entry[ListedSpeedLimit], layout: LineLayout, reader: DayReader, problems: Problems
) -> list[LineSpeedLimit]:
    keys, place = entry
    from_m, to_m = ends_m(keys.from_km, keys.to_km, layout, place("from_km"))
    name = f"{from_m / 1000:g}–{to_m / 1000:g} km"
    always = LineSpeedLimit(name, from_m, to_m, keys.speed_kmh / 3.6, _only_track([keys.track]))
    if keys.is_daily:
        return [always]
    days = reader.days(keys, place("dates"), usual=reader.calendar.all_days)
    problems.warnings += reader.calendar.outside(keys, days, place)
    spans = merged([((day - 1) * DAY_S, day * DAY_S) for day in days])
    return [always._replace(start_s=start_s, end_s=end_s) for start_s, end_s in spans]
