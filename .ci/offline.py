"""Runs an installed copy in a network that has no way out. `.ci/installs` starts it, with that copy's Python.

The copy must run every kind of scenario, and itself serve all that a browser asks for on each of its pages.
"""

import fcntl
import os
import shutil
import socket
import struct
import subprocess
import sys

from playwright.sync_api import BrowserContext, sync_playwright

COMMAND = [sys.argv[1], "-m", "station_abm"]
SCENARIOS = [
    "fan/sort-20",
    "hump-yard/sort",
    "port-station/day",
    "port-line/branch",
    "transfer-trains/transfer-odesa",
]
PORT = 8765
ADDRESS = f"http://127.0.0.1:{PORT}/"
A_BUTTON = ".contents button:visible"
# Each page's address, and what shows that it has been drawn.
PAGES = {
    "": "button.play",
    "station": A_BUTTON,
    "line": A_BUTTON,
    "accumulation": A_BUTTON,
    "compare": A_BUTTON,
    "training": A_BUTTON,
    "layouts": ".layout-editor .totals",
    "norms": ".js-plotly-plot",
    "projects": A_BUTTON,
}
# The app must have served each of these, or the pages were not really drawn.
NEEDED = [".js", ".css", ".woff2", "plotly.min.js"]
PATIENCE_MS = 180_000


def raise_loopback() -> None:
    """A new network has nothing but its loopback, and that is down."""
    set_flags, up_and_running = 0x8914, 0x41
    fcntl.ioctl(socket.socket(), set_flags, struct.pack("16sH22x", b"lo", up_and_running))


def run_scenarios() -> None:
    """Run and audit one of each kind, and write its reports."""
    subprocess.run([*COMMAND, "examples", "yards"], check=True, stdout=subprocess.DEVNULL)
    for scenario in SCENARIOS:
        run = [*COMMAND, "run", f"yards/{scenario}.yaml", "--audit", "--out", f"out/{scenario}"]
        subprocess.run(run, check=True, stdout=subprocess.DEVNULL)


def faults_of_pages(browser: BrowserContext) -> list[str]:
    """Open each page. Gives all that they asked for and didn't get, and their scripts' errors."""
    faults = []
    requests = []
    browser.on("request", lambda request: requests.append(request))
    browser.on("weberror", lambda event: faults.append(f"script error: {event.error}"))
    browser.set_default_timeout(PATIENCE_MS)
    for page, sign_of_life in PAGES.items():
        tab = browser.new_page()  # leaving a page would cut its requests short
        tab.goto(ADDRESS + page)
        tab.locator(sign_of_life).first.wait_for()
    for request in requests:
        response = request.response()
        if response is None:
            faults.append(f"{request.url}: {request.failure}")
        elif response.status >= 400:
            faults.append(f"{request.url}: status {response.status}")
    for needed in NEEDED:
        if not any(needed in request.url for request in requests):
            faults.append(f"no page asked for {needed}")
    return faults


def open_pages() -> None:
    """Serve the app, and exit with its pages' faults if they have any."""
    chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
    serve = [*COMMAND, "serve", "--no-browser", "--port", str(PORT)]
    with sync_playwright() as playwright, subprocess.Popen(serve, stdout=subprocess.PIPE) as app:
        try:
            app.stdout.readline()  # it says its address once it listens
            faults = faults_of_pages(playwright.chromium.launch(executable_path=chromium).new_context())
        finally:
            app.kill()
    if faults:
        sys.exit("\n".join(faults))


raise_loopback()
run_scenarios()
open_pages()
