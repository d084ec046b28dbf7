"""A station's day from an empty project, in chromium, with nothing but the screens."""

import os
import zipfile

import pytest
from playwright.sync_api import expect

import station_abm
from tests.files.test_tables import workbook
from tests.station.support import sound
from tests.support import real_yard
from tests.track.invented_map import invented_osm
from tests.web.test_walkthrough import click, type_in, upload

TRAIN_LIST = [
    ["Прибытие поездов"],
    ["Поезд", "Время", "Назначение", "Вагонов"],
    [2101, "02:10", "Элеватор", 6],
    [2101, "02:10", "<b>Север", 12],
    [2103, "09:40", "<b>Север", 14],
]


@pytest.fixture
def yard():
    """Gremberg where the real yards are at hand, and else an invented map."""
    if os.environ.get("STATION_ABM_YARDS"):
        return real_yard("gremberg.osm").read_bytes()
    return invented_osm()


def click_track(page, label):
    """Clicks the track whose name on the diagram starts so."""
    page.wait_for_function("document.querySelector('.setup-board')?.board.view.width")
    x, y = page.evaluate(
        """(label) => {
            const { picture, view } = document.querySelector(".setup-board").board;
            const index = picture.layout.rails.findIndex((rail) => rail.name.split(" · ")[0] === label);
            return view.toScreen(picture.middleOf(picture.scene.rails[index].name));
        }""",
        label,
    )
    page.locator(".setup-board canvas").click(position={"x": x, "y": y})


def use_button(page, name):
    return page.locator(".track-uses").get_by_role("button", name=name, exact=True)


def test_a_day_on_a_map_from_an_empty_project(empty_project, served, yard, tmp_path):
    page = empty_project
    page.get_by_role("link", name="Station day").click()
    expect(page.locator(".not-running")).to_contain_text("Upload your station")
    upload(page, "Layout", {"наша станция.osm": yard})
    panel = page.locator(".setup-panel")
    expect(panel).to_contain_text("add on the left: a locomotive; a destination; trains")
    expect(page.locator(".problem")).to_have_count(0)

    click_track(page, "202?")
    expect(page.locator(".connections").first).to_contain_text("From end A:")
    expect(page.locator(".selected-tracks")).not_to_contain_text("203?")  # its neighbour needs a reversal
    click(page, "Take the parks and numbers")
    expect(page.get_by_label("Name of the track")).to_have_value("202")

    click(page, "Add a locomotive")
    upload(page, "Timetable", {"поезда.xlsx": workbook(TRAIN_LIST)})
    expect(page.locator(".notice")).to_contain_text("guessed to get trains: Элеватор, <b>Север")
    type_in(page, "Add a front: its name", "Элеватор")
    use_button(page, "cargo front: Элеватор").click()
    expect(use_button(page, "cargo front: Элеватор")).to_have_attribute("aria-pressed", "true")
    click(page, "Take these guesses")
    expect(panel).not_to_contain_text("guesses in the task")

    type_in(page, "Wagons in a full train", "120")
    expect(page.locator(".problem")).to_contain_text("Departures › 1: <b>Север: a train for <b>Север has 120")
    served.restart(page)
    expect(page.locator(".problem")).to_contain_text("has 120 wagons", timeout=60_000)
    page.locator(".station-form").get_by_role("button", name="<b>Север", exact=True).click()
    type_in(page, "Wagons in a full train", "16")
    type_in(page, "Name", "Юг")
    expect(page.locator(".station-form")).not_to_contain_text("Север")
    click(page, "Watch the day")
    expect(page.locator(".legend")).to_contain_text("Юг → ")

    click(page, "Download")
    with page.expect_download() as download:
        click(page, "scenario.zip")
    zipfile.ZipFile(download.value.path()).extractall(tmp_path)
    run = sound(station_abm.simulate(tmp_path / "station.yaml"))
    assert (run.kpis["wagons_in"], run.kpis["wagons_out"]) == (32, 32)
    assert run.plan.front_tracks == {"Элеватор": ["202"]}
