// Signals on a track diagram: a lamp on the right of the track, where the layout places it.

import { fillCircle } from "station_abm/common/canvas.js";
import { INK, LAMPS } from "station_abm/common/colours.js";
import { el } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { during } from "station_abm/common/times.js";

const LEAST_PX_PER_M = 1.2; // across the tracks, below which the lamps would hide them

/** The legend's entry, if some scenes show signals. One that was saved without its label gets none. */
export function signalSigns(scenes, labels) {
  const shown = scenes.flatMap(({ signals = [], rails }) => signals.filter(({ rail }) => rails[rail].used));
  if (!shown.length || !labels.signalSign) return [];
  const lamps = [...new Set(shown.map(({ kind }) => atStop(kind)))].map((aspect) => {
    const lamp = el("i", { className: "post-sign" });
    lamp.style.background = LAMPS[aspect];
    return lamp;
  });
  return [el("span", {}, ...lamps, labels.signalSign)];
}

function atStop(kind) {
  return kind === "shunting" ? "blue" : "red";
}

/** Draws a scene's signals as they stand at a time. */
export function drawSignals(context, view, layout, scene, timeS = 0) {
  const aspects = new Map(during(scene.cleared ?? [], timeS).map(({ signal, aspect }) => [signal, aspect]));
  for (const { index, kind, x, y, radiusPx } of lampsOf(view, layout, scene)) {
    const aspect = aspects.get(index);
    const sizePx = aspect ? radiusPx + 1 : radiusPx;
    fillCircle(context, x, y, sizePx + (aspect ? 1.5 : 0.5), INK);
    fillCircle(context, x, y, sizePx, LAMPS[aspect ?? atStop(kind)]);
  }
}

/** The rectangles of pixels in which the lamps lie, so that names can keep off them. */
export function lampRectangles(view, layout, scene) {
  return lampsOf(view, layout, scene).map(({ x, y, radiusPx }) => {
    return { left: x - radiusPx, top: y - radiusPx, width: 2 * radiusPx, height: 2 * radiusPx };
  });
}

/** The lamps that are drawn, each with its signal's index. A scene of release 1 has no signals. */
function lampsOf(view, layout, { signals = [] }) {
  if (view.across < LEAST_PX_PER_M) return [];
  const radiusPx = clamp(view.across * 0.55, 2, 4);
  const lamps = [];
  for (const [index, signal] of signals.entries()) {
    if (!layout.rails[signal.rail].used) continue;
    const [x, y] = lampPixel(view, layout, signal, radiusPx);
    lamps.push({ index, kind: signal.kind, x, y, radiusPx });
  }
  return lamps;
}

function lampPixel(view, layout, { rail, end, setback = 0 }, radiusPx) {
  const [fromM, toM] = layout.rails[rail].useful;
  const line = layout.railLine(rail);
  const atM = end === "A" ? fromM + setback : toM - setback;
  const [x, y] = view.toScreen(line.at(atM));
  const [behindX, behindY] = view.toScreen(line.at(end === "A" ? atM + 1 : atM - 1));
  const heading = Math.atan2(y - behindY, x - behindX);
  const asidePx = 2 * radiusPx + 1;
  const backPx = 2 * radiusPx + 2; // clear of the post's own mark
  const along = Math.cos(heading);
  const across = Math.sin(heading);
  return [x - backPx * along - asidePx * across, y - backPx * across + asidePx * along];
}
