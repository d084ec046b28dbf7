"""What is unusual is either read as it was meant, or pointed out."""

import csv
import io
import json

import numpy as np
import pytest
from openpyxl import load_workbook

from station_abm import norms
from station_abm.files.document import read_value
from station_abm.report.export import result_files
from station_abm.scenario import Draft
from tests.hardening.samples import SAMPLES
from tests.hardening.test_fuzz import opened
from tests.station.support import day, prepared, sound
from tests.support import as_bytes, audited, command, error_of, layout_of, scenario_files, shunt, write

TIMETABLE = {"arrivals": {"timetable": "trains.csv"}}


def draft(sample):
    return Draft.read(opened(SAMPLES[sample][0]))


def test_a_wagon_is_never_taken_for_a_total_unsaid():
    rows = "owner,wagon,track,destination\nTotal,11,1,40\n,SUM-2,1,40\n,Total,1,2\nTotal,3,,"
    run = shunt(rows, goal={"2": "40"})
    assert sorted(run.final["2"]) == ["11", "SUM-2"]
    assert run.warnings == [
        "wagons.csv, row 1: the column “owner” is not read.",
        "wagons.csv, row 4: “Total” is taken for a total or a comment, and its row is left out.",
    ]


@pytest.mark.parametrize("name", ["#1", "Track #1", "@depot", "*", "&", "-", "=1+1", "007", "NO", "!"])
def test_a_name_on_the_command_line_stays_as_typed(name):
    assert read_value(name, "--set name") == name


def test_overrides_may_come_from_numpy():
    values = {"locomotives.0.track": np.int64(1), "goal.3": np.array(["S", "P"]), "parts": np.int64(2)}
    settings = draft("classic").changed(values).settings
    assert (settings.locomotives[0].track, settings.goal["3"], settings.parts) == ("1", ["S", "P"], 2)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("arrival_inspection.per_wagon_min", "this is the single value “10”"),
        ("layout.spacing_m", "layout: this is the single value “yard.yaml”"),
        ("departure_inspection.cv", "cv alone would make this take no time"),
    ],
)
def test_setting_a_part_does_not_lose_the_whole(key, words):
    assert words in error_of(lambda: draft("station").changed({key: "0.2"}).prepared())


def test_one_replication_says_that_its_interval_is_none(cli):
    train = "wagons={random: {count: 5, cuts: 3, track: 1}}"
    _, out, _ = cli("run", "sort.yaml", "--set", train, "--replications", 1, "--json")
    assert json.loads(out)["warnings"] == ["One replication gives no interval."]


def test_a_line_is_not_taken_for_a_yard():
    assert "yard.yaml: this is a line's layout" in error_of(
        layout_of, "stations: [{name: A, km: 0, tracks: 2}]"
    )


def test_norms_that_take_one_number_refuse_several():
    assert "speed_kmh must be a finite number" in error_of(norms.table, [15, 25])
    assert "wagons must be a finite number" in error_of(norms.sorting, [50, 60], 20, 15, 94.5)
    assert "length_m must be a finite number" in error_of(norms.half_run_s, 10**400, 0, 15)


def test_dates_in_a_timetable_are_not_passed_over_unsaid():
    rows = "date,train,time,destination,wagons\n01.03.2024,11,01:00,North,2\n02.03.2024,13,02:00,North,2"
    assert "is left out: 13/2" in prepared(files={"trains.csv": rows}, **TIMETABLE).warnings[0]
    trains = prepared(files={"trains.csv": rows}, days=2, **TIMETABLE).traffic.trains
    assert [train.due_s / 3600 for train in trains] == [1, 26]


def test_a_day_that_is_typed_only_once_does_not_split_its_train():
    rows = "day,train,time,destination,wagons\n2,11,01:00,North,2\n,11,01:00,Mill,2"
    message = error_of(prepared, files={"trains.csv": rows}, **TIMETABLE)
    assert message.startswith("trains.csv, row 2: train 11 has a day here and none elsewhere")


def test_a_train_waits_outside_until_its_track_is_clear_and_the_wait_is_counted():
    arrivals = {"at": ["01:00", "01:10"], "wagons": 4, "mix": "North"}
    run = day(receiving_tracks="R1", arrivals=arrivals, arrival_inspection=60)
    (wait,) = (each for each in run.trace.waits if each.kind == "receiving_track")
    assert (wait.subject, wait.start_s) == ("2003", 70 * 60)
    assert wait.end_s > 120 * 60  # the first train's inspection
    assert run.kpis["wait_receiving_track_wagon_h"] == pytest.approx(4 * (wait.end_s - 70 * 60) / 3600)
    assert (run.kpis["trains_held"], run.kpis["trains_in"]) == (1, 2)


def test_a_train_is_refused_a_route_into_an_occupied_track():
    station = prepared(
        arrivals={"at": ["01:00", "01:10"], "wagons": 4, "mix": "North"}, arrival_inspection=60
    )
    refusals = []

    def first_option(decision):
        refusals.append(dict(decision.refused))
        return decision.options[0]

    sound(station.run(first_option))
    assert refusals[:2] == [
        {},
        {"R1": "Track R1 is occupied, and a train may be sent only onto a clear one."},
    ]
    assert "the policy answered “R1”. Choose from: R2" in error_of(station.run, lambda _: "R1")


@pytest.mark.parametrize(
    ("sample", "name"), [("plan", "w3"), ("station", "North"), ("line", "heavy"), ("accumulation", "USD")]
)
def test_names_stay_text_in_every_file_that_a_run_writes(sample, name):
    odd = "=1+1</script><img src=x>"
    files = {
        key: as_bytes(each).replace(name.encode(), odd.encode()) for key, each in SAMPLES[sample][0].items()
    }
    written = result_files(audited(Draft.read(opened(files)).changed({"name": odd}).prepared().run()))
    assert b"=1+1" in written["report.html"]
    for key, data in written.items():
        if key.endswith(".csv"):
            assert not any(cell[:1] == "=" for row in csv.reader(io.StringIO(data.decode())) for cell in row)
        elif key.endswith(".xlsx"):
            rows = (row for sheet in load_workbook(io.BytesIO(data)) for row in sheet)
            assert not any(cell.data_type == "f" for row in rows for cell in row)
        else:
            assert b"<img src=x>" not in data, key


@pytest.mark.slow
def test_cyrillic_paths_and_names_where_the_locale_has_no_such_letters(tmp_path):
    (folder := tmp_path / "Станция").mkdir()
    files = scenario_files({"1": "ЮСЮ"}, goal={"2": "Ю"})
    files["состав.csv"] = files.pop("wagons.csv")
    files["сорт.yaml"] = files.pop("sort.yaml").replace(b"wagons.csv", "состав.csv".encode())
    write(folder, files)
    line = "run", folder / "сорт.yaml", "--set", "goal.3=С", "--out", folder / "итог", "--json"
    done = command(*line, LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["final"]["3"] == ["w2"]
    assert "<title>сорт" in (folder / "итог/report.html").read_text("utf-8")
    assert "Ю x2" in command(*line[:2], LC_ALL="C", PYTHONUTF8="0", PYTHONIOENCODING="ascii").stdout
