"""A sheet as a workbook."""

import io

import openpyxl

from station_abm.report.sheet import Sheet, Table


def test_tables_whose_titles_begin_alike_each_keep_a_worksheet():
    titles = [f"A title that is too long for Excel: {ending}" for ending in ("first", "second")]
    tables = [Table(title, ["n"], [[number]]) for number, title in enumerate([*titles, "Notes"])]
    book = openpyxl.load_workbook(io.BytesIO(Sheet("Title", ["Sentence"], tables).xlsx()))
    assert [sheet["A2"].value for sheet in book] == [0, 1, 2, "Sentence"]
    assert max(map(len, book.sheetnames)) == 31
