"""Seconds from a click on a page's tab to its picture, on a first visit, beside release 1."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from playwright.sync_api import Browser, sync_playwright
from release_1 import ROOT, release_1

TARGET_S = 2
# What shows that each page is there.
PAGES = {
    "Station day": ".station button.play",
    "Line": ".line-graph canvas",
    "Accumulation": ".policies button.play",
    "Compare": ".study button.play",
    "Training": ".lobby",
    "Layouts": ".layouts canvas",
    "Norms": ".js-plotly-plot",
    "Walkthrough": ".steps li",
}


@contextmanager
def serving(checkout: Path) -> Iterator[tuple[str, psutil.Process]]:
    """A new app with an empty data folder: its address and its process."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "station_abm", "serve", "--no-browser", "--port", str(port)]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(checkout), "STATION_ABM_DATA": folder}
        with subprocess.Popen(command, cwd=checkout, env=environment, stdout=subprocess.PIPE) as server:
            try:
                server.stdout.readline()
                yield f"http://127.0.0.1:{port}/", psutil.Process(server.pid)
            finally:
                server.kill()


def first_visits(checkout: Path, browser: Browser) -> dict[str, float]:
    """The wait for each page, once the app has opened on the Walkthrough and has fallen idle."""
    waits_s = {}
    with serving(checkout) as (address, server):
        start_s = time.monotonic()
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        page.goto(address)
        page.locator("button.play").wait_for()
        waits_s["(the app opens)"] = time.monotonic() - start_s
        page.wait_for_timeout(2000)
        while server.cpu_percent(interval=0.5) > 10:
            pass
        waits_s["(and is idle)"] = time.monotonic() - start_s
        for name, picture in PAGES.items():
            start_s = time.monotonic()
            page.get_by_role("link", name=name).click()
            page.locator(".tab.chosen", has_text=name).wait_for()
            page.locator(picture).first.wait_for()
            waits_s[name] = time.monotonic() - start_s
            page.wait_for_timeout(3000)  # its charts follow its picture, and must not count against the next
        page.close()
    return waits_s


def main() -> None:
    """Exits with 1 if a page misses the target."""
    chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
    with sync_playwright() as playwright, release_1() as old_checkout:
        browser = playwright.chromium.launch(executable_path=chromium)
        now = first_visits(ROOT, browser)
        before = first_visits(old_checkout, browser)
    for name, wait_s in now.items():
        print(f"{name:16} {wait_s:5.1f} s against {before[name]:5.1f} s, {wait_s / before[name]:.2f}")
    raise SystemExit(max(now[name] for name in PAGES) > TARGET_S)


if __name__ == "__main__":
    main()
