"""Invented maps and drawings that release 1 misread, each with its right value, and their relatives."""

import bz2
import gzip
import io
import json
import zipfile
from pathlib import Path

import pytest
from ezdxf.xclip import XClip
from hypothesis import given, settings
from hypothesis import strategies as st

import station_abm
from station_abm.files.source import Disk
from station_abm.track.editing import overruled
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout
from tests.support import error_of
from tests.track.drawings import (
    YARD,
    YARD_M,
    design,
    dxf,
    feature,
    geojson,
    kinds,
    lengths,
    on_earth,
    opened,
    railml,
    shapes,
    track,
    turns,
)

FAULTS = Path(__file__).parent / "faults"


def layout(name, **options):
    return open_layout(Disk().read(FAULTS / name), Options(**options)).layout


def text_of(name):
    return (FAULTS / name).read_text(encoding="utf-8")


def warned(found):
    return " ".join(found.warnings)


def branch_limits(found):
    return {name: limit.speed_kmh for name, rail in found.rails.items() for limit in rail.branch_limits}


def osm(*lines, **tags):
    """Overpass's answer with ways along these lines, which meet where their points do."""
    ways = []
    for number, line in enumerate(lines):
        geometry = [{"lon": lon, "lat": lat} for lon, lat in on_earth(line)]
        ways.append({"type": "way", "id": number, "geometry": geometry, "tags": {"railway": "rail", **tags}})
    return json.dumps({"elements": ways})


def test_a_step_back_cuts_no_track():
    found = layout("back-step/yard.geojson")
    assert kinds(found) == {"turnout": 1}
    assert lengths(found)["2"] == pytest.approx(463, abs=1)


def test_turnouts_7_m_apart_stay_two():
    found = layout("close-turnouts/yard.geojson")
    assert kinds(found) == {"turnout": 2}
    assert found.track_length_m == pytest.approx(1794, abs=1)


JOINED_YARD = [
    [(0, 0), (300, 0), (600, 0), (900, 0)],
    [(300, 0), (345, 5), (390, 10), (900, 10)],
    [(345, 5), (500, 5), (900, 5)],
    [(600, 0), (645, -5), (900, -5)],
]


def with_slips(line, chance):
    """The line with vertices that repeat, step back, or step back and forth."""
    points = []
    for index, (x, y) in enumerate(line):
        back = (x - chance.uniform(0.01, 0.09), y + chance.uniform(-0.01, 0.01))
        slips = [[(x, y)], [(x, y), (x, y)], [(x, y), back], [(x, y), back, (x, y)]]
        if index == 0:
            slips.append([(x + 0.05, y), (x, y)])
        points += chance.choice(slips)
    return points[:: chance.choice([1, -1])]


def as_features(*lines):
    return json.dumps({"type": "FeatureCollection", "features": [feature(on_earth(line)) for line in lines]})


