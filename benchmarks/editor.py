"""Frames a second while the editor pans and zooms Gremberg, beside a canvas that is only cleared.

Needs the folder of real stations in STATION_ABM_YARDS.
"""

import os
import shutil
import time
from pathlib import Path

from player import COUNT_FRAMES, EMPTY_CANVAS
from playwright.sync_api import sync_playwright

from station_abm import client
from station_abm.files.source import Disk
from station_abm.report.layouts.scene import scene
from station_abm.track.editing import Design, edited
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout

TARGET = 50
MODULE = "layouts/layout_editor.js"
SHOW_EDITOR = f"""async (scene) => {{
  const {{ LayoutEditor }} = await import("{client.specifier(MODULE)}");
  window.editor = new LayoutEditor(document.body, () => {{}});
  window.editor.show(scene);
}}"""
# Each frame gets what a pointer would do, about the middle of the yard at this many pixels to a metre.
MOVES = f"""([along, centre, zooms]) => {{
  const {{ board }} = window.editor;
  board.view.centreOn(centre);
  board.view.along = along;
  let frame = 0;
  return ({COUNT_FRAMES})(() => {{
    const swing = Math.cos(frame++ / 20);
    if (zooms) board.view.zoom(1 + swing / 15);
    else board.view.pan(12 * swing, 4 * swing);
    board.redraw();
  }});
}}"""
# With the canvas made to finish its work. Unlike the frame rate, this hardly feels other programs.
DRAW_MS = """() => Array.from({ length: 41 }, () => {
  const [{ board }, start] = [window.editor, performance.now()];
  board.draw();
  board.canvas.getContext("2d").getImageData(0, 0, 1, 1);
  return performance.now() - start;
}).sort((a, b) => a - b)[20]"""


def main() -> None:
    opened = open_layout(Disk().read(Path(os.environ["STATION_ABM_YARDS"]) / "gremberg.osm"), Options())
    design = Design(opened.form, opened.layout, tuple(opened.guesses))
    shown = scene(design, design, "en") | {"notes": [], "opened": "gremberg"}
    places = [shown["rails"][joint["at"] // 2]["points"][0] for joint in shown["joints"]]
    centre = [sorted(each)[len(places) // 2] for each in zip(*places, strict=True)]
    with sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("STATION_ABM_CHROMIUM", "chromium"))
        page = playwright.chromium.launch(executable_path=chromium).new_page(
            viewport={"width": 1920, "height": 1080}
        )
        peer = page.evaluate(EMPTY_CANVAS)
        modules = client.import_map(client.with_imports(MODULE))
        style = client.style("layouts/*.css")
        page.set_content(f"{modules}<style>{style}</style><body style='height: 100vh; margin: 0'>")
        page.evaluate(SHOW_EDITOR, shown)
        rates = []
        for view, *move in (
            ("pan, whole", 0.2, False),
            ("pan, a park", 1, False),
            ("pan, a throat", 4, False),
            ("zoom", 1, True),
        ):
            rates.append(page.evaluate(MOVES, [move[0], centre, move[1]]))
            draw_ms = page.evaluate(DRAW_MS)
            print(f"{view}: {rates[-1]:.1f} frames/s, ratio {rates[-1] / peer:.2f}; {draw_ms:.1f} ms to draw")
        print(f"the peer, an empty canvas: {peer:.1f} frames/s; the target is {TARGET}")
    started_s = time.process_time()
    changed = edited(design, "remove", {"names": ["u20"]})
    scene(changed, design, "en")
    print(f"one edit with its new picture: {time.process_time() - started_s:.2f} s of CPU")
    raise SystemExit(min(rates) < TARGET)


if __name__ == "__main__":
    main()
