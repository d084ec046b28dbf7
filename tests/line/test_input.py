import datetime

import pytest

from station_abm.errors import InputError
from station_abm.files.source import Disk
from station_abm.scenario import Draft
from tests.files.test_tables import workbook
from tests.line.support import FREIGHT, draft_of, run_of, stations, timetable, window
from tests.support import EXAMPLES

SHORT = {"length_m": 700}


def times(*rows):
    return {
        "running_times": "r.csv",
        "files": {"r.csv": "\n".join(["from,to,category,minutes", *rows]).encode()},
    }


FAULTS = [
    (
        {"listed": stations(0, 22, 10)},
        "line.yaml, line 4, stations.2: C at km 10 is out of order after B at km 22",
    ),
    ({"listed": stations(0, 0)}, "out of order"),
    ({"listed": stations(0, 10, B={"name": "A"})}, "“A” is repeated"),
    ({"listed": stations(0, "nan")}, "not a finite number"),
    ({"listed": stations(0, 10, B={"tracks": 0})}, "0 is too small"),
    ({"listed": stations(0, 10, B={"length_m": [900, 800]})}, "one for each of the 4"),
    ({"listed": stations(0, 1, A={"length_m": 1200}, B={"length_m": 1200})}, "would overlap"),
    ({"listed": stations(0, 10, A=SHORT, B=SHORT)}, "categories.0.length_m: freight trains are 800 m long"),
    (
        {"listed": stations(0, 10, 20, B=SHORT | {"stop_min": 5})},
        "must stand at B, where no track is longer than 700",
    ),
    ({"categories": [FREIGHT | {"length_m": 50_000}]}, "no track is longer than"),
    ({"windows": [window("AC")]}, "windows.0.between: A and C are not neighbours"),
    ({"windows": [window("DD")]}, "not neighbours"),
    ({"windows": [window(["B", "Cc"])]}, "no station “Cc”. Did you mean “C”?"),
    ({"windows": [window(start="25:00")]}, "not a time of day"),
    ({"windows": [window(days=[0])]}, "0 is too small"),
    ({"windows": [window(hours=-1)]}, "too small"),
    (
        {"categories": [FREIGHT | {"share": 0.5}, FREIGHT | {"name": "b", "share": 0.3}]},
        "shares add up to 0.8",
    ),
    ({"traffic": {"down": "saturate"}}, "Did you mean “saturated”?"),
    ({"traffic": {"down": -1}}, "traffic.down: -1 is too small"),
    ({"measures": {"packets": 2}}, "Did you mean “packet”?"),
    ({"layout": {"single_track": [["A", "Z"]]}}, "no station “Z”"),
    ({"diversion": {"at": "Z"}}, "diversion.at: the line has no station"),
    ({"traffic": {"down": 5000}, "days": 3000}, "over the limit of 300000 trains"),
    ({"traffic": {"up": "saturated"}, "days": 3000}, "over the limit"),
    ({"windows": [window()] * 100, "days": 3000}, "over the limit of 200000 windows"),
    (timetable("1,down,8:00", "1,up,9:00"), "t.csv, row 3: “1” is repeated"),
    (timetable("1,sideways,8:00"), "t.csv, row 2, direction"),
    (timetable("1,down,8:00,fraight"), "Did you mean “freight”?"),
    (times("A,C,,10"), "r.csv, row 2: A and C are not neighbours"),
    (times("A,B,,10", "A,B,,11"), "given twice"),
    (times("A,B,,0.2"), "3000 km/h"),
]


@pytest.mark.parametrize(("keys", "message"), FAULTS, ids=[message[-30:] for _, message in FAULTS])
def test_a_clear_error(keys, message):
    with pytest.raises(InputError) as raised:
        draft_of(**keys).prepared()
    assert message in str(raised.value)


def test_all_faults_at_once():
    with pytest.raises(InputError) as raised:
        draft_of(windows=[window("AC"), window("BD")], categories=[FREIGHT | {"share": 0.5}]).prepared()
    assert len(raised.value.problems) == 3


