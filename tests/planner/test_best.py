import json
from dataclasses import replace

import pytest
from hypothesis import given, settings

from station_abm import InputError
from station_abm.planner.best import PlanningTask, best_plan
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.rules import work_out, worked
from station_abm.training.yard_coach import Coach
from station_abm.training.yard_review import STEP_EFFORT
from tests.planner.test_exact import INGLENOOK
from tests.shunting.test_properties import assert_physical, chances, random_general_form, random_short_form
from tests.support import (
    EXAMPLES,
    audited,
    command,
    layout_of,
    loop,
    prepared,
    real_yard,
    refusal,
    short_form,
    shunt,
)

GOAL = {"2": ["N"], "3": ["S"], "4": ["P"]}
TRAIN = {"random": {"count": 50, "cuts": 20, "track": 1}}
TIMINGS = [
    {},
    {"speed_kmh": 15, "operations": "none"},
    {"brakes": True},
    {"model": "three-term"},
    {"model": "official-table"},
]


def best(wagons, effort=2, **keys):
    run = shunt(wagons, method="best", effort=effort, **keys)
    assert run.kpis["solved"] == 1
    assert run.kpis["lower_bound_s"] <= run.kpis["time_s"] == pytest.approx(run.prepared.planned.time_s)
    assert run.kpis["lower_bound_moves"] <= run.kpis["moves"]
    assert run.positions(run.duration_s).round(5).iloc[0].equals(run.positions(0).round(5).iloc[0])
    return run


def test_a_long_train_takes_far_less_time_than_by_the_classic_method():
    assert best(TRAIN, goal=GOAL, effort=10).duration_s < 0.65 * shunt(TRAIN, goal=GOAL).duration_s


