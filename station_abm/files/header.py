"""Finds the header of a table, and which column each of its headings names."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from station_abm.errors import InputError, at, not_a_choice
from station_abm.files.cells import MAX_COLUMNS, CellRows, Grid
from station_abm.files.columns import IGNORE, Column, Columns, Meaning, Vocabulary, plain_heading
from station_abm.files.source import File
from station_abm.texts import Plural, Text, joined

_TITLE_ROWS = 100  # how far down the header may stand


class Header(NamedTuple):
    """The row that names a table's columns."""

    sheet: str  # empty in a text file
    number: int  # counted as a spreadsheet does
    cells: list[str]
    columns: dict[str, int]  # where each column that is read stands, by its name
    rivals: dict[str, int]  # a second heading with as good a claim to the name
    ignored: set[int]  # as the user asked
    missing: list[Column]  # of those that are required
    rows_below: CellRows

    def named(self, cells: list[str]) -> dict[str, str]:
        """The cells of a row that are read and not empty, by the names of their columns."""
        return {
            name: cells[index] for name, index in self.columns.items() if index < len(cells) and cells[index]
        }

    @property
    def unread(self) -> list[int]:
        """Where the columns stand that have a heading, and are neither read nor ignored."""
        accounted_for = {*self.columns.values(), *self.ignored}
        return [index for index, cell in enumerate(self.cells) if cell and index not in accounted_for]


def row_place(file: File, number: int) -> Text:
    """How a message names a row of a file."""
    return Text("{file}, row {row}", file=file.name, row=number)


def likely_headers(file: File, grids: list[Grid], columns: Columns) -> list[Header]:
    """The row of each grid that is most like a header, with the likeliest first."""
    finder = _HeaderFinder(file, columns)
    return sorted(map(finder.likeliest, grids), key=_likeness, reverse=True)


def checked_header(file: File, headers: list[Header], columns: Columns) -> Header:
    """The first of the likely headers. Raises `InputError` if the table can't be read by it."""
    header = headers[0]
    place = row_place(file, header.number)
    _check_assigned(file, columns)
    if header.missing:
        raise _missing_columns(file, header)
    sheets = [other.sheet for other in headers if other.sheet and not other.missing]
    if len(sheets) > 1:
        cause = Text(
            "more than one sheet holds such a table: {sheets}. "
            "Name one as `sheet` under `tables`, or hide the others.",
            sheets=sheets,
        )
        raise file.error(cause)
    if any(header.cells[MAX_COLUMNS:]):
        cause = Text("the table is over the limit of {n} columns. Keep those that are needed.", n=MAX_COLUMNS)
        raise InputError(at(place, cause))
    for name, rival in header.rivals.items():
        cause = Text(
            "the columns “{first}” and “{second}” both mean {name}. Rename one.",
            first=one_line(header.cells[header.columns[name]]),
            second=one_line(header.cells[rival]),
            name=name,
        )
        raise InputError(at(place, cause))
    return header


def unread_columns(file: File, header: Header, columns: Columns) -> Iterator[str]:
    """Warnings that name each column that is passed over, and each assigned heading that isn't there."""
    place = row_place(file, header.number)
    vocabulary = Vocabulary(columns)
    offered = {column.name: column.offered for column in columns if column.name not in header.columns}
    unknown = []
    for index in header.unread:
        heading = one_line(header.cells[index])
        nearest = vocabulary.nearest(heading, list(offered))
        if nearest:
            cause = Text(
                "the column “{column}” is not read. If it is {name}, call it so.",
                column=heading,
                name=offered[nearest],
            )
            yield at(place, cause)
        else:
            unknown.append(heading)
    if unknown:
        cause = Plural(
            "the column {names} is not read.",
            "the columns {names} are not read.",
            n=len(unknown),
            names=_quoted(unknown),
        )
        yield at(place, cause)
    present = set(map(plain_heading, header.cells))
    for heading, name in file.reading.columns:
        if name != IGNORE and plain_heading(heading) not in present:
            yield at(place, Text("no column is headed “{heading}”, which `tables` names.", heading=heading))


def one_line(heading: str) -> str:
    """A heading as a message shows it."""
    return " ".join(heading.split())[:60]


def _quoted(headings: list[str]) -> Text:
    """All of them, however many, since a list in a text shows only its first few."""
    return joined(*(Text("“{name}”", name=heading) for heading in headings), by=", ")


class _HeaderFinder:
    def __init__(self, file: File, columns: Columns) -> None:
        self._required = [column for column in columns if column.is_required]
        self._meaning = cache(Vocabulary(columns, file.reading.columns).meaning)

    def likeliest(self, grid: Grid) -> Header:
        """The first of the rows that are most like a header."""
        top_rows = list(islice(grid.rows, _TITLE_ROWS)) or [[]]
        candidates = [self._as_header(grid, number, cells) for number, cells in enumerate(top_rows, 1)]
        complete = [header for header in candidates if not header.missing and len(header.columns) > 1]
        header = complete[0] if complete else max(candidates, key=_likeness)
        return header._replace(rows_below=chain(top_rows[header.number :], grid.rows))

    def _as_header(self, grid: Grid, number: int, cells: list[str]) -> Header:
        claims: list[tuple[Meaning, int]] = []
        for index, cell in enumerate(cells):
            meaning = self._meaning(cell) if cell else None
            if meaning:
                claims.append((meaning, index))
        found: dict[str, int] = {}
        rivals = {}
        ignored = set()
        granted = set()
        for meaning, index in sorted(claims):
            if meaning.name == IGNORE:
                ignored.add(index)
            elif meaning.name not in found:
                found[meaning.name] = index
                granted.add(meaning)
            elif meaning in granted:
                rivals[meaning.name] = index
        missing = [
            column for column in self._required if found.keys().isdisjoint([column.name, column.stand_in])
        ]
        return Header(grid.sheet, number, cells, found, rivals, ignored, missing, grid.rows)


def _likeness(header: Header) -> tuple[bool, int, int]:
    """A header has all that is required, many columns that we know, and many different headings."""
    headings = set(filter(None, header.cells))
    return not header.missing, len(header.columns), len(headings)


def _check_assigned(file: File, columns: Columns) -> None:
    choices = [*(column.name for column in columns), IGNORE]
    for heading, name in file.reading.columns:
        if name not in choices:
            raise InputError(at(joined(file.name, heading, by=", "), not_a_choice(name, choices)))


def _missing_columns(file: File, header: Header) -> InputError:
    """Names what is missing in the user's language, and the headings among which it may be."""
    names = [column.offered for column in header.missing]
    missing = Plural(
        "no header row has the column {names}.",
        "no header row has the columns {names}.",
        n=len(header.missing),
        names=names,
    )
    unknown = [one_line(header.cells[index]) for index in header.unread]
    if not header.columns or not unknown:
        return file.error(joined(missing, Text("Put a row with the columns' names above the data.")))
    way_out = Text(
        "Row {row} has {unknown}. If one of those is meant, rename it, or assign it under `tables`.",
        row=header.number,
        unknown=_quoted(unknown[:12]),
    )
    return file.error(joined(missing, way_out))
