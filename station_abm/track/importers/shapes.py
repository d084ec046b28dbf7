"""Shapefiles. The .prj, .dbf and .cpg files are looked for beside the .shp file."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import suppress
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

_SHAPE_POINTS, _SHAPE_LINES = (1, 11, 21), (3, 13, 23)  # plain, with heights, with measures


def read_shapefile(file: File, options: Options) -> Drawing:
    import shapefile

    projection, table = beside(file, "prj"), beside(file, "dbf")
    if int.from_bytes(file.data[24:28], "big") * 2 > len(file.data) or len(file.data) < 100:
        raise file.error(damaged("EOF"))
    if not options.crs and not projection:
        raise file.error(
            Text(
                "the shapefile's projection is unknown, since its .prj file is missing. Keep that beside it, "
                "or give the projection, as in --crs EPSG:4326."
            )
        )
    features = []
    with reading(file, shapefile.ShapefileException, struct.error, OSError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        shapes = list(_shapes(memoryview(file.data)))
        records = list(_records(table, beside(file, "cpg"), len(shapes))) if table else [{}] * len(shapes)
        for parts, tags in zip(shapes, records, strict=True):
            features += [Feature(as_points(part), tags) for part in parts if tags is not None]
    drawing = drawing_of(file, features, options.crs or (decode(projection) if projection else ""), options)
    if not table:
        drawing.notes.append(
            Text("its .dbf file is missing, so every line was taken as track, with no name.")
        )
    return drawing


def holds_lines(data: bytes) -> bool:
    return int.from_bytes(data[32:36], "little") in _SHAPE_LINES


def _shapes(data: memoryview) -> Iterator[list[list[Any]]]:
    """The parts of each shape. A record's counts are held to its size before the library trusts them."""
    import shapefile

    at, end = 100, int.from_bytes(data[24:28], "big") * 2
    while at < end:
        size, kind = 2 * struct.unpack_from(">I", data, at + 4)[0], struct.unpack_from("<i", data, at + 8)[0]
        parts, points = (
            struct.unpack_from("<II", data, at + 44) if kind not in (0, *_SHAPE_POINTS) else (0, 0)
        )
        if at + 8 + size > end or (kind in _SHAPE_LINES and 4 * parts + 16 * points > size):
            raise ValueError(f"byte {at}")
        at += 8 + size
    for shape in shapefile.Reader(shp=io.BytesIO(data[:end])).iterShapes():
        if shape.shapeType in _SHAPE_LINES:
            lines = (shape.points[a:b] for a, b in pairwise([*shape.parts, len(shape.points)]))
            yield [line for line in lines if len(line) > 1]
        else:
            yield [shape.points] if shape.shapeType in _SHAPE_POINTS else []


def _records(table: File, code_page: File | None, count: int) -> Iterator[Tags | None]:
    """None for a deleted one."""
    import shapefile

    reader = shapefile.Reader(
        dbf=io.BytesIO(table.data), encoding=_encoding(table, code_page), encodingErrors="ignore"
    )
    if reader.numRecords != count:
        raise table.error(
            Text(
                "it has {rows} rows for {n} shapes. Export the layer again.", rows=reader.numRecords, n=count
            )
        )
    for i in range(count):
        record = reader.record(i)
        yield None if record is None else as_tags(record.as_dict())


def _encoding(table: File, code_page: File | None) -> str:
    named = decode(code_page).strip().lower().removeprefix("ansi ") if code_page else ""
    with suppress(LookupError, ValueError):
        b"a".decode(name := f"cp{named}" if named.isdecimal() else named, "ignore")
        return name
    body = table.data[int.from_bytes(table.data[8:10], "little") :]
    if len(body.decode("utf-8", "ignore").encode()) >= len(body) - sum(byte > 127 for byte in body) / 10:
        return "utf-8"  # but for letters that a field's end cuts in two
    if table.data[29:30] in (b"\x26", b"\x65"):  # the table's own mark for it
        return "cp866"
    return "cp1251" if re.search(rb"[\xc0-\xff]{3}", body) else "cp1252"  # only Cyrillic has such runs
