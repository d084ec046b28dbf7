"""Profiles, crests and retarders through edits, exports and imports."""

import json
import random

import numpy as np
import pytest

from station_abm.errors import InputError
from station_abm.files.source import examples_folder
from station_abm.rolling.bowl import Bowl
from station_abm.track.descents import rolling_routes
from station_abm.track.editing import edited, started
from station_abm.track.exports import as_dxf, as_geojson
from station_abm.track.extending import extended
from station_abm.track.path import Way, slopes_between
from station_abm.track.profiles import fall_m
from station_abm.track.writing import as_yaml
from tests.support import real_yard
from tests.track.drawings import design, feature, on_earth, opened
from tests.track.test_networks import LOOP, railml
from tests.track.test_railml3 import railml3

SMALL = (examples_folder() / "hump-yard" / "small.yaml").read_bytes()


def met_on_the_way(layout, track):
    """The fall at each 10 m from the crest, and the places and heights of the retarders."""
    hump = layout.humps[0]
    path = next(route.path for route in rolling_routes(layout, *hump[1:]) if route.track.name == track)
    slopes = [slope for way in path.ways for slope in way.slopes]
    met = [fall_m(slopes_between(slopes, hump.crest_m, hump.crest_m + at_m)) for at_m in range(0, 500, 10)]
    for way, entry_m in zip(path.ways, path.entries_m, strict=False):
        for retarder in way.rail.retarders:
            met += [entry_m + way.along(retarder.from_m, retarder.to_m)[0], retarder.height_m]
    return pytest.approx(met, abs=0.02)


@pytest.mark.parametrize(
    ("edit", "typed"),
    [
        ("lengthen", {"name": "Hump", "length_m": 1200}),
        ("lengthen", {"name": "Hump", "length_m": 400}),
        ("lengthen", {"name": "1", "length_m": 600}),
        ("set_rails", {"names": ["1"], "values": {"track": True, "role": "sorting"}}),
        ("insert_turnout", {"name": "Hump", "at_m": 900, "towards": "A", "side": "left"}),
        ("remove", {"names": ["2"]}),
    ],
)
@pytest.mark.parametrize("written", [lambda form, _: as_yaml(form), as_dxf, as_geojson])
def test_an_edit_and_an_export_leave_a_cuts_way_as_it_was(edit, typed, written):
    before = design(SMALL)
    after = edited(design(written(before.form, before.layout)), edit, typed)
    again = opened(written(after.form, after.layout)).layout
    assert met_on_the_way(again, "1") == met_on_the_way(before.layout, "1").expected


def test_an_export_keeps_the_curves_and_a_long_profile():
    stretches = [{"length_m": 10, "gradient_permille": index / 10} for index in range(60)]
    values = {"profile": [*stretches, {"gradient_permille": 0}]}
    before = edited(design(SMALL), "set_rails", {"names": ["5"], "values": values})
    again = opened(as_dxf(before.form, before.layout)).layout
    assert np.array(again.rails["5"].profile) == pytest.approx(
        np.array(before.layout.rails["5"].profile), abs=0.01
    )
    assert [rail.curve_deg for rail in again.rails.values()] == [
        rail.curve_deg for rail in before.layout.rails.values()
    ]


def test_a_redrawn_export_keeps_its_hump():
    before = design(SMALL)
    exported = json.loads(as_geojson(before.form, before.layout))
    del exported["features"][11]  # so that the lines must tell how they connect
    assert (
        met_on_the_way(opened(json.dumps(exported)).layout, "1")
        == met_on_the_way(before.layout, "1").expected
    )


def test_a_new_track_lies_like_its_neighbour():
    after = edited(design(SMALL), "add_track", {"beside": "12"})
    rail = after.layout.rails[after.made]
    assert [slope.gradient_permille for slope in rail.profile] == [1.5, 0.6]
    assert len(rail.retarders) == 1


