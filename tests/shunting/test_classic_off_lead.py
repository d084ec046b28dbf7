"""The classic method where the tracks can't be worked from the lead."""

import random

import pytest

from tests.planner.test_any_yard import facing_spur, in_series
from tests.support import layout_of, real_yard, shunt


def by_its_own_method(wagons, **keys):
    run = shunt(wagons, **keys)
    assert run.kpis["solved"] == 1
    assert not any("is the planner's" in warning for warning in run.warnings)
    return run


def rows(run):
    return [(step["action"], step["track"], step["wagons"]) for step in run.plan]


def destinations_on(run, track):
    return "".join(run.trace.vehicles[name].destination for name in run.final[track])


def test_a_track_is_worked_from_the_end_that_faces_the_goal():
    run = by_its_own_method({"1": "NXN"}, layout=facing_spur(), goal={"S": ["N"]})
    assert run.plan[0]["end"] == "B"
    assert "can't be worked from lead W, so the wagons are sorted away from it" in run.warnings[0]


@pytest.mark.parametrize("order", ["NP", "PN"])
def test_a_train_that_is_run_round_arrives_in_its_order(order):
    run = by_its_own_method({"D": "NPXPN" * 3}, layout=facing_spur(), goal={"S": [*order]})
    assert destinations_on(run, "S") == order[0] * 6 + order[1] * 6
    ends_on_loops = {step["end"] for step in run.plan if step["track"] in "12"}
    assert ends_on_loops == {"A", "B"}


def test_wagons_on_both_sides_are_gathered():
    run = by_its_own_method({"D": "NPNP", "S": "PN"}, layout=facing_spur(), goal={"S": ["N"], "D": ["P"]})
    assert (destinations_on(run, "S"), destinations_on(run, "D")) == ("NNN", "PPP")


def test_a_train_too_long_for_the_way_round_is_taken_in_pieces():
    layout = facing_spur()
    layout["tracks"][3]["length_m"] = 80  # the east lead: a locomotive and four wagons
    run = by_its_own_method({"D": "NP" * 6}, layout=layout, goal={"S": ["P", "N"]})
    assert destinations_on(run, "S") == "P" * 6 + "N" * 6
    assert max(wagons for _, track, wagons in rows(run) if track == "S") <= 4


def test_of_two_tracks_in_series_the_far_one_is_filled_first():
    run = by_its_own_method({"3": "NSNSN"}, layout=in_series(), goal={"1": ["S"], "2": ["N"]})
    assert [row for row in rows(run) if row[1] in "12"] == [("set", "2", 3), ("set", "1", 2)]


def test_given_parts_are_kept():
    run = by_its_own_method({"1": "NXNXNX"}, layout=facing_spur(), goal={"S": ["N"], "any": ["X"]}, parts=3)
    assert [row for row in rows(run) if row[:2] == ("pull", "1")] == [("pull", "1", 2)] * 3


def test_without_a_siding_the_planner_stands_in():
    layout = in_series()
    for siding in layout["tracks"][4:]:
        siding["length_m"] = 10
    run = shunt({"1": "NXXN"}, layout=layout, goal={"2": ["N"]})
    assert run.kpis["solved"] == 1
    assert "so this plan is the planner's" in run.warnings[0]


@pytest.mark.parametrize("name", ["weert.railml", "kleine-binckhorst.json", "haldensleben.overpass.json"])
@pytest.mark.slow
def test_any_three_tracks_of_a_real_yard_are_sorted_and_best_is_no_slower(name):
    content = real_yard(name).read_bytes()
    tracks = layout_of(content, name).tracks
    long_tracks = [track for track in tracks if tracks[track].length_m >= 200]
    for seed in range(3):
        lead, source, target = random.Random(seed).sample(long_tracks, 3)
        keys = {"layout": content, "lead": lead, "locomotives": {"L": lead}, "goal": {target: ["A", "B"]}}
        classic = by_its_own_method({source: "ABXBAAB"}, **keys)
        best = shunt({source: "ABXBAAB"}, method="best", effort=0, **keys)
        assert best.duration_s <= classic.duration_s + 1e-6
