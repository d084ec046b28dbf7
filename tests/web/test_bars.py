"""The masthead and the toolbars keep to one row on a laptop's screen, and no control covers another."""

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


def test_what_follows_an_upload_button_in_a_form_stands_right_under_it(new_page, app_url):
    page = new_page(app_url + "compare")
    upload = page.locator(".study-form .upload").bounding_box()
    link = page.get_by_role("button", name="Fit a task to these layouts").bounding_box()
    assert 0 < link["y"] - upload["y"] < ONE_ROW_PX
