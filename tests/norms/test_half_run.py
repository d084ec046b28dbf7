import numpy as np
import pytest

from station_abm import norms
from tests.support import error_of


def test_a_long_run_reaches_its_speed():
    """k = 0.76 + 2.6, so the time is 3.36 × 12.5 + 3.6 × 1000 / 25."""
    assert (
        norms.half_run_s(1000, 20, 25)
        == norms.half_run_s(1000, 20, 25, model="official")
        == pytest.approx(186)
    )


def test_a_short_run_is_all_speeding_up_and_braking():
    acceleration = 2 / (3.6 * 3.36)
    assert norms.half_run_s(50, 20, np.array([25, 60])) == pytest.approx(2 * (50 / acceleration) ** 0.5)
    assert norms.half_run_s(0, 20, 25) == pytest.approx(0)


@pytest.mark.parametrize("given", [(-1, 0, 15), (1, np.nan, 15), (1, 0, 0), ("x", 0, 15)])
def test_impossible_figures_are_refused(given):
    assert "must be a finite number" in error_of(norms.half_run_s, *given)
