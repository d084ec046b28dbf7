"""Speed follows the limits along a route."""

import numpy as np
import pytest
from hypothesis import given

from station_abm import norms
from tests.scenario.test_worked_example import GOAL, TRAIN
from tests.shunting.test_properties import chances
from tests.support import short_form, shunt


def branch_line(lengths_m, limits_kmh):
    """Behind the lead L, track S and a line of links with these limits to F, which has the last."""
    joints = [{"name": f"j{i}", "kind": "joint"} for i in range(len(lengths_m))]
    starts = ["1.branch", *(f"j{i}.b" for i in range(len(lengths_m)))]
    links = [
        {"A": starts[i], "B": f"j{i}.a", "length_m": length_m, "speed_kmh": limits_kmh[i]}
        for i, length_m in enumerate(lengths_m)
    ]
    tracks = [
        {"name": "L", "B": "1.toe", "length_m": 400},
        {"name": "S", "A": "1.straight", "length_m": 400},
        {"name": "F", "A": starts[-1], "length_m": 200, "speed_kmh": limits_kmh[-1]},
    ]
    return {"lead": "L", "turnouts": [{"name": "1"}, *joints], "tracks": tracks, "links": links}


def push(layout, wagons, **timing):
    run = shunt({"S": "F" * wagons}, f"pull S {wagons}; set F {wagons}", layout, {"A": "L"}, timing=timing)
    return run.trace.movements[-1]


def test_a_long_push_slows_only_for_the_front():
    """3,000 m at 25 km/h and then 28 m at 5, with starting, slowing and stopping at 2 / (3.6 × 1.02) m/s²."""
    fast_ms, slow_ms, rate_ms2 = 25 / 3.6, 5 / 3.6, 2 / (3.6 * 1.02)
    lost_s = (fast_ms**2 + (fast_ms - slow_ms) ** 2) / (2 * rate_ms2 * fast_ms) + slow_ms / (2 * rate_ms2)
    movement = push(branch_line([3000], [25, 5]), 2)
    assert movement.duration_s == pytest.approx(3000 / fast_ms + 28 / slow_ms + lost_s)
    assert 7.5 < movement.duration_s / 60 < 8.5


def test_a_limit_holds_until_the_tail_has_left_it():
    movement = push(branch_line([500, 20, 500], [25, 5, 25, 25]), 10)
    assert [tuple(limit) for limit in movement.limits] == [(0, 500, 25), (500, 677, 5), (677, 1160, 25)]


@pytest.mark.parametrize("model", ["kinematic", "official", "three-term", "official-table"])
def test_under_one_limit_the_time_is_the_norms_and_a_lower_one_never_helps(model):
    one = push(branch_line([900], [20, 20]), 3, model=model, speed_kmh=20)
    assert one.duration_s == pytest.approx(norms.half_run_s(942, 3, 20, model), abs=1e-9)
    two = push(branch_line([900], [20, 10]), 3, model=model, speed_kmh=20)
    assert one.duration_s < two.duration_s < 3.6 * 942 / 10


def integrated_s(lengths_m, limits_kmh, wagons):
    """Every 5 cm: the greatest speed from which all limits can be kept, forwards and backwards."""
    consist_m = 17 + 14 * wagons
    borders_m = np.cumsum([0, *lengths_m, 200])
    head_m = np.arange(0, sum(lengths_m) + 14 * wagons + 0.01, 0.05)
    squares = np.full(len(head_m), (25 / 3.6) ** 2)
    for from_m, to_m, limit_kmh in zip(borders_m, borders_m[1:], limits_kmh, strict=False):
        within = (head_m >= from_m - 1e-9) & (head_m - consist_m <= to_m + 1e-9)
        squares[within] = np.minimum(squares[within], (limit_kmh / 3.6) ** 2)
    squares[[0, -1]] = 0
    gain = 2 * head_m * 2 / (3.6 * (0.76 + 0.13 * wagons))
    forwards = np.minimum.accumulate(squares - gain) + gain
    backwards = np.minimum.accumulate((squares + gain)[::-1])[::-1] - gain
    speeds_ms = np.sqrt(np.minimum(forwards, backwards).clip(0))
    return (0.1 / (speeds_ms[1:] + speeds_ms[:-1])).sum()


@given(chances)
def test_any_limits_agree_with_a_numerical_integration(chance):
    lengths_m = [chance.choice([60, 75, 200, 700]) for _ in range(chance.randint(1, 4))]
    limits_kmh = [chance.choice([3, 5, 10, 15, 25, 40]) for _ in range(len(lengths_m) + 1)]
    wagons = chance.randint(1, 14)
    movement = push(branch_line(lengths_m, limits_kmh), wagons)
    assert movement.duration_s == pytest.approx(integrated_s(lengths_m, limits_kmh, wagons), rel=1e-4)


@pytest.mark.parametrize("model", ["front", "official-table", "corrected-table"])
def test_a_consist_that_starts_right_at_a_limit_is_under_it_from_the_start(model):
    layout = short_form(turnout={"frog": "1/6", "branch_kmh": 5})
    run = shunt(TRAIN, goal=GOAL, layout=layout, timing={"model": model})
    assert min(limit.to_m for movement in run.trace.movements for limit in movement.limits) > 0.001
