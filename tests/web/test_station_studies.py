"""The capacity study and the check against a record, on the Station day page."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from station_abm.web.station import studies
from station_abm.web.station.renaming import with_new_name
from station_abm.web.station.state import state
from station_abm.web.study_view import kept_result, run_study
from tests.files.test_tables import workbook
from tests.support import as_bytes
from tests.web.test_station_page import choose
from tests.web.test_walkthrough import click, upload

CAPACITY, CHECK = studies.STUDIES
STATION = {
    "halt.yaml": """
lead: Lead
schematic: true
turnouts: [{name: 1}, {name: 3}, {name: 5}, {name: 7}, {name: 9}]
tracks:
  - {name: West, A: open, B: 1.straight, length_m: 500, main: true}
  - {name: Lead, B: 1.branch, length_m: 350}
  - {name: 2, A: 3.straight, length_m: 500, role: receiving}
  - {name: 3, A: 5.straight, length_m: 500, role: departure}
  - {name: 4, A: 7.straight, length_m: 400, role: sorting}
  - {name: 5, A: 9.straight, length_m: 400, role: sorting}
  - {name: Spur, A: 9.branch, length_m: 40}
links: [{A: 1.toe, B: 3.toe}, {A: 3.branch, B: 5.toe}, {A: 5.branch, B: 7.toe}, {A: 7.branch, B: 9.toe}]
""",
    "halt-day.yaml": """
kind: station
layout: halt.yaml
locomotives: [{name: TEM2, track: Spur}]
arrivals: [{timetable: trains.csv}]
arrival_inspection: {minutes: 120}
departures: [{name: Town, tracks: [4, 5], train_wagons: 20}]
""",
    "trains.csv": "train,time,destination,wagons\n1,01:00,Town,20\n2,07:00,Town,20\n3,13:00,Town,20",
}
# Each inspection has taken about half an hour more than the scenario gives it.
RECORD = [["Поезд", "Прибытие", "Сдан"], [1, "01:00", "03:32"], [2, "07:00", "09:32"], [3, "13:00", "15:32"]]


def give(key, files):
    state.apply(lambda inputs: inputs.with_upload(key, {name: as_bytes(files[name]) for name in files}))


def is_current(study):
    return kept_result(state, study).basis == study.basis(state.inputs())


@pytest.mark.slow
def test_a_record_outdates_the_check_alone_and_follows_a_renaming(visitor):
    give("scenario", STATION)
    give("record", {"day.csv": "train,destination,departed\n901,Town,05:00"})
    shown = state.shown()
    state.apply(lambda inputs: replace(inputs, counted_days=3))
    for study in studies.STUDIES:
        run_study(state, study, lambda share: True)
    assert is_current(CHECK)
    give("record", {"day.csv": "train,destination,departed\n901,Town,05:30"})
    assert not is_current(CHECK)
    assert is_current(CAPACITY)
    assert state.shown() is shown
    state.apply(lambda inputs: with_new_name(inputs, "destination", "Town", "City"))
    inputs = state.inputs()
    assert b"901,City,05:30" in inputs.uploads[inputs.record]
    assert b"Town" in inputs.uploads["day.csv"]


def test_only_the_junction_comes_with_a_record(visitor):
    state.open_example("junction-day.yaml")
    assert state.inputs().record_name == "junction-record.csv"
    give("arrivals.0.timetable", {"trains.csv": STATION["trains.csv"]})
    assert state.inputs().record_name is None


def test_a_station_is_checked_against_its_record_and_its_capacity_is_found(empty_project):
    page = empty_project
    page.get_by_role("link", name="Station day").click()
    page.locator(".upload", has_text="Timetable").wait_for()
    upload(page, "Scenario", STATION)
    click(page, "Against a real day")
    click(page, "Run the study")
    expect(page.get_by_role("alert")).to_contain_text("Upload the record of a real day first.")
    upload(page, "Record of the day", {"сутки.xlsx": workbook([*RECORD, [4, "19:00", "soon"]])})
    click(page, "Tables")
    page.get_by_role("textbox", name="“Сдан” is").click(force=True)
    page.get_by_role("option", name="inspected").click()
    click(page, "Done")
    click(page, "Run the study")
    expect(page.get_by_role("alert")).to_contain_text("сутки.xlsx, row 5")
    upload(page, "Record of the day", {"сутки.xlsx": workbook(RECORD)})
    expect(page.get_by_role("alert")).to_have_count(0)
    click(page, "Run the study")
    expect(page.locator(".sheet")).to_contain_text(re.compile(r"Minutes: 1(49|50)\S* in place of 120"))
    click(page, "Use these durations")
    expect(page.locator(".notice")).to_contain_text("The task now has the fitted durations.")
    page.locator(".player").wait_for()
    click(page, "Capacity")
    expect(page.locator(".sheet")).to_contain_text("Finds how many trains")
    choose(page, "Days in each run", re.compile("^3$"))
    click(page, "Run the study")
    # One receiving track, held for over 2.5 h by each train, takes fewer than 9.6 trains a day.
    passed = re.compile(r"The station can pass [78]\.\d ")
    expect(page.locator(".sheet")).to_contain_text(passed, timeout=90_000)
    expect(page.locator(".sheet")).to_contain_text("days counted: 3.")
    page.reload()
    click(page, "Capacity")
    with page.expect_download() as download:
        click(page, "capacity.html")
    assert passed.search(download.value.path().read_text())