@pytest.mark.parametrize(
    ("edit", "typed", "said"),
    [
        ("insert_turnout", {"name": "1", "at_m": 65, "towards": "B", "side": "left"}, "inside a retarder"),
        ("set_rails", {"names": ["1"], "values": {"retarders": [{"at_m": 2000}]}}, "off the rail"),
        ("lay_hump", {"name": "1"}, "no sorting tracks fan out"),
        ("lay_hump", {"name": "Hump", "at_m": 5000}, "off the rail"),
    ],
)
def test_an_edit_that_does_not_fit_is_refused(edit, typed, said):
    with pytest.raises(InputError, match=said):
        edited(design(SMALL), edit, typed)


def test_a_lengthened_entrance_keeps_the_hump_in_its_place():
    layout = design(SMALL).layout
    longer = extended(layout, {Way(layout.rails["Hump"], False): 300})
    assert longer.humps[0].crest_m == 915 + 300
    assert met_on_the_way(longer, "3") == met_on_the_way(layout, "3").expected


def assert_usual_hump(layout, hump, tracks):
    routes = rolling_routes(layout, hump.way, hump.crest_m)
    assert len(routes) >= tracks
    for route in routes:
        slopes = [slope for way in route.path.ways for slope in way.slopes]
        assert 2 < fall_m(slopes_between(slopes, hump.crest_m, hump.crest_m + route.post_m)) < 4
        assert route.track.rail.retarders
        assert sum(len(way.rail.retarders) for way in route.path.ways) >= 3


def test_a_usual_hump_is_laid_on_a_flat_fan():
    fan = started({"throat": "fan", "tracks": 16, "length_m": 800})
    layout = edited(fan, "lay_hump", {"name": "Lead", "figures": {"descent_permille": 40}}).layout
    (hump,) = layout.humps
    assert hump.way.slopes == ((425, 0), (60, -10), (35, 40), (30, 12))
    assert_usual_hump(layout, hump, 16)


@pytest.mark.slow
def test_grembergs_crests_and_retarders_are_read_and_take_a_usual_profile():
    found = design(real_yard("gremberg.osm").read_bytes())
    assert sum(len(rail.retarders) for rail in found.layout.rails.values()) == 70  # as the file counts them
    assert len(found.layout.humps) == 4
    for hump in found.layout.humps[::2]:
        layout = edited(found, "lay_hump", {"name": hump.name}).layout
        laid = next(each for each in layout.humps if each.name == hump.name)
        assert_usual_hump(layout, laid, 32)
        assert laid.way.rail.length_m - laid.crest_m == pytest.approx(35, abs=0.01)  # to the first turnout


CORNERS = [0, 300, 400, 440, 600, 1500], [100, 100, 101, 99.2, 98, 97.46]
TRUE_SLOPES = [(300, 0), (100, -10), (40, 45), (160, 7.5), (900, 0.6)]


def surveyed(step_m, spoil=lambda height_m: height_m):
    along_m = sorted({*range(0, 1501, step_m), *CORNERS[0]})
    places = on_earth([(at_m, 0) for at_m in along_m])
    heights_m = np.interp(along_m, *CORNERS).tolist()
    line = [(*place, spoil(height_m)) for place, height_m in zip(places, heights_m, strict=True)]
    return opened(json.dumps(feature(line))).layout


@pytest.mark.parametrize("step_m", [5, 20, 1500])
def test_true_heights_give_the_true_profile(step_m):
    layout = surveyed(step_m)
    assert np.array(layout.rails["u1"].profile) == pytest.approx(np.array(TRUE_SLOPES), abs=0.2)
    assert layout.warnings == []


@pytest.mark.parametrize("scatter_m", [0.02, 0.1, 0.5, "whole metres"])
def test_noisy_heights_give_no_absurd_profile(scatter_m):
    chance = random.Random(1)
    layout = surveyed(
        5, round if scatter_m == "whole metres" else lambda true_m: chance.gauss(true_m, scatter_m)
    )
    slopes = layout.rails["u1"].profile
    assert len(slopes) < 16
    assert max(abs(slope.gradient_permille) for slope in slopes) < 50
    assert max(abs(slope.gradient_permille) for slope in slopes_between(slopes, 800, 1500)) < 3
    assert fall_m(slopes) == pytest.approx(2.54, abs=0.6)
    assert "the gradients are smoothed" in layout.warnings[0]


