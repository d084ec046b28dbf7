"""Windows and speed limits in the calendar. 2 June 2025 is a Monday."""

import datetime
from math import inf

import pytest

from station_abm.errors import InputError
from station_abm.scenario.line.windows import moved
from tests.files.test_tables import workbook
from tests.line.support import draft_of, stations, window

JUNE = {"first_date": "2025-06-02", "days": 14}


def hours(closures):
    return [(closure.start_s / 3600, closure.end_s / 3600) for closure in closures]


def from_table(table, listed=None, **keys):
    data = table.encode() if isinstance(table, str) else table
    return draft_of(listed, files={"w.csv": data}, windows_table="w.csv", **(JUNE | keys)).prepared()


@pytest.mark.parametrize(
    ("keys", "days"),
    [
        ({"days": ["3-5", 9]}, [3, 4, 5, 9]),
        ({"dates": "2025-06-05..2025-06-10", "weekdays": "Mon-Fri"}, [4, 5, 8, 9]),
        ({"dates": ["03.06.2025", "с 10.06.2025 по 11.06.2025"]}, [2, 9, 10]),
        ({"dates": "June 3, 2025"}, [2]),
        ({"weekdays": ["Sat", "Sun"]}, [6, 7, 13, 14]),
    ],
)
def test_the_days_of_a_window(keys, days):
    scenario = draft_of(windows=[window(**keys)], **JUNE).prepared()
    assert hours(scenario.plan.windows) == [(24 * day - 16, 24 * day - 8) for day in days]
    assert scenario.warnings == []


TABLES = [
    "name,from,to,track,date,last date,start,hours\nRails,B,C,down,2025-06-03,2025-06-04,22:00,4.5\n",
    "Работа;Перегон;Путь;Даты;Начало;Конец\nRails;C – B;туда;03.06.2025–04.06.2025;22:00;02:30\n",
    "Робота;Перегін;Колія;Доба;Початок;Тривалість, год\nRails;B-C;туди;2-3;22:00;4:30\n",
    "work,section,track,start,end\n"
    "Rails,B - C,down,03.06.2025 22:00,04.06.2025 02:30\n"
    "Rails,B - C,down,04.06.2025 22:00,05.06.2025 02:30\n",
    workbook(
        [["Work", "Section", "Track", "Date", "Start", "End"]]
        + [
            ["Rails", "B-C", "down", datetime.date(2025, 6, day), datetime.time(22), datetime.time(2, 30)]
            for day in (3, 4)
        ]
    ),
]


@pytest.mark.parametrize("table", TABLES, ids=range(len(TABLES)))
def test_a_table_of_windows(table):
    scenario = from_table(table)
    assert hours(scenario.plan.windows) == [(46, 50.5), (70, 74.5)]
    assert {(closure.name, closure.section, closure.track) for closure in scenario.plan.windows} == {
        ("Rails", 1, "down")
    }
    assert scenario.warnings == []


@pytest.mark.parametrize(
    ("start", "end", "order"),
    [
        ("03.06.2025 22:00", "03.07.2025 02:00", None),
        ("03/06/2025 22:00", "03/07/2025 02:00", "day-first"),
        ("06/03/2025 22:00", "07/03/2025 02:00", "month-first"),
    ],
)
def test_the_date_of_an_end_is_read_as_the_other_dates_are(start, end, order):
    """From 3 June to 3 July. Read the other way, the two dates are a day apart."""
    scenario = from_table(f"section,track,start,end\nB-C,down,{start},{end}\n", days=40, date_order=order)
    assert hours(scenario.plan.windows) == [(24 + 22, 31 * 24 + 2)]


def test_the_days_of_a_limit_without_a_speed_get_a_warning():
    work = {"between": ["A", "B"], "track": "up", "hours": 2, "limit_days": 3}
    scenario = draft_of(windows=[window(limit_days=3)], season={"works": [work]}).prepared()
    assert [warning.split(", ", 2)[2] for warning in scenario.warnings] == [
        f"{key}.0.limit_days: the limit has no speed, so there is none. Give `limit_kmh`."
        for key in ("windows", "season.works")
    ]


def test_a_name_with_a_hyphen_and_a_track_by_its_number():
    listed = stations(0, 10, 20, B={"name": "Ust-Luga"})
    scenario = from_table("section,track,day,start,hours\nUst-Luga-C,II,1,8:00,2\n", listed)
    assert [(closure.section, closure.track) for closure in scenario.plan.windows] == [(1, "up")]
    assert "w.csv, row 2: the odd track, or track 1, is taken for the down one" in scenario.warnings[0]


def test_a_window_closes_a_station_s_tracks():
    scenario = from_table("station,station tracks,track,day,start,hours\nB,2; 4,up,1,8:00,2\n")
    closed = [
        (closure.station, closure.direction, closure.berth) for closure in scenario.plan.station_windows
    ]
    assert (closed, scenario.plan.windows) == ([(1, "up", 1), (1, "up", 3)], [])


def test_a_limit_steps_up_and_starts_again_after_the_next_window():
    keys = {"name": "Rails", "days": [1, 3], "limit_kmh": [18, 36, 54], "limit_days": [1, 2, 3]}
    limits = draft_of(windows=[window(from_km=12, to_km=14, **keys)], **JUNE).prepared().plan.speed_limits
    assert hours(limits) == [(16, 40), (40, 64), (64, 88), (88, 136), (136, 208)]
    assert [limit.speed_ms for limit in limits] == [5, 10, 5, 10, 15]
    assert {(limit.name, limit.from_m, limit.to_m, limit.track) for limit in limits} == {
        ("Rails", 12_000, 14_000, "down")
    }


