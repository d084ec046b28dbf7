"""Times of day and dates as people type them."""

import datetime
import re
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, PlainSerializer

from station_abm.texts import Text

HOUR_S = 3600
DAY_S = 24 * HOUR_S

_CLOCK = re.compile(
    r"(?P<hours>\d{1,2})(?::(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half_of_day>[ap])\.? ?m\.?)?",
    re.ASCII,
)
_CLOCK_AND_ZONE = re.compile(
    r"(?:^|[ ,t]+)(?P<time>\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?)?) ?"
    r"(?P<zone>z|utc|gmt|(?:utc|gmt)?(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?$"
)
_CLOCK_WITHOUT_COLON = re.compile(r"\d{1,2}([.,]\d\d?| ?[ap]\.?m\.?)")
_EXCEL_DAYS = re.compile(r"[2-7]\d{4}([.,]\d+)?|0[.,]\d{3,}")  # its count of days, left unformatted
_MONTHS = (  # how each name starts in English, Russian and Ukrainian
    "jan янв січ|feb фев лют|mar мар бер|apr апр кві|may май мая тра|jun июн чер|"
    "jul июл лип|aug авг сер|sep сен вер|oct окт жов|nov ноя лис|dec дек гру"
)
_MONTH_OF = {start: number for number, starts in enumerate(_MONTHS.split("|"), 1) for start in starts.split()}
_FILLER_WORD = re.compile(r"(?<=\d)(st|nd|rd|th)\b|(?<=[\d ])(of|at|в|об?|г|р|года|року)\b")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun|пн|вт|ср|чт|пт|сб|вс|нд)[a-z]*\.?,? ")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)

DateOrder = Literal["day-first", "month-first"]


def seconds_of_day(value: Any) -> float:
    """Seconds from midnight. Raises `ValueError` with a text for the user.

    >>> seconds_of_day("8:30"), seconds_of_day("8:30 pm"), seconds_of_day("24:00")
    (30600.0, 73800.0, 86400.0)
    """
    typed = "…"
    if isinstance(value, str | int | float | datetime.time):
        typed = " ".join(str(value).lower().split())
    if re.fullmatch(r"\d{1,2}[.,]\d{1,2}", typed):
        raise ValueError(
            Text(
                "“{value}” could mean hours and minutes, or a decimal number of hours. "
                "Write it with a colon, such as 08:30.",
                value=typed,
            )
        )
    seconds = _clock_s(typed)
    if seconds is None:
        raise ValueError(
            Text("“{value}” is not a time of day. Write it as 08:30, from 00:00 to 24:00.", value=typed[:60])
        )
    return seconds


def _clock_s(typed: str) -> float | None:
    """Seconds from midnight, or None if no clock shows that."""
    clock = _CLOCK.fullmatch(typed)
    if not clock:
        return None
    hours = int(clock["hours"])
    minutes = int(clock["minutes"] or 0)
    seconds = float((clock["seconds"] or "0").replace(",", "."))
    if clock["half_of_day"]:
        is_afternoon = clock["half_of_day"] == "p"
        if hours == 12 and not is_afternoon:
            hours = 0
        elif 1 <= hours < 12 and is_afternoon:
            hours += 12
        if is_afternoon != (hours >= 12):  # such as 13:00 am
            return None
    total_s = hours * HOUR_S + minutes * 60 + seconds
    if minutes >= 60 or seconds >= 60 or total_s > DAY_S:
        return None
    return total_s


def clock_time(seconds: float) -> str:
    """A time of day as it is typed.

    >>> clock_time(30600), clock_time(30615)
    ('08:30', '08:30:15')
    """
    whole_minutes, rest_s = divmod(round(seconds), 60)
    hours, minutes = divmod(whole_minutes, 60)
    if rest_s:
        return f"{hours:02}:{minutes:02}:{rest_s:02}"
    return f"{hours:02}:{minutes:02}"


def _period(value: Any) -> tuple[float, float]:
    ends = value
    if isinstance(value, str):
        ends = re.split(r"[-–—−]|\.\.", value)
    elif isinstance(value, dict) and value.keys() == {"from", "to"}:
        ends = [value["from"], value["to"]]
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

    # The date under each order that gives one. It is empty if no date is typed.
    readings: dict[DateOrder, datetime.date]
    of_day_s: float | None = None
    zone_s: int | None = None  # ahead of UTC


def moment(typed: str) -> Moment:
    """Read a date, a time of day, or both. Raises `ValueError` with a text for the user.

    >>> moment("13/03/2024 8:30")
    Moment(readings={'day-first': datetime.date(2024, 3, 13)}, of_day_s=30600.0, zone_s=None)
    """
    text = " ".join(typed[:100].lower().split())
    if _EXCEL_DAYS.fullmatch(text):
        return _excel_moment(float(text.replace(",", ".")))
    if _CLOCK_WITHOUT_COLON.fullmatch(text):
        return Moment({}, seconds_of_day(text))
    clock = _CLOCK_AND_ZONE.search(text)
    day = text[: clock.start()] if clock else text
    readings = _readings(day)
    if day and not readings:
        raise ValueError(
            Text("“{value}” is not a date and time. Write it as 2024-03-31 08:30.", value=typed[:60])
        )
    if not clock:
        return Moment(readings)
    return Moment(readings, seconds_of_day(clock["time"]), _zone_s(clock))


def _excel_moment(days: float) -> Moment:
    whole_days, share_of_day = divmod(days, 1)
    of_day_s = round(share_of_day * DAY_S)
    if not whole_days:
        return Moment({}, of_day_s)
    date = _EXCEL_EPOCH + datetime.timedelta(whole_days)
    return Moment({"day-first": date, "month-first": date}, of_day_s)


def _zone_s(clock: re.Match[str]) -> int | None:
    if not clock["zone"]:
        return None
    offset_s = int(clock["hours"] or 0) * HOUR_S + int(clock["minutes"] or 0) * 60
    if clock["sign"] == "-":
        return -offset_s
    return offset_s


def _readings(day: str) -> dict[DateOrder, datetime.date]:
    """The date under each order of day and month that gives one."""
    day = _WEEKDAY.sub("", day)
    day = _FILLER_WORD.sub("", day)
    day = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", day)  # 20240331
    parts = re.findall(r"\d+|[^\W\d]+", day)
    if len(parts) != 3:
        return {}
    first, second, last = parts
    if len(first) == 4 and first.isdecimal():
        day_first = month_first = _date(year=first, month=second, day=last)
    elif first.isalpha():
        day_first = month_first = _date(year=last, month=first, day=second)
    elif second.isalpha():
        day_first = month_first = _date(year=last, month=second, day=first)
    else:
        day_first = _date(year=last, month=second, day=first)
        month_first = _date(year=last, month=first, day=second)
    readings: dict[DateOrder, datetime.date] = {}
    if day_first:
        readings["day-first"] = day_first
    if month_first:
        readings["month-first"] = month_first
    return readings


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if len(year) == 2:
        year = f"20{year}"
    if len(year) != 4:
        return None
    try:
        month_number = _MONTH_OF.get(month[:3]) or int(month)
        return datetime.date(int(year), month_number, int(day))
    except (ValueError, OverflowError):
        return None
