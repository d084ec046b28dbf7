"""A panel shift in chromium, to its debrief: by mouse under an instructor's eye, and by keyboard."""

import re

from playwright.sync_api import expect

from station_abm.files.document import dump_document
from tests.web.test_exams_page import SLOW_MS, as_instructor, choose, fill, in_row
from tests.web.test_shift_input import HALT
from tests.web.test_training_page import begin, press

DESK = "document.querySelector('.player').desk"


def paused_shift(new_page, served, name, title):
    page = new_page(served.url + "training", ".exercise")
    page.set_viewport_size({"width": 1366, "height": 768})
    fill(page, "Your name", name)
    expect(page.locator(".code")).to_contain_text("Your code is")
    begin(page, title)
    page.keyboard.press("Space")
    return page


def settle(page):
    expect(page.locator(".board")).to_have_attribute("aria-busy", "false", timeout=SLOW_MS)


def click_route(page, signal, track):
    page.locator(f"[data-signal='{signal}']").click()
    page.locator(f"[data-track='{track}']").click()
    settle(page)


def section(page, name):
    return page.locator(f"[data-section='{name}']")


def score(page):
    return float(page.locator(".judgement .score b").inner_text(timeout=2 * SLOW_MS))


def test_a_shift_by_mouse_with_a_conflict_and_the_instructors_failure(new_page, served):
    page = paused_shift(new_page, served, "By mouse", "A first route")
    click_route(page, "N West in", "3")
    expect(section(page, "turnout 5")).to_have_class("section locked")
    click_route(page, "Ch I", "West out")
    expect(page.locator(".alarm")).to_contain_text("it conflicts with route N West in → 3")
    expect(page.locator("path.conflict")).to_have_attribute("d", re.compile("^M"))
    page.locator("[data-signal='Ch I']").click()  # to try again
    assert page.evaluate(f"{DESK}.signal") == "Ch I"
    page.locator("[data-signal='N West in']").click()
    press(page, "Cancel the route")
    expect(section(page, "turnout 5")).to_have_class("section cancelled")
    press(page, "Run on")
    expect(section(page, "turnout 5")).to_have_class("section released")
    for signal, track in ("N West in", "II"), ("N II", "East out"), ("Ch East in", "I"), ("Ch I", "West out"):
        click_route(page, signal, track)  # as the lesson says

    instructor = as_instructor(new_page(served.url + "training", ".exercise"), served.key)
    in_row(instructor, "By mouse", "Watch")
    expect(section(instructor, "track II")).to_have_class("section locked", timeout=SLOW_MS)
    choose(instructor, "What fails", "Signal")
    choose(instructor, "Name", "Ch East in")
    fill(instructor, "For minutes", "30")
    press(instructor, "Put the failure in")
    press(page, "Play")
    expect(page.locator(".failures")).to_contain_text("Signal Ch East in won't clear.", timeout=SLOW_MS)
    press(page, "Pause")
    expect(instructor.locator("[data-signal='Ch East in']")).to_have_attribute(
        "data-aspect", "dark", timeout=SLOW_MS
    )
    page.locator("[data-signal='Ch East in']").click()
    press(page, "Call-on")
    settle(page)
    while not page.evaluate(f"{DESK}.view.isOver"):
        press(page, "Run on")
        settle(page)
    press(page, "See the debrief")
    assert score(page) > 50
    expect(page.locator(".losses")).to_contain_text("Call on Ch East in → I")
    expect(page.locator(".twin-name")).to_have_text(["Par", "Your run"])


def test_a_shift_by_keyboard(new_page, served):
    def move_to(key, field, wanted):
        for _ in range(20):
            if page.evaluate(f"{DESK}.{field}") == wanted:
                return
            page.keyboard.press(key)
        raise AssertionError(f"{key} doesn't reach {wanted}")

    page = paused_shift(new_page, served, "By keyboard", "A first route")
    page.keyboard.press("1")
    assert page.evaluate(f"{DESK}.signal") == "N West in"
    for signal, track in ("N West in", "II"), ("N II", "East out"), ("Ch East in", "I"), ("Ch I", "West out"):
        move_to("ArrowDown", "signal", signal)
        move_to("ArrowRight", "track", track)
        page.keyboard.press("Enter")
        settle(page)
    has_been_occupied = False
    while not page.evaluate(f"{DESK}.view.isOver"):
        page.keyboard.press("n")
        settle(page)
        has_been_occupied |= page.locator(".section.occupied").count() > 0
    page.keyboard.press("Enter")
    assert (score(page), has_been_occupied) == (100, True)


def test_an_instructor_makes_a_shift_on_their_own_layout(empty_project, new_page, served, tmp_path):
    instructor = empty_project
    (tmp_path / "Полустанок.yaml").write_bytes(dump_document(HALT))
    instructor.goto(served.url + "layouts")
    instructor.locator("input[type=file]").first.set_input_files(tmp_path / "Полустанок.yaml")
    instructor.get_by_text("Полустанок.yaml").first.wait_for()
    instructor.get_by_role("link", name="Training").click()
    as_instructor(instructor, served.key)
    choose(instructor, "Source", "A panel shift of your own")
    expect(instructor.locator(".panel-preview [data-signal='N На Київ']")).to_be_visible(timeout=SLOW_MS)
    fill(instructor, "Title", "Наш <b>пульт")
    instructor.get_by_role("button", name="Add a train").click()
    fill(instructor, "Length, m", "900")
    expect(instructor.locator(".shift-form .problem")).to_contain_text("Train 1: no routes take 2001")
    fill(instructor, "Length, m", "400")
    expect(instructor.locator(".shift-form .problem")).to_have_count(0)
    press(instructor, "Set it")
    expect(instructor.locator(".assignments")).to_contain_text("Наш <b>пульт", timeout=SLOW_MS)

    page = paused_shift(new_page, served, "On our own", "Наш <b>пульт")
    press(page, "Zoom in")
    click_route(page, "N На Київ", "007")
    click_route(page, "N007", "На Львів")
    while not page.evaluate(f"{DESK}.view.isOver"):
        press(page, "Run on")
        settle(page)
    press(page, "See the debrief")
    assert score(page) == 100
