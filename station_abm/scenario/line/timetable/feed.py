"""The files of a GTFS feed, row by row."""

import csv
import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from station_abm.errors import InputError, at, too_large
from station_abm.files.feed_folder import MAX_FEED_MB, STOP_TIMES
from station_abm.files.sheets.workbook import ZIP_MAGIC
from station_abm.files.source import File, bare_name
from station_abm.files.times import HOUR_S
from station_abm.texts import Text, joined
from station_abm.texts.names import without_decimals

_TIME = re.compile(r"(?P<hours>\d{1,3}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d))?", re.ASCII)
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError


def is_feed(file: File) -> bool:
    """Whether a timetable is meant for a GTFS feed, sound or not."""
    if not file.data.startswith(ZIP_MAGIC):
        return b"stop_sequence" in file.data[:500] and b"trip_id" in file.data[:500]
    try:
        names = zipfile.ZipFile(io.BytesIO(file.data)).namelist()
    except _DAMAGE:
        return file.name.lower().endswith(".zip")
    return any(bare_name(name) in (STOP_TIMES, "trips.txt", "stops.txt") for name in names)


class FeedRow(NamedTuple):
    """One row of one of a feed's files."""

    file_name: str
    number: int  # counted as a spreadsheet does
    cells: dict[str, str]

    @property
    def place(self) -> str:
        """How a message names it."""
        return Text("{file}, row {row}", file=self.file_name, row=self.number)

    def text(self, column: str) -> str:
        """A cell, which is empty if the file has no such column."""
        return self.cells.get(column, "").strip()

    def whole(self, column: str) -> int:
        """A cell that holds a whole number."""
        typed = without_decimals(self.text(column))
        if not re.fullmatch(r"\d{1,12}", typed, re.ASCII):
            cause = Text("“{value}” is not a whole number. Write digits alone, such as 12.", value=typed[:60])
            raise self.error(column, cause)
        return int(typed)

    def time_s(self, column: str) -> float | None:
        """A time from the start of the service day, which may be past 24:00. None if the cell is empty."""
        typed = self.text(column)
        if not typed:
            return None
        parts = _TIME.fullmatch(typed)
        if not parts:
            raise self.error(column, Text("“{value}” is not a time. Write it as 08:30:00.", value=typed[:60]))
        return float(int(parts["hours"]) * HOUR_S + int(parts["minutes"]) * 60 + int(parts["seconds"] or 0))

    def date(self, column: str) -> datetime.date:
        """A cell that holds a date."""
        try:
            return datetime.date.fromisoformat(self.text(column))
        except ValueError:
            cause = Text("“{value}” is not a date. Write it as 20240331.", value=self.text(column)[:60])
            raise self.error(column, cause) from None

    def error(self, column: str, cause: str) -> InputError:
        """An error whose place is one of its cells."""
        return InputError(at(joined(self.place, column, by=", "), cause))


class Feed:
    """A zip of GTFS files, which may stand in a folder inside it."""

    def __init__(self, file: File) -> None:
        self.file = file
        if not file.data.startswith(ZIP_MAGIC):
            raise file.error(Text("this is one file of a GTFS feed. Give the feed's zip, or its folder."))
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(file.data))
        except _DAMAGE:
            raise self._damaged() from None
        self._members = {bare_name(member.filename): member for member in self._archive.infolist()}

    def has(self, name: str) -> bool:
        """Whether the feed has a file of this name."""
        return name in self._members

    def rows(self, name: str, *required: str) -> Iterator[FeedRow]:
        """The rows of one of its files, which must have the `required` columns."""
        if not self.has(name):
            raise self.file.error(Text("the feed has no {name}. Add it.", name=name))
        file_name = f"{self.file.name.rstrip('/')}/{name}"
        if self._members[name].file_size > MAX_FEED_MB * 2**20:
            raise too_large(file_name, MAX_FEED_MB)
        try:
            with io.TextIOWrapper(self._archive.open(self._members[name]), "utf-8-sig", newline="") as text:
                yield from _rows(file_name, csv.reader(text, skipinitialspace=True), required)
        except (UnicodeDecodeError, csv.Error):
            raise InputError(
                at(file_name, Text("GTFS is CSV in UTF-8, and this is not. Save it so."))
            ) from None
        except _DAMAGE:
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        return self.file.error(Text("the archive can't be opened. Get the feed again."))


def _rows(file_name: str, lines: Iterator[list[str]], required: tuple[str, ...]) -> Iterator[FeedRow]:
    header = [heading.strip().lower() for heading in next(lines, required)]
    missing = [column for column in required if column not in header]
    if missing:
        cause = Text(
            "GTFS needs these columns here: {names}. Put them in the first row, parted by commas.",
            names=missing,
        )
        raise InputError(at(FeedRow(file_name, 1, {}).place, cause))
    for number, cells in enumerate(lines, 2):
        if any(cells):
            yield FeedRow(file_name, number, dict(zip(header, cells, strict=False)))
