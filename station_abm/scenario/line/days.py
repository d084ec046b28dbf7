"""The days on which something happens, as a scenario or a table gives them."""

import re
from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from station_abm.files.dates import date_readings
from station_abm.files.schema import Settings
from station_abm.files.values import Name, OneOrMore
from station_abm.files.weekdays import DAILY, Rhythm, rhythm
from station_abm.scenario.line.values import MAX_DAYS, LineDay
from station_abm.texts import Text

_DAY_RANGE = re.compile(r"\s*(?P<first>\d{1,9})\s*(?:[-–—]|\.\.)\s*(?P<last>\d{1,9})\s*")
_DAY_LIST = re.compile(r"[\d\s,;.–—-]+")
_WEEK_IN_FIGURES = re.compile(r"[01]{7}|(?=.{5})1?2?3?4?5?6?7?")  # too many figures for a day
_WHOLE_WITH_DECIMALS = re.compile(r"\d+[.,]0+")
# Between two dates. A bare hyphen parts them only where it can't be a date's own.
_UNTIL = re.compile(
    r"\s*(?:\.\.+|…|[–—]|\s-\s|\s(?:to|until|по|до)\s|(?<=[./]\d{4})-|(?<=[./]\d\d)-|(?<=-\d\d)-(?=\d{4}-))\s*",
    re.IGNORECASE,
)
_SINCE = re.compile(r"^(?:from|с|со|з|із|від)\s+", re.IGNORECASE)


def are_day_numbers(typed: str) -> bool:
    """Whether a cell holds numbers of days, where it might also hold weekdays."""
    return bool(_DAY_LIST.fullmatch(typed)) and not _WEEK_IN_FIGURES.fullmatch(typed)


def _with_ranges_spelt_out(typed: Any) -> Any:
    """`3-5, 9` stands for days 3, 4, 5 and 9."""
    items = typed if isinstance(typed, list | tuple) else [typed]
    days: list[Any] = []
    for item in items:
        if not isinstance(item, str) or _WHOLE_WITH_DECIMALS.fullmatch(item):
            days.append(item)
            continue
        for part in re.split("[,;]", item):
            days += _day_range(part)
            if len(days) > MAX_DAYS:
                return days  # the list's own limit refuses it
    return days


def _day_range(typed: str) -> Iterable[int | str]:
    ends = _DAY_RANGE.fullmatch(typed)
    if not ends:
        return [typed.strip()]
    first, last = int(ends["first"]), int(ends["last"])
    if last < first:
        raise ValueError(backwards(typed.strip()))
    if last > MAX_DAYS:
        return [last]  # it is refused as a day
    return range(first, last + 1)


def backwards(typed: str) -> Text:
    """The cause and the way out, for a range whose ends are in the wrong order."""
    return Text("“{value}” ends before it starts. Put the earlier day first.", value=typed[:60])


def date_ranges(typed: Iterable[str]) -> list[tuple[str, str]]:
    """The first and the last date of each range, as typed. A single date is both.

    >>> date_ranges(["с 02.06.2025 по 06.06.2025; 9 June 2025"])
    [('02.06.2025', '06.06.2025'), ('9 June 2025', '9 June 2025')]
    """
    ranges = []
    for item in typed:
        for part in item.split(";"):
            for one in _parted_at_commas(part.strip()):
                ranges.append(_ends(one))
    return ranges


def _parted_at_commas(typed: str) -> list[str]:
    """The comma of `June 2, 2025` parts nothing."""
    parts = [part.strip() for part in typed.split(",") if part.strip()]
    if all(date_readings(_ends(part)[0][:100]) for part in parts):
        return parts
    return [typed]


def _ends(typed: str) -> tuple[str, str]:
    first, *rest = _UNTIL.split(_SINCE.sub("", typed), maxsplit=1)
    return first, rest[0] if rest else first


def _checked_weekdays(typed: list[str]) -> list[str]:
    rhythm(", ".join(typed))
    return typed


DayNumbers = Annotated[list[LineDay], Field(max_length=MAX_DAYS), BeforeValidator(_with_ranges_spelt_out)]
Dates = Annotated[list[Name], Field(max_length=MAX_DAYS), OneOrMore]
Weekdays = Annotated[list[Name], Field(max_length=20), AfterValidator(_checked_weekdays), OneOrMore]


class OnDays(Settings):
    """Days of the run or dates, thinned out by weekdays. With none of the three, it is every day."""

    days: DayNumbers | None = None
    dates: Dates | None = None
    weekdays: Weekdays | None = None

    @property
    def rhythm(self) -> Rhythm:
        """What `weekdays` mean."""
        return rhythm(", ".join(self.weekdays or ()))

    @property
    def is_daily(self) -> bool:
        """Whether it names no days, and leaves none out."""
        return self.days is None and self.dates is None and self.rhythm == DAILY

    @property
    def date_cells(self) -> list[str]:
        """Each date that `dates` name."""
        cells: list[str] = []
        for ends in date_ranges(self.dates or ()):
            cells += ends
        return cells
