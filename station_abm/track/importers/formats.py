"""Tells a file's format by its content, since maps are saved under all kinds of names, and imports it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from station_abm.files.companions import SHAPEFILE_MAGIC
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import Guess
from station_abm.track.importers import dxf, geopackage, gis, osm, pbf, railml, railml3, robust_rail, shapes
from station_abm.track.importers.cleaning import clean
from station_abm.track.importers.drawing import Drawing
from station_abm.track.importers.dxf_entities import BINARY
from station_abm.track.importers.exported import as_exported
from station_abm.track.importers.network import Network, plot
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import (
    code_page_notes,
    not_a_layout,
    read_json,
    reading,
    xml_document,
    xml_events,
)
from station_abm.track.importers.survey import Survey, wire

COMPANIONS = ".shx", ".dbf", ".prj", ".cpg"
_ARCHIVES = {  # that are not opened, or not inside another
    "7-Zip": re.compile(rb"7z\xbc\xaf"),
    "RAR": re.compile(rb"Rar!\x1a"),
    "xz": re.compile(rb"\xfd7zXZ"),
    "tar": re.compile(rb".{257}ustar", re.DOTALL),
    "zip": re.compile(rb"PK\x03\x04"),
    "gzip": re.compile(rb"\x1f\x8b"),
}
_OTHER_FORMATS = b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\xff\xe0\x04o5", b"fgb\x03", b"\xd0\xcf\x11\xe0"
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
        return Imported(plot(source, form_keys, place), _notes(source), guesses=(), layers={})
    layers = {}
    if isinstance(source, Drawing):
        layers = source.layers
        exported = as_exported(source, form_keys, place)
        if exported:
            return Imported(exported, _notes(source), guesses=(), layers=layers)
        if any(stroke.stated and stroke.stated.signals for stroke in source.strokes):
            source.unread.add("signal_a, signal_b")
        source = clean(file, source, options.snap_m)
    form, guesses = wire(source, form_keys, place)
    return Imported(form, _notes(source), guesses, layers)


def _notes(source: Survey | Drawing | Network) -> list[str]:
    return [*source.notes, *source.unread.notes()]


def _read(file: File, options: Options) -> Survey | Drawing | Network | None:
    data = file.data
    start = data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not data.strip():
        raise file.error(Text("the file is empty. Export it again."))
    if file.name.lower().endswith(COMPANIONS):
        raise file.error(Text("this is a part of a shapefile. Give its .shp file, with this one beside it."))
    if data.startswith(SHAPEFILE_MAGIC):
        return shapes.read_shapefile(file, options)
    if data.startswith(geopackage.SQLITE_MAGIC):
        return geopackage.read_geopackage(file, options)
    if b"OSMHeader" in data[4:20]:
        return pbf.read_pbf(file, options)
    if data.startswith(BINARY) or _DXF_START.match(start):
        return dxf.read_dxf(file, options)
    _refuse_other_formats(file)
    source: Survey | Drawing | Network
    if start.startswith(b"<"):
        source = _read_xml(file, options)
    elif start.startswith((b"{", b"[")) and not _is_typed(data):
        source = _read_json(file, options)
    else:
        return None
    source.notes += code_page_notes(file)
    return source


def _refuse_other_formats(file: File) -> None:
    if re.match(rb"AC10\d\d\0", file.data):
        raise file.error(Text("this is a DWG drawing. Save it as DXF."))
    for name, start in _ARCHIVES.items():
        if start.match(file.data):
            raise file.error(Text("this holds a {kind} archive. Unpack it, and give the layout.", kind=name))
    if file.data.startswith(_OTHER_FORMATS):
        raise file.error(not_a_layout())


def _is_typed(data: bytes) -> bool:
    """Whether a file that starts like JSON is one of our own, since YAML may be written as JSON."""
    is_foreign = re.search(rb'"(trackParts|features|elements)"\s*:\s*\[', data)
    return not is_foreign and bool(re.search(rb"\b(tracks|links|locomotives)\"?\s*:\s*\[", data))


def _read_xml(file: File, options: Options) -> Survey | Network:
    with reading(file):
        root = next(xml_events(file)).element.tag
    if root.lower() in ("railml", "infrastructure"):
        with reading(file):
            document = xml_document(file)
        if document.find(".//netElements") is not None:
            return railml3.read_railml3(file, document)
        return railml.read_railml(file, document)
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
