import io

import pytest
from openpyxl import load_workbook

from station_abm.files.document import dump_document, read_document
from station_abm.files.source import Uploads
from station_abm.files.writing import csv_bytes, write_files, xlsx_bytes
from tests.support import error_of, file, layout_of

FAN = "throat: fan\nlead: {name: 5, length_m: 550}\ntracks:\n"
FAN += "  - {name: Б, length_m: 85}\n  - {name: 2, length_m: 85}\n"
LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    "data", [FAN.encode("utf-16"), FAN.encode("cp1251"), FAN.replace("\n", "\r\n"), "\ufeff" + FAN]
)
def test_yaml_as_notepad_saves_it(data):
    assert list(layout_of(data).tracks) == ["Б", "2", "5"]


def test_anchors_and_merges_work():
    assert read_document(file("a: &t {x: 1, y: 2}\nb: {<<: *t, y: 3}")).data["b"] == {"x": "1", "y": "3"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (FAN.replace("85}\n  -", "-85}\n  -"), "yard.yaml, line 4, tracks.0.length_m: -85 is too small"),
        (FAN.replace("550", "550,5"), "line 2, lead.5: unknown key “5”"),
        (FAN + "throat: ladder", "line 6: “throat” is repeated"),
        (FAN.replace("  - {name: 2", "\t- {name: 2"), "line 5: this is not valid YAML"),
        (FAN + "---\n" + FAN, "several YAML documents"),
        (FAN.replace("Б", "2"), "line 5, tracks.1.name: “2” is repeated"),
        ("a: *nowhere", "no anchor &nowhere"),
        ("a: &a [*a]", "no anchor &a"),
        ("- a list", "not a YAML file of keys and values"),
        ("a: " + "[" * 50_000, "30 levels"),
        (LAUGHS, "over the limit of 1000000 values"),
    ],
    ids=range(11),
)
def test_faulty_yaml(text, words):
    assert words in error_of(layout_of, text)


@pytest.mark.parametrize(
    "name", ["/etc/passwd", "../pyproject.toml", "pyproject.toml", "C:\\Windows\\win.ini"]
)
def test_uploads_never_lead_to_the_disk(name):
    assert "has not been uploaded" in error_of(Uploads({"a.csv": b""}).read, name)


def test_exported_names_are_no_formulas():
    rows = [["name", "figure"], ["=1+1", -1.5], ["+a", 0], ["-b", 0], ["@c", 0], ["007", 0]]
    assert csv_bytes(rows).decode().split()[1:] == ["'=1+1,-1.5", "'+a,0", "'-b,0", "'@c,0", "007,0"]
    cells = load_workbook(io.BytesIO(xlsx_bytes({"sheet": rows}))).active["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [(row[0], "s") for row in rows]


def test_files_are_written_whole_or_not_at_all(tmp_path):
    kept, blocked = tmp_path / "kept.csv", tmp_path / "kept.csv" / "below.csv"
    kept.write_bytes(b"old")
    assert "can't be written" in error_of(write_files, {kept: b"new", blocked: b"new"})
    assert "one of the input files" in error_of(write_files, {kept: b"new"}, inputs=[kept])
    assert (list(tmp_path.iterdir()), kept.read_bytes()) == ([kept], b"old")


def test_times_need_no_quotes_between_brackets_and_come_back_from_a_dump():
    data = read_document(file("at: [06:00, 14:30]\nwindow: {start: 8:00, hours: 2}")).data
    assert data == {"at": ["06:00", "14:30"], "window": {"start": "8:00", "hours": "2"}}
    assert read_document(file(dump_document(data))).data == data
