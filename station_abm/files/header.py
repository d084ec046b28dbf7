"""Finds the header of a table, and which column each of its headings names."""

from functools import cache
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from station_abm.errors import not_a_choice
from station_abm.files.columns import IGNORE, OVER, Claim, Column, Columns, Meaning, vocabulary_of
from station_abm.files.sheets.cell import CellRows, Grid
from station_abm.files.source import File
from station_abm.texts import Text

_TITLE_ROWS = 100  # how far down the header may stand


class Header(NamedTuple):
    """The row, or the two rows, that name a table's columns."""

    grid: Grid
    number: int  # of its last row, counted as a spreadsheet does
    as_printed: list[list[str]]  # its rows
    cells: list[str]  # the heading of each column
    columns: dict[str, int]  # where each column that is read stands, by its name
    in_thousandths: set[str]  # the columns that are in mm or kg
    rivals: dict[str, int]  # a second heading with as good a claim to the name
    ignored: set[int]  # as the user asked
    missing: list[Column]  # of those that are required

    @property
    def rows_below(self) -> CellRows:
        """The rest of the grid. It can be gone through once."""
        return self.grid.rows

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


def one_line(heading: str) -> str:
    """A heading or a cell as a message shows it."""
    return " ".join(heading.split())[:60]


def likely_headers(file: File, grids: list[Grid], columns: Columns) -> list[Header]:
    """What is most like a header in each grid, with the likeliest first; or in the sheet that is named."""
    sheets = {grid.sheet: grid for grid in grids if grid.sheet}
    chosen = file.reading.sheet
    if chosen and sheets:
        if chosen not in sheets:
            raise file.error(not_a_choice(chosen, sheets))
        grids = [sheets[chosen]]
    finder = _HeaderFinder(file, columns)
    return sorted(map(finder.likeliest, grids), key=_likeness, reverse=True)


class _HeaderFinder:
    def __init__(self, file: File, columns: Columns) -> None:
        self._required = [column for column in columns if column.is_required]
        self._meaning = cache(vocabulary_of(columns, file.reading.columns).meaning)

    def likeliest(self, grid: Grid) -> Header:
        """The first row that has all that is required; or else the one that is most like a header."""
        top_rows = list(islice(grid.rows, _TITLE_ROWS)) or [[]]
        candidates = []
        for number in range(1, len(top_rows) + 1):
            header = self._starting_at(grid, top_rows, number)
            if not header.missing and len(header.columns) > 1:  # a title may well name one column
                break
            candidates.append(header)
        else:
            header = max(candidates, key=_likeness)
        rows_below = chain(top_rows[header.number :], grid.rows)
        return header._replace(grid=grid._replace(rows=rows_below))

    def _starting_at(self, grid: Grid, rows: list[list[str]], number: int) -> Header:
        """A row as a header: together with the next, if that goes on with its headings."""
        upper = rows[number - 1]
        alone = self._as_header(grid, number, [upper], upper)
        if number == len(rows):
            return alone
        lower = rows[number]
        headings = _stacked(upper, lower)
        if not any(lower) or any(map(self._is_value, upper, lower, headings)):
            return alone
        both = self._as_header(grid, number + 1, [upper, lower], headings)
        lower_alone = self._as_header(grid, number + 1, [lower], lower)
        if _is_as_good(lower_alone, both) or len(both.missing) > len(alone.missing):
            return alone
        if alone.columns and not self._goes_on(alone, lower, headings):
            return alone
        return both

    def _is_value(self, upper: str, lower: str, both: str) -> bool:
        """Whether a cell under a heading is a number, a time or a sign, and not the rest of that heading."""
        if not upper or OVER not in both:
            return False
        if lower[0].isdecimal():
            return not self._meaning(both)
        return not any(sign.isalpha() or sign in "#№" for sign in lower)

    def _goes_on(self, upper: Header, lower: list[str], headings: list[str]) -> bool:
        """Whether the row under a header adds to its headings, and is not its first row of data."""
        added = [heading for heading, cell in zip(headings, lower, strict=False) if cell]
        if not any(map(self._meaning, added)):
            return False
        for index in upper.columns.values():
            is_a_group = headings[index + 1 :] and headings[index + 1].startswith(upper.cells[index] + OVER)
            if not self._meaning(headings[index]) and not is_a_group:
                return False
        return True

    def _as_header(self, grid: Grid, number: int, rows: list[list[str]], cells: list[str]) -> Header:
        claims: list[tuple[Meaning, int]] = []
        for index, cell in enumerate(cells):
            meaning = self._meaning(cell) if cell else None
            if meaning:
                claims.append((meaning, index))
        header = Header(grid, number, rows, cells, {}, set(), {}, set(), [])
        granted: dict[str, Claim] = {}
        for meaning, index in sorted(claims):
            if meaning.name == IGNORE:
                header.ignored.add(index)
            elif meaning.name not in granted:
                granted[meaning.name] = meaning.claim
                header.columns[meaning.name] = index
                if meaning.is_in_thousandths:
                    header.in_thousandths.add(meaning.name)
            elif meaning.claim == granted[meaning.name]:
                header.rivals[meaning.name] = index
        for column in self._required:
            if column.name not in granted and column.stand_in not in granted:
                header.missing.append(column)
        return header


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """The headings that two rows make. One in the upper row runs on over the empty cells after it."""
    headings = []
    group = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if below == above or not below.strip("-–—"):
            headings.append(above)
            group = ""
        else:
            group = above or group
            headings.append(f"{group}{OVER}{below}" if group else below)
    return headings


def _is_as_good(header: Header, other: Header) -> bool:
    return len(header.columns) >= len(other.columns) and len(header.rivals) <= len(other.rivals)


def _likeness(header: Header) -> tuple[bool, int, int]:
    """A header has all that is required, many columns that we know, and many different headings."""
    headings = set(filter(None, header.cells))
    return not header.missing, len(header.columns), len(headings)
