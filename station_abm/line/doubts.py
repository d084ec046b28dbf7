"""Warnings of what a run has shown to be doubtful in its timetable or its windows."""

from collections.abc import Iterator

from station_abm.line.calls import late_starts_s
from station_abm.line.plan import DAY_S
from station_abm.line.record import LineRecord
from station_abm.texts import Text

_TIGHT_S = 60.0  # a timetable is given to the minute


def doubts(record: LineRecord) -> Iterator[str]:
    """Trains that can't keep their booked times even alone, and windows that could not begin on time."""
    tight = [journey for journey in record.journeys if journey.alone_s > journey.due_s + _TIGHT_S]
    if tight:
        worst = max(tight, key=lambda journey: journey.alone_s - journey.due_s)
        yield Text(
            "Trains that are late even with the line to themselves: {n}. "
            "The worst is {train}, by {minutes} min. "
            "Check their booked times and the speed of their category.",
            n=len(tight),
            train=worst.name,
            minutes=round((worst.alone_s - worst.due_s) / 60),
        )
    late_s = late_starts_s(record)
    if late_s:
        window = max(late_s, key=late_s.__getitem__)
        yield Text(
            "Windows that began late, because a train was still held on the station's track: {n}. "
            "The worst is {name} on day {day}, by {minutes} min.",
            n=len(late_s),
            name=window.name,
            day=int(window.start_s // DAY_S) + 1,
            minutes=round(late_s[window] / 60),
        )
