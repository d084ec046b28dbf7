"""Five things that a new user comes for, each from the first page to the answer, on a laptop's screen."""

import io
import re
import zipfile

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

import station_abm
from tests.files.test_tables import workbook
from tests.line.support import draft_of, stations, window
from tests.support import audited, scenario_files
from tests.track.drawings import YARD, YARD_M, dxf
from tests.web.conftest import serving
from tests.web.test_compare_page import choose
from tests.web.test_exams_page import in_row, is_told, list_names, sign_in, sit
from tests.web.test_layouts_page import pixel, saved, totals
from tests.web.test_training_page import press
from tests.web.test_walkthrough import click, sentence, type_in, upload

STUDY = {"timeout": 180_000}  # many runs, on a machine that may be busy


@pytest.fixture
def page(new_page, app_url):
    page = new_page(app_url)
    page.set_viewport_size({"width": 1366, "height": 768})
    return page


def turn_to(page, name):
    page.get_by_role("link", name=name).click()
    expect(page.locator(".tab.chosen")).to_have_text([name], **STUDY)


def download(page, name):
    with page.expect_download() as saving:
        click(page, name)
    return io.BytesIO(saving.value.path().read_bytes())


def bars_keep_to_one_line(page):
    return all(page.locator(bar).bounding_box()["height"] < 70 for bar in (".masthead", ".toolbar"))


def named(space):
    for name, line in YARD.items():
        space.add_text(name, dxfattribs={"insert": (600, line[-1][1] + 1)})


def unlock(page, key):
    page.get_by_label("Instructor's key").fill(key)
    page.keyboard.press("Enter")


def test_walk_through_a_plan_from_an_excel_list(page, tmp_path):
    wagons = [[i, f"W{i}", name] for i, name in enumerate(["Reni", "Izmail", "Artsyz"] * 3, 1)]
    listed = workbook([["Train 2104"], [], ["No.", "Wagon number", "Destination"], *wagons, ["Total", 9]])
    upload(page, "Wagons", {"train.xlsx": listed})
    expect(page.locator(".notice")).to_contain_text("The wagons stand on track 1")
    expect(page.locator(".legend")).to_contain_text("Artsyz → 4")
    click(page, "Play")
    sentence(page).to_contain_text("Step 2 of")
    click(page, "Pause")

    click(page, "Task")
    expect(page.get_by_label("Title")).to_have_value("train")
    type_in(page, "Effort of the search", "5")
    click(page, "Task")
    click(page, "Find a better plan")
    expect(page.locator(".notice")).to_contain_text("This plan saves", **STUDY)
    expect(page.locator(".savings")).to_be_visible()
    *kinds, whole = [row.split("\t") for row in page.locator(".savings tr").all_inner_texts()[1:]]
    assert sum(float(row[3]) for row in kinds) == pytest.approx(float(whole[3]), abs=0.3)
    page.locator(".diagram > canvas").first.click(position={"x": 5, "y": 60})
    page.keyboard.press("End")
    expect(page.locator(".caption-line")).to_contain_text(["Before · Done in", "After · Done in"])
    click(page, "End the comparison")
    expect(page.locator(".earlier")).to_be_hidden()
    click(page, "Find a better plan")
    expect(page.locator(".notice")).to_contain_text("No better plan was found", **STUDY)

    click(page, "Download")
    zipfile.ZipFile(download(page, "scenario.zip")).extractall(tmp_path)
    before, after = (
        audited(station_abm.simulate(tmp_path / "train.yaml", overrides=keys)).duration_s / 60
        for keys in ({"plan": None}, {})
    )
    assert [float(minutes) for minutes in whole[1:3]] == pytest.approx([before, after], abs=0.051)


