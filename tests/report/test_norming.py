"""Any model can time a scenario, and the norming sheet accounts for every minute of it."""

import io

import pandas as pd
import pytest
from openpyxl import load_workbook

import station_abm
from station_abm import norms
from station_abm.report.sorting.norming import norming_sheet
from tests.norms.test_half_run import PUBLISHED
from tests.scenario.test_worked_example import GOAL, PLAN, TRAIN
from tests.support import as_bytes, audited, half_runs, short_form, shunt


def totals(run):
    return {name: minutes for name, minutes, _ in norming_sheet(run).tables[-1].rows}


def worked_out(formula):
    figures = formula.rpartition(": ")[2]
    return eval(figures.translate({ord("·"): "*", ord("−"): "-", ord("^"): "**"}))


def to_a_slow_front(model="kinematic", approach_m=3000):
    """Two wagons go over a long link at 25 km/h to a front that is limited to 5, and come back."""
    layout = {
        "lead": "L",
        "turnouts": [{"name": "1"}, {"name": "2", "kind": "joint"}],
        "tracks": [
            {"name": "L", "B": "1.toe", "length_m": 400},
            {"name": "S", "A": "1.straight", "length_m": 400},
            {"name": "F", "A": "2.b", "length_m": 200, "speed_kmh": 5},
        ],
        "links": [{"A": "1.branch", "B": "2.a", "length_m": approach_m, "speed_kmh": 25}],
    }
    timing = {"model": model, "operations": "none"}
    return shunt({"S": "FF"}, "pull S 2; set F 2; pull F 2; go L", layout, {"A": "L"}, timing=timing)


@pytest.mark.parametrize("model", norms.MODELS)
@pytest.mark.parametrize("timing", [{"speed_kmh": 15}, {"brakes": True}])
def test_any_model_passes_the_audit_and_its_sheet_adds_up(model, timing):
    run = shunt(TRAIN, PLAN, goal=GOAL, timing=timing | {"model": model})
    rows = norming_sheet(run).tables[0].rows
    assert sum(row[-1] for row in rows) == pytest.approx(run.duration_s / 60)
    for *_, formula, minutes in (row for row in rows if "table" not in row[-2]):
        assert worked_out(formula) == pytest.approx(minutes, rel=1e-5)


@pytest.mark.parametrize("model", ["kinematic", "official", "three-term"])
@pytest.mark.parametrize("approach_m", [30, 3000])
def test_each_formula_gives_its_time_under_several_limits(model, approach_m):
    run = to_a_slow_front(model, approach_m)
    activities, stretches, _ = norming_sheet(run).tables
    for *_, formula, minutes in [*activities.rows, *stretches.rows]:
        assert worked_out(formula) == pytest.approx(minutes, rel=1e-5)
    several_s = sum(movement.duration_s for movement in run.trace.movements if movement.limits)
    assert sum(minutes for *_, minutes in stretches.rows) == pytest.approx(several_s / 60)


@pytest.mark.parametrize("branch_kmh", [5, 12])
def test_each_formula_gives_its_time_over_limited_branches(branch_kmh):
    layout = short_form(turnout={"frog": "1/9", "branch_kmh": branch_kmh})
    activities, stretches, _ = norming_sheet(shunt(TRAIN, goal=GOAL, layout=layout, timing={})).tables
    for *_, formula, minutes in [*activities.rows, *stretches.rows]:
        assert worked_out(formula) == pytest.approx(minutes, rel=1e-5)


def test_a_push_to_a_slow_front_shows_its_stretches_and_the_norms_acceleration():
    """With two wagons k = 1.02, so a = 2 / (3.6 k). Only the 28 m of wagons enter the front."""
    activities, stretches, _ = norming_sheet(to_a_slow_front()).tables
    *_, push = (row for row in activities.rows if row[0] == 2)
    assert push[-2].startswith(f"kinematic, a = {2 / (3.6 * 1.02):.6g} m/s², by stretches: ")
    approach, front = (row[2:8] for row in stretches.rows if row[0] == 2)
    length_m = push[3]
    assert approach == pytest.approx((0, length_m - 28, 25, 0, 25, 5))
    assert front == pytest.approx((length_m - 28, length_m, 5, 5, 5, 0))


def test_the_totals_say_what_they_make_of_several_limits():
    """At their lowest limit, the two long half-runs would add an hour to the table's total."""
    rows = norming_sheet(to_a_slow_front()).tables[-1].rows
    minutes = {name: minutes for name, minutes, _ in rows}
    bases = {name: basis for name, _, basis in rows}
    assert minutes["Half-runs"] == pytest.approx(minutes["Simulated, from start to finish"])
    assert minutes["Half-runs by the official table"] == pytest.approx(minutes["Half-runs"], abs=1)
    assert "several limits (2)" in bases["Half-runs by the official table"]
    assert "speed limits are left out" in bases["T(x)"]


