"""A timetable in each of its forms. The expected calls are read off the tables by eye."""

import datetime
import io

import openpyxl
import pytest

from station_abm.errors import InputError
from station_abm.files.times import clock_time
from station_abm.files.weekdays import rhythm
from tests.files.test_tables import workbook
from tests.line.support import FREIGHT, draft_of, run_of, stations

NAMES = "Town", "Mill", "Fork", "Port"
LOCAL = {"name": "local", "length_m": 200, "speed_kmh": 100, "priority": 5, "share": 0}


def prepared(table, name="t.csv", names=NAMES, **keys):
    listed = stations(
        0, 10, 22, 30, **{letter: {"name": own} for letter, own in zip("ABCD", names, strict=True)}
    )
    data = table.encode() if isinstance(table, str) else table
    keys = {"days": 1, "categories": [LOCAL], "timetable": name, **keys}
    keys["categories"] = [{**keys["categories"][0], "share": 1}, *keys["categories"][1:]]
    return draft_of(listed, files={name: data}, **keys).prepared()


def calls(scenario):
    """Each train as one line: `A 08:00, B 08:10-08:12, C (08:20), D 08:30-`. Brackets mean passing."""
    trains = {}
    for train in scenario.plan.timetable:
        working = train.working or scenario.plan.whole_line(train.direction)
        parts = [f"{'ABCD'[working.origin]} {clock_time(train.at_s)}"]
        for stop in working.stops:
            ends = [
                "" if at_s is None else clock_time(train.at_s + at_s)
                for at_s in (stop.arrives_s, stop.departs_s)
            ]
            times = "-".join(ends) if any(ends) else f"{stop.dwell_s / 60:g} min"
            parts.append(f"{'ABCD'[stop.station]} {times if stop.stands else '(' + times.strip('-') + ')'}")
        if working.goal not in [stop.station for stop in working.stops]:
            parts.append("ABCD"[working.goal])
        trains[train.name] = ", ".join(parts)
    return trains


