// The time-distance graph. It turns its page as the playhead runs on, and its windows can be dragged.

import { clamp, el, sharpContext } from "../player/dom.js";
import { headOf, LINE_DAY } from "./line_replay.js";
import { LINE_INK, lineStroke, lineText } from "./line_strip.js";

const GRAPH = { left: 84, right: 14, top: 24, bottom: 22, snap: 1800 };

export class LineGraph {
  start = 0;
  span = LINE_DAY;

  constructor(player) {
    this.player = player;
    this.canvas = el("canvas");
    this.sheet = el("canvas"); // all but the playhead, drawn once for each page
    this.element = el("div", { className: "line-graph" }, this.canvas);
    this.canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.canvas.onpointerdown = (event) => this.press(event);
    this.canvas.onpointermove = (event) => this.move(event);
    this.canvas.onpointerup = () => this.release();
    this.canvas.ondblclick = (event) => this.add(event);
  }

  show(replay) {
    [this.replay, this.held] = [replay, null];
    this.resize();
  }

  resize() {
    [this.width, this.height, this.page] = [this.canvas.clientWidth, this.canvas.clientHeight, null];
  }

  x(time) {
    return GRAPH.left + ((time - this.start) / this.span) * (this.width - GRAPH.left - GRAPH.right);
  }

  y(at) {
    const { from, to } = this.replay;
    return GRAPH.top + ((at - from) / (to - from)) * (this.height - GRAPH.top - GRAPH.bottom);
  }

  pointed({ offsetX, offsetY }) {
    const { stations } = this.replay;
    const share = clamp((offsetX - GRAPH.left) / (this.width - GRAPH.left - GRAPH.right), 0, 0.9999);
    const section = clamp(stations.findLastIndex(({ at }) => this.y(at) <= offsetY), 0, stations.length - 2);
    return { time: this.start + share * this.span, section };
  }

  windowAt({ time, section }) {
    const isUnder = (each) => each.section === section && each.start <= time && time < each.end;
    return this.player.onWindow && this.replay.windows.findLast(isUnder);
  }

  wheel(event) {
    event.preventDefault();
    const { time } = this.player;
    const span = clamp(this.span * Math.exp(event.deltaY / 400), 3600, 3 * LINE_DAY);
    [this.start, this.span] = [Math.max(time - ((time - this.start) * span) / this.span, 0), span];
    this.player.redraw();
  }

  press(event) {
    const from = this.pointed(event);
    this.canvas.setPointerCapture(event.pointerId);
    this.drag = { from, window: this.windowAt(from) };
    this.player.seek(from.time);
  }

  move(event) {
    const to = this.pointed(event);
    this.canvas.style.cursor = this.windowAt(to) ? "move" : "crosshair";
    if (!this.drag) return;
    const { from, window } = this.drag;
    if (!window) return this.player.seek(to.time);
    const shift = Math.round((to.time - from.time) / GRAPH.snap) * GRAPH.snap;
    const hasMoved = shift || to.section !== window.section;
    this.held = hasMoved && { ...window, section: to.section, start: window.start + shift, end: window.end + shift, shift };
    this.player.redraw();
  }

  release() {
    const { held } = this;
    if (this.drag?.window && held) this.player.onWindow({ index: held.index, section: held.section, shift_s: held.shift });
    this.drag = null;
  }

  add(event) {
    const { time, section } = this.pointed(event);
    if (this.windowAt({ time, section })) return;
    const start = Math.round(time / GRAPH.snap) * GRAPH.snap + (this.replay.firstDay - 1) * LINE_DAY;
    this.player.onWindow?.({ section, start_s: start });
  }

  draw(time) {
    if (!this.width || !this.height) return;
    const shown = Math.min(time, Math.max(this.replay.duration - 1, 0));
    if (shown < this.start || shown >= this.start + this.span) this.start = Math.floor(shown / this.span) * this.span;
    const page = [this.start, this.span, this.player.chosen].join();
    if (page !== this.page) this.drawSheet(sharpContext(this.sheet, this.width, this.height));
    this.page = page;
    const context = sharpContext(this.canvas, this.width, this.height);
    context.drawImage(this.sheet, 0, 0, this.width, this.height);
    const { centre, span } = this.player.strip; // what the strip shows
    const [low, high] = [-1, 1].map((side) => clamp(this.y(centre + (side * span) / 2), GRAPH.top, this.height - GRAPH.bottom));
    lineStroke(context, [[GRAPH.left - 3, low], [GRAPH.left - 3, high]], "#8fb6de", 4);
    if (this.held) this.drawWindow(context, this.held, this.player.timeOfDay(this.held.start));
    lineStroke(context, [[this.x(time), GRAPH.top - 4], [this.x(time), this.height - GRAPH.bottom + 4]], "#e5451f", 2);
  }