def test_import_a_station_change_its_throat_and_compare(empty_project, served):
    page = empty_project
    page.set_viewport_size({"width": 1366, "height": 768})
    turn_to(page, "Layouts")
    upload(page, "Import a file", {"Рени.dxf": dxf(more=named, units=0)})
    expect(page.get_by_role("alert")).to_contain_text("Рени.dxf: the drawing doesn't say its units")
    choose(page, "Units", re.compile("^m$"))
    click(page, "Import again")
    totals(page).to_have_text(f"Tracks: 4 · turnouts: 2 · crossings: 0 · rail: {YARD_M:.0f} m")
    assert bars_keep_to_one_line(page)
    expect(page.get_by_role("button", name="Compare old with new")).to_be_disabled()
    page.mouse.click(*pixel(page, [750, 10]))
    click(page, "Add a track above")
    totals(page).to_contain_text("Tracks: 5 · turnouts: 3")
    type_in(page, "Useful length, m", "400")
    page.get_by_role("tab", name="Tracks").click()
    expect(page.locator("tr.current td")).to_have_text(["4", "", "400", "added"])
    click(page, "Undo")
    page.keyboard.press("Control+z")
    totals(page).to_contain_text("Tracks: 4")
    for _ in range(2):
        click(page, "Redo")
    expect(page.get_by_role("button", name="Redo")).to_be_disabled()
    assert saved(page).tracks["4"].length_m == pytest.approx(400, abs=0.01)

    click(page, "Compare old with new")
    expect(page.locator(".pane-title b")).to_have_text(["Рени-old-version", "Рени"])
    expect(page.locator("button.play")).to_be_in_viewport()
    wagons = page.get_by_role("textbox", name="Wagons", exact=True)  # an upload button has that name too
    wagons.fill("90")
    wagons.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("1260 m")
    expect(wagons).to_have_value("90")
    wagons.fill("18")
    wagons.press("Enter")
    type_in(page, "Replications", "3")
    type_in(page, "Currency", "UAH")
    click(page, "Run the study")
    verdicts = page.locator(".verdicts")
    expect(verdicts).to_contain_text(re.compile("Рени: .*“Рени-old-version”"), **STUDY)
    found = verdicts.inner_text()

    served.restart(page)
    expect(verdicts).to_have_text(found, use_inner_text=True, **STUDY)
    expect(wagons).to_have_value("18")
    expect(page.locator(".sheet")).to_contain_text("UAH a year")
    type_in(page, "Seed", "5")
    expect(page.locator(".earlier-result")).to_contain_text("The inputs have changed")
    expect(page.locator(".sheet")).to_have_count(0)
    click(page, "Show the earlier result")
    expect(page.locator(".sheet")).to_contain_text(found.splitlines()[0])
    turn_to(page, "Layouts")
    totals(page).to_contain_text("Tracks: 5")
    click(page, "Import settings")
    expect(page.locator(".v-select", has_text="Units")).to_have_text("Unitsm")
    click(page, "Sort a train on it")
    expect(page.locator(".upload", has_text="Layout: Рени.yaml")).to_be_visible()
    expect(page.locator("button.play")).to_be_visible()
    expect(page.locator(".message.problem")).to_have_count(0)


def test_choose_a_window_length(page):
    turn_to(page, "Line")
    own = draft_of(stations(0, 10, 22), traffic={"down": 6, "up": 6}, windows=[window()])
    upload(page, "Scenario", {file.name: file.data for file in own.all_files()})
    sentence(page).to_contain_text("B – C, down track.")
    click(page, "Window planner")
    for label, value in {
        "Lengths of window to try, h": "4, 6",
        "Work, h": "4",
        "Share of the work saved by combining": "0",
        "Price of a train-hour": "0",
        "Price of a diverted train": "0",
    }.items():
        type_in(page, label, value)
    click(page, "Run the study")
    # Delays are free, so only the windows cost: with 2 h lost in each, 2 × 4 h or 1 × 6 h, at 500 an hour.
    expect(page.locator(".sheet")).to_contain_text(
        "The cheapest is 1 window of 6 h, with separate works, no measures: 3000", **STUDY
    )
    options = load_workbook(download(page, "planner.xlsx")).worksheets[0]
    assert [(row[0], row[1], row[7]) for row in options.values][1:3] == [(6, 1, 3000), (4, 2, 4000)]
    click(page, "Watch the cheapest option")
    sentence(page).to_contain_text("Closed until 14:00: B – C, down track.")