@settings(max_examples=settings.default.max_examples // 2)
@given(chances)
@pytest.mark.slow
def test_any_task_that_classic_solves_is_solved_no_slower(chance):
    layout = random_general_form(chance) if chance.random() < 0.4 else random_short_form(chance, 150)
    tracks = [name for name in layout_of(layout).tracks if name.isdigit()]
    goal = {}
    for destination in "NSPQ"[: chance.randint(1, 4)]:
        goal.setdefault(chance.choice(tracks), []).append(destination)
    rows = [
        (track, chance.choice("NSPQX"))
        for track in chance.sample(tracks, 2)
        for _ in range(chance.randint(1, 3) if "turnouts" in layout else 7)
    ]
    cells = (
        f"w{i},{t},{d},{chance.choice([12, 14, 19.6])},{chance.choice([25, 90])}"
        for i, (t, d) in enumerate(rows)
    )
    wagons = "\n".join(["wagon,track,destination,length_m,mass_t", *cells])
    keys = {
        "layout": layout,
        "goal": goal,
        "timing": chance.choice(TIMINGS),
        "reverse_at": chance.choice(["nearest", "lead"]),
    }
    try:
        classic = shunt(wagons, **keys)
    except InputError:
        return
    run = best(wagons, effort=chance.choice([0, 1]), **keys)
    if not any("is the planner's" in warning for warning in classic.warnings):  # made with more effort
        assert run.duration_s <= classic.duration_s + 1e-6
    assert_physical(run)


@pytest.mark.parametrize(
    ("wagons", "keys"),
    [
        ({"random": {"count": 40, "cuts": 25, "track": 1}}, {"goal": {"2": [*"ABCDEFGH"]}}),
        (
            {"random": {"count": 30, "cuts": 20, "track": 1}},
            {"goal": {"1": [*"ABCDEF"]}, "layout": short_form(lead=90)},
        ),
        (TRAIN, {"goal": GOAL, "layout": short_form(lead=45)}),
        (
            {"1": "N" * 14 + "S", "2": "SN" * 4},
            {"goal": {"1": "S", "2": "N"}, "layout": short_form(tracks=(210, 252, 42), lead=60)},
        ),
        ({"1": "NSNSNS"}, {"goal": {"2": "N", "3": "S"}, "locomotives": {"A": "2"}}),
        ({"1": "NSNSNS"}, {"goal": {"1": "N", "3": "S"}, "locomotives": {"A": "1"}}),
        ({"1": "NSNSNS"}, {"goal": {"2": "N", "3": "S"}, "locomotives": {"A": "L", "B": "4"}}),
        ({"1": "NSNSNS"}, {"goal": {"1": "S", "2": "N"}, "layout": loop()}),
        ({"1": "NSNSNS"}, {"goal": {"1": "S", "2": "N"}, "layout": loop(), "locomotives": {"A": "E"}}),
        ({"1": "NSNSNS"}, {"goal": {"1": "S", "2": "N"}, "layout": loop() | {"lead": []}}),
        ("wagon,track,destination,at_m\na,1,N,-10\nb,1,S,50\nc,3,N,", {"goal": {"2": "N", "3": "S"}}),
    ],
    ids=[
        "pick-up",
        "in place",
        "short lead",
        "full",
        "home",
        "home and source",
        "two",
        "through",
        "far side",
        "no lead",
        "foul",
    ],
)
def test_other_starts_goals_and_layouts(wagons, keys):
    best(wagons, **keys)


def test_a_pick_up_train_in_station_order_beats_classic_by_half():
    wagons, goal = {"random": {"count": 36, "cuts": 24, "track": 1}}, {"2": [*"ABCDEFGH"]}
    assert best(wagons, goal=goal, effort=10).duration_s < 0.5 * shunt(wagons, goal=goal).duration_s


@pytest.mark.slow
def test_fewer_moves_on_a_long_train():
    quick, few = (
        best(TRAIN, goal=GOAL, objective=objective, effort=5).kpis for objective in ("time", "moves")
    )
    assert few["moves"] < quick["moves"]
    assert quick["time_s"] < few["time_s"]


def test_haldensleben():
    keys = {
        "layout": real_yard("haldensleben.overpass.json").read_bytes(),
        "locomotives": {"V90": "3a"},
        "lead": "3a",
    }
    keys |= {"goal": dict(zip("4596", "ABCD", strict=True)), "timing": {}}
    wagons = {"random": {"count": 30, "cuts": 12, "track": 3}}
    assert best(wagons, **keys).duration_s < 0.85 * shunt(wagons, **keys).duration_s


@pytest.mark.parametrize("wagons", [{"1": "NSPNS"}, TRAIN])
def test_it_can_start_from_the_middle_of_a_plan(wagons):
    ready = prepared(wagons, goal=GOAL, method="best", effort=5)
    yard, left_s = ready.yard, ready.planned.time_s
    for step in ready.plan[:6]:
        move = work_out(ready.site, yard, step)
        yard, left_s = move.yard, left_s - move.duration_s
        rest = best_plan(PlanningTask(ready.site, yard, GOAL, "A", "L"), effort=2)
        assert rest.lower_bound_s <= left_s + 1e-6
        assert rest.time_s == pytest.approx(left_s, rel=1e-6 if ready.planned.is_proven else 0.08)
    whole = [replace(step, number=n) for n, step in enumerate([*ready.plan[:6], *rest.steps], 1)]
    assert audited(SortingRun(replace(ready, plan=whole))).kpis["solved"] == 1


def test_a_stopped_search_gives_the_best_plan_so_far():
    ready, heard = prepared(TRAIN, goal=GOAL), []
    planned = best_plan(
        PlanningTask(ready.site, ready.yard, GOAL, "A", "L"),
        on_progress=lambda share: heard.append(share) or share < 0.01,
    )
    assert planned.is_stopped
    assert heard == sorted(heard)
    assert heard[-1] < 0.05
    assert audited(SortingRun(replace(ready, plan=planned.steps))).kpis["solved"] == 1


@pytest.mark.slow
def test_the_plan_is_the_same_in_every_process_and_runs_again_from_its_file(tmp_path):
    line = ["run", EXAMPLES / "ladder/sort-on-ladder.yaml", "--json"]
    first, second = (
        json.loads(
            command(
                *line, "--set=method=best", "--set=effort=3", "--out", tmp_path, PYTHONHASHSEED=seed
            ).stdout
        )
        for seed in "12"
    )
    assert first == second
    assert (
        json.loads(command(*line, "--plan", tmp_path / "plan.csv").stdout)["kpis"]["time_s"]
        == first["kpis"]["time_s"]
    )


def test_a_sorted_yard_needs_no_plan():
    assert best({"2": "N"}, goal=GOAL).plan == []


@pytest.mark.parametrize(
    ("wagons", "keys", "words"),
    [
        (
            {"1": "NS"},
            {"layout": short_form(lead=20), "goal": {"3": "N", "4": "S"}, "reverse_at": "lead"},
            "Lengthen the lead",
        ),
        (
            {"1": "NX"},
            {"goal": {"1": "N", "2": [], "3": [], "4": []}},
            "can't hold the wagons that it doesn't name",
        ),
        (
            {"1": "SN", "2": "XX"},
            {"layout": short_form(tracks=(28, 28), lead=31), "goal": {"1": ["N", "S"]}},
            "every way was tried",
        ),
    ],
)
def test_a_goal_that_cannot_be_reached_gets_its_reason(wagons, keys, words):
    message = refusal(wagons, method="best", **keys)
    assert "the goal can't be reached" in message
    assert words in message


def test_running_out_of_effort_is_reported_as_that():
    goal = {"1": [*"12345"], "2": [*"678"]}
    assert "the effort ran out" in refusal(
        {"1": "47268", "2": "153"}, goal=goal, method="best", effort=0, **INGLENOOK
    )


def test_hints_push_nothing_up_where_that_is_forbidden():
    def pushes(push_up):
        keys = {"goal": {"2": ["N"], "3": ["S"]}, "timing": {"operations": "none"}, "push_up": push_up}
        coach = Coach(prepared({"1": "NSNSNNSNSSNSNSNN"}, "go L", **keys))
        yard = coach.prepared.yard
        moves = worked(coach.site, yard, coach.finish(coach.after(()), STEP_EFFORT).steps)
        assert coach.is_solved(moves[-1].yard)
        return sum(move.pushes_up for move in moves)

    assert pushes(push_up=True) > 0
    assert pushes(push_up=False) == 0