def test_names_stay_as_typed():
    run = run_of(stations(0, 10, A={"name": "007"}, B={"name": "NO"}), **timetable("0042,down,8:00"))
    assert run.tables["sections"][["train", "from", "to"]].values.tolist() == [["0042", "007", "NO"]]


def test_a_timetable_from_a_russian_excel():
    rows = [["График"], ["Номер поезда", "Направление", "Отправление", "Сутки"]]
    rows += [[2001, "Туда", datetime.time(8, 30), None], [2002, "up", "9:00", 2]]
    trains = run_of(timetable="t.xlsx", files={"t.xlsx": workbook(rows)}).tables["trains"]
    assert dict(zip(trains.train, trains.offered_s / 3600, strict=True)) == {
        "2001/1": 8.5,
        "2001/2": 32.5,
        "2002": 33,
    }


def test_a_running_time_for_one_category_and_direction_wins():
    keys = times("A,B,,10", "B,A,,12.5", "C,B,freight,20", "B,C,,30")
    (category,) = draft_of(**keys).prepared().plan.categories
    assert category.speeds_ms["down"] == pytest.approx([10_000 / 600, 10, 20])
    assert category.speeds_ms["up"] == pytest.approx([20, 10, 10_000 / 750])


@pytest.mark.parametrize(
    "keys", [{"required_per_day": 24}, {"traffic": {"down": 24, "required_per_day": 24}}]
)
def test_a_steady_flow_that_meets_the_requirement_is_sure(keys):
    kpis = run_of(**{"traffic": {"down": 24}, "days": 4} | keys).kpis
    assert [kpis[key] for key in ("down_per_day", "down_per_day_sd", "up_per_day", "p_required")] == [
        24,
        0,
        0,
        1,
    ]


def test_a_requirement_that_another_hides_gets_a_warning():
    draft = draft_of(required_per_day=24, traffic={"down": 24, "required_per_day": 30})
    assert any("“required_per_day” is repeated" in warning for warning in draft.prepared().warnings)


def test_a_line_with_no_trains_says_so():
    run = run_of(windows=[window(days=[9])])
    assert [warning[-20:] for warning in run.warnings] == ["day 2, before day 9.", "c` or a `timetable`."]
    assert all(table.empty for name, table in run.tables.items() if name != "days")


def test_the_stations_as_a_table():
    table = "Станция;км;Путей;Стоянка, мин;Главных путей\n007;0;3;;\nБ;10,5;2;15;1\nВ;20;4;;\n".encode(
        "cp1251"
    )
    draft = draft_of(files={"l.csv": table, "bad.csv": table.replace(b";20;", b";9;")}, block_m=1500)
    plan = draft.changed({"layout": "l.csv"}).prepared().plan
    assert [(each.name, each.at_m, len(each.tracks_m), each.stop_s) for each in plan.stations] == [
        ("007", 0, 3, 0),
        ("Б", 10_500, 2, 900),
        ("В", 20_000, 4, 0),
    ]
    assert (plan.single, plan.block_m) == ({1}, 1500)
    with pytest.raises(InputError, match=r"bad\.csv, row 4: В at km 9 is out of order"):
        draft.changed({"layout": "bad.csv"}).prepared()


def test_a_shipped_line_warns_only_of_what_it_is_there_to_show():
    lessons = {"branch.yaml": "fit no track at Marsh", "windows.yaml": "the traffic stops"}
    paths = [path for path in sorted(EXAMPLES.rglob("*.yaml")) if "\nkind: line" in path.read_text("utf-8")]
    assert len(paths) >= 4
    for path in paths:
        warnings = Draft.read(Disk().read(path)).prepared().warnings
        if path.name in lessons:
            (warning,) = warnings
            assert lessons[path.name] in warning
        else:
            assert warnings == []


def test_a_single_track_from_a_station_to_itself_gets_a_warning():
    (warning,) = draft_of(layout={"single_track": [["B", "B"]]}).prepared().warnings
    assert "single_track.0: both ends are B, so no section is single." in warning
