// From metres to pixels. A yard is long and thin, so the view is stretched across the tracks.

import { clamp } from "./dom.js";

const MOST_STRETCH = 10;
const WIDEST = 15; // pixels to a metre across the tracks, beyond which stretching only wastes room
const MARGIN = { side: 60, top: 84, bottom: 100 };
const CRAMPED = { side: 60, top: 76, bottom: 78 }; // with two pictures

export function bounds(points) {
  const box = { left: Infinity, right: -Infinity, low: Infinity, high: -Infinity };
  for (const [x, y] of points) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.low, box.high] = [Math.min(box.low, y), Math.max(box.high, y)];
  }
  return box;
}

export class View {
  width = 0;
  height = 0;
  centre = [0, 0];
  along = 1; // pixels to a metre
  stretch = 1;

  get across() {
    return Math.max(this.along, Math.min(this.along * this.stretch, WIDEST));
  }

  toScreen([x, y]) {
    return [this.width / 2 + (x - this.centre[0]) * this.along, this.height / 2 - (y - this.centre[1]) * this.across];
  }

  shows([x, y], margin = 0) {
    return x > -margin && x < this.width + margin && y > -margin && y < this.height + margin;
  }

  // `margins` may be true, for the narrow ones.
  fit({ left, right, low, high }, margins, mostStretch = MOST_STRETCH) {
    const margin = margins === true ? CRAMPED : margins || MARGIN;
    const across = Math.max(this.height - margin.top - margin.bottom, 50) / Math.max(high - low, 1);
    this.along = Math.min(Math.max(this.width - 2 * margin.side, 50) / Math.max(right - left, 150), across);
    this.stretch = clamp(across / this.along, 1, mostStretch);
    this.centre = [(left + right) / 2, (low + high) / 2];
    this.pan(0, (margin.top - margin.bottom) / 2);
  }

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.along, this.centre[1] + down / this.across];
  }

  // The place under the pixel (x, y) stays there.
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.along = clamp(this.along * factor, 0.002, 40);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  // Moves sideways with a point, but up and down only as far as it takes to keep the point in sight.
  follow([x, y]) {
    const slack = Math.max(this.height / 2 - MARGIN.top, 0) / this.across;
    this.centre = [x, clamp(this.centre[1], y - slack, y + slack)];
  }
}
