import json
import socket
import subprocess
import sys
from functools import reduce
from operator import getitem

import pandas as pd
import pytest
from openpyxl import load_workbook

from station_abm.scenario.sorting import SortingRun
from tests.support import EXAMPLES, command, scenario_files, short_form, write

GOAL = {"2": ["N"], "3": ["S"]}


def test_the_summary(cli):
    status, out, _ = cli("run", "sort.yaml", "--audit")
    assert status == 0
    assert "Goal reached" in out
    assert "2  N x2" in out
    assert "The auditor found no fault." in out
    assert "Полурейсы" in cli("run", "sort.yaml", "--language", "ru")[1]


def test_json_with_files_and_settings_given_on_the_line(cli, tmp_path):
    write(tmp_path, {"p.csv": "action;track;wagons\npull;1;1\nset;2;1", "w.csv": "car,track,dest\n007,1,N"})
    write(tmp_path, {"l.yaml": short_form("ladder")})
    status, out, _ = cli(
        "run",
        "sort.yaml",
        "--json",
        "--plan=p.csv",
        "--wagons=w.csv",
        "--layout=l.yaml",
        "--set",
        "timing.speed_kmh=10",
        "--set",
        "goal={2: [N]}",
    )
    result = json.loads(out)
    assert (status, result["warnings"], result["final"]["2"]) == (0, [], ["007"])
    assert result["plan"][1] == {"action": "set", "track": "2", "wagons": 1, "at_m": 0, "locomotive": "A"}
    assert result["kpis"]["time_s"] == pytest.approx(3 * 3.8 + 2 * 0.65 + 0.36 * (52 + 66 + 108.5))


def test_out_writes_tables_that_agree_and_a_plan_that_runs_again(cli, tmp_path):
    kpis = json.loads(cli("run", "sort.yaml", "--json", "--out", "out")[1])["kpis"]
    half_runs = pd.read_csv(tmp_path / "out/half_runs.csv")
    assert list(half_runs.columns[:6]) == ["step", "locomotive", "start_s", "end_s", "length_m", "wagons"]
    assert (len(half_runs), half_runs.end_s.max()) == (kpis["half_runs"], kpis["time_s"])
    assert load_workbook(tmp_path / "out/results.xlsx")["half_runs"].max_row == kpis["half_runs"] + 1
    assert "Pull 3 wagons from track 1" in (tmp_path / "out/switch_list.html").read_text("utf-8")
    again = cli(
        "run", "sort.yaml", "--json", "--plan", "out/plan.csv", "--set", "reverse_at=lead", "--out", "out"
    )
    assert json.loads(again[1])["kpis"] == kpis


def test_out_replaces_its_own_files_and_never_a_users(cli, tmp_path):
    own = {"wagons.csv": (tmp_path / "wagons.csv").read_bytes(), "plan.csv": b"mine"}
    write(tmp_path, own)
    status, _, errors = cli("run", "sort.yaml", "--out", ".")
    assert status == 0
    assert "your plan.csv is kept, and the result is in plan-2.csv" in errors
    names, first = sorted(tmp_path.iterdir()), (tmp_path / "half_runs.csv").read_bytes()
    cli("run", "sort.yaml", "--out", ".", "--set", "timing.speed_kmh=5")
    assert sorted(tmp_path.iterdir()) == names
    assert (tmp_path / "half_runs.csv").read_bytes() != first
    assert {name: (tmp_path / name).read_bytes() for name in own} == own


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "nothing.yaml"], "nothing.yaml: there is no such file"),
        (["run", "sort.yaml", "--set", "parts"], "write it as KEY=VALUE"),
        (["run", "sort.yaml", "--set", "goal={2: "], "not valid YAML"),
        (
            ["run", "sort.yaml", "--plan", "wagons.csv", "--json"],
            "wagons.csv: no header row has the column action",
        ),
        (["run", "yard.yaml"], "yard.yaml: this is a layout"),
        (["layout", "show", "sort.yaml"], "sort.yaml: this is a scenario"),
        (["run", "nothing.yaml", "--language", "ru"], "такого файла нет"),
        (["norm", "half-run", "--length-m", "-5"], "--length-m: -5.0 is too small"),
        (["norm", "table", "--speed-kmh", "nan"], "--speed-kmh: “nan” is not a finite number"),
        (["norm", "table", "--out", "table.pdf"], "must end in .xlsx or .html"),
        (["norm", "sorting", "--wagons", "5"], "5 wagons can't make 20 cuts"),
        (["norm", "sorting", "--layout", "yard.yaml", "--wagons", "70"], "track 1 holds 850 m"),
        (["norm", "sorting", "--layout", "yard.yaml", "--lead", "9"], "three tracks behind the lead “9”"),
        (["norm", "calibrate", "wagons.csv", "--model", "by-speed"], "“by-speed” is not a choice here"),
        (["layout", "show", "wagons.csv"], "not a YAML file of keys and values"),
        (["layout", "show", "yard.yaml", "--clearance-m", "nan"], "not a finite number"),
        (["layout", "import", "yard.yaml", "-o", "yard.yaml"], "one of the input files"),
        (["layout", "import", "yard.yaml", "-o", "sort.yaml"], "this file exists"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, words):
    status, out, errors = cli(*arguments)
    assert (status, out) == (2, "")
    assert words in errors


