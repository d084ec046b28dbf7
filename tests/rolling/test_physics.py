"""Rolling against closed forms, and against an integration that shares no code with it."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from station_abm import norms
from station_abm.norms.rolling import Rolling
from station_abm.rolling.bowl import Bowl
from station_abm.rolling.coasting import Coaster, RollState
from station_abm.rolling.runner import CutRunner, runner_of
from station_abm.trace.record import Vehicle
from tests.rolling.humps import CREST_M, POST_M, SLOPES, hump, rolled, wagons
from tests.support import error_of, layout_of


@pytest.mark.parametrize(("mass_t", "resistance", "runs_m"), [(85, 1.23, 326), (22, 1.75, 242)])
def test_the_worked_examples_from_10_kmh_on_the_level(mass_t, resistance, runs_m):
    roll = norms.roll([(1000, 0)], start_kmh=10, mass_t=mass_t, resistance=resistance)
    assert (round(roll.distance_m), roll.speed_kmh) == (runs_m, 0)
    assert roll.time_s == pytest.approx(2 * roll.distance_m / (10 / 3.6))


def test_a_point_gains_the_speed_of_its_fall_less_its_resistance():
    gravity = 9.81 / (1 + 0.42 * 8 / 100)
    roll = norms.roll([(50, 40), (0, 99), (150, -2)], start_kmh=0, mass_t=100, resistance=2, axles=8)
    foot_ms = math.sqrt(2 * gravity * 1.9)  # 2 m of fall, less 0.1
    end_ms = math.sqrt(2 * gravity * 1.3)  # less 0.3 of rise and 0.3 of resistance
    assert roll == pytest.approx((3.6 * end_ms, 100 / foot_ms + 300 / (foot_ms + end_ms), 200))


@pytest.mark.parametrize("wrong", [None, "fast", [5, 6], -1, float("nan")])
def test_a_roll_names_the_argument_that_is_no_usable_number(wrong):
    assert "start_kmh must be a finite number" in error_of(norms.roll, [(100, 2)], wrong, 85, 1.2)
    assert "length_m must be a finite number" in error_of(norms.roll, [(wrong, 2)], 5, 85, 1.2)


def test_a_point_stays_where_it_stops_or_never_starts():
    assert norms.roll([(100, 1), (100, 50)], start_kmh=0, mass_t=60, resistance=1) == (0, 0, 0)
    assert norms.roll([(100, -20), (100, 50)], start_kmh=5, mass_t=60, resistance=1).distance_m < 5


def test_a_rolls_figures_may_be_given_without_their_names():
    assert round(norms.roll([(1000, 0)], 10, 22, 1.75).distance_m) == 242
    assert norms.roll([], start_kmh=5, mass_t=60, resistance=1) == (5, 0, 0)


@pytest.mark.parametrize("wrong", [{"mass_t": 0}, {"start_kmh": -1}, {"resistance": math.nan}])
def test_a_figure_that_cannot_be_is_named(wrong):
    figures = {"start_kmh": 5, "mass_t": 60, "resistance": 1} | wrong
    assert error_of(norms.roll, [(100, 0)], **figures).startswith(f"{next(iter(wrong))} must be")


def test_in_still_air_on_the_level_a_cut_stops_where_the_closed_form_says():
    layout = layout_of(hump([(400, -8), (2000, 0)]))
    course = Bowl(layout, layout.humps[0]).course("1", 14)
    coaster = Coaster(CutRunner(14, 22, 1.75), course, Rolling(temperature_c=0))
    _, end = coaster.coast(RollState(0, 100, 5), 1900)
    constant = 9.81 / (1 + 0.42 * 4 / 22) * 1.75 / 1000  # dv/dt = -constant - by_square v²
    by_square = constant / 1.75 * 17.8 * 11.6 / (273 * 22)
    assert end.at_m - 100 == pytest.approx(
        math.log(1 + by_square * 25 / constant) / (2 * by_square), rel=0.002
    )
    stop_s = math.atan(5 * math.sqrt(by_square / constant)) / math.sqrt(constant * by_square)
    assert end.at_s == pytest.approx(stop_s, rel=0.002)


def integrated(roll, count, mass_t, headwind_ms, curve_deg):
    """The time, distance and speed at which a cut of the test's hump ends, by Runge and Kutta."""
    breaks_m = np.cumsum([0, *[length_m for length_m, _ in SLOPES], 2000]) - CREST_M
    falls_m = np.cumsum([0, *[length_m * gradient / 1000 for length_m, gradient in SLOPES], 2000 * 0.0006])
    points_m = breaks_m[-2]
    length_m = 14 * count

    def rate_ms2(head_m, speed_ms):
        under_m = np.interp([head_m - length_m, head_m], breaks_m, falls_m)
        against_ms = speed_ms + headwind_ms
        resistance = roll.resistance
        resistance += 17.8 * (7.6 + 4 * count) * against_ms * abs(against_ms) / (283 * mass_t * count)
        if points_m <= head_m - length_m / 2 < points_m + POST_M:
            resistance += (0.56 + 0.23 * curve_deg) * speed_ms**2 / POST_M
        for _, from_m, to_m, height_m in roll.brakings:
            resistance += 1000 * height_m / (to_m - from_m) * (from_m <= head_m < to_m)
        return 9.81 / (1 + 0.42 * 4 / mass_t) * (1000 * np.diff(under_m)[0] / length_m - resistance) / 1000

    def stops(_, state):
        return state[1]

    def arrives(_, state):
        return state[0] - (points_m + POST_M + 500)

    stops.terminal = arrives.terminal = True
    free_m = next(head_m for head_m in np.arange(0, length_m, 0.005) if rate_ms2(head_m, 5 / 3.6) > 0)
    start = [free_m, 5 / 3.6]
    times = (free_m / start[1], 2000)
    found = solve_ivp(
        lambda _, y: [y[1], rate_ms2(*y)], times, start, events=[stops, arrives], max_step=0.2, rtol=1e-9
    )
    return found.t[-1], *found.y[:, -1]


