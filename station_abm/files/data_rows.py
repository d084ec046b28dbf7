"""Picks the rows of data under a header, and names what is left out."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from station_abm.errors import at
from station_abm.files.header import Header, one_line, row_place
from station_abm.files.sheets.cell import CellPlace, too_many_rows
from station_abm.files.source import File
from station_abm.texts import Plural, Text

_TOTAL = re.compile(
    r"(grand total|(sub)?totals?|sum|итого|всего|разом|усього|всього)(?![\w-])", re.IGNORECASE
)
_SIGNATURE = re.compile(
    r"(prepared|compiled|checked|approved|signed|signature|exported|printed|notes?|составила?|проверила?|"
    r"исполнитель|подпись|примечани[ея]|склав|склала|перевірив|перевірила|виконавець|підпис|примітк[аи])\b",
    re.IGNORECASE,
)
_SENTENCE = re.compile(r"\D.* .+", re.DOTALL)
_CLOCK_TIME = re.compile(r"\d:\d\d")


class TypedRow(NamedTuple):
    """A row as the user typed it."""

    number: int  # counted as a spreadsheet does
    cells: list[str]
    own_cells: list[str]  # without those that are empty, or merged with the row above


class RowPicker:
    """Leaves out empty rows, comments, totals, signatures, and the header as printed on a later page."""

    def __init__(self, file: File, header: Header, is_sound: Callable[[list[str]], bool]) -> None:
        """`is_sound` tells whether a row's cells would pass as data."""
        self._file = file
        self._header = header
        self._is_sound = is_sound
        self.warnings: list[str] = []

    def rows(self, limit: int) -> list[TypedRow]:
        """The rows of data. Raises `InputError` if they are more than `limit`."""
        rows = list(islice(filter(self._is_data, self._filled_rows()), limit + 1))
        if len(rows) > limit:
            raise too_many_rows(self._file, limit)
        rows = self._without_remarks(self._without_column_numbers(rows))
        self.warnings += self._hidden(rows)
        self.warnings += self._without_headings(rows)
        return rows

    def _filled_rows(self) -> Iterator[TypedRow]:
        header = self._header
        for number, cells in enumerate(header.rows_below, header.number + 1):
            if not any(cells) or cells in header.as_printed:
                continue
            own = {}
            for index, cell in enumerate(cells):
                if cell and CellPlace(number - 1, index) not in header.grid.continued:
                    own[index] = cell
            if own and header.named(cells):
                yield TypedRow(number, cells, list(own.values()))

    def _is_data(self, row: TypedRow) -> bool:
        values = [cell for cell in self._header.named(row.cells).values() if cell in row.own_cells]
        first_cell = row.own_cells[0]
        is_comment = first_cell.startswith("# ") and len(values) < len(self._header.columns)
        if not is_comment and not _is_total(first_cell, values):
            return True
        if len(values) > 2 and self._is_sound(row.cells):
            if first_cell not in values:  # a note beside the data, such as the wagon's owner
                return True
            self._leave_out(row)
        return False

    def _without_column_numbers(self, rows: list[TypedRow]) -> list[TypedRow]:
        """A printed form numbers its columns under their headings."""
        if not rows or self._header.named(rows[0].cells).keys() != self._header.columns.keys():
            return rows
        first, *others = rows
        count = len(first.own_cells)
        if count < 3 or first.own_cells != [str(number) for number in range(1, count + 1)]:
            return rows
        if count == 3 and all(cell.isdecimal() for row in others[:1] for cell in row.own_cells):
            return rows  # wagon 1, on track 2, for destination 3
        if self._is_sound(first.cells):
            cause = Text("this row is taken for the columns' numbers, and is left out.")
            self.warnings.append(at(row_place(self._file, first.number), cause))
        return others

    def _without_remarks(self, rows: list[TypedRow]) -> list[TypedRow]:
        end = len(rows)
        while end > 1 and self._is_remark(rows[end - 1]):
            end -= 1
        for row in rows[end:]:
            self._leave_out(row)
        return rows[:end]

    def _is_remark(self, row: TypedRow) -> bool:
        first_cell = row.own_cells[0]
        if _SIGNATURE.match(first_cell):
            return len(row.own_cells) < 3 or not self._is_sound(row.cells)
        if len(row.own_cells) > 1 or _CLOCK_TIME.search(first_cell):
            return False
        return len(self._header.named(row.cells)) == 1 and bool(_SENTENCE.fullmatch(first_cell))

    def _leave_out(self, row: TypedRow) -> None:
        cause = Text(
            "“{value}” is taken for a total or a comment, and its row is left out.",
            value=one_line(row.own_cells[0]),
        )
        self.warnings.append(at(row_place(self._file, row.number), cause))

    def _hidden(self, rows: list[TypedRow]) -> Iterator[str]:
        numbers = [row.number for row in rows if row.number - 1 in self._header.grid.hidden_rows]
        if numbers:
            cause = Plural(
                "{n} hidden row is read like any other: {rows}. Delete what should not count.",
                "{n} hidden rows are read like any other: {rows}. Delete what should not count.",
                n=len(numbers),
                rows=numbers,
            )
            yield at(self._file.name, cause)

    def _without_headings(self, rows: list[TypedRow]) -> Iterator[str]:
        for index, heading in enumerate(self._header.cells):
            if heading:
                continue
            for row in rows:
                if index < len(row.cells) and row.cells[index]:
                    cause = Text(
                        "column {column} has no heading, so “{value}” and the rest of it are not read.",
                        column=index + 1,
                        value=one_line(row.cells[index]),
                    )
                    yield at(row_place(self._file, row.number), cause)
                    break


def _is_total(first_cell: str, values: list[str]) -> bool:
    """Whether a row starts with a word such as Total, and no other value of it starts with a letter."""
    if not _TOTAL.match(first_cell):
        return False
    return not any(value[0].isalpha() for value in values if value is not first_cell)
