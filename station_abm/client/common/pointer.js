// What the mouse's clicks, drags and wheel mean on any picture.

import { clamp } from "station_abm/common/numbers.js";

/** A press that moves less than this is a click, and not a drag. */
export const CLICK_SLACK_PX = 4;

/** How much a zoom button or key enlarges a picture. */
export const ZOOM_STEP = 1.5;

const WHEEL_LINE_PX = 30; // some browsers count the wheel's turn in lines

/** Calls `onClick` for a click on a canvas that is not the end of a drag. */
export function onPlainClick(canvas, onClick) {
  let press = null;
  canvas.addEventListener("pointerdown", (event) => {
    press = event;
  });
  canvas.addEventListener("click", (event) => {
    if (!press) return;
    const movedPx = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
    if (movedPx < CLICK_SLACK_PX) onClick(event);
  });
}

/** Calls `onZoom(factor, x, y)` for a turn of the wheel over a canvas, and keeps the page from scrolling. */
export function onWheelZoom(canvas, onZoom) {
  const turn = (event) => {
    event.preventDefault();
    const turnPx = event.deltaMode ? event.deltaY * WHEEL_LINE_PX : event.deltaY;
    onZoom(Math.exp(-clamp(turnPx, -200, 200) / 400), event.offsetX, event.offsetY);
  };
  canvas.addEventListener("wheel", turn, { passive: false });
}

/** Whether a press opens the browser's menu. That may swallow the release, so it must start no drag. */
export function opensMenu(event) {
  return event.button === 2;
}

/** Whether a click adds to a selection, because Shift, Ctrl or Command is held. */
export function addsToSelection(event) {
  return event.shiftKey || event.ctrlKey || event.metaKey;
}

/** The nearest of some things that is within reach, or null. `awayPx(thing)` is how far off each is. */
export function nearestOf(things, awayPx, reachPx) {
  let nearest = null;
  let leastPx = reachPx;
  for (const thing of things) {
    const ownPx = awayPx(thing);
    if (ownPx < leastPx) {
      nearest = thing;
      leastPx = ownPx;
    }
  }
  return nearest;
}

/**
 * The place that is nearest to a pixel on a line through other pixels. It is `awayPx` off, and lies at
 * a `share` of the way to the pixel whose index is `next`.
 */
export function nearestOnLine(pixels, x, y) {
  let nearest = { next: 1, share: 0, awayPx: Infinity };
  for (let next = 1; next < pixels.length; next++) {
    const [fromX, fromY] = pixels[next - 1];
    const [toX, toY] = pixels[next];
    const dx = toX - fromX;
    const dy = toY - fromY;
    const projection = ((x - fromX) * dx + (y - fromY) * dy) / (dx ** 2 + dy ** 2 || 1);
    const share = clamp(projection, 0, 1);
    const awayPx = Math.hypot(fromX + share * dx - x, fromY + share * dy - y);
    if (awayPx < nearest.awayPx) nearest = { next, share, awayPx };
  }
  return nearest;
}
