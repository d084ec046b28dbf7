"""The masthead and the toolbars keep to one row on a laptop's screen, in the longest language."""

from playwright.sync_api import expect

from tests.support import as_bytes, short_form, wagon_list

ONE_ROW_PX = 60
LONG_NAME = "Сортировочный парк станции Заречная"


def heights_px(page):
    return [page.locator(bar).first.bounding_box()["height"] for bar in (".masthead", ".toolbar")]


def test_long_names_in_russian_take_no_second_row(empty_project):
    page = empty_project
    page.set_viewport_size({"width": 1366, "height": 768})
    page.get_by_role("button", name="Русский").click()
    page.get_by_role("link", name="Разбор плана").click()
    files = {"Схема": (".yaml", short_form()), "Вагоны": (".csv", wagon_list({"1": "NS"}))}
    for label, (suffix, content) in files.items():
        button = page.locator(".toolbar .upload", has_text=label)
        picked = {"name": LONG_NAME + suffix, "mimeType": "text/plain", "buffer": as_bytes(content)}
        button.locator("input").set_input_files(picked)
        expect(button).to_contain_text(LONG_NAME, timeout=30_000)
    expect(page.locator(".player")).to_contain_text("светофор", timeout=30_000)
    assert max(heights_px(page)) < ONE_ROW_PX

    page.get_by_role("link", name="Сутки станции").click()
    page.locator(".toolbar .upload", has_text="Расписание").wait_for()
    page.locator(".toolbar .v-select").first.click()
    page.get_by_role("option", name="Пример").first.click()
    page.locator("button.play").wait_for(timeout=60_000)
    assert max(heights_px(page)) < ONE_ROW_PX
