"""Finds the layout in an archive, or among files that came together."""

import bz2
import gzip
import io
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePath

from station_abm.errors import InputError, at
from station_abm.files.archives import archived_files, by_name
from station_abm.files.source import MAX_FILE_MB, File, Uploads
from station_abm.texts import Text
from station_abm.track.importers import shapes
from station_abm.track.importers.parsing import reading

_ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_BZIP2 = re.compile(rb"BZh[1-9]1AY&SY")
_LAYOUTS = (".shp", ".gpkg", ".dxf", ".geojson", ".json", ".osm", ".pbf", ".railml", ".xml", ".yaml", ".yml")
_PACKED = re.compile(r"\.(gz|bz2)$", re.IGNORECASE)
_NAMED_LIKE_TRACK = re.compile("rail|track", re.IGNORECASE)


def main_file(files: Mapping[str, bytes], name: str) -> File:
    """The layout among files that came together, such as those of a shapefile. `name` is for messages."""
    candidates = _preferred(list(files), is_named_like_layout)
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


def other_layouts(file: File) -> list[str]:
    """The names of the layouts in a zip archive that `unzipped` passes over."""
    if not file.data.startswith(_ZIP):
        return []
    members = _members(file)
    chosen = main_file(members, file.name).name
    return [name for name in members if name != chosen and is_named_like_layout(name)]


def unzipped(file: File) -> File:
    """The layout in a zip, gzip or bzip2 file. Any other file is itself."""
    if file.data.startswith(_ZIP):
        inner = main_file(_members(file), file.name)
        file = replace(inner, name=f"{file.name}/{inner.name}")
    if file.data.startswith(_GZIP):
        return _read_out(file, gzip.GzipFile(fileobj=io.BytesIO(file.data)))
    if _BZIP2.match(file.data):
        return _read_out(file, bz2.BZ2File(io.BytesIO(file.data)))
    return file


def bare_stem(name: str) -> str:
    """A layout file's name without its folders and suffixes."""
    return PurePath(_PACKED.sub("", name)).stem


def _members(file: File) -> dict[str, bytes]:
    """Namesakes in several folders do no harm, unless the layout is one of them."""
    archived = archived_files(file.name, file.data)
    members = {member.name: member.data for member in archived}
    chosen = main_file(members, file.name).name
    return members | by_name(member for member in archived if member.name == chosen)


def _read_out(file: File, stream: io.BufferedIOBase) -> File:
    most_bytes = MAX_FILE_MB * 2**20
    with reading(file, OSError, EOFError, zlib.error):
        data = stream.read(most_bytes + 1)
    if len(data) > most_bytes:
        raise file.error(Text("the file unpacks to more than {mb} MB. Crop it.", mb=MAX_FILE_MB))
    return replace(file, data=data)


def _preferred(names: list[str], is_better: Callable[[str], object]) -> list[str]:
    """The better names, or all of them if none is better."""
    return [name for name in names if is_better(name)] or names


def is_named_like_layout(name: str) -> bool:
    """Whether a file's suffix is that of a format which can be read."""
    is_metadata = name.startswith("._") or name.lower().endswith(".shp.xml")
    return _PACKED.sub("", name.lower()).endswith(_LAYOUTS) and not is_metadata
