"""Tables from Excel: picks the rows of data under the header, and checks each one."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import islice
from typing import Generic, NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.cells import Dated, Spoilt, grids, is_workbook, too_many_rows
from station_abm.files.columns import Columns
from station_abm.files.encoding import guess_warnings
from station_abm.files.header import Header, checked_header, likely_headers, row_place, unread_columns
from station_abm.files.schema import S, validate
from station_abm.files.source import File
from station_abm.texts import Text, joined

_TOTAL = re.compile(r"(grand total|totals?|sum|итого|всего|разом|усього|всього)(?![\w-])", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?[\d. ]+,\d+")
_THOUSANDS_POINT = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


class Row(NamedTuple, Generic[S]):
    """The checked values of one row, and its place for messages."""

    place: str  # "plan.csv, row 4", counted as a spreadsheet does
    values: S


class _TypedRow(NamedTuple):
    number: int
    cells: list[str]


def read_table(
    file: File,
    schema: type[S],
    columns: Columns,
    limit: int,
    problems: Problems,
    ordinal: Callable[[int], str] = lambda position: "",
) -> Iterator[Row[S]]:
    """The file's sound rows. Faulty ones go to `problems`, where the caller adds its own.

    `columns` has one for each field of `schema`. A warning names whatever else the table holds.
    `ordinal` adds to the place of the nth row of data what the user calls it.
    """
    header = checked_header(file, likely_headers(file, grids(file), columns), columns)
    if not is_workbook(file):
        problems.warnings += guess_warnings(file)
    problems.warnings += unread_columns(file, header, columns)
    dated = [column.name for column in columns if column.holds_times]
    typed_rows = list(islice(_data_rows(file, header, schema, problems), limit + 1))
    if len(typed_rows) > limit:
        raise too_many_rows(file, limit)
    has_commas = _has_decimal_commas(typed_rows, header)
    for position, typed in enumerate(typed_rows, 1):
        with problems.gathering():
            place = joined(row_place(file, typed.number), ordinal(position), by=", ")
            row = _checked_row(place, typed.cells, header, schema, dated)
            if has_commas:
                problems.warnings += _doubtful_points(row, header.named(typed.cells))
            yield row


def _has_decimal_commas(rows: Iterable[_TypedRow], header: Header) -> bool:
    cells = (cell for row in rows for cell in header.named(row.cells).values())
    return any(_DECIMAL_COMMA.fullmatch(cell) for cell in cells)


def _doubtful_points(row: Row[S], cells: Mapping[str, str]) -> Iterator[str]:
    """Beside decimal commas, a point before three digits may part the thousands."""
    for name, cell in cells.items():
        if _THOUSANDS_POINT.fullmatch(cell) and isinstance(getattr(row.values, name), int | float):
            cause = Text(
                "the point in “{value}” is read as a decimal point. If this is {whole}, write it so.",
                value=cell,
                whole=cell.replace(".", ""),
            )
            yield at(joined(row.place, name, by=", "), cause)


def _data_rows(file: File, header: Header, schema: type[S], problems: Problems) -> Iterator[_TypedRow]:
    """All but empty rows, comments, totals and the header as printed again on a later page."""
    for number, cells in enumerate(header.rows_below, header.number + 1):
        values = list(header.named(cells).values())
        if not values or cells == header.cells:
            continue
        first_cell = next(cell for cell in cells if cell)
        is_comment = first_cell.startswith("# ") and len(values) < len(header.columns)
        if not is_comment and not _is_total(first_cell, values):
            yield _TypedRow(number, cells)
        elif len(values) > 2 and _is_sound(cells, header, schema):
            if first_cell not in values:  # a note beside the data, such as the wagon's owner
                yield _TypedRow(number, cells)
            else:
                cause = Text(
                    "“{value}” is taken for a total or a comment, and its row is left out.", value=first_cell
                )
                problems.warnings.append(at(row_place(file, number), cause))


def _is_total(first_cell: str, values: list[str]) -> bool:
    """Whether a row starts with a word such as Total, and no other value of it starts with a letter."""
    if not _TOTAL.match(first_cell):
        return False
    return not any(value[0].isalpha() for value in values if value is not first_cell)


def _is_sound(cells: list[str], header: Header, schema: type[S]) -> bool:
    try:
        _checked_row("", cells, header, schema, dated=schema.model_fields)
    except InputError:
        return False
    return True


def _checked_row(
    place: str, cells: list[str], header: Header, schema: type[S], dated: Collection[str]
) -> Row[S]:
    def cell_place(column: str | int = "", *inner_keys: str | int) -> str:
        return joined(place, str(column), by=", ")

    if any(cells[len(header.cells) :]):
        cause = Text(
            "the row has more cells than the header. Put quotes around a value with a comma in it, "
            "or name the last column."
        )
        raise InputError(at(place, cause))
    named_cells = header.named(cells)
    for name, cell in named_cells.items():
        is_wanted_date = name in dated and isinstance(cell, Dated)
        if isinstance(cell, Spoilt) and not is_wanted_date:
            raise InputError(at(cell_place(name), cell.cause))
    return Row(place, validate(schema, named_cells, cell_place))
