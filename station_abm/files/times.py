"""Times of day as people type them."""

import datetime
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer

from station_abm.texts import Text

HOUR_S = 3600
DAY_S = 24 * HOUR_S

_CLOCK = re.compile(r"(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?(?:([ap])\.? ?m\.?)?", re.ASCII)


def seconds_of_day(value: Any) -> float:
    """Seconds from midnight. Raises `ValueError` with a text for the user.

    >>> seconds_of_day("8:30"), seconds_of_day("8:30 pm"), seconds_of_day("24:00")
    (30600.0, 73800.0, 86400.0)
    """
    typed = (
        " ".join(str(value).lower().split()) if isinstance(value, str | int | float | datetime.time) else "…"
    )
    if re.fullmatch(r"\d{1,2}[.,]\d{1,2}", typed):
        raise ValueError(
            Text(
                "“{value}” could mean hours and minutes, or a decimal number of hours. "
                "Write it with a colon, such as 08:30.",
                value=typed,
            )
        )
    if clock := _CLOCK.fullmatch(typed):
        hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups()[:3])
        if clock[4] and 1 <= hours <= 12:
            hours = hours % 12 + (12 if clock[4] == "p" else 0)
        total_s = hours * HOUR_S + minutes * 60 + seconds
        contradicts = clock[4] and (hours >= 12) != (clock[4] == "p")
        if minutes < 60 and seconds < 60 and total_s <= DAY_S and not contradicts:
            return total_s
    raise ValueError(
        Text("“{value}” is not a time of day. Write it as 08:30, from 00:00 to 24:00.", value=typed[:60])
    )


def clock_time(seconds: float) -> str:
    """A time of day as it is typed.

    >>> clock_time(30600), clock_time(30615)
    ('08:30', '08:30:15')
    """
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def _period(value: Any) -> tuple[float, float]:
    ends = re.split(r"[-–—−]|\.\.", value) if isinstance(value, str) else value
    if isinstance(ends, dict) and ends.keys() == {"from", "to"}:
        ends = ends["from"], ends["to"]
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise ValueError(Text("a period has a start and an end. Write it as 07:00-09:30."))
    start_s, end_s = map(seconds_of_day, ends)
    if start_s == end_s:
        raise ValueError(Text("this period starts and ends at the same time. Change one of the two."))
    return start_s, end_s


TimeOfDay = Annotated[float, BeforeValidator(seconds_of_day), PlainSerializer(clock_time)]
# "07:00-09:30". One that ends before it starts runs over midnight.
Period = Annotated[
    tuple[float, float],
    BeforeValidator(_period),
    PlainSerializer(lambda ends: "-".join(map(clock_time, ends))),
]
