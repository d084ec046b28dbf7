from playwright.sync_api import expect

from station_abm.norms import Traction
from station_abm.report.norms.sorting import SortingQuestion, sorting_sheet
from tests.norms.test_calibration import HEADER, readings
from tests.support import short_form
from tests.web.test_walkthrough import click, sentence, type_in, upload


def ask(page, question):
    page.get_by_role("link", name="Norms").click()
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    page.get_by_role("button", name=question, exact=True).click()
    return expect(page.locator(".paper"))


def test_a_half_run_and_the_tables(page):
    sheet = ask(page, "Half-run")
    type_in(page, "Length, m", "1000")
    sheet.to_contain_text("the official formula is right: 186 s")
    type_in(page, "Wagons", "-1")
    expect(page.get_by_role("alert")).to_contain_text("Wagons: -1 is too small")
    sheet.to_have_count(0)
    page.get_by_role("button", name="Tables", exact=True).click()
    sheet.to_contain_text("Corrected table")
    with page.expect_download() as download:
        click(page, "table.xlsx")
    assert download.value.path().read_bytes().startswith(b"PK")


def test_sorting_on_the_users_own_layout(page):
    sheet = ask(page, "Sorting")
    expect(page.locator(".js-plotly-plot").first.locator(".legendtext")).to_have_count(5)
    type_in(page, "Wagons", "60")
    type_in(page, "Cuts", "5")
    type_in(page, "Wagons", "12")
    expect(page.locator(".paper h1")).to_contain_text("12 wagons", timeout=120_000)
    upload(page, "Layout", {"mine.yaml": short_form("ladder", [900] * 4)})
    sheet.to_contain_text("The farthest clearance post is 137 m from the first points, and the train 52 m.")
    page.reload()
    expect(page.locator(".paper h1")).to_contain_text("12 wagons", timeout=60_000)
    sheet.to_contain_text("137 m from the first points")


def test_the_experiment(page):
    sheet = ask(page, "Factorial experiment")
    sheet.to_contain_text("The model is not adequate")
    upload(page, "Upload", {"runs.csv": "length_m,wagons,speed_kmh,minutes_1\n1,1,1,x"})
    expect(page.get_by_role("alert")).to_contain_text("runs.csv, row 2, minutes_1")


def test_a_calibration_times_the_walkthrough(page):
    sheet = ask(page, "Calibration")
    sheet.to_contain_text("On 40 readings")
    upload(page, "Upload", {"few.csv": HEADER + "\n100,5,15,40"})
    expect(page.get_by_role("alert")).to_contain_text("few.csv: too few observations")
    expect(page.locator(".paper, button:has-text('Use in the Walkthrough')")).to_have_count(0)
    upload(page, "Upload", {"watch.csv": "\n".join([HEADER, *readings("kinematic", noise_s=0)])})
    sheet.to_contain_text("On 60 readings")
    click(page, "Use in the Walkthrough")
    sentence(page).to_contain_text("running light to track 1, 84 m, 29 s.")  # 1.1 × 7.5 + 0.24 × 84.5
    click(page, "Download")
    with page.expect_download() as download:
        click(page, "norming_sheet.html")
    assert "(1.1 + 0.2·0)" in download.value.path().read_text("utf-8")


def test_a_saved_sheet_draws_its_charts_with_no_network(new_page, tmp_path):
    (tmp_path / "sheet.html").write_text(
        sorting_sheet(SortingQuestion(), Traction()).html(), encoding="utf-8"
    )
    page = new_page((tmp_path / "sheet.html").as_uri(), ready=".legendtext")
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    expect(page.locator(".modebar-btn[data-title^=Download]")).to_have_count(2)
    expect(page.locator(".modebar-btn[data-title^=Share]")).to_have_count(0)
