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

from playwright.sync_api import Page, sync_playwright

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
PAGES = ["", "station", "line", "accumulation", "compare", "training", "layouts", "norms", "projects"]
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


def faults_of_pages(tab: Page) -> list[str]:
    """Open each page. Gives all that it asked for and didn't get, and its scripts' errors."""
    faults = []
    responses = []
    tab.on("response", lambda response: responses.append(response))
    tab.on("requestfailed", lambda request: faults.append(f"{request.url}: {request.failure}"))
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    tab.set_default_timeout(PATIENCE_MS)
    for page in PAGES:
        tab.goto(ADDRESS + page)
        tab.locator(".contents button:visible").first.wait_for()
        if page == "":
            tab.locator("button.play").first.wait_for()
        if page == "norms":
            tab.locator(".js-plotly-plot").first.wait_for()
        tab.wait_for_load_state("networkidle")
    for response in responses:
        if response.status >= 400:
            faults.append(f"{response.url}: status {response.status}")
    for needed in NEEDED:
        if not any(needed in response.url for response in responses):
            faults.append(f"no page asked for {needed}")
    return faults


def open_pages() -> None:
    """Serve the app, and exit with its pages' faults if they have any."""
    chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
    serve = [*COMMAND, "serve", "--no-browser", "--port", str(PORT)]
    with sync_playwright() as playwright, subprocess.Popen(serve, stdout=subprocess.PIPE) as app:
        try:
            app.stdout.readline()  # it says its address once it listens
            faults = faults_of_pages(playwright.chromium.launch(executable_path=chromium).new_page())
        finally:
            app.kill()
    if faults:
        sys.exit("\n".join(faults))


raise_loopback()
run_scenarios()
open_pages()
