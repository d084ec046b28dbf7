// Signals on a track diagram: a lamp on the right of the track, where the layout places it.

import { fillCircle } from "station_abm/common/canvas.js";
import { el } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { during } from "station_abm/common/times.js";

const LAMPS = { red: "#e01e1e", blue: "#3d78e0", yellow: "#f5b800", green: "#12a150", white: "#fff" };
const RIM = "#1c2733";
const LEAST_PX_PER_M = 1.2; // across the tracks, below which the lamps would hide them

/** The legend's entry, if the scene has signals. One that was saved without its label gets none. */
export function signalSigns({ signals = [], labels }) {
  if (!signals.length || !labels.signalSign) return [];
  const lamps = [...new Set(signals.map(({ kind }) => atStop(kind)))].map((aspect) => {
    const lamp = el("i", { className: "post-sign" });
    lamp.style.background = LAMPS[aspect];
    return lamp;
  });
  return [el("span", { className: "sign" }, ...lamps, labels.signalSign)];
}

function atStop(kind) {
  return kind === "shunting" ? "blue" : "red";
}

/** Draws a scene's signals as they stand at a time. A scene of release 1 has none. */
export function drawSignals(context, view, layout, { signals = [], cleared = [] }, timeS = 0) {
  if (view.across < LEAST_PX_PER_M) return;
  const aspects = new Map(during(cleared, timeS).map(({ signal, aspect }) => [signal, aspect]));
  const radiusPx = clamp(view.across * 0.55, 2, 4);
  for (const [index, { kind, rail, end, setback = 0 }] of signals.entries()) {
    if (!layout.rails[rail].used) continue;
    const [x, y] = lampPixel(view, layout, { rail, end, setback }, radiusPx);
    const aspect = aspects.get(index);
    const sizePx = aspect ? radiusPx + 1 : radiusPx;
    fillCircle(context, x, y, sizePx + (aspect ? 1.5 : 0.5), RIM);
    fillCircle(context, x, y, sizePx, LAMPS[aspect ?? atStop(kind)]);
  }
}

function lampPixel(view, layout, { rail, end, setback }, radiusPx) {
  const [fromM, toM] = layout.rails[rail].useful;
  const line = layout.railLine(rail);
  const atM = end === "A" ? fromM + setback : toM - setback;
  const [x, y] = view.toScreen(line.at(atM));
  const [behindX, behindY] = view.toScreen(line.at(end === "A" ? atM + 1 : atM - 1));
  const heading = Math.atan2(y - behindY, x - behindX);
  const asidePx = 2 * radiusPx + 1;
  const backPx = 2 * radiusPx + 2; // clear of the post's own mark
  const [along, across] = [Math.cos(heading), Math.sin(heading)];
  return [x - backPx * along - asidePx * across, y - backPx * across + asidePx * along];
}
