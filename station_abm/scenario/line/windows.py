"""From the listed windows to the hours in which each track is closed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.files.times import HOUR_S
from station_abm.line.plan import DAY_S, DIRECTIONS, SINGLE, LinePlan, standstills
from station_abm.line.works import SectionWindow, TimeSpan, merged
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.settings import LineScenario, Window
from station_abm.texts import Text

MAX_CLOSURES = 200_000


def closures(
    settings: LineScenario, layout: LineLayout, place: PlaceNamer, problems: Problems
) -> list[SectionWindow]:
    """When each track is closed. Windows that overlap are merged, with a warning."""
    _check_count(settings, place)
    listed: dict[tuple[int, str], list[TimeSpan]] = defaultdict(list)
    windows = []
    for index, window in enumerate(settings.windows):
        with problems.gathering():
            section = layout.section(window.between, place("windows", index, "between"))
            for track in _closed_tracks(window, section in layout.single):
                listed[section, track] += _spans(window, settings.days)
                for start_s, end_s in _spans(window, settings.days):
                    windows.append(SectionWindow(str(index + 1), start_s, end_s, section, track))
            late = [day for day in window.days or () if day > settings.days]
            if late:
                cause = Text("the run ends on day {last}, before day {days}.", last=settings.days, days=late)
                problems.warnings.append(at(place("windows", index, "days"), cause))
    whole = {}
    overlapping = set()  # sections
    for (section, track), spans in sorted(listed.items()):
        whole[section, track] = merged(spans)
        if _length_s(whole[section, track]) < _length_s(spans) - 1e-3:
            overlapping.add(section)
    for section in sorted(overlapping):
        first, second = layout.stations[section : section + 2]
        warning = Text(
            "Windows between {first} and {second} overlap, and are merged.",
            first=first.name,
            second=second.name,
        )
        problems.warnings.append(warning)
    return windows


def stoppages(plan: LinePlan) -> Iterator[str]:
    """A warning for each section that at some time in the run has no open track."""
    for section in plan.sections:
        spans = []
        for start_s, end_s in standstills(plan, section):
            if start_s < plan.end_s:
                spans.append((start_s, min(end_s, plan.end_s)))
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


def _check_count(settings: LineScenario, place: PlaceNamer) -> None:
    count = sum(len(_days(window, settings.days)) for window in settings.windows)
    if count > MAX_CLOSURES:
        cause = Text("the run is over the limit of {n} windows. Take fewer days.", n=MAX_CLOSURES)
        raise InputError(at(place("windows"), cause))


def _days(window: Window, run_days: int) -> Sequence[int]:
    if window.days is None:
        return range(1, run_days + 2)  # the last trains must keep clear of the next morning's window too
    return window.days


def _spans(window: Window, run_days: int) -> Iterator[TimeSpan]:
    for day in sorted(set(_days(window, run_days))):
        start_s = (day - 1) * DAY_S + window.start
        yield start_s, start_s + window.hours * HOUR_S


def _closed_tracks(window: Window, is_single: bool) -> tuple[str, ...]:
    if is_single:
        return (SINGLE,)
    if window.track == "both":
        return DIRECTIONS
    return (window.track,)


def _length_s(spans: list[TimeSpan]) -> float:
    return sum(end_s - start_s for start_s, end_s in spans)
