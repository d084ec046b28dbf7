from itertools import product

import numpy as np
import pytest

from station_abm import norms
from station_abm.norms.experiment import read_experiment
from station_abm.norms.ridges import ridge
from station_abm.report.norms.experiment import experiment_sheet, verdict
from tests.support import EXAMPLES, error_of, file

PUBLISHED = EXAMPLES / "norms/experiment.csv"
HEADER, *ROWS = PUBLISHED.read_text().splitlines()[1:]


def analysed(rows, header=HEADER):
    return read_experiment(file("\n".join([header, *rows]), "runs.csv"))


def sphere(count=400_000):
    """Evenly spread directions."""
    z, turn = np.linspace(-1, 1, count), np.arange(count) * np.pi * (3 - 5**0.5)
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z])


def test_the_published_experiment_gives_the_recomputed_results():
    e = norms.factorial(PUBLISHED)
    coded = {"b0": 15.574, "b1": 14.103, "b2": 1.769, "b3": -5.805, "b12": 0.675, "b13": -6.465, "b23": 0}
    assert e.coefficients == pytest.approx(coded, abs=0.00051)
    assert (e.cochran, e.cochran_critical, e.variance, e.half_width) == pytest.approx(
        (0.410, 0.516, 0.431, 0.284), abs=0.0005
    )
    assert (e.fisher, e.fisher_critical, e.student_critical) == pytest.approx((7.06, 3.63, 2.12), abs=0.005)
    assert (e.reproducible, e.adequate, e.coefficients.keys() - e.kept.keys()) == (True, False, {"b23"})
    assert next(verdict(e)).startswith("The model is not adequate")


def test_known_natural_coefficients_are_found_in_any_order_of_rows():
    rows = [
        f"{x},{m},{v},{2 + 0.004 * x + 0.03 * m - 0.00005 * x * v + error}"
        for error in (-0.01, 0.01)
        for x, m, v in product((900, 100), (0, 40), (25, 15))
    ]
    e = analysed(rows, "Длина;Вагонов;Скорость;Минуты".replace(";", ","))
    known = {"constant": 2, "length": 0.004, "wagons": 0.03, "length_speed": -0.00005}
    assert e.natural == pytest.approx(dict.fromkeys(e.natural, 0) | known, abs=1e-9)
    assert e.adequate


def test_one_wild_run_fails_cochran():
    e = analysed([*ROWS[:7], "10000,81,40,10,20,30"])
    assert not e.reproducible
    assert "can't be trusted" in " ".join(verdict(e))


@pytest.mark.parametrize("radius", [0, 0.3, 1, 3**0.5])
def test_the_ridges_agree_with_a_brute_force_search(radius):
    e = norms.factorial(PUBLISHED)
    x1, x2, x3 = (radius * sphere()).T
    b = e.coefficients
    found = b["b0"] + b["b1"] * x1 + b["b2"] * x2 + b["b3"] * x3 + b["b12"] * x1 * x2 + b["b13"] * x1 * x3
    assert [each.minutes for each in e.ridges(radius)] == pytest.approx([found.min(), found.max()], abs=0.002)


@pytest.mark.parametrize("slopes", [(0, 0, 0), (0, 0, 0.3), (1, -1, 0), (0.2, 0.5, -3)])
def test_a_ridge_that_no_slope_leads_to(slopes):
    slopes, twists, points = np.array(slopes), np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]]), 1.5 * sphere()
    best = ridge(slopes, twists, 1.5)
    assert np.linalg.norm(best) == pytest.approx(1.5)
    searched = (points @ slopes + ((points @ twists) * points).sum(axis=1)).max()
    assert best @ slopes + best @ twists @ best == pytest.approx(searched, abs=0.001)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (ROWS[:7], "incomplete: no row has 10000 m, 81 wagons and 40 km/h"),
        (ROWS[:4], "incomplete: speed_kmh needs two levels"),
        ([], "incomplete: length_m needs two levels"),
        ([*ROWS[:7], "10000,81,40,18.15,,20.53"], "row 9: every run needs 3 repeats, and this has 2"),
        ([*ROWS, ROWS[0]], "row 10: every run needs 3 repeats, and this has 6"),
        ([row.rsplit(",", 2)[0] for row in ROWS], "row 2: every run needs 2 repeats, and this has 1"),
        ([*ROWS[:7], "9000,81,40,1,2,3"], "row 9: length_m has a third level here. Use 10 or 10000."),
        ([*ROWS[:7], "10000,81,40,-1,2,3"], "row 9, minutes_1: -1 is too small"),
        ([*ROWS[:7], "10000,81,40,1,x,3"], "row 9, minutes_2: “x” is not a finite number"),
        ([*ROWS[:7], "10000,,40,1,2,3"], "row 9, wagons: this value is missing"),
        ([row.rsplit(",", 3)[0] + ",2,2,2" for row in ROWS], "all the repeats are equal"),
    ],
)
def test_a_faulty_experiment(rows, words):
    assert words in error_of(analysed, rows)


def test_a_column_of_repeats_that_is_not_read_is_pointed_out():
    sentences = experiment_sheet(analysed(ROWS, HEADER.replace("minutes_3", "minuts_3"))).sentences
    assert [sentence for sentence in sentences if "minuts_3" in sentence] == [
        "runs.csv, row 1: the column “minuts_3” is not read. If it is minutes_3, call it so."
    ]
