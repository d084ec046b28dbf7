"""Writing files whole or not at all, and tables in which no name turns into a formula."""

import csv
import hashlib
import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from station_abm.errors import InputError, at
from station_abm.texts import Text

Rows = Iterable[Sequence[Any]]  # the header first

_FORMULA_STARTS = ("=", "+", "-", "@")
_WIDEST_COLUMN = 55  # characters


def write_files(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write each file under a temporary name, and rename them once all are complete."""
    inputs = list(inputs)
    for path in files:
        if path.exists() and _is_input(path, inputs):
            raise InputError(at(str(path), Text("this is one of the input files. Write somewhere else.")))
    temporary_paths = {path: path.parent / f".{path.name}.{os.getpid()}.part" for path in files}
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary_paths[path].write_bytes(data)
        for path, temporary in temporary_paths.items():
            temporary.replace(path)
    except OSError as error:
        cause = Text(
            "the file can't be written ({reason}). Close it if it is open, or write somewhere else.",
            reason=error.strerror,
        )
        raise InputError(at(str(path), cause)) from None
    finally:
        for temporary in temporary_paths.values():
            with suppress(OSError):
                temporary.unlink()


def write_results(folder: Path, files: Mapping[str, bytes], inputs: Sequence[Path] = ()) -> dict[str, Path]:
    """Write files into a folder, and return the path that each one got.

    Only unchanged files of an earlier call are replaced. Beside a user's `plan.csv` goes `plan-2.csv`.
    """
    record = folder / ".written"
    earlier_digests: set[str] = set()
    if record.is_file():
        earlier_digests = set(record.read_text("ascii", "replace").split())

    def is_free(path: Path, data: bytes) -> bool:
        if not path.exists():
            return True
        if _is_input(path, inputs) or not path.is_file():
            return False
        present = path.read_bytes()
        return present == data or _digest(present) in earlier_digests

    paths = {}
    contents = {}
    for name, data in files.items():
        path = next(path for path in _numbered_paths(folder, name) if is_free(path, data))
        paths[name] = path
        contents[path] = data
    contents[record] = "\n".join(_digest(data) for data in files.values()).encode()
    write_files(contents)
    return paths


def _is_input(path: Path, inputs: Iterable[Path]) -> bool:
    return any(path.samefile(source) for source in inputs)


def _numbered_paths(folder: Path, name: str) -> Iterator[Path]:
    """`plan.csv`, `plan-2.csv`, `plan-3.csv` and so on."""
    yield folder / name
    for number in count(2):
        yield folder / f"{Path(name).stem}-{number}{Path(name).suffix}"


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def csv_bytes(rows: Rows) -> bytes:
    """A CSV file in UTF-8, with the mark that Excel needs wherever there is more than ASCII."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    for row in rows:
        writer.writerow([_guarded(value) for value in row])
    text = stream.getvalue()
    if text.isascii():
        return text.encode("ascii")
    return text.encode("utf-8-sig")


def _guarded(value: Any) -> Any:
    """The value, behind an apostrophe if a spreadsheet would take it for a formula."""
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """A workbook with a sheet for each title. A sheet may hold several tables, each after an empty row."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        _fill(sheet, rows)
        _set_up_page(sheet)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.styles import Font

    is_header = True
    for row_number, row in enumerate(map(list, rows), 1):
        for column_number, value in enumerate(row, 1):
            cell = sheet.cell(row_number, column_number, value)
            _set_format(cell, value)
            if is_header:
                cell.font = Font(bold=True)
            if len(row) > 1:  # a lone sentence runs on over its neighbours
                _widen(sheet.column_dimensions[cell.column_letter], value)
        is_header = not row  # the next table starts after an empty row


def _set_format(cell: Any, value: Any) -> None:
    if isinstance(value, str):
        cell.data_type = "s"
        cell.quotePrefix = value.startswith(_FORMULA_STARTS)
    elif isinstance(value, float) and abs(value) > 0.01 and round(value, 3) != value:
        cell.number_format = "0.000"


def _widen(column: Any, value: Any) -> None:
    if isinstance(value, str):
        column.width = max(column.width, min(len(value) + 3, _WIDEST_COLUMN))


def _set_up_page(sheet: Any) -> None:
    """Keep the header in view, and print the sheet one page wide."""
    sheet.freeze_panes = "A2"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
