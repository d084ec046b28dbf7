"""The version from before the user's changes covers the same area, and has the same leads and names."""

import pytest

from station_abm.track.editing import edited, overruled
from station_abm.track.editing.old_version import old_after_edit, old_after_ruling
from tests.track.drawings import YARD, design, dxf, kinds, lengths
from tests.track.test_cleaning import CROSS, MAIN
from tests.track.test_editing import start

FAR_OFF = [(0, 400), (3000, 400)]


def versions(found, *edits):
    """The old and the new version after some edits, each a name and its arguments."""
    old = None
    for name, typed in edits:
        after = edited(found, name, typed)
        old = old_after_edit(old, found, after, name, typed)
        found = after
    return old, found


def frame(left, right, half_height=50):
    corners = [(left, -half_height), (right, -half_height), (right, half_height), (left, half_height)]
    return "crop", {"outline": corners}


def lengthen(name, length_m):
    return "lengthen", {"name": name, "length_m": length_m}


def lead(name, is_lead=True):
    return "set_rails", {"names": [name], "values": {"lead": is_lead}}


def gained_m(old, new):
    return new.layout.track_length_m - old.layout.track_length_m


def test_preparing_alone_makes_no_old_version():
    old, _ = versions(start("drawn"), lead("W"), frame(100, 1100), ("rename_rail", {"name": "I", "to": "X"}))
    assert old is None


@pytest.mark.parametrize("cutting", [frame(100, 1200), ("keep_connected", {"name": "u2"})])
def test_what_is_cut_away_after_an_edit_is_no_saving(cutting):
    found = design(dxf([*YARD.values(), FAR_OFF]))
    old, new = versions(found, lengthen("u2", found.layout.tracks["u2"].length_m + 40), cutting)
    assert gained_m(old, new) == pytest.approx(40, abs=0.01)
    assert old.layout.rails.keys() == new.layout.rails.keys()


def test_a_frame_round_a_shortened_park_keeps_the_whole_old_one():
    shorter_m = start("drawn").layout.tracks["I"].length_m - 200
    old, new = versions(start("drawn"), lengthen("I", shorter_m), frame(200, 750))
    assert kinds(old.layout) == kinds(new.layout) == {"turnout": 2}
    assert lengths(old.layout)["E"] == lengths(new.layout)["E"] == pytest.approx(50)
    assert gained_m(old, new) == pytest.approx(-2 * 200, abs=0.1)


def test_a_crop_cuts_an_old_track_that_a_new_turnout_has_parted():
    siding = "insert_turnout", {"name": "E", "at_m": 60, "towards": "B", "side": "left", "length_m": 40}
    old, new = versions(start("drawn"), siding, frame(0, 1100))
    assert gained_m(old, new) == pytest.approx(new.layout.rails["4"].length_m, abs=0.01)


def test_a_part_that_is_severed_and_dropped_is_no_saving():
    lines = [[(0, 0), (300, 0)], [(300, 0), (900, 0)], [(300, 0), (390, 10), (500, 10)]]
    lines += [[(500, 10), (2000, 10)], [(500, 10), (590, 20), (2500, 20)]]
    found = design(dxf(lines))
    (between,) = (name for name, rail in found.layout.rails.items() if 200 < rail.length_m < 201)
    old, new = versions(found, ("remove", {"names": [between]}), ("keep_connected", {"name": "u3"}))
    assert gained_m(old, new) == pytest.approx(-found.layout.rails[between].length_m)


def test_leads_names_and_roles_that_are_marked_after_an_edit_hold_for_both():
    role = "set_rails", {"names": ["3", "4"], "values": {"role": "sorting"}}
    renaming = "rename_rail", {"name": "E", "to": "East"}
    added = "add_track", {"beside": "I"}
    old, new = versions(start("drawn"), lead("W"), added, lead("W", False), lead("E"), renaming, role)
    assert old.layout.leads == new.layout.leads == ("East",)
    assert old.layout.tracks["3"].role == "sorting"
    assert "4" not in old.layout.tracks


def test_a_lead_that_is_part_of_an_old_track_or_newly_laid():
    siding = "insert_turnout", {"name": "E", "at_m": 200, "towards": "A", "side": "left", "length_m": 40}
    old, _ = versions(start("drawn"), lead("W"), siding, lead("W", False), lead("E/2"))
    assert old.layout.leads == ("E",)
    old, new = versions(start("drawn"), lead("W"), siding, lead("W", False), lead("4"))
    assert (old.layout.leads, new.layout.leads) == (("W",), ("4",))


def test_a_guess_that_is_overruled_after_an_edit_holds_for_both():
    old, new = versions(design(dxf([MAIN, CROSS])), lengthen("u1", 900))
    old = old_after_ruling(old, new, 0, "double-slip")
    assert kinds(old.layout) == kinds(overruled(new, 0, "double-slip").layout) == {"double-slip": 1}
