import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station_abm import InputError
from station_abm.track.editing import edited, started
from station_abm.track.editing.faults import faults
from station_abm.track.summary import summary
from station_abm.track.writing import as_yaml
from tests.support import EXAMPLES, error_of, layout_of, loop, shunt
from tests.track.drawings import YARD, design, dxf, geojson, kinds, lengths, railml, turns
from tests.track.test_networks import crossed

# Track 3 is a loop beside I, with 1/9 turnouts at 300 and 900.
DRAWN_LOOP = {
    "turnouts": [{"name": 1}, {"name": 2}],
    "tracks": [
        {"name": "W", "B": "1.toe", "points": [(0, 0), (300, 0)]},
        {"name": "I", "A": "1.straight", "B": "2.straight", "points": [(300, 0), (900, 0)]},
        {"name": "3", "A": "1.branch", "B": "2.branch", "points": [(300, 0), (345, 5), (855, 5), (900, 0)]},
        {"name": "E", "A": "2.toe", "points": [(900, 0), (1200, 0)]},
    ],
}
STARTS = {
    "fan": lambda: started({"throat": "fan", "tracks": 4, "length_m": 850}),
    "ladder": lambda: started({"throat": "ladder", "tracks": 3, "length_m": 850}),
    "typed": lambda: design((EXAMPLES / "double-ended/double-ended.yaml").read_bytes()),
    "drawn": lambda: design(DRAWN_LOOP),
    "schematic": lambda: design(railml()),
}


def start(name):
    return STARTS[name]()


def edit(found, edit_name, **given):
    return edited(found, edit_name, given)


def posts(found):
    return {track["name"]: track["post_m"] for track in summary(found.layout)["tracks"]}


def test_a_track_is_added_to_a_ladder_as_the_short_form_would_have_it():
    longer = edit(start("ladder"), "add_track", beside="3")
    assert posts(longer) == pytest.approx({"1": 52, "2": 94.5, "3": 137, "4": 137})
    assert lengths(longer.layout) == pytest.approx({"1": 850, "2": 850, "3": 807.5, "4": 850, "Lead": 550})
    assert (longer.made, longer.layout.warnings, crossed(longer.layout)) == ("4", [], [])
    assert posts(edit(longer, "set_turnouts", values={"d0": "6,5"}))["4"] == pytest.approx(125)


def test_tracks_move_apart_for_one_between_them():
    layout = edit(start("fan"), "add_track", beside="2", side="right").layout
    rows = sorted(
        (-track.rail.points[-1][1], name) for name, track in layout.tracks.items() if name != "Lead"
    )
    assert [name for _, name in rows] == ["1", "2", "5", "3", "4"]
    assert crossed(layout) == []


@pytest.mark.parametrize(
    ("name", "beside"), [("fan", "4"), ("typed", "5"), ("drawn", "3"), ("schematic", "3"), ("drawn", "W")]
)
def test_removing_a_new_track_gives_the_old_layout_back(name, beside):
    old = start(name)
    new = edit(old, "add_track", beside=beside)
    assert len(new.layout.entries(new.layout.tracks[new.made])) == len(
        old.layout.entries(old.layout.tracks[beside])
    )
    assert (new.layout.warnings, crossed(new.layout)) == ([], [])
    back = edit(new, "remove", names=[new.made]).layout
    assert lengths(back) == pytest.approx(lengths(old.layout), abs=0.01)
    assert turns(back) == turns(old.layout)


def test_a_drawn_track_needs_room():
    assert "would run into 3" in error_of(edit, start("drawn"), "add_track", beside="I", side="left")
    layout = edit(start("drawn"), "add_track", beside="I").layout
    assert layout.rails["4"].point(260)[1] == pytest.approx(-5.3)


