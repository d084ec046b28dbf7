"""Shows how a table is understood, whether or not it can be read."""

from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.files.cells import grids, is_workbook
from station_abm.files.columns import IGNORE, Column, Columns
from station_abm.files.encoding import guessed_code_page
from station_abm.files.header import Header, likely_headers
from station_abm.files.header_faults import checked_header
from station_abm.files.source import File


class PreviewColumn(NamedTuple):
    """One of the user's columns."""

    header: str  # as they wrote it, on one line. It is the key under `columns` in a scenario's `tables`.
    taken_for: str | None  # the name of one of the reader's columns, `ignore`, or None if it is not read


class PreviewRow(NamedTuple):
    """A row under the header, with a cell for each of the user's columns."""

    number: int  # counted as a spreadsheet does
    cells: list[str]


@dataclass(frozen=True)
class TablePreview:
    """The top of a table, and what was made of it. Of a file that can't be opened, it has only `problem`."""

    header_row: int = 0  # counted as a spreadsheet does
    columns: list[PreviewColumn] = field(default_factory=list)
    rows: list[PreviewRow] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # of a workbook
    sheet: str = ""  # the one that is shown
    guessed_code_page: str | None = None
    missing: list[Column] = field(default_factory=list)  # of the required columns
    problem: str = ""  # why the table can't be read by this header. Its rows are not checked here.


def preview(file: File, columns: Columns, rows: int = 8) -> TablePreview:
    """The first `rows` rows of a table, as a reader with these columns sees them. It raises nothing."""
    shown = TablePreview()
    try:
        if not is_workbook(file):
            shown = TablePreview(guessed_code_page=guessed_code_page(file))
        all_grids = grids(file)
        shown = replace(shown, sheets=[grid.sheet for grid in all_grids if grid.sheet])
        headers = likely_headers(file, all_grids, columns)
        shown = _with_table(shown, headers[0], rows)
        checked_header(file, headers, columns)
    except InputError as error:
        return replace(shown, problem=error.message)
    return shown


def _with_table(shown: TablePreview, header: Header, count: int) -> TablePreview:
    numbered = enumerate(header.rows_below, header.number + 1)
    filled = (PreviewRow(number, cells) for number, cells in numbered if any(cells))
    rows = list(islice(filled, count))
    width = max([len(header.cells), *(len(row.cells) for row in rows)])
    taken_for = dict.fromkeys(header.ignored, IGNORE)
    for name, index in [*header.columns.items(), *header.rivals.items()]:
        taken_for[index] = name
    columns = []
    for index, heading in enumerate(_as_text(header.cells, width)):
        columns.append(PreviewColumn(heading, taken_for.get(index)))
    return replace(
        shown,
        header_row=header.number,
        columns=columns,
        rows=[PreviewRow(row.number, _as_text(row.cells, width)) for row in rows],
        sheet=header.grid.sheet,
        missing=header.missing,
    )


def _as_text(cells: list[str], width: int) -> list[str]:
    texts = [" ".join(cell.split()) for cell in cells]
    return texts + [""] * (width - len(texts))
