"""Shapefiles. The .prj, .dbf and .cpg files are looked for beside the .shp file."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from station_abm.files.companions import beside
from station_abm.files.encoding import decode
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.drawing import Drawing
from station_abm.track.importers.gis import as_points, drawing_of
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import damaged, reading
from station_abm.track.importers.projection import Feature
from station_abm.track.importers.properties import Tags, as_tags

_NO_SHAPE = 0
_SHAPE_POINTS = 1, 11, 21  # plain, with heights, with measures
_SHAPE_LINES = 3, 13, 23
_HEADER_BYTES = 100
_RECORD_HEADER_BYTES = 8
_CP866_MARKS = b"\x26", b"\x65"  # in a table's header


def read_shapefile(file: File, options: Options) -> Drawing:
    """The tracks of a .shp file."""
    import shapefile

    projection = beside(file, "prj")
    table = beside(file, "dbf")
    if len(file.data) < max(_HEADER_BYTES, _stated_size(file.data)):
        raise file.error(damaged("EOF"))
    if not options.crs and not projection:
        cause = Text(
            "the shapefile's projection is unknown, since its .prj file is missing. Keep that beside it, "
            "or give the projection, as in --crs EPSG:4326."
        )
        raise file.error(cause)
    with reading(file, shapefile.ShapefileException, struct.error, OSError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        features = _features(file, table)
    crs = options.crs or ""
    if projection and not crs:
        crs = decode(projection)
    drawing = drawing_of(file, features, crs, options)
    if not table:
        note = Text("its .dbf file is missing, so every line was taken as track, with no name.")
        drawing.notes.append(note)
    return drawing


def holds_lines(data: bytes) -> bool:
    """Whether the header of a .shp file says that its shapes are lines."""
    return int.from_bytes(data[32:36], "little") in _SHAPE_LINES


def _stated_size(data: bytes) -> int:
    """The bytes of a .shp file by its header, which counts words of two."""
    return 2 * int.from_bytes(data[24:28], "big")


def _features(file: File, table: File | None) -> list[Feature]:
    shapes = list(_shapes(file.data))
    records: list[Tags | None] = [{}] * len(shapes)
    if table:
        records = list(_records(table, beside(file, "cpg"), len(shapes)))
    features = []
    for parts, tags in zip(shapes, records, strict=True):
        if tags is not None:
            features += [Feature(as_points(part), tags) for part in parts]
    return features


def _shapes(data: bytes) -> Iterator[list[list[Any]]]:
    """The parts of each shape: its lines, or its one point. Any other shape has none."""
    import shapefile

    _check_records(data)
    for shape in shapefile.Reader(shp=io.BytesIO(data[: _stated_size(data)])).iterShapes():
        if shape.shapeType in _SHAPE_LINES:
            starts = [*shape.parts, len(shape.points)]
            lines = [shape.points[start:stop] for start, stop in pairwise(starts)]
            yield [line for line in lines if len(line) > 1]
        elif shape.shapeType in _SHAPE_POINTS:
            yield [shape.points]
        else:
            yield []


def _check_records(data: bytes) -> None:
    """Hold each record's counts to its size, before the library trusts them."""
    offset = _HEADER_BYTES
    end = _stated_size(data)
    while offset < end:
        (words,) = struct.unpack_from(">I", data, offset + 4)
        (kind,) = struct.unpack_from("<i", data, offset + 8)
        size = 2 * words
        fits = offset + _RECORD_HEADER_BYTES + size <= end
        if kind != _NO_SHAPE and kind not in _SHAPE_POINTS:
            part_count, point_count = struct.unpack_from("<II", data, offset + 44)
            if kind in _SHAPE_LINES and 4 * part_count + 16 * point_count > size:
                fits = False
        if not fits:
            raise ValueError(f"byte {offset}")
        offset += _RECORD_HEADER_BYTES + size


def _records(table: File, code_page: File | None, count: int) -> Iterator[Tags | None]:
    """The attributes of each shape, or None for a deleted one."""
    import shapefile

    encoding = _named_encoding(code_page) or _guessed_encoding(table)
    reader = shapefile.Reader(dbf=io.BytesIO(table.data), encoding=encoding, encodingErrors="ignore")
    if reader.numRecords != count:
        cause = Text(
            "it has {rows} rows for {n} shapes. Export the layer again.", rows=reader.numRecords, n=count
        )
        raise table.error(cause)
    for index in range(count):
        record = reader.record(index)
        yield None if record is None else as_tags(record.as_dict())


def _named_encoding(code_page: File | None) -> str | None:
    """The encoding in a .cpg file, if Python has it."""
    if not code_page:
        return None
    name = decode(code_page).strip().lower().removeprefix("ansi ")
    if name.isdecimal():
        name = f"cp{name}"
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        return None
    return name


def _guessed_encoding(table: File) -> str:
    header_size = int.from_bytes(table.data[8:10], "little")
    body = table.data[header_size:]
    high_bytes = sum(byte > 127 for byte in body)
    bytes_not_utf8 = len(body) - len(body.decode("utf-8", "ignore").encode())
    if bytes_not_utf8 <= high_bytes / 10:  # a field's end may cut a letter in two
        return "utf-8"
    if table.data[29:30] in _CP866_MARKS:
        return "cp866"
    if re.search(rb"[\xc0-\xff]{3}", body):  # only Cyrillic has such runs
        return "cp1251"
    return "cp1252"
