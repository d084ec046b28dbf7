"""From the listed windows to the hours in which each track is closed."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from station_abm.core.time_spans import TimeSpan
from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.files.times import HOUR_S, clock_time
from station_abm.line.plan import DAY_S, LinePlan
from station_abm.line.works import SectionWindow, StationWindow
from station_abm.scenario.line.calendar import DayReader, LineCalendar
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.sites import (
    LineSite,
    ends_m,
    section_closures,
    site_ends_m,
    site_of,
    station_closures,
)
from station_abm.scenario.line.work_keys import FollowingLimit, Window
from station_abm.scenario.line.work_tables import Entry
from station_abm.texts import Text

MAX_CLOSURES = 200_000


class RisingLimit(NamedTuple):
    """The speed limit that follows a window."""

    from_m: float
    to_m: float
    steps: Sequence[tuple[float, float]]  # the speed in km/h and the days of each; empty if there is no limit


class DatedWindow(NamedTuple):
    """A window with its place found on the line, and its days in the calendar."""

    name: str
    index: int | None  # type: ignore[assignment]  # in the scenario's `windows`; a table's has none
    place: str  # where the user gave it
    keys: Window  # as the scenario would list it
    site: LineSite
    spans: Sequence[TimeSpan]  # one for each of its days
    limit: RisingLimit


def dated_windows(
    listed: Sequence[Entry[Window]],
    from_table: Sequence[Entry[Window]],
    layout: LineLayout,
    calendar: LineCalendar,
    problems: Problems,
) -> list[DatedWindow]:
    """The scenario's own windows and then its table's. One without a name is called by its number."""
    windows = []
    closures = 0
    for entries, first_number in (listed, 1), (from_table, len(listed) + 1):
        reader = calendar.reader_of(entries, problems)
        if reader is None:
            continue
        for number, (keys, place) in enumerate(entries, first_number):
            with problems.gathering():
                site = site_of(keys, layout, place)
                limit = rising_limit(keys, site, layout, place("from_km"))
                problems.warnings += idle_limit_days(keys, place)
                spans = _spans(Entry(keys, place), reader, problems)
                index = number - 1 if entries is listed else None
                name = keys.name or str(number)
                windows.append(DatedWindow(name, index, place(), keys, site, spans, limit))
                closures += len(spans) * (1 + len(site.station_tracks) + len(limit.steps))
            if closures > MAX_CLOSURES:
                cause = Text("the run is over the limit of {n} windows. Take fewer days.", n=MAX_CLOSURES)
                raise InputError(at(place(), cause))
    problems.warnings += _overlaps(windows, layout)
    return windows


def rising_limit(keys: FollowingLimit, site: LineSite, layout: LineLayout, place: str) -> RisingLimit:
    """The limit that these keys give. Without km posts, it covers the whole site."""
    if keys.from_km is None or keys.to_km is None:
        return RisingLimit(*site_ends_m(site, layout), keys.steps)
    from_m, to_m = ends_m(keys.from_km, keys.to_km, layout, place)
    return RisingLimit(from_m, to_m, keys.steps)


def idle_limit_days(keys: FollowingLimit, place: PlaceNamer) -> Iterator[str]:
    """A warning, if the keys say how long a limit lasts and give it no speed."""
    if keys.limit_days and not keys.limit_kmh:
        yield at(place("limit_days"), Text("the limit has no speed, so there is none. Give `limit_kmh`."))


def section_windows(windows: Iterable[DatedWindow]) -> list[SectionWindow]:
    """Each closure of a track between two stations."""
    closures = []
    for window in windows:
        closures += section_closures(window.name, window.site, window.spans)
    return closures


def station_windows(windows: Iterable[DatedWindow]) -> list[StationWindow]:
    """Each closure of a station's track."""
    closures = []
    for window in windows:
        closures += station_closures(window.name, window.site, window.spans)
    return closures


def moved(window: Window, shift_s: float, calendar: LineCalendar) -> dict[str, Any]:
    """The keys that change when a window is moved in time. Over midnight, its days go along."""
    whole_days, start_s = divmod(window.start + shift_s, DAY_S)
    days_later = int(whole_days)
    keys: dict[str, Any] = {"start": clock_time(start_s)}
    if window.end is not None:
        keys["end"] = clock_time((window.end + shift_s) % DAY_S)
    if not days_later or window.is_daily:
        return keys
    reader = calendar.reader(("", cell) for cell in window.date_cells)
    days = reader.days(window, "", range(1, calendar.days + 1))
    days = sorted({max(day + days_later, 1) for day in days})
    if window.dates:
        return keys | {"days": None, "weekdays": None, "dates": [calendar.day_name(day) for day in days]}
    return keys | {"days": days, "weekdays": None}


def stoppages(plan: LinePlan) -> Iterator[str]:
    """A warning for each section that at some time in the run has no open track."""
    for section in plan.sections:
        spans = []
        for start_s, end_s in plan.standstills[section]:
            if start_s < plan.end_s and end_s > 0:
                spans.append((max(start_s, 0.0), min(end_s, plan.end_s)))
        if spans:
            yield _stoppage(plan, section, spans)


def _stoppage(plan: LinePlan, section: int, spans: list[TimeSpan]) -> Text:
    first_start_s, _ = spans[0]
    values = {
        "section": plan.section_name(section),
        "hours": _length_s(spans) / HOUR_S,
        "day": int(first_start_s // DAY_S) + 1,
    }
    if section in plan.single:
        return Text(
            "The only track of {section} is closed for {hours} h in all, "
            "first on day {day}: the traffic stops.",
            **values,
        )
    return Text(
        "Both tracks of {section} are closed for {hours} h in all, first on day {day}: the traffic stops.",
        **values,
    )


def _spans(entry: Entry[Window], reader: DayReader, problems: Problems) -> list[TimeSpan]:
    window, place = entry
    calendar = reader.calendar
    # The last trains must keep clear of the next morning's window too.
    days = reader.days(window, place("dates"), usual=range(calendar.first_day, calendar.days + 2))
    problems.warnings += calendar.outside(window, days, place)
    starts_s = [(day - 1) * DAY_S + window.start for day in days]
    return [(start_s, start_s + window.length_s) for start_s in starts_s]


def _overlaps(windows: Sequence[DatedWindow], layout: LineLayout) -> Iterator[str]:
    """A named work that lies wholly inside another's closure shares it on purpose."""
    named = {window.name for window in windows if window.keys.name}
    closed_until_s: dict[tuple[int, str], float] = {}
    overlapping = set()
    for closure in sorted(section_windows(windows), key=lambda closure: (closure.start_s, -closure.end_s)):
        until_s = closed_until_s.get((closure.section, closure.track), closure.start_s)
        is_shared = closure.name in named and closure.end_s <= until_s
        if closure.start_s < until_s - 1e-3 and not is_shared:
            overlapping.add(closure.section)
        closed_until_s[closure.section, closure.track] = max(until_s, closure.end_s)
    for section in sorted(overlapping):
        first, second = layout.names[section : section + 2]
        yield Text(
            "Windows between {first} and {second} overlap, and are merged.", first=first, second=second
        )


def _length_s(spans: list[TimeSpan]) -> float:
    return sum(end_s - start_s for start_s, end_s in spans)
