"""In a diagram, no text covers a vehicle, another track or another text, on a large screen or a small one."""

import pytest

import station_abm
from station_abm.report import sorting, station
from tests.report.test_report import haldensleben
from tests.support import EXAMPLES, audited

# Redraws the picture, notes the ink of each text as it is written, and lists what that lies on.
COVERED = """(share) => {
  const { diagram, playhead } = document.querySelector(".player").player;
  const { view, replay } = diagram;
  const texts = [];
  const canvas = CanvasRenderingContext2D.prototype;
  const { fillText } = canvas;
  canvas.fillText = function (text, x, y, widest = Infinity) {
    const ink = this.measureText(text);
    const squeeze = Math.min(1, widest / ink.width);
    const isOnAWagon = this.getTransform().e !== 0;
    if (!isOnAWagon) texts.push({
      text,
      isFlag: this.font.includes("13px") && this.font.includes("bold") && this.canvas === diagram.canvas,
      left: x - squeeze * ink.actualBoundingBoxLeft,
      right: x + squeeze * ink.actualBoundingBoxRight,
      top: y - ink.actualBoundingBoxAscent,
      bottom: y + ink.actualBoundingBoxDescent,
    });
  };
  playhead.seek(share * playhead.durationS);
  diagram.resize();
  diagram.repaint();
  diagram.draw(playhead.timeS);
  canvas.fillText = fillText;

  const holds = (box, [x, y]) => box.left < x && x < box.right && box.top + 1 < y && y < box.bottom - 1;
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
  const rails = replay.layout.rails.map((rail, railIndex) => {
    const line = replay.layout.railLine(railIndex);
    const pixels = [];
    for (let atM = 0; atM < rail.length; atM += 2 / view.along) pixels.push(view.toScreen(line.at(atM)));
    return { name: rail.name, pixels };
  });
  const faults = [];
  for (const [index, one] of texts.entries()) {
    const report = (covered) => faults.push(`${one.text} on ${covered}`);
    for (const other of texts.slice(0, index)) if (meet(one, other)) report(other.text);
    if (one.left < 0 || one.right > view.width || one.top < 0) report("the edge");
    if (one.top > view.height - 24) continue;  // the scale has a strip of its own
    for (const { x, y, vehicle } of diagram.boxes) if (holds(one, [x, y])) report(vehicle.name);
    if (one.isFlag) continue;
    for (const { name, pixels } of rails) {
      const isOwn = name === one.text || name === texts[index - 1]?.text;
      if (!isOwn && pixels.some((pixel) => holds(one, pixel))) report(`track ${name}`);
    }
  }
  const picture = diagram.canvas.getBoundingClientRect();
  for (const part of diagram.element.querySelectorAll(".top, .bottom")) {
    if (meet(part.getBoundingClientRect(), picture)) faults.push(`${part.className} on the picture`);
  }
  return { faults, texts: texts.map(({ text }) => text) };
}"""


def junction():
    return audited(station_abm.simulate(EXAMPLES / "junction/junction-day.yaml", overrides={"days": 0.5}))


@pytest.mark.parametrize(
    ("report", "make", "named"),
    [
        (sorting, haldensleben, {"V90", "4", "5", "6", "9"}),
        (station, junction, {"ChME3", "TEM7", "TGM6", "West", "East"}),
    ],
)
def test_no_label_covers_anything(new_page, tmp_path, report, make, named):
    (tmp_path / "report.html").write_bytes(report.pages(make(), "ru")["report.html"])
    page = new_page((tmp_path / "report.html").as_uri())
    for width, height in (1440, 810), (1024, 640), (390, 800):
        page.set_viewport_size({"width": width, "height": height})
        for share in 0, 0.43, 0.8:
            found = page.evaluate(COVERED, share)
            assert found["faults"] == [], (width, share)
            assert named <= {text.partition(" · ")[0] for text in found["texts"]}, (width, share)
