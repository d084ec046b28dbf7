import csv
import json
import signal
import subprocess
import sys
import time

import openpyxl
import pytest

import station_abm
from tests.cli.conftest import cli  # noqa: F401
from tests.studies.support import GOAL, TRAIN
from tests.support import EXAMPLES, scenario_files, short_form, write

STUDY = [EXAMPLES / f"study/study{name}.yaml" for name in ("", "-ladder", "-fan", "-double-ended")]


@pytest.fixture
def command(cli, tmp_path):  # noqa: F811
    write(tmp_path, scenario_files(TRAIN, goal=GOAL))
    return cli


def test_run_with_replications(command, tmp_path):
    status, out, _ = command("run", "sort.yaml", "--replications", 5, "--json", "--audit", "--out", "out")
    data = json.loads(out)
    rows = list(csv.DictReader((tmp_path / "out/replications.csv").read_text().splitlines()))
    times_s = [station_abm.simulate("sort.yaml", seed=int(row["seed"])).duration_s for row in rows]
    assert (status, data["audit"], data["warnings"], len(times_s)) == (0, [], [], 5)
    assert data["kpis"]["time_s"] == pytest.approx(sum(times_s) / 5)
    assert all(low <= data["kpis"][kpi] <= high for kpi, (low, high) in data["intervals"].items())
    assert data["intervals"].keys() == data["kpis"].keys()
    assert {"report.html", "half_runs.csv", "study.xlsx"} <= {p.name for p in (tmp_path / "out").iterdir()}


def test_a_replication_that_fails_is_named_with_its_seed(command, tmp_path):
    write(tmp_path, {"yard.yaml": short_form(tracks=(850, 100, 100, 100))})
    status, out, errors = command("run", "sort.yaml", "--replications", 40, "--json")
    assert (status, out) == (2, "")
    seed = errors.partition("With seed ")[2].partition(":")[0]
    assert "holds 100 m" in errors and command("run", "sort.yaml", "--seed", seed)[0] == 2


def test_the_shipped_study(command, tmp_path, new_page):
    prices = EXAMPLES / "study/prices.yaml"
    status, out, _ = command(
        "compare", *STUDY, "--replications", 4, "--prices", prices, "--audit", "--json", "--out", "out"
    )
    data = json.loads(out)
    ladder, fan, double = data["layouts"]
    assert (status, ladder["name"], data["warnings"]) == (0, "Ladder", [])
    assert fan["difference"]["time_s"][1] < 0 and double["difference"]["time_s"] == [0, 0]
    assert [cost["on_front"] for cost in data["costs"]] == [True, True, False]
    book = openpyxl.load_workbook(tmp_path / "out/study.xlsx")
    assert book["Time, min"]["B3"].value == pytest.approx(fan["kpis"]["time_s"] / 60)
    assert book["replications"].max_row == 1 + 3 * 4
    page = new_page((tmp_path / "out/report.html").as_uri())
    assert page.locator(".pane-title b").all_inner_texts() == ["Ladder", "Fan", "Double-ended"]
    assert page.locator(".js-plotly-plot").count() == 3


def test_names_stay_text(command, tmp_path):
    write(
        tmp_path,
        {"odd.yaml": short_form(name="=<img src=x>{0}"), "yard2.yaml": short_form(name="=<img src=x>{0}")},
    )
    status, out, _ = command(
        "compare", "sort.yaml", "odd.yaml", "yard2.yaml", "--replications", 2, "--out", "out"
    )
    assert status == 0 and "=<img src=x>{0} (yard2.yaml): no difference" in out
    assert "<img src=x" not in (tmp_path / "out/report.html").read_text("utf-8")
    assert "\n'=<img" in (tmp_path / "out/estimates.csv").read_text("utf-8")


def test_sweep_in_russian(command):
    status, out, errors = command("sweep", "sort.yaml", "d0=2,12.5", "--replications", 2, "--language", "ru")
    assert status == 0 and "d0, прямая вставка, м" in out
    assert errors.count("вставка 2 м между переводами слишком коротка") == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["compare", "sort.yaml"], "Name the layouts"),
        (["compare", "sort.yaml", "yard.yaml", "lost.yaml"], "lost.yaml: there is no such file"),
        (["compare", "sort.yaml", "yard.yaml", "--prices", "yard.yaml"], "unknown key “lead”"),
        (["sweep", "sort.yaml", "lead_m=5..1"], "the range is empty"),
        (["run", "sort.yaml", "--replications", "0"], "1 to 100000"),
        (["run", "sort.yaml", "--replications", "9", "--workers", "999"], "1 to 60"),
        (["run", "sort.yaml", "--journal", "sort.yaml"], "not a journal"),
    ],
)
def test_bad_input_exits_with_2(command, arguments, words):
    status, out, errors = command(*arguments)
    assert (status, out) == (2, "") and words in errors


@pytest.mark.parametrize("layout", ["old.dxf", "yard.yaml"])
@pytest.mark.parametrize(("name", "last"), [("compare", "yard.yaml"), ("sweep", "lead_m=200,300")])
def test_a_layout_in_the_place_of_the_scenario_is_told_the_order(command, tmp_path, layout, name, last):
    (tmp_path / "old.dxf").write_text("0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n")
    status, _, errors = command(name, layout, last)
    assert status == 2
    assert f"{layout}: this is no scenario" in errors and f"station-abm {name} SCENARIO.yaml" in errors


def interrupted(folder, how, lines):
    line = [sys.executable, "-m", "station_abm", "run", "sort.yaml", "--replications", "100000", "--json"]
    journal, deadline = folder / "runs.jsonl", time.monotonic() + 60
    with subprocess.Popen(
        [*line, "--workers", "1", "--journal", journal], cwd=folder, stdout=subprocess.PIPE
    ) as process:
        while time.monotonic() < deadline and not (
            journal.exists() and journal.read_bytes().count(b"\n") > lines
        ):
            time.sleep(0.02)
        how(process)
        return process.communicate()[0], process.returncode


@pytest.mark.slow
def test_a_killed_study_goes_on_from_its_journal(command, tmp_path):
    interrupted(tmp_path, subprocess.Popen.kill, 5)
    count = (tmp_path / "runs.jsonl").read_bytes().count(b"\n") + 3
    resumed = command("run", "sort.yaml", "--replications", count, "--journal", "runs.jsonl")[1]
    said = next(f" Runs taken from the journal: {n}." for n in (count - 3, count - 4) if f": {n}." in resumed)
    assert resumed.replace(said, "") == command("run", "sort.yaml", "--replications", count)[1]


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C can't be sent to one process")
@pytest.mark.slow
def test_ctrl_c_keeps_what_has_finished(command, tmp_path):
    out, status = interrupted(tmp_path, lambda process: process.send_signal(signal.SIGINT), 3)
    data = json.loads(out)
    whole = json.loads(command("run", "sort.yaml", "--replications", data["replications"], "--json")[1])
    assert (status, data["stopped"], data["intervals"]) == (130, True, whole["intervals"])