def test_blunders_and_missing_heights_are_left_out():
    spoilt = iter([0 if index % 9 == 4 else 1.07 if index == 50 else 1 for index in range(200)])
    layout = surveyed(20, lambda true_m: true_m * next(spoilt))
    assert fall_m(slopes_between(layout.rails["u1"].profile, 400, 1500)) == pytest.approx(3.54, abs=0.05)
    assert "heights far from their neighbours (1)" in layout.warnings[0]


def test_a_maps_heights_crest_and_retarder():
    tags = [
        {"ele": "50"},
        {"ele": "51 m", "railway": "hump_yard"},
        {"railway": "rail_brake"},
        {"ele": "48,0"},
    ]
    places = on_earth([(300, 0), (200, 0), (150, 0), (0, 0)])
    elements = [
        {"type": "node", "id": number, "lon": lon, "lat": lat, "tags": tags[number]}
        for number, (lon, lat) in enumerate(places)
    ]
    elements.append({"type": "way", "id": 9, "nodes": [0, 1, 2, 3], "tags": {"railway": "rail"}})
    layout = opened(json.dumps({"elements": elements})).layout
    (hump,) = layout.humps
    assert (hump.way.forward, hump.crest_m) == (False, pytest.approx(100, abs=0.1))
    assert np.array(hump.way.slopes) == pytest.approx(np.array([(100, -10), (200, 15)]), abs=0.1)
    assert hump.way.rail.retarders[0][1:3] == pytest.approx((143.75, 156.25), abs=0.1)


def test_railml_gives_gradients_that_change_along_a_rail():
    changes = '<gradientChange pos="350" slope="4"/><gradientChange pos="450" slope="-1"/>'
    first = LOOP[0].replace("</track>", f"<trackElements>{changes}</trackElements></track>")
    profile = opened(railml(first, LOOP[1])).layout.rails["I"].profile
    assert [slope.gradient_permille for slope in profile] == [0, -4, 1]
    assert profile[1].length_m == 100
    located = '<associatedNetElement netElementRef="a" intrinsicCoordBegin="0.25" intrinsicCoordEnd="0.5"/>'
    curve = f'<gradientCurve gradient="-3"><linearLocation>{located}</linearLocation></gradientCurve>'
    assert opened(railml3({"a": 400}, [], more=curve)).layout.rails["a"].profile == (
        (100, 0),
        (100, 3),
        (200, 0),
    )


def test_a_rail_with_too_many_changes_of_gradient_keeps_its_fall():
    changes = "".join(f'<gradientChange pos="{310 + step / 5}" slope="{step % 2}"/>' for step in range(1201))
    first = LOOP[0].replace("</track>", f"<trackElements>{changes}</trackElements></track>")
    assert fall_m(opened(railml(first, LOOP[1])).layout.rails["I"].profile) == pytest.approx(-0.12, abs=1e-4)


def test_a_hump_is_laid_along_the_way_that_its_cuts_take():
    """From turnout 1 to turnout 2 there is a track, where wagons may stand, and a longer link."""
    yard = {
        "lead": "Hump",
        "turnouts": [{"name": number} for number in (1, 2, 3)],
        "tracks": [
            {"name": "Hump", "B": "1.toe", "length_m": 600},
            {"name": "short", "A": "1.straight", "B": "2.straight", "length_m": 20},
            {"name": "1", "A": "3.straight", "length_m": 800},
            {"name": "2", "A": "3.branch", "length_m": 800},
        ],
        "links": [
            {"name": "round", "A": "1.branch", "B": "2.branch", "length_m": 130},
            {"name": "neck", "A": "2.toe", "B": "3.toe", "length_m": 60},
        ],
    }
    layout = edited(design(yard), "lay_hump", {"name": "Hump"}).layout
    (hump,) = layout.humps
    route = rolling_routes(layout, hump.way, hump.crest_m)[0]
    assert [way.rail.name for way in route.path.ways] == ["Hump", "round", "neck", "1"]
    assert Bowl(layout, hump).course("1", 14).path.ways == route.path.ways
    assert layout.rails["round"].gradient_permille > 0
