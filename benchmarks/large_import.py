"""How long one visitor's click waits while another imports a 40 MB map, beside release 1."""

import json
import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any

from pages import serving
from playwright.sync_api import BrowserType, Page, sync_playwright
from release_1 import ROOT, release_1

TARGET_S = 1
MAP_MB = 40
# Opens and closes a form, which the server draws, and notes each wait.
KEEP_CLICKING = """() => {
  window.waitsS = [];
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const isOpen = () => Boolean(document.querySelector(".task"));
  (async () => {
    for (;;) {
      const [wasOpen, startMs] = [isOpen(), performance.now()];
      [...document.querySelectorAll("button")].find((each) => /new layout/i.test(each.textContent)).click();
      while (isOpen() === wasOpen) await pause(10);
      window.waitsS.push((performance.now() - startMs) / 1000);
      await pause(100);
    }
  })();
}"""
# Each page that is tried: its path, its upload button, and what shows that the map has been read.
UPLOADS = {
    "Layouts": ("layouts", "Import a file", ".totals:has-text('turnouts: 2 ')"),
    "Walkthrough": ("", "Layout", ".message.notice:has-text('The train is an invented one')"),
}


def invented_map() -> bytes:
    """A town's streets as GeoJSON, with a yard of three tracks among them."""

    def feature(points_m: list[tuple[float, float]], **properties: str) -> dict[str, Any]:
        degrees = [[round(30.7 + x / 76_700, 8), round(46.5 + y / 111_200, 8)] for x, y in points_m]
        geometry = {"type": "LineString", "coordinates": degrees}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    def street(number: int) -> dict[str, Any]:
        return feature([(7 * step, 100 + number / 9) for step in range(1, 9)], highway="residential")

    tracks = [(0, 0), (300, 0), (900, 0)], [(300, 0), (345, 5), (390, 10), (900, 10)], [(345, 5), (900, 5)]
    streets = MAP_MB * 2**20 // len(json.dumps(street(1)))
    features = [*(feature(track, railway="rail") for track in tracks), *map(street, range(streets))]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def visit(chromium: BrowserType, address: str, ready: str) -> Page:
    """A page in a browser of its own, so that only the server ties it to the other visitor."""
    program = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
    page = chromium.launch(executable_path=program).new_page()
    page.set_default_timeout(300_000)
    page.goto(address)
    page.locator(ready).first.wait_for()
    return page


def longest_wait_s(bystander: Page) -> float:
    """Of the clicks since it was last asked, with the one that is under way."""
    count = bystander.evaluate("waitsS.length")
    bystander.wait_for_function(f"waitsS.length > {count}")
    return max(bystander.evaluate("waitsS.splice(0)"))


def waits(checkout: Path, chromium: BrowserType, map_path: Path) -> dict[str, float]:
    """The bystander's longest wait with nothing going on, and during an import on each page."""
    waits_s = {}
    with serving(checkout) as (address, server):
        bystander = visit(chromium, address + "layouts", ".totals")
        for name, (path, button, done) in UPLOADS.items():
            importer = visit(chromium, address + path, ".totals, button.play")
            if not waits_s:
                while server.cpu_percent(interval=0.5) > 10:
                    pass
                bystander.evaluate(KEEP_CLICKING)
                time.sleep(5)
                waits_s["(no import)"] = longest_wait_s(bystander)
            longest_wait_s(bystander)
            importer.locator(".upload", has_text=button).locator("input").set_input_files(map_path)
            importer.locator(done).wait_for()
            waits_s[name] = longest_wait_s(bystander)
            importer.close()
        bystander.close()
    return waits_s


def main() -> None:
    """Exits with 1 if an import holds the other visitor up for longer than the target."""
    with sync_playwright() as playwright, release_1() as old, tempfile.TemporaryDirectory() as folder:
        map_path = Path(folder) / "town.geojson"
        map_path.write_bytes(invented_map())
        now = waits(ROOT, playwright.chromium, map_path)
        before = waits(old, playwright.chromium, map_path)
    for name, wait_s in now.items():
        print(f"{name:12} {wait_s:5.2f} s against {before[name]:5.2f} s, {wait_s / before[name]:.2f}")
    raise SystemExit(max(now[name] for name in UPLOADS) > TARGET_S)


if __name__ == "__main__":
    main()
