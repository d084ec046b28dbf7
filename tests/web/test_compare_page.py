"""The Compare page in chromium."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support import short_form
from tests.web.test_walkthrough import click, type_in, upload

LEAD = {"lead": {"name": "West", "length_m": 400}}


@pytest.fixture
def page(new_page, app_url):
    return new_page(app_url + "compare")


def choose(page, label, option):
    page.locator(".v-select", has=page.get_by_label(label, exact=True)).click()
    page.get_by_role("option", name=option).click()


def download(page, name):
    page.get_by_role("button", name="Download", exact=True).click()
    with page.expect_download() as started:
        click(page, name)
    return started.value.path().read_bytes()


def test_a_study_of_own_layouts_and_variants(page):
    verdicts = expect(page.locator(".verdicts"))
    type_in(page, "Replications", "4")
    click(page, "Run the study")
    verdicts.to_contain_text("Fan: faster than “Ladder”")
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    expect(page.locator(".modebar-btn[data-title^=Download]")).to_have_count(3)
    expect(page.locator(".modebar-btn[data-title^=Share]")).to_have_count(0)
    page.evaluate("p = document.querySelector('.player').player; p.playhead.seek(p.replays[1].durationS)")
    expect(page.locator(".pane-title.finished b")).to_have_text(["Fan"])
    assert page.evaluate("new Set(p.panes.map((pane) => pane.diagram.view.along)).size") == 1

    click(page, "Remove: study-double-ended.yaml")
    upload(page, "Upload layouts", {"few.yaml": short_form() | LEAD})
    expect(page.get_by_role("alert")).to_contain_text("the layout has no track “5”")
    upload(page, "Upload layouts", {"few.yaml": short_form(tracks=(750,) * 6, name="<b>Own") | LEAD})
    expect(page.locator(".pane-title b")).to_have_text(["Ladder", "Fan", "<b>Own"])
    type_in(page, "New value, then Enter", "30")
    expect(page.locator(".pane-title b").last).to_have_text("lead 30 m")
    type_in(page, "Replications", "3")
    click(page, "Run the study")
    page.get_by_label("Currency").fill("UAH")  # it must outlast the progress and the new results
    verdicts.to_contain_text("lead 30 m: the work can't be done in 3 of 3 replications")
    verdicts.to_contain_text("<b>Own: faster than")
    expect(page.get_by_role("button", name="Run the study")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator(".sheet")).to_contain_text("UAH a year")
    assert openpyxl.load_workbook(io.BytesIO(download(page, "study.xlsx")))["replications"].max_row == 13


def test_a_sweep_goes_on_through_a_reload_is_stopped_and_keeps_what_has_finished(page):
    click(page, "Sweep")
    choose(page, "Setting", "Frog number")
    expect(page.locator(".pane-title b")).to_have_text(["1/6 turnouts", "1/11 turnouts"])
    type_in(page, "Replications", "2000")
    click(page, "Run the study")
    # By then the runs are with other processes, wherever there is more than one core.
    expect(page.locator(".long-work")).to_contain_text(re.compile(r"[2-9] %|\d0 %"), timeout=90_000)
    page.reload()
    click(page, "Stop")
    expect(page.locator(".verdicts")).to_contain_text(re.compile(r"Stopped after 1?\d{2,3} replications"))
    expect(page.locator(".verdicts")).to_contain_text("min (1/6 turnouts) to")
    expect(page.locator(".sheet")).to_contain_text("studfiles.ru")
