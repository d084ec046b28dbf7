"""Dates as people type them in English, Russian and Ukrainian. dateutil parses them."""

import datetime
import re
from functools import cache, lru_cache
from itertools import product
from typing import Literal

from dateutil import parser

from station_abm.texts import LANGUAGES

DateOrder = Literal["day-first", "month-first"]

_WIDTHS: list[Literal["wide", "abbreviated"]] = ["wide", "abbreviated"]  # of a month's name
_CONTEXTS: list[Literal["format", "stand-alone"]] = ["format", "stand-alone"]  # марта, and март
_FILLER_WORDS = ["в", "о", "об", "г", "р", "года", "року"]
_IN_FIGURES = re.compile(r"\D*(?P<first>\d{1,2})[-./ ]+\d{1,2}[-./ ]+\d+\D*")
# dateutil takes what a date leaves out from a default, so two defaults show whether it is whole.
_DEFAULTS = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 3)


@lru_cache(10_000)  # a log has many rows for each date
def date_readings(typed: str) -> dict[DateOrder, datetime.date]:
    """The date under each order of day and month that gives one.

    >>> date_readings("13/03/2024")
    {'day-first': datetime.date(2024, 3, 13)}
    """
    in_figures = _IN_FIGURES.fullmatch(typed)
    if not in_figures:  # the year comes first, or the month has a name
        date = _whole_date(typed, is_day_first=not re.match(r"\D*\d{4}", typed))
        return {"day-first": date, "month-first": date} if date else {}
    readings: dict[DateOrder, datetime.date] = {}
    day_first = _whole_date(typed, is_day_first=True)
    if day_first and day_first.day == int(in_figures["first"]):  # dateutil swaps them if it must
        readings["day-first"] = day_first
    month_first = _whole_date(typed, is_day_first=False)
    if month_first and month_first.month == int(in_figures["first"]):
        readings["month-first"] = month_first
    return readings


def _whole_date(typed: str, is_day_first: bool) -> datetime.date | None:
    try:
        first, second = (_parser().parse(typed, default, dayfirst=is_day_first) for default in _DEFAULTS)
    except (ValueError, OverflowError):
        return None
    if first != second or first.time() != datetime.time():
        return None
    return first.date()


@cache
def _parser() -> parser.parser:
    """One that knows the names of months and weekdays in each of our languages."""
    from babel.dates import get_day_names, get_month_names

    months = [list(names) for names in parser.parserinfo.MONTHS]
    weekdays = [list(names) for names in parser.parserinfo.WEEKDAYS]
    for width, context, language in product(_WIDTHS, _CONTEXTS, LANGUAGES):
        for number, name in get_month_names(width, context, language).items():
            months[number - 1] += [name.rstrip("."), name[:3]]
        for number, name in get_day_names(width, context, language).items():
            weekdays[number].append(name)

    class Words(parser.parserinfo):
        MONTHS = tuple(map(tuple, months))
        WEEKDAYS = tuple(map(tuple, weekdays))
        JUMP = (*parser.parserinfo.JUMP, *_FILLER_WORDS)

    return parser.parser(Words())
