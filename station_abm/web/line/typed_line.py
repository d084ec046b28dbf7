"""A line's stations as the user has given them, sound or not, and the edits that can be made to them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, pairwise
from pathlib import PurePath
from typing import Any, Self

from station_abm.errors import InputError, Problems, at
from station_abm.files.cells import is_named_as_table
from station_abm.files.columns import IGNORE
from station_abm.files.document import dump_document, read_document
from station_abm.files.preview import preview
from station_abm.files.schema import Null
from station_abm.files.source import File
from station_abm.scenario.line.layout import MAX_STATIONS, read_form
from station_abm.scenario.line.rows import STATION_COLUMNS
from station_abm.texts import Text, joined

STATION_LABELS = {column.name: column.label for column in STATION_COLUMNS} | {
    "tracks": Text("Tracks each way"),
    "length_m": Text("Useful lengths, m (850; 700)"),
    "stop_min": Text("Technical stop, min"),
    "main_tracks": Text("On to the next station"),
}
LINE_LABELS = {"name": Text("Name of the line"), "block_m": Text("The line's blocks, m")}
_BEYOND_LAST_KM = 10  # where a station is added after the last one

TypedStation = Mapping[str, Any]
SectionEnds = list[str]  # the names of two neighbours, by rising km


@dataclass(frozen=True)
class TypedLine:
    """As in a table, a station's `main_tracks` says whether the line is single from it to the next."""

    stations: Sequence[TypedStation] = ()
    keys: Mapping[str, Any] = field(default_factory=dict)  # the line's own, such as its name

    @classmethod
    def read(cls, file: File) -> Self:
        """The line in a YAML file or a table. Raises `InputError` only if no station can be made out."""
        if is_named_as_table(file.name):
            keys = _keys_of_table(file) | {"name": PurePath(file.name).stem}
        else:
            keys = _filled(read_document(file).data)
        listed = keys.pop("stations", None)
        if not isinstance(listed, list) or len(listed) > MAX_STATIONS:
            raise file.error(Text("this file lists no stations. Upload another, or type a new line."))
        single_track = keys.pop("single_track", [])
        line = cls([_filled(station) for station in listed], keys)
        return line._with_single_track(single_track)

    @property
    def names(self) -> list[str]:
        """Those of its stations, in their order."""
        return [str(station.get("name", "")) for station in self.stations]

    @property
    def sections(self) -> list[SectionEnds]:
        """The ends of each section."""
        return [list(ends) for ends in pairwise(self.names)]

    def as_keys(self) -> dict[str, Any]:
        """The keys of its YAML file."""
        stations = [_without(station, "main_tracks") for station in self.stations]
        single_track = []
        for station, ends in zip(self.stations, self.sections, strict=False):
            if str(station.get("main_tracks")) == "1":
                single_track.append(ends)
        return {"format": 1, **self.keys, "stations": stations, "single_track": single_track}

    def as_yaml(self) -> bytes:
        """Its file."""
        return dump_document(self.as_keys())

    def place(self, *keys: str | int) -> str:
        """The labels on the way to a value in the form, such as "Stations › 2: Mill › Kilometre"."""
        match keys:
            case ("stations", int(index), str(key), *_):
                return joined(self.place("stations", index), STATION_LABELS.get(key, key), by=" › ")
            case ("stations", int(index), *_):
                return joined(Text("Stations"), self.title(index), by=" › ")
            case (str(key), *_) if key != "stations":
                return joined(Text("Stations"), LINE_LABELS.get(key, key), by=" › ")
        return Text("Stations")

    def title(self, index: int) -> str:
        """What the form calls a station."""
        return f"{index + 1}: {self.names[index]}"

    def with_key(self, key: str, value: str | None) -> Self:
        """A copy with another value for a key of the whole line. None takes the key out."""
        return replace(self, keys=_filled({**self.keys, key: value}))

    def with_station_key(self, index: int, key: str, value: Any) -> Self:
        """A copy with another value for a key of a station. No two may share a name."""
        if key == "name" and not value:
            raise InputError(
                at(self.place("stations", index, key), Text("this value is missing. Fill it in."))
            )
        if key == "name" and value in self.names:
            cause = Text("another station is called “{name}”. Choose another name.", name=value)
            raise InputError(at(self.place("stations", index, key), cause))
        return self._with_instead(index, [_filled({**self.stations[index], key: value})])

    def with_station_after(self, index: int) -> Self:
        """A copy with a new station halfway to the next one, or beyond the last."""
        if len(self.stations) >= MAX_STATIONS:
            raise InputError(Text("A line has at most {n} stations.", n=MAX_STATIONS))
        station = self.stations[index]
        names = (f"S{number}" for number in count(len(self.stations) + 1))
        added = {"name": next(name for name in names if name not in self.names), "km": self._km_after(index)}
        added["main_tracks"] = station.get("main_tracks")
        return self._with_instead(index, [station, _filled(added)])

    def without_station(self, index: int) -> Self:
        """A copy without one station."""
        return self._with_instead(index, [])

    def _km_after(self, index: int) -> float | None:
        try:
            kms = [
                float(str(station.get("km")).replace(",", "."))
                for station in self.stations[index : index + 2]
            ]
        except ValueError:
            return None
        if len(kms) == 1:
            return round(kms[0] + _BEYOND_LAST_KM, 3)
        return round(sum(kms) / 2, 3)

    def _with_instead(self, index: int, instead: Sequence[TypedStation]) -> Self:
        return replace(self, stations=[*self.stations[:index], *instead, *self.stations[index + 1 :]])

    def _with_single_track(self, stretches: Any) -> Self:
        """A stretch with an end that is no station has been reported by the run, and marks nothing."""
        stations = list(self.stations)
        with suppress(TypeError):
            for ends in stretches:
                with suppress(ValueError):
                    first, last = sorted(self.names.index(str(name)) for name in ends)
                    for index in range(first, last):
                        stations[index] = {**stations[index], "main_tracks": "1"}
        return replace(self, stations=stations)


def new_line() -> TypedLine:
    """The shortest line, for the user to rename and extend."""
    return TypedLine([{"name": "S1", "km": 0}]).with_station_after(0)


def _keys_of_table(file: File) -> dict[str, Any]:
    """A table with faulty cells is taken as it stands, so that they can be mended in the form."""
    with suppress(InputError):
        form, _ = read_form(file, Problems())
        return form.model_dump(exclude_unset=True, exclude_none=True)
    table = preview(file, STATION_COLUMNS, rows=MAX_STATIONS + 1)
    if table.problem:
        raise InputError(table.problem)
    stations = []
    for row in table.rows:
        cells = {column.taken_for: cell for column, cell in zip(table.columns, row.cells, strict=True)}
        stations.append({key: cell for key, cell in cells.items() if key not in (None, IGNORE)})
    return {"stations": stations}


def _filled(keys: Any) -> dict[str, Any]:
    if not isinstance(keys, Mapping):
        return {"name": str(keys)}
    return {
        key: value for key, value in keys.items() if value not in (None, "") and not isinstance(value, Null)
    }


def _without(keys: TypedStation, left_out: str) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key != left_out}