@pytest.mark.parametrize("name", ["drawn", "schematic"])
@pytest.mark.parametrize(("towards", "side"), [("A", "left"), ("A", "right"), ("B", "left"), ("B", "right")])
def test_a_turnout_leads_where_it_is_told(name, towards, side):
    rail = "E" if name == "drawn" else "I/3"
    new = edit(start(name), "insert_turnout", name=rail, at_m=120, towards=towards, side=side, length_m=40)
    track = new.layout.tracks[new.made]
    (x, y), (points_x, points_y) = (
        track.rail.points[0 if towards == "A" else -1],
        new.layout.joints["4"].point,
    )
    assert (x > points_x, y > points_y) == (towards == "B", side == "left")
    assert track.length_m == pytest.approx(40, abs=0.1)


@pytest.mark.parametrize(
    "form", [DRAWN_LOOP, loop((500, 500)), railml()], ids=["drawn", "typed", "schematic"]
)
@pytest.mark.parametrize("towards", "AB")
def test_a_crossover_joins_two_tracks_one_way(form, towards):
    old = design(form)
    one, other = ("I", "3") if "I" in old.layout.tracks else ("1", "2")
    new = edit(old, "insert_crossover", name=one, at_m=250, towards=towards, other=other).layout
    assert kinds(new) == {"turnout": 4}
    assert {one, other, f"{one}/{4 if old.form.schematic else 2}", f"{other}/2"} <= new.tracks.keys()
    assert 40 < new.track_length_m - old.layout.track_length_m < 80
    assert (new.warnings, crossed(new)) == ([], [])


def test_a_crossover_may_not_cut_through_a_track():
    assert "run into 2" in error_of(
        edit, start("typed"), "insert_crossover", name="1", at_m=300, towards="B", other="3"
    )


@pytest.mark.parametrize("by_m", [150, -60])
@pytest.mark.parametrize(
    ("name", "track", "with_it"),
    [("fan", "2", ""), ("drawn", "W", ""), ("drawn", "I", "3"), ("typed", "2", "1345")],
)
def test_a_length_changes_alone_or_with_its_park(name, track, with_it, by_m):
    old = lengths((found := start(name)).layout)
    new = edit(found, "lengthen", name=track, length_m=old[track] + by_m).layout
    assert lengths(new) == pytest.approx(
        {n: m + by_m * (n in [track, *with_it]) for n, m in old.items()}, abs=0.01
    )
    assert new.to_scale


def test_dimensions_for_all_turnouts_or_for_one():
    wider = edit(start("fan"), "set_turnouts", values={"a0": 20, "l_dp": 40})
    assert set(posts(wider).values()) == {20 + 47.5 + 40}
    one = edit(wider, "set_turnouts", names=["3"], values={"l_dp": 50})
    assert posts(one) == {"1": 117.5, "2": 117.5, "3": 107.5, "4": 107.5}
    assert set(posts(edit(one, "set_turnouts", values={"l_dp": 37})).values()) == {104.5}
    drawn = edit(start("drawn"), "set_turnouts", names=["1"], values={"l_dp": 45})
    assert lengths(drawn.layout)["I"] == pytest.approx(600 - 45 - 4.1 * math.hypot(9, 1), abs=0.1)


def test_names_roles_and_limits_reach_the_file():
    found = edit(start("fan"), "rename_rail", name="Lead", to="007")
    found = edit(found, "rename_turnout", name="1", to="NO")
    found = edit(found, "set_rails", names=["1", "2"], values={"role": "sorting", "speed_kmh": "12,5"})
    found = edit(found, "set_rails", names=["2"], values={"role": "", "B": "open"})
    text = as_yaml(found.form).decode()
    assert (
        "  - {name: 1, A: 3.straight, B: buffer, length_m: 850, speed_kmh: 12.5, role: sorting, y_m: 7.95}\n"
        in text
    )
    layout = layout_of(text)
    assert (layout.leads, "NO" in layout.joints, len(layout.buffers)) == (("007",), True, 4)
    assert [layout.tracks[name].role for name in "12"] == ["sorting", None]