def test_a_fault_that_the_auditor_finds_exits_with_1(cli, monkeypatch):
    monkeypatch.setattr(SortingRun, "audit", lambda run: ["overlap at 1.0 s: planted"])
    status, _, errors = cli("run", "sort.yaml", "--audit")
    assert status == 1
    assert "planted" in errors


def test_layout_import_and_show(cli):
    assert cli("layout", "import", "yard.yaml", "-o", "general.yaml")[0] == 0
    facts = json.loads(cli("layout", "show", "general.yaml", "--json")[1])
    assert facts["turnouts"] == 3
    assert facts["tracks"][0] == {"name": "1", "length_m": 850, "post_m": 94.5, "A": "3", "B": "buffer"}


def test_examples_are_copied_and_changed_ones_are_kept(cli, tmp_path):
    cli("examples", "mine")
    assert cli("run", "mine/fan/sort-20.yaml")[0] == 0
    (tmp_path / "mine/fan/fan.yaml").write_text("changed")
    assert cli("examples", "mine")[0] == 0
    assert (tmp_path / "mine/fan/fan.yaml").read_text() == "changed"


@pytest.mark.slow
def test_an_impossible_plan_gives_no_traceback(tmp_path):
    write(tmp_path, scenario_files({"1": "N" * 10}, "pull 1 10; set 3 1", short_form(lead=100)))
    done = command("run", "sort.yaml", "--json", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("plan.csv, row 3, step 2: the consist is 157 m long")
    assert len(done.stderr.splitlines()) == 1


@pytest.mark.slow
def test_results_do_not_depend_on_the_hash_seed(tmp_path):
    for seed in "12":
        command(
            "run",
            EXAMPLES / "double-ended/two-locomotives.yaml",
            "--out",
            tmp_path / seed,
            PYTHONHASHSEED=seed,
        )
    assert (tmp_path / "1/report.html").read_bytes() == (tmp_path / "2/report.html").read_bytes()


def test_help_imports_neither_mesa_nor_solara():
    script = "import sys, station_abm.cli; print({'mesa', 'solara', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_busy_port_is_reported(cli):
    with socket.create_server(("127.0.0.1", 0)) as own:
        status, _, errors = cli("serve", "--no-browser", "--port", own.getsockname()[1])
    assert status == 2
    assert "Give another --host or --port" in errors


@pytest.mark.parametrize(
    ("arguments", "keys", "value"),
    [
        (
            ["half-run", "--length-m", 1000, "--wagons", 20, "--speed-kmh", 25],
            ["models", "official", "time_s"],
            186,
        ),
        (["table", "--speed-kmh", 15], ["official", 0, "minutes"], 0.197),
        (["sorting", "--throat-m", 100], ["a_min"], 0.99),
        (["factorial", EXAMPLES / "norms/experiment.csv"], ["fisher"], 7.06),
        (["calibrate", EXAMPLES / "norms/stopwatch.csv"], ["coefficients", "wagon_s_per_kmh"], 0.16),
    ],
)
def test_each_norm_command_prints_saves_and_gives_json(cli, tmp_path, arguments, keys, value):
    status, out, _ = cli("norm", *arguments, "--json", "--out", "sheet.xlsx")
    assert (status, reduce(getitem, keys, json.loads(out))) == (0, pytest.approx(value, abs=0.005))
    assert load_workbook(tmp_path / "sheet.xlsx").active.max_row > 2
    status, out, _ = cli("norm", *arguments, "--out", "sheet.html", "--language", "uk")
    assert out.splitlines()[0] in (tmp_path / "sheet.html").read_text("utf-8")


@pytest.mark.parametrize(
    "arguments", [["table"], ["sorting"], ["factorial", EXAMPLES / "norms/experiment.csv"]]
)
@pytest.mark.slow
def test_norm_imports_neither_mesa_nor_solara(arguments):
    done = command("norm", *arguments, PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, imported & {"numpy", "mesa", "solara"}) == (0, {"numpy"})
