"""Tables as offices lay them out and type them give what a clean one gives, and nothing is dropped unsaid."""

import datetime

import pytest

from station_abm.errors import InputError, Problems
from station_abm.files.cells import grids
from station_abm.files.times import moment
from station_abm.norms.experiment_table import read_trials
from station_abm.scenario.line.layout import read_form
from station_abm.shunting.plan import read_plan, typed_plan
from station_abm.shunting.wagon_list import read_wagons
from station_abm.station.inputs.lists import ArrivalRow, ThroughRow, read_rows
from station_abm.texts import say
from station_abm.track.load import load_layout
from tests.files.office import clock, ods, ods_cell, ods_row, xlsx
from tests.files.test_tables import workbook
from tests.support import EXAMPLES, error_of, file

WAGONS = [("a", "1", "Порт", 13.92, 80.5), ("b", "1", "Порт", 14, 0)]
HEADER = "wagon;track;destination;length_m;mass_t\n"
BODY = "a;1;Порт;13,92;80,5\nb;1;Порт;;\n"
UPPER = ["Вагон", "Путь", "Станция", None, "Длина, м", "Масса, кг", None]
LOWER = [None, None, "отправления", "назначения", None, "тары", "брутто"]
ROWS = [["a", 1, "Шахта", "Порт", 13.92, 22_000, 80_500], ["b", 1, "Шахта", "Порт"]]


def read(content):
    problems = Problems()
    rows = read_wagons(file(content, "t.csv"), problems)
    problems.check()
    wagons = [(row.wagon, row.track, row.destination, row.length_m, row.mass_t) for _, row in rows]
    return wagons, problems.warnings


def as_csv(rows):
    return "\n".join(";".join(str(cell or "") for cell in row) for row in rows)


QUIET = {
    "abbreviations": "№ ваг.;Путь №;Ст. назн.;Дл., м;Вес брутто (т)\n" + BODY,
    "Ukrainian": "Номер вагону;№ колії;Ст. призначення;Довжина вагона, м;Маса брутто, т\n" + BODY,
    "English": "Car #;Track Number;Destination station;Length [m];Gross weight in tonnes\n" + BODY,
    "two languages": 'Вагон / Wagon;Путь (Track);"Назначение\nDestination";Длина;Масса\n' + BODY,
    "Latin letters in Russian words": "Baгoн;Пyть;Haзначение;Длина;Macca\n" + BODY,
    "symbols": "Вагон;Путь;Назначение;Длина L, м;Масса Q (т)\n" + BODY,
    "mm and kg": "Вагон;Путь;Назначение;Длина, мм;Масса, кг\na;1;Порт;13920;80 500\nb;1;Порт;;\n",
    "a unit twice": "wagon;track;destination;length_m (m);mass_t [t]\n" + BODY,
    "a row of units": HEADER + ";;-;m;t\n" + BODY,
    "a row of other units": "wagon;track;destination;length;mass\n;;;mm;kg\na;1;Порт;13920;80500\nb;1;Порт\n",
    "units beside the numbers": HEADER + "a;1;Порт;13,92 м;80500 kg\nb;1;Порт;14m;\n",
    "groups above the header": "Details;;;Values;\n" + HEADER + BODY,
    "dashes": HEADER + "a;1;Порт;13,92;80,5\nb;1;Порт;-;—\n",
    "ditto marks": HEADER + "a;1;Порт;13,92;80,5\nb;-//-;то же;;\n",
    "two rows of a form for each wagon": xlsx(
        [HEADER.strip().split(";"), ["a", 1, "Порт", 13.92, 80.5], [], ["b", 1, "Порт"]],
        merged=[f"{column}2:{column}3" for column in "ABCDE"],
    ),
    "two columns of a form for each": xlsx(
        [
            ["wagon", None, *HEADER.strip().split(";")[1:]],
            ["a", None, 1, "Порт", 13.92, 80.5],
            ["b", None, 1, "Порт"],
        ],
        merged=["A1:B1", "A2:B2", "A3:B3"],
    ),
    "a subtotal beside a merged track": xlsx(
        [
            ["track", "wagon", "destination", "length_m", "mass_t"],
            [1, "a", "Порт", 13.92, 80.5],
            [None, "b"],
            [None, "Итого", None, 27.92, 80.5],
        ],
        merged=["A2:A4", "C2:C3"],
    ),
}


