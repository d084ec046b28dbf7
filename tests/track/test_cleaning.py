"""Sloppy drawings, and overruling what was guessed about them."""

import math

import pytest

from station_abm.track.editing import edited, overruled
from station_abm.track.guesses import CHOICES
from tests.support import error_of
from tests.track.drawings import design, dxf, feature, kinds, on_earth, turns

MAIN = [(0, 0), (600, 0)]
BRANCH = [(200, 0), (245, 5), (600, 5)]
BOTH_M = 600 + math.hypot(45, 5) + 355
CROSS = [(100, -20), (460, 20)]


def guessed(found):
    return [guess.kind for guess in found.guesses]


def ruled(found, kind, choice):
    return overruled(found, guessed(found).index(kind), choice)


@pytest.mark.parametrize(
    "start", [(200, 0), (200.3, 0.08), (199.1, -0.1)], ids=["exact", "short", "overshot"]
)
def test_a_t_joint_is_a_turnout_until_it_is_overruled(start):
    found = design(dxf([MAIN, [start, *BRANCH[1:]]]))
    assert (kinds(found.layout), guessed(found)) == ({"turnout": 1}, ["tee"])
    assert found.layout.joints["n1"].ports["toe"].rail.points[0] == (0, 0)
    apart = ruled(found, "tee", "apart")
    assert (kinds(apart.layout), len(apart.layout.rails)) == ({}, 2)
    assert 600 in [pytest.approx(rail.length_m) for rail in apart.layout.rails.values()]
    assert kinds(ruled(apart, "tee", "joined").layout) == {"turnout": 1}


def test_near_ends_are_joined_and_farther_ones_are_offered():
    lines = [[(0, 0), (100, 0)], [(100.2, 0.1), (200, 0)], [(201.5, 0), (300, 0)], [(310, 0), (400, 0)]]
    found = design(dxf(lines))
    assert [(guess.kind, guess.metres) for guess in found.guesses] == [("snap", 0.224), ("gap", 1.5)]
    assert sorted(rail.length_m for rail in found.layout.rails.values()) == pytest.approx([90, 98.5, 200])
    assert len(ruled(found, "snap", "apart").layout.rails) == 4
    joined = ruled(found, "gap", "joined")
    assert sorted(rail.length_m for rail in joined.layout.rails.values()) == pytest.approx([90, 300])
    assert len(ruled(joined, "gap", "apart").layout.rails) == 3
    assert len(design(dxf(lines), snap_m=2).layout.rails) == 2


@pytest.mark.parametrize(
    "again",
    [
        [MAIN],
        [BRANCH[::-1]],
        [[(0.02, 0.03), (300, -0.04), (599.97, 0.01)]],
        [[(100, 0.03), (400, 0.02)]],
        [[(300, 0), (400, 0)], [(400, 0), (600, 0)], MAIN, MAIN],
    ],
    ids=["same", "reversed", "traced", "over the turnout", "many"],
)
def test_what_is_drawn_twice_counts_once(again):
    found = design(dxf([MAIN, BRANCH, *again]))
    assert found.layout.track_length_m == pytest.approx(BOTH_M, abs=0.1)
    assert kinds(found.layout) == {"turnout": 1}
    assert "duplicate" in guessed(found)


@pytest.mark.parametrize(
    "lines",
    [[MAIN, [(300, 0), (400, 0)]], [MAIN, [(500, 0), (600, 0)]], [[(0, 0), (350, 0)], [(250, 0), (600, 0)]]],
    ids=["within", "at the end", "overlapping"],
)
def test_a_stretch_that_lies_exactly_on_another_is_a_duplicate_and_no_turnout(lines):
    found = design(dxf(lines))
    assert [(guess.kind, guess.metres) for guess in found.guesses] == [("duplicate", 100)]
    assert found.layout.track_length_m == pytest.approx(600)


def test_lines_that_overlap_are_one_rail():
    layout = design(dxf([[(0, 0), (110, 0)], [(90, 0.02), (200, 0)]])).layout
    assert [rail.length_m for rail in layout.rails.values()] == [pytest.approx(200, abs=0.01)]


