"""The cells of a table, as the text that the user sees in them."""

import datetime
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.files.source import File
from station_abm.files.times import DAY_S
from station_abm.texts import Text

MAX_ROWS = 100_000
MAX_COLUMNS = 200
BEYOND = "…"  # one cell that stands for whatever is past the last column that we read

_GUARDED = re.compile(r"""="(?P<in_formula>.*)"|'(?P<after_apostrophe>[=+\-@\d].*)""")
_FORMULA_ERROR = re.compile(
    r"#(N/A|Н/Д|(DIV|ДЕЛ)/0!|(NAME|ИМЯ)\?|(NULL|NUM|REF|VALUE|ПУСТО|ЧИСЛО|ССЫЛКА|ЗНАЧ)!|##+)|Err:\d{3}"
)
_FIXED_DIGITS = re.compile(r"(?P<whole>0+)(?:\.(?P<decimals>0+))?")  # a cell's format
_TURNED_INTO_A_DATE = Text("Excel has turned this cell into a date. Format it as text and retype it.")
# Excel keeps 24:05 as a time on the first day of its calendar, of which it has two.
_CALENDAR_STARTS = {
    1899: datetime.datetime(1899, 12, 31),
    1900: datetime.datetime(1899, 12, 31),
    1904: datetime.datetime(1904, 1, 1),
}

CellRows = Iterator[list[str]]


class CellPlace(NamedTuple):
    """Where a cell stands, counted from 0."""

    row: int
    column: int


class Grid(NamedTuple):
    """One way to see a file as rows: a sheet of a workbook, or a text split at a delimiter."""

    sheet: str  # empty in a text file
    rows: CellRows
    hidden_rows: Collection[int] = ()  # counted from 0
    continued: Collection[CellPlace] = ()  # the cells that are merged with the one above, and repeat it


class Spoilt(str):
    """A cell whose value the spreadsheet has lost. Its text is what is left; `cause` says what to do."""

    cause: str


class Dated(Spoilt):
    """A date or a time, in ISO form. It is spoilt unless its column is meant to hold those."""

    cause = _TURNED_INTO_A_DATE


def spoilt(value: str, cause: str) -> Spoilt:
    """A cell that can't be used, for this cause."""
    cell = Spoilt(value)
    cell.cause = cause
    return cell


def formula_error(value: str) -> Spoilt:
    """A cell that shows an error such as #N/A."""
    return spoilt(value, Text("this cell holds the formula error {value}. Mend it.", value=value))


def uncalculated() -> Spoilt:
    """A cell whose formula a program wrote, and no spreadsheet has worked out."""
    return spoilt("=", Text("this formula was never worked out. Open the workbook in Excel and save it."))


def as_typed(cell: str) -> str:
    """Undo the two guards that keep a spreadsheet from reading a name as a number or a formula."""
    cell = cell.strip()
    if _FORMULA_ERROR.fullmatch(cell):
        return formula_error(cell)
    guarded = _GUARDED.fullmatch(cell)
    if not guarded:
        return cell
    return guarded["after_apostrophe"] or guarded["in_formula"]


def shown(value: Any, number_format: str = "") -> str:
    """The text of a workbook's cell. `number_format` is Excel's code, if the workbook tells it."""
    if isinstance(value, Spoilt):
        return value
    if isinstance(value, datetime.date):
        return _shown_date(value, number_format)
    if isinstance(value, datetime.time):
        midnight = datetime.datetime.min
        return _shown_clock(datetime.datetime.combine(midnight, value) - midnight, number_format)
    if isinstance(value, datetime.timedelta):
        return _shown_clock(value, number_format)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _shown_number(value, number_format)
    return as_typed(unicodedata.normalize("NFC", str(value)))


def too_many_rows(file: File, limit: int) -> InputError:
    """The error for a table that has more than `limit` rows."""
    return file.error(Text("the table is over the limit of {n} rows. Split it.", n=limit))


def within_limit(file: File, rows: Iterable[list[str]]) -> CellRows:
    """The rows up to the limit. Only empty ones may follow."""
    rest = iter(rows)
    yield from islice(rest, MAX_ROWS)
    for row in rest:
        if any(row):
            raise too_many_rows(file, MAX_ROWS)


def _shown_date(date: datetime.date, number_format: str) -> Dated:
    moment = datetime.datetime.fromisoformat(date.isoformat())  # a date alone is at midnight
    if moment.year in _CALENDAR_STARTS:
        return _shown_clock(moment - _CALENDAR_STARTS[moment.year], number_format)
    rounded = moment + datetime.timedelta(seconds=0.5)
    return Dated(rounded.isoformat(" ", "seconds"))


def _shown_clock(elapsed: datetime.timedelta, number_format: str) -> Dated:
    """Seconds are left out where the cell shows none, since 1:50 may then be a stopwatch's reading."""
    total_s = round(elapsed.total_seconds(), 2)
    if total_s < 0:  # the day before the calendar's first, where LibreOffice puts a bare time
        total_s %= DAY_S
    whole_minutes, seconds = divmod(total_s, 60)
    hours, minutes = divmod(int(whole_minutes), 60)
    if not seconds and number_format and "s" not in number_format.lower():
        return Dated(f"{hours}:{minutes:02}")
    return Dated(f"{hours}:{minutes:02}:{seconds:05.2f}".removesuffix(".00"))


def _shown_number(value: float, number_format: str) -> str:
    """Leading zeros (00000000) and trailing ones (0.00) live in the cell's format."""
    number_format = re.sub(r'[\\" -]', "", number_format)  # as in 0000\ 0000
    digits = _FIXED_DIGITS.fullmatch(number_format)
    if digits:
        decimals = len(digits["decimals"] or "")
        if round(value, decimals) == value:
            return f"{value:0{len(number_format)}.{decimals}f}"
    return f"{value:.15g}"
