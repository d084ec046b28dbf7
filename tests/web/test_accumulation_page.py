import zipfile

import pytest
from playwright.sync_api import expect

from station_abm.report.accumulation import pages
from tests.accumulation.support import one_day, simulated
from tests.web.test_walkthrough import click, sentence, upload


@pytest.fixture
def page(new_page, app_url):
    return new_page(f"{app_url}accumulation")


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
    at_the_end = page.evaluate("document.querySelector('.player').player.replay.queues[0].at(86400)")
    assert [at_the_end[key] for key in ("waiting", "trains", "hours")] == [7, 3, 16 + 16 + 77]
