"""Profiles, crests, retarders and curves in the general form."""

import math

import pytest

from station_abm import load_layout
from station_abm.errors import InputError
from station_abm.track.path import Way

YARD = """
lead: Lead
turnouts: [{name: 1}]
tracks:
  - {name: Lead, B: 1.toe, length_m: 300, %s}
  - {name: a, A: 1.straight, length_m: 500, %s}
  - {name: b, A: 1.branch, length_m: 500, gradient_permille: 2}
"""
HUMP = "profile: [{gradient_permille: -8}, {length_m: 40, gradient_permille: 45}]"


@pytest.fixture
def yard(tmp_path):
    def load(lead="main: false", track="main: false"):
        path = tmp_path / "yard.yaml"
        path.write_text(YARD % (lead, track))
        return load_layout(path)

    return load


def test_a_tracks_profile_runs_from_its_post_and_goes_on_to_the_points(yard):
    profile = "profile: [{length_m: 100, gradient_permille: 3}, {length_m: 400, gradient_permille: -0.5}]"
    rail = yard(track=f"{profile}, retarders: [{{at_m: 10, length_m: 4}}]").rails["a"]
    assert Way(rail, True).slopes == ((152, 3), (400, -0.5))  # the post is 15 + 37 m from the points
    assert Way(rail, False).slopes == ((400, 0.5), (152, -3))
    assert rail.gradient_permille == pytest.approx((300 - 200) / 500)
    assert rail.retarders == (("a/1", 62, 66, 1.2, 0.3),)


def test_one_gradient_is_a_profile_of_one_slope(yard):
    assert Way(yard().rails["b"], False).slopes == ((552, -2),)


@pytest.mark.parametrize(
    ("crest", "forward", "crest_m"),
    [("{}", True, 260), ("{at_m: 255}", True, 255), ("{towards: A}", False, 40)],
)
def test_a_crest_is_the_highest_place_unless_given(yard, crest, forward, crest_m):
    layout = yard(lead=f"{HUMP}, crest: {crest}")
    assert layout.humps == (("Lead", Way(layout.rails["Lead"], forward), crest_m),)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ("profile: [{length_m: 552, gradient_permille: 1}]", "552.0 m.*useful length, 500.0 m"),
        ("profile: [{length_m: 500, gradient_permille: 1}, {gradient_permille: 2}]", "add up to 500.0"),
        ("profile: [{gradient_permille: 1}, {gradient_permille: 2}]", "only one stretch"),
        ("gradient_permille: 1, profile: [{gradient_permille: 1}]", "Keep one"),
        ("retarders: [{at_m: 495}]", "from -52.0 to 487.5 m"),
        ("retarders: [{at_m: 20}, {at_m: 10}]", "overlaps a/1"),
        ("retarders: [{at_m: 0, name: R}, {at_m: 50, name: R}]", "“R” is repeated"),
        ("crest: {at_m: 600}", "off the rail"),
    ],
)
def test_what_does_not_fit_the_rail_is_refused_by_its_line(yard, keys, said):
    with pytest.raises(InputError, match=f"yard.yaml, line 6.*{said}"):
        yard(track=keys)


def test_without_coordinates_a_branch_curves_by_its_turnouts_angle(yard):
    rails = yard(lead="curve_deg: 12").rails
    assert [rails[name].curve_deg for name in ("Lead", "a")] == [12, 0]
    assert rails["b"].curve_deg == pytest.approx(math.degrees(math.atan(1 / 9)), abs=0.05)


def test_a_drawing_gives_its_curves_and_not_its_wobble(tmp_path):
    angles = [math.radians(degree) for degree in range(41)]
    arc = [[300 * math.sin(angle), 300 * math.cos(angle)] for angle in angles]
    wobbly = [[11 * index, 0.05 * (index % 2)] for index in range(80)]
    path = tmp_path / "drawn.yaml"
    path.write_text(f"tracks: [{{name: arc, points: {arc}}}, {{name: straight, points: {wobbly}}}]")
    rails = load_layout(path).rails
    assert rails["arc"].curve_deg == pytest.approx(40, abs=2.5)
    assert rails["straight"].curve_deg == 0