def test_half_runs_outside_a_models_range_are_timed_by_kinematic_and_counted():
    """`factorial` starts at one wagon, so the light run is outside it."""
    run = shunt(
        {"1": "N" * 30},
        "pull 1 30; go L",
        timing={"model": "factorial", "speed_kmh": 15, "operations": "none"},
    )
    factorial_min = 514.5 * (0.00553 + 0.000102 - 0.001545) + 0.825 + 0.78 - 1.06
    assert [m.duration_s for m in run.trace.movements] == pytest.approx(
        [5.7 + 0.24 * 94.5, 60 * factorial_min]
    )
    assert "factorial does not hold for 1 of 2 half-runs" in run.warnings[0]


def test_the_totals_of_the_worked_example():
    """With 12 wagons in 7 cuts, P = 48.54 and Q = 4.335."""
    timing = {"speed_kmh": 15, "operations": "none", "traditional": {"a_min": 1, "b_min": 0.5}}
    found = totals(shunt(TRAIN, goal=GOAL, parts=2, timing=timing))
    assert found["Simulated, from start to finish"] == pytest.approx(753.6 / 60)
    assert found["T(x)"] == pytest.approx((4 * 48.54 + 11.7 + 4.335 * 42 + 14 * 28.38) / 60)
    assert found["Traditional A g + B m"] == 7 + 6


def test_the_total_by_the_official_table_is_the_sum_of_printed_cells():
    run = shunt(TRAIN, goal=GOAL, parts=2)
    printed = pd.read_csv(PUBLISHED / "half_run_tables.csv").query("table == 'official' and speed_kmh == 15")
    cells = [
        printed.query(f"length_to_m >= {x} and wagons_to >= {m}").minutes.iloc[0] for x, m in half_runs(run)
    ]
    assert totals(run)["Half-runs by the official table"] == pytest.approx(sum(cells), abs=0.05)


def test_the_sheet_as_a_workbook_and_as_a_page():
    sheet = norming_sheet(shunt(TRAIN, PLAN, goal=GOAL, locomotives={"=<b>": "L"}))
    (page,) = load_workbook(io.BytesIO(sheet.xlsx("ru"))).worksheets
    cells = [cell for row in page.iter_rows() for cell in row if cell.value is not None]
    assert "f" not in {cell.data_type for cell in cells}
    assert any(str(cell.value).startswith("Технолог") for cell in cells)
    assert "=&lt;b&gt;" in sheet.html()


def test_a_run_without_work_has_a_sheet():
    assert set(totals(shunt({"1": "N"}, "")).values()) == {0}


@pytest.mark.parametrize("branch_kmh", [12, 40])
def test_a_calibration_is_named_and_leaves_the_official_total_as_it_was(tmp_path, branch_kmh):
    (tmp_path / "ours.yaml").write_text("coefficients: {locomotive_s_per_kmh: 2.5, wagon_s_per_kmh: 0.3}")
    layout = short_form(turnout={"frog": "1/9", "branch_kmh": branch_kmh})
    (tmp_path / "yard.yaml").write_bytes(as_bytes(layout))
    scenario = {
        "kind": "sorting",
        "layout": "yard.yaml",
        "wagons": {"random": {"count": 20, "cuts": 8, "track": 1}},
        "locomotives": [{"name": "A", "track": "L"}],
        "goal": {2: "N", 3: "S"},
        "method": "classic",
        "parts": 2,
    }
    (tmp_path / "sort.yaml").write_bytes(as_bytes(scenario))
    published = audited(station_abm.simulate(tmp_path / "sort.yaml"))
    calibrated = audited(
        station_abm.simulate(tmp_path / "sort.yaml", overrides={"timing.model": "ours.yaml"})
    )
    assert totals(calibrated)["Half-runs"] > 1.2 * totals(published)["Half-runs"]
    for total in "Half-runs by the official table", "The official table, with operations":
        assert totals(calibrated)[total] == pytest.approx(totals(published)[total])
    assert "calibrated by ours.yaml" in norming_sheet(calibrated).sentences[1]
    assert "2.5 + 0.3·m" in norming_sheet(calibrated).sentences[1]
    assert "In minutes" not in " ".join(norming_sheet(published).sentences)


def test_typed_coefficients_are_mentioned():
    run = shunt(TRAIN, PLAN, goal=GOAL, timing={"traction": {"locomotive_s_per_kmh": 1.5}})
    assert "the scenario's own coefficients" in norming_sheet(run).sentences[1]


def test_the_totals_of_a_kicked_train_add_up_with_its_last_roll():
    minutes = totals(shunt({"1": "NS"}, "pull 1 2; kick 2 1; kick 3 1", timing={"operations": "standard"}))
    parts = ["Half-runs", "Operations", "Waiting", "The last cut rolls to its place"]
    assert minutes[parts[-1]] > 0.1
    whole = minutes["Simulated, from start to finish"]
    assert sum(minutes.get(part, 0) for part in parts) == pytest.approx(whole)


def test_a_sheet_counts_the_warnings_that_it_leaves_out():
    run = shunt({"1": "NS"}, "pull 1 2; set 2 2")
    run.warnings = [f"doubt {number}" for number in range(1, 38)]
    assert norming_sheet(run).sentences[-2:] == ["doubt 30", "… and 7 more."]
