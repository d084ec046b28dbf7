"""A line's layout file: its stations, in the order of their km."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePath
from typing import NamedTuple

from pydantic import Field

from station_abm.errors import InputError, Problems, at, suggestion
from station_abm.files.cells import is_named_as_table
from station_abm.files.document import read_document
from station_abm.files.schema import PlaceNamer, Settings, validate
from station_abm.files.source import File
from station_abm.files.table import read_table
from station_abm.files.times import HOUR_S
from station_abm.files.values import Format, Name
from station_abm.line.plan import LineStation
from station_abm.scenario.line.rows import STATION_COLUMNS, ListedStation, StationRow
from station_abm.scenario.line.settings import BlockLength, LineScenario
from station_abm.scenario.line.values import Pair
from station_abm.texts import Text, joined

MAX_STATIONS = 500
MAX_BLOCKS = 20_000
_OPEN_LINE_M = 50  # the least between two stations


class LineForm(Settings):
    """The keys of a line's layout file."""

    format: Format = "1"
    name: Name | None = None
    block_m: BlockLength = 2000
    stations: list[ListedStation] = Field(min_length=2, max_length=MAX_STATIONS)
    single_track: list[Pair] = Field(default_factory=list, max_length=MAX_STATIONS)


class LineLayout(NamedTuple):
    """A line's stations and single tracks, checked and in metres and seconds."""

    name: str
    block_m: float
    stations: list[LineStation]
    single: frozenset[int]

    @property
    def names(self) -> list[str]:
        """Those of its stations."""
        return [station.name for station in self.stations]

    def station(self, name: str, place: str) -> int:
        """The number of the station that is named at `place`."""
        names = self.names
        if name not in names:
            cause = joined(Text("the line has no station “{name}”.", name=name), suggestion(name, names))
            raise InputError(at(place, cause))
        return names.index(name)

    def section(self, between: Sequence[str], place: str) -> int:
        """The number of the section between two stations that are named at `place`."""
        first, second = sorted(self.station(name, place) for name in between)
        if second != first + 1:
            first = min(first, len(self.stations) - 2)
            cause = Text(
                "{first} and {second} are not neighbours. "
                "Name the two ends of one section, such as {one} and {next}.",
                first=between[0],
                second=between[1],
                one=self.stations[first].name,
                next=self.stations[first + 1].name,
            )
            raise InputError(at(place, cause))
        return first


def read_form(file: File, problems: Problems) -> tuple[LineForm, PlaceNamer]:
    """The keys in YAML, or in a table with a row for each station. With them comes where each stands."""
    if is_named_as_table(file.name):
        return _form_of_table(file, problems)
    document = read_document(file)
    if "stations" not in document.data and "tracks" in document.data:
        raise file.error(Text("this is a yard's layout. A line's layout lists `stations`."))
    return document.validate(LineForm), document.place


def read_layout(file: File, settings: LineScenario, problems: Problems) -> LineLayout:
    """The line in a file. Its faults are raised, and its warnings added to `problems`.

    Tracks of no given length hold the longest train, as far as there is room between the stations.
    """
    form, place = read_form(file, problems)
    return checked_layout(form, place, PurePath(file.name).stem, settings, problems)


def checked_layout(
    form: LineForm, place: PlaceNamer, usual_name: str, settings: LineScenario, problems: Problems
) -> LineLayout:
    """As `read_layout`, for keys that have been read. A line without a name gets `usual_name`."""
    faults = Problems()
    block_m = settings.block_m or form.block_m
    _check_stations(form, place, faults)
    if (form.stations[-1].km - form.stations[0].km) * 1000 / block_m > MAX_BLOCKS:
        cause = Text("the line is over the limit of {n} blocks. Make them longer.", n=MAX_BLOCKS)
        faults.add(place("block_m"), cause)
    faults.check()

    longest_train_m = max(category.length_m for category in settings.categories)
    stations = [_station(form.stations, index, longest_train_m) for index in range(len(form.stations))]
    _check_room(stations, place, faults)
    if not settings.timetable:  # whose trains may end anywhere
        problems.warnings += _idle_occupations(form, place)
    problems.warnings += _idle_single_tracks(form, place)
    if settings.occupation_h is not None:
        stations[-1] = replace(stations[-1], occupation_s=settings.occupation_h * HOUR_S)
    layout = LineLayout(form.name or usual_name, block_m, stations, single=frozenset())
    single = _single_sections(form, layout, place, faults)
    faults.check()
    return layout._replace(single=single)


