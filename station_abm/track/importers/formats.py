"""Tells a file's format by its content, since maps are saved under all kinds of names, and imports it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from station_abm.files.companions import SHAPEFILE_MAGIC
from station_abm.files.source import File, Uploads, unpacked
from station_abm.texts import Text
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess
from station_abm.track.importers import dxf, gis, osm, pbf, railml, robust_rail, shapes
from station_abm.track.importers.cleaning import clean
from station_abm.track.importers.drawing import Drawing
from station_abm.track.importers.network import Network, plot
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import not_a_layout, read_json, reading, xml_events
from station_abm.track.importers.survey import Survey, wire

_ZIP = b"PK\x03\x04"
COMPANIONS = ".shx", ".dbf", ".prj", ".cpg"
_LAYOUTS = ".shp", ".dxf", ".geojson", ".json", ".osm", ".pbf", ".railml", ".xml", ".yaml", ".yml"


class Imported(NamedTuple):
    form: GeneralForm
    notes: Sequence[str]
    guesses: Sequence[Guess]
    layers: Mapping[str, bool]


def imported(file: File, options: Options, common: dict[str, Any]) -> Imported | None:
    """None for a layout in YAML."""
    found, layers = _read(file, options), {}
    if found is None:
        return None
    place = lambda *keys: file.name  # noqa: E731
    if isinstance(found, Network):
        return Imported(plot(found, common, place), found.notes, (), {})
    if isinstance(found, Drawing):
        layers, found = found.layers, clean(file, found, options.snap_m)
    form, guesses = wire(found, common, place)
    return Imported(form, found.notes, guesses, layers)


def main_file(files: Mapping[str, bytes], name: str) -> File:
    """The layout among files that came together, such as those of a shapefile."""
    found = [each for each in files if each.lower().endswith(_LAYOUTS) and not each.startswith("._")]
    found = [each for each in found if not each.lower().endswith(".shp.xml")] or list(files)
    layers = [each for each in found if each.lower().endswith(".shp")]
    found = [each for each in layers if shapes.holds_lines(files[each])] or layers or found
    found = [each for each in found if re.search("rail|track", each, re.IGNORECASE)] or found
    if len(found) != 1:
        cause = Text(
            "choose one layout, with the files that belong to it. Found: {names}.", names=found or ["—"]
        )
        raise File(name, b"", Uploads({})).error(cause)
    return Uploads(files).read(found[0])


def unzipped(file: File) -> File:
    if not file.data.startswith(_ZIP):
        return file
    name = file.name if file.name.lower().endswith(".zip") else f"{file.name}.zip"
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
    if data.startswith(dxf.BINARY) or re.match(rb"(?:999\s+[^\r\n]*+\s++)*+0\s+SECTION", start):
        return dxf.read_dxf(file, options)
    if re.match(rb"AC10\d\d\0", data):
        raise file.error(Text("this is a DWG drawing. Save it as DXF."))
    if start.startswith(b"<"):
        return _read_xml(file, options)
    if start.startswith((b"{", b"[")) and not _is_typed(data):
        return _read_json(file, options)
    return None


def _is_typed(data: bytes) -> bool:
    """YAML may be written as JSON."""
    is_foreign = re.search(rb'"(trackParts|features|elements)"\s*:\s*\[', data)
    return not is_foreign and bool(re.search(rb"\b(tracks|links|locomotives)\"?\s*:\s*\[", data))


def _read_xml(file: File, options: Options) -> Survey | Network:
    with reading(file):
        root = next(xml_events(file))[1].tag
    if root.lower() in ("railml", "infrastructure"):
        return railml.read_railml(file)
    if root != "osm":
        raise file.error(not_a_layout())
    return osm.read_xml(file, options)


def _read_json(file: File, options: Options) -> Survey | Drawing | Network:
    data = read_json(file)
    keys = data.keys() if isinstance(data, dict) else ()
    if "elements" in keys:
        return osm.read_overpass(file, data, options)
    if "trackParts" in keys:
        return robust_rail.read_location(file, data)
    if "type" in keys:
        return gis.read_geojson(file, data, options)
    raise file.error(not_a_layout())
