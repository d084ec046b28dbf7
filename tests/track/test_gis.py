import io
import json
import math
import zipfile

import pytest

from station_abm.files.source import Uploads
from station_abm.track.load import cached_layout
from tests.support import error_of
from tests.track.drawings import YARD, YARD_M, feature, geojson, kinds, on_earth, opened, pbf, shapes

SYSTEMS = [
    "EPSG:4326",
    "EPSG:3857",
    "EPSG:32636",
    "EPSG:28406",
]  # Mercator's metres are 1.45 times too long here


def shape_layout(files, **options):
    return opened(files["yard.shp"], "yard.shp", files, **options).layout


def is_the_yard(layout):
    return layout.track_length_m == pytest.approx(YARD_M, abs=0.1) and kinds(layout) == {"turnout": 2}


@pytest.mark.parametrize("crs", SYSTEMS)
def test_lengths_are_true_in_any_projection(crs):
    named = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:{crs.replace(':', '::')}"}}
    old_style = json.loads(geojson(crs=crs)) | {"crs": named}
    for layout in shape_layout(shapes(crs)), opened(old_style).layout:
        assert is_the_yard(layout)
        assert {"1", "2", "3"} <= layout.tracks.keys()


def test_geojson_in_its_other_shapes():
    lines = [[[*place, 12.5] for place in on_earth(line)] for line in YARD.values()]
    several = {"type": "MultiLineString", "coordinates": lines}
    nothing = {"type": "Feature", "properties": None, "geometry": None}
    for data in (
        several,
        feature(lines, "MultiLineString"),
        {"type": "GeometryCollection", "geometries": [several]},
        geojson(nothing, feature([on_earth([(0, 9), (9, 9), (9, 0), (0, 9)])], "Polygon")),
    ):
        assert is_the_yard(opened(data).layout)


def test_a_mistyped_feature_is_never_skipped():
    assert is_the_yard(opened(geojson().replace('"Feature"', '"FEATURE "', 1)).layout)
    assert "type “Feture”" in error_of(opened, geojson().replace('"Feature"', '"Feture"', 1))


def test_the_tags_of_a_map_count_in_geojson():
    rails = [feature(on_earth(line), railway="rail", maxspeed="25") for line in YARD.values()]
    others = [
        feature(on_earth([(0, 30), (99, 30)]), **tags) for tags in ({"railway": "tram"}, {"highway": "path"})
    ]
    stop = feature(on_earth([(900, 5)])[0], "Point", railway="buffer_stop")
    layout = opened({"type": "FeatureCollection", "features": [*rails, *others, stop]}).layout
    assert is_the_yard(layout)
    assert {rail.speed_kmh for rail in layout.rails.values()} == {25}
    assert [way.rail.length_m for way in layout.buffers] == [pytest.approx(555, abs=0.1)]


def test_geojson_that_is_not_in_degrees():
    grid = {"type": "MultiLineString", "coordinates": list(YARD.values())}
    assert is_the_yard(layout := opened(grid).layout)
    assert "taken as metres" in layout.warnings[0]
    assert "names no projection" in error_of(opened, geojson(crs="EPSG:3857"))
    assert is_the_yard(opened(geojson(crs="EPSG:3857"), crs="EPSG:3857").layout)
    assert "is unknown" in error_of(opened, geojson(), crs="EPSG:1")
    assert "don't fit the projection" in error_of(opened, geojson(crs="EPSG:3857"), crs="EPSG:4326")


@pytest.mark.parametrize(("encoding", "page"), [("utf-8", None), ("cp1251", None), ("cp866", b"866")])
def test_a_shapefile_with_parts_other_types_and_cyrillic_names(encoding, page):
    rows = [
        ([YARD["1"], YARD["3"]], "", "rail"),
        ([YARD["2"]], "Весовой", "siding"),
        ([[(0, 30), (99, 30)]], "", "disused"),
    ]
    layout = shape_layout(shapes(rows=rows, encoding=encoding) | ({"yard.cpg": page} if page else {}))
    assert is_the_yard(layout)
    assert "Весовой" in layout.tracks


def test_a_shapefile_without_its_other_files():
    files = shapes("EPSG:32636")
    projection = files.pop("yard.prj")
    assert ".prj file is missing" in error_of(shape_layout, files)
    assert is_the_yard(shape_layout(files, crs="EPSG:32636"))
    layout = shape_layout({"yard.shp": files["yard.shp"], "yard.PRJ": projection})
    assert is_the_yard(layout)
    assert ".dbf file is missing" in layout.warnings[0]
    assert "a part of a shapefile" in error_of(opened, files["yard.dbf"], "yard.dbf")


def test_a_shapefile_in_a_zip():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in (shapes() | {"yard.shp.xml": b"<metadata/>"}).items():
            archive.writestr(f"export/{name}", data)
    assert is_the_yard(opened(stream.getvalue(), "download").layout)


def test_a_mended_projection_is_noticed():
    files = shapes("EPSG:32636")
    wrong = files | {"yard.prj": shapes("EPSG:3857")["yard.prj"]}
    assert not is_the_yard(cached_layout(Uploads(wrong).read("yard.shp"), None))
    assert is_the_yard(cached_layout(Uploads(files).read("yard.shp"), None))


def test_pbf_whole_and_within_a_box(tmp_path):
    data = pbf(tmp_path)
    layout = opened(data).layout
    assert layout.track_length_m == pytest.approx(900 + math.hypot(90, 10) + 510, abs=0.1)
    assert [way.rail.name for way in layout.buffers] == ["2"]
    box = [degrees for corner in on_earth([(-10, -10), (400, 60)]) for degrees in corner]
    cropped = opened(data, bbox=box).layout
    assert cropped.track_length_m == pytest.approx(300 + math.hypot(90, 10), abs=0.1)
    assert not any("missing" in warning for warning in cropped.warnings)
    assert "The tracks are within 30.7000,46.5000," in error_of(opened, data, bbox="1,1,2,2")


def test_a_pbf_that_would_unpack_to_gigabytes(tmp_path):
    blob = b"\x10\x80\x80\x80\x0f\x1a\x01x"  # says that it holds 30 MB
    header = b"\x0a\x07OSMData\x18" + bytes([len(blob)])
    block = len(header).to_bytes(4, "big") + header + blob
    assert "unpacks to more than" in error_of(opened, pbf(tmp_path) + 100 * block)


@pytest.mark.parametrize(
    "column", ["Номер пути", "№ колії", "НОМЕР_ПУТИ", "N_пути", "Track number", "track_num"]
)
def test_a_column_of_track_numbers_names_the_tracks(column):
    line = feature(on_earth([(0, 0), (300, 0)]), **{"Номер стрелки": 5, column: 11})
    text = json.dumps({"type": "FeatureCollection", "features": [line]})
    assert list(opened(text, "park.geojson").layout.tracks) == ["11"]
