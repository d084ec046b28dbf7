import re
import zipfile

import pytest
from playwright.sync_api import expect

from station_abm.report.accumulation import pages
from tests.accumulation.support import one_day, simulated
from tests.web.test_walkthrough import click, sentence, type_in, upload


@pytest.fixture
def page(new_page, app_url):
    return new_page(f"{app_url}accumulation")


def verdict(page):
    return expect(page.locator(".verdict"))


def test_the_example_the_form_intervals_and_the_search(page):
    verdict(page).to_contain_text("is “Wait for a full train, trains of up to 50 wagons”")
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    click(page, "Next train")
    sentence(page).to_contain_text("Latest train: Rigid timetable, 10 slots a day")
    expect(page.locator(".time")).to_contain_text("Day 1, 02:24")

    type_in(page, "Days to simulate", "60")
    expect(page.locator(".paper")).to_contain_text("for 60 days")
    type_in(page, "Closed hours (7:00-9:00)", "0:00-24:00")
    expect(page.get_by_role("alert")).to_contain_text("the day has no open hour")
    type_in(page, "A train costs", "2")
    verdict(page).to_contain_text(re.compile("timetable, [12][0-9] slots a day"))
    click(page, "Check over 10 runs")
    expect(page.locator(".paper")).to_contain_text("means of 10 runs")

    click(page, "Find the cheapest")
    expect(page.locator(".paper")).to_contain_text("Settings tried")
    click(page, "Use this setting")
    expect(page.get_by_label("Wagons in a full train")).to_have_value(re.compile("^1[789]|2[012]$"))
    verdict(page).to_contain_text("it is the one that you have")


def test_the_users_own_log_comes_back_with_its_scenario(page):
    upload(page, "Log of arrivals", {"mine.csv": "time,wagons\n01/02/2024 08:00,60\n02/02/2024 09:00,30"})
    expect(page.get_by_role("alert")).to_contain_text(
        "mine.csv, row 2: the date in “01/02/2024 08:00” is ambi"
    )
    page.locator(".v-select", has_text="Dates in the log").click()
    page.get_by_text("Day, then month").click()
    expect(page.locator(".paper")).to_contain_text("45 wagons a day arrive from the log mine.csv, for 2 days")
    page.get_by_role("button", name="Download", exact=True).click()
    with page.expect_download() as download:
        click(page, "scenario.zip")
    with zipfile.ZipFile(download.value.path()) as archive:
        assert b"day-first" in archive.read("transfer-odesa.yaml") and "mine.csv" in archive.namelist()


def test_the_report_plays_offline_and_counts_as_the_run_does(new_page, tmp_path):
    run = simulated(one_day({"01:00": 4, "05:00": 8, "13:00": 25}), train_wagons=10, name="<b>Порт")
    (report := tmp_path / "report.html").write_bytes(pages(run, "ru")["report.html"])
    page = new_page(report.as_uri())
    expect(page.locator("header")).to_have_text("<b>Порт")
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    page.keyboard.press("End")
    sentence(page).to_contain_text("Прибыло вагонов на каждый путь: 37.")
    at_the_end = page.evaluate("document.querySelector('.player').player.queues[0].at(86400)")
    assert [at_the_end[key] for key in ("waiting", "trains", "hours")] == [7, 3, 16 + 16 + 77]
