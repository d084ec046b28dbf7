"""The tables of a station's scenario, and the names that stand in their cells."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from station_abm.files.cells import grids
from station_abm.files.columns import Columns
from station_abm.files.header import Header, likely_headers
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import unchecked_rows
from station_abm.files.writing import csv_bytes
from station_abm.station.inputs.lists import (
    LIST_COLUMNS,
    MAX_ROWS,
    ArrivalRow,
    CodeRow,
    StandingRow,
    ThroughRow,
    TimedRow,
)
from station_abm.web.station.references import Reference, references, tidy

_COLUMNS = {
    "arrivals.*.timetable": LIST_COLUMNS[ArrivalRow],
    "through.*.timetable": LIST_COLUMNS[ThroughRow],
    "departures.*.timetable": LIST_COLUMNS[TimedRow],
    "wagons": LIST_COLUMNS[StandingRow],
    "formation_plan": LIST_COLUMNS[CodeRow],
}
_NAMING_COLUMNS = {
    "track": ("track", "entrance", "exit"),
    "destination": ("destination", "then", "drop_for", "gain_for", "block", "front"),
}


class NamedTable(NamedTuple):
    """A key that names a table, with the columns that the table may have."""

    reference: Reference
    file_name: str
    columns: Columns


def named_tables(data: Mapping[str, Any]) -> Iterator[NamedTable]:
    """The tables that a scenario names."""
    for pattern, columns in _COLUMNS.items():
        for reference in references(data, pattern):
            name = reference.holder.get(reference.key)
            if name and isinstance(name, str):
                yield NamedTable(reference, name, columns)


@lru_cache(maxsize=8)
def names_in_table(file: File, schema: type[Settings], column: str) -> Counter[str]:
    """How many rows give each name in one column. Rows that hold no data, such as totals, don't count."""
    rows = unchecked_rows(file, LIST_COLUMNS[schema], MAX_ROWS)
    return Counter(tidy(row[column]) for row in rows if column in row)


def with_new_names(file: File, columns: Columns, kind: str, new_names: Mapping[str, str]) -> bytes | None:
    """The table as CSV, with new names for things of one kind; or None, if it names none of them.

    Every row keeps its number, so a message still points at the row of the user's own file.
    """
    header = _header(file, columns)
    indexes = [header.columns[name] for name in _NAMING_COLUMNS.get(kind, ()) if name in header.columns]
    rows = [list(cells) for cells in header.rows_below]
    is_changed = False
    for cells in rows:
        for index in indexes:
            if index < len(cells) and tidy(cells[index]) in new_names:
                cells[index] = new_names[tidy(cells[index])]
                is_changed = True
    if not is_changed:
        return None
    rows_above: list[list[str]] = [[]] * (header.number - 1)
    return csv_bytes([*rows_above, header.cells, *rows])


def _header(file: File, columns: Columns) -> Header:
    return likely_headers(file, grids(file), columns)[0]
