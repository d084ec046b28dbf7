import math
from itertools import combinations

import pytest

from station_abm.track.obstacles import Obstacles
from station_abm.track.summary import summary
from tests.support import (
    EXAMPLES,
    convert_layout,
    error_of,
    file,
    half_runs,
    layout_of,
    loop,
    refusal,
    short_form,
    shunt,
)


def posts(form):
    return [track["post_m"] for track in summary(layout_of(form))["tracks"]]


def crossing(kind):
    ports = {"a1": "B", "a2": "B", "b1": "A", "b2": "A"}
    tracks = [{"name": port, end: f"x.{port}", "length_m": 100} for port, end in ports.items()]
    return {"turnouts": [{"name": "x", "kind": kind}], "tracks": tracks}


def crossover(link_end="2.branch", east="2.toe", west="2.straight"):
    return {
        "turnouts": [{"name": 1}, {"name": 2}],
        "tracks": [
            {"name": "Iw", "B": "1.toe", "length_m": 200},
            {"name": "Ie", "A": "1.straight", "length_m": 200},
            {"name": "IIw", "B": west, "length_m": 200},
            {"name": "IIe", "A": east, "length_m": 200},
        ],
        "links": [{"A": "1.branch", "B": link_end}],
    }


def test_posts_follow_the_turnouts_before_a_track():
    assert posts(short_form("fan", [99] * 4)) == [94.5] * 4
    assert posts(short_form("fan", [99] * 5)) == [137, 137, 94.5, 94.5, 94.5]
    assert posts(short_form("ladder", [99] * 4)) == [52, 94.5, 137, 137]
    assert posts(short_form("ladder", [99] * 3, turnout={"a0": 7, "b0": 10, "d0": 30, "l_dp": 25})) == [
        32,
        79,
        79,
    ]


def test_the_summary_of_the_fan():
    facts = summary(layout_of(short_form(tracks=(1050, 850, 850, 850), turnout={"d0": 100})))
    assert facts["turnouts"] == 3
    assert facts["track_length_m"] == 550 + 2 * 130 + 4 * 52 + 3600
    assert [(track["name"], track["length_m"]) for track in facts["tracks"]] == [
        ("1", 1050),
        *((n, 850) for n in "234"),
    ]


@pytest.mark.parametrize("throat", ["fan", "ladder"])
@pytest.mark.parametrize("count", [2, 3, 4, 7, 8, 9, 13, 16, 32])
@pytest.mark.parametrize("turnout", [{}, {"d0": 40, "l_dp": 25}])
def test_coordinates_are_true_to_scale_and_keep_tracks_apart(throat, count, turnout):
    layout = layout_of(short_form(throat, [300] * count, turnout=turnout))
    for rail in layout.rails.values():
        assert rail.drawn_m[-1] == pytest.approx(rail.length_m, abs=1e-6)
    for way, onward in layout.graph.edges:
        assert (
            math.dist(
                way.rail.points[-1 if way.forward else 0], onward.rail.points[0 if onward.forward else -1]
            )
            < 1e-6
        )
    lines = [[track.entered("A").point(m) for m in range(0, 60, 2)] for track in layout.tracks.values()]
    assert min(math.dist(p, q) for one, other in combinations(lines, 2) for p in one for q in other) > 4.05


def test_names_stay_as_typed():
    typed = "lead: {name: NO, length_m: 99}\nthroat: Fan\ntracks:\n" + "".join(
        f"  - {{name: {name}, length_m: 99}}\n"
        for name in ("007", "1.10", "1.1", "null", "1e3", "on", "2024-01-02")
    )
    names = ["007", "1.10", "1.1", "null", "1e3", "on", "2024-01-02", "NO"]
    assert list(layout_of(typed).tracks) == names
    assert list(layout_of(convert_layout(file(typed))[0]).tracks) == names


@pytest.mark.parametrize("name", ["fan/fan.yaml", "ladder/ladder.yaml", "double-ended/double-ended.yaml"])
def test_the_general_form_of_a_layout_is_the_same_layout(name):
    data, layout = convert_layout(file((EXAMPLES / name).read_bytes()))
    again = layout_of(data)
    assert summary(again) == summary(layout)
    assert [rail.points for rail in again.rails.values()] == [rail.points for rail in layout.rails.values()]


@pytest.mark.parametrize(("kind", "paths"), [("diamond", 2), ("single-slip", 3), ("double-slip", 4)])
def test_the_paths_through_a_crossing(kind, paths):
    assert layout_of(crossing(kind)).graph.number_of_edges() == 2 * paths


def test_a_slip_lets_a_consist_change_sides_and_a_diamond_does_not():
    """It draws past the blades, b0 = 15 m beyond the centre; posts stand 37 m from the centre."""
    assert half_runs(shunt({}, "go a2", crossing("double-slip"), {"A": "a1"})) == [(37 + 17 + 15, 0)] * 2
    assert "no route leads to track a2" in refusal({}, "go a2", crossing("diamond"), {"A": "a1"})


