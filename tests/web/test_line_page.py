"""The Line page and its report in chromium."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from station_abm.report.line import report_html
from station_abm.web.line.inputs import LineInput
from tests.files.test_tables import workbook
from tests.line.support import FREIGHT, draft_of, run_of, stations, timetable, window
from tests.web.test_compare_page import choose
from tests.web.test_journeys import STUDY, turn_to
from tests.web.test_walkthrough import click, sentence, type_in, upload

PLAYER = "document.querySelector('.player').player"


def on_graph(page, hour, km):
    box = page.locator(".line-graph canvas").bounding_box()
    x, y = page.evaluate(f"[{PLAYER}.graph.page.x({hour * 3600}), {PLAYER}.graph.page.y({km * 1000})]")
    return box["x"] + x, box["y"] + y


def test_the_page_opens_on_the_example_and_windows_are_moved_and_added(new_page, app_url, tmp_path):
    page = new_page(app_url + "line")
    expect(page.locator(".sentence")).to_contain_text("Closed until 18:00: Depot – Kiln, down track.")

    own = draft_of(
        stations(0, 10, 22, 30, B={"stop_min": 5}), traffic={"down": 60, "up": 60}, windows=[window()]
    )
    upload(page, "Scenario", {file.name: file.data for file in own.all_files()})
    expect(page.locator(".sentence")).to_contain_text("Closed until 16:00: B – C, down track.")
    page.mouse.move(*on_graph(page, 10, 16))
    page.mouse.down()
    page.mouse.move(*on_graph(page, 13, 26), steps=3)
    page.mouse.up()
    expect(page.locator(".message.notice")).to_contain_text("With this change: the delay goes from")
    page.wait_for_function(f"{PLAYER}.replay.windows[0].section == 2")
    page.mouse.dblclick(*on_graph(page, 2, 5))
    page.wait_for_function(f"{PLAYER}.replay.windows.some((each) => each.index == 1)")

    click(page, "Download")
    with page.expect_download() as saving:
        click(page, "scenario.zip")
    files = zipfile.ZipFile(saving.value.path())
    saved = LineInput.open("s.yaml", {name: files.read(name) for name in files.namelist()})
    assert [(each.between, each.start / 3600, each.days) for each in saved.settings.windows] == [
        (["C", "D"], 11, None),
        (["A", "B"], 2, [1]),
    ]

    click(page, "Delays")
    expect(page.locator(".tables")).to_contain_text("Mean stop at technical stations")


def type_km(page, station, km):
    page.get_by_label("km", exact=True).nth(station - 1).fill(km)
    page.keyboard.press("Enter")


def test_a_line_from_an_empty_project_to_a_study_that_outlives_the_server(empty_project, served):
    page = empty_project
    alert = expect(page.get_by_role("alert"))
    turn_to(page, "Line")
    click(page, "Type a new line")
    expect(page.locator(".notice")).to_contain_text("Assumed until you change it")
    type_in(page, "Days to simulate", "2")
    for count in 3, 4, 5:
        page.get_by_role("button", name="Add a station", exact=True).click()
        expect(page.get_by_label(f"Station {count}", exact=True)).to_be_visible()
    for number, name in enumerate(["Ольха", "Бор", "<b>Вяз", "Гай", "Дуб"], 1):
        type_in(page, f"Station {number}", name)
    type_km(page, 3, "2")
    alert.to_contain_text("Stations › 3: <b>Вяз: <b>Вяз at km 2 is out of order after Бор at km 10")
    expect(page.locator(".player")).to_have_count(0)
    type_km(page, 3, "22,5")
    click(page, "Add a window")
    choose(page, "Where", "<b>Вяз – Гай")
    sentence(page).to_be_visible()

    times = workbook([["От", "До", "Время хода"], ["Ольха", "Бор", 14], ["<b>Вяз", "Гай", 9]])
    upload(page, "Running times", {"ход.xlsx": times})
    expect(page.locator(".toolbar")).to_contain_text("Running times: ход.xlsx")
    type_in(page, "Station 4", "Гай-Южный")
    page.wait_for_function(f"{PLAYER}.replay.stations[3].name === 'Гай-Южный'")
    page.evaluate(f"{PLAYER}.playhead.seek(9 * 3600)")
    sentence(page).to_contain_text("Closed until 16:00: <b>Вяз – Гай-Южный, down track.")

    click(page, "Task")
    click(page, "Window planner")
    type_in(page, "Lengths of window to try, h", "6,8")
    alert.to_contain_text("“6,8” could be two figures or one")
    for label, value in {
        "Lengths of window to try, h": "6; 8",
        "Work, h": "6",
        "Share of the work saved by combining": "0",
        "Price of a train-hour": "0",
    }.items():
        type_in(page, label, value)
    click(page, "Run the study")
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    page.reload()
    click(page, "Window planner")
    # Delays are free, so only the windows cost: with 2 h lost in each, 6 h and 4 h, or 8 h, at 500 an hour.
    cheapest = "The cheapest is 1 window of 8 h, with separate works, no measures: 4000."
    expect(page.locator(".sheet")).to_contain_text(cheapest, **STUDY)

    served.restart(page)
    page.get_by_role("button", name="Window planner").click(**STUDY)
    expect(page.locator(".sheet")).to_contain_text(cheapest, **STUDY)
    click(page, "Task")
    expect(page.get_by_label("Station 4", exact=True)).to_have_value("Гай-Южный", **STUDY)
    expect(page.get_by_label("km", exact=True).nth(2)).to_have_value("22,5")
    type_in(page, "Days to simulate", "3")
    expect(page.locator(".earlier-result")).to_contain_text("The inputs have changed since", **STUDY)
    expect(page.locator(".sheet")).to_have_count(0)


def test_the_report_plays_offline_with_true_places_signals_and_words(new_page, tmp_path):
    """At 300 s the first train's head is at km 5.4, in the third block; the second waits for a window."""
    keys = timetable("<b>1,down,00:00", "2,up,00:00")
    run = run_of(categories=[FREIGHT], windows=[window("CD", "both", "00:00", 1)], **keys)
    (report := tmp_path / "report.html").write_text(report_html(run, "en"), "utf-8")
    page = new_page(report.as_uri())
    for time_s in 30, 300, 1100, 3700:
        middles = page.evaluate(
            f"{PLAYER}.replay.momentAt({time_s}).trains"
            ".map(({ train, headM }) => [train.name, train.sign * (headM - 400)])"
        )
        assert dict(middles) == pytest.approx(dict(run.positions(time_s)[["vehicle", "x_m"]].values), abs=2)
    signals = page.evaluate(
        f"""async () => {{
          const {{ signalsOf }} = await import("station_abm/line/signals.js");
          const {{ replay }} = {PLAYER};
          return signalsOf(replay, replay.momentAt(300), 0, 1).map((signal) => signal.clearBlocks);
        }}"""
    )
    assert signals == [0, 1, 0, 2, 2]
    page.evaluate(f"{PLAYER}.playhead.seek(300); {PLAYER}.strip.choose('<b>1')")
    expect(page.locator(".sentence")).to_have_text("<b>1 (freight) runs at 72 km/h.")
    page.evaluate(f"{PLAYER}.strip.choose('2')")
    expect(page.locator(".sentence")).to_have_text(
        "2 (freight) has waited 5 min. Cause: window. Root cause: window 1, C – D (5 min)."
    )
    page.keyboard.press("End")
    expect(page.locator(".line-panel .delay").first).to_contain_text(f"{run.kpis['delay_window_h']:.1f}")
    click(page, "Play")
    expect(page.locator(".time")).to_have_text(re.compile(r"Day 1, 00:0[1-9]"))


