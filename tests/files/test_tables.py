"""Wagon lists and plans as people save them give what a clean file gives."""

import datetime
import io
import zipfile

import pytest
from openpyxl import Workbook

from station_abm.errors import Problems
from station_abm.shunting.plan import read_plan
from station_abm.shunting.wagon_list import read_wagons
from tests.support import error_of, file, layout_of, short_form

CLEAN = "wagon,track,destination,length_m\n00712345,1.10,Одеса,14.5\n52400009,2,Київ,14\n"
WAGONS = [("00712345", "1.10", "Одеса", 14.5), ("52400009", "2", "Київ", 14)]
SEMICOLONS = CLEAN.replace(",", ";").replace("14.5", "14,5")
BODY = SEMICOLONS.partition("\n")[2]


def wagons(content):
    problems = Problems()
    rows = read_wagons(file(content, "train.csv"), problems)
    problems.check()
    return [(row.wagon, row.track, row.destination, row.length_m) for _, row in rows]


def workbook(*sheets, formats=None):
    book = Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


SAVED = {
    "clean": CLEAN,
    "semicolons and decimal commas": SEMICOLONS,
    "quoted decimal commas": CLEAN.replace("14.5", '"14,5"'),
    "tabs": SEMICOLONS.replace(";", "\t"),
    "a separator line": "sep=;\n" + SEMICOLONS,
    **{name: SEMICOLONS.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251")},
    **{f"line ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")},
    "a title and empty rows": "Натурный лист, поезд 2301\n;;;\n\n" + SEMICOLONS.replace("\n", "\n;;;\n\n"),
    "stray spaces and capitals": " WAGON ; Track;Destination\u00a0; Length_M\n" + BODY.replace(";", " ; "),
    "extra columns": "no;wagon;track;destination;length_m;note\n"
    "1;00712345;1.10;Одеса;14,5;\n2;52400009;2;Київ;;x\n",
    "English synonyms": "Wagon No.;Road;Dest;Length (m)\n" + BODY,
    "car": "car;track;destination;length\n" + BODY,
    "Russian": ("Номер вагона;Путь;Назначение;Длина, м\n" + BODY).encode("cp1251"),
    "Ukrainian": ("№ вагона;Колія;Призначення;Довжина\n" + BODY).encode("cp1251"),
    "a total and the header again": SEMICOLONS + SEMICOLONS.partition("\n")[0] + "\nИтого;;;28,5\n",
    "guarded numbers": CLEAN.replace("00712345", '"=""00712345"""').replace("1.10", "'1.10"),
    "xlsx": workbook(
        [["Notes"]],
        [
            ["Train 2301"],
            [],
            ["Wagon", "Track", "Destination", "Length"],
            [712345, 1.1, "Одеса", 14.5],
            [52400009, 2, "Київ", None, "note"],
        ],
        formats={"A4": "00000000", "B4": "0.00"},
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_wagon_list(form):
    assert wagons(SAVED[form]) == WAGONS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Köln-Süd", "cp1252"), ("Sète", "cp1252"), ("Б", "cp1251"), ("é Ä1 Köln", "cp1252")],
)
def test_the_two_windows_code_pages_are_told_apart(name, encoding):
    assert wagons(f"wagon,track,destination\n1,1,{name}".encode(encoding))[0][2] == name


def test_a_saved_plan():
    typed = "План\nДействие;Путь;Вагонов;AT_M;Конец\n PULL ;1;2,0;;а\nПоставить;2;1;1 028,5\nGo;L\n".encode(
        "cp1251"
    )
    steps = read_plan(file(typed, "plan.csv"), layout_of(short_form()), ["TEM2"])
    assert [(s.action, s.track, s.wagons, s.at_m, s.end) for s in steps] == [
        ("pull", "1", 2, 0, "A"),
        ("set", "2", 1, 1028.5, None),
        ("go", "L", 0, 0, None),
    ]
    assert steps[2].source == "plan.csv, row 5, step 3"


def bomb():
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 51 * 2**20)
    return stream.getvalue()


HEADER = ["wagon", "track", "destination"]
REFUSED = {
    "no header row has the columns wagon, track, destination": "",
    "no header row has the column destination": "wagon,track\n1,1",
    "“car” and “wagon no” both mean wagon": "car,wagon no,track,destination\n1,2,3,4",
    "row 2: the row has more cells than the header": CLEAN.replace("14.5", "14,5"),
    "“14,500” could mean 14500 or 14.500": SEMICOLONS.replace("14,5", "14,500"),
    "row 2, destination: a quote is opened and never closed": CLEAN.replace("Одеса", '"Одеса'),
    "row 2, track: Excel has turned this cell into a date": workbook(
        [HEADER, [1, datetime.date(2026, 10, 1), "N"]]
    ),
    "this formula was never worked out": workbook([[*HEADER, "length"], [1, 1, "N", "=10+10"]]),
    "formula error #N/A": workbook([HEADER, [1, 1, "#N/A"]]),
    "more than one sheet": workbook([HEADER], [HEADER]),
    "workbook, or it is damaged": workbook([HEADER])[:-100],
    "not an .xlsx, .xls or .ods workbook": b"\xd0\xcf\x11\xe0" + bytes(100),
    "not a text file": bytes(range(256)),
    "unpacks to over 50 MB": bomb(),
    "over the limit of 10000 rows": "wagon,track,destination\n" + "1,1,N\n" * 10_001,
    "over the limit of 10 MB": b"x" * (10 * 2**20 + 1),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_is_ambiguous_or_damaged_gets_its_cause(words):
    message = error_of(wagons, REFUSED[words])
    assert message.startswith("train.csv")
    assert words in message


@pytest.mark.parametrize(("first", "warnings"), [("14,5", 1), ("14.5", 0)])
def test_a_point_that_may_part_thousands_is_pointed_out_beside_decimal_commas(first, warnings):
    problems = Problems()
    content = f"wagon;track;destination;length_m\na;1.100;N;{first}\nb;1.100;N;13.920"
    assert [row.length_m for _, row in read_wagons(file(content, "train.csv"), problems)] == [14.5, 13.92]
    assert problems.warnings == warnings * [
        "train.csv, row 3, length_m: the point in “13.920” is read as a decimal point. "
        "If this is 13920, write it so."
    ]
