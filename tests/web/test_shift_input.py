"""An instructor's own panel shift, made through the form's changes on an invented layout."""

import pytest

from station_abm.files.document import dump_document
from station_abm.project.project import Project
from station_abm.training.course import course
from station_abm.training.exercise import Exercise
from station_abm.web.training.parts import uploaded
from station_abm.web.training.shift_input import ShiftInput
from tests.support import error_of

HALT = {
    "name": "Полустанок",
    "turnouts": [{"name": "1"}, {"name": "2"}],
    "tracks": [
        {"name": "На Київ", "A": "open", "B": "1.toe", "length_m": 200},
        {"name": "007", "A": "1.straight", "B": "2.straight", "length_m": 450},
        {"name": "3а", "A": "1.branch", "B": "2.branch", "length_m": 450},
        {"name": "На Львів", "A": "2.toe", "B": "open", "length_m": 200},
    ],
}


def changed(shift, change, *arguments):
    return ShiftInput.of(change(shift, *arguments))


@pytest.fixture
def halt():
    return ShiftInput.of(Project("Own", {"halt.yaml": dump_document(HALT)}))


def par_of(shift):
    game = Exercise.unpack(shift.exercise().pack()).game()
    run = game.par_run(game.find_par())
    assert run.audit() == []
    return run


@pytest.mark.parametrize("layout", ["panel-station.yaml", "port-station.yaml", "junction.yaml"])
def test_rows_run_as_they_are_added(halt, layout):
    shift = changed(halt, ShiftInput.on_layout, layout)
    for add in ShiftInput.with_train, ShiftInput.with_train, ShiftInput.with_shunter, ShiftInput.with_failure:
        shift = changed(shift, add)
    assert par_of(changed(shift, ShiftInput.with_move, 0)).share_done == 1


def test_a_fault_names_its_row_and_its_field_and_is_kept(halt):
    shift = changed(changed(halt, ShiftInput.with_train), ShiftInput.with_train)
    assert [(train["time"], train["length_m"]) for train in shift.typed["trains"]] == [
        ("08:06", "450"),
        ("08:12", "450"),
    ]
    late = changed(shift, ShiftInput.with_value, ("trains", 1, "time"), "8.15")
    assert error_of(late.exercise).startswith("Train 2, Time: “8.15” could mean")
    long = changed(shift, ShiftInput.with_value, ("trains", 0, "length_m"), "450,5")
    assert error_of(long.exercise).startswith("Train 1: no routes take 2001")
    elsewhere = changed(long, ShiftInput.on_layout, "fan.yaml")
    assert "No train can come to this layout" in error_of(elsewhere.with_train)
    back = changed(elsewhere, ShiftInput.on_layout, "halt.yaml")
    mended = changed(back, ShiftInput.without_row, ("trains", 0))
    assert [train.name for train in par_of(mended).trains] == ["2003"]
    assert mended.without_row(("trains", 1)) is mended.project, "a second click on a row that has gone"


def test_a_shift_that_nobody_can_finish_names_who_is_stuck(halt):
    shift = changed(halt, ShiftInput.with_train)
    shift = changed(shift, ShiftInput.with_value, ("trains", 0, "tracks"), ["3а"])
    shift = changed(
        shift, ShiftInput.with_value, ("shunting",), [{"name": "ЧМЭ3", "track": "3а", "moves": []}]
    )
    assert "2001 never gets from track На Київ to track На Львів" in error_of(shift.exercise)


def test_a_damaged_note_gives_an_empty_form(halt):
    project = halt.project.with_note("training/halt.yaml", {"trains": 5}).with_note("training", [])
    assert ShiftInput.of(project).typed["trains"] == []


def test_a_title_that_is_typed_for_an_uploaded_exercise_replaces_its_own():
    files = {"exercise.zip": course()["lesson-19-failures"].pack()}
    as_it_is, retitled = uploaded(files, {}), uploaded(files, {"title": "Зачёт"})
    assert (retitled.written.title, retitled.task) == ({"en": "Зачёт"}, as_it_is.task)
    assert Exercise.unpack(retitled.pack()).written.lesson == as_it_is.written.lesson
