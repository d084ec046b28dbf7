"""The cells of a CSV or XLSX file, as the text that the user sees in them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from station_abm.errors import InputError
from station_abm.files.encoding import decode
from station_abm.files.source import File
from station_abm.texts import Text

MAX_TABLE_MB = 10
MAX_UNPACKED_MB = 50
MAX_ROWS = 100_000
MAX_COLUMNS = 200
MAX_CELLS = 1_000_000  # in a workbook
_MAX_PARTS = 2000  # of its archive, which has one or two for each sheet
_MAX_LINES = (
    2 * 2**20
)  # the rows of two whole sheets; empty ones take no room in the file, but they take time
_CELL_TAG = re.compile(rb"<(?:\w{1,9}:)?c[ />]")
_END = "\x03"  # a line added to the text: only an unclosed quote draws it into a cell
_TURNED_INTO_A_DATE = Text("Excel has turned this cell into a date. Format it as text and retype it.")

Grid = Iterator[list[str]]


class Spoilt(str):
    """A cell whose value the spreadsheet has lost. Its text is what is left; `cause` says what to do."""

    cause: str


class Dated(Spoilt):
    """A date or a time, in ISO form. It is spoilt unless its column is meant to hold those."""


def grids(file: File) -> Iterator[Grid]:
    """Each way to see the file as rows: a workbook's sheets, or a text split at each usual delimiter."""
    file.check_size(MAX_TABLE_MB)
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise file.error(Text("this is an old or password-protected Excel file. Save it as .xlsx or CSV."))
    if is_workbook(file):
        return map(_padded, _sheets(file))
    text = decode(file)
    return (_within_limit(file, _split(file, text, delimiter)) for delimiter in ",;\t|")


def is_workbook(file: File) -> bool:
    return file.data.startswith(b"PK\x03\x04")


def _split(file: File, text: str, delimiter: str) -> Grid:
    unclosed = Text("a quote is opened and never closed. Close it, or take it out.")
    lines = io.StringIO(f"{text}\n{_END}")
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t"):
            if row and row[-1].endswith(_END):
                yield [] if row == [_END] else [_spoilt("?", unclosed)] * len(row)
            else:
                yield [_as_typed(cell) for cell in row[:MAX_COLUMNS]] + _beyond(row[MAX_COLUMNS:])
    except csv.Error:
        raise file.error(unclosed) from None


def _beyond(values: Iterable[Any]) -> list[str]:
    """One cell stands for whatever is past the last column that we read."""
    return ["…"] * any(values)


def _as_typed(cell: str) -> str:
    """Undo the two guards that keep a spreadsheet from reading a name as a number or a formula."""
    guarded = re.fullmatch(r"""="(.*)"|'([=+\-@\d].*)""", cell := cell.strip())
    return cell if guarded is None else guarded[1] or guarded[2] or ""


def _sheets(file: File) -> list[list[list[str]]]:
    from openpyxl import load_workbook

    try:
        _check_unpacked(file)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we don't read
            books = (
                load_workbook(io.BytesIO(file.data), read_only=True, data_only=only) for only in (True, False)
            )
            sheets = zip(*(book.worksheets for book in books), strict=True)
            lines = iter(range(_MAX_LINES))
            visible = (_shown_rows(file, lines, *pair) for pair in sheets if pair[0].sheet_state == "visible")
            return [list(_within_limit(file, rows)) for rows in visible]
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in openpyxl, with any kind of error
        raise file.error(Text("this is not an .xlsx workbook, or it is damaged. Save it again.")) from None


def _check_unpacked(file: File) -> None:
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_MB * 2**20:
            raise file.error(
                Text("the workbook unpacks to over {mb} MB. Keep one sheet.", mb=MAX_UNPACKED_MB)
            )
        if len(members) > _MAX_PARTS:
            raise _too_large(file)
        parts = [archive.open(m).read(m.file_size) for m in members if m.filename.endswith(".xml")]
    if sum(part.count(b"<") for part in parts) > 6 * MAX_CELLS:
        raise _too_large(file)
    if sum(1 for part in parts for _ in _CELL_TAG.finditer(part)) > MAX_CELLS:
        raise _too_large(file)


def _too_large(file: File) -> InputError:
    return file.error(
        Text("the workbook spans over {n} cells. Copy the table alone into a new one.", n=MAX_CELLS)
    )


def _shown_rows(file: File, lines: Iterator[int], values: Any, formulas: Any) -> Grid:
    """All the sheets draw on `lines`, and a wide row takes several."""
    for sheet in values, formulas:
        sheet.reset_dimensions()  # some programs record a wrong size
    for row, typed in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        if next(islice(lines, len(row) // 4, None), None) is None:
            raise _too_large(file)
        shown = [_shown(cell, as_typed) for cell, as_typed in zip(row[:MAX_COLUMNS], typed, strict=False)]
        yield shown + _beyond(cell.value for cell in row[MAX_COLUMNS:])


def _padded(rows: list[list[str]]) -> Grid:
    width = max(map(len, rows), default=0)
    return (row + [""] * (width - len(row)) if row else row for row in rows)


def _shown(cell: Any, as_typed: Any) -> str:
    value = cell.value
    if value is None and as_typed.data_type == "f" and cell.data_type == "n":
        return _spoilt(
            "=", Text("this formula was never worked out. Open the workbook in Excel and save it.")
        )
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        dated = Dated(value)
        dated.cause = _TURNED_INTO_A_DATE
        return dated
    if cell.data_type == "e":
        return _spoilt(value, Text("this cell holds the formula error {value}. Mend it.", value=value))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else _as_typed(str(value))
    # Leading zeros (00000000) and trailing ones (0.00) live in the cell's format.
    digits = re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format or "")
    if digits and round(value, places := len(digits[2] or "")) == value:
        return f"{value:0{len(digits[0])}.{places}f}"
    return f"{value:.15g}"


def _spoilt(value: Any, cause: str) -> Spoilt:
    cell = Spoilt(value)
    cell.cause = cause
    return cell


def _within_limit(file: File, rows: Iterable[list[str]]) -> Grid:
    rest = iter(rows)
    yield from islice(rest, MAX_ROWS)
    if any(map(any, rest)):
        raise file.error(Text("the table is over the limit of {n} rows. Split it.", n=MAX_ROWS))
