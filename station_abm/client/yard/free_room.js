// Keeps account of what is drawn where in a picture, so that a label can be put where it covers nothing.
//
// A rectangle is `{ left, top, width, height }`, in pixels.

import { clamp } from "station_abm/common/numbers.js";

const COLUMN_PX = 4; // tracks run along the picture, so its cells are wide and one pixel high
// What a cell holds, if not the index of a single rail.
const NOTHING = -1;
const SEVERAL_RAILS = -2;
const SOLID = -3; // a vehicle, a mark or a text

/** Whether two rectangles share a pixel. */
export function overlap(one, other) {
  const isAcross = one.left < other.left + other.width && other.left < one.left + one.width;
  return isAcross && one.top < other.top + other.height && other.top < one.top + one.height;
}

/** The upright rectangle that holds a vehicle's box. */
export function rectangleOf({ x, y, dx, dy, length, width }) {
  const halfWidth = Math.abs(dx) + (width * Math.abs(dy)) / length;
  const halfHeight = Math.abs(dy) + (width * Math.abs(dx)) / length;
  return { left: x - halfWidth, top: y - halfHeight, width: 2 * halfWidth, height: 2 * halfHeight };
}

/** The pixels of a view between `topPx` and `bottomPx`, with what has taken each. */
export class FreeRoom {
  constructor(view, topPx, bottomPx) {
    this.view = view;
    this.topPx = topPx;
    this.bottomPx = bottomPx;
    this.columns = Math.ceil(view.width / COLUMN_PX);
    this.cells = new Int32Array(this.columns * Math.ceil(view.height)).fill(NOTHING);
  }

  /** Notes where a rail runs, given its points in the layout. */
  addRail(railIndex, points) {
    const pixels = points.map((point) => this.view.toScreen(point));
    for (let next = 1; next < pixels.length; next++) {
      this.#addSegment(railIndex, pixels[next - 1], pixels[next]);
    }
  }

  /** Notes a vehicle, a mark or a text, which nothing may cover. */
  take({ left, top, width, height }) {
    const firstColumn = clamp(Math.floor(left / COLUMN_PX), 0, this.columns);
    const endColumn = clamp(Math.ceil((left + width) / COLUMN_PX), 0, this.columns);
    const bottom = Math.min(top + height, this.view.height);
    for (let row = Math.max(Math.floor(top), 0); row < bottom; row++) {
      this.cells.fill(SOLID, row * this.columns + firstColumn, row * this.columns + endColumn);
    }
  }

  /** Whether a rectangle is in sight and empty, but for the rail that a label there would name. */
  isFree(rectangle, ownRailIndex = NOTHING) {
    return this.#holdsOnly(rectangle, (content) => content === NOTHING || content === ownRailIndex);
  }

  /** Whether a rectangle is in sight, and has no vehicle or text in it. */
  hasOnlyRails(rectangle) {
    return this.#holdsOnly(rectangle, (content) => content !== SOLID);
  }

  #holdsOnly({ left, top, width, height }, isAllowed) {
    if (left < 0 || left + width > this.view.width) return false;
    if (top < this.topPx || top + height > this.bottomPx) return false;
    for (let row = Math.floor(top); row < top + height; row++) {
      for (let column = Math.floor(left / COLUMN_PX); column * COLUMN_PX < left + width; column++) {
        if (!isAllowed(this.cells[row * this.columns + column])) return false;
      }
    }
    return true;
  }

  /** Notes a straight piece of a rail, in each column in sight that it crosses. */
  #addSegment(railIndex, [fromX, fromY], [toX, toY]) {
    if (Math.max(fromY, toY) < 0 || Math.min(fromY, toY) > this.view.height) return;
    const leftX = Math.min(fromX, toX);
    const rightX = Math.max(fromX, toX);
    const lastColumn = Math.min(Math.floor(rightX / COLUMN_PX), this.columns - 1);
    for (let column = Math.max(Math.floor(leftX / COLUMN_PX), 0); column <= lastColumn; column++) {
      let entryY = fromY;
      let exitY = toY;
      if (rightX > leftX) {
        const slope = (toY - fromY) / (toX - fromX);
        entryY = fromY + slope * (clamp(column * COLUMN_PX, leftX, rightX) - fromX);
        exitY = fromY + slope * (clamp((column + 1) * COLUMN_PX, leftX, rightX) - fromX);
      }
      this.#addInColumn(railIndex, column, Math.min(entryY, exitY), Math.max(entryY, exitY) + 0.5);
    }
  }

  #addInColumn(railIndex, column, top, bottom) {
    const end = Math.min(bottom, this.view.height);
    for (let row = Math.max(Math.floor(top), 0); row < end; row++) {
      const cell = row * this.columns + column;
      const isAlone = this.cells[cell] === NOTHING || this.cells[cell] === railIndex;
      this.cells[cell] = isAlone ? railIndex : SEVERAL_RAILS;
    }
  }
}
