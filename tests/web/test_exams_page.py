"""Each way round an exam, tried in chromium as a trainee would. Each must fail."""

import io
import re

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from station_abm.training.course import course
from tests.web.conftest import serving
from tests.web.test_training_page import PLAYER, begin, order, press, track, wagon

SLOW_MS = 30_000


@pytest.fixture(scope="module")
def school(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("school")) as app:
        yield app


@pytest.fixture
def enter(new_page, school):
    def open_lobby():
        page = new_page(school.url + "training", ".exercise")
        page.set_viewport_size({"width": 1366, "height": 768})
        return page

    return open_lobby


@pytest.fixture
def instructor(enter, school):
    return as_instructor(enter(), school.key)


def as_instructor(page, key):
    press(page, "Instructor")
    fill(page, "Instructor's key", key)
    page.locator(".setting").wait_for()
    return page


def fill(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.get_by_label(label, exact=True).press("Enter")


def choose(page, label, option):
    page.locator(".v-select", has=page.get_by_label(label, exact=True)).click()
    page.get_by_role("option", name=option, exact=True).click()


def in_row(page, text, button):
    page.locator(".listing tr", has_text=text).get_by_role("button", name=button, exact=True).first.click()


def exam_card(page, title):
    return page.locator(".exercise", has_text="· Exam").filter(has_text=title)


def sit(page, title):
    exam_card(page, title).get_by_role("button", name="Begin").click()
    press(page, "Begin the exam")
    page.locator(".board").wait_for()


def to_lobby(page):
    press(page, "Exercises")
    page.locator(".exercise").first.wait_for()


def is_told(page, text):
    expect(page.locator(".message.problem")).to_contain_text(text, timeout=SLOW_MS)


def list_names(instructor, *names):
    """Gives their codes."""
    press(instructor, "Class list")
    instructor.get_by_label("Names, one to a line").fill("\n".join(names))
    press(instructor, "Add to the class")
    rows = [instructor.locator(".listing tr", has_text=name) for name in names]
    codes = [row.locator("td").nth(1).inner_text() for row in rows]
    press(instructor, "Attempts")
    return codes


def sign_in(page, code, name):
    fill(page, "Your code", code)
    expect(page.get_by_label("Your name")).to_have_value(name)


def shows_no_solution(page):
    expect(page.locator(".handed-in")).to_contain_text("Score:", timeout=SLOW_MS)
    expect(page.locator(".player")).to_have_count(0)
    expect(page.get_by_role("button", name=re.compile("Download|Try again"))).to_have_count(0)


def test_no_way_round_an_exam(enter, instructor, tmp_path):
    title = "A first pull"
    choose(instructor, "Mode", "Exam")
    choose(instructor, "Exercise", title)
    fill(instructor, "Sittings", "0")
    press(instructor, "Set it")
    is_told(instructor, "Sittings")
    fill(instructor, "Sittings", "2")
    press(instructor, "Set it")
    in_row(instructor, title, "Open the exam")
    is_told(instructor, "Add your trainees to it first")  # or a new name would give a new sitting
    olena, taras = list_names(instructor, "Olena", "Taras")
    in_row(instructor, title, "Open the exam")

    # With no name, with a name of one's own making, and with a classmate's.
    page = enter()
    exam_card(page, title).get_by_role("button", name="Begin").click()
    is_told(page, "An exam needs your name")
    fill(page, "Your name", "Somebody")
    expect(page.locator(".code")).to_contain_text("Your code is")
    exam_card(page, title).get_by_role("button", name="Begin").click()
    is_told(page, "Only the class list")
    fill(page, "Your name", "Olena")
    is_told(page, "Olena has a record already")
    sign_in(page, olena, "Olena")

    # The same task in Practice: from the course, and from its own zip.
    page.locator(".exercise", has_text="1 · Shunting").first.get_by_role("button").click()
    is_told(page, "set as an exam")
    sign_in(page, olena, "Olena")
    expect(page.locator(".message.problem")).to_have_count(0)
    (tmp_path / "exercise.zip").write_bytes(course()["lesson-01-first-pull"].pack())
    page.locator("input[type=file]").set_input_files(tmp_path / "exercise.zip")
    is_told(page, "set as an exam")

    # The preview tells a legal order from an illegal one by nothing. Leaving clears no violation.
    sit(page, title)
    for wagons in "3", "9":
        page.get_by_label("Wagons", exact=True).fill(wagons)
        preview = (
            rf"^Pull {wagons} wagons from track 1: the consist is 59 m long, and its wagons weigh \d+ t.$"
        )
        expect(page.locator(".note.preview")).to_have_text(re.compile(preview))
    press(page, "Give the order")
    expect(page.locator(".alarm:visible")).to_contain_text("recorded as a violation")
    to_lobby(page)
    expect(exam_card(page, title).get_by_role("button")).to_have_text(["Continue"])
    press(exam_card(page, title), "Continue")
    page.locator(".board").wait_for()
    expect(page.locator(".desk .tiles")).to_contain_text("Violations1")

    # Giving up shows no solution, and uses a sitting. A solved one is marked with no click.
    press(page, "Give up")
    press(page, "End it and grade it")
    shows_no_solution(page)
    to_lobby(page)
    sit(page, title)
    order(page, wagon(3), "Pull 3 wagons")
    page.evaluate(f"{PLAYER}.element.desk.form.change({{ track: '2' }})")
    press(page, "Give the order")
    shows_no_solution(page)
    to_lobby(page)
    expect(exam_card(page, title)).to_contain_text("No sitting is left")

    # The next trainee at this computer takes nothing. The instructor ends their attempt.
    fill(page, "Your name", "Newcomer")
    expect(page.locator(".listing")).to_have_count(0)
    sign_in(page, taras, "Taras")
    sit(page, title)
    in_row(instructor, "Taras", "Watch")
    order(page, wagon(3), "Pull 3 wagons")
    expect(instructor.locator(".losses li")).to_contain_text(["Pull 3 wagons"], timeout=SLOW_MS)
    press(instructor, "End the attempt")
    press(instructor, "End it and grade it")
    expect(page.locator(".handed-in")).to_contain_text("ended by the instructor", timeout=SLOW_MS)
    press(instructor, "Class record")
    expect(instructor.locator(".setting")).to_contain_text("Sittings")  # the form has kept its mode
    with instructor.expect_download() as download:
        instructor.get_by_role("button", name="class.xlsx").click()
    marks = load_workbook(io.BytesIO(download.value.path().read_bytes()))["Exam marks"]
    assert ("Olena", 0, 100) in [row[1:4] for row in marks.values]

    # Closing shows the debrief. Neither that nor withdrawing gives another try.
    in_row(instructor, title, "Close the exam")
    expect(page.locator(".judgement .score")).to_be_visible(timeout=SLOW_MS)
    in_row(instructor, title, "Withdraw")
    expect(page.get_by_role("button", name="Download")).to_be_visible()
    expect(page.get_by_role("button", name="Try again")).to_have_count(0)
    to_lobby(page)
    expect(exam_card(page, title)).to_have_count(0)


def test_a_generated_exam_hides_its_seed_and_the_server_keeps_its_clock(enter, instructor):
    title = "Shunting, difficulty 1"
    [code] = list_names(instructor, "Ada")
    choose(instructor, "Mode", "Exam")
    choose(instructor, "Source", "A fresh exercise")
    choose(instructor, "Difficulty", "1")
    fill(instructor, "Time limit, min", "0,4")
    instructor.get_by_text("Clock runs on").click()
    press(instructor, "Set it")
    in_row(instructor, title, "Open the exam")
    page = enter()
    sign_in(page, code, "Ada")
    expect(exam_card(page, title).locator("h3")).to_have_text(title)
    sit(page, title)
    to_lobby(page)
    page.wait_for_timeout(6000)
    press(exam_card(page, title), "Continue")
    page.locator(".board").wait_for()
    assert page.evaluate(f"{PLAYER}.element.desk.waitedS") > 3
    page.goto("about:blank")
    expect(instructor.locator(".listing tr", has_text="Ada")).to_contain_text("time ran out", timeout=60_000)


def test_the_line_shows_which_answers_are_not_ready(enter):
    page = enter()
    begin(page, "Couple or divert")
    while not page.locator(".option .bar").count():
        count = page.locator(".log li").count()
        page.locator(".option").first.click()
        expect(page.locator(".log li")).to_have_count(count + 1)
    expect(page.locator(".option .bar").first).to_contain_text("Not ready.")


def test_an_exercise_is_set_from_the_open_project(enter, instructor):
    choose(instructor, "Source", "From the open project")
    press(instructor, "Set it")
    is_told(instructor, "Choose an exercise or a scenario first.")
    choose(instructor, "Scenario", "sort-20.yaml")
    fill(instructor, "Title", "Our <b>own")
    press(instructor, "Set it")
    expect(instructor.locator(".assignments")).to_contain_text("Our <b>own", timeout=60_000)
    page = enter()
    begin(page, "Our <b>own")
    order(page, track(1), "from track 1")
