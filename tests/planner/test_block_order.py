"""Trains in block order, from wagons on several tracks."""

import random

import pytest
from hypothesis import given, settings

import station_abm
from station_abm.planner.beam import Beam
from station_abm.planner.effort import Budget
from station_abm.planner.sketch import Sketch
from station_abm.planner.wishes import Wishes
from tests.planner.test_best import GOAL, TRAIN, best
from tests.shunting.test_properties import chances
from tests.support import audited, command, prepared, real_yard, scenario_files, short_form, shunt, write

BLOCKS = "ABCDEFGHI"


def scattered(count, seed=1):
    chance = random.Random(seed)
    return {track: "".join(chance.choices(BLOCKS, k=count // 3)) for track in "123"}


def test_the_ras_problem():
    """Release 1 took 43,879 s at the default effort, and 9,690 s at twenty times that."""
    scenario = real_yard("../faults/planner/ras-108/s.yaml")
    if not scenario.exists():
        pytest.skip("the RAS problem is not beside the real stations")
    assert audited(station_abm.simulate(scenario)).duration_s <= 9700


def test_even_the_lowest_effort_is_far_better_than_classic():
    keys = {"goal": {"1": list(BLOCKS)}, "layout": short_form("ladder", [900] * 5, 900)}
    run = best(scattered(60), effort=0, **keys)
    assert run.duration_s < 0.6 * shunt(scattered(60), **keys).duration_s
    assert not run.warnings


def test_classic_takes_two_stages_for_nine_blocks_on_four_sidings():
    """After they are gathered, wagons are drawn out for each stage, and once more to join the train."""
    run = shunt(
        {"1": BLOCKS[::-1] * 4}, goal={"1": list(BLOCKS)}, layout=short_form("ladder", [900] * 5, 900)
    )
    assert run.kpis["solved"] == 1
    assert sum(step["wagons"] for step in run.plan if step["action"] == "pull") <= 3 * 36


def test_classic_takes_blocks_that_already_stand_in_order_at_once():
    run = shunt({"1": "CDAB"}, goal={"1": list("ABCD")}, layout=short_form("ladder", [200] * 3, 200))
    assert [step["wagons"] for step in run.plan if step["track"] == "1" and step["action"] == "set"] == [2, 2]


@settings(max_examples=settings.default.max_examples // 3)
@given(chances)
def test_classic_puts_any_train_in_order_that_the_sidings_can_hold(chance):
    count = chance.randint(4, 24)
    sidings = chance.randint(2, 4)
    siding_m = 14 * chance.randint(2 * count // sidings + 1, 2 * count)
    layout = short_form("ladder", [14 * count] + [siding_m] * sidings, 17 + 14 * chance.randint(2, count))
    train = "".join(chance.choices(BLOCKS[: chance.randint(2, 9)], k=count))
    assert shunt({"1": train}, goal={"1": list(BLOCKS)}, layout=layout).kpis["solved"] == 1


def test_it_says_when_the_effort_ran_out_before_it_did_any_good():
    assert "the effort ran out before the search bettered" in best(TRAIN, goal=GOAL, effort=0.01).warnings[0]
    assert not best(TRAIN, goal=GOAL, effort=2).warnings


@pytest.mark.parametrize(
    ("wagons", "keys"),
    [
        (TRAIN, {"goal": GOAL, "timing": {}}),
        (TRAIN, {"goal": GOAL, "timing": {"model": "three-term"}}),
        (scattered(30), {"goal": {"1": list(BLOCKS)}}),
    ],
)
def test_the_compiled_search_and_the_plain_one_give_the_same_plan(wagons, keys):
    ready = prepared(wagons, method="best", effort=0, **keys)
    beam = Beam(Sketch(ready.site, ready.yard, keys["goal"], "A", "L"), Wishes())
    plain, compiled = (
        beam.one_pass(12, beam.weights, Budget(100), is_compiled) for is_compiled in (False, True)
    )
    assert plain and plain == compiled


@pytest.mark.slow
def test_a_small_search_does_not_load_the_compiler(tmp_path):
    scenario = write(tmp_path, scenario_files(TRAIN, goal=GOAL, method="best", effort=0))
    done = command("run", scenario, PYTHONPROFILEIMPORTTIME="1")
    assert done.returncode == 0
    assert "planner.beam.rounds" in done.stderr
    assert "llvmlite" not in done.stderr  # pandas has modules with numba in their names


def test_the_bound_counts_a_visit_for_each_further_place_where_two_blocks_meet():
    """A B stands thrice, and may stay joined once. With B A twice, and the far end, that is five partings."""
    run = shunt({"1": "ABABAB"}, goal={"2": ["A", "B"]}, method="best", effort=0)
    assert run.kpis["lower_bound_moves"] == 5 + 1
