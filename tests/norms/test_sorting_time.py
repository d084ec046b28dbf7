import numpy as np
import pandas as pd
import pytest

from station_abm import norms
from station_abm.norms.models import BY_NAME
from station_abm.report.norms.sorting import SortingQuestion, sorting_sheet
from station_abm.studies.sorting_curve import SortingYard
from tests.norms.test_half_run import PUBLISHED
from tests.support import error_of, file, short_form


def test_the_published_tables_of_a_and_b():
    a, b = (pd.read_csv(PUBLISHED / f"sorting_{name}.csv") for name in "ab")
    assert len(a) + len(b) == 159
    ours_a = [norms.sorting(50, 20, row.speed_kmh, row.throat_m).a_min for row in a.itertuples()]
    ours_b = [norms.sorting(row.wagons, row.cuts, row.speed_kmh, 94.5).b_min for row in b.itertuples()]
    assert ours_a == pytest.approx(list(a.a_min_per_cut), abs=0.008)
    assert ours_b == pytest.approx(list(b.b_min_per_wagon), abs=0.008)


@pytest.mark.parametrize(("wagons", "cuts"), [(50, 20), (70, 45), (10, 1)])
def test_the_best_parts_agree_with_a_search(wagons, cuts):
    formula = norms.sorting(wagons=wagons, cuts=cuts, speed_kmh=15, throat_m=94.5)
    parts = np.arange(0.1, 20, 0.001)
    times_s = formula.time_in_parts_s(parts)
    assert (formula.parts, formula.time_s) == pytest.approx(
        (parts[times_s.argmin()], times_s.min()), abs=0.001
    )
    assert formula.whole_parts == min(range(1, cuts + 1), key=formula.time_in_parts_s)


@pytest.mark.parametrize("parts", [1, 2, 4, 5, 20])
def test_the_formula_is_the_sum_of_its_half_runs(parts):
    formula = norms.sorting(50, 20, 25, 137, train_m=52)
    assert formula.summed_s(BY_NAME["official"], parts) == pytest.approx(formula.time_in_parts_s(parts))


def test_the_five_estimates_for_50_wagons_in_20_cuts():
    """By hand, A g + B m is 36.2 min and T* 52.6. An independent model of the fan needs about 58."""
    yard = SortingYard(file(short_form()), 50, 15, norms.Traction())
    (row,) = (
        row for row in sorting_sheet(SortingQuestion(), norms.Traction(), yard).tables[0].rows if row[0] == 20
    )
    assert (row[1], row[4]) == pytest.approx((36.2, 52.6), abs=0.05)
    assert row[5] == pytest.approx(58, rel=0.05)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ((5, 6, 15, 99), "can't make 6 cuts"),
        ((5, 0, 15, 99), "cuts must be"),
        ((5, 2, 15, -1), "throat_m must be"),
    ],
)
def test_an_impossible_train(given, words):
    assert words in error_of(norms.sorting, *given)
