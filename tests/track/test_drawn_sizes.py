"""Turnout dimensions mean the same with coordinates as without."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station_abm import InputError
from station_abm.report.layouts.scene import scene
from station_abm.track.drawn_sizes import sizes_in_force
from station_abm.track.editing import edited
from station_abm.track.exports import as_dxf
from tests.support import error_of, layout_of, real_yard
from tests.track.drawings import design, dxf, lengths
from tests.track.test_editing import DRAWN_LOOP, STARTS, any_edit, start
from tests.track.test_faults import FAULTS

ONE_IN_NINE_POST_M = 4.1 * math.hypot(9, 1)


def ladder():
    return design((FAULTS / "ladder.dxf").read_bytes())


def sized(found, names=None, **values):
    return edited(found, "set_turnouts", {"names": names, "values": values})


def gains_m(old, new):
    return {
        name: length_m - old.layout.tracks[name].length_m for name, length_m in lengths(new.layout).items()
    }


def test_a_tighter_throat_gains_on_every_track():
    old = ladder()
    new = sized(old, l_dp=30)
    assert gains_m(old, new) == pytest.approx(dict.fromkeys("12345", 7) | {"Lead": 0}, abs=0.5)
    assert "as little as 3.3 m apart" in new.layout.warnings[0]
    assert lengths(sized(new, l_dp="").layout) == lengths(old.layout)


def test_the_form_shows_the_dimensions_in_force():
    shown = scene(ladder(), ladder(), "en")
    figures = [shown["settings"][key] for key in ("a0", "b0", "l_dp")]
    assert figures == pytest.approx([0, 1.75 * 9, 37], abs=0.3)
    one_set = sized(ladder(), ["n1"], l_dp=45)
    shown = scene(one_set, one_set, "en")
    assert shown["joints"][0]["l_dp"] == 45
    assert (shown["settings"]["l_dp"], shown["settings"]["ranges"]["l_dp"][-6:]) == (None, " to 45")


def test_l_dp_counts_from_the_centre_where_lines_meet_at_the_points():
    """The branch runs 15 m along the straight leg before it turns off, at 1 in 9."""
    tracks = [
        {"name": "L", "B": "1.toe", "points": [(0, 0), (300, 0)]},
        {"name": "S", "A": "1.straight", "points": [(300, 0), (900, 0)]},
        {"name": "B", "A": "1.branch", "points": [(300, 0), (315, 0), (405, 10), (900, 10)]},
    ]
    found = design({"turnouts": [{"name": 1}], "tracks": tracks})
    sizes = sizes_in_force(found.form, found.layout)["1"]
    assert (sizes.a0, sizes.l_dp) == pytest.approx((15, ONE_IN_NINE_POST_M), abs=0.15)
    assert lengths(sized(found, l_dp=40).layout)["S"] == pytest.approx(600 - 15 - 40)
    assert lengths(sized(found, frog="1/11").layout)["S"] == pytest.approx(600 - 15 - 45.2)


def test_the_centre_of_a_curved_branch_is_where_its_tangent_meets_the_straight():
    """On a radius R, the tangent at a gap g meets the straight leg sqrt(2 R g) / 2 from the points."""
    curve = [(300 + x, x * x / (2 * 190)) for x in range(0, 41, 2)]
    found = design(dxf([[(0, 0), (300, 0), (900, 0)], [*curve, (400, 17), (900, 17)]]))
    assert sizes_in_force(found.form, found.layout)["n1"].a0 == pytest.approx(
        (380 * 1.45) ** 0.5 / 2, abs=0.5
    )


@pytest.mark.parametrize("key", ["a0", "b0", "d0"])
def test_what_would_move_drawn_rails_is_refused(key):
    assert f"{key} is fixed by the drawing" in error_of(sized, ladder(), **{key: 10})
    assert f"move none of them: {key}" in layout_of(DRAWN_LOOP | {"turnout": {key: 10}}).warnings[0]


def test_a_schematic_says_when_d0_moves_nothing():
    found = design(real_yard("weert.railml").read_bytes())
    assert found.layout.warnings == []
    assert "d0 moves nothing here" in sized(found, d0=6).layout.warnings[0]


def test_l_dp_in_a_file_places_the_posts_of_a_drawing():
    assert lengths(layout_of(DRAWN_LOOP | {"turnout": {"l_dp": 45}}))["I"] == pytest.approx(
        600 - 2 * 45, abs=0.1
    )


def test_an_exported_layout_keeps_the_meaning_of_its_dimensions():
    typed = sized(start("fan"), d0=6.25)
    drawn = design(as_dxf(typed.form, typed.layout))
    assert set(sizes_in_force(drawn.form, drawn.layout).values()) == {(15, 15, 6.25, 37)}
    assert gains_m(drawn, sized(drawn, l_dp=30)) == pytest.approx(dict.fromkeys("1234", 7) | {"Lead": 0})


def assert_no_track_is_shorter(old, new):
    for name, length_m in lengths(old.layout).items():
        assert new.layout.tracks[name].length_m >= length_m - 1e-6, name


def assert_smaller_l_dp_shortens_nothing(found, turnout, share):
    shown_m = next(joint["l_dp"] for joint in scene(found, found, "en")["joints"] if joint["name"] == turnout)
    if shown_m and share * shown_m > 0.1:
        assert_no_track_is_shorter(found, sized(found, [turnout], l_dp=share * shown_m))


@settings(max_examples=settings.default.max_examples // 3)
@given(st.sampled_from([*STARTS.values(), ladder]), st.randoms(use_true_random=True))
@pytest.mark.slow
def test_a_smaller_l_dp_never_shortens_a_track(begin, chance):
    found = begin()
    for _ in range(4):
        with suppress(InputError):
            found = edited(found, *any_edit(chance, found))
    for turnout in list(found.layout.joints)[:2]:
        assert_smaller_l_dp_shortens_nothing(found, turnout, chance.uniform(0.5, 1))
    l_dp = chance.uniform(20, 60)
    wide = sized(found, l_dp=l_dp)
    assert_no_track_is_shorter(wide, sized(wide, l_dp=l_dp - chance.uniform(0, 15)))


def test_nor_does_it_in_a_real_station():
    found = design(real_yard("bad-hersfeld.osm").read_bytes())
    tighter = found
    for name, sizes in sizes_in_force(found.form, found.layout).items():
        if sizes.l_dp:
            tighter = sized(tighter, [name], l_dp=sizes.l_dp - 1)
    assert_no_track_is_shorter(found, tighter)
    assert sum(gains_m(found, tighter).values()) > len(found.layout.tracks)
