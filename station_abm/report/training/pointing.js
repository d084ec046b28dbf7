// What a trainee's track diagram adds: finding the track under the pointer, and marking an order on it.

import { clamp } from "../player/dom.js";
import { ALARM, ROUTE, stroke } from "../player/drawing.js";
import { outline } from "../player/rolling_stock.js";

const REACH = 22; // pixels
const CHOSEN = "#1f5fa8";

// The nearest of these tracks to a pixel, and the metres from its end A.
export function trackAt({ view, replay }, tracks, x, y) {
  let nearest = { away: REACH };
  for (const track of tracks) {
    const { points, along } = replay.ways[2 * track.rail];
    const drawn = points.map((point) => view.toScreen(point));
    for (let i = 1; i < drawn.length; i++) {
      const [[ax, ay], [bx, by]] = [drawn[i - 1], drawn[i]];
      const share = clamp(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1), 0, 1);
      const away = Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
      if (away < nearest.away) nearest = { away, track, metres: along[i - 1] + share * (along[i] - along[i - 1]) };
    }
  }
  return nearest.track ? nearest : null;
}

// A reply's `route` lights up, its `vehicles` are outlined, and its `places` show where wagons would stand.
export function drawMarks(diagram, { kind, route = [], vehicles = [], places = [] }) {
  const { view, replay } = diagram;
  const context = diagram.canvas.getContext("2d");
  const isBad = kind === "refused" || kind === "doubt";
  const lines = (paths, gap = 0) => paths.map((path) => replay.line(path).between(gap, path.length - gap));
  context.globalCompositeOperation = "multiply";
  stroke(context, view, lines(route), isBad ? "#f4a6a0" : ROUTE, diagram.glow);
  stroke(context, view, lines(places, 0.6), "#86b2e3", diagram.glow * 1.6);
  context.globalCompositeOperation = "source-over";
  outline(context, diagram.boxes.filter((box) => vehicles.includes(box.index)), isBad ? ALARM : CHOSEN);
}

// Calls `onClick` for a click on a canvas that is not the end of a drag.
export function onPlainClick(canvas, onClick) {
  let down = null;
  canvas.addEventListener("pointerdown", (event) => (down = event));
  canvas.addEventListener("click", (event) => {
    if (down && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < 4) onClick(event);
  });
}
