"""From the listed windows to the hours in which each track is closed."""

from collections import defaultdict
from collections.abc import Iterator

from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.line.plan import DAY_S, DIRECTIONS, SINGLE, LinePlan, TimeSpan, merged, standstills
from station_abm.scenario.line.layout import LineLayout
from station_abm.scenario.line.settings import LineScenario
from station_abm.texts import Text

MAX_CLOSURES = 200_000


def closures(
    settings: LineScenario, layout: LineLayout, place: PlaceNamer, problems: Problems
) -> dict[tuple[int, str], list[TimeSpan]]:
    daily = range(1, settings.days + 2)  # the last trains must keep clear of the next morning's window too
    if sum(len(daily if each.days is None else each.days) for each in settings.windows) > MAX_CLOSURES:
        raise InputError(
            at(
                place("windows"),
                Text("the run is over the limit of {n} windows. Take fewer days.", n=MAX_CLOSURES),
            )
        )
    listed: dict[tuple[int, str], list[TimeSpan]] = defaultdict(list)
    for i, window in enumerate(settings.windows):
        with problems.gathering():
            section = layout.section(window.between, place("windows", i, "between"))
            tracks = (
                (SINGLE,)
                if section in layout.single
                else DIRECTIONS
                if window.track == "both"
                else (window.track,)
            )
            days = daily if window.days is None else sorted(set(window.days))
            starts_s = [(day - 1) * DAY_S + window.start for day in days]
            for track in tracks:
                listed[section, track] += [(start_s, start_s + window.hours * 3600) for start_s in starts_s]
            if late := [day for day in window.days or () if day > settings.days]:
                cause = Text("the run ends on day {last}, before day {days}.", last=settings.days, days=late)
                problems.warnings.append(at(place("windows", i, "days"), cause))
    whole = {key: merged(spans) for key, spans in sorted(listed.items())}
    overlapping = (key[0] for key, spans in whole.items() if _length_s(spans) < _length_s(listed[key]) - 1e-3)
    for section in dict.fromkeys(overlapping):
        first, second = layout.stations[section : section + 2]
        problems.warnings.append(
            Text(
                "Windows between {first} and {second} overlap, and are merged.",
                first=first.name,
                second=second.name,
            )
        )
    return whole


def stoppages(plan: LinePlan) -> Iterator[str]:
    for section in range(len(plan.stations) - 1):
        spans = [
            (start_s, min(end_s, plan.end_s))
            for start_s, end_s in standstills(plan, section)
            if start_s < plan.end_s
        ]
        if spans:
            values = {
                "section": plan.section_name(section),
                "hours": _length_s(spans) / 3600,
                "day": int(spans[0][0] // DAY_S) + 1,
            }
            if section in plan.single:
                yield Text(
                    "The only track of {section} is closed for {hours} h in all, "
                    "first on day {day}: the traffic stops.",
                    **values,
                )
            else:
                yield Text(
                    "Both tracks of {section} are closed for {hours} h in all, "
                    "first on day {day}: the traffic stops.",
                    **values,
                )


def _length_s(spans: list[TimeSpan]) -> float:
    return sum(end_s - start_s for start_s, end_s in spans)
