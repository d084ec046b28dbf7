"""Takes the manual's pictures from the app itself: `.venv/bin/python docs/pictures.py [NAME ...]`.

It needs the test tools, which `python run.py test` installs, and chromium.
"""

import io
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from playwright.sync_api import Page, sync_playwright

FOLDER = Path(__file__).parent / "pictures"
PLAYER = "document.querySelector('.player').player"
WINDOW = {"width": 1366, "height": 768}
SETTLING_MS = 4000  # the charts follow a page's picture
FILM_FRAMES = 80
FILM_STEP_S = 3
FILM_WIDTH_PX = 1024


class Picture(NamedTuple):
    path: str  # of the page
    ready: str = "button.play"  # what shows once it has loaded
    example: str = ""  # to be chosen under Scenario
    lesson: str = ""  # to be begun
    at_s: float = 0


PICTURES = {
    "walkthrough": Picture("", at_s=420),
    "hump": Picture("", example="Humping a train", at_s=760),
    "station": Picture("station", at_s=9.5 * 3600),
    "hump-day": Picture("station", example="Hump yard, 3,200 wagons a day", at_s=10.3 * 3600),
    "line-and-station": Picture(
        "station", example="Port station, fed by a line under repair", at_s=15 * 3600
    ),
    "line": Picture("line", at_s=36 * 3600),
    "accumulation": Picture("accumulation", at_s=30 * 3600),
    "compare": Picture("compare", ready=".v-select"),
    "layouts": Picture("layouts", ready="canvas"),
    "norms": Picture("norms", ready=".js-plotly-plot"),
    "projects": Picture("projects", ready=".new-project"),
    "training": Picture("training", ready=".exercise"),
    "panel": Picture("training", ready=".exercise", lesson="A first route"),
}
FILM = "hump"  # the README's moving picture is of this one


@contextmanager
def serving() -> Iterator[str]:
    """The address of an app that has no user's data."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "station_abm", "serve", "--no-browser", "--port", str(port)]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"STATION_ABM_DATA": folder}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as app:
            try:
                app.stdout.readline()
                yield f"http://127.0.0.1:{port}/"
            finally:
                app.kill()


def arrange(page: Page, picture: Picture) -> None:
    page.locator(picture.ready).first.wait_for()
    if picture.example:
        shown = page.evaluate(f"{PLAYER}.playhead.durationS + ' ' + {PLAYER}.replay.scene.layoutKey")
        page.locator(".v-select", has=page.get_by_label("Scenario", exact=True)).first.click()
        page.get_by_role("option", name=picture.example).click()
        now_shown = f"{PLAYER}.playhead.durationS + ' ' + {PLAYER}.replay.scene.layoutKey"
        page.wait_for_function(f"was => document.querySelector('.player') && {now_shown} !== was", arg=shown)
    if picture.lesson:
        page.locator(".exercise", has_text=picture.lesson).get_by_role("button", name="Begin").click()
        page.locator("[data-signal='N West in']").click()
        page.locator("[data-track='3']").click()
    page.wait_for_timeout(SETTLING_MS)
    if picture.at_s:
        page.evaluate(f"{PLAYER}.playhead.seek({picture.at_s})")
    page.mouse.move(0, 0)
    page.wait_for_timeout(500)


def screenshot(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def film(page: Page) -> None:
    """From when the first cut is at the crest."""
    from_s = page.evaluate(f"{PLAYER}.replay.rolls[0].start")
    frames = []
    for frame in range(FILM_FRAMES):
        page.evaluate(f"{PLAYER}.playhead.seek({from_s + frame * FILM_STEP_S})")
        page.evaluate("new Promise(requestAnimationFrame)")
        image = screenshot(page)
        image.thumbnail((FILM_WIDTH_PX, FILM_WIDTH_PX), Image.Resampling.LANCZOS)
        frames.append(image)
    palette = frames[-1].quantize(128, Image.Quantize.FASTOCTREE)
    first, *others = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    first.save(FOLDER / f"{FILM}.gif", save_all=True, append_images=others, duration=120, loop=0)


def main(names: list[str]) -> None:
    with serving() as address, sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(executable_path=chromium)
        for name in names or PICTURES:
            with browser.new_context(viewport=WINDOW) as visitor:
                page = visitor.new_page()
                page.set_default_timeout(120_000)
                page.goto(address + PICTURES[name].path)
                arrange(page, PICTURES[name])
                few_colours = screenshot(page).quantize(256, Image.Quantize.FASTOCTREE)
                few_colours.save(FOLDER / f"{name}.png", optimize=True)
                if name == FILM:
                    film(page)
            print(name, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
