"""Training records of schema 1 come into the present schema whole, and those of schema 2 open."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from station_abm import load_layout
from station_abm.files.source import Disk
from station_abm.interlocking.signals import signals_of
from station_abm.report.training.class_table import exam_marks
from station_abm.report.training.marking import grade_due
from station_abm.training import database
from station_abm.training.exercise import Exercise
from station_abm.training.panel.attempt import take_up
from station_abm.training.records import Records
from tests.support import error_of

FIRST = Path(__file__).parent / "format-1"
SECOND = Path(__file__).parent / "format-2"


def rows_of(path, columns_by_table):
    with closing(sqlite3.connect(path)) as connection:
        return {
            table: connection.execute(f"SELECT {', '.join(columns)} FROM {table} ORDER BY 1, 2").fetchall()
            for table, columns in columns_by_table.items()
        }


def columns_of(path):
    columns = {}
    with closing(sqlite3.connect(path)) as connection:
        for (table,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            columns[table] = [row[1] for row in connection.execute(f"PRAGMA table_info({table})")]
    return columns


@pytest.mark.parametrize("name", ["training", "training-all-kinds", "training-class"])
def test_every_cell_is_kept_and_so_is_a_copy(tmp_path, name):
    stored = Path(shutil.copy(FIRST / f"{name}.sqlite", tmp_path / "before.sqlite"))
    path = Path(shutil.copy(stored, tmp_path / "training.sqlite"))
    for _ in range(2):
        Records(path).close()
    columns = columns_of(stored)
    assert len(columns) == 6
    assert rows_of(path, columns) == rows_of(stored, columns)
    assert (tmp_path / "training-schema-1.sqlite").read_bytes() == stored.read_bytes()


def test_an_old_exam_shows_its_sittings_and_its_unmarked_one_can_be_graded(tmp_path):
    """One trainee gave up and tried again. A namesake solved it with a violation, and opened no debrief."""
    records = Records(Path(shutil.copy(FIRST / "training-class.sqlite", tmp_path)))
    exam, practice = records.assignments()
    assert (exam.set_as, exam.state, exam.sittings, practice.set_as) == ("exam", "open", None, "practice")
    records.set_state(exam.id, "closed")
    grade_due(records)
    marks = exam_marks(records.entries(), records.trainees(), "en")
    assert sorted(marks.rows) == [[1, "Trainee A", 0, 100], [2, "Trainee A", 95, None]]
    assert records.trainee_at("second").id == 2
    records.close()


def test_a_migration_that_fails_changes_nothing(tmp_path, monkeypatch):
    path = Path(shutil.copy(FIRST / "training-class.sqlite", tmp_path))
    first, second = database.STEPS
    monkeypatch.setattr(database, "STEPS", (first, second + "INSERT INTO nowhere VALUES (1);"))
    assert "no such table: nowhere" in error_of(Records, path)
    assert path.read_bytes() == (FIRST / "training-class.sqlite").read_bytes()


def test_schema_2_opens_with_its_class_its_exam_and_its_panel_shifts(tmp_path):
    records = Records(Path(shutil.copy(SECOND / "training.sqlite", tmp_path)))
    [exam] = records.assignments()
    assert (exam.kind, exam.state, exam.sittings, exam.limit_min) == ("panel", "closed", 2, 30)
    marks = exam_marks(records.entries(), records.trainees(), "en")
    assert marks.rows == [[1, "Trainee A", 100], [2, "Trainee B", None]]
    unfinished, ended = records.entries()
    assert records.replay(ended.id)["uk"]["own"]["indications"]
    attempt = take_up(records, unfinished.id)
    attempt.run_to(60)
    assert [outage.failure.turnout for outage in attempt.position.run.station.outages] == ["7"]
    records.close()


def test_a_panel_exercise():
    game = Exercise(Disk().read(SECOND / "lesson-19-failures.yaml")).game()
    assert game.par_run(game.find_par()).share_done == 1
    assert game.par_run(game.find_par()).audit() == []


def test_a_layout_with_its_signals_set_back():
    signals = signals_of(load_layout(SECOND / "signals-set-back.yaml"))
    assert [(signal.kind, signal.setback_m) for signal in signals] == [
        ("entry", 300),
        ("exit", 15),
        ("shunting", 0),
    ]
