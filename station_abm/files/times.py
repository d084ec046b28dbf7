"""Times of day and dates as people type them."""

import datetime
import re
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, PlainSerializer

from station_abm.texts import Text

HOUR_S = 3600
DAY_S = 24 * HOUR_S

_CLOCK = re.compile(r"(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?(?:([ap])\.? ?m\.?)?", re.ASCII)
_CLOCK_AND_ZONE = re.compile(
    r"(?:^|[ ,t]+)(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?) ?"
    r"(z|utc|gmt|(?:utc|gmt)?([+-])(\d\d):?(\d\d)?)?$"
)
_MONTHS = (
    "jan янв січ|feb фев лют|mar мар бер|apr апр кві|may май мая тра|jun июн чер|"
    "jul июл лип|aug авг сер|sep сен вер|oct окт жов|nov ноя лис|dec дек гру"
)
_MONTH_OF = {start: number for number, starts in enumerate(_MONTHS.split("|"), 1) for start in starts.split()}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun|пн|вт|ср|чт|пт|сб|вс|нд)[a-z]*\.?,? ")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)

DateOrder = Literal["day-first", "month-first"]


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


class Moment(NamedTuple):
    """A date, a time of day, or both."""

    readings: dict[
        DateOrder, datetime.date
    ]  # the date under each order that gives one; empty if none is typed
    of_day_s: float | None = None
    zone_s: int | None = None  # ahead of UTC


def moment(typed: str) -> Moment:
    """Raises `ValueError` with a text for the user.

    >>> moment("13/03/2024 8:30")
    Moment(readings={'day-first': datetime.date(2024, 3, 13)}, of_day_s=30600.0, zone_s=None)
    """
    text = " ".join(typed[:100].lower().split())
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?|0[.,]\d{3,}", text):  # Excel's count of days, left unformatted
        days, part = divmod(float(text.replace(",", ".")), 1)
        date = _EXCEL_EPOCH + datetime.timedelta(days)
        return Moment({"day-first": date, "month-first": date} if days else {}, round(part * DAY_S))
    if re.fullmatch(r"\d{1,2}([.,]\d\d?| ?[ap]\.?m\.?)", text):
        return Moment({}, seconds_of_day(text))
    clock = _CLOCK_AND_ZONE.search(text)
    day = text[: clock.start()] if clock else text
    readings = _readings(day) if day else {}
    if day and not readings:
        raise ValueError(
            Text("“{value}” is not a date and time. Write it as 2024-03-31 08:30.", value=typed[:60])
        )
    if not clock:
        return Moment(readings)
    zone_s = (int(clock[4] or 0) * HOUR_S + int(clock[5] or 0) * 60) * (-1 if clock[3] == "-" else 1)
    return Moment(readings, seconds_of_day(clock[1]), zone_s if clock[2] else None)


def _readings(day: str) -> dict[DateOrder, datetime.date]:
    day = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=[\d ])(of|at|в|об?|г|р|года|року)\b", "", _WEEKDAY.sub("", day))
    day = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", day)
    parts = re.findall(r"\d+|[^\W\d]+", day)
    if len(parts) != 3:
        return {}
    orders: dict[DateOrder, tuple[str, ...]]
    first, second, last = parts
    if len(first) == 4 and first.isdecimal():
        orders = {"day-first": (first, second, last), "month-first": (first, second, last)}
    elif first.isalpha():
        orders = {"day-first": (last, first, second), "month-first": (last, first, second)}
    elif second.isalpha():
        orders = {"day-first": (last, second, first), "month-first": (last, second, first)}
    else:
        orders = {"day-first": (last, second, first), "month-first": (last, first, second)}
    return {order: date for order, each in orders.items() if (date := _date(*each))}


def _date(year: str, month: str, day: str) -> datetime.date | None:
    try:
        full_year = {2: 2000, 4: 0}[len(year)] + int(year)
        return datetime.date(full_year, _MONTH_OF.get(month[:3]) or int(month), int(day))
    except (KeyError, ValueError, OverflowError):
        return None