def test_a_duplicate_can_be_kept():
    found = design(dxf([MAIN, [(0, 0.1), (600, 0.1)]]))
    kept = ruled(found, "duplicate", "kept")
    assert kept.layout.track_length_m == pytest.approx(1200, abs=0.1)
    assert ruled(kept, "duplicate", "dropped").layout.track_length_m == pytest.approx(600, abs=0.1)


def test_a_piece_of_nine_centimetres_still_connects():
    lines = [[(0, 0), (100, 0)], [(100, 0), (100.09, 0)], [(100.09, 0), (200, 0)]]
    found = design(dxf(lines))
    assert ([rail.length_m for rail in found.layout.rails.values()], guessed(found)) == ([200], [])


def test_a_short_last_piece_is_kept():
    layout = design(dxf([[(0, 0), (100, 0)], [(100.01, 0), (100.4, 0)]])).layout
    assert [rail.length_m for rail in layout.rails.values()] == [pytest.approx(100.4)]


def test_angles_tell_a_three_way_turnout_from_a_crossing():
    assert kinds(design(dxf([MAIN, BRANCH, [(200, 0), (245, -5), (600, -5)]])).layout) == {"three-way": 1}
    assert kinds(design(dxf([MAIN, BRANCH, [(200, 0), (155, -5), (0, -5)]])).layout) == {"diamond": 1}


def test_every_choice_for_a_crossing_from_every_other():
    paths = {"diamond": 2, "single-slip": 3, "other-single-slip": 3, "double-slip": 4, "bridge": 0}
    found = design(dxf([MAIN, CROSS]))
    assert (kinds(found.layout), guessed(found)) == ({"diamond": 1}, ["diamond"])
    for first in CHOICES["diamond"]:
        for second in CHOICES["diamond"]:
            layout = overruled(overruled(found, 0, first), 0, second).layout
            assert layout.graph.number_of_edges() == 2 * paths[second]
            assert layout.track_length_m == pytest.approx(600 + math.hypot(360, 40))
    one, other = (turns(overruled(found, 0, side).layout) for side in ("single-slip", "other-single-slip"))
    assert one != other
    assert "Did you mean “bridge”?" in error_of(overruled, found, 0, "brige")


def test_what_crosses_at_another_height_is_a_bridge():
    found = design(dxf([MAIN], more=lambda space: space.add_line((100, -20, 8), (460, 20, 8))))
    assert (kinds(found.layout), guessed(found)) == ({}, [])


@pytest.mark.parametrize(
    ("line", "tags", "guesses"),
    [(CROSS, {}, ["diamond"]), (CROSS, {"bridge": "yes"}, []), ([(250, -99), (350, 99)], {}, ["bridge"])],
)
def test_lines_of_a_map_that_cross_without_a_point(line, tags, guesses):
    features = [feature(on_earth(MAIN)), feature(on_earth(line), **tags)]
    found = design({"type": "FeatureCollection", "features": features})
    assert guessed(found) == guesses
    if guesses == ["bridge"]:
        assert kinds(overruled(found, 0, "diamond").layout) == {"diamond": 1}


def test_a_hairpin_can_be_given_a_toe():
    found = design(dxf([[(200, 0), (600, 0)], BRANCH]))
    turnout = ruled(found, "hairpin", "turnout")
    assert (kinds(found.layout), kinds(turnout.layout)) == ({"hairpin": 1}, {"turnout": 1})
    assert ruled(turnout, "hairpin", "hairpin").layout.track_length_m == found.layout.track_length_m


def test_a_name_can_be_refused():
    found = design(dxf([MAIN], more=lambda space: space.add_text("North", dxfattribs={"insert": (300, 2)})))
    unnamed = ruled(found, "name", "unnamed")
    assert (list(found.layout.tracks), list(unnamed.layout.tracks)) == (["North"], ["u1"])
    assert list(ruled(unnamed, "name", "named").layout.tracks) == ["North"]


def test_a_guess_can_be_overruled_after_other_edits():
    found = edited(design(dxf([MAIN, CROSS])), "rename_turnout", {"name": "n1", "to": "5/7"})
    assert overruled(found, 0, "double-slip").layout.joints["5/7"].kind == "double-slip"
    gone = edited(found, "remove", {"names": ["u3", "u4"]})
    assert "changed since the import" in error_of(overruled, gone, 0, "double-slip")
