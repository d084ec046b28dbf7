"""Times of day and dates as people type them."""

import datetime
import re
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, PlainSerializer

from station_abm.files.dates import DateOrder as DateOrder
from station_abm.files.dates import date_readings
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
_CLOCK_WITHOUT_COLON = re.compile(r"\d{1,2}([.,]\d\d?| ?[ap]\.?m\.?)?")
_CLOCK_IN_OTHER_SIGNS = re.compile(  # 06-30, 6ч30 and 0630
    r"(?P<hours>\d{1,2}(?= ?[-hчг])|\d\d) ?(-|(h|ч|час|г|год)\.?)? ?"
    r"(?P<minutes>[0-5]\d) ?((m|min|м|мин|хв)\.?)?"
)
_EXCEL_DAYS = re.compile(r"[2-7]\d{4}([.,]\d+)?|[01][.,]\d{3,}")  # its count of days, left unformatted
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_DURATION = re.compile(
    r"(?P<first>\d{1,3}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<decimals>[.,]\d+)?"
)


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


def _clock_s(typed: str, latest_s: float = DAY_S) -> float | None:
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
    if minutes >= 60 or seconds >= 60 or total_s > latest_s:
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


def period_of(value: Any) -> tuple[float, float]:
    """The start and the end of "07:00-09:30". Raises `ValueError` with a text for the user."""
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
    BeforeValidator(period_of),
    PlainSerializer(lambda ends: "-".join(map(clock_time, ends))),
]


class Moment(NamedTuple):
    """A date, a time of day, or both."""

    # The date under each order that gives one. It is empty if no date is typed.
    readings: dict[DateOrder, datetime.date]
    of_day_s: float | None = None  # past a whole day, if it is typed as 24:05
    zone_s: int | None = None  # ahead of UTC


def moment(typed: str) -> Moment:
    """Read a date, a time of day, or both. Raises `ValueError` with a text for the user.

    >>> moment("13/03/2024 8:30")
    Moment(readings={'day-first': datetime.date(2024, 3, 13)}, of_day_s=30600.0, zone_s=None)
    """
    text = " ".join(typed[:100].lower().split())
    if _EXCEL_DAYS.fullmatch(text):
        return _excel_moment(float(text.replace(",", ".")))
    in_other_signs = _CLOCK_IN_OTHER_SIGNS.fullmatch(text)
    if in_other_signs:
        text = f"{in_other_signs['hours']}:{in_other_signs['minutes']}"
    if _CLOCK_WITHOUT_COLON.fullmatch(text):
        return Moment({}, seconds_of_day(text))
    clock = _CLOCK_AND_ZONE.search(text)
    day = text[: clock.start()] if clock else text
    readings = date_readings(day)
    if day and not readings:
        raise ValueError(
            Text("“{value}” is not a date and time. Write it as 2024-03-31 08:30.", value=typed[:60])
        )
    if not clock:
        return Moment(readings)
    past_midnight_s = _clock_s(clock["time"], latest_s=2 * DAY_S)  # a timetable goes on to 24:05
    return Moment(readings, past_midnight_s or seconds_of_day(clock["time"]), _zone_s(clock))


def _excel_moment(days: float) -> Moment:
    whole_days, share_of_day = divmod(days, 1)
    if whole_days < 2:
        return Moment({}, round(days * DAY_S))
    of_day_s = round(share_of_day * DAY_S)
    date = _EXCEL_EPOCH + datetime.timedelta(whole_days)
    return Moment({"day-first": date, "month-first": date}, of_day_s)


def _zone_s(clock: re.Match[str]) -> int | None:
    if not clock["zone"]:
        return None
    offset_s = int(clock["hours"] or 0) * HOUR_S + int(clock["minutes"] or 0) * 60
    if clock["sign"] == "-":
        return -offset_s
    return offset_s


def duration_s(typed: str, first_of_two_s: int) -> float | None:
    """The seconds in 0:01:50, or in 1:50 if its first part counts `first_of_two_s`. None for other text.

    >>> duration_s("0:01:50", HOUR_S), duration_s("1:50", 60), duration_s("1:50", HOUR_S)
    (110.0, 110.0, 6600.0)
    """
    parts = _DURATION.fullmatch(typed)
    if not parts:
        return None
    decimals = float((parts["decimals"] or "0").replace(",", "."))
    sixtieths = 60 * int(parts["first"]) + int(parts["second"])
    if parts["third"]:
        return 60 * sixtieths + int(parts["third"]) + decimals
    if parts["decimals"]:  # only seconds have them
        return sixtieths + decimals
    return sixtieths * first_of_two_s / 60


def lasting(unit_s: int, first_of_two_s: int) -> BeforeValidator:
    """Lets a number of seconds, minutes or hours be typed as a clock shows it: see `duration_s`."""

    def in_units(typed: Any) -> Any:
        seconds = duration_s(typed, first_of_two_s) if isinstance(typed, str) else None
        if seconds is None:
            return typed
        return seconds / unit_s

    return BeforeValidator(in_units)


def _timetable_minutes(typed: Any) -> Any:
    seconds = duration_s(typed, HOUR_S) if isinstance(typed, str) else None
    if seconds is None:
        return typed
    if typed.count(":") == 1 and seconds >= HOUR_S:
        cause = Text(
            "“{value}” could mean hours and minutes, or minutes and seconds. "
            "Write the number of minutes, or all three parts, as in 0:01:30.",
            value=typed,
        )
        raise ValueError(cause)
    return seconds / 60


# A stop or a running time, in minutes. It may also be typed as 0:20 or 0:12:30.
TimetableMinutes = BeforeValidator(_timetable_minutes)
