"""Finds the header of a table, and which column each of its headings names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from station_abm.errors import InputError, at
from station_abm.files.cells import MAX_COLUMNS, Grid, grids, is_workbook
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.texts import Plural, Text

Synonyms = Mapping[str, Sequence[str]]  # the other headings of each field

_TITLE_ROWS = 100  # how far down the header may stand


class Header(NamedTuple):
    """The row that names a table's columns."""

    number: int  # counted as a spreadsheet does
    cells: list[str]
    columns: dict[str, int]  # of each field
    rivals: dict[str, int]  # a second column with as good a claim to the field
    rows_below: Grid

    def named(self, cells: list[str]) -> dict[str, str]:
        """The cells of a row that are read and not empty, by the names of their fields."""
        return {
            name: cells[column]
            for name, column in self.columns.items()
            if column < len(cells) and cells[column]
        }


class _Meaning(NamedTuple):
    """The field that a heading names. A field's own name sorts before a synonym, and so wins over it."""

    is_synonym: bool
    field: str


def row_place(file: File, number: int) -> Text:
    """How a message names a row of a file."""
    return Text("{file}, row {row}", file=file.name, row=number)


def find_header(file: File, schema: type[Settings], synonyms: Synonyms) -> Header:
    """The first row that names every field that `schema` requires."""
    headers = _complete_headers(file, schema, synonyms)
    if not is_workbook(file):  # a header of one column is found at any delimiter
        header = max(reversed(headers), key=lambda header: len(header.columns))
    elif len(headers) == 1:
        header = headers[0]
    else:
        raise file.error(Text("more than one sheet holds such a table. Keep one, or hide the others."))
    _check_columns(file, header)
    return header


def near_misses(file: File, header: Header, schema: type[Settings], synonyms: Synonyms) -> Iterator[str]:
    """Warnings of columns that are passed over, though they look like an optional one that is missing."""
    missing_fields = {}  # by each of their headings
    for name in schema.model_fields:
        if name not in header.columns:
            for heading in (name, *synonyms.get(name, ())):
                missing_fields[_bare(heading)] = name
    long_headings = [heading for heading in missing_fields if len(heading) > 4]
    for column, cell in enumerate(header.cells):
        if not cell or column in header.columns.values():
            continue
        typed = _bare(cell)
        alike = get_close_matches(typed, long_headings, cutoff=0.8)
        if not alike:
            alike = [heading for heading in long_headings if heading in typed]
        if alike:
            cause = Text(
                "the column “{column}” is not read. If it is {name}, call it so.",
                column=cell,
                name=missing_fields[alike[0]],
            )
            yield at(row_place(file, header.number), cause)


def unread_columns(file: File, header: Header) -> Iterator[str]:
    """A warning of all the columns that are passed over, if there are any."""
    unread = [
        cell for column, cell in enumerate(header.cells) if cell and column not in header.columns.values()
    ]
    if unread:
        cause = Plural(
            "the column {names} is not read.",
            "the columns {names} are not read.",
            n=len(unread),
            names=unread,
        )
        yield at(row_place(file, header.number), cause)


def _complete_headers(file: File, schema: type[Settings], synonyms: Synonyms) -> list[Header]:
    """The header on each sheet, or at each delimiter, that has one. There is at least one."""
    required = [name for name, field in schema.model_fields.items() if field.is_required()]
    meanings = _meanings(schema, synonyms)
    headers = []
    fewest_missing = required
    for grid in grids(file):
        for number, cells in enumerate(islice(grid, _TITLE_ROWS), 1):
            header = _as_header(number, cells, meanings, grid)
            missing = [name for name in required if name not in header.columns]
            if not missing:
                headers.append(header)
                break
            fewest_missing = min(fewest_missing, missing, key=len)
    if not headers:
        cause = Plural(
            "no header row has the column {missing}. Put a row with {required} above the data.",
            "no header row has the columns {missing}. Put a row with {required} above the data.",
            n=len(fewest_missing),
            missing=fewest_missing,
            required=required,
        )
        raise file.error(cause)
    return headers


def _meanings(schema: type[Settings], synonyms: Synonyms) -> dict[str, _Meaning]:
    meanings = {}
    for name, headings in synonyms.items():
        for heading in headings:
            meanings[_bare(heading)] = _Meaning(is_synonym=True, field=name)
    for name in schema.model_fields:
        meanings[_bare(name)] = _Meaning(is_synonym=False, field=name)
    return meanings


def _as_header(number: int, cells: list[str], meanings: Mapping[str, _Meaning], rows_below: Grid) -> Header:
    claims = []
    for column, cell in enumerate(cells):
        meaning = meanings.get(_bare(cell))
        if meaning:
            claims.append((meaning, column))
    columns = {}
    rivals = {}
    granted = set()
    for meaning, column in sorted(claims):
        if meaning.field not in columns:
            columns[meaning.field] = column
            granted.add(meaning)
        elif meaning in granted:
            rivals[meaning.field] = column
    return Header(number, cells, columns, rivals, rows_below)


def _check_columns(file: File, header: Header) -> None:
    place = row_place(file, header.number)
    if any(header.cells[MAX_COLUMNS:]):
        cause = Text("the table is over the limit of {n} columns. Keep those that are needed.", n=MAX_COLUMNS)
        raise InputError(at(place, cause))
    for name, rival in header.rivals.items():
        cause = Text(
            "the columns “{first}” and “{second}” both mean {name}. Rename one.",
            first=header.cells[header.columns[name]],
            second=header.cells[rival],
            name=name,
        )
        raise InputError(at(place, cause))


def _bare(heading: str) -> str:
    """'Wagon No.' and 'wagon_no' are one heading."""
    return re.sub(r"[\W_]+", "", heading[:100].casefold().replace("ё", "е"))
