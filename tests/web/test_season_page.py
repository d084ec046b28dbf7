"""The season's planner on the Line page, in chromium."""

from playwright.sync_api import expect

from tests.files.test_tables import workbook
from tests.web.test_compare_page import choose
from tests.web.test_journeys import STUDY, turn_to
from tests.web.test_line_page import PLAYER
from tests.web.test_walkthrough import click, type_in, upload

HEADER = ["Работа", "Перегон", "Путь", "Часов", "Число окон", "Не ранее", "Допустимые часы"]


def upload_works(page, section):
    table = workbook([HEADER, ["<b>Рельсы", section, "туда", 4, 2, "03.06.2025", "10:00-15:00"]])
    chosen = {"name": "работы.xlsx", "mimeType": "application/octet-stream", "buffer": table}
    page.get_by_title("Table of works").locator("input").set_input_files(chosen)


def test_a_table_of_works_is_planned_and_adopted(empty_project):
    page = empty_project
    alert = expect(page.get_by_role("alert"))
    turn_to(page, "Line")
    upload(page, "Line", {"линия.csv": "Станция;км\nОльха;0\nБор;11\nВяз;24\n"})
    expect(page.locator(".player")).to_be_visible()
    click(page, "Task")
    click(page, "Season planner")
    type_in(page, "Days to simulate", "4")
    click(page, "Run the study")
    alert.to_contain_text("no work is listed")
    upload_works(page, "Бор – Вязы")
    alert.to_contain_text("работы.xlsx, row 2, between: the line has no station “Вязы”")
    upload_works(page, "Бор – Вяз")
    alert.to_contain_text("the run has no dates")
    type_in(page, "Date of day 1", "02.06.2025")
    click(page, "Add a work")
    choose(page, "Where", "Бор – Вяз")
    type_in(page, "Hours of each window", "2")
    expect(page.get_by_role("alert")).to_have_count(0)

    click(page, "Run the study")
    expect(page.locator(".sheet")).to_contain_text("Windows: 3. Closures, since some are shared: 2.", **STUDY)
    expect(page.locator(".tables")).to_contain_text("<b>Рельсы")
    expect(page.locator(".charts .barlayer").first).to_be_visible()
    click(page, "Adopt the plan")
    expect(page.locator(".player")).to_be_visible()
    page.wait_for_function(f"{PLAYER}?.replay.windows.length == 3")
