"""A station's day and month, beside bare SimPy with the same events; and the player on its last day."""

import os
import shutil
import tempfile
import time
from collections.abc import Generator
from pathlib import Path

import psutil
import simpy
from player import COUNT_FRAMES, EMPTY_CANVAS
from playwright.sync_api import sync_playwright

import station_abm
from station_abm.files.source import examples_folder
from station_abm.report.animation import Animation
from station_abm.report.sheet import Sheet
from station_abm.report.station.scene import PLAYER, scene
from station_abm.report.station.schedule import days_of

SCENARIO = examples_folder() / "port-station/day.yaml"


def timed(days: float) -> tuple[float, station_abm.Run]:
    start = time.process_time()
    run = station_abm.simulate(SCENARIO, overrides={"days": days})
    return time.process_time() - start, run


def bare_s(run: station_abm.Run) -> float:
    def work() -> Generator[simpy.Event, None, None]:
        for each in (*run.trace.movements, *run.trace.operations):
            yield clock.timeout(each.duration_s)

    start, clock = time.process_time(), simpy.Environment()
    clock.process(work())
    clock.run()
    return time.process_time() - start


def frames(run: station_abm.Run) -> tuple[float, float, float]:
    """The time to make the last day's scene, and the frames a second of it and of an empty canvas."""
    start = time.process_time()
    last_day = scene(run, *days_of(run)[-1])
    scene_s = time.process_time() - start
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder) / "report.html"
        report.write_text(Sheet("", [], []).html("en", Animation(PLAYER, "StationPlayer", last_day)), "utf-8")
        chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        peer = page.evaluate(EMPTY_CANVAS)
        page.goto(report.as_uri())
        page.get_by_label("Speed").select_option("600")
        page.get_by_role("button", name="Play").click()
        return scene_s, page.evaluate(COUNT_FRAMES), peer


def main() -> None:
    timed(0.1)  # imports
    day_s, day = min((timed(1) for _ in range(3)), key=lambda pair: pair[0])
    print(f"a day: {day_s:.2f} s of CPU (target 1); {day_s / bare_s(day):.0f} times bare SimPy")
    month_s, month = timed(30)
    memory_mb = psutil.Process().memory_info().rss / 2**20
    print(f"30 days: {month_s:.1f} s, {month_s / day_s:.1f} times one day (35); {memory_mb:.0f} MB (1024)")
    scene_s, rate, peer = frames(month)
    print(f"day 30: its scene in {scene_s:.1f} s; {rate:.1f} frames/s (55), an empty canvas {peer:.1f}")
    hump_day = station_abm.simulate(examples_folder() / "hump-yard/day.yaml", overrides={"days": 2})
    scene_s, hump_rate, _ = frames(hump_day)
    print(f"the hump yard's day 2: its scene in {scene_s:.1f} s; {hump_rate:.1f} frames/s (55)")
    raise SystemExit(day_s > 1 or month_s > 35 * day_s or memory_mb > 1024 or min(rate, hump_rate) < 55)


if __name__ == "__main__":
    main()
