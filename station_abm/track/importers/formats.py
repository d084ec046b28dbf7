"""Tells a file's format by its content, since maps are saved under all kinds of names, and imports it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from station_abm.errors import InputError, at
from station_abm.files.companions import SHAPEFILE_MAGIC
from station_abm.files.source import File, Uploads, unpacked
from station_abm.texts import Text
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess
from station_abm.track.importers import dxf, gis, osm, pbf, railml, robust_rail, shapes
from station_abm.track.importers.cleaning import clean
from station_abm.track.importers.drawing import Drawing
from station_abm.track.importers.dxf_entities import BINARY
from station_abm.track.importers.network import Network, plot
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import not_a_layout, read_json, reading, xml_events
from station_abm.track.importers.survey import Survey, wire

_ZIP = b"PK\x03\x04"
COMPANIONS = ".shx", ".dbf", ".prj", ".cpg"
_LAYOUTS = ".shp", ".dxf", ".geojson", ".json", ".osm", ".pbf", ".railml", ".xml", ".yaml", ".yml"
_NAMED_LIKE_TRACK = re.compile("rail|track", re.IGNORECASE)
_DXF_START = re.compile(rb"(?:999\s+[^\r\n]*+\s++)*+0\s+SECTION")  # any comments, then the first section


class Imported(NamedTuple):
    """The general form of another program's file, and what reading it brought up."""

    form: GeneralForm
    notes: Sequence[str]
    guesses: Sequence[Guess]
    layers: Mapping[str, bool]  # those that have lines, and whether each was read


def imported(file: File, options: Options, form_keys: dict[str, Any]) -> Imported | None:
    """Import a file, and add `form_keys` to its general form. Gives None for a layout in YAML."""

    def place(*keys: str | int) -> str:
        return file.name

    source = _read(file, options)
    if source is None:
        return None
    if isinstance(source, Network):
        return Imported(plot(source, form_keys, place), source.notes, guesses=(), layers={})
    layers = {}
    if isinstance(source, Drawing):
        layers = source.layers
        source = clean(file, source, options.snap_m)
    form, guesses = wire(source, form_keys, place)
    return Imported(form, source.notes, guesses, layers)


def main_file(files: Mapping[str, bytes], name: str) -> File:
    """The layout among files that came together, such as those of a shapefile. `name` is for messages."""
    candidates = _preferred(list(files), _is_named_like_layout)
    shapefiles = [candidate for candidate in candidates if candidate.lower().endswith(".shp")]
    if shapefiles:
        candidates = _preferred(shapefiles, lambda shapefile: shapes.holds_lines(files[shapefile]))
    candidates = _preferred(candidates, _NAMED_LIKE_TRACK.search)
    if len(candidates) != 1:
        cause = Text(
            "choose one layout, with the files that belong to it. Found: {names}.", names=candidates or ["—"]
        )
        raise InputError(at(name, cause))
    return Uploads(files).read(candidates[0])


def _preferred(names: list[str], is_better: Callable[[str], object]) -> list[str]:
    """The better names, or all of them if none is better."""
    return [name for name in names if is_better(name)] or names


def _is_named_like_layout(name: str) -> bool:
    is_metadata = name.startswith("._") or name.lower().endswith(".shp.xml")
    return name.lower().endswith(_LAYOUTS) and not is_metadata


def unzipped(file: File) -> File:
    """The layout in a zip archive. Any other file is itself."""
    if not file.data.startswith(_ZIP):
        return file
    name = file.name
    if not name.lower().endswith(".zip"):
        name += ".zip"
    inner = main_file(dict(unpacked(name, file.data)), file.name)
    return replace(inner, name=f"{file.name}/{inner.name}")


def _read(file: File, options: Options) -> Survey | Drawing | Network | None:
    data = file.data
    start = data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not data.strip():
        raise file.error(Text("the file is empty. Export it again."))
    if file.name.lower().endswith(COMPANIONS):
        raise file.error(Text("this is a part of a shapefile. Give its .shp file, with this one beside it."))
    if data.startswith(SHAPEFILE_MAGIC):
        return shapes.read_shapefile(file, options)
    if b"OSMHeader" in data[4:20]:
        return pbf.read_pbf(file, options)
    if data.startswith(BINARY) or _DXF_START.match(start):
        return dxf.read_dxf(file, options)
    if re.match(rb"AC10\d\d\0", data):
        raise file.error(Text("this is a DWG drawing. Save it as DXF."))
    if start.startswith(b"<"):
        return _read_xml(file, options)
    if start.startswith((b"{", b"[")) and not _is_typed(data):
        return _read_json(file, options)
    return None


def _is_typed(data: bytes) -> bool:
    """Whether a file that starts like JSON is one of our own, since YAML may be written as JSON."""
    is_foreign = re.search(rb'"(trackParts|features|elements)"\s*:\s*\[', data)
    return not is_foreign and bool(re.search(rb"\b(tracks|links|locomotives)\"?\s*:\s*\[", data))


def _read_xml(file: File, options: Options) -> Survey | Network:
    with reading(file):
        root = next(xml_events(file)).element.tag
    if root.lower() in ("railml", "infrastructure"):
        return railml.read_railml(file)
    if root != "osm":
        raise file.error(not_a_layout())
    return osm.read_xml(file, options)


def _read_json(file: File, options: Options) -> Survey | Drawing | Network:
    data = read_json(file)
    if not isinstance(data, dict):
        raise file.error(not_a_layout())
    if "elements" in data:
        return osm.read_overpass(file, data, options)
    if "trackParts" in data:
        return robust_rail.read_location(file, data)
    if "type" in data:
        return gis.read_geojson(file, data, options)
    raise file.error(not_a_layout())
