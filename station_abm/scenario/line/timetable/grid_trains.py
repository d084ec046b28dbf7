"""Turns each train of a grid into the rows that it would have in a list by stations."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from station_abm.errors import InputError, Problems, at
from station_abm.files.cells import grids, is_workbook
from station_abm.files.encoding import guess_warnings
from station_abm.files.header import one_line
from station_abm.files.schema import validate
from station_abm.files.sheets.cell import Dated, Spoilt, too_many_rows
from station_abm.files.source import File
from station_abm.files.table import Row, cell_place
from station_abm.files.times import DAY_S, moment
from station_abm.scenario.line.rows import MAX_ROWS, TimetableRow
from station_abm.scenario.line.timetable.by_station import NO_TIME, OF_THE_TRAIN, TrainRows, too_few_stations
from station_abm.scenario.line.timetable.grid import (
    CLOCK,
    EVENTS,
    GridCell,
    GridTable,
    Strip,
    TimetableGrid,
    meaning_of,
    station_and_event,
)
from station_abm.texts import Text, joined

_TRAIN_WORDS = re.compile(r"^(?:train|no\.?|поезд|поїзд|потяг|п\.|№|#|\s)+(?=\d)", re.IGNORECASE)
_EVENT = "event"  # the row of a head that says `arr` and `dep` under each train


class _GridCall(NamedTuple):
    station: str
    labelled: dict[str, GridCell]  # by event
    unlabelled: list[GridCell]

    @property
    def cells(self) -> list[GridCell]:
        return [*self.labelled.values(), *self.unlabelled]


def grid_trains(file: File, found: Sequence[TimetableGrid], problems: Problems) -> list[TrainRows]:
    """Each train's rows, in running order. A warning names whatever else the file holds."""
    if not is_workbook(file):
        problems.warnings += guess_warnings(file)
    read = {grid.sheet for grid in found}
    unread = [grid.sheet for grid in grids(file) if grid.sheet not in read and any(map(any, grid.rows))]
    if any(unread):
        problems.warnings.append(at(file.name, Text("these sheets are not read: {names}.", names=unread)))
    trains: list[TrainRows] = []
    for grid in found:
        for table in grid.tables():
            if table.body:
                trains += _TableReader(table, grid.station_column, problems).trains()
            else:
                problems.warnings += [_not_read(strip) for strip in table.heads]
    if sum(map(len, trains)) > MAX_ROWS:
        raise too_many_rows(file, MAX_ROWS)
    if found and not trains:
        problems.add(file.name, Text("no train has its times here. Put its number above them, as 08:30."))
    return trains


def _not_read(cells: Strip) -> str:
    first = next((cell for cell in cells if cell.text), cells[0])
    return at(first.place, Text("“{value}” and what goes with it is not read.", value=one_line(first.text)))


