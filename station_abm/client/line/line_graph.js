// The time-distance graph. It turns its page as the playhead runs on, and its windows can be dragged.

import { blankContext, sharpContext } from "station_abm/common/canvas.js";
import { PLAYHEAD } from "station_abm/common/colours.js";
import { el } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { onWheelZoom } from "station_abm/common/pointer.js";
import { DAY_S, during, HOUR_S } from "station_abm/common/times.js";
import { GraphPage } from "station_abm/line/graph_page.js";
import { drawSegment, drawText, PALE } from "station_abm/line/line_drawing.js";

const SNAP_S = 1800;

function snapped(timeS) {
  return Math.round(timeS / SNAP_S) * SNAP_S;
}

/** A line's graph on any playhead. A press on it moves the playhead there. */
export class LineGraph {
  page = new GraphPage();
  onWindowEdit = null; // if set, windows can be moved and added, and this is told of each change
  #still = el("canvas"); // the page, which is drawn only when it changes
  #stillKey = null;
  #drag = null;
  #movedWindow = null; // where a dragged window would go; it stays until the new scene comes

  /** With a `strip`, the graph marks its chosen train and the part of the line that it shows. */
  constructor(playhead, strip = null) {
    this.playhead = playhead;
    this.strip = strip;
    this.canvas = el("canvas");
    this.element = el("div", { className: "line-graph" }, this.canvas);
    onWheelZoom(this.canvas, (factor) => this.#zoom(factor));
    this.canvas.onpointerdown = (event) => this.#press(event);
    this.canvas.onpointermove = (event) => this.#move(event);
    this.canvas.onpointerup = () => this.#release();
    this.canvas.ondblclick = (event) => this.#addWindow(event);
  }

  /** Shows a `LineReplay`. */
  show(replay) {
    this.replay = replay;
    this.page.replay = replay;
    this.#movedWindow = null;
    this.resize();
  }

  /** Makes the page start at a time and hold so many seconds. */
  setPage(startS, spanS) {
    this.page.startS = startS;
    this.page.spanS = spanS;
    this.playhead.redraw();
  }

  resize() {
    this.page.setSize(this.canvas.clientWidth, this.canvas.clientHeight);
    this.#stillKey = null;
  }

  draw(timeS) {
    const { page } = this;
    if (!page.width || !page.height) return;
    this.#turnPageTo(timeS);
    this.#updateStill();
    const context = sharpContext(this.canvas, page.width, page.height);
    context.drawImage(this.#still, 0, 0, page.width, page.height);
    if (this.strip) this.#markStripPart(context, this.strip.view);
    if (this.#movedWindow) page.drawWindow(context, this.#movedWindow, true);
    const x = page.x(timeS);
    drawSegment(context, [x, page.top - 4], [x, page.bottom + 4], PLAYHEAD, 2);
  }

  #turnPageTo(timeS) {
    const { page } = this;
    const shownS = Math.min(timeS, Math.max(this.replay.durationS - 1, 0)); // the end opens no empty page
    if (shownS < page.startS || shownS >= page.endS) {
      page.startS = Math.floor(shownS / page.spanS) * page.spanS;
    }
  }

  #updateStill() {
    const { page } = this;
    const chosenName = this.strip?.chosen;
    const key = JSON.stringify([page.startS, page.spanS, chosenName]);
    if (key === this.#stillKey) return;
    this.#stillKey = key;
    const context = blankContext(this.#still, page.width, page.height, "#fff");
    if (this.onWindowEdit) {
      drawText(context, this.replay.labels.hint, page.right, 12, { align: "right", colour: PALE });
    }
    page.draw(context, chosenName);
  }

  #markStripPart(context, stripView) {
    const { page } = this;
    const x = page.left - 3;
    const top = clamp(page.y(stripView.leftM), page.top, page.bottom);
    const bottom = clamp(page.y(stripView.rightM), page.top, page.bottom);
    drawSegment(context, [x, top], [x, bottom], "#8fb6de", 4);
  }

  /** The playhead stays where it is on the screen. */
  #zoom(factor) {
    const { page } = this;
    const { timeS } = this.playhead;
    const spanS = clamp(page.spanS / factor, HOUR_S, 3 * DAY_S);
    const share = (timeS - page.startS) / page.spanS;
    this.setPage(Math.max(timeS - share * spanS, 0), spanS);
  }

  /** The window at a place of the page, if there is one and it can be moved. */
  #windowAt({ timeS, section }) {
    if (!this.onWindowEdit) return undefined;
    return during(this.replay.windows, timeS).findLast((window) => window.section === section);
  }

  #press(event) {
    const place = this.page.placeAt(event.offsetX, event.offsetY);
    this.canvas.setPointerCapture(event.pointerId);
    this.#drag = { fromS: place.timeS, window: this.#windowAt(place) };
    this.playhead.seek(place.timeS);
  }

  #move(event) {
    const place = this.page.placeAt(event.offsetX, event.offsetY);
    this.canvas.style.cursor = this.#windowAt(place) ? "move" : "crosshair";
    if (!this.#drag) return;
    if (this.#drag.window) {
      this.#moveWindow(this.#drag.window, place.section, snapped(place.timeS - this.#drag.fromS));
    } else {
      this.playhead.seek(place.timeS);
    }
  }

  #moveWindow(window, section, shiftS) {
    const hasMoved = shiftS !== 0 || section !== window.section;
    const moved = { ...window, section, start: window.start + shiftS, end: window.end + shiftS, shiftS };
    this.#movedWindow = hasMoved ? moved : null;
    this.playhead.redraw();
  }

  #release() {
    if (this.#drag?.window && this.#movedWindow) {
      const { index, section, shiftS } = this.#movedWindow;
      this.onWindowEdit({ index, section, shift_s: shiftS });
    }
    this.#drag = null;
  }

  #addWindow(event) {
    const place = this.page.placeAt(event.offsetX, event.offsetY);
    if (!this.onWindowEdit || this.#windowAt(place)) return;
    const sceneStartS = (this.replay.scene.firstDay - 1) * DAY_S;
    this.onWindowEdit({ section: place.section, start_s: sceneStartS + snapped(place.timeS) });
  }
}
