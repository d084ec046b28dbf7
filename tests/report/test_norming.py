"""Any model can time a scenario, and the norming sheet accounts for every minute of it."""

import io

import pandas as pd
import pytest
from openpyxl import load_workbook

from station_abm import norms
from station_abm.report.sorting.norming import norming_sheet
from tests.norms.test_half_run import PUBLISHED
from tests.scenario.test_worked_example import GOAL, PLAN, TRAIN
from tests.support import half_runs, shunt


def totals(run):
    return {name: minutes for name, minutes, _ in norming_sheet(run).tables[1].rows}


@pytest.mark.parametrize("model", norms.MODELS)
@pytest.mark.parametrize("timing", [{"speed_kmh": 15}, {"brakes": True}])
def test_any_model_passes_the_audit_and_its_sheet_adds_up(model, timing):
    run = shunt(TRAIN, PLAN, goal=GOAL, timing=timing | {"model": model})
    rows = norming_sheet(run).tables[0].rows
    assert sum(row[-1] for row in rows) == pytest.approx(run.duration_s / 60)
    for *_, formula, minutes in (row for row in rows if "table" not in row[-2]):
        figures = formula.rpartition(": ")[2].translate({ord("·"): "*", ord("−"): "-", ord("^"): "**"})
        assert eval(figures) == pytest.approx(minutes, rel=1e-5)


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
