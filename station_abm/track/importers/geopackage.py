"""GeoPackage: an SQLite database whose tables of features are a GIS project's layers."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from station_abm.errors import InputError
from station_abm.files.source import MAX_FILE_MB, File
from station_abm.texts import Text
from station_abm.track.importers.drawing import Drawing, likely_track
from station_abm.track.importers.gis import drawing_of, feature_at, with_layers
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import MAX_POINTS, as_name, not_a_layout, reading
from station_abm.track.importers.projection import LOCAL, Feature
from station_abm.track.importers.properties import as_tags
from station_abm.track.importers.wkb import WkbShapes

SQLITE_MAGIC = b"SQLite format 3\0"
MAX_TABLES = 200
MAX_FEATURES = 100_000
MAX_ALL_POINTS = 3 * MAX_POINTS  # of all tables, before the track is chosen
_MAX_STEPS = 20_000_000  # of SQLite's engine in one query; reading the most features takes a fraction
_ENVELOPE_BYTES = 0, 32, 48, 48, 64  # by the flags of a geometry's header
_UNDEFINED_GRID = -1  # two codes that the standard reserves
_UNDEFINED_DEGREES = 0
_TABLES = """
SELECT g.table_name, g.column_name, g.srs_id, s.organization, s.organization_coordsys_id, s.definition
FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys s USING (srs_id) LIMIT ?
"""


class _FeatureTable(NamedTuple):
    name: str
    geometry_column: str
    crs: str


def read_geopackage(file: File, options: Options) -> Drawing:
    """The tracks in a GeoPackage. Its tables act as a drawing's layers do."""
    with reading(file, sqlite3.Error, struct.error), closing(_connected(file)) as database:
        reader = _GeopackageReader(file, database)
        features_of = {table: list(reader.features(table)) for table in reader.tables()}
    with_lines = [table for table, features in features_of.items() if _has_lines(features)]
    crs = _main_crs(with_lines or list(features_of), options)
    features = []
    left_out = []
    for table, own_features in features_of.items():
        if table.crs == crs:
            features += with_layers(own_features, table.name, names_table=len(with_lines) > 1)
        else:
            left_out.append(table.name)
    drawing = drawing_of(file, features, options.crs or crs, options)
    for name in left_out:
        drawing.unread.add(Text("table {name}, in another projection", name=name))
    for name in reader.views:
        drawing.unread.add(Text("view {name}", name=name))
    if crs == LOCAL and not options.crs and not options.units:
        drawing.notes.append(Text("the coordinates are not degrees, so they were taken as metres."))
    return drawing


def _has_lines(features: list[Feature]) -> bool:
    return any(feature.is_line for feature in features)


def _connected(file: File) -> sqlite3.Connection:
    """The database in memory, with bounds on what a query may cost."""
    data = bytearray(file.data)
    data[18:20] = b"\1\1"  # QGIS leaves it marked as having a log file beside it, which memory has not
    database = sqlite3.connect(":memory:")
    database.deserialize(data)
    database.text_factory = lambda text: text.decode(errors="replace")
    database.execute("PRAGMA trusted_schema = OFF")
    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_FILE_MB * 2**20)
    database.set_progress_handler(lambda: 1, _MAX_STEPS)  # which ends the query
    return database


def _main_crs(tables: list[_FeatureTable], options: Options) -> str:
    """The coordinate system of the table that the user names, or that looks like track."""
    wanted = [layer.partition(": ")[0] for layer in options.layers]
    wanted += likely_track([table.name for table in tables])
    for name in wanted:
        for table in tables:
            if table.name.casefold() == name.casefold():
                return table.crs
    return tables[0].crs if tables else LOCAL


class _GeopackageReader:
    """Reads only what is stored. A view or a computed column could cost any time and memory."""

    def __init__(self, file: File, database: sqlite3.Connection) -> None:
        self.file = file
        self.database = database
        self.views: list[str] = []
        self._feature_count = 0
        self._point_count = 0
        listed = database.execute("SELECT lower(name) FROM sqlite_master WHERE type = 'table' AND rootpage")
        self._stored = {name for (name,) in listed}

    def tables(self) -> list[_FeatureTable]:
        if not self._stored >= {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"}:
            raise self.file.error(not_a_layout())
        rows = self.database.execute(_TABLES, [MAX_TABLES + 1]).fetchall()
        if len(rows) > MAX_TABLES:
            raise self._too_large()
        tables = {}
        for name, column, code, organisation, own_code, definition in rows:
            if name.encode().lower().decode() in self._stored:  # SQLite folds only Latin letters
                tables[name] = _FeatureTable(name, column, _crs(code, organisation, own_code, definition))
            else:
                self.views.append(as_name(name))
        return list(tables.values())

    def features(self, table: _FeatureTable) -> Iterator[Feature]:
        listed = self.database.execute("SELECT name FROM pragma_table_info(?)", [table.name])
        columns = [name for (name,) in listed]  # without the computed ones
        query = f"SELECT {', '.join(map(_quoted, columns))} FROM {_quoted(table.name)}"
        geometry_index = [name.lower() for name in columns].index(table.geometry_column.lower())
        for row in self.database.execute(query):
            self._count(features=1)
            geometry = row[geometry_index]
            if geometry is None:
                continue
            values = zip(columns, row, strict=True)
            tags = as_tags({key: value for key, value in values if not isinstance(value, bytes)})
            for positions in WkbShapes(geometry, _header_bytes(geometry)).parts():
                self._count(points=len(positions) + 1)
                yield feature_at(positions, tags)

    def _count(self, features: int = 0, points: int = 0) -> None:
        self._feature_count += features
        self._point_count += points
        if self._feature_count > MAX_FEATURES or self._point_count > MAX_ALL_POINTS:
            raise self._too_large()

    def _too_large(self) -> InputError:
        cause = Text(
            "a GeoPackage may have {tables} tables, {features} features and {points} points. "
            "Export the tracks alone.",
            tables=MAX_TABLES,
            features=MAX_FEATURES,
            points=MAX_ALL_POINTS,
        )
        return self.file.error(cause)


def _crs(code: int, organisation: str | None, own_code: int | None, definition: str | None) -> str:
    if code == _UNDEFINED_DEGREES:
        return "OGC:CRS84"
    if code == _UNDEFINED_GRID:
        return LOCAL
    if str(organisation).upper() == "EPSG":
        return f"EPSG:{own_code}"
    return str(definition)


def _header_bytes(geometry: bytes) -> int:
    if not geometry.startswith(b"GP"):
        raise ValueError("WKB")
    envelope = geometry[3] // 2 % 8
    return 8 + _ENVELOPE_BYTES[envelope]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
