"""The Line page's inputs, on a project, without a browser."""

import pytest

from station_abm.project.archive import project_archive, project_from
from station_abm.web import tab
from station_abm.web.line import station_edits
from station_abm.web.line.page import edit_window, following
from station_abm.web.line.state import state
from station_abm.web.line.studies import STUDIES
from station_abm.web.line.typed_line import new_line
from station_abm.web.study_view import kept_result, run_study
from tests.files.test_tables import workbook
from tests.support import audited

pytestmark = pytest.mark.usefixtures("visitor")

FIVE = "Станция;км;пути\nОльха;0;3\nБор;11,5;2\nВяз;24;2\nГай;33;2\nДуб;47;4\n"
BOTTLENECK, *_, PLANNER, _ = STUDIES


def upload(key, name, content):
    data = content.encode() if isinstance(content, str) else content
    state.apply(lambda inputs: inputs.with_upload(key, {name: data}))


def set_station(index, key, value):
    state.apply(lambda inputs: station_edits.with_station_key(inputs, index, key, value))


def plan():
    assert state.fault() == ""
    return audited(state.shown().run).prepared.plan


def names():
    return [station.name for station in plan().stations]


def notice():
    assert state.message().look == "notice"
    return state.message().text


@pytest.fixture
def branch(visitor):
    state.open_example("branch.yaml")
    state.set("days", "1")
    state.set("works.between", ["Town", "Mill"])
    state.set("diversion.at", ["Mill"])


@pytest.mark.parametrize("example", ["windows.yaml", "branch.yaml"])
@pytest.mark.slow
def test_an_uploaded_line_takes_nothing_of_the_example_but_what_the_user_has_changed(example):
    state.open_example(example)
    state.set("days", "1")
    state.set("windows.0.hours", "3")
    kept = dict(tab.project().files)
    upload("layout", "пять.csv", FIVE)
    assert f"The example stays in {example}" in notice()
    assert "Assumed until you change it under Task: trains of 700 m at 60 km/h, 12 trains a day" in notice()
    assert names() == ["Ольха", "Бор", "Вяз", "Гай", "Дуб"]
    assert state.inputs().data.keys() == {"kind", "layout", "days", "categories", "traffic"}
    assert plan().days == 1
    assert kept.items() <= tab.project().files.items()
    assert state.inputs().names_for(state.inputs().form_field("diversion.at")) == names()


def test_a_typed_line_keeps_a_fault_and_names_it_as_the_form_does():
    state.apply(lambda inputs: inputs.with_new_line(new_line()))
    state.apply(lambda inputs: station_edits.with_station_after(inputs, 1))
    set_station(1, "name", "007")
    set_station(1, "km", "far")
    assert state.fault().startswith("Stations › 2: 007 › Kilometre: “far”")
    set_station(1, "km", "25")
    assert state.fault().startswith("Stations › 3: S3: S3 at km 20 is out of order after 007")
    set_station(1, "km", "8,5")
    set_station(1, "main_tracks", "1")
    set_station(2, "name", "007")
    assert "another station is called “007”" in state.message().text
    set_station(2, "name", "NO")
    assert [(each.name, each.at_m) for each in plan().stations] == [("S1", 0), ("007", 8500), ("NO", 20_000)]
    assert plan().single == {1}
    assert set(tab.project().files) == {"line.yaml", "stations.yaml"}


def test_a_faulty_cell_of_an_uploaded_list_is_mended_in_the_form_and_the_upload_is_kept():
    upload("layout", "пять.csv", FIVE.replace("24", "2ч"))
    assert state.fault().startswith("пять.csv, row 4")
    set_station(2, "km", "24")
    assert [station.at_m for station in plan().stations] == [0, 11_500, 24_000, 33_000, 47_000]
    assert "2ч" in tab.project().files["пять.csv"].decode()


