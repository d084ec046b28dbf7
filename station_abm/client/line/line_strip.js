// The strip diagram: a part of the line with its tracks, signals and trains, under a map of the whole.

import { blankContext } from "station_abm/common/canvas.js";
import { PAPER } from "station_abm/common/colours.js";
import { button, el } from "station_abm/common/dom.js";
import { CLICK_SLACK_PX, nearestOf, onWheelZoom, opensMenu, ZOOM_STEP } from "station_abm/common/pointer.js";
import { CLOSED, SLOWED, WAITING } from "station_abm/line/line_replay.js";
import { lineSentence } from "station_abm/line/line_words.js";
import { StripPainter } from "station_abm/line/strip_drawing.js";
import { MAP_Y, StripView } from "station_abm/line/strip_view.js";

const MOST_CATEGORIES = 7; // further ones repeat the colours
const REACH_PX = 14;

/** The picture of a line. A press on its map goes there; elsewhere a drag pans, and a click picks a train. */
export class LineStrip {
  view = new StripView();
  chosen = null; // a train's name
  drawnTrains = []; // each with the pixel of its middle
  #drag = null;

  constructor(playhead) {
    this.playhead = playhead;
    this.canvas = el("canvas");
    this.tools = el("div", { className: "tools" });
    this.legend = el("div", { className: "legend" });
    const top = el("div", { className: "top" }, this.tools, this.legend);
    this.element = el("div", { className: "line-strip" }, this.canvas, top);
    onWheelZoom(this.canvas, (factor, x) => this.zoom(factor, x));
    this.canvas.onpointerdown = (event) => this.#press(event);
    this.canvas.onpointermove = (event) => this.#dragTo(event.offsetX);
    this.canvas.onpointerup = (event) => this.#release(event);
  }

  /** Shows a `LineReplay`. Another line opens on its first window, and the same one stays as it was. */
  show(replay) {
    const isSameLine = this.replay?.fromM === replay.fromM && this.replay?.toM === replay.toM;
    this.replay = replay;
    if (!isSameLine) this.view = new StripView();
    this.view.setLine(replay);
    if (!isSameLine) this.lookAt(openingPlaceM(replay));
    this.#makeLegend(replay);
    this.tools.replaceChildren(
      button(replay.labels.zoomIn, () => this.zoom(ZOOM_STEP), "+"),
      button(replay.labels.zoomOut, () => this.zoom(1 / ZOOM_STEP), "−"),
      button(replay.labels.whole, () => this.fit()),
    );
    this.resize();
  }

  /** What the picture shows, in words. */
  sentence(timeS) {
    return lineSentence(this.replay, timeS, this.chosen);
  }

  /** Marks a train by its name, or none if null. */
  choose(name) {
    this.chosen = name;
    this.playhead.redraw();
  }

  /** Brings a place to the middle. */
  lookAt(atM) {
    this.view.lookAt(atM);
    this.playhead.redraw();
  }

  /** Enlarges the strip about an x, or about its middle. */
  zoom(factor, x) {
    this.view.zoom(factor, x);
    this.playhead.redraw();
  }

  /** Shows the whole line. */
  fit() {
    this.view.fit();
    this.playhead.redraw();
  }

  resize() {
    this.view.width = this.canvas.clientWidth;
    this.view.height = this.canvas.clientHeight;
  }

  draw(timeS) {
    const context = blankContext(this.canvas, this.view.width, this.view.height, PAPER);
    const moment = this.replay.momentAt(timeS);
    const painter = new StripPainter(context, this.view, this.replay, moment);
    painter.drawMap();
    painter.drawLimits();
    painter.drawSections();
    painter.drawStations();
    this.drawnTrains = [];
    for (const state of moment.trains) {
      const isChosen = state.train.name === this.chosen;
      this.drawnTrains.push(painter.drawTrain(state, isChosen));
    }
  }

  #makeLegend({ scene, trains, limits }) {
    const { categories, causes, labels } = scene;
    const entries = categories
      .slice(0, MOST_CATEGORIES)
      .map(({ name, colour }) => legendEntry(name, "background", colour));
    entries.push(legendEntry(labels.waiting, "border", `2px solid ${WAITING}`));
    for (const [cause, { mark }] of causes.entries()) {
      const occurs = (train) => train.waits.some((wait) => wait.cause === cause);
      if (mark && trains.some(occurs)) {
        entries.push(legendEntry(labels.overtaken, "border", `2px solid ${mark}`));
      }
    }
    entries.push(legendEntry(labels.window, "background", `${CLOSED}55`));
    if (limits.length) entries.push(legendEntry(labels.limit, "background", `${SLOWED}88`));
    if (trains.some((train) => train.booked.length)) {
      entries.push(legendEntry(labels.booked, "borderBottom", "2px dashed"));
    }
    this.legend.replaceChildren(...entries);
  }

  #press(event) {
    if (opensMenu(event)) return;
    const { offsetX, offsetY, pointerId } = event;
    const isOnMap = Math.abs(offsetY - MAP_Y) < REACH_PX;
    this.#drag = { x: offsetX, y: offsetY, isOnMap, centreM: this.view.centreM };
    this.#dragTo(offsetX);
    this.canvas.setPointerCapture(pointerId);
  }

  #dragTo(x) {
    const drag = this.#drag;
    if (!drag) return;
    if (drag.isOnMap) {
      this.lookAt(this.view.mapPlaceM(x));
    } else {
      this.lookAt(drag.centreM - (x - drag.x) / this.view.pxPerM);
    }
  }

  #release(event) {
    const drag = this.#drag;
    this.#drag = null;
    if (!drag || drag.isOnMap || Math.abs(event.offsetX - drag.x) >= CLICK_SLACK_PX) return;
    this.choose(this.#trainNear(drag.x, drag.y)?.name ?? null);
  }

  #trainNear(x, y) {
    // A train is long, so the reach along it is too.
    const awayPx = (drawn) => Math.hypot((drawn.x - x) / 2, drawn.y - y);
    return nearestOf(this.drawnTrains, awayPx, REACH_PX)?.train;
  }
}

/** The middle of the first window's section, or else the start of the line. */
function openingPlaceM({ windows, sections, fromM }) {
  if (!windows.length) return fromM;
  const { blocks } = sections[windows[0].section];
  return (blocks[0] + blocks.at(-1)) / 2;
}

function legendEntry(name, property, value) {
  const sign = el("i");
  sign.style[property] = value;
  return el("span", {}, sign, name);
}
