"""The Training page in chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.conftest import serving

PLAYER = "document.querySelector('.player').player"


@pytest.fixture
def visitor(new_page, served):
    return lambda: new_page(served.url + "training", ".exercise")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def begin(page, title):
    page.locator(".exercise", has_text=title).get_by_role("button", name="Begin").click()
    page.locator(".board").wait_for()


def click_on(page, place, canvas=".diagram > canvas"):
    """`place` is a script that gives the pixel, from the player `p`."""
    x, y = page.evaluate(
        f"async () => {{ const p = {PLAYER}; await new Promise(requestAnimationFrame); return {place}; }}"
    )
    page.locator(canvas).click(position={"x": x, "y": y})


def wagon(index):
    return f"p.diagram.boxes.filter((box) => box.index === {index}).flatMap(({{ x, y }}) => [x, y])"


def track(name):
    rail = f"p.replay.scene.rails.findIndex((rail) => rail.name === '{name}')"
    return f"p.diagram.view.toScreen(p.replay.layout.railLine({rail}).at(200))"


def order(page, place, previewed, **canvas):
    """One click shows it, and a second gives it."""
    count = page.locator(".log li").count()
    click_on(page, place, **canvas)
    expect(page.locator(".desk .note")).to_contain_text(previewed)
    click_on(page, place, **canvas)
    expect(page.locator(".log li")).to_have_count(count + 1)


def follow_hints(page):
    while page.locator(".give").inner_text() == "Give the order":
        count = page.locator(".log li").count()
        press(page, "Hint")
        page.locator(".note.hint").wait_for()
        page.locator(".option[aria-pressed=true]").click()
        expect(page.locator(".log li")).to_have_count(count + 1)


def score(page):
    press(page, "See the debrief")
    return float(page.locator(".judgement .score b").inner_text())


def test_the_lessons_on_kicking_and_on_the_hump_work_as_they_are_written(visitor):
    page = visitor()
    begin(page, "Kicking")
    order(page, wagon(10), "Pull 10 wagons from track 1: ")
    page.get_by_label("Action").select_option("kick")
    for name in "3243":
        order(page, track(name), f"Rolled into track {name}")
    click_on(page, track("2"))
    expect(page.locator(".board")).to_contain_text("may be neither kicked nor humped")
    page.keyboard.press("s")
    order(page, track("2"), "Set 1 wagon on track 2")
    page.keyboard.press("k")
    for name in "434":
        order(page, track(name), f"Rolled into track {name}")
    assert score(page) > 90

    page = visitor()
    begin(page, "Over the hump")
    order(page, wagon(12), "Pull 12 wagons from track 1: ")
    page.get_by_label("Action").select_option("hump")
    for name in "3242342":
        order(page, track(name), f"Rolled into track {name}")
    page.get_by_label("Action").select_option("set")
    order(page, track("3"), "Set 1 wagon on track 3")
    assert score(page) > 90


def test_shunting_by_clicks_with_a_mistake(visitor, new_page, tmp_path):
    page = visitor()
    begin(page, "A first pull")
    order(page, wagon(3), "Pull 3 wagons from track 1: ")
    order(page, track(3), "Set 3 wagons on track 3: ")
    press(page, "Undo")
    expect(page.locator(".log li")).to_have_count(1)
    order(page, track(5).replace("200", "100"), "Go to track 5")
    order(page, track(4), "Set 3 wagons on track 4")
    order(page, track(4), "Pull 3 wagons from track 4")
    order(page, track(2), "Set 3 wagons on track 2")
    assert 50 < score(page) < 100
    expect(page.locator(".costliest li").first).to_contain_text(
        "Set 3 wagons on track 4Better: Set 3 wagons on track 2"
    )
    expect(page.locator(".caption-line")).to_have_text([re.compile("^Par · "), re.compile("^Your run · ")])

    press(page, "Русский")
    expect(page.locator(".judgement")).to_contain_text("Лучше: Поставить 3 вагона на путь 2")
    page.get_by_role("button", name="Скачать").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="debrief.html").click()
    download.value.save_as(tmp_path / "debrief.html")
    expect(new_page((tmp_path / "debrief.html").as_uri()).locator(".judgement")).to_contain_text(
        "Самые дорогие решения"
    )


@pytest.mark.parametrize(
    ("title", "logged"), [("Receiving trains", "on track 1"), ("One track for both ways", "Send ")]
)
def test_an_answer_by_keyboard(visitor, title, logged):
    page = visitor()
    begin(page, title)
    for key in "1", "Enter":
        page.keyboard.press(key, delay=100)
    expect(page.locator(".log li")).to_contain_text([logged])
    page.keyboard.press("u")
    expect(page.locator(".log li")).to_have_count(0)


def test_a_station_shift_by_clicks(visitor):
    page = visitor()
    begin(page, "Receiving trains")
    order(page, track(1), "on track 1")
    page.locator(".option", has_text="on track 1").click()
    expect(page.locator(".alarm:visible")).to_contain_text("Track 1 is occupied")
    follow_hints(page)
    assert 50 < score(page) < 100
    expect(page.locator(".costliest li").first).to_contain_text(re.compile("on track 1Better: .* on track 3"))
    expect(page.locator(".twin-name")).to_have_text(["Par", "Your run"])
    assert page.locator(".twin").last.bounding_box()["y"] < 810 / 2 + 50, "both runs are in sight"


def test_a_line_by_clicks_and_a_decision_that_lapses(visitor):
    page = visitor()
    begin(page, "One track for both ways")
    name = "p.element.desk.form.options[0].train"
    train = (
        f"p.strip.drawnTrains.filter(({{ train }}) => train.name === {name}).flatMap(({{ x, y }}) => [x, y])"
    )
    order(page, train, "Send ", canvas=".line-strip > canvas")
    follow_hints(page)
    assert 50 < score(page) < 85, "the slow train was sent in the face of four fast ones"
    expect(page.locator(".costliest li").first).to_contain_text("Better: Send nobody yet")

    press(page, "Exercises")
    page.get_by_text("Clock runs on").click()
    begin(page, "Receiving trains")
    expect(page.locator(".watch")).to_contain_text("Time to decide0:")
    page.evaluate(f"{PLAYER}.element.desk.idleSinceMs -= 20_000")
    expect(page.locator(".log li")).to_contain_text(["Hold train"])


def test_an_attempt_resumes_after_the_server_is_killed(new_page, tmp_path):
    with serving(tmp_path) as first:
        page = new_page(first.url + "training", ".exercise")
        begin(page, "A first pull")
        order(page, wagon(3), "Pull 3 wagons")
        first.process.kill()
        page.goto("about:blank")
    with serving(tmp_path, port=int(re.findall(r"\d+", first.url)[-1])) as second:
        page.goto(second.url + "training")
        page.locator(".exercise", has_text="A first pull").get_by_role("button", name="Continue").click()
        page.locator(".board").wait_for()
        expect(page.locator(".log li")).to_contain_text(["Pull 3 wagons from track 1"])
        order(page, track(2), "Set 3 wagons on track 2")
        assert score(page) == 100
        page.goto("about:blank")
