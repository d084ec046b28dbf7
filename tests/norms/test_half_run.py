import math
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from station_abm import norms
from station_abm.norms import Traction
from station_abm.norms.measurements import Conditions
from station_abm.norms.models import BY_NAME
from station_abm.report.norms.half_runs import half_run_sheet
from tests.support import error_of

PUBLISHED = Path(__file__).with_name("published")

# Minutes for l = 1000, m = 20 and V = 25, worked by hand from the printed formulas.
BY_HAND = {
    "official": 3.1,
    "kinematic": 3.1,
    "linear-brakes-on": 0.595 + 1.5 + 0.03 * 26.607,
    "linear-brakes-off": 0.595 + 1.5 + 0.034 * 41.976,
    "three-term": 0.93375 + 2.4,
    "factorial": 3.023 + 0.55 + 1.3 - 1.06,
    "by-speed": 0.19 + 2.38 + 0.434,
    "front": 0.18 + 3.54 + 0.184,
    "front-gauge": 0.055 + 10.77 + 2.72,
    "official-table": 2.86,
    "corrected-table": 2.86,
}


@pytest.mark.parametrize("model", norms.MODELS)
def test_each_model_against_a_hand_calculation(model):
    with warnings.catch_warnings(action="error"):
        assert norms.half_run_s(1000, 20, 25, model=model) / 60 == pytest.approx(BY_HAND[model], abs=1e-4)


@pytest.mark.parametrize(
    ("speed", "light", "loaded"),
    [
        (15, 0.103 + 3.67, 0.137 + 3.9 + 0.217),
        (40, 0.367 + 1.47, 0.42 + 1.48 + 0.347),
        (60, 2.06, 1.88 + 0.452),
    ],
)
@pytest.mark.filterwarnings("ignore::station_abm.norms.OutOfRangeWarning")
def test_the_lines_of_by_speed(speed, light, loaded):
    assert norms.half_run_s(1000, [0, 10], speed, "by-speed") / 60 == pytest.approx([light, loaded])


@pytest.mark.parametrize("model", norms.MODELS)
@pytest.mark.filterwarnings("ignore::station_abm.norms.OutOfRangeWarning")
def test_arrays_give_what_numbers_give(model):
    lengths, wagons, speeds = [0, 50.5, 900, 12_000], [0, 5, 90], [15, 22, 40]
    grid = norms.half_run_s(*np.meshgrid(lengths, wagons, speeds, indexing="ij", sparse=True), model=model)
    one_by_one = [[[norms.half_run_s(x, m, v, model) for v in speeds] for m in wagons] for x in lengths]
    assert grid == pytest.approx(np.array(one_by_one))


@pytest.mark.parametrize("name", [name for name in norms.MODELS if "table" not in name])
@pytest.mark.parametrize("given", [(1000, 20, 25), (60.5, 40, 40), (300, 0, 15)])
def test_the_written_formula_gives_the_models_time(name, given):
    written = BY_NAME[name].written(*given).translate({ord("·"): "*", ord("−"): "-", ord("^"): "**"})
    assert 60 * eval(written) == pytest.approx(BY_NAME[name].seconds(*given), rel=1e-5)


def test_a_short_run_is_all_speeding_up_and_braking():
    acceleration = 2 / (3.6 * 3.36)
    assert norms.half_run_s(50, 20, np.array([25, 60])) == pytest.approx(2 * (50 / acceleration) ** 0.5)
    assert norms.half_run_s(0, 20, 25) == pytest.approx(0)


def test_coefficients_can_be_set():
    slow = norms.Traction(locomotive_s_per_kmh=1, wagon_s_per_kmh=0.2)
    assert norms.half_run_s(1000, 20, 25, traction=slow) == pytest.approx(62.5 + 144)
    assert norms.half_run_s(1000, 0, 25, "three-term", coefficients={"locomotive": 0.08}) == pytest.approx(
        204
    )
    assert "Did you mean “locomotive”?" in error_of(
        norms.half_run_s, 1, 1, 1, "three-term", coefficients={"loco_motive": 1}
    )


@pytest.mark.parametrize(
    ("model", "given", "minutes"),
    [
        ("factorial", (10, 1, 15), -0.21),  # negative
        ("factorial", (100, 5, 15), 0.26),  # 23 km/h
        ("factorial", (1000, 0, 25), 3.2),
        ("by-speed", (100, 5, 25), 0.54),
        ("by-speed", (1000, 5, 22), 2.68),
        ("linear-brakes-on", (2000, 0, 15), 3.6),
        ("official-table", (4000, 0, 15), 16.1),
    ],
)
def test_the_user_is_told_where_a_model_does_not_hold(model, given, minutes):
    with pytest.warns(norms.OutOfRangeWarning, match="1 of 1"):
        assert norms.half_run_s(*given, model) / 60 == pytest.approx(minutes, abs=0.0051)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ((-1, 0, 15), "length_m must be"),
        ((1, [0, math.nan], 15), "wagons[1] must be"),
        ((1, 0, 0), "speed_kmh must be"),
        (([1, 2, "x"], 0, 15), "length_m[2] must be"),
        ((None, 0, 15), "length_m must be"),
        (([1, 2], [1, 2, 3], 15), "differ in length"),
        ((1, 1, 15, "oficial"), "Did you mean “official”?"),
    ],
)
def test_impossible_figures_are_refused(given, words):
    assert words in error_of(norms.half_run_s, *given)


def test_the_sound_cells_of_the_published_tables():
    printed = pd.read_csv(PUBLISHED / "half_run_tables.csv")
    ours = pd.concat(norms.table(speed, kind) for kind in ("official", "corrected") for speed in (15, 25, 40))
    assert list(ours.columns) == list(printed.columns)
    both = printed.merge(ours, on=list(printed.columns[:6]), how="outer", suffixes=("", "_ours"))
    off = (both.minutes - both.minutes_ours).abs()
    assert (len(both), both.remark.isna().sum()) == (1440, 1434)
    assert off[both.remark.isna()].max() <= 0.011
    assert off[both.remark.notna()].min() > 0.011, "the misprints are not copied"


def test_a_table_for_another_speed():
    cell = norms.table(10, "official").iloc[0]
    assert cell.minutes == pytest.approx((3.8 + 0.36 * 25.5) / 60)


def test_the_half_run_sheet_says_what_every_model_is():
    run = Conditions(length_m=150, wagons=20, speed_kmh=25)
    times, meanings = half_run_sheet(run, Traction()).tables
    assert {name for name, _ in meanings.rows} == {name for name, *_ in times.rows}
