"""The norms for whole jobs, against the published worked examples."""

import pytest

from station_abm import norms
from station_abm.errors import InputError
from station_abm.norms import jobs


def minutes(expected: float):
    return pytest.approx(60 * expected, abs=0.3)  # the examples are rounded to 0.01 min


def test_the_worked_examples_on_a_lead():
    breakup_s = norms.breakup_s(65, 8, kicks=True)
    assert breakup_s == minutes(27.94)
    assert jobs.finishing_s(65, 0.5) == minutes(8.1)
    assert breakup_s + jobs.gathering_s(65, 8) == minutes(57.60)


def test_the_worked_example_on_a_hump():
    assert norms.humping_s(57, 28, 7.44, wagon_m=15) == minutes(6.77)
    assert jobs.pushing_up_s(57) == minutes(3.42)
    assert jobs.hump_capacity(57, 20 * 60, 96.8 * 60) == pytest.approx(1300 / 20 * 57)


@pytest.mark.parametrize(
    ("gradient", "kicks", "a_min", "b_min", "is_assumed"),
    [
        (-3, True, 0.73, 0.34, False),
        (1.49, True, 0.73, 0.34, False),
        (1.5, True, 0.41, 0.32, True),
        (4, True, 0.41, 0.32, True),
        (4.01, True, 0.34, 0.30, True),
        (0, False, 0.81, 0.40, False),
        (5, False, 0.81, 0.40, True),
    ],
)
def test_a_and_b_follow_the_gradient_and_the_method(gradient, kicks, a_min, b_min, is_assumed):
    assert norms.breakup_s(50, 20, gradient, kicks) == pytest.approx(60 * (20 * a_min + 50 * b_min))
    assert jobs.breakup_coefficients(gradient, kicks).is_assumed == is_assumed


@pytest.mark.parametrize("arguments", [(5, 6), (-1, 1), (5, 0), (5, 2, float("nan")), ("many", 2)])
def test_a_train_that_cannot_be_is_refused(arguments):
    with pytest.raises(InputError):
        norms.breakup_s(*arguments)
