"""Spells out the shorthand of an office's table: dashes, ditto marks, and units beside numbers."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from station_abm.errors import at
from station_abm.files.columns import CLOCK, PIECES, Column, Columns, unit_endings
from station_abm.files.data_rows import TypedRow
from station_abm.files.header import Header, row_place
from station_abm.files.sheets.cell import CellPlace, Spoilt
from station_abm.files.source import File
from station_abm.files.values import plain_number
from station_abm.texts import Text
from station_abm.texts.names import KnownNames, squeezed, without_decimals

_DASH = re.compile(r"[-–—−]+")
_DITTO = re.compile(r"""-? ?(["”»〃]|''|//|\|\|) ?-?|ditto|то же|те ж|те саме""", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(r"(?P<number>[-+]?\d[\d\s.,]*?)\s*(?P<unit>[^\W\d_][^\d]*)")
_DOTTED_CLOCK = re.compile(r"\d{1,2}[.,][0-5]\d")

NamedCells = dict[str, str]  # a row's cells that are not empty, by the names of their columns


class Shorthand:
    """Turns the rows of one table into cells that say all that they mean."""

    def __init__(self, file: File, header: Header, columns: Columns, rows: Sequence[TypedRow]) -> None:
        self._file = file
        self._header = header
        self._columns = [column for column in columns if column.name in header.columns]
        self._numbers = [row.number for row in rows]
        self._rows = [header.named(row.cells) for row in rows]
        self.warnings: list[str] = []

    def spelt_out(self, known: Mapping[str, Collection[str]]) -> list[NamedCells]:
        """The cells of each row. `known` has the names that a column should hold, by its name."""
        for column in self._columns:
            self._replace_marks(column)
            if column.unit == CLOCK:
                self._give_clocks_colons(column)
            elif column.unit:
                self._take_units_off(column)
            if column.unit == PIECES:
                self.warnings += self._merged_count(column)
            if column.name in known:
                self._match_names(column, KnownNames(known[column.name]))
        for column in self._columns:
            if column.heads_group_with is not None and self._is_typed_once_for_a_group(column):
                self._fill_down(column)
        return self._rows

    def _filled(self, column: Column) -> Iterator[tuple[NamedCells, str]]:
        """Each row that has a usable cell in the column, with that cell."""
        for row in self._rows:
            cell = row.get(column.name)
            if cell and not isinstance(cell, Spoilt):
                yield row, cell

    def _replace_marks(self, column: Column) -> None:
        """A dash says that there is nothing to fill in, and a ditto mark repeats the cell above."""
        may_be_empty = column.stand_in or not column.is_required
        above = None
        for row in self._rows:
            cell = row.get(column.name, "")
            if may_be_empty and _DASH.fullmatch(cell):
                del row[column.name]
            elif above and _DITTO.fullmatch(cell):
                row[column.name] = above
            above = row.get(column.name)

    def _give_clocks_colons(self, column: Column) -> None:
        """8.30 might be a decimal number of hours, but not in a column that also has 08.30."""
        filled = list(self._filled(column))
        if not all(_DOTTED_CLOCK.fullmatch(cell) for _, cell in filled):
            return
        if any(re.match(r"0\d", cell) for _, cell in filled):
            for row, cell in filled:
                row[column.name] = re.sub("[.,]", ":", cell)

    def _take_units_off(self, column: Column) -> None:
        endings = unit_endings(column)
        for row, cell in self._filled(column):
            is_in_thousandths = column.name in self._header.in_thousandths
            with_unit = _NUMBER_AND_UNIT.fullmatch(cell)
            if with_unit and squeezed(with_unit["unit"]) in endings:
                cell = with_unit["number"]
                is_in_thousandths = endings[squeezed(with_unit["unit"])]
            row[column.name] = _thousandth_of(cell) if is_in_thousandths else cell

    def _merged_count(self, column: Column) -> Iterator[str]:
        index = self._header.columns[column.name]
        for number, row in zip(self._numbers, self._rows, strict=True):
            if column.name in row and CellPlace(number - 1, index) in self._header.grid.continued:
                cause = Text(
                    "the count {value} is merged over several rows, and is taken for each of them.",
                    value=row[column.name],
                )
                yield at(row_place(self._file, number), cause)
                return

    def _match_names(self, column: Column, known: KnownNames) -> None:
        respelt = {}
        for row, cell in self._filled(column):
            name = known.meant_by(cell)
            row[column.name] = name
            if name not in (cell, without_decimals(cell)):
                respelt[cell] = name
        for cell, name in respelt.items():
            cause = Text("“{value}” is taken for “{name}”, which looks the same.", value=cell, name=name)
            self.warnings.append(at(self._file.name, cause))

    def _is_typed_once_for_a_group(self, column: Column) -> bool:
        """Whether it has gaps and never repeats itself, as in a CSV file saved from merged cells."""
        cells = [row.get(column.name) for row in self._rows]
        if cells.count(None) < 2 or not cells[0]:  # one gap may be a slip
            return False
        return not any(cell and cell == above for above, cell in pairwise(cells))

    def _fill_down(self, column: Column) -> None:
        """A row that has a cell of its own among those of the group, such as a time, is no part of it."""
        names = [column.name, *(column.heads_group_with or ())]
        filled_numbers = []
        for number, (above, row) in zip(self._numbers[1:], pairwise(self._rows), strict=True):
            if row.keys().isdisjoint(names):
                row.update({name: above[name] for name in names if name in above})
                filled_numbers.append(number)
        if filled_numbers:
            cause = Text("an empty {column} is taken to be the one above it.", column=column.offered)
            self.warnings.append(at(row_place(self._file, filled_numbers[0]), cause))


def _thousandth_of(cell: str) -> str:
    try:
        return f"{float(plain_number(cell)) / 1000:.12g}"
    except ValueError:
        return cell  # its row will say what is wrong with it
