"""The page in chromium. The `new_page` fixture fails a test on any outside request or script error."""

import re
import zipfile

from playwright.sync_api import expect

import station_abm
from tests.files.test_tables import workbook
from tests.support import as_bytes, audited, real_yard, scenario_files, short_form

expect.set_options(timeout=20_000)

OWN_TRAIN = workbook(
    [
        ["Поезд 2301"],
        ["Номер вагона", "Путь", "Назначение"],
        ["007", 1, "Одесса"],
        ["008", 1, "<b>Рени"],
        ["009", 1, "Одесса"],
    ]
)


def upload(page, role, files):
    chosen = [
        {"name": n, "mimeType": "application/octet-stream", "buffer": as_bytes(d)} for n, d in files.items()
    ]
    page.locator(".upload", has_text=role).locator("input").set_input_files(chosen)


def click(page, name):
    page.get_by_role("button", name=name).click()


def type_in(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    page.keyboard.press("Enter")


def sentence(page):
    return expect(page.locator(".sentence"))


def test_it_opens_paused_and_plays_scrubs_and_steps(page):
    page.wait_for_timeout(300)
    expect(page.locator(".time")).to_have_text(re.compile(r"^0:00 / "))
    sentence(page).to_have_text("Step 1 of 11: running light to track 1, 84 m, 26 s.")
    assert page.locator(".diagram").bounding_box()["height"] > 810 * 0.7, "the picture fills the window"
    still = page.locator(".diagram > canvas").screenshot()
    click(page, "Play")
    sentence(page).to_contain_text("Step 1 of 11: closing up")
    click(page, "Pause")
    assert page.locator(".diagram > canvas").screenshot() != still

    scrubber = page.get_by_role("slider", name="Playhead")
    scrubber.click(position={"x": scrubber.bounding_box()["width"] - 1, "y": 18})
    sentence(page).to_contain_text("The goal is reached.")
    expect(page.locator(".figures .half_runs dd")).to_have_text("20 / 20")
    page.keyboard.press("ArrowLeft")
    sentence(page).to_contain_text("Step 11 of 11")
    click(page, "3. Set")
    expect(page.locator(".steps .current .number")).to_have_text("3")
    expect(page.locator(".figures .moves dd")).to_have_text("2 / 10")


def test_a_wagon_list_is_uploaded_and_a_step_edited(page):
    upload(page, "Wagons", {"поезд.xlsx": OWN_TRAIN})
    expect(page.locator(".legend")).to_contain_text("<b>Рени → 3")
    expect(page.get_by_role("status")).to_contain_text("The task was filled in to fit")
    expect(page.locator(".steps li")).to_have_count(5)

    click(page, "Edit plan")
    type_in(page, "Wagons (2)", "9")
    expect(page.locator(".alarm")).to_contain_text("Step 2 can't be done: the consist has 3 wagons")
    sentence(page).to_contain_text("Stopped at")
    type_in(page, "Track (2)", "77")
    expect(page.locator(".problem")).to_contain_text("step 2: the layout has no track “77”")
    expect(page.get_by_label("Track (2)")).to_have_value("77")
    click(page, "Undo")
    expect(page.get_by_label("Track (2)")).not_to_have_value("77")
    click(page, "Undo")
    expect(page.locator(".alarm")).to_be_hidden()
    type_in(page, "Track (3)", "4")
    click(page, "Finish editing")
    expect(page.locator(".steps li").nth(2)).to_contain_text("Set 1 wagon on track 4")
    expect(page.locator(".doubt")).to_contain_text("Not meant for track 4: 008")


def test_a_bad_file_is_kept_without_another_files_picture_and_can_be_undone(page):
    upload(page, "Wagons", {"bad.csv": "wagon,track,destination,length_m\n1,1,N,-3"})
    expect(page.get_by_role("alert")).to_contain_text("bad.csv, row 2, length_m: -3 is too small")
    expect(page.locator(".upload", has_text="Wagons: bad.csv")).to_be_visible()
    expect(page.locator(".steps li")).to_have_count(0)
    click(page, "Undo")
    expect(page.locator(".steps li")).to_have_count(11)


def test_a_scenario_is_uploaded_with_its_files_and_can_name_no_others(page, tmp_path):
    files = scenario_files({"1": "N" * 10}, "pull 1 10; set 3 1", short_form(lead=100))
    (tmp_path / "on-disk.yaml").write_bytes(files["yard.yaml"])
    on_disk = files["sort.yaml"].replace(b"yard.yaml", (tmp_path / "on-disk.yaml").as_posix().encode())
    upload(page, "Scenario", files | {"sort.yaml": on_disk})
    expect(page.locator(".problem")).to_contain_text("on-disk.yaml: this file has not been uploaded")
    upload(page, "Scenario", files)
    expect(page.locator(".alarm")).to_contain_text("57 m short")


def test_a_real_station_is_uploaded_and_runs_at_once(page):
    upload(page, "Layout", {"haldensleben.json": real_yard("haldensleben.overpass.json").read_bytes()})
    expect(page.locator(".notice")).to_contain_text("The lead is track 3a")
    page.keyboard.press("End")
    sentence(page).to_contain_text("The goal is reached.")


def test_the_form_changes_the_run_and_the_download_repeats_it(page, tmp_path):
    click(page, "Task")
    type_in(page, "Speed, km/h (empty: usual limits)", "-3")
    expect(page.locator(".problem")).to_contain_text("Timing › Speed, km/h (empty: usual limits): -3 is too")
    expect(page.get_by_label("Speed, km/h (empty: usual limits)")).to_have_value("-3")
    type_in(page, "Speed, km/h (empty: usual limits)", "15")
    type_in(page, "Parts (empty: the best number)", "1")
    expect(page.locator(".steps li")).to_have_count(10)
    click(page, "Download")
    with page.expect_download() as download:
        click(page, "scenario.zip")
    zipfile.ZipFile(download.value.path()).extractall(tmp_path)
    assert len(audited(station_abm.simulate(tmp_path / "sort-20.yaml")).plan) == 10


def test_visitors_have_their_own_work_and_language(page, new_page, app_url):
    upload(page, "Wagons", {"own.xlsx": OWN_TRAIN})
    click(page, "Українська")
    sentence(page).to_contain_text("Крок 1 із 5")
    sentence(new_page(app_url)).to_contain_text("Step 1 of 11")


def test_a_long_search_goes_on_through_a_reload_and_can_be_stopped(page):
    click(page, "Task")
    type_in(page, "Effort of the search", "2000")
    click(page, "Find a better plan")
    expect(page.locator(".long-work").get_by_role("progressbar")).to_be_visible()
    page.reload()
    click(page, "Stop")
    expect(page.locator(".notice")).to_contain_text("The search was stopped early.")
    expect(page.locator(".savings")).to_be_visible()


def test_names_that_are_typed_faster_than_the_server_answers_are_all_kept(page):
    click(page, "Task")
    page.get_by_label("Add a choice, as 3 or 4").focus()
    page.keyboard.type("3 or 4\n2 or 3\n1 or 3\n")
    click(page, "Goal: the destinations")
    expect(page.locator(".task .removable label")).to_have_text(["2", "3", "4", "3 or 4", "2 or 3", "1 or 3"])
    expect(page.get_by_label("Add a choice, as 3 or 4")).to_have_value("")


def test_a_search_from_the_form_says_what_the_page_is_waiting_for(page):
    page.evaluate("""() => {
        const sign = document.querySelector(".working");
        window.said = [];
        const watch = { subtree: true, childList: true, characterData: true };
        new MutationObserver(() => said.push(sign.textContent)).observe(sign, watch);
    }""")
    click(page, "Task")
    page.locator(".task .v-select", has_text="classic method").click()
    page.get_by_role("option", name="best").click()
    page.wait_for_function("said.some((text) => /Searching for a plan: \\d+ %/.test(text))")
    expect(page.locator(".working")).to_have_text("Working…", timeout=90_000)
