"""Tracks with two ends, tracks in series, and goals that leave the track open."""

import pytest

from tests.planner.test_best import best
from tests.support import loop, real_yard, refusal, short_form, shunt


def in_real_yard(name, lead, source, target):
    keys = {"layout": real_yard(name).read_bytes(), "lead": lead, "locomotives": {"L": lead}, "timing": {}}
    return {source: "AABBAA"}, keys | {"goal": {target: ["A"]}}


@pytest.mark.parametrize(
    "task",
    [
        ("weert.railml", "Track 4/3", "Track 2/3", "Track 4"),
        ("kleine-binckhorst.json", "54", "60", "63"),
        ("haldensleben.overpass.json", "3a", "4", "5"),
    ],
    ids=lambda task: task[0],
)
@pytest.mark.slow
def test_in_a_real_yard_best_is_no_slower_than_a_plan_by_hand_and_classic_finds_one(task):
    wagons, keys = in_real_yard(*task)
    _, _, source, target = task
    rows = f"pull,{source},6\nset,{target},2\nset,{source},2\nset,{target},2\ngo,{keys['lead']},"
    by_hand = shunt(wagons, f"action,track,wagons\n{rows}".encode(), **keys)
    assert best(wagons, effort=30, **keys).duration_s <= by_hand.duration_s
    assert shunt(wagons, **keys).kpis["solved"] == 1


def facing_spur():
    """The loop, with only W as its lead, and a spur S that is entered from the east."""
    layout = loop()
    layout["lead"] = "W"
    layout["turnouts"].append({"name": "s"})
    layout["tracks"][3]["A"] = "s.toe"
    layout["tracks"].append({"name": "S", "B": "s.branch", "length_m": 400})
    layout["tracks"].append({"name": "D", "A": "d.branch", "length_m": 400})
    layout["turnouts"].append({"name": "d"})
    layout["tracks"][0]["B"] = "d.toe"
    layout["links"] = [{"A": "e.toe", "B": "s.straight"}, {"A": "d.straight", "B": "w.toe"}]
    return layout


@pytest.mark.parametrize("train", ["NXN", "NNXXN" * 4])
def test_wagons_are_run_round_to_reach_a_spur_that_faces_the_other_way(train):
    keys = {"layout": facing_spur(), "goal": {"S": ["N"]}}
    plan = best({"D": train}, effort=10, **keys).plan
    ends = {(step["action"], step["end"]) for step in plan if step["track"] in "12"}
    assert ("pull", "B") in ends


def test_a_long_train_is_worked_from_the_end_that_faces_its_tracks():
    run = best({"1": "NNXXN" * 4}, layout=facing_spur(), goal={"S": ["N"]})
    assert run.plan[0]["end"] == "B"


def in_series():
    """Track 2 lies behind track 1, and 3 and 4 beside them."""
    return {
        "lead": "W",
        "turnouts": [{"name": "a"}, {"name": "b"}, {"name": "c"}],
        "tracks": [
            {"name": "W", "B": "a.toe", "length_m": 400},
            {"name": "1", "A": "a.straight", "B": "c.toe", "length_m": 100},
            {"name": "2", "A": "c.straight", "length_m": 400},
            {"name": "5", "A": "c.branch", "length_m": 20},
            {"name": "3", "A": "b.straight", "length_m": 400},
            {"name": "4", "A": "b.branch", "length_m": 400},
        ],
        "links": [{"A": "a.branch", "B": "b.toe", "length_m": 60}],
    }


def test_classic_parks_nothing_across_its_own_way():
    run = shunt({"3": "NXNXN"}, layout=in_series(), goal={"2": ["N"]})
    assert (run.kpis["solved"], run.final["1"], run.warnings) == (1, [], [])


def test_a_track_in_series_is_filled_after_the_one_behind_it():
    run = best({"3": "NNNSNNNNSNNNNSNNNSNN"}, layout=in_series(), goal={"2": ["N"], "1": ["S"]})
    assert len(run.final["1"]) == 4


@pytest.mark.parametrize("method", ["classic", "best"])
def test_a_goal_may_leave_the_choice_of_track_open(method):
    layout = short_form("ladder", [200, 28, 200, 200, 200])
    goal = {"any": ["N", "S"], "4 or 5": ["P"]}
    run = shunt({"1": "NSPNSP", "5": "P"}, layout=layout, goal=goal, method=method, effort=1)
    assert run.kpis["solved"] == 1
    assert len(run.final["5"]) == 3
    (train,) = (track for track, destinations in run.goal.items() if destinations == ["N", "S"])
    assert train in "134"
    assert [run.trace.vehicles[name].destination for name in run.final[train]] == list("NNSS")


@pytest.mark.parametrize(("track", "solved"), [("2", 1), ("3", 1), ("4", 0)])
def test_a_plan_meets_an_open_goal_on_any_track_that_it_allows(track, solved):
    run = shunt({"1": "NNS"}, f"pull 1 2; set {track} 2", goal={"2 or 3": ["N"], "any": ["S"]})
    assert run.kpis["solved"] == solved


def test_an_open_goal_that_cannot_be_met_gets_its_reason():
    layout = short_form("ladder", [200, 14, 200])
    assert "too few of the tracks" in refusal({"1": "NNSS"}, layout=layout, goal={"2 or 3": "N", "3": "S"})
    assert "“9”" in refusal({"1": "N"}, goal={"2 or 9": "N"})
