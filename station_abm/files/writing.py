"""Writing files whole or not at all, and tables in which no name turns into a formula."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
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


def csv_bytes(rows: Rows) -> bytes:
    """UTF-8, with the mark that Excel needs wherever there is more than ASCII."""
    stream = io.StringIO()
    csv.writer(stream).writerows([_defused(cell) for cell in row] for row in rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _defused(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
        for column in sheet.iter_cols():
            for cell in column:
                if isinstance(cell.value, str):
                    cell.data_type, cell.quotePrefix = "s", _defused(cell.value) != cell.value
            column[0].font = Font(bold=True)
            widest = max(len(str(cell.value or "")) for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(widest + 3, 60)
        sheet.freeze_panes = "A2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