TWO_TRAINS = {
    "1": "A 23:40, B 23:50-23:52, C (24:03), D 24:12-",
    "2": "D 08:00, C 08:08-08:09, B 08:20-",
}
BY_STATION = """train,station,arrival,departure
1,Town,,23:40
1,Mill,23:50,23:52
1,Fork,,00:03
1,Port,00:12,
2,Port,,08:00
2,Fork,08:08,08:09
2,Mill,08:20,
"""
FORMS = {
    "by station": BY_STATION,
    "past 24:00": BY_STATION.replace("00:03", "24:03").replace("00:12", "24:12"),
    "by rising km, with the number typed once": """Расписание
Номер поезда;Раздельный пункт;Время;
;;прибытия;отправления
1;Town;—;23.40
;Mill;23.50;23.52
;Fork;—;00.03
;Port;00.12;—
2;Mill;08.20;—
;Fork;08.08;08.09
;Port;—;08.00
""",
    "sorted by station": """Поїзд,Станція,Приб.,Відпр.,Напрямок
1,town,,23:40,туди
1,mill,23:50,23:52,туди
2,mill,08:20,,назад
1,fork,,00:03,туди
2,fork,08:08,08:09,назад
1,port,00:12,,туди
2,port,,08:00,назад
""",
    "a grid with two columns for a train": """Summer timetable,,,,,
Station,km,1,,2,
,,arr,dep,arr,dep
Town,0,,23:40,,
Mill,10.50,23:50,23:52,08:20,
Fork,22,|,00:03,08:08,08:09
Port,30,00:12,,,08:00
""",
    "a grid with two rows for a station": """Поезд;;№ 1;№ 2
Town;отпр.;23:40;
Mill;приб.;23:50;08:20
;отпр.;23:52;
Fork;приб.;-;08:08
;отпр.;0:03;08:09
Port;приб.;0:12;
Port;отпр.;;08:00
""",
    "a grid with both times in a cell, and a table for each way": """Train,1
Town,23:40
Mill,23:50/23:52
Fork,00:03
Port,00:12

Train,2
Port,08:00
Fork,08:08-08:09
Mill,08:20
""",
    "a grid with the stations in the middle": """1,,Станція,2,
приб.,відпр.,,приб.,відпр.
,23:40,Town,,
23:50,23:52,Mill,08:20,
,00:03,Fork,08:08,08:09
00:12,,Port,,08:00
""",
    "a grid with the stations across": """Train,Town,Mill arr,Mill dep,Fork arr,Fork dep,Port
1,23:40,23:50,23:52,,00:03,00:12
2,,08:20,,08:08,08:09,08:00
""",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("is_workbook", [False, True])
def test_each_form_gives_the_same_trains(form, is_workbook):
    table = FORMS[form]
    if is_workbook:
        table = workbook([line.split(";" if ";" in table else ",") for line in table.splitlines()])
    scenario = prepared(table)
    assert calls(scenario) == TWO_TRAINS
    assert [warning for warning in scenario.warnings if "the one above it" not in warning] == []


def test_a_workbook_with_a_sheet_for_each_direction_and_merged_heads():
    book = openpyxl.Workbook()
    down = book.active
    for row in [
        ["Станция", 1, None],
        ["Категория", "Local", None],
        ["Дни курсирования", "кроме сб, вс", None],
        [None, "приб.", "отпр."],
        ["Town", None, datetime.time(6, 0)],
        ["Port", datetime.time(6, 30), None],
    ]:
        down.append(row)
    down.merge_cells("B1:C1")
    up = book.create_sheet("Чётные")
    for row in [["Станция", 2], ["Категория", "local"], ["Дни", "сб"], ["Port", "7:00"], ["Fork", "7:10"]]:
        up.append(row)
    book.create_sheet("Notes").append(["Agreed with the depot"])
    stream = io.BytesIO()
    book.save(stream)
    scenario = prepared(
        stream.getvalue(), "t.xlsx", days=3, first_date="2025-06-06", categories=[FREIGHT, LOCAL]
    )
    assert calls(scenario) == {"1": "A 06:00, D 06:30-", "2": "D 31:00, C 31:10-"}
    assert {train.category.name for train in scenario.plan.timetable} == {"local"}
    assert scenario.warnings == ["t.xlsx: these sheets are not read: Notes."]


def test_where_no_stop_has_two_times_each_time_is_a_stop():
    scenario = prepared("Station,7\nTown,8:00\nMill,8:10\nFork,|\nPort,8:30\n")
    assert calls(scenario) == {"7": "A 08:00, B -08:10, D 08:30-"}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("down,,,", "A 08:00, D"),
        (",Mill,Port,", "B 08:00, D"),
        ("up,Fork,,Mill", "C 08:00, B 1 min, A"),
        (",Port,Town,Mill; Fork", "D 08:00, C 1 min, B 1 min, A"),
        (',Town,Port,"Mill 3, Fork (2.5)"', "A 08:00, B 3 min, C 2.5 min, D"),
        (",Town,Port,all", "A 08:00, B 1 min, C 1 min, D"),
        (",Town,Port,Town Fork Port", "A 08:00, C 1 min, D"),
        (",Town,Port,Mill 8:10-8:12; Fork 8:25", "A 08:00, B 08:10-08:12, C -08:25, D"),
    ],
)
def test_a_row_for_each_train(cells, expected):
    scenario = prepared(f"train,time,direction,from,to,stops\n1,8:00,{cells}\n")
    assert (calls(scenario), scenario.warnings) == ({"1": expected}, [])


@pytest.mark.parametrize(
    ("typed", "weekdays"),
    [
        ("Mon-Fri", "01234"),
        ("Sat, Sun", "56"),
        ("Fri to Mon", "0456"),
        ("except Sundays", "012345"),
        ("по рабочим дням", "01234"),
        ("ежедневно, кроме пн. и ср.", "13456"),
        ("пн.-чт.", "0123"),
        ("по четвергам и субботам", "35"),
        ("у п'ятницю та неділю", "46"),
        ("крім сб, нд", "01234"),
        ("1,3,5", "024"),
        ("1-5", "01234"),
        ("67", "56"),
        ("0010001", "26"),
    ],
)
def test_days_of_running(typed, weekdays):
    assert sorted(rhythm(typed).weekdays) == [int(figure) for figure in weekdays]


@pytest.mark.parametrize(
    ("columns", "cells", "days"),
    [
        ("days", "Sat-Sun", [3, 4]),  # 29 May 2025 is a Thursday
        ("days", "1111100", [1, 2, 5, 6]),
        ("day", "2-4", [2, 3, 4]),
        ("дни курсирования", "по нечётным", [1, 3, 4, 6]),
        ("date", "30.05.2025-01.06.2025", [2, 3, 4]),
        ("valid from,valid to,weekdays", "2025-05-30,2025-06-02,except Sat", [2, 4, 5]),
        ("dates", "2025-05-30; 2 June 2025", [2, 5]),
    ],
)
def test_the_days_on_which_a_train_runs(columns, cells, days):
    scenario = prepared(
        f"train,direction,time,{columns}\n1,up,8:00,{cells}\n", days=6, first_date="29.05.2025"
    )
    assert [train.name for train in scenario.plan.timetable] == [f"1/{day}" for day in days]
    assert [train.at_s / 3600 for train in scenario.plan.timetable] == [24 * day - 16 for day in days]