@pytest.mark.parametrize("form", QUIET)
def test_a_list_that_leaves_no_doubt(form):
    assert read(QUIET[form]) == (WAGONS, [])


SAID = {
    "the columns “Станция › отправления”, “Масса, кг › тары” are not read": xlsx(
        [UPPER, LOWER, *ROWS], merged=["A1:A2", "B1:B2", "C1:D1", "E1:E2", "F1:G1"]
    ),
    "“Станция › отправления”": as_csv([["Натурный лист"], UPPER, LOWER, *ROWS, UPPER, LOWER]),
    "row 2: this row is taken for the columns' numbers": HEADER + "1;2;3;4;5\n" + BODY,
    "row 5: “Составил” is taken for a total or a comment": HEADER + BODY + "\nСоставил;;Иванов\n",
    "row 4: “Сведения даны на 1 марта” is taken for": HEADER + BODY + "Сведения даны на 1 марта\n",
    "row 2: column 6 has no heading, so “DG”": HEADER.replace("\n", ";\n") + BODY.replace("80,5", "80,5;DG"),
    "the column “Опасный” is not read": HEADER.replace("\n", ";Опасный\n") + BODY,
    "“Lenght of load” is not read": HEADER.replace("\n", ";Lenght of load\n") + BODY,
    "only the sheet “Sheet1” is read, and not “Sheet2”": workbook(
        [HEADER.strip().split(";"), ["a", 1, "Порт", 13.92, 80.5], ["b", 1, "Порт"]], [["c", 1, "Порт"]]
    ),
}


@pytest.mark.parametrize("words", SAID)
def test_what_is_left_out_or_assumed_is_said(words):
    wagons, warnings = read(SAID[words])
    assert wagons == WAGONS
    assert words in "\n".join(warnings)


def test_wagon_1_on_track_2_for_destination_3_is_no_row_of_column_numbers():
    wagons, _ = read("wagon,track,destination\n1,2,3\n2,2,4")
    assert len(wagons) == 2


def test_a_track_that_is_typed_once_holds_for_its_wagons():
    wagons, (warning,) = read(HEADER + "a;1;N\nb;;N\nc;2;N\nd;;N")
    assert [track for _, track, *_ in wagons] == ["1", "1", "2", "2"]
    assert "row 3: an empty track is taken to be the one above" in warning


def test_a_gap_among_repeated_tracks_is_a_slip():
    assert "row 4, track: this value is missing" in error_of(read, HEADER + BODY + "c;;Порт\nd;;Порт\n")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEADER + "a;1;#Н/Д", "row 2, destination: this cell holds the formula error #Н/Д"),
        (HEADER + "a;1;N;45 ft", "“45 ft” is not a finite number"),
        ("<html><table><tr><td>wagon", "this is a web page or XML"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        ("Вагон;Путь;Назначение\n1;1;Порт".encode("cp866"), "set `encoding`"),
    ],
)
def test_a_refusal_names_the_true_cause(content, words):
    assert words in error_of(read, content)


def test_a_cause_in_many_rows_is_named_once():
    rows = "".join(f"w{number};1;N;{number} ft\n" for number in range(50))
    first, second = error_of(read, HEADER + rows + "x;1;N;500").splitlines()
    assert first.startswith("t.csv, row 2, length_m: “0 ft” is not a finite number.")
    assert "The same goes for 49 more rows: row 3, row 4" in first
    assert second.startswith("t.csv, row 52, length_m: 500 is too large")


def test_a_missing_column_is_offered_in_the_users_language():
    with pytest.raises(InputError) as caught:
        read("Вагон;Путь;Куда\n1;1;Порт")
    assert "column destination. Row 1 has “Куда”" in say(caught.value.message, "en")
    assert "«Призначення»" in say(caught.value.message, "uk")