@settings(max_examples=settings.default.max_examples // 2)
@given(st.randoms(use_true_random=True), st.sampled_from([osm, as_features, lambda *lines: dxf(lines)]))
@pytest.mark.slow
def test_direction_repeats_and_steps_back_change_no_connection(chance, written):
    clean = opened(written(*JOINED_YARD)).layout
    sloppy = opened(written(*(with_slips(line, chance) for line in JOINED_YARD))).layout
    assert kinds(clean) == kinds(sloppy) == {"turnout": 3}
    assert len(turns(sloppy)) == len(turns(clean)) == 12
    whole_m = [sorted(rail.length_m for rail in each.rails.values()) for each in (sloppy, clean)]
    assert whole_m[0] == pytest.approx(whole_m[1], abs=0.3)


def test_a_crossing_with_three_arms_is_no_turnout_unless_the_user_says_so():
    assert "cross" in error_of(station_abm.simulate, FAULTS / "crossing-three-arms/run.yaml")
    found = design(text_of("crossing-three-arms/yard.osm"))
    assert turns(found.layout) == [("east", "west"), ("west", "east")]
    assert [guess.kind for guess in found.guesses] == ["arm"]
    joined = overruled(found, 0, "joined")
    assert ("east", "cross") in turns(joined.layout)
    assert turns(overruled(joined, 0, "apart").layout) == turns(found.layout)


def test_the_control_frame_of_a_smoothed_polyline_is_no_track():
    found = layout("spline-fit/yard.dxf")
    assert (kinds(found), found.track_length_m) == ({"turnout": 1}, pytest.approx(1300, abs=1))


def test_track_in_a_proxy_object_is_read():
    assert layout("proxy-track/yard.dxf").track_length_m == pytest.approx(1900, abs=2)


def test_what_a_drawing_has_beside_lines_is_named():
    assert "external reference yard.dxf" in warned(layout("dxf-xref/host.dxf"))

    def more(space):
        space.add_mline([(0, 30), (900, 30)])
        space.add_mline([(0, 60), (900, 60)], dxfattribs={"layer": "ROADS"})

    words = warned(opened(dxf(more=more)).layout)
    assert "MLINE on layer 0 (1)" in words
    assert "ROADS" not in words
    assert "MLINE" in error_of(opened, dxf([], more=more))


def test_a_block_on_a_frozen_layer_is_left_out_unless_it_is_chosen():
    found = layout("dxf-frozen-insert/frozen.dxf")
    assert kinds(found) == {"turnout": 1}
    assert "VARIANT_B" in warned(found)
    assert kinds(layout("dxf-frozen-insert/frozen.dxf", layers=["TRACK", "VARIANT_B"])) == {"turnout": 2}


def test_a_clipped_block_ends_where_it_is_clipped():
    rails = layout("dxf-xclip/clip.dxf").rails.values()
    assert sorted(rail.points[-1][0] for rail in rails)[-3:] == pytest.approx([500, 500, 500])


def test_a_clipped_block_in_a_moved_block():
    def more(space):
        inner = space.doc.blocks.new("INNER")
        inner.add_line((0, 0), (900, 0))
        outer = space.doc.blocks.new("OUTER")
        XClip(outer.add_blockref("INNER", (0, 0))).set_block_clipping_path([(100, -9), (400, 9)])
        space.add_blockref("OUTER", (5000, 0))

    (rail,) = opened(dxf([], more=more)).layout.rails.values()
    assert rail.points == [(5100, 0), (5400, 0)]


def test_escaped_letters_are_decoded_in_binary_dxf_too():
    binary = layout("dxf-codepage/bin-cp1252.dxf")
    assert lengths(binary) == lengths(layout("dxf-codepage/asc-cp1252.dxf"))
    assert "3б" in binary.tracks
    assert "Рамка" in warned(binary)


def test_directional_and_diverging_limits():
    assert [rail.speed_kmh for rail in layout("directional-speed/yard.osm").rails.values()] == [10, 10, 10]
    found = layout("osm-speed/diverging.json")
    (branch,) = (way.rail.name for port, way in found.joints["1"].ports.items() if port == "branch")
    assert branch_limits(found) == {branch: 25}
    assert found.rails["3"].speed_kmh == 24


def test_a_diverging_limit_lies_on_the_side_that_the_map_names():
    answer = json.loads(text_of("osm-speed/diverging.json"))
    answer["elements"][0]["tags"]["railway:turnout_side"] = "right"
    assert branch_limits(opened(json.dumps(answer)).layout) == {"1": 25}


def test_inclines_in_any_unit_and_direction():
    rails = layout("osm-incline/incline.json").rails
    assert [rails[name].gradient_permille for name in "123"] == pytest.approx([-17.5, -12, 5], abs=0.05)
    westwards = [(900, 0), (0, 0)]
    as_gis = json.dumps(feature(on_earth(westwards), incline="5‰"))
    for text in osm(westwards, incline="5‰"), as_gis:
        assert opened(text).layout.rails["u1"].gradient_permille == 5  # it rises westwards


@pytest.mark.parametrize(
    "tag", ["maxspeed=walk", "incline=up", "incline=45%", "oneway=yes", "tracks=2", "maxspeed:freight=10"]
)
def test_a_tag_that_is_not_read_is_named(tag):
    key, value = tag.split("=")
    assert f"{tag} (1)" in warned(opened(osm([(0, 0), (900, 0)], **{key: value})).layout)


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ({"speed_kmh": "fast"}, "speed_kmh=fast"),
        ({"Уклон": 2}, "уклон"),
        ({"role": "hump"}, "role=hump"),
        ({"other_tags": '"gauge"=>"1520","oneway"=>"yes"'}, "oneway=yes"),
    ],
)
def test_an_attribute_that_is_not_read_is_named(attributes, words):
    assert words in warned(opened(geojson(feature(on_earth([(0, 50), (900, 50)]), **attributes))).layout)


def test_other_track_on_a_map_is_named_and_a_tram_is_not():
    answer = json.loads(osm(*([(0, y), (900, y)] for y in (0, 10, 20, 30))))
    for way, railway in zip(answer["elements"], ["Rail ", "narrow_gauge", "tram", "rial"], strict=True):
        way["tags"]["railway"] = railway
    found = opened(json.dumps(answer)).layout
    assert found.track_length_m == pytest.approx(900, abs=0.01)
    assert warned(found).endswith("matter: railway=narrow_gauge (1), railway=rial (1).")


def test_the_remark_of_an_unfinished_answer_is_shown():
    for name in "partial.json", "partial.osm":
        assert "Query timed out" in warned(layout(f"overpass-remark/{name}"))
    assert "Query timed out" in error_of(layout, "overpass-remark/empty.json")


def test_each_speed_profile_holds_by_itself():
    assert layout("railml-speed-profiles/yard.railml").rails["1"].speed_kmh == 20
    rails = layout("railml-profiles/end.xml").rails
    assert (rails["1/2"].speed_kmh, rails["1"].speed_kmh) == (15, 40)


