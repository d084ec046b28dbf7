"""Whatever is wrong with a file, the answer is a layout or a message, never another exception."""

import json
import random
import re

import pytest
from hypothesis import settings

from station_abm import InputError
from tests.support import as_bytes, error_of
from tests.track.drawings import LOCATION, dxf, feature, geojson, on_earth, opened, pbf, railml, shapes
from tests.track.test_dxf import bulge, nested_blocks, spline
from tests.track.test_osm import overpass, xml

FORMATS = [
    "dxf",
    "binary dxf",
    "geojson",
    "shp",
    "dbf",
    "prj",
    "pbf",
    "railml",
    "location",
    "osm",
    "overpass",
]
ODD = (
    b"",
    b"0",
    b"-1",
    b"1e308",
    b"1e999",
    b"NaN",
    b"null",
    b"[]",
    b"{}",
    b'"x"',
    b"99999999999999999999",
    b"true",
    b"3",
)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    def curves(space):
        for curve in bulge, spline, nested_blocks:
            curve(space)
        space.add_text("1", dxfattribs={"insert": (600, 1)})

    return {
        "dxf": dxf(more=curves, version="R2000"),
        "binary dxf": dxf(more=curves, version="R2000", form="bin"),
        "geojson": as_bytes(geojson()),
        "pbf": pbf(tmp_path_factory.mktemp("pbf")),
        "railml": as_bytes(railml()),
        "location": as_bytes(LOCATION),
        "osm": as_bytes(xml()),
        "overpass": as_bytes(overpass(True, True)),
        **{name.removeprefix("yard."): data for name, data in shapes("EPSG:32636").items()},
    }


def open_sample(samples, kind, data):
    if kind not in ("shp", "dbf", "prj"):
        return opened(data)
    files = {
        f"yard.{suffix}": data if suffix == kind else samples[suffix] for suffix in ("shp", "dbf", "prj")
    }
    return opened(files["yard.shp"], "yard.shp", files)


@pytest.mark.parametrize("share", [0.3, 0.6, 0.95])
@pytest.mark.parametrize("kind", [kind for kind in FORMATS if kind != "prj"])
def test_a_truncated_file(samples, kind, share):
    data = samples[kind][: int(share * len(samples[kind]))]
    assert "damaged or cut short" in error_of(open_sample, samples, kind, data)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (dxf([]), "no lines, so no track"),
        (
            dxf([], more=lambda space: space.add_line((0, 0), (99, 0), {"layer": "Roads"})),
            "no track was found",
        ),
        (json.dumps({"type": "FeatureCollection", "features": []}), "no lines, so no track"),
        (feature(on_earth([(0, 0), (99, 0)]), highway="path"), "no track was found"),
        (feature(on_earth([(0, 0), (0, 0)])), "no track"),
        ({"trackParts": []}, "has no track"),
        (b"", "the file is empty"),
        (b"AC1027\0\0\0\0", "Save it as DXF"),
    ],
    ids=range(8),
)
def test_a_file_with_no_track(data, words):
    assert words in error_of(opened, data)


def damaged(data, chance):
    start = max(data.find(b"BLOCKS"), 0)  # a drawing's header is long and of no interest
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(start, len(data))
        words = list(re.finditer(rb'-?[\d.]+|"[^"]*"|\[[^\[\]]*\]', data[start:]))
        match chance.randrange(4):
            case 0:
                data = data[:at] + chance.randbytes(1) + data[at + 1 :]
            case 1:
                data = data[:at] + chance.choice([b"\xff\xff\xff\x7f", b"\0\0\0\0"]) + data[at + 4 :]
            case _ if words:
                word, other = (
                    chance.choice(words),
                    chance.choice([*ODD, *(chance.choice(words)[0] for _ in ODD)]),
                )
                data = data[: start + word.start()] + other + data[start + word.end() :]
    return data


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", FORMATS)
def test_random_damage(samples, kind):
    refused = 0
    for seed in range(settings.default.max_examples // 5):
        try:
            layout = open_sample(samples, kind, damaged(samples[kind], random.Random(seed))).layout
        except InputError as error:
            assert str(error).startswith("yard"), seed
            refused += 1
        else:
            assert 0 < layout.track_length_m < 1e8, seed
    assert refused