def test_a_table_gives_a_limit_s_steps_in_one_cell():
    limits = from_table("section,track,day,start,hours,limit\nA-B,both,1,8:00,2,18/36\n").plan.speed_limits
    assert [(limit.speed_ms, limit.from_m, limit.to_m, limit.track) for limit in limits] == [
        (5, 400, 9600, None),
        (10, 400, 9600, None),
    ]


def test_listed_speed_limits():
    always = {"from_km": 5, "to_km": 3, "speed_kmh": 36}
    limits = (
        draft_of(speed_limits=[always, always | {"track": "up", "days": [2, 3, 5]}], days=5)
        .prepared()
        .plan.speed_limits
    )
    assert hours(limits) == [(-inf, inf), (24, 72), (96, 120)]
    assert [(limit.from_m, limit.to_m, limit.track) for limit in limits[:2]] == [
        (3000, 5000, None),
        (3000, 5000, "up"),
    ]


def test_a_window_that_is_moved_over_midnight_takes_its_dates_along():
    scenario = draft_of(
        windows=[window(dates="2025-06-06..2025-06-09", weekdays="Mon-Fri")], **JUNE
    ).prepared()
    keys = moved(scenario.settings.windows[0], 20 * 3600, scenario.calendar)
    assert keys == {"start": "04:00", "days": None, "weekdays": None, "dates": ["2025-06-07", "2025-06-10"]}


HEAD = "section,track,date,start,hours\n"


def test_a_window_outside_the_run_gets_a_warning_with_its_row():
    scenario = from_table(
        HEAD + "A-B,up,2025-06-03,8:00,2\nA-B,up,2025-06-14..2025-06-20,8:00,2\nB-C,up,2024-06-03,8:00,2"
    )
    assert [warning.split(", which")[0] for warning in scenario.warnings] == [
        "w.csv, row 3, dates: 2025-06-16 – 2025-06-20 is outside the run",
        "w.csv, row 4, dates: 2024-06-03 is outside the run",
    ]


FAULTS = [
    (HEAD + "A-B,up,04/06/2025,8:00,2", {}, "w.csv, row 2, dates: the date in “04/06/2025” is ambiguous"),
    (HEAD + "A-B,up,2025-06-03,8:00,2", {"first_date": None}, "Give `first_date`, such as 2025-06-03"),
    (
        HEAD + "A-B,up,2025-06-03,8:00,2",
        {"first_date": "06/02/2025"},
        "first_date: the date in “06/02/2025” is ambig",
    ),
    (
        HEAD + "A-B,up,2025-06-09..2025-06-03,8:00,2",
        {},
        "row 2, dates: “2025-06-09 – 2025-06-03” ends before it",
    ),
    (HEAD + "A-B,up,31.06.2025,8:00,2", {}, "row 2, dates: “31.06.2025” is not a date"),
    (HEAD + "A-Z,up,2025-06-03,8:00,2", {}, "row 2, between: the line has no station “Z”"),
    (HEAD + "A,up,2025-06-03,8:00,2", {}, "row 2: “A” is no section"),
    (HEAD + "A-B,,2025-06-03,8:00,2", {}, "row 2, track: this value is missing"),
    (HEAD + "A-B,up,2025-06-03,8:00,", {}, "row 2: the window has no length"),
    (
        "section,track,start,end\nA-B,up,2025-06-04 08:00,2025-06-03 09:00",
        {},
        "row 2, end: the window ends before",
    ),
    (
        "section,track,start,end,hours\nA-B,up,2025-06-03 8:00,2025-06-03 9:00,25",
        {},
        "row 2: `hours` and `end`",
    ),
    (
        "section,track,day,start,end\nA-B,up,1,8:00,2025-06-05 9:00",
        {},
        "row 2, end: an end with a date needs",
    ),
    ("section,track,dates,start,end\nA-B,up,2025-06-03..2025-06-04,8:00,2025-06-05 9:00", {}, "on one date"),
    ("section,track,start,end,hours\nA-B,up,8:00,9:00,3", {}, "row 2: `hours` and `end` disagree"),
    ("station,loop,track,start,hours\nB,5,up,8:00,2", {}, "row 2, station_tracks: B has tracks 1 to 4"),
    (HEAD, {"speed_limits": [{"from_km": 50, "to_km": 60, "speed_kmh": 40}]}, "km 50 to 60 is off the line"),
    (
        HEAD,
        {"speed_limits": [{"from_km": 5, "to_km": 6, "speed_kmh": 40, "days": "1-99999"}]},
        "is too large",
    ),
]


@pytest.mark.parametrize(("table", "keys", "message"), FAULTS, ids=[fault[-1][-25:] for fault in FAULTS])
def test_a_fault_is_named_with_its_place(table, keys, message):
    with pytest.raises(InputError) as raised:
        from_table(table, **keys)
    assert message in str(raised.value)


def test_weekdays_without_a_date_say_what_day_1_is():
    scenario = draft_of(windows=[window(weekdays="Tue")]).prepared()
    assert hours(scenario.plan.windows) == [(32, 40)]
    assert scenario.warnings == ["Day 1 is taken for a Monday. For another weekday, give `first_date`."]


@pytest.mark.parametrize("key", ["days", "dates"])
@pytest.mark.parametrize(
    ("listed", "item"), [("windows", window()), ("speed_limits", {"from_km": 1, "to_km": 2, "speed_kmh": 25})]
)
def test_an_empty_list_of_days_is_named_by_its_own_key(listed, item, key):
    prepared = draft_of(**JUNE, **{listed: [item | {key: []}]}).prepared()
    (warning,) = prepared.warnings
    assert f"{listed}.0.{key}: the list is empty, so this applies on no day." in warning
    assert not prepared.plan.has_works