def test_a_connections_limit_and_what_is_closed():
    text = text_of("railml-profiles/connspeed.xml")
    in_use = text.replace('disabled="true"', 'disabled="false"')
    assert branch_limits(opened(in_use.replace(' passable="false"', "")).layout) == {"2": 15}
    impassable = opened(in_use).layout
    assert (lengths(impassable), turns(impassable)) == ({"1": 800, "2": 600}, [])
    for closed in text, text.replace(' passable="false"', ""):
        found = opened(closed).layout
        assert lengths(found) == {"1": 800}
        assert "out of use, and left out: 2." in warned(found)


def test_railml_limits_of_a_group_and_unread_elements():
    more = '<infraAttrGroupRefs><infraAttrGroupRef ref="g"/></infraAttrGroupRefs><derailer pos="9"/>'
    group = '<infraAttributes id="g"><speeds><speed vMax="25"/></speeds></infraAttributes><tracks>'
    found = opened(railml(track("I", 500, more=more)).replace("<tracks>", group)).layout
    assert found.rails["I"].speed_kmh == 25
    assert "derailer (1)" in warned(found)


def test_a_straight_connection_is_the_straight_leg():
    ports = layout("railml-course/straight.xml").joints["W1"].ports
    assert {port: way.rail.name for port, way in ports.items()} == {
        "toe": "1/2",
        "straight": "2",
        "branch": "1",
    }


@pytest.mark.parametrize(("name", "slip"), [("true-false", ("a", "b")), ("false-true", ("b", "a"))])
def test_a_slips_stated_side(name, slip):
    found = layout(f"railml-slip/{name}.xml")
    passages = {(one.split("/")[0], other.split("/")[0]) for one, other in turns(found)}
    assert (("in", "main") in passages, ("main", "out") in passages) == (
        slip == ("a", "b"),
        slip == ("b", "a"),
    )
    assert ("in", "out") in passages
    assert found.warnings == []


@pytest.mark.parametrize(
    ("name", "track_name"),
    [
        ("railml-encoding/latin1.xml", "2Ø"),
        ("railml-encoding/latin2.xml", "Plzeň Łódź"),
        ("shp-codepage/ldid1251.shp", "1а"),
        ("shp-codepage/ldid1250.shp", "Łódź"),
        ("shp-codepage/cpg88595.shp", "Вытяжка"),
    ],
)
def test_a_declared_encoding_wins(name, track_name):
    assert track_name in layout(name).tracks


def test_a_guessed_code_page_is_said_and_can_be_replaced():
    files = shapes(rows=[([YARD["1"]], "Łódź", "rail")], encoding="cp1250")
    guessed = opened(files["yard.shp"], "yard.shp", files).layout
    assert "read as cp1252, with words such as “£ódŸ”" in warned(guessed)
    told = opened(files["yard.shp"], "yard.shp", files, encoding="cp1250").layout
    assert (list(told.tracks), told.warnings) == (["Łódź"], [])


def test_a_field_name_that_dbf_has_cut_short():
    assert {rail.gradient_permille for rail in layout("shp-field-names/tracks.shp").rails.values()} == {12}


@pytest.mark.parametrize("name", ["flyover.shp", "flyover.geojson"])
def test_lines_at_different_heights_dont_meet(name):
    assert layout(f"gis-flyover/{name}").joints == {}


@pytest.mark.parametrize(
    ("heights_m", "joints"),
    [((100, 108, 100), {}), ((92, 100, 140), {"diamond": 1}), ((100,) * 3, {"diamond": 1})],
)
@pytest.mark.parametrize("level_line", [[(0, 0), (800, 0)], [(0, 0), (400, 0), (800, 0)]])
def test_the_heights_at_the_crossing_count(heights_m, joints, level_line):
    over = zip(on_earth([(0, -60), (400, 0), (800, 60)]), heights_m, strict=True)
    features = [
        feature([[*place, 100] for place in on_earth(level_line)]),
        feature([[*place, height_m] for place, height_m in over]),
    ]
    assert kinds(opened(json.dumps({"type": "FeatureCollection", "features": features})).layout) == joints


def test_railml_3_with_a_root_in_small_letters():
    assert lengths(layout("railml3-message/yard.xml")) == {"e1": 300}


def test_packed_files_are_read():
    plain = layout("packed-file-message/yard.osm")
    packed = layout("packed-file-message/yard.osm.gz")
    assert (packed.name, lengths(packed)) == ("yard", lengths(plain))
    for pack in gzip.compress, bz2.compress:
        assert opened(pack(dxf())).layout.track_length_m == pytest.approx(YARD_M)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (gzip.compress(dxf())[:-40], "damaged or cut short"),
        (gzip.compress(b" " * 2**20) * 51, "unpacks to more than 50 MB"),
        (gzip.compress(gzip.compress(dxf())), "gzip archive"),
        (b"7z\xbc\xaf\x27\x1c\0\4", "7-Zip archive"),
        (b"%PDF-1.7\n", "not a layout"),
    ],
    ids=range(5),
)
def test_a_packed_file_that_is_refused(data, words):
    assert words in error_of(opened, data)


def test_the_other_layouts_in_a_zip_are_named():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("tracks.dxf", dxf())
        archive.writestr("stage-2.dxf", dxf())
    assert "were not read: stage-2.dxf" in warned(opened(stream.getvalue()).layout)
