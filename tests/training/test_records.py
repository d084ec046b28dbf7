import io
import sqlite3
from contextlib import closing

import pytest
from openpyxl import load_workbook

from station_abm.report.training.class_table import class_sheet
from station_abm.report.training.debrief import recording
from station_abm.training import classroom
from station_abm.training.class_list import as_code
from station_abm.training.database import records_path
from station_abm.training.records import Records
from tests.support import error_of
from tests.training.support import begin, exercise, started


@pytest.mark.slow
def test_a_name_opens_no_record_and_only_the_code_does(records):
    one = records.enrol("one", "Olena")
    assert "Olena has a record already" in error_of(records.enrol, "two", " Olena ")
    assert "olena has a record already" in error_of(records.enrol, "two", "olena")
    assert records.trainee_at("two") is None
    assert "No trainee has this code" in error_of(records.sign_in, "three", one.name)
    assert records.sign_in("three", one.code.lower().replace("-", " ")) == one == records.trainee_at("three")
    records.sign_out("three")
    assert records.trainee_at("three") is None


def test_a_new_name_on_a_shared_computer_is_a_new_trainee(records):
    first = begin(records, browser="shared")
    second = records.enrol("shared", "Taras")
    assert (records.entry(first.entry.id).name, records.entries(second.id)) == ("Olena of shared", [])


def test_one_who_practised_without_a_name_keeps_their_attempts(records):
    unnamed = records.enrol("own", "")
    started(records, unnamed.id, exercise())
    assert records.enrol("own", "Taras") == unnamed._replace(name="Taras")


def test_a_class_list_is_taken_whole_or_not_at_all(records):
    known = records.enrol("own", "Taras")
    assert error_of(records.list_names, ["Ada", "", "ADA"]).startswith(
        "Line 3: Another trainee is called ADA"
    )
    assert error_of(records.list_names, ["Ada", "x" * 500]).startswith("Line 2: a name has at most")
    assert "at most 500 names" in error_of(records.list_names, [f"T{n}" for n in range(501)])
    assert records.trainees() == [known]
    records.list_names(["Ada\tByron", "", "taras"])
    assert [(each.name, each.is_listed) for each in records.trainees()] == [("Ada Byron", 1), ("Taras", 1)]
    records.renew_code(known.id)
    assert records.trainee_at("own") is None
    assert "No trainee has this code" in error_of(records.sign_in, "own", known.code)


def test_a_class_list_that_fills_the_disk_leaves_no_names(records):
    with records.transaction() as connection:
        (pages,) = connection.execute("PRAGMA page_count").fetchone()
        connection.execute(f"PRAGMA max_page_count = {pages}")
    assert "disk is full" in error_of(records.list_names, [f"Trainee {n}" for n in range(500)])
    assert records.trainees() == []


@pytest.mark.parametrize(
    "name", ["=1+1", "@SUM(A1)", "<img src=x>", "'); DROP TABLE attempts; --", "{n}", "007"]
)
def test_a_name_stays_text(records, name):
    attempt = started(records, records.enrol("browser", name).id, exercise())
    for choice in attempt.entry.par[:-1]:
        attempt.order(choice)
    attempt.end(review := attempt.review(), recording(attempt, review))
    sheet = class_sheet(records.entries(), records.trainees(), "en")
    book = load_workbook(io.BytesIO(sheet.xlsx()))
    for page in book["Best scores"], book["Attempts"]:
        assert (page["B2"].value, page["B2"].data_type) == (name, "s")
    assert book["Best scores"]["C2"].value == 100
    assert "<img" not in sheet.tables_html("en")


def _sql(script):
    def change(path):
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(script)

    return change


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (_sql("PRAGMA user_version = 3"), "schema 3, and this program reads schema 2"),
        (_sql("PRAGMA application_id = 7"), "damaged"),
        (_sql("DROP TABLE events"), "no such table: events"),
        (lambda path: path.write_bytes(b"name;score\n"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (
            lambda path: path.write_bytes((data := path.read_bytes())[:4096] + b"\xff" * 8192 + data[12288:]),
            "damaged",
        ),
    ],
)
def test_a_damaged_or_newer_database_is_reported_and_left_untouched(records, spoil, cause):
    begin(records)
    records.close()
    spoil(records.path)
    before = records.path.read_bytes()
    message = error_of(Records, records.path)
    assert message.startswith(f"{records.path}: ")
    assert cause in message
    assert [path.read_bytes() for path in records.path.parent.iterdir()] == [before]


def test_a_class_goes_on_in_memory_while_its_records_are_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("STATION_ABM_DATA", str(tmp_path))
    records_path().write_bytes(b"spoilt")
    room = classroom._opened.__wrapped__()
    begin(room.records)
    assert "damaged" in room.problem
    assert (len(room.records.entries()), (tmp_path / "training.sqlite").read_bytes()) == (1, b"spoilt")


def test_a_folder_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").touch()
    assert "STATION_ABM_DATA" in error_of(Records, tmp_path / "file" / "training.sqlite")


def test_only_the_key_is_the_key():
    key = classroom.instructor_key()
    assert [classroom.is_key(typed) for typed in (key, f" {key} ", "", key[:-1], "ключ")] == [True] * 2 + [
        False
    ] * 3


@pytest.mark.parametrize(
    "pasted",
    [
        "Группа ДСП-21\t\t\n№\tФ.И.О.\tГруппа\n1\tИванова Анна\tДСП-21\n2\t\t\nОрлов Олег",
        "Прізвище\tГрупа\tІм’я\nИванова\t21\tАнна\nОрлов\t21\tОлег",
        "ФИО\nИванова Анна\nОрлов Олег",
        "1\tИванова\tАнна\n2\tОрлов\tОлег\n3\t\t\n4.",
    ],
)
def test_a_class_list_pasted_from_excel_gives_only_its_names(records, pasted):
    records.list_names(pasted.splitlines())
    assert [trainee.name for trainee in records.trainees()] == ["Иванова Анна", "Орлов Олег"]


def test_the_class_is_in_the_order_of_the_alphabet(records):
    names = ["Ada", "Гук", "Ґалаґан", "Ёлкин", "Ершов", "Євтух", "Жук", "Иванов", "Іщенко", "Котов", "Яшин"]
    records.list_names(names[::-1])
    assert [trainee.name for trainee in records.trainees()] == names


def test_a_name_typed_without_its_dots_is_no_second_trainee(records):
    records.list_names(["Пётр Сидоров"])
    assert "has a record already" in error_of(records.enrol, "own", "Петр Сидоров")


def test_only_a_trainee_without_attempts_can_be_removed(records):
    worker = begin(records).entry.trainee
    records.remove(records.enrol("other", "Slip").id)
    assert "their record is kept" in error_of(records.remove, worker)
    assert [trainee.id for trainee in records.trainees()] == [worker]


def test_a_class_list_from_a_numbered_table_and_a_code_typed_in_cyrillic(records):
    records.list_names(["1\tИванов И. И.", "2. Петрова А. С.", "3) Ada", "21-ЭЖД Орлов", "4\t1057"])
    names = {trainee.name for trainee in records.trainees()}
    assert names == {"Иванов И. И.", "Петрова А. С.", "Ada", "21-ЭЖД Орлов", "4 1057"}
    assert as_code("к4м2N N68А5") == "K4M2N-N68A5"
