"""`grade`, on the published fan at 15 km/h."""

import json
import random
from pathlib import Path

import pytest
from openpyxl import load_workbook

from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.training import yard_review
from station_abm.training.yard_coach import Coach
from tests.shunting.test_wagon_rules import train
from tests.support import audited, error_of, loop, plan_table, prepared, scenario_files, write
from tests.training.support import exercise, reviewed, step

SORTED = "pull 1 3; set 3 1; set 2 2"


def run_s(length_m, wagons):
    return 7.5 * (0.76 + 0.13 * wagons) + 0.24 * length_m


@pytest.fixture
def grade(cli, tmp_path):
    write(tmp_path, scenario_files({"1": "NNS"}, goal={"2": ["N"], "3": ["S"]}))

    def graded(plan, *more):
        if plan:
            Path("mine.csv").write_text(plan_table(plan))
        status, output, errors = cli("grade", "sort.yaml", "mine.csv", "--json", *more)
        assert status == 0, errors
        data = json.loads(output)
        assert sum(s["loss_s"] for s in data["steps"]) == pytest.approx(
            data["time_s"] - data["par_s"], abs=1e-4
        )
        return data

    return graded


def test_par_is_what_run_finds_with_best_and_its_plan_scores_100(grade, cli, tmp_path):
    train = {"random": {"count": 6, "cuts": 4, "track": 1}}
    write(tmp_path, scenario_files(train, goal={"2": ["N"], "3": ["S"], "4": ["P"]}))
    best = json.loads(cli("run", "sort.yaml", "--set", "method=best", "--seed", 3, "--out", "o", "--json")[1])
    Path("o/plan.csv").rename("mine.csv")
    graded = grade(None, "--seed", 3)
    assert (graded["solved"], graded["score"]) == (True, 100)
    assert graded["time_s"] == graded["par_s"] == best["kpis"]["time_s"]
    assert [(s["step"], s["loss_s"]) for s in graded["steps"]] == [
        (n + 1, 0) for n in range(len(best["plan"]))
    ]


@pytest.mark.slow
def test_a_wasteful_plan_scores_less_and_an_unfinished_one_less_again(grade):
    plans = SORTED, "go 4; go L;" + SORTED, "go 4; go L;" * 20 + SORTED, "pull 1 3; set 3 1", "go 4", ";"
    graded = [grade(plan) for plan in plans]
    assert [each["solved"] for each in graded] == [True] * 3 + [False] * 3
    scores = [each["score"] for each in graded]
    assert scores[0] > scores[1] > scores[2] > scores[3] > scores[4] >= scores[5] == 0


def test_the_run_home_is_added_only_if_it_is_missing(grade, cli):
    without = grade(SORTED)
    ran_s = json.loads(cli("run", "sort.yaml", "--plan", "mine.csv", "--json")[1])["kpis"]["time_s"]
    assert without["time_s"] == pytest.approx(ran_s + run_s(94.5, 0))
    assert grade(SORTED + "; go L")["time_s"] == without["time_s"]
    assert [s["step"] for s in without["steps"]] == [1, 2, 3]


def test_a_detour_is_charged_to_its_own_steps(grade):
    """Into track 4 and back is 94.5 + 17 m each way."""
    plain, detour = grade(SORTED), grade(SORTED + "; go L; go 4; go L")
    losses = [s["loss_s"] for s in detour["steps"]]
    assert losses[:3] == [s["loss_s"] for s in plain["steps"]]
    assert losses[3:] == pytest.approx([0, 2 * run_s(111.5, 0), 0])


def test_a_cut_on_the_wrong_track_is_blamed_and_not_the_steps_that_mend_it(grade):
    steps = grade("pull 1 3; set 4 1; pull 4 1; set 3 1; set 2 2")["steps"]
    worst = max(steps, key=lambda s: s["loss_s"])
    assert (worst["step"], worst["better"]["action"], worst["better"]["track"]) == (2, "set", "3")
    assert steps[3]["loss_s"] == steps[4]["loss_s"] == 0


def test_work_left_undone_is_counted_and_named(grade):
    graded = grade("pull 1 3; set 3 1")
    assert graded["time_s"] == pytest.approx(grade(SORTED)["time_s"])
    assert graded["remaining_s"] > run_s(94.5, 0)
    assert "Still coupled to A: w1, w2." in graded["warnings"]


