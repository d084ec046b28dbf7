"""GeoPackages, written as the standard lays them out, with shapely's geometry."""

import math
import sqlite3
import struct
from contextlib import closing

import pytest
import shapely

from station_abm.track.importers import geopackage
from tests.support import error_of
from tests.track.drawings import YARD, YARD_M, kinds, on_earth, opened

UTM = 32636


def blob(wkb, envelope=0):
    return b"GP\0" + bytes([1 + 2 * envelope]) + struct.pack("<i", 0) + bytes(32 * envelope) + wkb


def line(points, code=UTM, **options):
    return blob(
        shapely.to_wkb(shapely.LineString(on_earth(points, code)), flavor="iso", **options), envelope=1
    )


def package(tables, more=""):
    """`tables` has each one's code of a coordinate system, and its rows of geometry, name and `railway`."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            "CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);"
            "CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);"
        )
        for code in {code for code, _ in tables.values()}:
            database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (?, 'EPSG', ?, '')", [code, code])
        for name, (code, rows) in tables.items():
            database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?)", [name, code])
            database.execute(f'CREATE TABLE "{name}" (geom, name, railway)')
            database.executemany(f'INSERT INTO "{name}" VALUES (?, ?, ?)', rows)
        database.executescript(more)
        return database.serialize()


def yard(code=UTM, railway=None, **options):
    return code, [(line(points, code, **options), name, railway) for name, points in YARD.items()]


def test_tracks_and_buffer_stops_among_other_tables():
    stop = blob(shapely.Point(on_earth([(900, 5)], UTM)[0]).wkb)
    tables = {
        "roads": (UTM, [(line([(0, 99), (900, 99)]), "A1", None), (None, "unplaced", None)]),
        "Пути": yard(),
        "devices": (UTM, [(stop, None, "buffer_stop")]),
        "signals": (4326, []),
    }
    layout = opened(package(tables), "yard.gpkg").layout
    assert layout.track_length_m == pytest.approx(YARD_M, abs=0.01)
    assert (kinds(layout), [way.rail.name for way in layout.buffers]) == ({"turnout": 2}, ["2"])
    assert "not taken as track: roads" in layout.warnings[0]
    assert "table signals, in another projection" in layout.warnings[1]
    assert list(opened(package(tables), layers=["roads"]).layout.tracks) == ["A1"]


def test_degrees_either_byte_order_classes_and_a_log_mark():
    code, rows = yard(4326, "rail", byte_order=0)
    data = bytearray(package({"lines": (code, [*rows, (line([(0, 99), (900, 99)], 4326), "T", "tram")])}))
    data[18:20] = b"\2\2"
    assert opened(bytes(data)).layout.track_length_m == pytest.approx(YARD_M, abs=0.01)


@pytest.mark.parametrize("side", [1, -1])
def test_a_compound_curve_with_heights_and_measures(side):
    def part(kind, points):
        return struct.pack("<BII", 1, 3000 + kind, len(points)) + b"".join(
            struct.pack("<4d", x, side * y, 70, 0) for x, y in points
        )

    arc = [(100 + 200 * math.sin(turn), 200 - 200 * math.cos(turn)) for turn in (0, 0.3, 1)]
    curve = struct.pack("<BII", 1, 3009, 2) + part(2, [(0, 0), (100, 0)]) + part(8, arc)
    layout = opened(package({"track": (-1, [(blob(curve), "1", None)])})).layout
    assert layout.tracks["1"].length_m == pytest.approx(100 + 200, abs=0.01)


def test_a_view_is_named_and_never_run():
    endless = (
        "CREATE VIEW spurs AS WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT * FROM n;"
        "INSERT INTO gpkg_geometry_columns VALUES ('spurs', 'geom', 0);"
    )
    assert "view spurs" in opened(package({"track": yard()}, endless)).layout.warnings[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (package({}, "DROP TABLE gpkg_geometry_columns"), "not a layout"),
        (package({}), "has no lines"),
        (package({"track": yard()})[:6000], "damaged"),
        (package({"track": (UTM, [(blob(struct.pack("<BII", 1, 2, 2**32 - 1)), "1", None)])}), "damaged"),
        (package({"track": (UTM, [(blob(struct.pack("<BII", 1, 7, 1) * 99), "1", None)])}), "damaged"),
        (package({"track": (UTM, [(blob(shapely.box(0, 0, 9, 9).wkb), "1", None)])}), "areas (1)"),
    ],
    ids=range(6),
)
def test_a_geopackage_that_is_refused(data, words):
    assert words in error_of(opened, data)


def test_its_limits():
    many_rows = [(None, None, None)] * (geopackage.MAX_FEATURES + 1)
    many_tables = {f"t{number}": (UTM, []) for number in range(geopackage.MAX_TABLES + 1)}
    many_points = struct.pack("<BII", 1, 2, geopackage.MAX_ALL_POINTS) + bytes(16 * geopackage.MAX_ALL_POINTS)
    for tables in {"t": (UTM, many_rows)}, many_tables, {"t": (UTM, [(blob(many_points), None, None)])}:
        assert "a GeoPackage may have 200 tables" in error_of(opened, package(tables))


def test_an_empty_part_of_a_line_hides_none_of_the_others():
    parts = [shapely.LineString(), *(shapely.LineString(on_earth(points, UTM)) for points in YARD.values())]
    several_lines = struct.pack("<BII", 1, 5, len(parts)) + b"".join(part.wkb for part in parts)
    layout = opened(package({"tracks": (UTM, [(blob(several_lines), None, None)])})).layout
    assert layout.track_length_m == pytest.approx(YARD_M, abs=0.01)