def test_what_libreoffice_keeps_beside_its_values():
    number = 'office:value-type="float" office:value="{}"'
    content = ods(
        ods_row("wagon", "track", "destination", "length_m")
        + ods_row(
            ods_cell("00712345", number.format(712345)),
            ods_cell("1,10", number.format(1.1) + ' table:number-rows-spanned="2"'),
            "Порт",
            ods_cell("13,9", number.format(13.92)),
        )
        + ods_row("b", "<table:covered-table-cell/>", "Порт", attributes='table:visibility="collapse"')
        + ods_row(
            '<table:table-cell table:number-columns-repeated="16384"/>',
            attributes='table:number-rows-repeated="1048573"',
        )
    )
    wagons, (warning,) = read(content)
    assert wagons == [("00712345", "1.10", "Порт", 13.92, 0), ("b", "1.10", "Порт", 14, 0)]
    assert "1 hidden row" in warning


def test_libreoffices_times_and_errors():
    cells = [
        ods_cell("24:05", 'office:value-type="time" office:time-value="PT24H05M00S"'),
        ods_cell("01:50", 'office:value-type="time" office:time-value="PT00H01M50S"'),
        ods_cell("04.03.24 06:30", 'office:value-type="date" office:date-value="2024-03-04T06:30:00"'),
        ods_cell("#DIV/0!", 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'),
    ]
    (grid,) = grids(file(ods(ods_row(*cells))))
    assert list(grid.rows) == [["24:05", "0:01:50", "2024-03-04 06:30:00", "#DIV/0!"]]


def test_a_cell_that_is_repeated_over_a_whole_sheet_is_refused():
    cell = ods_cell("x", 'office:value-type="string" table:number-columns-repeated="16384"')
    content = ods(ods_row(cell, attributes='table:number-rows-repeated="1048576"'))
    assert "over 1000000 cells" in error_of(read, content)


def station_rows(content, schema=ArrivalRow):
    problems = Problems()
    rows = read_rows(file(content), schema, problems)
    problems.check()
    return [row for _, row in rows], problems.warnings


def test_a_train_that_is_typed_once_holds_for_its_wagons():
    rows, _ = station_rows(
        "Поезд;Дата;Время;Вагон;Назначение\n1;4.3.24;06.30;a;N\n;;;b;N\n2;5.3.24;14.05;c;N\n;;;d;N"
    )
    assert [(row.train, row.date, row.time) for row in rows] == [
        *2 * [("1", "4.3.24", "06:30")],
        *2 * [("2", "5.3.24", "14:05")],
    ]


def test_numbers_of_trains_and_wagons_as_a_program_writes_them():
    rows, _ = station_rows("train,time,wagon,destination\n101.0,6:30,5.2400009E+07,N")
    assert (rows[0].train, rows[0].wagon) == ("101", "52400009")
    assert "Excel has rounded" in error_of(station_rows, "train,time,wagon,destination\n1,6:30,5.24E+07,N")


def test_a_letter_and_its_accent_are_one_in_a_workbook_too():
    wagons, _ = read(xlsx([["wagon", "track", "destination"], ["a", 1, "Новыи\u0306"]]))
    assert wagons[0][2] == "Новый"


def test_a_merged_count_is_pointed_out():
    rows = [["train", "time", "destination", "wagons"], [1, "6:30", "A", 12], [1, "6:30", "B"]]
    _, (warning,) = station_rows(xlsx(rows, merged=["D2:D3"]))
    assert "row 3: the count 12 is merged over several rows" in warning


@pytest.mark.parametrize(("stop", "minutes"), [("20 мин", 20), ("0:20", 20), (clock(0, 12, 30), 12.5)])
def test_a_stop_as_a_clock_shows_it(stop, minutes):
    header = ["train", "time", "entrance", "exit", "Стоянка"]
    (row,), _ = station_rows(xlsx([header, [1, "6:30", "W", "E", stop]]), ThroughRow)
    assert row.stop_min == minutes


def test_a_stop_that_may_be_long_or_short_is_refused():
    table = "train,time,entrance,exit,stop\n1,6:30,W,E,1:30"
    assert "could mean hours and minutes, or minutes and" in error_of(station_rows, table, ThroughRow)


def test_a_lines_stations_in_russian():
    table = "Станция;Км;Кол-во путей;Однопутный;Занятие пути\nА;0;2;да;\nБ;10;2;нет;\nВ;20;4;;2:30"
    form, _ = read_form(file(table, "line.csv"), Problems())
    assert (form.single_track, form.stations[2].tracks, form.stations[2].occupation_h) == (
        [["А", "Б"]],
        4,
        2.5,
    )


def test_an_experiment_with_its_repeats_under_one_heading():
    rows = [["Длина, м", "Число вагонов", "Скорость, км/ч", "Время, мин"], [None, None, None, 1, 2]]
    for speed in 15, 25:
        for wagons in 5, 20:
            rows += [[length, wagons, speed, "1:30", datetime.time(0, 1, 45)] for length in (100, 400)]
    trials = read_trials(file(xlsx(rows, merged=["A1:A2", "B1:B2", "C1:C2", "D1:E1"])), Problems())
    assert trials.minutes.tolist() == 8 * [[1.5, 1.75]]


@pytest.mark.parametrize("typed", ["6:30", "06-30", "0630", "6ч30", "6 ч. 30 мин.", "6h30", "0,2708333"])
def test_times_of_day_in_a_table(typed):
    assert moment(typed) == ({}, 6.5 * 3600, None)


@pytest.mark.parametrize(
    "typed",
    [
        "2024-03-04",
        "2024.03.04",
        "20240304",
        "4 марта 2024 г.",
        "пн, 4 бер. 2024",
        "Mar 4th, 2024",
        "04-мар-24",
    ],
)
def test_dates_that_can_be_read_in_one_way(typed):
    assert set(moment(typed).readings.values()) == {datetime.date(2024, 3, 4)}


@pytest.mark.parametrize(
    "typed", ["4 марта", "march 2024", "31.02.2024", "2024-13-01", "monday", "48:05", "10.30", "123"]
)
def test_what_is_no_whole_date(typed):
    with pytest.raises(ValueError, match="08:30"):
        moment(typed)


def test_a_column_of_codes_is_the_destination_only_where_there_is_no_other():
    assert read("Вагон;Путь;Код ст. назн.\na;1;5820") == ([("a", "1", "5820", 14, 0)], [])
    wagons, (warning,) = read("Вагон;Путь;Код ЕСР назначения;Ст. назн.\na;1;5820;Лиски")
    assert wagons == [("a", "1", "Лиски", 14, 0)]
    assert "“Код ЕСР назначения” is not read" in warning


def test_a_conventional_length_counts_where_a_wagon_has_none_in_metres():
    wagons, warnings = read("Вагон;Путь;Назначение;Усл. длина;Длина\na;1;N;1,5;\nb;1;N;1,5;20\nc;1;N;;")
    assert ([length_m for *_, length_m, _ in wagons], warnings) == ([21, 20, 14], [])


def test_a_faulty_cell_is_named_by_its_russian_heading():
    assert "row 2, “Вес брутто”: " in error_of(read, "Вагон;Путь;Назначение;Вес брутто\na;1;N;много")


def test_a_plan_may_name_its_steps_as_a_norming_sheet_does():
    plan = file("Операция;Путь;Вагонов\nЗаезд;1;\nВытягивание;1;2\nОсаживание;2;2\nВозврат;5;", "p.csv")
    assert [row[0] for row in typed_plan(plan)] == ["go", "pull", "set", "go"]


def test_an_unknown_action_is_answered_with_actions_in_the_users_language():
    plan = file("Операция;Путь;Вагонов\nПодача;1;2", "p.csv")
    with pytest.raises(InputError) as caught:
        read_plan(plan, load_layout(EXAMPLES / "fan" / "fan.yaml"), ["A"])
    assert say(caught.value.message, "ru").endswith("взять, поставить, толчок, роспуск, следовать.")
