"""A wrong `--out` is refused before the work, and neither a full disk nor a kill spoils results."""

import errno
import json
import subprocess
import sys
from pathlib import Path

import pytest

from station_abm.files.writing import write_results, xlsx_bytes
from station_abm.scenario import Draft
from tests.support import write

LINE = {
    "kind": "line",
    "layout": "stations.xlsx",
    "categories": [{"name": "goods", "length_m": 500, "speed_kmh": 60}],
}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run sort.yaml --out wagons.csv", "can't be written"),
        ("run sort.yaml --replications 50 --out wagons.csv/results", "can't be written"),
        ("compare sort.yaml yard.yaml yard.yaml --out wagons.csv", "can't be written"),
        ("sweep sort.yaml lead_m=300,400 --out wagons.csv/results", "can't be written"),
        ("grade sort.yaml wagons.csv --out wagons.csv/debrief.xlsx", "can't be written"),
        ("line windows line.yaml --out plan.txt", "must end in .xlsx or .html"),
        ("line capacity line.yaml --out stations.xlsx", "one of the input files"),
        ("accumulation search line.yaml --out folder.html", "can't be written"),
    ],
)
def test_out_is_checked_before_the_work(cli, tmp_path, monkeypatch, arguments, words):
    stations = xlsx_bytes({"line": [["name", "km"], ["A", 0], ["B", 10]]})
    write(tmp_path, {"line.yaml": json.dumps(LINE).encode(), "stations.xlsx": stations})
    (tmp_path / "folder.html").mkdir()
    monkeypatch.setattr(Draft, "prepared", lambda *_: pytest.fail("the work has begun"))
    before = sorted(tmp_path.iterdir())
    status, output, errors = cli(*arguments.split())
    assert (status, output) == (2, "")
    assert words in errors
    assert sorted(tmp_path.iterdir()) == before


def test_a_study_gives_its_figures_though_the_disk_fills_up(cli, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    status, output, errors = cli("sweep", "sort.yaml", "lead_m=300,400", "--out", "results", "--json")
    assert status == 2
    assert "the disk is full" in errors
    assert len(json.loads(output)["points"]) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and ulimit")
@pytest.mark.parametrize(
    "line", ["{command} norm table > /dev/full", "ulimit -f 20; {command} norm table --out table.xlsx"]
)
def test_no_room_for_the_output_or_for_a_temporary_file(tmp_path, line):
    line = line.format(command=f"'{sys.executable}' -B -m station_abm")
    done = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "can't be written" in done.stderr
    assert "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("renames", range(3))
def test_a_kill_between_two_files_leaves_no_stale_one_beside_the_next_results(tmp_path, monkeypatch, renames):
    def results(run):
        return {"kpis.csv": f"kpis {run}".encode(), "report.html": f"report {run}".encode()}

    def replace_until_killed(path, target):
        if len(replaced) == renames:
            raise KeyboardInterrupt
        replaced.append(path.rename(target))

    replaced = []
    write_results(tmp_path, results(1))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", replace_until_killed)
        write_results(tmp_path, results(2))
    write_results(tmp_path, results(3))
    assert {path.name: path.read_bytes() for path in tmp_path.glob("[!.]*")} == results(3)


def test_a_result_of_the_run_before_last_is_still_ours(tmp_path):
    write_results(tmp_path, {"wagons.csv": b"first"})
    write_results(tmp_path, {"sections.csv": b"second"})
    assert write_results(tmp_path, {"wagons.csv": b"third"}) == {"wagons.csv": tmp_path / "wagons.csv"}


def test_a_result_that_was_taken_as_an_input_is_the_users(tmp_path):
    plan = write_results(tmp_path, {"plan.csv": b"first"})["plan.csv"]
    write_results(tmp_path, {"plan.csv": b"second"}, inputs=[plan])
    assert write_results(tmp_path, {"plan.csv": b"third"})["plan.csv"].name == "plan-2.csv"
    assert plan.read_bytes() == b"first"


def test_a_table_outside_a_scenario_takes_an_encoding(cli, tmp_path):
    write(tmp_path, {"list.csv": "Вагон;Путь;Назначение\nвагон;1;N".encode("cp866")})
    assert cli("run", "sort.yaml", "--wagons", "list.csv")[0] == 2
    status, output, _ = cli("run", "sort.yaml", "--wagons", "list.csv", "--encoding", "cp866", "--json")
    assert (status, json.loads(output)["final"]["2"]) == (0, ["вагон"])