@pytest.mark.parametrize(
    ("column", "cell"), [("weekdays", "Mon-Fri"), ("day", "Sat"), ("date", "2025-05-30")]
)
@pytest.mark.parametrize(
    "table",
    [
        "train,direction,time,{}\n1,down,2025-05-29 8:00,{cell}\n2,down,2025-05-29 9:00,{cell}\n",
        "train,station,time,{}\n1,Town,2025-05-29 8:00,{cell}\n1,Port,8:30,\n",
    ],
)
def test_days_that_give_way_to_a_dated_time_get_one_warning(table, column, cell):
    scenario = prepared(table.format(column, cell=cell), days=6)
    assert scenario.plan.timetable[-1].at_s < 24 * 3600
    (warning,) = scenario.warnings
    assert warning.startswith(f"t.csv, row 2, {column}: the train's time has a date")


@pytest.mark.parametrize(
    ("columns", "cells", "hours"),
    [("weekdays,last date", "Mon-Fri,2025-06-02", [8, 32, 104]), ("date", "2025-05-29", [8])],
)
def test_days_that_go_with_a_dated_time_get_no_warning(columns, cells, hours):
    scenario = prepared(f"train,direction,time,{columns}\n1,down,2025-05-29 8:00,{cells}\n", days=6)
    assert [train.at_s / 3600 for train in scenario.plan.timetable] == hours
    assert scenario.warnings == []


def test_one_number_has_other_times_on_other_days():
    table = "train,station,time,weekdays\n1,Town,8:00,Mon\n1,Port,8:30,\n1,Town,9:00,Tue\n1,Mill,9:10,\n"
    scenario = prepared(table, days=2)
    assert [(train.at_s / 3600, train.working.goal) for train in scenario.plan.timetable] == [(8, 3), (33, 1)]
    assert scenario.warnings == ["Day 1 is taken for a Monday. For another weekday, give `first_date`."]


def test_daily_trains_run_while_the_line_warms_up():
    assert list(calls(prepared("train,direction,time\n1,up,8:00\n", warm_up_days=1))) == ["1/0", "1/1"]


ERRORS = [
    (
        BY_STATION.replace("23:50", "23:30"),
        "t.csv, row 3: the times run backwards: 23:30 comes after 23:40 at Town",
    ),
    (BY_STATION.replace("08:09", "08:07"), "t.csv, row 7: the times run backwards: 08:07 comes after 08:08"),
    (
        BY_STATION.replace("1,Fork", "1,Frok"),
        "t.csv, row 4: the line has no station “Frok”. Did you mean “Fork”?",
    ),
    (
        BY_STATION.replace("1,Mill", "1,X").replace("1,Fork", "1,Mill").replace("1,X", "1,Fork"),
        "row 4: Mill is out",
    ),
    (BY_STATION.replace("23:52", "23:72"), "t.csv, row 3: “23:72” is not a time"),
    (BY_STATION.replace("arrival,departure", "in,out"), "no header row has the column time"),
    (BY_STATION + "2,Port,,9:00\n2,Town,9:30,\n", "t.csv, row 9: “2” is repeated"),
    (
        "Station,5\nTown,8:00\nMill,8:10\nFork,8:05\nPort,8:30\n",
        "t.csv, row 4, train 5: the times run backwards",
    ),
    ("Station,5\nTown,8:00\nHalt,8:10\nPort,8:30\n", "t.csv, row 3, train 5: the line has no station “Halt”"),
    ("Station,5\nTown,8:00\nMill,soon\nPort,8:30\n", "t.csv, row 3, train 5: “soon” is not a date and time"),
    ("Town,8:00\nPort,8:30\n", "t.csv, row 1: no row above this one has the trains' numbers"),
    ("train,time,from,to\n1,8:00,Town,Prot\n", "t.csv, row 2, to: the line has no station “Prot”"),
    ("train,time,from\n1,8:00,Town\n", "t.csv, row 2: give the train's direction"),
    ("train,time,from,to,weekdays\n1,8:00,Town,Port,often\n", "row 2, weekdays: “often” names no days"),
    (
        "train,direction,time,date\n1,up,8:00,04/03/2024\n2,up,9:00,05/03/2024\n",
        "row 2: the date in “04/03/2024” is",
    ),
]


