"""Frames a second of report.html with 1,000 wagons and on a hump with 3,000, beside a bare canvas."""

import json
import os
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import station_abm
from station_abm.report.sorting.printouts import report_html

TARGET = 55
PLAYER = "document.querySelector('.player').player"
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
    wagons = [f"{n},{n // 50 + 1},D{n * 7 // 20 % 12}," for n in range(1000)]
    plan = [f"pull,{n % 20 + 1},30\nset,{n % 20 + 1},30,{n}" for n in range(100)]
    return simulated(
        folder, {"throat": "fan", "lead": {"name": "L", "length_m": 550}, "tracks": tracks}, wagons, plan
    )


def three_thousand_wagons(folder: Path) -> station_abm.Run:
    """An invented hump over 64 tracks with 47 wagons each, whose first track is humped into the others."""
    tracks = [{"name": n, "length_m": 1000} for n in range(1, 65)]
    wagons = [f"{n},{n // 47 + 1},D{n * 7 // 20 % 24},{'' if n % 47 else 300}" for n in range(3008)]
    plan = ["pull,1,47", "go,L", *[f"hump,{n * 11 % 63 + 2},1" for n in range(47)]]
    layout = {"hump": {"bundles": 8}, "lead": {"name": "L", "length_m": 900}, "tracks": tracks}
    return simulated(folder, layout, wagons, plan, timing={"operations": "none"})


def simulated(folder: Path, layout: dict, wagons: list[str], plan: list[str], **keys) -> station_abm.Run:
    scenario = {"kind": "sorting", "layout": "yard.yaml", "wagons": "wagons.csv", "plan": "plan.csv", **keys}
    files = {
        "yard.yaml": json.dumps(layout),
        "wagons.csv": "\n".join(["wagon,track,destination,at_m", *wagons]),
        "plan.csv": "\n".join(["action,track,wagons,at_m", *plan]),
        "sort.yaml": json.dumps(scenario | {"locomotives": [{"name": "TEM2", "track": "L"}]}),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return station_abm.simulate(folder / "sort.yaml")


def main() -> None:
    rates = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        peer = page.evaluate(EMPTY_CANVAS)
        for make in thousand_wagons, three_thousand_wagons:
            run = make(Path(folder))
            report = Path(folder) / f"{make.__name__}.html"
            report.write_text(report_html(run), encoding="utf-8")
            page.goto(report.as_uri())
            from_s = run.trace.rolls[0].start_s if run.trace.rolls else 0
            page.evaluate(f"{PLAYER}.playhead.seek({from_s})")
            page.get_by_role("button", name="Play").click()
            for view in "Fit", "Follow":
                page.get_by_role("button", name=view).click()
                rates.append(page.evaluate(COUNT_FRAMES))
                in_sight = page.evaluate(f"{PLAYER}.diagram.boxes.length")
                print(f"{view}, {in_sight} in sight: {rates[-1]:.1f} frames/s, ratio {rates[-1] / peer:.2f}")
    print(f"the peer, an empty canvas: {peer:.1f} frames/s; the target is {TARGET}")
    raise SystemExit(min(rates) < TARGET)


if __name__ == "__main__":
    main()