def test_choose_a_departure_policy(page):
    page.get_by_role("link", name="Accumulation").click()
    verdict = expect(page.locator(".verdict"))
    verdict.to_contain_text("is “Wait for a full train, trains of up to 50 wagons”", **STUDY)
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    click(page, "Next train")
    sentence(page).to_contain_text("Latest train: Rigid timetable, 10 slots a day")
    expect(page.locator(".time")).to_contain_text("Day 1, 02:24")

    type_in(page, "Days to simulate", "60")
    expect(page.locator(".paper")).to_contain_text("for 60 days")
    type_in(page, "A train costs", "2")
    verdict.to_contain_text(re.compile("timetable, [12][0-9] slots a day"))
    click(page, "Check over 10 runs")
    click(page, "Run the study")
    expect(page.locator(".paper")).to_contain_text("means of 10 runs", **STUDY)

    click(page, "Find the cheapest")
    expect(page.locator(".paper")).to_contain_text("Finds the cheapest policy")
    click(page, "Run the study")
    expect(page.locator(".paper")).to_contain_text("Settings tried", **STUDY)
    click(page, "Use this setting")
    expect(page.get_by_label("Wagons in a full train")).to_have_value(re.compile("^1[789]|2[012]$"))
    verdict.to_contain_text("it is the one that you have")
    for language, title in ("Русский", "Одесский узел"), ("Українська", "Одеський вузол"):
        click(page, language)
        expect(page.locator(".paper h1")).to_contain_text(title)
        assert bars_keep_to_one_line(page)


@pytest.fixture
def classroom(tmp_path):
    """A server of its own, since a class list holds for all who visit it."""
    with serving(tmp_path) as app:
        yield app


def test_set_an_exam_and_read_the_results_of_the_class(new_page, classroom, tmp_path):
    served = classroom

    def visitor():
        return new_page(served.url + "training", ".exercise")

    name, teacher = "=1+1 <img src=x>", visitor()
    press(teacher, "Instructor")
    unlock(teacher, served.key[:-1])
    expect(teacher.get_by_role("alert")).to_contain_text("That is not the key")
    expect(teacher.locator(".class-table")).to_have_count(0)
    unlock(teacher, served.key)
    (code,) = list_names(teacher, name)
    choose(teacher, "Mode", "Exam")
    choose(teacher, "Source", "From your own files")
    upload(teacher, "Scenario", scenario_files({"1": "NN"}, goal={"2": ["N"]}))
    expect(teacher.locator(".upload")).to_contain_text("sort.yaml")
    type_in(teacher, "Title", "Our own yard")
    press(teacher, "Set it")
    in_row(teacher, "Our own yard", "Open the exam")

    trainee = visitor()
    sign_in(trainee, code, name)
    sit(trainee, "Our own yard")
    expect(trainee.locator(".desk-buttons button")).to_have_text(["Give the order"])
    for key in "s", "Enter":
        trainee.keyboard.press(key)
    expect(trainee.locator(".alarm")).to_contain_text("This is recorded as a violation.")
    for key in "p", "ArrowRight", "Enter":
        trainee.keyboard.press(key)
    expect(trainee.locator(".log li")).to_have_count(1)
    for key in "ArrowDown", "Enter":  # this order solves it, and the exam is handed in
        trainee.keyboard.press(key)
    expect(trainee.locator(".handed-in")).to_contain_text("Score: 95")

    press(teacher, "Scores")
    with teacher.expect_download() as download:
        expect(teacher.locator(".scores")).to_contain_text(name)
        expect(teacher.locator(".scores tr", has_text=name)).to_contain_text("95")
        teacher.get_by_role("button", name="class.xlsx").click()
    download.value.save_as(tmp_path / "class.xlsx")
    cell = load_workbook(tmp_path / "class.xlsx")["Attempts"]["B2"]
    assert (cell.value, cell.data_type, teacher.locator(".training img").count()) == (name, "s", 0)
    press(teacher, "Attempts")
    in_row(teacher, name, "Open")
    expect(teacher.locator(".refusals")).to_contain_text("Before order 1: the consist has 0 wagons")

    namesake = visitor()
    type_in(namesake, "Your name", name)
    is_told(namesake, "has a record already")
    expect(namesake.locator(".code")).not_to_contain_text(code)
    expect(namesake.locator(".listing")).to_have_count(0)
    press(namesake, "Instructor")
    expect(namesake.locator(".lock")).to_be_visible()
    press(namesake, "Close the instructor's side")
    type_in(namesake, "Your code", code)
    expect(namesake.locator(".listing tbody tr")).to_contain_text(["Our own yard Exam, sitting 1"])