@pytest.mark.usefixtures("branch")
def test_a_new_name_is_carried_everywhere_and_changes_no_result():
    rows = [["откуда", "Ziel", "мин", "note"], ["Town", "Mill", 12.5, "Mill"], ["Fork", "Mill", 17, ""]]
    upload("running_times", "ход.xlsx", workbook(rows))
    state.set(("tables", "ход.xlsx", "columns", "Ziel"), "to_station")
    before = state.shown().run.kpis
    set_station(1, "name", "=Мельница")
    set_station(2, "name", "Развилка")
    state.set("categories.1.name", "пригородный")
    assert names()[:3] == ["Town", "=Мельница", "Развилка"]
    assert list(state.shown().run.kpis.values()) == list(before.values())
    settings = state.inputs().settings
    assert settings.windows[0].between == settings.works.between == ["Town", "=Мельница"]
    assert settings.diversion.at == ["=Мельница"]
    assert plan().single == {2, 3}
    assert state.inputs().table("running_times").rows[0] == ["Town", "=Мельница", "12.5", "Mill"]


@pytest.mark.usefixtures("branch")
def test_adding_and_removing_stations_blocks_nothing_and_says_what_follows():
    state.apply(lambda inputs: station_edits.with_station_after(inputs, 0))
    assert "are now between Town – S6" in notice() and "running times there no longer fit" in notice()
    assert plan().stations[1].at_m == 4750
    state.apply(lambda inputs: station_edits.without_station(inputs, 1))
    state.apply(lambda inputs: station_edits.without_station(inputs, 1))
    assert state.inputs().settings.windows[0].between == ["Town", "Fork"]
    state.apply(lambda inputs: station_edits.without_station(inputs, 0))
    assert "have gone with it" in notice()
    assert (names(), plan().closures) == (["Fork", "Marsh", "Harbour"], {})


@pytest.mark.usefixtures("branch")
def test_an_edit_of_a_copy_leaves_the_original_as_it_was():
    set_station(0, "name", "Город")
    state.start_copy()
    set_station(0, "name", "Місто")
    state.open("branch.yaml")
    assert names()[0] == "Город"


def test_a_timetable_takes_the_place_of_the_assumed_trains_but_not_of_the_users():
    upload("layout", "пять.csv", FIVE)
    upload("timetable", "т.csv", "train,direction,category,time\n1,down,ore,6:00\n2,up,local,7:00")
    assert [category.name for category in plan().categories] == ["ore", "local"]
    assert state.shown().run.kpis["trains_offered"] == 2 * 10
    state.set("traffic.down", "3")
    state.set("categories.0.length_m", "500")
    upload("timetable", "т2.csv", "train,direction,category,time\n1,down,ore,6:00")
    assert (plan().per_day["down"], plan().categories[0].length_m) == (3, 500)


@pytest.mark.usefixtures("branch")
def test_a_click_on_an_earlier_picture_brings_no_earlier_inputs_back():
    pictured = state.inputs()
    upload("layout", "пять.csv", FIVE.replace("24", "2"))
    faulty = state.inputs().fingerprint
    edit_window(pictured, {"section": 1, "start_s": 3600})
    assert (state.inputs().fingerprint, state.shown()) == (faulty, None)


@pytest.mark.usefixtures("branch")
def test_a_window_takes_its_days_over_midnight():
    state.set("days", "2")
    edit_window(state.inputs(), {"section": 0, "start_s": 22 * 3600})
    edit_window(state.inputs(), {"section": 1, "index": 1, "shift_s": 3 * 3600})
    assert notice().startswith("With this change: the delay")
    last_window = state.shown().run.tables["windows"].values.tolist()[-1]
    assert last_window == ["Mill", "Fork", "down", 25 * 3600, 33 * 3600]


@pytest.mark.usefixtures("branch")
def test_a_study_is_kept_with_a_remark_if_the_seed_changes_meanwhile(visitor):
    asked = state.inputs().fingerprint

    def change_the_seed(_share):
        state.set("seed", "7")
        return True

    run_study(state, BOTTLENECK, change_the_seed)
    assert "as it was before your last changes" in notice()
    assert kept_result(state, BOTTLENECK).basis == asked != state.inputs().fingerprint
    visitor.undo()
    assert kept_result(state, BOTTLENECK).basis == state.inputs().fingerprint
    assert project_from({"p.zip": project_archive(tab.project())}).results == tab.project().results


