"""A user's own line with its timetable and works, and their own station at its end, in chromium."""

from playwright.sync_api import expect

from station_abm.project.archive import zipped
from station_abm.report.station import report_html
from tests.station.support import SMALL, TRACKS, day, ladder
from tests.station.test_line_and_station import LISTED, closed, keys
from tests.web.test_compare_page import choose
from tests.web.test_journeys import STUDY, turn_to
from tests.web.test_line_page import PLAYER, on_graph
from tests.web.test_walkthrough import click, sentence, type_in, upload

STATIONS = "Станция;км;пути\nОльха;0;3\nБор;12;2\n<b>Вяз;24;2\nДуб;36;4\n"
FEED = {
    "stops.txt": "stop_id,stop_name\nb,Бор\nv,<b>Вяз\nd,Дуб",
    "routes.txt": "route_id,route_short_name,route_type\nr,R1,2",
    "trips.txt": "route_id,service_id,trip_id,trip_short_name\nr,all,t,6001",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\n"
    "all,1,1,1,1,1,1,1,20250602,20250630",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "t,09:00:00,09:00:00,b,1\nt,09:09:00,09:11:00,v,2\nt,09:20:00,09:20:00,d,3",
}
WINDOWS = "Работа;Перегон;Путь;Дата;Начало;Конец;Ограничение\nРельсы;{};оба;03.06.2025;09:00;10:00;25/40"
TRAINS = "train,time,wagon,destination\n2001,06:00,w1,North\n2001,06:00,w2,Mill"


def drag(page, start, end):
    page.mouse.move(*on_graph(page, *start))
    page.mouse.down()
    page.mouse.move(*on_graph(page, *end), steps=3)
    page.mouse.up()


def figures(page, name):
    return expect(page.locator(".works-panel tr", has_text=name).locator("td:not(:first-child)"))


def test_a_feed_a_table_of_windows_and_a_limit_from_an_empty_project(empty_project):
    page = empty_project
    turn_to(page, "Line")
    upload(page, "Line", {"участок.csv": STATIONS})
    upload(page, "Timetable", {"feed.zip": zipped({name: text.encode() for name, text in FEED.items()})})
    expect(page.locator(".notice")).to_contain_text("passenger trains of 250 m at 120 km/h", **STUDY)
    expect(page.locator(".time")).to_contain_text("Mon 2 Jun")
    upload(page, "Windows", {"окна.csv": WINDOWS.format("Вязь – Дуб")})
    expect(page.get_by_role("alert")).to_contain_text("окна.csv, row 2")
    upload(page, "Windows", {"окна.csv": WINDOWS.format("<b>Вяз – Дуб")})
    page.wait_for_function("document.querySelector('.player')?.player.replay?.limits.length === 2")

    page.evaluate(f"{PLAYER}.playhead.seek(33.5 * 3600)")
    page.wait_for_function(f"{PLAYER}.graph.page.startS === 86400")
    page.mouse.click(*on_graph(page, 33.7, 24.2))
    sentence(page).to_contain_text("6001/2 (passenger) has waited")
    sentence(page).to_contain_text("Root cause: window Рельсы, <b>Вяз – Дуб")

    click(page, "Add a speed limit")
    type_in(page, "Speed, km/h", "60")
    page.wait_for_function(f"{PLAYER}.replay.limits.some((limit) => limit.kmh === 60)")
    click(page, "Delays")
    expect(page.locator(".tables")).to_contain_text("Punctuality by category", **STUDY)
    expect(page.locator(".sheet")).to_contain_text("The dearest is window Рельсы")


def test_windows_are_changed_above_the_users_own_station(empty_project):
    page = empty_project
    turn_to(page, "Line")
    upload(page, "Line", {"участок.csv": STATIONS})
    sentence(page).to_be_visible(**STUDY)
    turn_to(page, "Station day")
    expect(page.locator(".not-running")).to_contain_text("Upload your station")  # Line takes a scenario too
    station = SMALL | {"arrivals": [{"timetable": "trains.csv"}], "days": 1}
    upload(page, "Scenario", {"day.yaml": station, "yard.yaml": ladder(TRACKS), "trains.csv": TRAINS})
    click(page, "Task")
    page.get_by_role("button", name="Line", exact=True).click()
    choose(page, "The line that ends here", "line.yaml")
    expect(page.locator(".works-panel")).to_contain_text("there is nothing to compare", **STUDY)

    page.mouse.dblclick(*on_graph(page, 12, 18))
    choose(page, "Track", "both")
    page.wait_for_function(f"{PLAYER}.lineReplay.windows[0]?.track === 'both'")
    late = figures(page, "Arrivals over 5 min late")
    late.to_have_text(["0", "0"])
    drag(page, (16, 18), (8, 18))
    late.to_have_text(["0", "1"], **STUDY)
    click(page, "2001")
    sentence(page).to_contain_text("Root cause: window 1, Бор – <b>Вяз")

    drag(page, (12, 18), (6, 18))
    page.wait_for_function(f"{PLAYER}.lineReplay.windows[0].end === 6 * 3600")
    for key in "Shift+ArrowLeft", "Shift+ArrowLeft", "ArrowLeft", "Enter":
        page.keyboard.press(key)
    late.to_have_text(["0", "0"], **STUDY)
    expect(page.get_by_label("Start", exact=True)).to_have_value("03:30")
    page.keyboard.press("Delete")
    expect(page.locator(".works-panel")).to_contain_text("there is nothing to compare", **STUDY)


def test_the_report_has_the_graph_above_the_station_on_one_playhead(new_page, tmp_path):
    run = day(**keys(LISTED, {"list.csv": TRAINS}, {"windows": closed("05:00", 2)}, days=2))
    (report := tmp_path / "report.html").write_text(report_html(run, "ru"), "utf-8")
    page = new_page(report.as_uri())
    assert page.locator(".line-graph").bounding_box()["y"] < page.locator(".diagram").bounding_box()["y"]
    figures(page, "свыше 5 мин").to_have_text(["0", "1"])
    page.mouse.click(*on_graph(page, 6.51, 0))
    expect(page.locator(".time")).to_contain_text("06:3")
    sentence(page).to_contain_text("Первопричина: окно 1, A – B")
    page.locator(".days button").nth(1).click()
    assert page.evaluate(f"{PLAYER}.lineReplay.windows") == []
