import zipfile

from playwright.sync_api import expect

from station_abm.report.accumulation import pages
from tests.accumulation.support import one_day, simulated
from tests.web.test_compare_page import choose
from tests.web.test_journeys import STUDY, turn_to
from tests.web.test_walkthrough import click, sentence, type_in, upload


def test_an_accumulation_from_an_empty_project_to_a_search_that_outlives_the_server(empty_project, served):
    page = empty_project
    alert = expect(page.get_by_role("alert"))
    paper = expect(page.locator(".paper"))
    turn_to(page, "Accumulation")
    log = "time;Wg\n01/02/2024 08:00;60\n02/02/2024 09:00;30"
    upload(page, "Log of arrivals", {"подход.csv": log})
    alert.to_contain_text("подход.csv, row 2: the date in “01/02/2024 08:00” is ambi")
    choose(page, "Order within a date", "Day, then month")
    click(page, "Tables")
    choose(page, "“Wg” is", "Wagons")
    click(page, "Done")
    expect(page.get_by_role("button", name="Done")).to_be_hidden()  # till then, it keeps the keyboard
    paper.to_contain_text("45 wagons a day arrive from the log подход.csv, for 2 days")
    expect(page.locator(".paper h1")).to_have_text("подход")
    type_in(page, "Closed hours (7:00-9:00)", "0:00-24:00")
    alert.to_contain_text("the day has no open hour")
    paper.to_have_count(0)
    type_in(page, "Closed hours (7:00-9:00)", "12:00-13:00")
    type_in(page, "A train costs", "1")

    click(page, "Find the cheapest")
    click(page, "Run the study")
    paper.to_contain_text("Settings tried", **STUDY)
    recommendation = page.locator(".paper p").first.inner_text()

    served.restart(page)
    expect(page.get_by_label("Closed hours (7:00-9:00)")).to_have_value("12:00-13:00", **STUDY)
    click(page, "Find the cheapest")
    paper.to_contain_text(recommendation, **STUDY)
    click(page, "Use this setting")
    expect(page.locator(".verdict")).to_contain_text("it is the one that you have", **STUDY)
    # Three trains of 30 leave no wagon waiting, and no fewer trains take them all.
    expect(page.get_by_label("Wagons in a full train")).to_have_value("30")
    expect(page.get_by_label("Longest train to try, wagons")).to_have_value("50")
    page.get_by_role("button", name="Download", exact=True).click()
    with page.expect_download() as download:
        click(page, "scenario.zip")
    with zipfile.ZipFile(download.value.path()) as archive:
        assert b"day-first" in archive.read("accumulation.yaml")
        assert archive.read("подход.csv").decode() == log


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