@pytest.mark.parametrize(
    ("count", "mass_t", "headwind_ms", "strength_m"),
    [(1, 22, 0, 0.1), (1, 22, 7, 1), (1, 85, -5, 0.9), (3, 50, 3, 0.6), (12, 85, 0, 0.8)],
)
def test_a_humped_cut_agrees_with_a_numerical_integration(count, mass_t, headwind_ms, strength_m):
    layout = hump(
        retarders=[{"at_m": 445, "height_m": strength_m}],
        on_track=[{"at_m": 20, "height_m": 0.1}],
        curve_deg=20,
    )
    train = wagons(*[mass_t] * count, standing=[(2, 500)])
    run = rolled(train, f"pull 1 {count}; hump 2 {count}", layout, headwind_ms=headwind_ms).checked()
    (roll,) = run.trace.rolls
    time_s, distance_m, speed_ms = integrated(roll, count, mass_t, headwind_ms, curve_deg=20)
    assert (roll.duration_s, roll.length_m) == pytest.approx((time_s, distance_m), rel=0.005)
    assert roll.coupling_kmh == pytest.approx(3.6 * speed_ms, rel=0.005, abs=0.01)


@pytest.mark.parametrize(
    ("mass_t", "mean", "deviation"), [(28, 1.75, 0.67), (44, 1.54, 0.59), (60, 1.40, 0.50), (72, 1.25, 0.38)]
)
def test_drawn_resistances_have_the_published_mean_and_deviation(mass_t, mean, deviation):
    drawn = [runner_of([Vehicle(str(i), 14, "N", mass_t)], Rolling(), 1).resistance for i in range(4000)]
    assert (np.mean(drawn), np.std(drawn)) == pytest.approx((mean, deviation), abs=0.03)
    assert min(drawn) > 0
    assert np.median(drawn) < mean, "a gamma distribution is skewed"


def test_a_wagon_keeps_its_resistance_in_any_cut_and_changes_it_with_the_seed():
    light, heavy = Vehicle("a", 14, "N", 20), Vehicle("b", 12, "N", 80)
    alone = [runner_of([wagon], Rolling(), 1).resistance for wagon in (light, heavy)]
    both = runner_of([light, heavy], Rolling(), 1)
    assert both == pytest.approx((26, 100, 0.2 * alone[0] + 0.8 * alone[1], 8, 15.6))
    assert runner_of([light], Rolling(), 2).resistance != alone[0]
