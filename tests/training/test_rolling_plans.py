"""Grading and hints, for plans that kick and hump."""

import pytest

from station_abm.files.source import Uploads
from station_abm.files.writing import csv_bytes
from station_abm.scenario import Draft
from station_abm.shunting.plan import plan_rows
from station_abm.training.game import Answer, Refused
from station_abm.training.grading import as_data, grade_plan
from station_abm.training.yard_game import YardGame
from tests.planner.test_loose import GOAL, small_hump
from tests.support import audited, error_of, file, plan_table, scenario_files

KICKS = "pull 1 3; kick 2 1 at=40; kick 3 1 at=20; kick 2 1"


def task(layout=None, **keys):
    files = scenario_files({"1": "NSN"}, None, layout, goal=GOAL, timing={}, **keys)
    return Draft.read(Uploads(files).read("sort.yaml"))


def graded(draft, plan):
    review = grade_plan(draft, file(plan, "mine.csv"))
    audited(review.run)
    data = as_data(review)
    assert sum(step["loss_s"] for step in data["steps"]) == pytest.approx(
        data["time_s"] - data["par_s"], abs=1e-4
    )
    return data


@pytest.mark.parametrize(("layout", "action"), [(None, "kick"), (small_hump(), "hump")])
def test_the_best_plan_scores_100_with_no_loss_in_any_row(layout, action):
    draft = task(layout, kicks=action == "kick", method="best")
    plan = draft.prepared().plan
    assert action in {step.action for step in plan}
    data = graded(draft, csv_bytes(plan_rows(plan)))
    assert data["score"] == 100
    assert [(step["step"], step["loss_s"]) for step in data["steps"]] == [(step.number, 0) for step in plan]


def test_the_cut_that_leaves_a_gap_bears_the_time_of_pushing_it_up():
    plan = plan_table("pull 1 3; hump 2 1 at=300; hump 3 1 at=100; hump 2 1 at=20")
    data = graded(task(small_hump()), plan)
    worst = max(data["steps"], key=lambda step: step["loss_s"])
    assert (data["solved"], len(data["steps"]), worst["step"]) == (True, 4, 4)
    assert data["score"] < 100


def test_kicks_are_refused_where_they_are_forbidden_and_warned_of_where_nothing_is_said():
    assert "mine.csv, row 3, step 2: this task does not allow kicks" in error_of(
        graded, task(kicks=False), plan_table(KICKS)
    )
    assert any(
        "the plan kicks, and par does not" in text for text in graded(task(), plan_table(KICKS))["warnings"]
    )
    with pytest.raises(Refused, match="does not allow kicks"):
        YardGame(task()).step('{"action": "kick", "track": "2", "wagons": 1}')


@pytest.mark.parametrize(("layout", "action"), [(None, "kick"), (small_hump(), "hump")])
def test_hints_lead_from_a_poor_start_to_the_goal_with_cuts_that_roll(layout, action):
    game = YardGame(task(layout, kicks=action == "kick"))
    par = game.find_par()
    answers = [
        Answer('{"action": "go", "track": "4"}'),
        Answer('{"action": "pull", "track": "1", "wagons": 3}'),
    ]
    while game.play(answers).decision and len(answers) < 12:
        answers.append(Answer(game.hint(answers, par)))
    run = audited(game.play(answers).run)
    assert (run.unmet, {roll.kind for roll in run.trace.rolls}) == ([], {action})
