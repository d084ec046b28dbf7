// The time-distance graph. It turns its page as the playhead runs on.

import { blankContext, sharpContext } from "station_abm/common/canvas.js";
import { PLAYHEAD } from "station_abm/common/colours.js";
import { button, el } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { onPlainClick, onWheelZoom, opensMenu } from "station_abm/common/pointer.js";
import { DAY_S, HOUR_S } from "station_abm/common/times.js";
import { GraphPage } from "station_abm/line/graph_page.js";
import { drawTrains, trainNear } from "station_abm/line/graph_trains.js";
import { drawChosenWindow, drawWorks } from "station_abm/line/graph_works.js";
import { drawSegment } from "station_abm/line/line_drawing.js";
import { WindowEditor } from "station_abm/line/window_editor.js";

const WEEK_S = 7 * DAY_S;

/** A line's graph on any playhead. A press on it moves the playhead there, and a click picks a train. */
export class LineGraph {
  page = new GraphPage();
  editor = null;
  #ownChosen = null; // a train's name, where there is no strip to keep it
  #still = el("canvas"); // the page, which is drawn only when it changes
  #stillKey = null;
  #dragged = null; // "window" or "playhead"

  /** With a `strip`, the graph shares its chosen train and marks the part of the line that it shows. */
  constructor(playhead, strip = null) {
    this.playhead = playhead;
    this.strip = strip;
    this.canvas = el("canvas");
    this.spans = el("div", { className: "spans" });
    this.bar = el("div", { className: "graph-bar" }, this.spans);
    this.element = el("div", { className: "line-graph" }, this.canvas, this.bar);
    onWheelZoom(this.canvas, (factor) => this.#zoomTo(this.page.spanS / factor));
    onPlainClick(this.canvas, (event) => this.#pickTrain(event));
    this.canvas.onpointerdown = (event) => this.#press(event);
    this.canvas.onpointermove = (event) => this.#move(event);
    this.canvas.onpointerup = () => this.#release();
    this.canvas.ondblclick = (event) => this.editor?.addAt(event.offsetX, event.offsetY);
  }

  /** The name of the train that is marked, or null. */
  get chosen() {
    return this.strip ? this.strip.chosen : this.#ownChosen;
  }

  /** Marks a train by its name, or none if null. */
  choose(name) {
    this.#ownChosen = name;
    this.strip?.choose(name);
    this.playhead.redraw();
  }

  /** Lets the user change the windows. `WindowEditor` says what `onEdit` is told. */
  editWindows(onEdit) {
    this.editor = new WindowEditor(this, onEdit);
    this.bar.prepend(this.editor.element);
  }

  /** Shows a `LineReplay`. */
  show(replay) {
    this.replay = replay;
    this.page.replay = replay;
    this.page.spanS = Math.min(this.page.spanS, this.#longestSpanS());
    this.editor?.show(replay);
    this.#makeSpanButtons();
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
    const { page, editor } = this;
    if (!page.width || !page.height) return;
    this.#turnPageTo(timeS);
    this.#updateStill();
    const context = sharpContext(this.canvas, page.width, page.height);
    context.drawImage(this.#still, 0, 0, page.width, page.height);
    if (this.strip) this.#markStripPart(context, this.strip.view);
    if (editor?.chosen) drawChosenWindow(context, page, editor.draft ?? editor.chosen);
    const x = page.x(timeS);
    drawSegment(context, [x, page.top - 4], [x, page.bottom + 4], PLAYHEAD, 2);
  }

  #longestSpanS() {
    return Math.max(this.replay.durationS, DAY_S);
  }

  /** A scene of several days can be seen a day, a week or all at a time. */
  #makeSpanButtons() {
    const { labels, durationS } = this.replay;
    const spans = [];
    if (labels.oneDay && durationS > DAY_S) {
      spans.push([labels.oneDay, DAY_S]);
      if (durationS > WEEK_S) spans.push([labels.oneWeek, WEEK_S]);
      spans.push([labels.allDays, durationS]);
    }
    const turnTo = (spanS) => this.setPage(this.#pageStartS(this.playhead.timeS, spanS), spanS);
    this.spans.replaceChildren(...spans.map(([label, spanS]) => button(label, () => turnTo(spanS))));
  }

  /** The end of the scene opens no empty page. */
  #pageStartS(timeS, spanS) {
    const shownS = Math.min(timeS, Math.max(this.replay.durationS - 1, 0));
    return Math.floor(shownS / spanS) * spanS;
  }

  #turnPageTo(timeS) {
    const { page } = this;
    if (timeS < page.startS || timeS >= page.endS) page.startS = this.#pageStartS(timeS, page.spanS);
  }

  #updateStill() {
    const { page, chosen } = this;
    const key = JSON.stringify([page.startS, page.spanS, chosen]);
    if (key === this.#stillKey) return;
    this.#stillKey = key;
    const context = blankContext(this.#still, page.width, page.height, "#fff");
    page.drawAxes(context);
    drawWorks(context, page);
    drawTrains(context, page, chosen);
  }

  #markStripPart(context, stripView) {
    const { page } = this;
    const x = page.left - 3;
    const top = clamp(page.y(stripView.leftM), page.top, page.bottom);
    const bottom = clamp(page.y(stripView.rightM), page.top, page.bottom);
    drawSegment(context, [x, top], [x, bottom], "#8fb6de", 4);
  }

  /** The playhead stays where it is on the screen. */
  #zoomTo(wantedS) {
    const { page } = this;
    const { timeS } = this.playhead;
    const longestS = this.#longestSpanS();
    const spanS = clamp(wantedS, HOUR_S, longestS);
    const share = (timeS - page.startS) / page.spanS;
    this.setPage(clamp(timeS - share * spanS, 0, longestS - spanS), spanS);
  }

  #press(event) {
    if (opensMenu(event)) return;
    const { offsetX, offsetY, pointerId } = event;
    this.canvas.setPointerCapture(pointerId);
    this.#dragged = this.editor?.take(offsetX, offsetY) ? "window" : "playhead";
    this.playhead.seek(this.page.placeAt(offsetX, offsetY).timeS);
  }

  #move({ offsetX, offsetY }) {
    if (this.#dragged === "window") {
      this.editor.dragTo(offsetX, offsetY);
    } else if (this.#dragged === "playhead") {
      this.playhead.seek(this.page.placeAt(offsetX, offsetY).timeS);
    } else {
      this.canvas.style.cursor = this.editor?.cursorAt(offsetX, offsetY) ?? "crosshair";
    }
  }

  #release() {
    if (this.#dragged === "window") this.editor.apply();
    this.#dragged = null;
  }

  #pickTrain({ offsetX, offsetY }) {
    this.choose(trainNear(this.page, offsetX, offsetY)?.name ?? null);
  }
}