@pytest.mark.usefixtures("branch")
def test_a_stopped_study_says_so():
    run_study(state, STUDIES[2], lambda _share: False)
    assert "was stopped" in notice()


@pytest.mark.usefixtures("branch")
def test_the_planners_windows_go_into_a_copy():
    own = state.inputs().data
    advice = {"windows": [], "measures.wrong_line_signals": True}
    state.apply(lambda inputs: following(advice, inputs))
    assert (plan().closures, plan().measures.wrong_line_signals) == ({}, True)
    state.open("branch.yaml")
    assert state.inputs().data == own


def spans_h():
    return {
        window.name: (window.section, window.start_s / 3600, window.end_s / 3600) for window in plan().windows
    }


def test_a_window_on_day_1_warms_the_line_up_unless_the_user_has_said_otherwise():
    upload("layout", "пять.csv", FIVE)
    state.set("days", "3")
    edit_window(state.inputs(), {"section": 1, "start_s": 30 * 3600})
    assert plan().warm_up_days == 0
    edit_window(state.inputs(), {"index": 0, "section": 1, "shift_s": -14 * 3600})
    assert "warms up for a day first" in notice()
    assert (plan().warm_up_days, state.shown().run.kpis["down_per_day"]) == (1, 12)
    state.set("warm_up_days", "0")
    state.set("windows.0.hours", "9")
    assert any("too high" in warning for warning in state.shown().run.warnings)


def test_a_tables_windows_follow_a_renamed_station_and_are_dragged_resized_and_removed():
    upload("layout", "пять.csv", FIVE)
    state.set("days", "4")
    state.set("first_date", "02.06.2025")
    table = (
        "Работа;Перегон;Путь;Дата;Начало;Конец;Ограничение\nРельсы;Бор – Вяз;up;03.06.2025;22:00;02:30;25/40"
    )
    upload("windows_table", "окна.csv", table + "\nМост;Гай-Дуб;both;04.06.2025;09:00;12:00;")
    set_station(2, "name", "Вязы")
    assert spans_h() == {"Рельсы": (1, 46, 50.5), "Мост": (3, 57, 60)}
    edit_window(state.inputs(), {"index": 0, "section": 2, "shift_s": 3 * 3600, "longer_s": 1800})
    assert "are now in the scenario" in notice()
    assert spans_h() == {"Рельсы": (2, 49, 54), "Мост": (3, 57, 60)}
    assert [round(limit.speed_ms * 3.6) for limit in plan().speed_limits] == [25, 40]
    edit_window(state.inputs(), {"index": 0, "remove": True})
    assert spans_h() == {"Мост": (3, 57, 60)}
    assert "окна.csv" in tab.project().files


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("grid.csv", "Станция,6001\nБор,09:10\nВяз,09:20/09:22\nГай,09:35"),
        ("stops.csv", "train,time,from,to,stops\n6001,09:10,Бор,Гай,Вяз"),
        (
            "rows.csv",
            "train,station,arrival,departure\n6001,Бор,,09:10\n6001,Вяз,09:20,09:22\n6001,Гай,09:35,",
        ),
    ],
)
def test_a_timetable_with_stops_runs_at_once_and_survives_changes_of_names_and_stations(name, content):
    upload("layout", "пять.csv", FIVE)
    upload("timetable", name, content)
    assert "passenger trains of 250 m at 120 km/h" in notice()
    set_station(2, "name", "Вязы")
    state.set("categories.0.name", "электричка")
    state.apply(lambda inputs: station_edits.with_station_after(inputs, 1))
    train = plan().timetable[0]
    assert (train.category.name, train.working.origin, train.working.goal) == ("электричка", 1, 4)
    assert [names()[stop.station] for stop in train.working.stops if stop.stands].count("Вязы") == 1
    assert state.shown().run.kpis["on_time_share"] == 1