def test_two_locomotives_both_go_home(grade, tmp_path):
    tracks = {"1": "NNNN", "2": "SSSS"}
    yard = loop()
    yard["turnouts"] += [{"name": "x"}, {"name": "y"}]
    yard["tracks"][0]["B"], yard["tracks"][3]["A"] = "x.toe", "y.toe"
    yard["tracks"] += [
        {"name": "3", "A": "x.branch", "length_m": 200},
        {"name": "4", "B": "y.branch", "length_m": 200},
    ]
    yard["links"] = [{"A": "x.straight", "B": "w.toe"}, {"A": "e.toe", "B": "y.straight"}]
    keys = {"layout": yard, "locomotives": {"A": "W", "B": "E"}, "goal": {"3": ["N"]}}
    write(tmp_path, scenario_files(tracks, **keys))
    graded = grade("pull 1 4; B: go 4; set 3 4")
    assert graded["solved"]
    assert len(graded["steps"]) == 3
    assert graded["time_s"] == pytest.approx(grade("pull 1 4; B: go 4; set 3 4; go W; B: go E")["time_s"])


def test_an_impossible_plan_and_a_scenario_without_a_goal_exit_with_2(cli, tmp_path):
    Path("mine.csv").write_text(plan_table("pull 1 2; set 2 3"))
    status, output, errors = cli("grade", "sort.yaml", "mine.csv", "--json")
    assert (status, output) == (2, "")
    assert "mine.csv, row 3" in errors
    assert "the consist has 2 wagons" in errors
    write(tmp_path, scenario_files({"1": "N"}) | {"mine.csv": plan_table("pull 1 1")})
    assert cli("grade", "sort.yaml", "mine.csv")[::2] == (
        2,
        "sort.yaml, goal: this value is missing. Fill it in.\n",
    )


def test_the_debrief_is_printed_and_saved(grade, cli):
    grade("go 4;" + SORTED, "--out", "debrief.xlsx")
    assert load_workbook("debrief.xlsx")["The costliest decisions"]["C2"].value == "Go to track 4"
    status, output, _ = cli("grade", "sort.yaml", "mine.csv", "--language", "uk")
    assert status == 0
    assert "Прямувати на колію 4" in output
    assert not {*"abcdefghijklmnopqrstuvwxyz"} & {*output.removeprefix("sort")}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_the_losses_of_any_legal_steps_add_up(seed, monkeypatch):
    """Also where the planner is asked after only some of the steps."""
    monkeypatch.setattr(yard_review, "_MOST_SEARCHES", 4 + 20 * (seed % 2))
    monkeypatch.setattr(yard_review, "STEP_EFFORT", 0.5)
    task, chance = (
        prepared({"1": "NSNS"}, goal={"2": ["N", "S"]}, method="best", effort=1),
        random.Random(seed),
    )
    yard, steps = task.yard, []
    while len(steps) < 12:
        action = chance.choice(["pull", "pull", "set", "set", "go"])
        step = Step(
            len(steps) + 1, "A", action, chance.choice("1234"), chance.randint(1, 3) * (action != "go")
        )
        try:
            yard = work_out(task.site, yard, step).yard
            steps.append(step)
        except Refusal:
            pass
    review = yard_review.review_steps(Coach(task), steps, task.plan)
    losses = [each.loss for each in review.decisions]
    assert sum(losses) == pytest.approx(review.cost - review.par)
    assert sum(loss < -1e-6 for loss in losses) <= 1, "only the step that leaves par's plan can gain"
    assert review.cost >= audited(review.run).duration_s


def test_tank_wagons_on_a_track_of_their_own_are_graded_and_trained_without_a_barrier(grade, tmp_path):
    tanks = train("nnS")
    write(tmp_path, scenario_files(tanks, goal={"2": ["N"], "3": ["S"]}))
    graded = grade(SORTED)
    assert graded["solved"] and "Add barrier wagons" in graded["warnings"][0]
    game = exercise(tanks).game()
    choices = [step("pull", 1, 3), step("set", 3, 1), step("set", 2, 2)]
    review = reviewed(game, choices, game.find_par())
    assert review.solved and "Add barrier wagons" in review.run.warnings[0]
    assert "too few ordinary wagons" in error_of(exercise(tanks, barrier_wagons=1).game)
