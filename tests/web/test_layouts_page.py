"""The Layouts page in chromium."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support import layout_of
from tests.track.drawings import YARD_M, dxf, kinds, shapes
from tests.track.test_cleaning import CROSS, MAIN
from tests.track.test_faults import FAULTS
from tests.web.test_compare_page import choose
from tests.web.test_walkthrough import click, upload

KEPT_BY_RELEASE_1 = Path(__file__).parents[1] / "stored" / "format-1" / "browser-layout.json"


@pytest.fixture
def page(new_page, app_url):
    return new_page(f"{app_url}layouts", ready=".layout-editor .totals")


def totals(page):
    return expect(page.locator(".totals"))


def pixel(page, point):
    """Where a point of a layout that lies level is in the window."""
    x, y = page.evaluate(
        "(point) => document.querySelector('.layout-editor').editor.board.view.toScreen(point)", point
    )
    box = page.locator(".board canvas").bounding_box()
    return box["x"] + x, box["y"] + y


def saved(page):
    with page.expect_download() as download:
        click(page, "Save")
    return layout_of(download.value.path().read_bytes())


def test_tools_on_a_new_ladder_and_work_that_is_never_lost(page):
    click(page, "New layout")
    page.get_by_label("Tracks", exact=True).fill("2")
    click(page, "Create")
    totals(page).to_contain_text("Tracks: 3 · turnouts: 1")
    expect(page.locator(".task")).to_have_count(0)
    page.wait_for_timeout(100)  # the picture takes the form's room
    for tool, points, turnouts in (
        ("Insert a turnout", [[-300, 0], [-100, 8]], 2),
        ("Insert a crossover", [[300, 2.65], [400, -2.65]], 4),
    ):
        click(page, tool)
        for point in points:
            page.mouse.click(*pixel(page, point))
        totals(page).to_contain_text(f"turnouts: {turnouts}")
    click(page, "Crop")
    page.mouse.move(*pixel(page, [-200, 12]))
    page.mouse.down()
    page.mouse.move(*pixel(page, [700, -8]), steps=2)
    page.mouse.up()
    totals(page).to_contain_text("turnouts: 3")
    before = page.locator(".totals").inner_text()
    without_projection = {name: data for name, data in shapes().items() if name != "yard.prj"}
    upload(page, "Import a file", {"cut.dxf": dxf()[:9000]})
    expect(page.locator(".message.problem")).to_contain_text("cut short")
    click(page, "Undo")
    totals(page).to_have_text(before)
    upload(page, "Import a file", without_projection)
    expect(page.locator(".message.problem")).to_contain_text(".prj file is missing")
    upload(page, "Import a file", {"yard.prj": shapes()["yard.prj"]})
    totals(page).to_contain_text(f"rail: {YARD_M:.0f} m")
    page.reload()
    totals(page).to_contain_text(f"rail: {YARD_M:.0f} m", timeout=60_000)
    choose(page, "Layout", "My-yard.yaml")
    totals(page).to_have_text(before)


def test_save_straight_after_typing_gives_what_was_typed(page):
    page.get_by_role("tab", name="Dimensions").click()
    for label, typed in ("a0: points to centre", "15"), ("Limit on the branch", "35"):
        page.get_by_label(label).fill(typed)
    assert branch_limits_kmh(saved(page)) == {15, 35}


def test_the_layout_that_release_1_kept_in_the_browser_joins_the_project_once(empty_project):
    page = empty_project
    page.evaluate("(copy) => localStorage.setItem('station_abm.layout', copy)", KEPT_BY_RELEASE_1.read_text())
    page.get_by_role("link", name="Layouts").click()
    expect(page.locator(".message.notice")).to_contain_text("is now in the project, as yard.yaml")
    totals(page).to_contain_text("Tracks: 5")
    expect(page.get_by_role("button", name="Compare old with new")).to_be_enabled()
    page.wait_for_function("localStorage.getItem('station_abm.layout') === null")


def test_units_are_asked_for_and_a_guess_is_overruled_on_the_diagram(page):
    upload(page, "Import a file", {"x.dxf": dxf([MAIN, CROSS], units=0)})
    expect(page.locator(".message.problem")).to_contain_text("doesn't say its units")
    page.locator(".v-select", has_text="Units").click()
    page.get_by_role("option", name="m", exact=True).click()
    click(page, "Import again")
    totals(page).to_contain_text("crossings: 1")
    page.mouse.click(
        *pixel(page, page.evaluate("document.querySelector('.layout-editor').editor.scene.guesses[0].point"))
    )
    page.locator(".guess.current select").select_option("double slip")
    expect(page.locator(".selection header")).to_contain_text("n1: double slip")
    assert kinds(saved(page)) == {"double-slip": 1}
    click(page, "Русский")
    expect(page.locator(".guess")).to_contain_text("В точке n1 сходятся четыре пути")


def branch_limits_kmh(layout):
    return {limit.speed_kmh for rail in layout.rails.values() for limit in rail.limits}


def test_a_frog_and_a_branch_limit_are_set_for_all_turnouts_and_for_one(page):
    page.get_by_role("tab", name="Dimensions").click()
    page.get_by_label("Frog number").select_option("1/9")
    expect(page.get_by_label("a0: points to centre")).to_have_value("15.227")
    limit = page.get_by_label("Limit on the branch")
    expect(limit).to_have_value("40")
    limit.fill("fast")
    limit.press("Enter")
    expect(page.locator(".message.problem")).to_contain_text("branch_kmh")
    limit.fill("30")
    limit.press("Enter")
    expect(page.locator(".message.problem")).to_have_count(0)
    assert branch_limits_kmh(saved(page)) == {15, 30}  # the example has a track that is limited to 15

    turnout_point = page.locator(".layout-editor").evaluate(
        "({ editor }) => editor.board.picture.layout.jointPoint(editor.scene.joints[0])"
    )
    page.mouse.click(*pixel(page, turnout_point))
    card = page.locator(".selection")
    expect(card.get_by_label("Frog number")).to_have_value("1/9")
    card.get_by_label("Frog number").select_option("1/6")
    expect(card.get_by_label("Limit on the branch")).to_have_value("25")
    assert branch_limits_kmh(saved(page)) == {15, 25, 30}


def test_a_drawn_throat_is_tightened_and_compared_from_a_lead_marked_afterwards(page):
    upload(page, "Import a file", {"own.dxf": (FAULTS / "ladder.dxf").read_bytes()})
    totals(page).to_contain_text("Tracks: 6")
    page.get_by_role("tab", name="Dimensions").click()
    l_dp = page.get_by_label("l_dp: centre to post")
    assert float(l_dp.input_value()) == pytest.approx(37, abs=0.3)
    insert = page.get_by_label("d0: straight insert")
    insert.fill("6")
    insert.press("Enter")
    expect(page.locator(".message.problem")).to_contain_text("d0 is fixed by the drawing")
    l_dp.fill("30")
    l_dp.press("Enter")
    expect(page.locator(".message.problem")).to_have_count(0)
    page.get_by_role("tab", name="Tracks").click()
    expect(page.get_by_role("cell", name="+7", exact=True)).to_have_count(5)
    page.get_by_role("button", name="Lead", exact=True).click()
    page.locator(".selection .tick").first.click()
    expect(page.locator(".role", has_text="lead")).to_have_count(1)
    click(page, "Compare old with new")
    click(page, "Run the study")
    expect(page.get_by_text("own: faster than").first).to_be_visible(timeout=90_000)


def test_a_signal_is_placed_on_a_track_and_shows_in_the_route_table(page):
    click(page, "New layout")
    page.get_by_label("Tracks", exact=True).fill("2")
    click(page, "Create")
    totals(page).to_contain_text("Tracks: 3 · turnouts: 1")
    expect(page.locator(".task")).to_have_count(0)
    page.wait_for_timeout(100)  # the picture takes the form's room
    page.mouse.click(*pixel(page, [300, 2.65]))
    page.get_by_label("Signal at end A").select_option("exit")
    editor = "document.querySelector('.layout-editor').editor"
    page.wait_for_function(f"{editor}.scene.signals.some((signal) => signal.kind === 'exit')")
    click(page, "Download")
    with page.expect_download() as download:
        page.get_by_role("button", name=".html").click()
    assert "exit signal" in download.value.path().read_text("utf-8")


def test_a_new_humps_profile_is_shown_and_changed(page):
    click(page, "New layout")
    choose(page, "Throat", "Hump with bundles")
    click(page, "Create")
    expect(page.get_by_role("img", name="Profile")).to_be_visible()
    page.wait_for_timeout(100)  # the picture takes the form's room
    page.mouse.click(*pixel(page, [-300, 0]))
    page.get_by_text("Profile, crest and retarders").click()
    page.get_by_label("Begins at, m 2").fill("900")
    page.keyboard.press("Enter")
    expect(page.locator(".message.problem")).to_contain_text("Lead: this place is off the rail")
    page.get_by_label("From, m 5").fill("100")
    page.get_by_label("Fall towards B, ‰ 5").fill("-2,5")
    page.keyboard.press("Enter")
    expect(page.get_by_label("From, m 5")).to_have_value("520")
    assert saved(page).rails["Lead"].profile == ((100, 0), (325, -2.5), (60, -10), (35, 45), (30, 12))
