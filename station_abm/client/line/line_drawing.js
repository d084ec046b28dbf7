// The pen that a line's strip and graph share. Places are in pixels.

import { font, setTextStyle } from "station_abm/common/canvas.js";
import { INK } from "station_abm/common/colours.js";

/** Main tracks, and small print. */
export const PALE = "#66727f";

/** The glow around the train that the user has chosen. */
export const CHOSEN = "#ffd400";

/** Writes a text with its middle height on `y`. */
export function drawText(context, text, x, y, style = {}) {
  const { align = "center", sizePx = 12, isBold = false, colour = INK } = style;
  setTextStyle(context, font(sizePx, isBold ? 700 : 400), colour, align);
  context.textBaseline = "middle";
  context.fillText(text, x, y);
}

/** Draws a line through pixels, each `[x, y]`. */
export function drawPath(context, pixels, colour, widthPx = 1, dash = []) {
  context.beginPath();
  for (const [x, y] of pixels) context.lineTo(x, y);
  context.strokeStyle = colour;
  context.lineWidth = widthPx;
  context.setLineDash(dash);
  context.stroke();
}

/** Draws a straight line between two pixels. */
export function drawSegment(context, from, to, colour, widthPx = 1) {
  drawPath(context, [from, to], colour, widthPx);
}

/** Like `drawText`, with a white rim that keeps it clear of the lines under it. */
export function drawLabel(context, text, x, y, style = {}) {
  const { align = "center", sizePx = 12, isBold = false } = style;
  setTextStyle(context, font(sizePx, isBold ? 700 : 400), INK, align);
  context.textBaseline = "middle";
  context.strokeStyle = "#fff";
  context.lineWidth = 3;
  context.lineJoin = "round";
  context.setLineDash([]);
  context.strokeText(text, x, y);
  drawText(context, text, x, y, style);
}