@pytest.mark.parametrize(
    ("name", "given", "words"),
    [
        ("rename_rail", {"name": "1", "to": "2"}, "“2” is taken"),
        ("lengthen", {"name": "1", "length_m": "long"}, "Useful length, m: “long” is not a finite number"),
        ("lengthen", {"name": "9", "length_m": 5}, "no track “9”"),
        ("set_rails", {"names": ["1"], "values": {"speed_kmh": -5}}, "speed_kmh: -5 is too small"),
        ("set_turnouts", {"values": {"b0": 0}}, "b0: 0 is too small"),
        ("insert_turnout", {"name": "1", "at_m": 5000, "towards": "B", "side": "left"}, "would miss 1"),
        ("remove", {"names": list(start("fan").layout.rails)}, "has no track"),
        ("crop", {"outline": [(0, 900), (9, 900), (9, 909)]}, "no track lies in the frame"),
    ],
)
def test_an_edit_that_is_refused(name, given, words):
    assert words in error_of(edited, start("fan"), name, given)


def test_a_crop_cuts_rails_at_its_edge():
    box = [(200, -5), (700, -5), (700, 7), (200, 7)]
    layout = edit(design(dxf()), "crop", outline=box).layout
    assert layout.track_length_m == pytest.approx(500 + math.hypot(63, 7) + 355, abs=0.01)
    assert (kinds(layout), layout.buffers) == ({"turnout": 2}, ())
    east = edit(start("typed"), "crop", outline=[(400, -50), (2000, -50), (2000, 50), (400, 50)]).layout
    assert (sorted(east.joints), east.leads) == (["2", "4", "6", "8"], ("East",))
    assert lengths(east)["1"] == pytest.approx(650 + 52 - 400, abs=0.1)


def test_separate_pieces_are_a_fault_until_they_are_dropped():
    found = design(dxf([*YARD.values(), [(0, 40), (99, 40)]]))
    assert [fault.text for fault in faults(found.form, found.layout)] == [
        "the layout is in 2 separate pieces."
    ]
    found = edit(found, "set_rails", names=["u1"], values={"lead": True})
    assert [fault.rails for fault in faults(found.form, found.layout)] == [["u5"]]
    found = edit(found, "keep_connected", name="u1")
    assert list(faults(found.form, found.layout)) == []


def test_a_train_is_sorted_on_an_edited_import():
    found = edit(design(geojson()), "add_track", beside="3")
    found = edit(found, "set_rails", names=["1/2"], values={"lead": True})
    run = shunt(
        {"1": "NSNS"}, layout=as_yaml(found.form), locomotives={"A": "1/2"}, goal={"2": ["N"], "4": ["S"]}
    )
    assert run.kpis["solved"] == 1


def any_edit(chance, found):
    name, other = (chance.choice(list(found.layout.rails)) for _ in range(2))
    rail = found.layout.rails[name]
    place = {"name": name, "at_m": chance.uniform(0, rail.length_m), "towards": chance.choice("AB")}
    side, (x, y) = chance.choice(["left", "right"]), rail.point(place["at_m"])
    return chance.choice(
        [
            ("add_track", {"beside": name}),
            ("add_track", {"beside": name, "side": side}),
            ("insert_turnout", place | {"side": side}),
            ("insert_crossover", place | {"other": other}),
            ("lengthen", {"name": name, "length_m": chance.uniform(10, 900)}),
            ("remove", {"names": [name]}),
            ("set_rails", {"names": [name], "values": {"track": chance.random() < 0.5}}),
            ("join_end", {"name": name, "end": place["towards"]}),
            (
                "crop",
                {"outline": [(x - 400, y - 12), (x + 400, y - 12), (x + 400, y + 12), (x - 400, y + 12)]},
            ),
        ]
    )


@settings(max_examples=settings.default.max_examples // 4)
@given(st.sampled_from(list(STARTS)), st.randoms(use_true_random=True))
def test_any_edits_leave_a_layout_that_saves_as_it_is(name, chance):
    found = start(name)
    for _ in range(10):
        before = as_yaml((old := found).form)
        try:
            found = edited(found, *any_edit(chance, found))
        except InputError as error:
            assert not any(
                words in str(error) for words in ("wired", "no rail meets", "repeated", "Fill it in", "port")
            )
        assert as_yaml(old.form) == before, "the version before is untouched"
    assert summary(layout_of(as_yaml(found.form))) | {"warnings": []} == summary(found.layout) | {
        "warnings": []
    }
