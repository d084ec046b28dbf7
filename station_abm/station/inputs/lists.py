"""A station's tables, as the user wrote them: train lists, timetables, standing wagons and codes."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from station_abm.errors import Problems
from station_abm.files.columns import Columns, columns_of
from station_abm.files.schema import S, Settings
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.times import TimetableMinutes
from station_abm.files.values import AnyCase, Name, SerialNumber, Whole
from station_abm.shunting.wagon_list import ConventionalLength, Marks, VehicleLength, WagonMass, WagonNumber
from station_abm.station.inputs import headings
from station_abm.station.inputs.settings import StationSettings
from station_abm.station.inputs.values import Day, Minutes, TrainLength, Wagons
from station_abm.texts import Text

MAX_ROWS = 100_000
_LONGEST_CODES = 5000  # characters in one cell of a formation plan
_ONE_CODE = re.compile(r"\d+ ?[-–—] ?\d+|\d+\*?")
_ONLY_CODES = re.compile(rf"(?>{_ONE_CODE.pattern})(?:[,; ]++(?>{_ONE_CODE.pattern}))*+[,;.]?")


class TimedRow(Settings):
    """A row about a train. One with neither a day nor a date comes daily, unless it lists its wagons."""

    train: SerialNumber
    time: str
    day: Day | None = None
    date: str = ""


class WagonRow(Settings):
    """One wagon, or a group of like ones."""

    destination: Name
    wagon: WagonNumber | None = None
    wagons: Wagons | None = None
    position: Annotated[Whole, Field(ge=0, le=10_000)] | None = None
    type: Name | None = None
    length_m: VehicleLength | None = None
    conventional_length: ConventionalLength | None = None
    mass_t: WagonMass | None = None
    tare_t: WagonMass | None = None
    load_t: WagonMass | None = None
    marks: Marks = ()
    then: Name | None = None
    outbound: SerialNumber | None = None
    outbound_date: str = ""

    @model_validator(mode="after")
    def _one_wagon_or_a_group(self) -> Self:
        if self.wagon and (self.wagons or 1) > 1:
            raise ValueError(Text("this row has one wagon's number and a count of several. Empty one cell."))
        if not self.wagon and not self.wagons:
            raise ValueError(
                Text("this row has no wagon. Give its number under `wagon`, or a count under `wagons`.")
            )
        return self


class ArrivalRow(WagonRow, TimedRow):
    """A row of a train list. The rows of a train run from its locomotive on."""

    entrance: Name | None = None
    track: Name | None = None


class StandingRow(WagonRow):
    """A wagon that is there at the start. The rows of a track run from its throat inwards."""

    track: Name


class ThroughRow(TimedRow):
    """A train that is not sorted."""

    entrance: Name
    exit: Name
    category: Annotated[Name, AnyCase] = "transit"
    length_m: TrainLength | None = None
    track: Name | None = None
    stop_min: Annotated[Minutes, TimetableMinutes] = 0
    departure: str = ""  # a time of day, as another way to give the stop
    drop_wagons: Annotated[Whole, Field(ge=0, le=300)] = 0
    drop_for: Name | None = None
    drop_type: Name | None = None
    gain_wagons: Annotated[Whole, Field(ge=0, le=300)] = 0
    gain_for: Name | None = None

    @model_validator(mode="after")
    def _whole_groups(self) -> Self:
        for count, destination in ("drop_wagons", "drop_for"), ("gain_wagons", "gain_for"):
            if bool(getattr(self, count)) != bool(getattr(self, destination)):
                raise ValueError(
                    Text("{one} goes with {other}. Fill in both, or neither.", one=count, other=destination)
                )
        return self


class CodeRow(Settings):
    """A row of a formation plan."""

    code: Annotated[str, Field(max_length=_LONGEST_CODES)]
    block: Name

    @property
    def codes(self) -> list[str]:
        """Its one code, or the several that its cell lists.

        >>> CodeRow(code="4107, 4200 - 4249; 43*", block="Port").codes
        ['4107', '4200 - 4249', '43*']
        """
        cell = " ".join(self.code.split())
        if _ONLY_CODES.fullmatch(cell):
            return _ONE_CODE.findall(cell)
        return [cell]


LIST_COLUMNS: Mapping[type[Settings], Columns] = {
    ArrivalRow: columns_of(ArrivalRow, *headings.OF_ARRIVALS),
    TimedRow: columns_of(TimedRow, *headings.OF_DEPARTURES),
    ThroughRow: columns_of(ThroughRow, *headings.OF_THROUGH_TRAINS),
    StandingRow: columns_of(StandingRow, *headings.OF_WAGONS),
    CodeRow: columns_of(CodeRow, *headings.OF_CODES),
}


@dataclass(frozen=True)
class Lists:
    """The rows of all of a scenario's tables. Those of a list's items are by the item's index."""

    arrivals: Mapping[int, list[Row[ArrivalRow]]]
    departures: Mapping[int, list[Row[TimedRow]]]
    through: list[Row[ThroughRow]]
    standing: list[Row[StandingRow]]
    codes: list[Row[CodeRow]]

    @property
    def arrival_rows(self) -> list[Row[ArrivalRow]]:
        """The rows of all the train lists."""
        return [row for rows in self.arrivals.values() for row in rows]


def read_lists(
    settings: StationSettings, files: Mapping[str, File], problems: Problems, tracks: Collection[str] = ()
) -> Lists:
    """The sound rows of each table. `files` are by the keys that name them; `tracks` are the layout's."""
    destinations = [given.name for _, given in settings.destinations()]
    destinations += [block for outbound in settings.departures for block in outbound.blocks]
    known = dict.fromkeys(("track", "entrance", "exit"), tracks)
    known |= dict.fromkeys(("destination", "then", "block", "drop_for", "gain_for"), destinations)

    def rows(key: str, schema: type[S]) -> list[Row[S]]:
        return read_rows(files[key], schema, problems, known) if key in files else []

    arrivals = {i: rows(f"arrivals.{i}.timetable", ArrivalRow) for i in range(len(settings.arrivals))}
    departures = {i: rows(f"departures.{i}.timetable", TimedRow) for i in range(len(settings.departures))}
    through = []
    for i in range(len(settings.through)):
        through += rows(f"through.{i}.timetable", ThroughRow)
    return Lists(arrivals, departures, through, rows("wagons", StandingRow), rows("formation_plan", CodeRow))


def read_rows(
    file: File, schema: type[S], problems: Problems, known: Mapping[str, Collection[str]] | None = None
) -> list[Row[S]]:
    """The sound rows of one table."""
    rows: list[Row[S]] = []
    with problems.gathering():
        rows += read_table(file, schema, LIST_COLUMNS[schema], MAX_ROWS, problems, known=known)
    return rows
