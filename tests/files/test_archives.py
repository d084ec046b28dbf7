"""Zip archives as Windows and macOS make them."""

import io
import unicodedata
import zipfile

import pytest

from station_abm.files.archives import unpacked
from station_abm.files.document import dump_document
from tests.support import error_of, layout_of, short_form


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "raw"),
    [
        ("Вагоны 2.csv", "Вагоны 2.csv".encode("cp866")),
        ("Größe.csv", "Größe.csv".encode("cp850")),
        ("Київ.csv", "Київ.csv".encode()),
        ("Київ.csv", unicodedata.normalize("NFD", "Київ.csv").encode()),
    ],
)
def test_a_name_whose_encoding_the_archive_does_not_tell(name, raw):
    stand_in = "x" * len(raw)
    archive = zipped({stand_in: b"1"}).replace(stand_in.encode(), raw)
    assert unpacked({"day.zip": archive}) == {name: b"1"}


def test_the_files_that_a_system_adds_to_each_folder_are_left_out():
    added = {".DS_Store": b"1", "a/.DS_Store": b"2", "__MACOSX/a/._day.yaml": b"3", "a/Thumbs.db": b"4"}
    assert unpacked({"day.zip": zipped({"a/day.yaml": b"day", **added})}) == {"day.yaml": b"day"}


def test_no_file_takes_the_place_of_a_namesake():
    assert unpacked({"day.zip": zipped({"a/plan.csv": b"1"}), "plan.csv": b"1"}) == {"plan.csv": b"1"}
    namesakes = zipped({"plan.csv": b"mine", "results/plan.csv": b"the planner's"})
    assert "day.zip: two different files are called plan.csv" in error_of(unpacked, {"day.zip": namesakes})


def test_nor_does_a_layout():
    old, new = dump_document(short_form(lead=300)), dump_document(short_form(lead=500))
    assert layout_of(
        zipped({"yard.yaml": old, "a/readme.txt": b"1", "b/readme.txt": b"2"}), "yard.zip"
    ).tracks
    two = zipped({"2024/yard.yaml": old, "2025/yard.yaml": new})
    assert "two different files are called yard.yaml" in error_of(layout_of, two, "yard.zip")