@pytest.mark.parametrize(("table", "message"), ERRORS, ids=[message[-25:] for _, message in ERRORS])
def test_a_fault_is_named_with_its_row(table, message):
    with pytest.raises(InputError) as raised:
        prepared(table)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("stops", "Mil", "t.csv, row 2, stops: the line has no station “Mil”. Did you mean “Mill”?"),
        ("from", "Capital", "t.csv, row 2, from: the line has no station “Capital”."),
        ("to", "Town", "t.csv, row 2, to: the train starts and ends at Town."),
        ("arrival", "7:50", "t.csv, row 2, arrival: the times run backwards"),
        ("weekdays", "in summer", "t.csv, row 2, weekdays: “in summer” names no days"),
        ("period", "summer", "t.csv, row 2, date: “summer” is not a date"),
        ("station", "Mill", "t.csv, row 2: no train has a second row"),
        ("date", "04/03/2024", "t.csv, row 2: the date in “04/03/2024” is ambiguous"),
    ],
)
def test_a_table_that_release_1_ran_still_runs_with_a_warning(column, cell, message):
    scenario = prepared(f"train,direction,time,{column}\n1,down,8:00,{cell}\n")
    assert calls(scenario) == {"1": "A 08:00, D"}
    (warning,) = scenario.warnings
    assert warning.startswith(message)


def test_stops_beyond_the_line_are_passed_over_on_request():
    table = "Station,5,6\nCapital,6:00,7:00\nTown Central,8:00,9:00\nHalt,8:05,\nPort,8:30,\n"
    scenario = prepared(table, skip_unknown_stops=True, stop_names={"Town Central": "Town"})
    assert calls(scenario) == {"5": "A 08:00, D 08:30-"}
    assert scenario.warnings == [
        "t.csv, row 2, train 6: train 6 has times at fewer than two of the line's stations, and is left out.",
        "t.csv, row 2, train 5: 2 stops are not on the line, and are passed over: Capital, Halt.",
    ]


def test_a_train_needs_room_only_where_it_stands():
    listed = stations(0, 10, 22, 30, C={"length_m": 150}, D={"length_m": 150})
    files = {
        "t.csv": b"train,station,time\n1,A,8:00\n1,B,8:10\n",
        "u.csv": b"train,station,time\n1,A,8:00\n1,C,8:20\n",
    }
    draft = draft_of(listed, files=files, timetable="t.csv", categories=[LOCAL | {"share": 1}])
    assert draft.prepared().warnings == []
    with pytest.raises(InputError, match=r"u\.csv, row 2: the train is 200 m long, and fits no track at C"):
        draft.changed({"timetable": "u.csv"}).prepared()


def test_a_local_runs_its_37_km_with_its_stop():
    kms = {"Узловая": 0, "Б": 18, "В": 37, "Г": 55, "Порт": 90}
    table = "train,direction,category,time,from,to,stops\n6001,down,local,09:10,Узловая,В,Б\n"
    listed = [{"name": name, "km": km} for name, km in kms.items()]
    run = run_of(
        listed, files={"t.csv": table.encode()}, timetable="t.csv", days=1, categories=[FREIGHT, LOCAL]
    )
    to_the_stop, onward = run.tables["sections"].itertuples()
    assert (to_the_stop.to, onward.to) == ("Б", "В")
    assert onward.enter_s - to_the_stop.leave_s == pytest.approx(60)


def test_a_train_that_first_runs_on_day_0_does_not_run_before_it():
    table = "train,direction,time,last date\n1,down,2025-06-01 08:00,2025-06-02\n"
    assert list(calls(prepared(table, first_date="2025-06-02", warm_up_days=3))) == ["1/0", "1/1"]


@pytest.mark.parametrize("cells", ["2025-06-02 08:00,", "08:00,2025-06-02"])
def test_dates_that_give_way_to_a_train_s_own_date_get_a_warning(cells):
    scenario = prepared(f"train,direction,time,date,dates\n1,down,{cells},2025-06-02..2025-06-04\n", days=3)
    (warning,) = scenario.warnings
    assert warning.startswith("t.csv, row 2, dates: the train has a date of its own")


def test_a_stop_that_is_listed_twice_gets_a_warning():
    scenario = prepared("train,direction,time,stops\n1,down,08:00,Mill 2; Mill 5\n")
    assert calls(scenario) == {"1": "A 08:00, B 2 min, D"}
    (warning,) = scenario.warnings
    assert warning.startswith("t.csv, row 2, stops: “Mill” is repeated.")


def test_the_last_date_of_all_is_no_day_1():
    with pytest.raises(InputError, match=r"t\.csv: its first date, 9999-12-31, can't be day 1"):
        prepared("train,direction,time\n1,down,9999-12-31 08:00\n", days=3)