  drawSheet(context) {
    const { replay, player } = this;
    const [end, right, bottom] = [this.start + this.span, this.width - GRAPH.right, this.height - GRAPH.bottom];
    context.fillStyle = "#fff";
    context.fillRect(0, 0, this.width, this.height);
    const every = [600, 1800, 3600, 7200, 21600].find((step) => this.x(this.start + step) - GRAPH.left > 44) ?? LINE_DAY;
    for (let time = Math.ceil(this.start / every) * every; time < end; time += every) {
      lineStroke(context, [[this.x(time), GRAPH.top], [this.x(time), bottom]], time % LINE_DAY ? "#e6eaee" : LINE_INK.rail);
      lineText(context, player.timeOfDay(time), this.x(time), bottom + 12, { size: 11, colour: LINE_INK.pale });
    }
    lineText(context, player.dayOf(this.start), GRAPH.left, 12, { align: "left", bold: true });
    if (player.onWindow) lineText(context, replay.labels.hint, right, 12, { align: "right", colour: LINE_INK.pale });
    this.drawStations(context, right);
    context.save();
    context.beginPath();
    context.rect(GRAPH.left, GRAPH.top - 5, right - GRAPH.left, bottom - GRAPH.top + 10);
    context.clip();
    for (const each of replay.windows) if (each.end > this.start && each.start < end) this.drawWindow(context, each);
    const trains = replay.trains.filter(({ entered, left, motion }) => motion.length && entered < end && left > this.start);
    for (const train of trains) this.drawTrain(context, train, train.name === player.chosen);
    for (const train of trains) {
      for (const [start, until] of train.waits.filter(([start]) => start < replay.duration)) {
        const y = this.y(train.sign * headOf(train, start + 0.5).head);
        lineStroke(context, [[this.x(start), y], [this.x(Math.min(until, replay.duration)), y]], LINE_INK.waiting, 2.5);
      }
    }
    context.restore();
  }

  drawStations(context, right) {
    const taken = [];
    for (const station of this.replay.byRank) {
      const y = this.y(station.at);
      lineStroke(context, [[GRAPH.left, y], [right, y]], station.chief ? LINE_INK.rail : "#e6eaee");
      if (taken.some((other) => Math.abs(other - y) < 11)) continue;
      taken.push(y);
      const name = station.name.length > 11 ? `${station.name.slice(0, 10)}…` : station.name;
      lineText(context, name, GRAPH.left - 9, y, { align: "right", size: 11, bold: station.chief });
    }
  }

  drawWindow(context, { section, start, end, track }, label) {
    const [top, bottom] = [0, 1].map((side) => this.y(this.replay.stations[section + side].at));
    const box = [this.x(start), top, this.x(end) - this.x(start), bottom - top];
    Object.assign(context, { fillStyle: LINE_INK.closed + (track === "both" || label ? "88" : "40"), strokeStyle: LINE_INK.closed, lineWidth: 1 });
    context.setLineDash([]);
    context.fillRect(...box);
    context.strokeRect(...box);
    if (label) lineText(context, label, box[0] + 4, (top + bottom) / 2, { align: "left", bold: true, size: 14 });
  }

  drawTrain(context, train, isChosen) {
    const { motion, sign } = train;
    const last = Math.min(train.left, train.delivered, this.replay.duration);
    const points = [];
    for (let i = 0; i < motion.length && motion[i] < last; i += 3) points.push([this.x(motion[i]), this.y(sign * motion[i + 1])]);
    points.push([this.x(last), this.y(sign * headOf(train, last).head)]);
    if (isChosen) lineStroke(context, points, LINE_INK.chosen, 7);
    lineStroke(context, points, this.replay.categories[train.category].colour + (isChosen ? "" : "b0"), isChosen ? 2 : 0.8);
  }
}
