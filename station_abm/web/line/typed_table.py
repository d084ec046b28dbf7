"""A user's table, cell by cell, so that a change of the line can be carried into it."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Self

from station_abm.files.columns import Columns
from station_abm.files.preview import PreviewColumn, preview
from station_abm.files.source import File
from station_abm.files.writing import csv_bytes
from station_abm.scenario.line.rows import MAX_ROWS

SECTION_END_COLUMNS = "from_station", "to_station"
_BETWEEN_NAMES = r"\s*[-–—/,]\s*"


@dataclass(frozen=True)
class TypedTable:
    """All its columns are kept, whether or not they are read."""

    columns: list[PreviewColumn]
    rows: list[list[str]]

    @classmethod
    def read(cls, file: File, columns: Columns) -> Self | None:
        """The table in a file, or None if it is too long or its header can't be made out."""
        table = preview(file, columns, rows=MAX_ROWS + 1)
        if table.problem or len(table.rows) > MAX_ROWS:
            return None
        return cls(table.columns, [row.cells for row in table.rows])

    def names_in(self, meaning: str) -> list[str]:
        """What a column holds, each once."""
        names = []
        for row in self.rows:
            names += self._cells(row, [meaning])
        return [name for name in dict.fromkeys(names) if name]

    def renamed(self, meanings: Collection[str], old: str, new: str) -> Self:
        """A copy with another name in some columns."""
        return self._with_cells(meanings, lambda cell: new if cell == old else cell)

    def with_station_renamed(self, old: str, new: str) -> Self:
        """A copy with another name for a station, also where it is one end of a `section`."""
        name = re.escape(old)
        as_an_end = re.compile(rf"^{name}(?=$|{_BETWEEN_NAMES})|(?P<dash>{_BETWEEN_NAMES}){name}$")

        def with_new_end(cell: str) -> str:
            return as_an_end.sub(lambda match: (match["dash"] or "") + new, cell, count=1)

        return self.renamed([*SECTION_END_COLUMNS, "station"], old, new)._with_cells(
            ["section"], with_new_end
        )

    def without_sections(self, sections: Collection[set[str]]) -> Self:
        """A copy without the rows between these pairs of stations."""
        rows = [row for row in self.rows if set(self._cells(row, SECTION_END_COLUMNS)) not in sections]
        return replace(self, rows=rows)

    def as_csv(self) -> bytes:
        """Its file, under the user's own headings."""
        return csv_bytes([[column.header for column in self.columns], *self.rows])

    def _with_cells(self, meanings: Collection[str], change: Callable[[str], str]) -> Self:
        rows = []
        for row in self.rows:
            cells = []
            for column, cell in zip(self.columns, row, strict=True):
                cells.append(change(cell) if column.taken_for in meanings else cell)
            rows.append(cells)
        return replace(self, rows=rows)

    def _cells(self, row: list[str], meanings: Collection[str]) -> list[str]:
        return [cell for column, cell in zip(self.columns, row, strict=True) if column.taken_for in meanings]
