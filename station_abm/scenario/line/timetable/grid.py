"""Finds the tables in a timetable as it is printed: with the stations down and the trains across."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from station_abm.files.cells import grids, is_workbook
from station_abm.files.columns import vocabulary_of
from station_abm.files.header import row_place
from station_abm.files.sheets.cell import Grid
from station_abm.files.source import File
from station_abm.scenario.line.columns import OF_GRID
from station_abm.scenario.line.timetable.by_station import NO_TIME, OF_THE_TRAIN
from station_abm.texts import Text, joined

EVENTS = "arrival", "time", "stop_min"
CLOCK = re.compile(r"(?<![\d:.])\d{1,2}[:.]\d\d(?::\d\d)?(?: ?[ap]m)?(?![\d:.])", re.IGNORECASE)
_EVENT_AT_END = re.compile(r"(?P<station>.+?)[\s,(]+(?P<event>[^\W\d]+\.?)\)?")
_SMALL_NUMBER = re.compile(r"\d{1,3}([.,]\d+)?")

IsStation = Callable[[str], bool]


class GridCell(NamedTuple):
    """A cell, and the row that a message names for it."""

    text: str
    place: str


Strip = Sequence[GridCell]  # a row of a grid whose stations run down; or a column, if they run across


class GridTable(NamedTuple):
    """The rows that head one table, and its rows of times."""

    heads: list[Strip]
    body: list[Strip]


class TimetableGrid(NamedTuple):
    """One sheet, turned so that its stations run down."""

    sheet: str
    strips: Sequence[Strip]
    station_column: int
    stations: int  # how many of the line's that column names

    def tables(self) -> Iterator[GridTable]:
        """Its tables, of which it may have one for each direction. What follows the last has no body."""
        table = GridTable([], [])
        for strip in self.strips:
            if self._is_body(strip, has_begun=bool(table.body)):
                table.body.append(strip)
                continue
            if table.body:
                yield table
                table = GridTable([], [])
            table.heads.append(strip)
        yield table

    def _is_body(self, strip: Strip, has_begun: bool) -> bool:
        label = strip[self.station_column].text
        others = [cell.text for cell in strip if cell.text not in ("", label)]
        if meaning_of(label) in ("train", "station", *OF_THE_TRAIN) or not others:
            return False
        if any(map(_is_time, others)):
            return True
        if not has_begun or not label:
            return has_begun and all(map(_says_nothing, others))
        return True  # a station that all trains pass, or one whose times are mistyped


def timetable_grids(file: File, is_station: IsStation) -> list[TimetableGrid]:
    """The sheets in which a column or a row names two of the line's stations or more."""
    sheets = [grid for grid in grids(file) if file.reading.sheet in (None, grid.sheet) or not grid.sheet]
    names_sheet = is_workbook(file) and len(sheets) > 1
    found = [_turned(grid.sheet, _cells(file, grid, names_sheet), is_station) for grid in sheets]
    found = [grid for grid in found if grid.stations > 1]
    if is_workbook(file) or not found:
        return found
    return [max(found, key=lambda grid: grid.stations)]  # the same text, split at each delimiter


def meaning_of(label: str) -> str | None:
    """The name of the column of a list that a grid's label stands for, if any."""
    meaning = vocabulary_of(OF_GRID).meaning(label) if label else None
    return meaning.name if meaning else None


def station_and_event(text: str) -> tuple[str, str | None]:
    """`Mill arr.` is the arrival at Mill, and `dep.` alone a departure from the station above."""
    if meaning_of(text) in EVENTS:
        return "", meaning_of(text)
    parts = _EVENT_AT_END.fullmatch(text[:250])
    if parts and meaning_of(parts["event"]) in EVENTS:
        return parts["station"], meaning_of(parts["event"])
    return text, None


def _cells(file: File, grid: Grid, names_sheet: bool) -> list[Strip]:
    """The rows that are not empty, all of one width."""
    rows = {number: texts for number, texts in enumerate(grid.rows, 1) if any(texts)}
    width = max(map(len, rows.values()), default=0)
    strips: list[Strip] = []
    for number, texts in rows.items():
        place = row_place(file, number)
        if names_sheet:
            place = joined(place, Text("sheet “{name}”", name=grid.sheet), by=", ")
        empty = GridCell("", place)
        strips.append([GridCell(text, place) for text in texts] + [empty] * (width - len(texts)))
    return strips


def _turned(sheet: str, rows: list[Strip], is_station: IsStation) -> TimetableGrid:
    seen: set[tuple[int, int, str]] = set()  # a row, a column and a station
    for number, row in enumerate(rows):
        for index, cell in enumerate(row):
            name = cell.text[:1].isalpha() and station_and_event(cell.text)[0]
            if cell.text and is_station(cell.text):
                seen.add((number, index, cell.text))
            elif name and is_station(name):
                seen.add((number, index, name))
    if not seen:
        return TimetableGrid(sheet, rows, 0, 0)
    column, down = _with_most_stations({(index, name) for _, index, name in seen})
    row_number, across = _with_most_stations({(number, name) for number, _, name in seen})
    if across > down:
        return TimetableGrid(sheet, list(zip(*rows[row_number:], strict=True)), 0, across)
    return TimetableGrid(sheet, rows, column, down)


def _with_most_stations(named: set[tuple[int, str]]) -> tuple[int, int]:
    """The first row or column that names the most stations, and how many those are."""
    counts = Counter(index for index, _ in sorted(named))
    return counts.most_common(1)[0]


def _is_time(text: str) -> bool:
    return bool(CLOCK.match(text.lstrip("(/- ")))


def _says_nothing(text: str) -> bool:
    """A mark of passing, a stop's minutes, or a word such as `arr`."""
    return bool(NO_TIME.fullmatch(text) or _SMALL_NUMBER.fullmatch(text) or meaning_of(text) in EVENTS)