def test_the_report_shows_a_short_working_its_booked_times_and_a_closed_station_track(new_page, tmp_path):
    """The local is due out of C at 09:12, where a window holds it until 09:30."""
    rows = "train,station,arrival,departure\n7,B,,08:58\n7,C,09:10,09:12\n7,D,09:21,"
    in_station = {"station": "C", "station_tracks": 1, "track": "down", "start": "08:00", "hours": 3}
    windows = [in_station, window("CD", "both", "09:00", 0.5)]
    run = run_of(files={"t.csv": rows.encode()}, timetable="t.csv", windows=windows, days=1)
    (report := tmp_path / "report.html").write_text(report_html(run, "en"), "utf-8")
    page = new_page(report.as_uri())
    page.evaluate(f"{PLAYER}.playhead.seek(8.5 * 3600)")
    sentence(page).to_contain_text("Closed until 11:00: C, track 1.")
    page.evaluate(f"{PLAYER}.playhead.seek(9.4 * 3600); {PLAYER}.strip.choose('7')")
    sentence(page).to_contain_text("has waited 12 min. Cause: window. Root cause: window 2, C – D")
    drawn_y, loop_y = page.evaluate(
        f"[{PLAYER}.strip.drawnTrains[0].y, {PLAYER}.strip.view.berthY({PLAYER}.replay.stations[2], 1, 1)]"
    )
    assert drawn_y == loop_y
    booked = page.evaluate(f"{PLAYER}.replay.trains[0].booked")
    assert [(stop["station"], stop["arrives"]) for stop in booked] == [(1, None), (2, 33_000), (3, 33_660)]
    assert booked[-1]["late"] == pytest.approx(run.tables["trains"].late_s[0], abs=1)
