"""A table is shown as it is understood, and the user can say how it is to be read."""

import pickle

import pytest

from station_abm.errors import Problems
from station_abm.files.columns import Vocabulary
from station_abm.files.preview import preview
from station_abm.files.source import Disk, TableReading, Uploads, examples_folder
from station_abm.norms.calibration import STOPWATCH_COLUMNS
from station_abm.norms.experiment_table import EXPERIMENT_COLUMNS
from station_abm.scenario import Draft
from station_abm.shunting.wagon_list import WAGON_COLUMNS, read_wagons
from station_abm.studies.changes import with_random_train
from station_abm.studies.station.check.record import RECORD_COLUMNS
from station_abm.texts import LANGUAGES, say
from tests.files.test_tables import workbook
from tests.support import as_bytes, error_of, file, scenario_files

OFFICE_LIST = "Натурный лист\n\nВагон;Путь;Куда идёт;Прим.\n\n01;1;Порт;\n02;1;Шахта;течь\n"
ASSIGNED = {"Куда  идёт": "destination", "прим.": "ignore"}


def sorting(content, **keys):
    files = scenario_files({"1": "N"}, **keys) | {"wagons.csv": content}
    return Draft.read(Uploads({name: as_bytes(each) for name, each in files.items()}).read("sort.yaml"))


def test_a_table_that_is_refused_is_still_shown():
    shown = preview(file(OFFICE_LIST.encode("cp1251")), WAGON_COLUMNS)
    assert shown.header_row == 3
    assert shown.columns == [("Вагон", "wagon"), ("Путь", "track"), ("Куда идёт", None), ("Прим.", None)]
    assert shown.rows == [(5, ["01", "1", "Порт", ""]), (6, ["02", "1", "Шахта", "течь"])]
    assert shown.guessed_code_page == "cp1251"
    assert [column.name for column in shown.missing] == ["destination"]
    assert "«Назначение»" in say(shown.problem, "ru")


def test_a_table_with_no_known_heading_is_shown_from_its_widest_row():
    shown = preview(file("A list\nx;y;z\n1;2;3\n4;5;6\n"), WAGON_COLUMNS, rows=1)
    assert (shown.header_row, shown.rows) == (2, [(3, ["1", "2", "3"])])
    assert len(shown.missing) == 3


@pytest.mark.parametrize("content", [b"", bytes(range(256)), b"PK\x03\x04 and no more"])
def test_a_file_that_is_no_table_gives_its_problem(content):
    shown = preview(file(content), WAGON_COLUMNS)
    assert shown.problem
    assert shown.rows == []


def test_a_sheet_is_chosen_by_name():
    header = ["wagon", "track", "destination"]
    book = file(workbook([header, ["a", 1, "N"]], [header, ["b", 1, "N"]]))
    shown = preview(book, WAGON_COLUMNS)
    assert {"Sheet1", "Sheet2"} <= set(shown.sheets)
    assert "Sheet1, Sheet2" in shown.problem
    second = book.read_as(TableReading(sheet="Sheet2"))
    assert preview(second, WAGON_COLUMNS).rows == [(2, ["b", "1", "N"])]
    assert "is not a choice" in preview(book.read_as(TableReading(sheet="Лист9")), WAGON_COLUMNS).problem


@pytest.mark.parametrize("is_packed", [False, True])
def test_the_scenario_says_how_its_table_is_read(is_packed):
    tables = {"wagons.csv": {"encoding": "cp866", "columns": ASSIGNED}}
    draft = sorting(OFFICE_LIST.encode("cp866"), tables=tables, encoding="koi8-r")
    if is_packed:
        draft = pickle.loads(pickle.dumps(draft.packed()))
    problems = Problems()
    rows = read_wagons(draft.files()["wagons"], problems)
    assert [row.destination for _, row in rows] == ["Порт", "Шахта"]
    assert problems.warnings == []
    shown = preview(draft.table("wagons.csv"), draft.settings.table_columns()["wagons"])
    assert [column.taken_for for column in shown.columns] == ["wagon", "track", "destination", "ignore"]
    assert (shown.guessed_code_page, shown.problem) == (None, "")


def test_names_with_dots_can_be_overridden():
    values = {"tables.wagons.csv.encoding": "cp866", "tables.wagons.csv.columns.Ст. н.": "destination"}
    reading = sorting("").changed(values).table("wagons.csv").reading
    assert reading == ("cp866", None, (("Ст. н.", "destination"),))


def test_an_assigned_column_wins_over_a_usual_heading():
    table = file("wagon,track,destination,final\n1,1,A,B\n")
    problems = Problems()
    rows = read_wagons(table.read_as(TableReading(columns=(("final", "destination"),))), problems)
    assert rows[0].values.destination == "B"
    assert problems.warnings == ["file, row 1: the column “destination” is not read."]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"encoding": "klingon"}, "encoding: “klingon” is not an encoding"),
        ({"encoding": "hex"}, "encoding: “hex” is not an encoding"),
        ({"tables": {"wagons.csv": {"columns": {"Прим.": "mas_t"}}}}, "Did you mean “mass_t”?"),
    ],
)
def test_a_wrong_setting_is_refused(keys, words):
    assert words in error_of(sorting(OFFICE_LIST, **keys).prepared)


def test_a_mistyped_name_under_tables_is_pointed_out():
    draft = sorting("wagon,track,destination\na,1,N", goal={"2": "N"}, tables={"wagon.csv": {"sheet": "A"}})
    (warning,) = draft.prepared().warnings
    assert "tables.wagon.csv: no table of this name is read. Did you mean “wagons.csv”?" in warning


def test_a_scenario_whose_own_code_page_is_guessed_says_so():
    files = scenario_files({"1": "N"}, goal={"2": "N"}, name="NAME")
    files["sort.yaml"] = files["sort.yaml"].replace(b"NAME", "Южная".encode("cp1251"))
    (warning,) = Draft.read(Uploads(files).read("sort.yaml")).prepared().warnings
    assert warning.startswith("sort.yaml: the file doesn't tell its encoding, and was read as cp1251: Южная.")


def all_columns():
    found = {STOPWATCH_COLUMNS, EXPERIMENT_COLUMNS, RECORD_COLUMNS}
    for path in sorted(examples_folder().rglob("*.yaml")):
        draft = Draft.read(Disk().read(path))
        if draft.document.data.get("kind") in ("sorting", "station", "line", "accumulation"):
            if draft.settings.kind == "line":
                draft = draft.changed({"layout": "stations.csv"})
            assert draft.settings.table_columns().keys() <= draft.settings.named_files().keys()
            found.update(draft.settings.table_columns().values())
    return found


def test_each_label_and_heading_names_its_own_column():
    tables = all_columns()
    assert len(tables) == 16
    for columns in tables:
        vocabulary = Vocabulary(columns)
        for column in columns:
            labels = [say(column.label, language) for language in LANGUAGES]
            for heading in filter(None, [column.name, *labels, *column.headings.split("|")]):
                meaning = vocabulary.meaning(heading)
                assert meaning, heading
                assert meaning.name == column.name, heading


@pytest.mark.parametrize(
    ("content", "keys"),
    [("wagon,track,destination\na,1.0,N", {}), ("wagon,destination\na,N", {"wagons_track": "1"})],
)
def test_a_study_reads_a_list_as_its_run_does(content, keys):
    draft, _ = with_random_train(sorting(content, goal={"2": "N"}, **keys))
    assert draft.settings.wagons.random.track == "1"