def _form_of_table(file: File, problems: Problems) -> tuple[LineForm, PlaceNamer]:
    own_problems = Problems()
    rows = list(read_table(file, StationRow, STATION_COLUMNS, MAX_STATIONS, own_problems))
    own_problems.check()
    problems.warnings += own_problems.warnings

    def place(*keys: str | int) -> str:
        match keys:
            case ("stations", index, *_):
                return rows[int(index)].place
        return file.name

    listed = [row.values for row in rows]
    stations = [
        station.model_dump(exclude={"main_tracks", "single_track"}, exclude_unset=True) for station in listed
    ]
    single_track = [
        [first.name, second.name] for first, second in pairwise(listed) if first.is_before_single_track
    ]
    return validate(LineForm, {"stations": stations, "single_track": single_track}, place), place


def _check_stations(form: LineForm, place: PlaceNamer, faults: Problems) -> None:
    names = [station.name for station in form.stations]
    for index, station in enumerate(form.stations):
        own_place = place("stations", index)
        if station.name in names[:index]:
            faults.add(own_place, Text("“{name}” is repeated. Keep one.", name=station.name))
        before = form.stations[index - 1]
        if index > 0 and station.km <= before.km:
            cause = Text(
                "{station} at km {km:g} is out of order after {before} at km {before_km:g}. "
                "List the stations by rising km.",
                station=station.name,
                km=station.km,
                before=before.name,
                before_km=before.km,
            )
            faults.add(own_place, cause)
        if station.tracks and station.length_m and len(station.length_m) not in (1, station.tracks):
            cause = Text(
                "`length_m` must give one length for all tracks, or one for each of the {n}.",
                n=station.tracks,
            )
            faults.add(own_place, cause)


def _check_room(stations: list[LineStation], place: PlaceNamer, faults: Problems) -> None:
    for index, (first, second) in enumerate(pairwise(stations), 1):
        gap_m = second.at_m - first.at_m
        open_line_m = gap_m - (first.length_m + second.length_m) / 2
        if open_line_m < _OPEN_LINE_M - 1e-6:
            cause = Text(
                "{first} and {second} are {gap} m apart, so their tracks would overlap. "
                "Check `km` and `length_m`.",
                first=first.name,
                second=second.name,
                gap=gap_m,
            )
            faults.add(place("stations", index), cause)


def _idle_occupations(form: LineForm, place: PlaceNamer) -> Iterator[str]:
    for index, station in enumerate(form.stations[1:-1], 1):
        if station.occupation_h:
            cause = Text("no train ends here, so `occupation_h` has no effect. For a stop, give `stop_min`.")
            yield at(place("stations", index), cause)


def _idle_single_tracks(form: LineForm, place: PlaceNamer) -> Iterator[str]:
    for index, (first, last) in enumerate(form.single_track):
        if first == last:
            cause = Text("both ends are {station}, so no section is single. Change one.", station=first)
            yield at(place("single_track", index), cause)


def _single_sections(
    form: LineForm, layout: LineLayout, place: PlaceNamer, faults: Problems
) -> frozenset[int]:
    sections: set[int] = set()
    for index, ends in enumerate(form.single_track):
        with faults.gathering():
            first, last = sorted(layout.station(name, place("single_track", index)) for name in ends)
            sections.update(range(first, last))
    return frozenset(sections)


def _station(stations: list[ListedStation], index: int, longest_train_m: float) -> LineStation:
    listed = stations[index]
    if listed.length_m:
        tracks_m = tuple(listed.length_m)
    else:
        length_m = min(longest_train_m, _room_m(stations, index))
        tracks_m = (max(length_m, 1.0),)
    if len(tracks_m) == 1:
        tracks_m *= listed.tracks or 2
    stop_s = listed.stop_min * 60
    return LineStation(listed.name, listed.km * 1000, tracks_m, stop_s, listed.occupation_h * HOUR_S)


def _room_m(stations: list[ListedStation], index: int) -> float:
    """The longest tracks that leave some open line before each neighbour."""
    rooms_m = []
    for neighbour in (index - 1, index + 1):
        if not 0 <= neighbour < len(stations):
            continue
        other = stations[neighbour]
        gap_m = abs(other.km - stations[index].km) * 1000 - _OPEN_LINE_M
        if other.length_m:
            rooms_m.append(2 * gap_m - max(other.length_m))
        else:  # the two share the gap equally
            rooms_m.append(gap_m)
    return min(rooms_m)
