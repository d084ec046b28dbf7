"""Writing files whole or not at all, and tables in which no name turns into a formula."""

import csv
import hashlib
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

from station_abm.errors import InputError, at
from station_abm.texts import Text

Rows = Iterable[Sequence[Any]]  # the header first


def write_files(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write each file under a passing name, and rename them once all are complete."""
    kept = list(inputs)
    for path in files:
        if path.exists() and any(path.samefile(source) for source in kept):
            raise InputError(at(str(path), Text("this is one of the input files. Write somewhere else.")))
    drafts = {path: path.parent / f".{path.name}.{os.getpid()}.part" for path in files}
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path].write_bytes(data)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        cause = Text(
            "the file can't be written ({reason}). Close it if it is open, or write somewhere else.",
            reason=error.strerror,
        )
        raise InputError(at(str(path), cause)) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def write_results(folder: Path, files: Mapping[str, bytes], inputs: Sequence[Path] = ()) -> dict[str, Path]:
    """Replaces only unchanged files of an earlier call. Beside a user's `plan.csv` goes `plan-2.csv`."""
    record = folder / ".written"
    ours = set(record.read_text("ascii", "replace").split()) if record.is_file() else set()

    def is_free(path: Path, data: bytes) -> bool:
        if not path.exists():
            return True
        is_input = any(path.samefile(source) for source in inputs)
        return not is_input and path.is_file() and _digest(path.read_bytes()) in {*ours, _digest(data)}

    paths = {}
    for name, data in files.items():
        numbered = (folder / f"{Path(name).stem}-{n}{Path(name).suffix}" for n in count(2))
        paths[name] = next(path for path in chain([folder / name], numbered) if is_free(path, data))
    digests = "\n".join(map(_digest, files.values())).encode()
    write_files({paths[name]: data for name, data in files.items()} | {record: digests})
    return paths


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def csv_bytes(rows: Rows) -> bytes:
    """UTF-8, with the mark that Excel needs wherever there is more than ASCII."""
    stream = io.StringIO()
    csv.writer(stream).writerows([_defused(cell) for cell in row] for row in rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _defused(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """A sheet may hold several tables, each after an empty row."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), [list(row) for row in rows])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill(sheet: Any, rows: list[list[Any]]) -> None:
    from openpyxl.styles import Font

    for number, (above, row) in enumerate(zip([[], *rows], rows, strict=False), 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column, value)
            if isinstance(value, str):
                cell.data_type, cell.quotePrefix = "s", _defused(value) != value
            elif isinstance(value, float) and abs(value) > 0.01 and round(value, 3) != value:
                cell.number_format = "0.000"
            if not above:
                cell.font = Font(bold=True)
            if len(row) > 1:  # a lone sentence runs on over its neighbours
                size = sheet.column_dimensions[cell.column_letter]
                size.width = max(size.width, min(len(value) + 3, 55) if isinstance(value, str) else 0)
    sheet.freeze_panes = "A2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
