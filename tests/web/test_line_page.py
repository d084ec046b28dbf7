"""The Line page and its report in chromium."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from station_abm.report.line import report_html
from station_abm.web.line.inputs import LineInput
from tests.line.support import FREIGHT, draft_of, run_of, stations, timetable, window
from tests.web.test_walkthrough import click, upload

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
    click(page, "Bottleneck")
    click(page, "Run the study")
    expect(page.locator(".sheet")).to_contain_text("The bottleneck is B")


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
    expect(page.locator(".sentence")).to_have_text("2 (freight) has waited 5 min. Cause: window.")
    page.keyboard.press("End")
    expect(page.locator(".line-panel .delay").first).to_contain_text(f"{run.kpis['delay_window_h']:.1f}")
    click(page, "Play")
    expect(page.locator(".time")).to_have_text(re.compile(r"Day 1, 00:0[1-9]"))


def test_the_form_edits_stations_and_a_window_takes_its_days_over_midnight():
    inputs = LineInput.open("branch.yaml").with_station_after(0).with_station(1, "name", "Halt")
    assert [
        (s.name, s.at_m)
        for s in inputs.changed(windows=[], running_times=None).run().prepared.plan.stations[:2]
    ] == [
        ("Town", 0),
        ("Halt", 4750),
    ]
    moved = (
        inputs.without_station(1)
        .with_window(["Town", "Mill"], 22 * 3600)
        .with_window_moved(1, ["Mill", "Fork"], 3 * 3600)
    )
    assert moved.run().tables["windows"].values.tolist()[-1] == ["Mill", "Fork", "down", 25 * 3600, 33 * 3600]
