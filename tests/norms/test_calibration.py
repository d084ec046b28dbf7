"""All readings here are invented, from known coefficients and seeded noise."""

import numpy as np
import pytest

import station_abm
from station_abm.norms.calibration import read_calibration
from tests.support import audited, error_of, file, scenario_files, write

HEADER = "length_m,wagons,speed_kmh,time_s"


def trapezoid_s(x, m, v):
    rate, top = 2 / (3.6 * (1.1 + 0.2 * m)), v / 3.6
    return x / top + top / rate if top**2 / rate < x else 2 * (x / rate) ** 0.5


KNOWN = {
    "kinematic": (trapezoid_s, [1.1, 0.2]),
    "three-term": (lambda x, m, v: 60 * ((0.03 + 0.003 * m) * v / 2 + 0.06 * x / v), [0.03, 0.003]),
    "linear-brakes-off": (
        lambda x, m, v: 60 * (0.4 + 0.004 * x + 0.002 * x**0.5 * m),
        [0.4, 0.004, 0.002, 0.5],
    ),
    "front": (lambda x, m, v: 60 * (0.3 + x * (0.004 + 0.00003 * m) + 0.02 * m), [0.3, 0.004, 0.00003, 0.02]),
    "factorial": (
        lambda x, m, v: 60 * (x * (0.006 + 0.00001 * m - 0.0001 * v) + 0.03 * m + 0.01 * v + 0.2),
        [0.006, 0.00001, -0.0001, 0.03, 0.01, 0.2],
    ),
}


def readings(model, count=60, seed=0, noise_s=2):
    chance = np.random.default_rng(seed)
    runs = zip(
        chance.integers(40, 900, count),
        chance.integers(0, 50, count),
        chance.choice([15, 25, 40], count),
        strict=True,
    )
    return [f"{x},{m},{v},{KNOWN[model][0](x, m, v) + chance.normal(0, noise_s):.2f}" for x, m, v in runs]


def fitted(rows, model="kinematic", header=HEADER):
    return read_calibration(file("\n".join([header, *rows]), "watch.csv"), model)


@pytest.mark.parametrize("model", KNOWN)
def test_known_coefficients_are_recovered(model):
    fit = fitted(readings(model, count=2000, noise_s=1), model)
    assert list(fit.coefficients.values()) == pytest.approx(KNOWN[model][1], rel=0.03)
    assert fit.error_s == pytest.approx(1, rel=0.05)


@pytest.mark.parametrize("model", ["kinematic", "factorial"])
@pytest.mark.slow
def test_the_intervals_cover_the_truth_about_95_times_in_100(model):
    intervals = np.array(
        [list(fitted(readings(model, 15, seed), model).intervals.values()) for seed in range(300)]
    )
    covered = (intervals[..., 0] <= KNOWN[model][1]) & (KNOWN[model][1] <= intervals[..., 1])
    assert covered.mean(axis=0) == pytest.approx(0.95, abs=0.038)  # three standard errors


def test_times_in_minutes_or_as_a_stopwatch_shows_them():
    rows = [(row.rpartition(",")[0], round(float(row.rpartition(",")[2]))) for row in readings("kinematic")]
    plain = fitted(f"{run},{s}" for run, s in rows).coefficients
    assert fitted(f"{run},{s // 60}:{s % 60:02}" for run, s in rows).coefficients == plain
    in_minutes = [f"{run},{s / 60:.6f}" for run, s in rows]
    assert fitted(in_minutes, header="length,wagons,speed,time_min").coefficients == pytest.approx(
        plain, rel=1e-4
    )
    assert "If they are minutes" in error_of(fitted, in_minutes)


def test_a_slip_of_the_pen_is_pointed_out():
    assert fitted([*readings("kinematic"), "300,10,15,950"]).warnings == [
        "watch.csv, row 62: this reading is far from the fitted model. Check it."
    ]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (readings("kinematic", 4), "too few observations: kinematic needs at least 5 rows, and there are 4"),
        (
            [f"{100 * n},10,15,{24 * n + 15}" for n in range(1, 9)],
            "can't tell the coefficients of kinematic apart",
        ),
        (["100,1,15,-3"], "row 2, time_s: -3 is too small"),
        (["100,1,15,"], "row 2: the row needs one time"),
        (["100,many,15,30"], "row 2, wagons: “many” is not a whole number"),
    ],
)
def test_faulty_readings(rows, words):
    assert words in error_of(fitted, rows)


@pytest.mark.parametrize("timing", [{"model": "ours.yaml"}, "ours.yaml"])
def test_a_scenario_names_the_saved_timing(tmp_path, timing):
    fitted(readings("kinematic", noise_s=0)).save(tmp_path / "ours.yaml")
    path = write(tmp_path, scenario_files({"1": "NNN"}, "pull 1 3; go L", timing=timing))
    run = audited(station_abm.simulate(path, overrides={"timing.speed_kmh": 15, "timing.operations": "none"}))
    assert run.duration_s == pytest.approx(trapezoid_s(94.5, 0, 15) + trapezoid_s(136.5, 3, 15), abs=0.01)


def test_a_saved_regression_holds_only_where_it_was_measured(tmp_path):
    fitted(readings("front", noise_s=0), "front").save(tmp_path / "ours.yaml")
    timing = {"model": "ours.yaml", "speed_kmh": 25, "operations": "none"}
    files = scenario_files({"1": "NNNNN"}, "pull 1 5; go L; set 1 5; pull 1 5; set 1 5 at=5", timing=timing)
    run = audited(station_abm.simulate(write(tmp_path, files)))
    assert run.trace.movements[1].duration_s == pytest.approx(KNOWN["front"][0](164.5, 5, 25), abs=0.01)
    assert run.trace.movements[3].duration_s == pytest.approx(
        2 * (5 * 3.6 * 1.41 / 2) ** 0.5
    )  # 5 m is too short
    assert "front does not hold for" in run.warnings[0]


def test_a_doubt_about_the_table_reaches_the_user():
    rows = [row.replace(",", ";").replace(".", ",") for row in readings("kinematic")]
    fit = fitted([*rows, "1.250;10;15;306"], header=HEADER.replace(",", ";"))
    assert fit.warnings[0].startswith("watch.csv, row 62, length_m: the point in “1.250”")
