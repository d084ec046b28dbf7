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

/** Whether a click adds to a selection, because Shift, Ctrl or Command is held. */
export function addsToSelection(event) {
  return event.shiftKey || event.ctrlKey || event.metaKey;
}
