// From metres to pixels. A yard is long and thin, so the view is stretched across the tracks.

import { clamp } from "station_abm/common/numbers.js";

const MOST_STRETCH = 10;
const WIDEST_PX_PER_M = 15; // across the tracks; beyond this, stretching only wastes room
const SHORTEST_FITTED_M = 150;
const LEAST_ROOM_PX = 50;
const MARGINS_PX = { side: 60, top: 48, bottom: 52 };

/** The box that holds some points. */
export function bounds(points) {
  const box = { left: Infinity, right: -Infinity, low: Infinity, high: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.low = Math.min(box.low, y);
    box.high = Math.max(box.high, y);
  }
  return box;
}

/** The part of a layout that a picture shows. Several pictures may look through one view. */
export class View {
  width = 0;
  height = 0;
  centreX = 0;
  centreY = 0;
  along = 1; // pixels to a metre along the tracks
  stretch = 1;
  fittedTo = "work"; // or "whole"; null once the user has moved the view

  /** Pixels to a metre across the tracks. */
  get across() {
    return Math.max(this.along, Math.min(this.along * this.stretch, WIDEST_PX_PER_M));
  }

  /** Takes the size of the element that shows the view. */
  measure(element) {
    this.width = element.clientWidth;
    this.height = element.clientHeight;
  }

  /** The pixel of a layout's point. */
  toScreen([x, y]) {
    const screenX = this.width / 2 + (x - this.centreX) * this.along;
    const screenY = this.height / 2 - (y - this.centreY) * this.across;
    return [screenX, screenY];
  }

  /** The layout's point under a pixel. */
  toLayout([x, y]) {
    const layoutX = this.centreX + (x - this.width / 2) / this.along;
    const layoutY = this.centreY - (y - this.height / 2) / this.across;
    return [layoutX, layoutY];
  }

  /** Whether a pixel is in the picture, or within a margin around it. */
  shows([x, y], marginPx = 0) {
    return x > -marginPx && x < this.width + marginPx && y > -marginPx && y < this.height + marginPx;
  }

  /** Shows a box as large as the margins allow, and notes `what` it holds: the "work" or the "whole". */
  fit(what, { box, marginsPx = MARGINS_PX, mostStretch = MOST_STRETCH }) {
    const sidePx = Math.min(marginsPx.side, this.width / 16);
    const roomWidth = Math.max(this.width - 2 * sidePx, LEAST_ROOM_PX);
    const roomHeight = Math.max(this.height - marginsPx.top - marginsPx.bottom, LEAST_ROOM_PX);
    const along = roomWidth / Math.max(box.right - box.left, SHORTEST_FITTED_M);
    const across = roomHeight / Math.max(box.high - box.low, 1);
    this.along = Math.min(along, across);
    this.stretch = clamp(across / this.along, 1, mostStretch);
    this.centreOn([(box.left + box.right) / 2, (box.low + box.high) / 2]);
    this.pan(0, (marginsPx.top - marginsPx.bottom) / 2);
    this.fittedTo = what;
  }

  /** Puts a layout's point in the middle of the picture. */
  centreOn([x, y]) {
    this.centreX = x;
    this.centreY = y;
    this.fittedTo = null;
  }

  /** Moves the picture as a drag does. */
  pan(rightPx, downPx) {
    this.centreOn([this.centreX - rightPx / this.along, this.centreY + downPx / this.across]);
  }

  /** Enlarges the picture. The place under the pixel (x, y) stays there. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.along = clamp(this.along * factor, 0.002, 40);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** Moves sideways with a point, but up and down only as far as it takes to keep the point in sight. */
  follow([x, y]) {
    const slackM = Math.max(this.height / 2 - MARGINS_PX.top, 0) / this.across;
    this.centreOn([x, clamp(this.centreY, y - slackM, y + slackM)]);
  }
}