class _TableReader:
    def __init__(self, table: GridTable, station_column: int, problems: Problems) -> None:
        self._body = table.body
        self._station_column = station_column
        self._problems = problems
        every_column = range(len(table.body[0]))
        self._labels = [index for index in every_column if self._is_label(index, table.heads)]
        self._columns = [index for index in every_column if index not in self._labels]
        self._heads = self._meanings(table.heads)

    def trains(self) -> Iterator[TrainRows]:
        if "train" not in self._heads:
            cause = Text("no row above this one has the trains' numbers. Add one.")
            self._problems.add(self._body[0][self._station_column].place, cause)
            return
        for columns in self._columns_of_trains():
            with self._problems.gathering():
                rows = self._rows(columns)
                if rows:
                    yield _in_order_of_time(rows)

    def _is_label(self, index: int, heads: Sequence[Strip]) -> bool:
        """Whether a column tells of the rows: their stations, their km, or `arr` and `dep`."""
        if index == self._station_column:
            return True
        if any(meaning_of(head[index].text) in ("km", "station", "number") for head in heads):
            return True
        return any(meaning_of(strip[index].text) in EVENTS for strip in self._body)

    def _texts(self, strip: Strip) -> list[str]:
        return [strip[index].text for index in self._columns if strip[index].text]

    def _meanings(self, heads: Sequence[Strip]) -> dict[str, Strip]:
        """What each row of the head tells. The trains' numbers need no label, and a title tells nothing."""
        meanings = {}
        unlabelled = []
        for head in filter(self._texts, heads):
            labels = [meaning_of(head[index].text) for index in self._labels]
            told = [label for label in labels if label in ("train", *OF_THE_TRAIN)]
            if all(meaning_of(text) in EVENTS for text in self._texts(head)):
                meanings[_EVENT] = head
            elif told:
                meanings[told[0]] = head
            else:
                unlabelled.append(head)
        if unlabelled and "train" not in meanings:
            meanings["train"] = max(reversed(unlabelled), key=self._likeness_to_numbers)
            unlabelled.remove(meanings["train"])
        for head in unlabelled:
            if len({cell.text for cell in head} - {""}) > 1:
                self._problems.warnings.append(_not_read(head))
        return meanings

    def _likeness_to_numbers(self, head: Strip) -> tuple[int, int]:
        texts = set(self._texts(head))
        return sum(len(text) < 20 and bool(re.search(r"\d", text)) for text in texts), len(texts)

    def _event(self, index: int) -> str | None:
        if _EVENT not in self._heads:
            return None
        return meaning_of(self._heads[_EVENT][index].text)

    def _columns_of_trains(self) -> list[list[int]]:
        """A train may have a column each for its arrival, its stop and its departure."""
        names = self._heads["train"]
        trains: list[list[int]] = []
        for index in self._columns:
            last = trains[-1] if trains else []
            is_further_event = last and self._event(index) not in (None, *map(self._event, last))
            filled = [strip[index] for strip in self._body if not NO_TIME.fullmatch(strip[index].text)]
            if is_further_event and names[index].text in ("", names[last[0]].text):
                last.append(index)
            elif names[index].text:
                trains.append([index])
            elif filled:
                self._problems.warnings.append(_not_read(filled))
        return trains

    def _rows(self, columns: list[int]) -> TrainRows:
        of_the_train = {"train": _TRAIN_WORDS.sub("", self._heads["train"][columns[0]].text)}
        for meaning in self._heads.keys() & OF_THE_TRAIN:
            texts = [self._heads[meaning][index].text for index in columns]
            for text in texts:
                if not NO_TIME.fullmatch(text):
                    of_the_train.setdefault(meaning, text)
        train = Text("train {train}", train=of_the_train["train"])
        head_place = joined(self._heads["train"][columns[0]].place, train, by=", ")
        first = validate(TimetableRow, of_the_train, partial(cell_place, head_place))
        rows = []
        for call in self._calls(columns):
            place = joined(call.cells[0].place, train, by=", ")
            for text, _ in call.cells:
                if isinstance(text, Spoilt) and not isinstance(text, Dated):
                    raise InputError(at(place, text.cause))
            rows.append(Row(place, first.model_copy(update={"station": call.station, **_times(call)})))
        if not rows:
            self._problems.warnings.append(too_few_stations(head_place, first.train))
        return rows

    def _calls(self, columns: list[int]) -> list[_GridCall]:
        """Each station at which a train has a cell. A station may have two rows."""
        calls: list[_GridCall] = []
        for strip in self._body:
            station, row_event = station_and_event(strip[self._station_column].text)
            for index in self._labels:
                if meaning_of(strip[index].text) in EVENTS:
                    row_event = meaning_of(strip[index].text)
            if not calls or station not in ("", calls[-1].station):
                calls.append(_GridCall(station, {}, []))
            for index in columns:
                event = self._event(index) or row_event
                if NO_TIME.fullmatch(strip[index].text):
                    continue
                if event:
                    calls[-1].labelled[event] = strip[index]
                else:
                    calls[-1].unlabelled.append(strip[index])
        return [call for call in calls if call.cells]


def _times(call: _GridCall) -> dict[str, str]:
    """The cells of a list by stations. Of two times without a label, the earlier is the arrival."""
    times = {}
    for event, (text, _) in call.labelled.items():
        times[event] = text if event == "stop_min" else _with_colon(text)
    clocks: list[str] = []
    for text, _ in call.unlabelled:
        found = CLOCK.findall(text)
        clocks += map(_with_colon, found if len(found) == 2 else [text])
    if len(clocks) > 1 and _is_earlier(clocks[-1], clocks[0]):
        clocks.reverse()
    if len(clocks) > 1:
        times["arrival"] = clocks[0]
    if clocks:
        times["time"] = clocks[-1]
    return times


def _with_colon(text: str) -> str:
    """Among the times of a grid, 8.30 can only be one."""
    return re.sub(r"^(\d{1,2})[.,](\d\d)$", r"\1:\2", text)


def _is_earlier(first: str, second: str) -> bool:
    """By less than half a day, so that it holds over midnight too. False if either can't be read."""
    try:
        first_s, second_s = moment(first).of_day_s, moment(second).of_day_s
    except ValueError:
        return False
    if first_s is None or second_s is None:
        return False
    return 0 < (second_s - first_s) % DAY_S < DAY_S / 2


def _in_order_of_time(rows: TrainRows) -> TrainRows:
    """The trains of one direction are read from the bottom up."""
    clocks = [row.time or row.arrival for _, row in rows]
    rising = sum(_is_earlier(upper, lower) for upper, lower in pairwise(clocks))
    falling = sum(_is_earlier(lower, upper) for upper, lower in pairwise(clocks))
    if falling > rising:
        return rows[::-1]
    return rows
