"""Sizes far beyond real use are refused, before the time or the memory is spent."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from station_abm import InputError
from station_abm.files.document import read_document
from station_abm.scenario import Draft
from tests.files.test_tables import wagons
from tests.hardening.samples import SAMPLES
from tests.hardening.test_fuzz import opened
from tests.station.support import day
from tests.support import ROOT, error_of, file, refusal, short_form

HEADER = "wagon,track,destination\n"
ENTITIES = b'<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'


def workbook(rows, sheets=1, prologue=b""):
    """With this XML below the header of each sheet."""
    book = Workbook()
    for _ in range(sheets):
        book.create_sheet().append(HEADER.strip().split(","))
    book.remove(book.worksheets[0])
    book.save(saved := io.BytesIO())
    with (
        zipfile.ZipFile(saved) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            part = old.read(name).replace(b"</sheetData>", rows + b"</sheetData>")
            new.writestr(name, prologue * ("worksheets/" in name) + part)
    return out.getvalue()


def cell(column, row):
    return f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row>'.encode()


TABLES = {
    "a row far below": (lambda: HEADER + "\n" * 1_200_000 + "1,1,N", "limit of 100000 rows"),
    "a column far right": (lambda: HEADER.strip() + "," * 300 + "length_m\n1,1,N", "limit of 200 columns"),
    "bare line ends": (lambda: HEADER + "\r" * 200_000 + "x", "limit of 100000 rows"),
    "cells": (lambda: workbook(b"<row>" + b"<c/>" * 1_000_001 + b"</row>"), "over 1000000 cells"),
    "wide rows": (lambda: workbook(b"".join(cell("XFD", i) for i in range(2, 999))), "over 1000000 cells"),
    "entities": (lambda: workbook(b"<row><c><v>&b;</v></c></row>", prologue=ENTITIES), "or it is damaged"),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table(name):
    content, words = TABLES[name]
    assert words in error_of(wagons, content())


def test_aliases_of_a_long_text_count_by_its_length():
    text = f"goal: [&a {'x' * 100_000}{', *a' * 1000}]"
    assert "over the limit of 1000000 values" in error_of(read_document, file(text))


@pytest.mark.parametrize("line", ["key{}: 1\n", "key: {}\n"])
def test_the_search_for_faults_ends_at_a_thousand(line):
    with pytest.raises(InputError) as caught:
        Draft.read(file("kind: sorting\n" + "".join(map(line.format, range(5000))))).prepared()
    assert len(caught.value.problems) == 1000


@pytest.mark.parametrize(
    ("sample", "values", "limit", "page"),
    [
        ("classic", {"goal.2": list(range(1500)), "goal.3": list(range(1500, 3000))}, 2000, "files"),
        ("classic", {"locomotives": [{"name": "A", "track": "L"}] * 101}, 100, "files"),
        ("classic", {"wagons": {"random": {"count": 10**9, "cuts": 2, "track": 1}}}, 10_000, "files"),
        ("best", {"effort": 10**9}, 2000, "files"),
        ("station", {"days": 10**9}, 366, "station"),
        ("station", {"days": 366, "arrivals.0.trains_per_day": 1000}, 250_000, "station"),
        ("station", {"arrivals.0.trains_per_day": 10**9}, 1000, "station"),
        ("station", {"arrivals.0.wagons": 10**9}, 300, "station"),
        ("station", {"disruptions": [{"track": "R1", "hours": 1}] * 201}, 200, "station"),
        ("accumulation", {"days": 10**9}, 100_000, "accumulation"),
        ("accumulation", {"wagons_per_day": 10**9}, 100_000, "accumulation"),
        ("accumulation", {"slots_per_day": 10**9}, 1440, "accumulation"),
        ("accumulation", {"days": 100_000, "wagons_per_day": 100_000}, 5_000_000, "accumulation"),
        ("line", {"days": 10**9}, 3660, "line"),
    ],
)
def test_a_setting_is_refused_with_the_limit_that_the_manual_gives(sample, values, limit, page):
    assert str(limit) in error_of(Draft.read(opened(SAMPLES[sample][0])).changed(values).prepared)
    manual = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    assert f"{limit:,}" in manual or f"{limit / 1e6:g} million" in manual


def test_the_planner_refuses_a_task_on_too_many_tracks():
    goal = {str(i): [f"d{i}"] for i in range(2, 102)}
    train = {"random": {"count": 5, "cuts": 5, "track": 1}}
    message = refusal(train, layout=short_form(tracks=[100] * 101), goal=goal, method="best")
    assert "goal: the planner works on at most 100 tracks, and the task names 101" in message


def test_hundreds_of_trains_wait_outside_with_one_record_each():
    run = day(days=1, arrivals={"trains_per_day": 1000, "wagons": 8, "mix": "North"})
    waits = [wait for wait in run.trace.waits if wait.kind == "receiving_track"]
    assert run.kpis["trains_outside"] > 900
    assert len(waits) == len({wait.subject for wait in waits}) >= run.kpis["trains_outside"]
