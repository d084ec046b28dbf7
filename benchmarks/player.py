"""Frames a second of report.html with 1,000 wagons, beside a canvas that is only cleared in each frame."""

import json
import os
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import station_abm
from station_abm.report.sorting.printouts import report_html

TARGET = 55
COUNT_FRAMES = """async (eachFrame) => {
  const start = await new Promise(requestAnimationFrame);
  let [frames, now] = [0, start];
  for (; now - start < 5000; frames++) {
    eachFrame?.();
    now = await new Promise(requestAnimationFrame);
  }
  return (1000 * frames) / (now - start);
}"""
EMPTY_CANVAS = f"""() => {{
  const canvas = Object.assign(document.createElement("canvas"), {{ width: 1540, height: 930 }});
  document.body.append(canvas);
  return ({COUNT_FRAMES})(() => canvas.getContext("2d").fillRect(0, 0, 1540, 930));
}}"""


def thousand_wagons(folder: Path) -> station_abm.Run:
    """An invented fan of 24 tracks, 20 of them with 50 wagons each, and a plan of 200 steps."""
    tracks = [{"name": n, "length_m": 850} for n in range(1, 25)]
    wagons = [f"{n},{n // 50 + 1},D{n * 7 // 20 % 12}" for n in range(1000)]
    plan = [f"pull,{n % 20 + 1},30\nset,{n % 20 + 1},30,{n}" for n in range(100)]
    scenario = {"kind": "sorting", "layout": "fan.yaml", "wagons": "wagons.csv", "plan": "plan.csv"}
    files = {
        "fan.yaml": json.dumps({"throat": "fan", "lead": {"name": "L", "length_m": 550}, "tracks": tracks}),
        "wagons.csv": "\n".join(["wagon,track,destination", *wagons]),
        "plan.csv": "\n".join(["action,track,wagons,at_m", *plan]),
        "sort.yaml": json.dumps(scenario | {"locomotives": [{"name": "TEM2", "track": "L"}]}),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return station_abm.simulate(folder / "sort.yaml")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder) / "report.html"
        report.write_text(report_html(thousand_wagons(Path(folder))), encoding="utf-8")
        chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
        page = playwright.chromium.launch(executable_path=chromium).new_page(
            viewport={"width": 1920, "height": 1080}
        )
        peer = page.evaluate(EMPTY_CANVAS)
        page.goto(report.as_uri())
        page.get_by_role("button", name="Play").click()
        rates = []
        for view in "Fit", "Follow":
            page.get_by_role("button", name=view).click()
            rates.append(page.evaluate(COUNT_FRAMES))
            in_sight = page.evaluate("document.querySelector('.player').player.diagram.boxes.length")
            print(f"{view}, {in_sight} in sight: {rates[-1]:.1f} frames/s, ratio {rates[-1] / peer:.2f}")
        print(f"the peer, an empty canvas: {peer:.1f} frames/s; the target is {TARGET}")
    raise SystemExit(min(rates) < TARGET)


if __name__ == "__main__":
    main()
