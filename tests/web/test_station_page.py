import re
import zipfile

import pytest
from playwright.sync_api import expect

import station_abm
from station_abm.report.station import pages
from tests.report.busy_station import busy_files
from tests.station.support import day, sound
from tests.web.test_walkthrough import click, type_in, upload


@pytest.fixture
def page(new_page, app_url):
    return new_page(app_url + "station")


@pytest.fixture
def port_page(page):
    choose(page, "Scenario", "+ Example: Port station, 450 wagons a day")
    expect(page.locator(".legend")).to_contain_text("Mines → 8, 9")
    return page


def choose(page, label, option):
    page.get_by_role("textbox", name=label, exact=True).click(force=True)
    page.get_by_role("option", name=option).click()


def click_vehicle(page, test):
    box = page.evaluate(f"document.querySelector('.player').player.diagram.boxes.find((box) => {test})")
    page.locator(".diagram > canvas").click(position={"x": box["x"], "y": box["y"]})


def seek(page, time_s):
    page.evaluate(f"document.querySelector('.player').player.playhead.seek({time_s})")
    expect(page.locator(".time")).to_contain_text(f"{int(time_s) // 3600:02}:{int(time_s) // 60 % 60:02} /")


def test_the_schedule_moves_the_playhead_and_vehicles_tell_their_story(port_page):
    page = port_page
    expect(page.locator(".verdict")).to_contain_text("The bottleneck is front Grain")
    ruler = page.locator(".ruler").bounding_box()
    page.mouse.click(ruler["x"] + ruler["width"] / 2, ruler["y"] + 60)
    expect(page.locator(".time")).to_have_text(re.compile(r"^(11:59|12:00) / 24:00"))
    click_vehicle(page, "box.vehicle.destination !== null && box.vehicle.enters")
    expect(page.locator(".card")).to_contain_text("Coming in, inspection, track")
    click(page, "Close")
    wait = page.evaluate(
        "document.querySelector('.player').player.replay.scene.activities"
        ".find((each) => each.work === 'waiting' && each.locomotive < 2 && each.end - each.start > 30)"
    )
    seek(page, wait["start"] + 10)
    click_vehicle(page, f"box.index === {wait['locomotive']}")
    expect(page.locator(".card")).to_contain_text("to clear the route")
    plain = page.locator(".diagram > canvas").screenshot()
    click(page, "Heat map")
    expect(page.locator(".heat-scale")).to_be_visible()
    assert page.locator(".diagram > canvas").screenshot() != plain


def test_own_traffic_a_disruption_and_a_long_run_that_is_stopped(port_page, tmp_path):
    page = port_page
    upload(page, "Timetable", {"trains.csv": "train,time,destination,wagons\n<b>7,00:30,Coal,20"})
    expect(page.locator(".timetable")).to_contain_text("<b>7")
    click(page, "Task")
    choose(page, "Add a disruption", "a closed track")
    expect(page.locator(".timetable .shut")).to_have_count(1)
    type_in(page, "Days to simulate", "366")
    click(page, "Run all 366 days")
    expect(page.locator(".long-work").get_by_role("progressbar")).to_be_visible()
    click(page, "Stop")
    expect(page.locator(".doubt")).to_contain_text("The run was stopped after")
    click(page, "Download")
    with page.expect_download() as download:
        click(page, "scenario.zip")
    zipfile.ZipFile(download.value.path()).extractall(tmp_path)
    assert (
        sound(station_abm.simulate(tmp_path / "trains-day.yaml", overrides={"days": 2})).kpis["trains_in"]
        == 2
    )


def test_the_junction_comes_first_and_its_days_run_from_its_start(page):
    expect(page.locator(".legend")).to_contain_text("Alder,Birch,Cedar,Dale → 17, 20")
    click(page, "Task")
    type_in(page, "The run starts at", "18:00")
    expect(page.locator(".time")).to_have_text("18:00 / 18:00")
    expect(page.locator(".ruler i").first).to_have_text("18")
    click(page, "Remove Oil depot")
    expect(page.locator(".problem")).to_contain_text("junction-formation.csv, row")
    expect(page.locator(".player")).to_have_count(0)
    click(page, "Undo")
    expect(page.locator(".time")).to_have_text("18:00 / 18:00")


def test_a_scenario_with_every_new_key_is_shown_and_edited(page):
    upload(page, "Scenario", busy_files())
    expect(page.locator(".legend")).to_contain_text("beyond the map")
    click(page, "Task")
    click(page, "Add a locomotive")
    expect(page.locator(".goings-on")).to_contain_text("M1: ")
    click(page, "Results")
    expect(page.locator(".stage")).to_contain_text("Why the wagon missed its train")


def test_the_report_plays_offline_and_the_schedule_prints_a_day_to_an_a3_sheet(new_page, tmp_path):
    run = day(days=2)
    for name, data in pages(run, "uk").items():
        (tmp_path / name).write_bytes(data)
    report = new_page((tmp_path / "report.html").as_uri())
    click(report, "доба 2")
    seek(report, 30_000)
    shown = report.evaluate(
        "document.querySelector('.player').player.diagram.boxes.map((box) => box.vehicle.name)"
    )
    assert sorted(shown) == sorted(run.positions(86_400 + 30_000).vehicle)
    pdf = new_page((tmp_path / "plan_schedule.html").as_uri(), ".day").pdf(prefer_css_page_size=True)
    sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", pdf)
    assert [(round(int(w) * 25.4 / 72), round(int(h) * 25.4 / 72)) for w, h in sheets] == [(420, 297)] * 2
