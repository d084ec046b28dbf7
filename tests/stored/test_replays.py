"""Training records hold scenes, so the players must play those of every release for ever."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from station_abm.report.training.debrief import debrief_html
from station_abm.training.records import Records

RECORDS = Path(__file__).parent / "format-1" / "training-all-kinds.sqlite"
ENDED = {"sorting": 1, "line": 2, "station": 3}
UNFINISHED = {"sorting": 4, "line": 5, "receiving": 6, "jobs": 7}
ATTEMPTS = [pytest.param(number, id=f"ended {name}") for name, number in ENDED.items()]
ATTEMPTS += [pytest.param(number, id=f"unfinished {name}") for name, number in UNFINISHED.items()]

# For each picture, once the next frame is drawn: a checksum, and how many of its pixels are dark.
PICTURES = """async () => {
  await new Promise(requestAnimationFrame);
  return [...document.querySelectorAll(".pictures > div > canvas")].map((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let checksum = 0;
    let darkPixels = 0;
    for (let red = 0; red < data.length; red += 4) {
      checksum = (31 * checksum + data[red]) % 1000000007;
      if (data[red] < 128) darkPixels += 1;
    }
    return { checksum, darkShare: darkPixels / (data.length / 4) };
  });
}"""


@pytest.fixture
def open_replay(new_page, tmp_path):
    """Opens an attempt's debrief.html, and gives it with what was recorded. A script error fails the test."""

    def open_(attempt):
        records = Records(Path(shutil.copy(RECORDS, tmp_path)))
        recorded = records.replay(attempt)["en"]
        records.close()
        file = tmp_path / "debrief.html"
        file.write_text(debrief_html(recorded, "en"), "utf-8")
        return new_page(file.as_uri()), recorded

    return open_


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_a_replay_of_release_1_draws_and_plays(open_replay, attempt):
    page, recorded = open_replay(attempt)
    page.keyboard.press("Home")
    at_start = page.evaluate(PICTURES)
    assert len(at_start) == (2 if attempt in ENDED.values() else 1)
    for picture in at_start:
        assert 0.001 < picture["darkShare"] < 0.2, "it is neither blank nor black"

    clock_at_start = page.locator(".time").inner_text()
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".time")).not_to_have_text(clock_at_start)
    page.get_by_role("button", name="Pause").click()

    orders = page.locator(".losses li")
    expect(orders).to_contain_text([decision["text"] for decision in recorded["decisions"]])
    orders.last.click()
    expect(orders.last).to_have_class("current")
    page.keyboard.press("End")
    for first, last in zip(at_start, page.evaluate(PICTURES), strict=True):
        assert last["checksum"] != first["checksum"], "something has moved"


def test_a_click_on_a_train_in_a_paused_debrief_tells_of_it(open_replay):
    page, _ = open_replay(ENDED["line"])
    expect(page.locator(".sentence")).to_contain_text("Running: 3.")
    trains = page.evaluate("document.querySelector('.player').player.own.picture.drawnTrains")
    [train] = [drawn for drawn in trains if drawn["train"]["name"] == "U4"]
    page.locator(".twin > canvas").last.click(position={"x": train["x"], "y": train["y"]})
    expect(page.locator(".sentence")).to_contain_text("U4 (standard) runs at")
