// The track works on a page of the graph: windows, closed station tracks and speed limits.

import { ACCENT } from "station_abm/common/colours.js";
import { drawLabel, drawText } from "station_abm/line/line_drawing.js";
import { CLOSED, SLOWED, SLOWED_INK } from "station_abm/line/line_replay.js";

const THINNEST_PX = 3;
const LABEL_PX = 11;
const SLOWEST_KMH = 15; // and below, a limit has its deepest shade

/** Shades the speed limits, and over them the windows. */
export function drawWorks(context, page) {
  const { limits, allWindows } = page.replay;
  page.within(context, () => {
    for (const limit of limits.filter((each) => page.shows(each))) drawLimit(context, page, limit);
    for (const window of allWindows.filter((each) => page.shows(each))) drawWindow(context, page, window);
  });
}

/** Frames the window that is being changed, and says its hours. */
export function drawChosenWindow(context, page, window) {
  if (!page.shows(window)) return;
  const { replay } = page;
  const { left, right, top, bottom } = page.boxOf(window);
  page.within(context, () => {
    context.fillStyle = `${CLOSED}55`;
    context.fillRect(left, top, right - left, bottom - top);
    context.strokeStyle = ACCENT;
    context.lineWidth = 2;
    context.setLineDash([]);
    context.strokeRect(left, top, right - left, bottom - top);
    const hours = `${replay.timeOfDay(window.start)} – ${replay.timeOfDay(window.end)}`;
    const style = { align: "left", isBold: true, sizePx: 13 };
    drawLabel(context, hours, Math.max(left, page.left) + 6, (top + bottom) / 2, style);
  });
}

/** One that stops all traffic, closes a station's track or is hard to see is darker. */
function drawWindow(context, page, window) {
  const { left, right, top, bottom } = page.boxOf(window);
  const isDark = window.track === "both" || window.station !== undefined || right - left < 2 * THINNEST_PX;
  context.fillStyle = isDark ? `${CLOSED}88` : `${CLOSED}40`;
  context.strokeStyle = CLOSED;
  context.lineWidth = 1;
  context.setLineDash([]);
  context.fillRect(left, top, right - left, bottom - top);
  context.strokeRect(left, top, right - left, bottom - top);
  if (window.label) writeIfItFits(context, page, window.label, { left, right, top, bottom }, "#7a3500");
}

/** The lower the speed, the deeper the shade, so that a limit fades as it steps up. */
function drawLimit(context, page, limit) {
  const left = page.x(limit.start);
  const right = page.x(limit.end);
  const top = page.y(limit.from);
  const bottom = Math.max(page.y(limit.to), top + THINNEST_PX);
  context.globalAlpha = 0.12 + 0.55 * Math.min(SLOWEST_KMH / limit.kmh, 1);
  context.fillStyle = SLOWED;
  context.fillRect(left, top, right - left, bottom - top);
  context.globalAlpha = 1;
  const text = page.replay.say("kmh", { speed: limit.kmh });
  const box = { left, right, top, bottom };
  if (!writeIfItFits(context, page, text, box, SLOWED_INK)) {
    writeIfItFits(context, page, String(limit.kmh), box, SLOWED_INK);
  }
}

/** Writes at the left of a box, as far as that is on the page, and tells whether there was room. */
function writeIfItFits(context, page, text, { left, right, top, bottom }, colour) {
  const fromX = Math.max(left, page.left) + 3;
  const widthPx = 0.6 * LABEL_PX * text.length;
  if (fromX + widthPx > Math.min(right, page.right)) return false;
  drawText(context, text, fromX, (top + bottom) / 2, {
    align: "left",
    sizePx: LABEL_PX,
    isBold: true,
    colour,
  });
  return true;
}
