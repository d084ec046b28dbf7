"""A line's layout file: its stations, in the order of their km."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePath
from typing import Annotated, NamedTuple

from pydantic import Field

from station_abm.errors import InputError, Problems, at, suggestion
from station_abm.files.document import read_document
from station_abm.files.schema import PlaceNamer, Settings, validate
from station_abm.files.source import File
from station_abm.files.table import read_table
from station_abm.files.values import Format, Length, Name, Number, Whole
from station_abm.line.plan import LineStation
from station_abm.scenario.line.columns import synonyms
from station_abm.scenario.line.settings import BlockLength, Hours, LineMinutes, LineScenario, OneOrMore, Pair
from station_abm.texts import Text, joined

MAX_STATIONS = 500
MAX_TRACKS = 200
MAX_BLOCKS = 20_000
_OPEN_LINE_M = 50  # the least between two stations


class ListedStation(Settings):
    name: Name
    km: Annotated[Number, Field(ge=-20_000, le=20_000)]
    tracks: Annotated[Whole, Field(ge=1, le=MAX_TRACKS)] | None = None
    length_m: Annotated[list[Length], Field(min_length=1, max_length=MAX_TRACKS), OneOrMore] | None = None
    stop_min: LineMinutes = 0
    occupation_h: Hours = 0


class _StationRow(ListedStation):
    main_tracks: Annotated[Whole, Field(ge=1, le=2)] = 2  # to the next station


class LineForm(Settings):
    format: Format = "1"
    name: Name | None = None
    block_m: BlockLength = 2000
    stations: list[ListedStation] = Field(min_length=2, max_length=MAX_STATIONS)
    single_track: list[Pair] = Field(default_factory=list, max_length=MAX_STATIONS)


class LineLayout(NamedTuple):
    name: str
    block_m: float
    stations: list[LineStation]
    single: frozenset[int]

    def station(self, name: str, place: str) -> int:
        names = [station.name for station in self.stations]
        if name not in names:
            raise InputError(
                at(
                    place,
                    joined(Text("the line has no station “{name}”.", name=name), suggestion(name, names)),
                )
            )
        return names.index(name)

    def section(self, between: Sequence[str], place: str) -> int:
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
    """From YAML, or from a table with a row for each station. With it comes where each value stands."""
    if not file.name.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xls")):
        document = read_document(file)
        if "stations" not in document.data and "tracks" in document.data:
            raise file.error(Text("this is a yard's layout. A line's layout lists `stations`."))
        return document.validate(LineForm), document.place
    own = Problems()
    rows = list(read_table(file, _StationRow, synonyms(_StationRow), MAX_STATIONS, own))
    own.check()
    problems.warnings += own.warnings

    def place(*keys: str | int) -> str:
        return rows[int(keys[1])].place if keys[0] == "stations" and keys[1:] else file.name

    listed = [row.values for row in rows]
    data = {
        "stations": [each.model_dump(exclude={"main_tracks"}, exclude_unset=True) for each in listed],
        "single_track": [[a.name, b.name] for a, b in pairwise(listed) if a.main_tracks == 1],
    }
    return validate(LineForm, data, place), place


def read_layout(file: File, settings: LineScenario, problems: Problems) -> LineLayout:
    """Tracks of no given length hold the longest train, as far as there is room between the stations."""
    (form, where), own = read_form(file, problems), Problems()
    block_m, longest_train_m = settings.block_m or form.block_m, max(c.length_m for c in settings.categories)
    places = [where("stations", i) for i in range(len(form.stations))]
    _check_stations(form, places, own)
    if (form.stations[-1].km - form.stations[0].km) * 1000 / block_m > MAX_BLOCKS:
        own.add(
            where("block_m"),
            Text("the line is over the limit of {n} blocks. Make them longer.", n=MAX_BLOCKS),
        )
    own.check()
    stations = [_station(form.stations, i, longest_train_m) for i in range(len(form.stations))]
    for place, (first, second) in zip(places[1:], pairwise(stations), strict=True):
        gap_m = second.at_m - first.at_m
        if gap_m - (first.length_m + second.length_m) / 2 < _OPEN_LINE_M - 1e-6:
            cause = Text(
                "{first} and {second} are {gap} m apart, so their tracks would overlap. "
                "Check `km` and `length_m`.",
                first=first.name,
                second=second.name,
                gap=gap_m,
            )
            own.add(place, cause)
    for place, listed in zip(places[1:-1], form.stations[1:-1], strict=True):
        if listed.occupation_h:
            problems.warnings.append(
                at(
                    place,
                    Text("no train ends here, so `occupation_h` has no effect. For a stop, give `stop_min`."),
                )
            )
    if settings.occupation_h is not None:
        stations[-1] = replace(stations[-1], occupation_s=settings.occupation_h * 3600)
    layout, single = (
        LineLayout(form.name or PurePath(file.name).stem, block_m, stations, frozenset()),
        set[int](),
    )
    for i, ends in enumerate(form.single_track):
        with own.gathering():
            single.update(range(*sorted(layout.station(name, where("single_track", i)) for name in ends)))
    own.check()
    return layout._replace(single=frozenset(single))


def _check_stations(form: LineForm, places: list[str], problems: Problems) -> None:
    names = [station.name for station in form.stations]
    for i, (station, place) in enumerate(zip(form.stations, places, strict=True)):
        if station.name in names[:i]:
            problems.add(place, Text("“{name}” is repeated. Keep one.", name=station.name))
        if i and station.km <= (before := form.stations[i - 1]).km:
            cause = Text(
                "{station} at km {km:g} is out of order after {before} at km {before_km:g}. "
                "List the stations by rising km.",
                station=station.name,
                km=station.km,
                before=before.name,
                before_km=before.km,
            )
            problems.add(place, cause)
        lengths = len(station.length_m or [0])
        if station.tracks and lengths not in (1, station.tracks):
            problems.add(
                place,
                Text(
                    "`length_m` must give one length for all tracks, or one for each of the {n}.",
                    n=station.tracks,
                ),
            )


def _station(stations: list[ListedStation], i: int, longest_train_m: float) -> LineStation:
    listed = stations[i]
    room_m = [longest_train_m]
    for other in (*stations[max(i - 1, 0) : i], *stations[i + 1 : i + 2]):
        gap_m = abs(other.km - listed.km) * 1000 - _OPEN_LINE_M
        room_m.append(2 * gap_m - max(other.length_m) if other.length_m else gap_m)
    tracks_m = tuple(listed.length_m or [max(min(room_m), 1.0)])
    if len(tracks_m) == 1:
        tracks_m *= listed.tracks or 2
    return LineStation(
        listed.name, listed.km * 1000, tracks_m, listed.stop_min * 60, listed.occupation_h * 3600
    )
