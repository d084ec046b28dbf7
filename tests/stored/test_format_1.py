"""Files as the first release stores them. Every later one must open them whole. They are never changed."""

import shutil
from pathlib import Path

import pytest

import station_abm
from station_abm.files.document import read_document
from station_abm.files.source import Disk
from station_abm.report.training.debrief import recording
from station_abm.studies.cost import Prices
from station_abm.training.attempt import Attempt
from station_abm.training.exercise import Exercise
from station_abm.training.records import Records
from tests.support import audited
from tests.training.support import step

STORED = Path(__file__).parent / "format-1"


def run(name, **overrides):
    return audited(station_abm.simulate(STORED / name, overrides=overrides))


@pytest.mark.parametrize(
    ("name", "lengths_m"),
    [
        ("fan.yaml", {"1": 1050, "4": 850, "5": 550}),
        ("port-station.yaml", {"Main": 760, "6": 1159.5, "Coal pier": 420}),
        ("imported.yaml", {"West": 300, "1": 650, "4": 396.5}),
    ],
)
def test_layouts(name, lengths_m):
    tracks = station_abm.load_layout(STORED / name).tracks
    assert {track: tracks[track].length_m for track in lengths_m} == pytest.approx(lengths_m, abs=0.2)


def test_a_sorting_with_its_wagons_plan_and_calibration():
    sorting = run("sort.yaml")
    assert [(each["action"], each["at_m"]) for each in sorting.plan] == [("pull", 0), ("set", 28), ("go", 0)]
    assert (len(sorting.final["1"]), len(sorting.final["2"])) == (17, 3)
    first = sorting.tables["half_runs"].iloc[0]
    assert first.end_s - first.start_s == pytest.approx(1.12745 * 7.5 + 0.24 * 84.5)


def test_a_station():
    assert set(run("day.yaml").tables["wagons"].destination) == {"Coal", "Grain", "Mines", "Inland"}


def test_a_line_with_its_timetable_and_running_times():
    line = run("branch.yaml")
    assert set(line.tables["sections"].category) == {"freight", "local"}
    assert len(line.tables["windows"]) == 4


def test_an_accumulation():
    assert run("transfer-suburban.yaml", days=100).kpis["trains_per_day"] == pytest.approx(4, abs=0.1)


def test_prices_and_an_exercise():
    assert read_document(Disk().read(STORED / "prices.yaml")).validate(Prices).turnout == 60_000
    file = Disk().read(STORED / "lesson-01-first-pull.yaml")
    exercise = Exercise.made(read_document(file).data, file.folder)
    assert (exercise.kind, exercise.written.title["en"]) == ("sorting", "A first pull")


def test_attempts_of_every_kind_open_and_go_on_or_play_as_recorded(tmp_path):
    """Three have ended. Of the others, a sorting and a line go on where they stood."""
    records = Records(Path(shutil.copy(STORED / "training-all-kinds.sqlite", tmp_path)))
    entries = sorted(records.entries(), key=lambda entry: entry.id)
    assert [entry.score for entry in entries] == [100, 100, 100, None, None, None, None]
    for entry in entries:
        assert records.replay(entry.id)["en"]["own"]["duration"] > 0
    for number, at_s in (4, 186.81), (5, 8427.2):
        attempt = Attempt(records, number)
        assert attempt.position.at_s == pytest.approx(at_s, abs=0.01)
        attempt.order(attempt.hint())
    records.close()


def test_training_records(tmp_path):
    records = Records(Path(shutil.copy(STORED / "training.sqlite", tmp_path)))
    unfinished, exam = records.entries(records.trainee_at("a browser").id)
    assert (exam.name, exam.is_exam, exam.score, unfinished.ended_at) == ("Trainee 1", True, 100, None)
    assert [each.set_as for each in records.assignments()] == ["exam"]
    attempt = Attempt(records, unfinished.id)
    attempt.order(step("set", 3, 1))
    attempt.order(step("set", 2, 2))
    assert (review := attempt.review()).solved
    assert records.replay(exam.id).keys() == recording(attempt, review).keys()
    records.close()
