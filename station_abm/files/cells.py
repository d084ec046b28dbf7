"""The cells of a CSV or XLSX file, as the text that the user sees in them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from station_abm.errors import InputError, not_a_choice
from station_abm.files.encoding import decode
from station_abm.files.source import File
from station_abm.texts import Text

MAX_TABLE_MB = 10
MAX_UNPACKED_MB = 50
MAX_ROWS = 100_000
MAX_COLUMNS = 200
MAX_CELLS = 1_000_000  # in a workbook
_MAX_PARTS = 2000  # of its archive, which has one or two for each sheet
# The rows of two whole sheets. Empty ones take no room in the file, but they take time.
_MAX_LINES = 2 * 2**20
_OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
_CELL_TAG = re.compile(rb"<(?:\w{1,9}:)?c[ />]")
_GUARDED = re.compile(r"""="(?P<in_formula>.*)"|'(?P<after_apostrophe>[=+\-@\d].*)""")
_FIXED_DIGITS = re.compile(r"(?P<whole>0+)(?:\.(?P<decimals>0+))?")  # a cell's format
_END = "\x03"  # a line added to the text: only an unclosed quote draws it into a cell
_TURNED_INTO_A_DATE = Text("Excel has turned this cell into a date. Format it as text and retype it.")

CellRows = Iterator[list[str]]


class Grid(NamedTuple):
    """One way to see a file as rows."""

    sheet: str  # empty in a text file
    rows: CellRows


class Spoilt(str):
    """A cell whose value the spreadsheet has lost. Its text is what is left; `cause` says what to do."""

    cause: str


class Dated(Spoilt):
    """A date or a time, in ISO form. It is spoilt unless its column is meant to hold those."""


def grids(file: File) -> list[Grid]:
    """Each way to see the file as rows: a workbook's sheets, or a text split at each usual delimiter."""
    file.check_size(MAX_TABLE_MB)
    if file.data.startswith(_OLD_EXCEL_MAGIC):
        raise file.error(Text("this is an old or password-protected Excel file. Save it as .xlsx or CSV."))
    if is_workbook(file):
        sheets = _sheets(file)
        chosen = file.reading.sheet
        if chosen and chosen not in sheets:
            raise file.error(not_a_choice(chosen, sheets))
        names = [chosen] if chosen else list(sheets)
        return [Grid(name, _padded(sheets[name])) for name in names]
    text = decode(file)
    return [Grid("", _within_limit(file, _split(file, text, delimiter))) for delimiter in ",;\t|"]


def sheet_names(file: File) -> list[str]:
    """The names of a workbook's visible sheets."""
    file.check_size(MAX_TABLE_MB)
    return list(_sheets(file))


def is_named_as_table(name: str) -> bool:
    """Whether a file's name is that of a table, where it might also be that of a YAML file."""
    return name.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"))


def is_workbook(file: File) -> bool:
    """Whether the file is a zip archive, as an .xlsx file is, whatever its name."""
    return file.data.startswith(b"PK\x03\x04")


def too_many_rows(file: File, limit: int) -> InputError:
    """The error for a table that has more than `limit` rows."""
    return file.error(Text("the table is over the limit of {n} rows. Split it.", n=limit))


def _split(file: File, text: str, delimiter: str) -> CellRows:
    unclosed = Text("a quote is opened and never closed. Close it, or take it out.")
    lines = io.StringIO(f"{text}\n{_END}")
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t"):
            if row == [_END]:
                yield []
            elif row and row[-1].endswith(_END):
                yield [_spoilt("?", unclosed)] * len(row)
            else:
                yield [_as_typed(cell) for cell in row[:MAX_COLUMNS]] + _beyond(row[MAX_COLUMNS:])
    except csv.Error:
        raise file.error(unclosed) from None


def _beyond(values: Iterable[Any]) -> list[str]:
    """One cell stands for whatever is past the last column that we read."""
    if any(values):
        return ["…"]
    return []


def _as_typed(cell: str) -> str:
    """Undo the two guards that keep a spreadsheet from reading a name as a number or a formula."""
    cell = cell.strip()
    guarded = _GUARDED.fullmatch(cell)
    if not guarded:
        return cell
    return guarded["after_apostrophe"] or guarded["in_formula"]


