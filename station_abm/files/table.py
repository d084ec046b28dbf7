"""Reads a table from Excel or CSV: checks each row of data, and names all that is not read."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from typing import Generic, NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.cells import grids, is_workbook
from station_abm.files.columns import Columns
from station_abm.files.data_rows import RowPicker
from station_abm.files.encoding import guess_warnings
from station_abm.files.header import Header, likely_headers, one_line, row_place
from station_abm.files.header_faults import checked_header, unread_columns, unread_sheets
from station_abm.files.schema import S, validate
from station_abm.files.sheets.cell import Dated, Spoilt
from station_abm.files.shorthand import NamedCells, Shorthand
from station_abm.files.source import File
from station_abm.texts import Text, joined

_DECIMAL_COMMA = re.compile(r"[+-]?[\d. ]+,\d+")
_THOUSANDS_POINT = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


class Row(NamedTuple, Generic[S]):
    """The checked values of one row, and its place for messages."""

    place: str  # "plan.csv, row 4", counted as a spreadsheet does
    values: S


def cell_place(row_place: str, column: str | int = "", *inner_keys: str | int) -> str:
    """How a message names a cell, or without a column its row."""
    return joined(row_place, str(column), by=", ")


def read_table(
    file: File,
    schema: type[S],
    columns: Columns,
    limit: int,
    problems: Problems,
    ordinal: Callable[[int], str] = lambda position: "",
    known: Mapping[str, Collection[str]] | None = None,
) -> Iterator[Row[S]]:
    """The file's sound rows. Faulty ones go to `problems`, where the caller adds its own.

    `columns` has one for each field of `schema`. A warning names whatever else the table holds.
    `ordinal` adds to the place of the nth row of data what the user calls it.
    `known` has the names that a column should hold, so that `1.0` is read as track `1`.
    """
    header = _header(file, columns, problems)
    checker = _RowChecker(header, schema, columns)
    picker = RowPicker(file, header, checker.is_sound)
    typed_rows = picker.rows(limit)
    shorthand = Shorthand(file, header, columns, typed_rows)
    named_rows = shorthand.spelt_out(known or {})
    problems.warnings += [*picker.warnings, *shorthand.warnings]
    has_commas = _has_decimal_commas(header.named(typed.cells) for typed in typed_rows)
    for position, (typed, cells) in enumerate(zip(typed_rows, named_rows, strict=True), 1):
        with problems.gathering():
            place = joined(row_place(file, typed.number), ordinal(position), by=", ")
            checker.check_width(place, typed.cells)
            row = checker.checked(place, cells)
            if has_commas:
                problems.warnings += _doubtful_points(row, header.named(typed.cells))
            yield row


def unchecked_rows(file: File, columns: Columns, limit: int) -> list[NamedCells]:
    """The rows of data as `read_table` spells them out, for a guess that can't wait until all are sound."""
    header = likely_headers(file, grids(file), columns)[0]
    typed_rows = RowPicker(file, header, is_sound=lambda cells: False).rows(limit)
    return Shorthand(file, header, columns, typed_rows).spelt_out({})


def _header(file: File, columns: Columns, problems: Problems) -> Header:
    headers = likely_headers(file, grids(file), columns)
    guesses = [] if is_workbook(file) else list(guess_warnings(file))
    try:
        header = checked_header(file, headers, columns)
    except InputError as error:  # a wrong guess at the code page may be why its headings are unknown
        raise InputError(*error.problems, *guesses) from None
    problems.warnings += [*guesses, *unread_sheets(file, headers), *unread_columns(file, header, columns)]
    return header


class _RowChecker(Generic[S]):
    def __init__(self, header: Header, schema: type[S], columns: Columns) -> None:
        self._header = header
        self._schema = schema
        self._dated = {column.name for column in columns if column.holds_times}

    def is_sound(self, cells: list[str]) -> bool:
        try:
            self.check_width("", cells)
            self.checked("", self._header.named(cells))
        except InputError:
            return False
        return True

    def check_width(self, place: str, cells: list[str]) -> None:
        if any(cells[len(self._header.cells) :]):
            cause = Text(
                "the row has more cells than the header. Put quotes around a value with a comma in it, "
                "or name the last column."
            )
            raise InputError(at(place, cause))

    def checked(self, place: str, cells: NamedCells) -> Row[S]:
        for name, cell in cells.items():
            is_wanted_date = name in self._dated and isinstance(cell, Dated)
            if isinstance(cell, Spoilt) and not is_wanted_date:
                raise InputError(at(self._cell_place(place, name), cell.cause))
        return Row(place, validate(self._schema, cells, partial(self._cell_place, place)))

    def _cell_place(self, place: str, column: str | int = "", *inner_keys: str | int) -> str:
        """A column whose heading is in another alphabet is named by it, since our name would not be known."""
        index = self._header.columns.get(str(column))
        if index is None or self._header.cells[index].isascii():
            return cell_place(place, column)
        return cell_place(place, Text("“{name}”", name=one_line(self._header.cells[index])))


def _has_decimal_commas(rows: Iterable[NamedCells]) -> bool:
    cells = (cell for row in rows for cell in row.values())
    return any(_DECIMAL_COMMA.fullmatch(cell) for cell in cells)


def _doubtful_points(row: Row[S], cells: NamedCells) -> Iterator[str]:
    """Beside decimal commas, a point before three digits may part the thousands."""
    for name, cell in cells.items():
        if _THOUSANDS_POINT.fullmatch(cell) and isinstance(getattr(row.values, name), int | float | list):
            cause = Text(
                "the point in “{value}” is read as a decimal point. If this is {whole}, write it so.",
                value=cell,
                whole=cell.replace(".", ""),
            )
            yield at(cell_place(row.place, name), cause)
