"""Writing files whole or not at all, and tables in which no name turns into a formula."""

import csv
import errno
import hashlib
import io
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import Any

from station_abm.errors import InputError, at
from station_abm.texts import Text

Rows = Iterable[Sequence[Any]]  # the header first

_RECORD = ".written"  # lists the digests of our own files in a folder of results
_MAX_RECORDED = 2000
_TRIAL_BYTES = 8192
_FORMULA_STARTS = ("=", "+", "-", "@")
_WIDEST_COLUMN = 55  # characters


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a file's path before the work that is to fill it. Nothing is left on the disk."""
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        _check_is_no_input(path, inputs)
        _try_writing(path.parent)
    except OSError as error:
        raise unwritable(path, error) from None


def check_results_folder(folder: Path) -> None:
    """Refuse a folder that `write_results` could not make, or write into."""
    try:
        _try_writing(folder)
    except OSError as error:
        raise unwritable(folder, error) from None


def _try_writing(folder: Path) -> None:
    """Write a file that leaves no trace: in the folder, or in the one in which that would be made."""
    nearest = folder.absolute()
    while not nearest.exists() and not nearest.is_symlink() and nearest != nearest.parent:
        nearest = nearest.parent
    with tempfile.TemporaryFile(dir=nearest) as trial:
        trial.write(bytes(_TRIAL_BYTES))


def unwritable(path: Path | str, error: OSError) -> InputError:
    """The error for a file that the system would not write."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause = Text("the file can't be written, since the disk is full. Free some space, or use another.")
    else:
        cause = Text(
            "the file can't be written ({reason}). Close it if it is open, or write somewhere else.",
            reason=error.strerror or str(error),
        )
    return InputError(at(str(path), cause))


def write_files(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write each file under a temporary name, and rename them in their order once all are complete."""
    inputs = list(inputs)
    temporary_paths = {path: path.parent / f".{path.name}.{os.getpid()}.part" for path in files}
    try:
        for path in files:
            _check_is_no_input(path, inputs)
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary_paths[path].write_bytes(data)
        for path, temporary in temporary_paths.items():
            temporary.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        for temporary in temporary_paths.values():
            with suppress(OSError):
                temporary.unlink()


def write_results(folder: Path, files: Mapping[str, bytes], inputs: Sequence[Path] = ()) -> dict[str, Path]:
    """Write files into a folder, and return the path that each one got.

    Only unchanged files of earlier calls are replaced. Beside a user's `plan.csv` goes `plan-2.csv`.
    """
    record = folder / _RECORD
    our_digests = []
    if record.is_file():
        our_digests = record.read_text("ascii", "replace").split()

    def is_free(path: Path, data: bytes) -> bool:
        if not path.exists():
            return True
        if not path.is_file():
            return False
        present = _digest(path.read_bytes())
        if _is_input(path, inputs):
            with suppress(ValueError):
                our_digests.remove(present)  # a result that the user has taken as an input is theirs now
            return False
        return present == _digest(data) or present in our_digests

    paths = {}
    for name, data in files.items():
        candidates = (folder / numbered for numbered in numbered_names(name))
        paths[name] = next(path for path in candidates if is_free(path, data))
    # The record goes first and keeps the old digests, so it owns each file wherever a kill stops the rest.
    newest_first = dict.fromkeys([*map(_digest, files.values()), *our_digests])
    contents = {record: "\n".join(islice(newest_first, _MAX_RECORDED)).encode()}
    for name, path in paths.items():
        contents[path] = files[name]
    write_files(contents)
    return paths


def numbered_names(name: str) -> Iterator[str]:
    """`plan.csv`, `plan-2.csv`, `plan-3.csv` and so on."""
    yield name
    path = Path(name)
    for number in count(2):
        yield f"{path.stem}-{number}{path.suffix}"


def _check_is_no_input(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and _is_input(path, inputs):
        raise InputError(at(str(path), Text("this is one of the input files. Write somewhere else.")))


def _is_input(path: Path, inputs: Iterable[Path]) -> bool:
    return any(source.exists() and path.samefile(source) for source in inputs)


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
