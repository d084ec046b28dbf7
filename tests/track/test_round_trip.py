"""Export and import again keep lengths and connections, also once the drawing is shaken or stripped."""

import cmath
import io
import json
import random
from contextlib import suppress
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station_abm import InputError
from station_abm.report.layouts import EXPORTS
from station_abm.track.editing import edited, overruled
from station_abm.track.exports import as_dxf, as_geojson
from tests.support import real_yard, short_form
from tests.track.drawings import design, dxf, geojson, kinds, lengths, opened, saved, turns
from tests.track.test_editing import STARTS, any_edit, start

SHAKE_M = 0.03
FEWER = settings(max_examples=settings.default.max_examples // 8)
chances = st.randoms(use_true_random=True)


def station(chance, with_crossing):
    """A curved line anywhere and in any direction, on which tracks and crossovers are laid at random."""
    origin, turn = (
        complex(chance.uniform(-9e4, 9e4), chance.uniform(-9e4, 9e4)),
        cmath.rect(1, chance.uniform(0, 7)),
    )
    bend = chance.uniform(-4e-5, 4e-5)
    lines = [[complex(x, bend * x * x) for x in range(0, 2001, 100)], [20 - 12j, 160 + 14j]][
        : 1 + with_crossing
    ]
    found = design(
        dxf([[((origin + turn * p).real, (origin + turn * p).imag) for p in line] for line in lines])
    )
    if with_crossing:
        found = overruled(
            found, 0, chance.choice(["diamond", "single-slip", "other-single-slip", "double-slip", "bridge"])
        )
    for _ in range(8):
        name, other = (chance.choice(list(found.layout.tracks)) for _ in range(2))
        track, side = found.layout.tracks[name], chance.choice(["left", "right"])
        place = {
            "name": name,
            "at_m": track.from_m + chance.uniform(0.2, 0.8) * track.length_m,
            "towards": chance.choice("AB"),
        }
        edits = [
            ("add_track", {"beside": name}),
            ("insert_turnout", place | {"side": side}),
            ("insert_crossover", place | {"other": other}),
        ]
        with suppress(InputError):
            found = edited(found, *chance.choice(edits))
    return found


def shaken(data, chance):
    """Each point of each line moves by itself, so that nothing meets any more."""
    if data.startswith(b"{"):
        collection, degrees = json.loads(data), SHAKE_M / 111_000
        for geometry in (feature["geometry"] for feature in collection["features"]):
            for place in (
                geometry["coordinates"] if geometry["type"] == "LineString" else [geometry["coordinates"]]
            ):
                place[:] = [each + chance.uniform(-degrees, degrees) for each in place]
        return json.dumps(collection)
    document = ezdxf.read(io.StringIO(data.decode()))
    for line in document.modelspace().query("LWPOLYLINE"):
        line.set_points([shake(point, chance) for point in line.get_points("xy")])
    return saved(document)


def shake(point, chance):
    return tuple(each + chance.uniform(-SHAKE_M, SHAKE_M) for each in point)


def assert_alike(layout, again, within_m):
    assert turns(again) == turns(layout)
    assert kinds(again) == kinds(layout)
    whole_m = [{name: rail.length_m for name, rail in each.rails.items()} for each in (again, layout)]
    assert whole_m[0] == pytest.approx(whole_m[1], abs=within_m)
    assert len(again.buffers) == len(layout.buffers)


@FEWER
@given(chances, st.sampled_from([as_dxf, as_geojson]))
@pytest.mark.slow
def test_an_export_comes_back_the_same(chance, export):
    found = station(chance, with_crossing=True)
    data = export(found.form, found.layout)
    again = opened(data).layout
    assert_alike(found.layout, again, within_m=0.01)
    assert lengths(again) == pytest.approx(lengths(found.layout), abs=0.1)
    assert_alike(found.layout, opened(shaken(data, chance)).layout, within_m=0.2)


@FEWER
@given(chances, st.booleans())
@pytest.mark.slow
def test_bare_shaken_lines_come_back_the_same(chance, exploded):
    layout = station(chance, with_crossing=False).layout
    lines = [rail.points for rail in layout.rails.values()]
    lines = [pair for line in lines for pair in pairwise(line)] if exploded else lines
    lines += chance.sample(lines, 1)
    chance.shuffle(lines)
    again = opened(
        dxf([[shake(p, chance) for p in line[:: chance.choice([1, -1])]] for line in lines])
    ).layout
    assert nx.is_isomorphic(layout.graph, again.graph, lambda a, b: abs(a["length_m"] - b["length_m"]) < 0.3)


@pytest.mark.parametrize("export", [as_dxf, as_geojson])
@pytest.mark.slow
def test_a_real_station_comes_back_after_shaking(export):
    found = design(
        real_yard("gremberg.osm" if export is as_dxf else "haldensleben.overpass.json").read_bytes()
    )
    again = opened(shaken(export(found.form, found.layout), random.Random(1))).layout
    assert_alike(found.layout, again, within_m=0.2)
    assert again.credit == found.layout.credit


@pytest.mark.parametrize("export", [as_dxf, as_geojson])
def test_a_layout_without_coordinates_is_exported_as_it_is_drawn(export):
    found = edited(start("typed"), "set_rails", {"names": ["3"], "values": {"role": "sorting"}})
    again = opened(export(found.form, found.layout)).layout
    assert lengths(again) == pytest.approx(lengths(found.layout), abs=0.5)
    assert ({*again.leads}, again.tracks["3"].role, again.rails["5"].speed_kmh) == (
        {"West", "East"},
        "sorting",
        15,
    )
    assert again.joints["2"].by_hand


def assert_comes_back(found, export):
    again = opened(export(found.form, found.layout)).layout
    assert lengths(again) == pytest.approx(lengths(found.layout), abs=0.1)
    assert_alike(found.layout, again, within_m=0.01)
    assert set(again.leads) == set(found.layout.leads)


def any_setting(chance, found):
    names = chance.choice([None, list(found.layout.joints)[:1]])
    sizes = [{key: chance.uniform(4, 45)} for key in ("a0", "b0", "d0", "l_dp")] + [{"frog": "1/6"}]
    clearance = "set_layout", {"values": {"clearance_m": chance.uniform(3, 5)}}
    return chance.choice([clearance, ("set_turnouts", {"names": names, "values": chance.choice(sizes)})])


@settings(max_examples=settings.default.max_examples // 3)
@given(st.sampled_from(list(STARTS)), chances, st.sampled_from([as_dxf, as_geojson]))
@pytest.mark.slow
def test_after_any_edits_export_and_import_keep_each_useful_length(name, chance, export):
    found = start(name)
    for _ in range(2):  # the second time, what has been imported is edited
        for _ in range(5):
            with suppress(InputError):
                found = edited(found, *chance.choice([any_edit, any_edit, any_setting])(chance, found))
        assert_comes_back(found, export)
        found = design(export(found.form, found.layout))


@pytest.mark.parametrize("export", [as_dxf, as_geojson])
def test_the_example_with_a_short_insert_comes_back(export):
    assert_comes_back(edited(start("typed"), "set_turnouts", {"values": {"d0": 6.25}}), export)


@pytest.mark.parametrize("export", [as_dxf, as_geojson])
@pytest.mark.parametrize("name", ["bad-hersfeld.osm", "weert.railml", "kleine-binckhorst.json"])
def test_a_real_station_comes_back_with_its_clearance(name, export):
    assert_comes_back(design(real_yard(name).read_bytes(), clearance_m=3.5), export)


def test_a_track_added_in_cad_leaves_the_other_lengths_as_they_were():
    found = edited(start("typed"), "set_turnouts", {"values": {"d0": 6.25}})
    document = ezdxf.read(io.StringIO(as_dxf(found.form, found.layout).decode()))
    x, y = found.layout.rails["East"].point(150)
    document.modelspace().add_lwpolyline(
        [(x, y), (x + 90, y + 10), (x + 400, y + 10)], dxfattribs={"layer": "TRACKS"}
    )
    again = opened(saved(document)).layout
    assert len(again.joints) == len(found.layout.joints) + 1
    assert [lengths(again)[name] for name in "12345"] == pytest.approx(
        [lengths(found.layout)[name] for name in "12345"], abs=0.1
    )


def test_geojson_goes_back_to_its_place_on_the_map():
    found = design(geojson())
    (given,), (written,) = (
        [
            each["geometry"]["coordinates"][-1]
            for each in json.loads(data)["features"]
            if each["properties"].get("name") == "2"
        ]
        for data in (geojson(), as_geojson(found.form, found.layout))
    )
    assert written == pytest.approx(given, abs=1e-7)


def test_the_printout_is_to_its_scale_and_names_stay_text():
    found = edited(start("fan"), "rename_rail", {"name": "1", "to": "<b>&"})
    svg = ElementTree.fromstring(EXPORTS["svg"](found.form, found.layout, "uk"))
    texts = [each.text for each in svg.findall("{*}text")]
    assert "<b>& · 850 м" in texts
    assert any("1:4000 уздовж колій" in (text or "") for text in texts)
    xs = [
        float(pair.split(",")[0])
        for line in svg.findall("{*}polyline")[:-1]
        for pair in line.get("points").split()
    ]
    # The two buffer stops stand out by 0.7 mm each.
    assert (svg.get("width"), max(xs) - min(xs)) == ("420mm", pytest.approx((550 + 94.5 + 850) / 4, abs=2))


def test_the_posts_of_our_own_drawing_get_no_warning_but_a_line_among_them_does():
    fan = design(short_form())
    data = as_dxf(fan.form, fan.layout)
    assert opened(data).layout.warnings == []

    document = ezdxf.read(io.StringIO(data.decode()))
    document.modelspace().add_line((0, 50), (500, 50), {"layer": "POSTS"})
    assert opened(saved(document)).notes == ["these layers were not taken as track: POSTS."]


@pytest.mark.parametrize("export", [as_dxf, as_geojson])
def test_signals_come_back(export):
    signals = {"signal_a": "exit", "signal_a_m": 0, "signal_b": "none", "signal_b_m": 12.5}
    fan = edited(design(short_form()), "set_rails", {"names": ["2"], "values": signals})
    track = opened(export(fan.form, fan.layout)).layout.tracks["2"]
    assert {key: getattr(track, key) for key in signals} == signals