def _sheets(file: File) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet."""
    try:
        _check_unpacked(file)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that we don't read
            return dict(_visible_sheets(file))
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in openpyxl, with any kind of error
        raise file.error(Text("this is not an .xlsx workbook, or it is damaged. Save it again.")) from None


def _visible_sheets(file: File) -> Iterator[tuple[str, list[list[str]]]]:
    from openpyxl import load_workbook

    with_values = load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
    with_formulas = load_workbook(io.BytesIO(file.data), read_only=True, data_only=False)
    allowance = _LineAllowance(file)
    for values, formulas in zip(with_values.worksheets, with_formulas.worksheets, strict=True):
        if values.sheet_state == "visible":
            yield values.title, list(_within_limit(file, _shown_rows(values, formulas, allowance)))


def _check_unpacked(file: File) -> None:
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_MB * 2**20:
            cause = Text("the workbook unpacks to over {mb} MB. Keep one sheet.", mb=MAX_UNPACKED_MB)
            raise file.error(cause)
        if len(members) > _MAX_PARTS:
            raise _too_large(file)
        xml_members = [member for member in members if member.filename.endswith(".xml")]
        parts = [archive.open(member).read(member.file_size) for member in xml_members]
    tag_count = sum(part.count(b"<") for part in parts)
    if tag_count > 6 * MAX_CELLS:
        raise _too_large(file)
    cell_count = sum(1 for part in parts for _ in _CELL_TAG.finditer(part))
    if cell_count > MAX_CELLS:
        raise _too_large(file)


def _too_large(file: File) -> InputError:
    cause = Text("the workbook spans over {n} cells. Copy the table alone into a new one.", n=MAX_CELLS)
    return file.error(cause)


class _LineAllowance:
    """How many more lines the sheets of a workbook may have between them. A wide row takes several."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._lines_left = _MAX_LINES

    def take_row(self, width: int) -> None:
        self._lines_left -= 1 + width // 4
        if self._lines_left < 0:
            raise _too_large(self._file)


def _shown_rows(values: Any, formulas: Any, allowance: _LineAllowance) -> CellRows:
    """The rows of one sheet, which is opened twice: with its values, and with its formulas."""
    for sheet in values, formulas:
        sheet.reset_dimensions()  # some programs record a wrong size
    for row, typed_row in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        allowance.take_row(len(row))
        shown = [_shown(cell, typed) for cell, typed in zip(row[:MAX_COLUMNS], typed_row, strict=False)]
        yield shown + _beyond(cell.value for cell in row[MAX_COLUMNS:])


def _padded(rows: list[list[str]]) -> CellRows:
    """The rows, all as wide as the widest, except that an empty one stays empty."""
    width = max(map(len, rows), default=0)
    for row in rows:
        if row:
            yield row + [""] * (width - len(row))
        else:
            yield row


def _shown(cell: Any, typed: Any) -> str:
    value = cell.value
    if value is None and typed.data_type == "f" and cell.data_type == "n":
        cause = Text("this formula was never worked out. Open the workbook in Excel and save it.")
        return _spoilt("=", cause)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        dated = Dated(value)
        dated.cause = _TURNED_INTO_A_DATE
        return dated
    if cell.data_type == "e":
        return _spoilt(value, Text("this cell holds the formula error {value}. Mend it.", value=value))
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _shown_number(value, cell.number_format or "")
    return _as_typed(str(value))


def _shown_number(value: float, number_format: str) -> str:
    """Leading zeros (00000000) and trailing ones (0.00) live in the cell's format."""
    digits = _FIXED_DIGITS.fullmatch(number_format)
    if digits:
        decimals = len(digits["decimals"] or "")
        if round(value, decimals) == value:
            return f"{value:0{len(number_format)}.{decimals}f}"
    return f"{value:.15g}"


def _spoilt(value: Any, cause: str) -> Spoilt:
    cell = Spoilt(value)
    cell.cause = cause
    return cell


def _within_limit(file: File, rows: Iterable[list[str]]) -> CellRows:
    """The rows up to the limit. Only empty ones may follow."""
    rest = iter(rows)
    yield from islice(rest, MAX_ROWS)
    for row in rest:
        if any(row):
            raise too_many_rows(file, MAX_ROWS)