def test_movements_over_a_diamond_wait_for_each_other():
    assert shunt({}, "A: go b1; B: go b2", crossing("diamond"), {"A": "a1", "B": "a2"}).kpis["waiting_s"] > 0


def test_tracks_that_cross_on_a_bridge_do_not_conflict():
    tracks = [
        {"name": "over", "points": [[0, -50], [0, 50]]},
        {"name": "under", "points": [[-50, 0], [50, 0]]},
    ]
    layout = layout_of({"tracks": tracks})
    on_the_bridge = Obstacles(layout, [(span, "w") for span in layout.tracks["over"].entered("A").spans()])
    assert on_the_bridge.first(layout.tracks["under"].entered("A")) is None
    assert layout.graph.number_of_edges() == 0


def test_a_piece_of_nine_centimetres_still_connects():
    form = {
        "turnouts": [{"name": "j", "kind": "joint"}, {"name": "k", "kind": "joint"}],
        "tracks": [{"name": "W", "B": "j.a", "length_m": 50}, {"name": "E", "A": "k.b", "length_m": 50}],
        "links": [{"A": "j.b", "B": "k.a", "length_m": 0.09}],
    }
    assert half_runs(shunt({}, "go E", form)) == [(17.09, 0)]


def test_a_crossover_takes_a_consist_to_the_other_track():
    """From points to points it is a0 + b0 + d0 + b0 + a0."""
    assert half_runs(shunt({}, "go IIe", crossover(), {"A": "Iw"})) == [(72.5 + 17, 0)]


def test_a_crossover_wired_leg_to_leg_names_the_turnout():
    message = error_of(layout_of, crossover(link_end="2.toe", east="2.branch"))
    assert "turnout 2 is wired leg to leg" in message
    assert "turnout 1" not in message


def test_a_drawn_turnout_with_its_toe_among_the_legs_is_refused():
    ends = {"toe": [100, 10], "straight": [100, 0], "branch": [-100, 0]}
    tracks = [{"name": port, "A": f"7.{port}", "points": [[0, 0], to]} for port, to in ends.items()]
    assert "turnout 7 is wired leg to leg" in error_of(
        layout_of, {"turnouts": [{"name": 7}], "tracks": tracks}
    )


@pytest.mark.parametrize(("clearance_m", "post_m"), [(None, 4.1 * 82**0.5), (3.5, 3.5 * 82**0.5)])
def test_drawn_posts_stand_where_the_tracks_are_far_enough_apart(clearance_m, post_m):
    ends = {"toe": [-100, 0], "straight": [180, 0], "branch": [180, 20]}  # 1 in 9
    tracks = [{"name": port, "A": f"7.{port}", "points": [[0, 0], to]} for port, to in ends.items()]
    layout = layout_of({"turnouts": [{"name": 7}], "tracks": tracks}, clearance_m=clearance_m)
    assert [track.from_m for track in layout.tracks.values()] == pytest.approx([0, post_m, post_m])
    given = layout_of({"turnouts": [{"name": 7, "post_m": 60}], "tracks": tracks})
    assert given.tracks["straight"].length_m == 120


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda form: form["tracks"][2].update(name="1"), "“1” is repeated"),
        (lambda form: form["tracks"][2].update(A="w.straight"), "1 already meets w.straight"),
        (lambda form: form["tracks"][2].update(A="w.brnch"), "Did you mean “branch”?"),
        (lambda form: form["tracks"][2].update(A="q.toe"), "“q.toe” is no port"),
        (lambda form: form["tracks"].pop(0), "no rail meets turnout w at: toe"),
        (lambda form: form["tracks"][1].pop("length_m"), "tracks.1.length_m: this value is missing"),
        (lambda form: form["tracks"][1].update(length_m=-1), "-1 is too small"),
        (lambda form: form["tracks"][1].update(length_m=".inf"), "not a finite number"),
        (lambda form: form["tracks"][1].update(points=[[0, 0], [9, 9]]), "give every rail `points`"),
        (lambda form: form.update(lead="X"), "the layout has no track “X”"),
        (lambda form: form.update(trakcs=[]), "Did you mean “tracks”?"),
    ],
)
def test_a_faulty_general_form(edit, words):
    edit(form := loop())
    assert words in error_of(layout_of, form)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (short_form(turnout={"l_dp": 10}), "the clearance post stands inside the turnout"),
        (short_form(turnout={"l_dp": 205}), "1/50 turnout"),
        (short_form("ladder", turnout={"d0": 0}), "3.32 m apart"),
        (loop(lengths=(300, 200)), "can't be drawn to scale"),
    ],
)
def test_doubtful_dimensions_are_warnings(form, words):
    assert words in layout_of(form).warnings[0]
