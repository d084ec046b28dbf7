"""report.html in chromium, with no server."""

import math

import pytest
from playwright.sync_api import expect

import station_abm
from station_abm.report.sorting.printouts import report_html, switch_list_html
from station_abm.trace.motion import time_to_s
from tests.rolling.humps import hump, rolled, wagons
from tests.support import EXAMPLES, attempt, audited, real_yard, short_form, shunt

PLAYER = "document.querySelector('.player').player"
COUNT_PIXELS = f"""([red, green, blue]) => {{
  const {{ canvas }} = {PLAYER}.diagram;
  const {{ data }} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const isIt = (_, i) => i % 4 === 0 && data[i] === red && data[i + 1] === green && data[i + 2] === blue;
  return data.filter(isIt).length;
}}"""


@pytest.fixture
def open_report(new_page, tmp_path):
    def open_(run):
        (tmp_path / "report.html").write_text(report_html(run), encoding="utf-8")
        return new_page((tmp_path / "report.html").as_uri())

    return open_


def two_locomotives():
    return audited(station_abm.simulate(EXAMPLES / "double-ended/two-locomotives.yaml"))


def haldensleben():
    layout = real_yard("haldensleben.overpass.json").read_bytes()
    train, goal = {"random": {"count": 30, "cuts": 12, "track": 3}}, dict(zip("4596", "ABCD", strict=True))
    return shunt(train, None, layout, {"V90": "3a"}, lead="3a", goal=goal, timing={})


def humped():
    """The first cut is too fast for its retarder, and couples hard. The last is kicked."""
    layout = hump(retarders=[{"at_m": 445, "height_m": 0.9}], on_track=[{"at_m": 10, "height_m": 0.6}])
    train = wagons(85, 22, 22, 85, standing=[(2, 200)])
    return rolled(train, "pull 1 4; hump 2 1; hump 1 2; kick 1 1", layout).checked()


@pytest.mark.parametrize("make", [two_locomotives, haldensleben, humped])
def test_the_picture_agrees_with_positions_and_kpis(open_report, make):
    """The picture may be rotated, so distances from the first locomotive are compared."""
    run = make()
    page = open_report(run)
    for at_s in (run.duration_s * i / 23 for i in range(24)):
        drawn = page.evaluate(
            f"t => {PLAYER}.replay.scene.vehicles.map((_, i) => {PLAYER}.replay.centre(i, t))", at_s
        )
        true = run.positions(at_s)[["x_m", "y_m"]].to_numpy()
        assert [math.dist(p, drawn[0]) for p in drawn] == pytest.approx(
            [math.dist(p, true[0]) for p in true], abs=0.01
        )
    shown = page.evaluate(f"{PLAYER}.replay.figures({run.duration_s})")
    assert {f"{work}_s": s for work, s in shown["workS"].items()} == pytest.approx(
        {f"{w}_s": run.kpis[f"{w}_s"] for w in shown["workS"]}, abs=1e-5
    )
    assert [shown[key] for key in ("halfRuns", "moves", "distanceM", "locomotiveUse")] == pytest.approx(
        [run.kpis[key] for key in ("half_runs", "moves", "distance_m", "locomotive_use")], abs=1e-5
    )
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".time")).not_to_contain_text("0:00 /")


def test_a_click_on_a_wagon_shows_its_history(open_report):
    page = open_report(shunt({"1": "NS"}, "pull 1 2; set 2 1; set 3 1"))
    page.wait_for_function(f"{PLAYER}.diagram.boxes.length")
    box = page.evaluate(f"{PLAYER}.diagram.boxes.find(box => box.vehicle.name === 'w2')")
    page.locator(".diagram > canvas").click(position={"x": box["x"], "y": box["y"]})
    expect(page.locator(".card li")).to_contain_text(
        ["Starts on track 1", "Pull 2 wagons", "Set 1 wagon on track 2"]
    )


def test_a_retarder_lights_up_under_a_cut_and_a_hard_coupling_is_marked(open_report):
    run = humped()
    first = run.trace.rolls[0]
    page = open_report(run)
    expect(page.locator(".legend")).to_contain_text("hard coupling")

    def pixels(at_s, colour):
        page.evaluate(f"t => {PLAYER}.diagram.draw(t)", at_s)
        return page.evaluate(COUNT_PIXELS, colour)

    braked_s = first.start_s + time_to_s(first.pieces, first.brakings[0].from_m + 5)
    orange, red, green = [255, 138, 0], [198, 40, 40], [11, 107, 58]
    assert pixels(first.start_s - 1, orange) == pixels(first.start_s - 1, green) == 0
    assert min(pixels(braked_s, orange), pixels(braked_s, green)) > 20
    assert pixels(first.end_s + 1, red) > pixels(first.end_s - 1, red) + 300
    page.evaluate(f"{PLAYER}.diagram.choose({PLAYER}.replay.scene.vehicles.findIndex(v => v.name === 'w4'))")
    expect(page.locator(".card li").last).to_contain_text(
        f"coupling hard, at {round(first.coupling_kmh, 1):g} km/h"
    )


def test_zoom_follow_and_fit(open_report):
    page = open_report(shunt({"1": "NS"}, "pull 1 2; go L"))
    fitted = page.evaluate(f"{PLAYER}.diagram.view.along")
    page.get_by_role("button", name="Zoom in").click()
    assert page.evaluate(f"{PLAYER}.diagram.view.along") == pytest.approx(1.5 * fitted)
    page.get_by_role("button", name="Follow").click()
    page.keyboard.press("End")
    page.wait_for_function(f"Math.abs({PLAYER}.diagram.view.centreX + 36.5) < 0.01")
    page.keyboard.press("f")
    assert page.evaluate(f"{PLAYER}.diagram.view.along") == pytest.approx(fitted)


def test_a_failing_plan_shows_its_cause(open_report):
    page = open_report(attempt({"1": "N" * 10}, "pull 1 10; set 3 1; go L", short_form(lead=100)))
    expect(page.get_by_role("alert")).to_contain_text("Step 2 can't be done: the consist is 157 m long")
    expect(page.locator(".steps li")).to_have_class(["done", "failed", ""])


def test_a_plan_with_no_steps_still_shows_the_yard(open_report):
    expect(open_report(shunt({"1": "N"}, "")).locator(".sentence")).to_contain_text("Done in 0:00")


def test_names_stay_text(open_report):
    name = "</script><img src=x onerror=alert(1)>{{7*7}}"
    run = shunt(f"wagon,track,destination\n{name},1,{name}", goal={"2": name}, name=name)
    page = open_report(run)
    expect(page.locator(".legend")).to_contain_text(name)
    expect(page.locator("h1")).to_contain_text(name)
    assert page.locator("img").count() == 0
    assert "<img" not in switch_list_html(run)


def test_in_a_narrow_window_the_player_does_not_lie_on_the_switch_list(open_report):
    page = open_report(shunt({"1": "NS"}, "pull 1 2; set 2 1"))
    page.set_viewport_size({"width": 800, "height": 640})
    panel = page.locator(".panel").bounding_box()
    assert panel["y"] + panel["height"] <= page.locator("h1").bounding_box()["y"]


def test_the_switch_list_of_an_example_has_its_title_in_the_readers_language():
    assert "Double-ended yard" not in switch_list_html(two_locomotives(), "ru")
