"""Projects in chromium: a plan from nothing, a second tab, another visitor, and a killed server."""

import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import station_abm
from station_abm.project.archive import zipped
from tests.files.test_tables import workbook
from tests.support import audited, plan_table, short_form
from tests.web.test_walkthrough import click, sentence, type_in, upload

RELEASE_1 = Path(__file__).parents[1] / "stored/format-1"
TRAIN = workbook([["Поезд 17"], ["Вагон", "Куда едет"], ["011", "Рени"], ["012", "Арциз"], ["013", "Рени"]])


def turn_to(page, name):
    page.get_by_role("link", name=name).click()


def pick(page, label, option):
    page.locator(".v-select", has=page.get_by_label(label, exact=True)).first.click()
    page.get_by_role("option", name=option, exact=True).click()


def project_line(page, name):
    lines = page.locator(".project")
    names = [line.get_by_label("Name").input_value() for line in lines.all()]
    return lines.nth(names.index(name))


def test_a_plan_from_an_empty_project_through_mistakes_and_a_killed_server(empty_project, served, tmp_path):
    page = empty_project
    turn_to(page, "Walkthrough")
    expect(page.locator(".next-step")).to_contain_text("Upload a layout")
    upload(page, "Wagons", {"состав.xlsx": TRAIN})
    click(page, "Assign the columns")
    expect(page.locator(".preview-grid")).to_contain_text("Арциз")
    pick(page, "“Куда едет” is", "Destination")
    click(page, "Done")
    expect(page.get_by_role("alert")).to_contain_text("Layout: this value is missing")
    upload(page, "Layout", {"парк.yaml": short_form("ladder", [310] * 3)})
    expect(page.locator(".legend")).to_contain_text("Арциз → 3")

    upload(page, "Plan", {"план.csv": plan_table("pull 1 3; set 2 1; set 9 1; set 2 1")})
    expect(page.get_by_role("alert")).to_contain_text("план.csv, row 4, step 3: the layout has no track “9”")
    expect(page.locator(".editor tr.failed th")).to_have_text("3")
    click(page, "Русский")
    expect(page.get_by_role("alert")).to_contain_text("шаг 3")

    served.restart(page)
    expect(page.get_by_role("alert")).to_contain_text("шаг 3", timeout=60_000)
    click(page, "English")
    type_in(page, "Track (3)", "3")
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(page.locator(".editor tbody tr")).to_have_count(4)
    click(page, "Undo")
    expect(page.get_by_label("Track (3)")).to_have_value("9")
    click(page, "Redo")
    expect(page.get_by_label("Track (3)")).to_have_value("3")

    turn_to(page, "Project:")
    with page.expect_download() as saving:
        page.locator(".project").get_by_role("button", name="Download").click()
    zipfile.ZipFile(saving.value.path()).extractall(tmp_path)
    final = audited(station_abm.simulate(tmp_path / "sorting.yaml")).final
    assert (final["2"], final["3"]) == (["011", "013"], ["012"])


def test_a_second_tab_follows_and_another_visitor_sees_nothing(page, new_page, app_url):
    second = page.context.new_page()
    second.goto(app_url)
    sentence(second).to_contain_text("Step 1 of 11")
    upload(page, "Plan", {"short.csv": plan_table("pull 1 2; set 2 2")})
    sentence(second).to_contain_text("Step 1 of 2")
    click(second, "Undo")
    sentence(page).to_contain_text("Step 1 of 11")
    stranger = new_page(app_url + "projects", ready=".project-list")
    expect(stranger.locator(".project-list")).to_contain_text("None yet")


def test_projects_are_opened_from_release_1_renamed_copied_and_deleted(empty_project):
    page = empty_project
    names = "sort.yaml", "fan.yaml", "train-20.csv", "plan.csv", "timing.yaml"
    upload(
        page,
        "Open a download",
        {"old.zip": zipped({name: (RELEASE_1 / name).read_bytes() for name in names})},
    )
    expect(page.locator(".project")).to_have_count(2)
    project_line(page, "old").get_by_label("Name").fill("Renamed")
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Project: Renamed")).to_be_visible()
    project_line(page, "Renamed").get_by_role("button", name="Copy").click()
    expect(page.locator(".project")).to_have_count(3)
    project_line(page, "Renamed").get_by_role("button", name="Delete").click()
    click(page, "Delete it for good")
    expect(page.locator(".project")).to_have_count(2)
    upload(page, "Open a download", {"bad.zip": b"PK"})
    expect(page.get_by_role("alert")).to_contain_text("bad.zip: the archive can't be opened")
    expect(page.get_by_role("link", name="Project: Renamed, a copy")).to_be_visible()
    turn_to(page, "Walkthrough")
    expect(page.locator(".steps li")).to_have_count(len(station_abm.simulate(RELEASE_1 / "sort.yaml").plan))


def test_the_websocket_takes_its_own_origin_alone(served):
    address = f"ws://127.0.0.1:{served.port}/jupyter/api/kernels/test/channels?session_id=test"
    with connect(address, origin=served.url.rstrip("/"), proxy=None):
        pass
    for origin in "http://elsewhere.invalid", "http://127.0.0.1:1", "null":
        with pytest.raises(InvalidStatus, match="403"):
            connect(address, origin=origin, proxy=None)
