"""Shapefiles. The .prj, .dbf and .cpg files are looked for beside the .shp file."""

import io
import struct
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from station_abm.files.companions import beside
from station_abm.files.encoding import decode
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.dbf_encoding import declared_encoding, guessed_encoding
from station_abm.track.importers.drawing import Drawing
from station_abm.track.importers.gis import drawing_of, feature_at, with_layers
from station_abm.track.importers.options import Options
from station_abm.track.importers.osm_tags import Tags
from station_abm.track.importers.parsing import as_name, damaged, reading
from station_abm.track.importers.projection import Feature
from station_abm.track.importers.properties import as_tags

_NO_SHAPE = 0
_SHAPE_POINTS = 1, 11, 21  # plain, with heights, with measures
_SHAPE_LINES = 3, 13, 23
_LINES_WITH_HEIGHTS = 13
_HEADER_BYTES = 100
_RECORD_HEADER_BYTES = 8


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
        encoding = "utf-8"
        is_guessed = False
        if table:
            known = declared_encoding(table, beside(file, "cpg")) or file.reading.encoding
            encoding = known or guessed_encoding(table)
            is_guessed = not known
        features = _features(file, table, encoding)
    crs = options.crs or ""
    if projection and not crs:
        crs = decode(projection)
    drawing = drawing_of(file, with_layers(features), crs, options)
    if is_guessed:
        drawing.notes.append(_guess_note(features, encoding))
    if not table:
        note = Text("its .dbf file is missing, so every line was taken as track, with no name.")
        drawing.notes.append(note)
    return drawing


def _guess_note(features: list[Feature], encoding: str) -> Text:
    words = (value for feature in features for value in feature.tags.values() if not value.isascii())
    return Text(
        "its .dbf file names no code page, and was read as {encoding}, with words such as “{word}”. "
        "If that is wrong, give --encoding.",
        encoding=encoding,
        word=as_name(next(words, "")),
    )


def holds_lines(data: bytes) -> bool:
    """Whether the header of a .shp file says that its shapes are lines."""
    return int.from_bytes(data[32:36], "little") in _SHAPE_LINES


def _stated_size(data: bytes) -> int:
    """The bytes of a .shp file by its header, which counts words of two."""
    return 2 * int.from_bytes(data[24:28], "big")


def _features(file: File, table: File | None, encoding: str) -> list[Feature]:
    shapes = list(_shapes(file.data))
    records: list[Tags | None] = [{}] * len(shapes)
    if table:
        records = list(_records(table, encoding, len(shapes)))
    features = []
    for parts, tags in zip(shapes, records, strict=True):
        if tags is not None:
            features += [feature_at(part, tags) for part in parts]
    return features


def _shapes(data: bytes) -> Iterator[list[list[Any]]]:
    """The parts of each shape: its lines, or its one point. An area has one empty part."""
    import shapefile

    _check_records(data)
    for shape in shapefile.Reader(shp=io.BytesIO(data[: _stated_size(data)])).iterShapes():
        if shape.shapeType in _SHAPE_LINES:
            starts = [*shape.parts, len(shape.points)]
            positions = shape.points
            if shape.shapeType == _LINES_WITH_HEIGHTS:
                positions = [(x, y, z) for (x, y, *_), z in zip(shape.points, shape.z, strict=True)]
            lines = [positions[start:stop] for start, stop in pairwise(starts)]
            yield [line for line in lines if len(line) > 1]
        elif shape.shapeType in _SHAPE_POINTS:
            yield [shape.points]
        elif shape.shapeType == _NO_SHAPE:
            yield []
        else:
            yield [[]]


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


def _records(table: File, encoding: str, count: int) -> Iterator[Tags | None]:
    """The attributes of each shape, or None for a deleted one."""
    import shapefile

    reader = shapefile.Reader(dbf=io.BytesIO(table.data), encoding=encoding, encodingErrors="ignore")
    if reader.numRecords != count:
        cause = Text(
            "it has {rows} rows for {n} shapes. Export the layer again.", rows=reader.numRecords, n=count
        )
        raise table.error(cause)
    for index in range(count):
        record = reader.record(index)
        yield None if record is None else as_tags(record.as_dict())
