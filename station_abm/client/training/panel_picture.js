// A route panel: its tracks with their lit sections, and a button for each signal and each track.

import { button, el, setClass, setText } from "station_abm/common/dom.js";
import { clamp, sorted } from "station_abm/common/numbers.js";
import { ZOOM_STEP } from "station_abm/common/pointer.js";
import { makeRoom } from "station_abm/training/making_room.js";

const MARGIN_PX = { side: 14, top: 40, bottom: 40 };
const MOST_PX_PER_M = 19; // across the tracks
const CROWDED_PX = 32; // between two tracks, below which a signal stands on its track and not beside it
const MOST_ZOOM = 8;
const LEGEND = ["locked", "occupied", "released", "cancelled", "conflict"];

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Draws a `PanelReplay`. A board gives it `onSignal(name)` and `onTrack(name)`, and sets its `marks`. */
export class PanelPicture {
  marks = {}; // the chosen `signal` and `track`, the `ends` on offer, and lines for a `route` and a `conflict`
  onSignal = () => {};
  onTrack = () => {};
  #drawing = svg("svg", {});
  #buttons = el("div");
  #legend = el("p", { className: "mimic-legend" });
  #sheet = el("div", { className: "mimic-sheet" }, this.#drawing, this.#buttons);
  #face = el("div", { className: "mimic-face" }, this.#sheet);
  #zoomIn = button("+", () => this.#zoomBy(ZOOM_STEP));
  #zoomOut = button("−", () => this.#zoomBy(1 / ZOOM_STEP));
  #tools = el("div", { className: "mimic-tools" }, this.#zoomIn, this.#zoomOut);
  #zoom = 1;
  #arranged = ""; // what the buttons' places were last worked out for
  #inView = null; // the chosen signal, once it has been scrolled to
  #signals = new Map();
  #tracks = new Map();
  #timeS = 0;
  element = el("div", { className: "mimic" }, this.#face, this.#legend, this.#tools);

  /** Shows a replay. The buttons stay from one to the next, so that a click never falls between two. */
  show(replay) {
    this.replay = replay;
    const { labels, signals, tracks } = replay.scene;
    const entries = LEGEND.map((state) => el("span", {}, el("i", { className: state }), labels[state]));
    this.#legend.replaceChildren(...entries);
    this.#zoomIn.ariaLabel = labels.zoomIn ?? "+"; // a stored scene may have no such label
    this.#zoomOut.ariaLabel = labels.zoomOut ?? "−";
    if (this.#signals.size) return;
    for (const signal of signals) this.#signals.set(signal.name, this.#signalButton(signal));
    for (const track of tracks) this.#tracks.set(track.name, this.#trackButton(track));
    this.#buttons.append(...this.#signals.values(), ...this.#tracks.values());
  }

  /** The failures at a time, in words. */
  sentence(timeS) {
    const { failures } = this.replay.momentAt(timeS);
    return failures.map((failure) => failure.text).join(" ");
  }

  resize() {
    if (this.replay) this.draw(this.#timeS);
  }

  draw(timeS) {
    this.#timeS = timeS;
    const { scene } = this.replay;
    const moment = this.replay.momentAt(timeS);
    this.#fit(scene.rails.flat());
    const lines = [this.#lines(scene.rails, "rail"), this.#lines(this.marks.conflict ?? [], "conflict")];
    for (const turnout of scene.turnouts) lines.push(...this.#turnout(turnout, moment));
    for (const { name, state, lines: lit } of moment.section.values()) {
      const section = this.#lines(lit, `section ${state}`);
      section.dataset.section = name;
      lines.push(section);
    }
    lines.push(this.#lines(this.marks.route ?? [], "in-hand"));
    this.#drawing.replaceChildren(...lines);
    for (const signal of scene.signals) this.#drawSignal(signal, moment);
    for (const track of scene.tracks) this.#drawTrack(track, moment);
    this.#arrange();
    if (this.marks.signal !== this.#inView) {
      this.#inView = this.marks.signal;
      this.#signals.get(this.#inView)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
  }

  /** The middle of the view stays where it is. */
  #zoomBy(factor) {
    const face = this.#face;
    const before = this.#zoom;
    const middleX = face.scrollLeft + face.clientWidth / 2;
    const middleY = face.scrollTop + face.clientHeight / 2;
    this.#zoom = clamp(before * factor, 1, MOST_ZOOM);
    this.#sheet.style.width = `${100 * this.#zoom}%`;
    this.#sheet.style.height = `${100 * this.#zoom}%`;
    this.resize();
    const grown = this.#zoom / before;
    face.scrollTo(middleX * grown - face.clientWidth / 2, middleY * grown - face.clientHeight / 2);
  }

  /** Signals are placed first, so that they never move when a train's number widens a track's name. */
  #arrange() {
    const arranged = `${this.alongPxPerM} ${this.acrossPxPerM} ${this.#buttons.textContent}`;
    if (arranged === this.#arranged) return;
    this.#arranged = arranged;
    this.#sheet.classList.toggle("crowded", this.#usualSpacingM() * this.acrossPxPerM < CROWDED_PX);
    makeRoom([...this.#signals.values(), ...this.#tracks.values()], this.#sheet);
  }

  #usualSpacingM() {
    const levels = sorted(new Set(this.replay.scene.tracks.map(({ at: [, y] }) => y)));
    const gapsM = levels.slice(1).map((level, index) => level - levels[index]);
    return sorted(gapsM)[Math.floor(gapsM.length / 2)] ?? Infinity;
  }

  #signalButton({ name }) {
    const lamps = el("span", { className: "lamps" }, el("i"), el("i"));
    const onclick = () => this.onSignal(name);
    return el("button", { type: "button", onclick, tabIndex: -1 }, lamps, el("span", {}, name));
  }

  #trackButton({ name }) {
    const onclick = () => this.onTrack(name);
    return el("button", { type: "button", onclick, tabIndex: -1 }, el("b", {}, name), el("small"), el("em"));
  }

  #drawSignal({ name, at, facesEast }, moment) {
    const control = this.#signals.get(name);
    const side = facesEast ? "east" : "west";
    setClass(control, `signal ${side}`);
    control.dataset.aspect = moment.signal.get(name).state;
    control.dataset.signal = name;
    control.ariaLabel = `${this.replay.scene.labels.signal} ${name}`;
    control.ariaPressed = name === this.marks.signal;
    this.#place(control, at);
  }

  #drawTrack({ name, at, length }, moment) {
    const control = this.#tracks.get(name);
    const { labels } = this.replay.scene;
    const [, lengthLabel, occupantLabel] = control.children;
    setClass(control, this.marks.ends?.includes(name) ? "track-end offered" : "track-end");
    const hasFailed = moment.failures.some((failure) => failure.kind === "track" && failure.name === name);
    const occupant = moment.section.get(`track ${name}`)?.occupant || (hasFailed ? "?" : "");
    setText(occupantLabel, occupant);
    setText(lengthLabel, occupant ? "" : `${length} ${labels.metres}`);
    control.dataset.track = name;
    control.ariaPressed = name === this.marks.track;
    this.#place(control, at);
  }

  #turnout({ name, labelAt, isLabelBelow, blades }, moment) {
    const [x, y] = this.#pixel(labelAt);
    const hasFailed = moment.failures.some((failure) => failure.kind === "turnout" && failure.name === name);
    const label = svg(
      "text",
      { x, y: isLabelBelow ? y + 16 : y - 8, class: hasFailed ? "failed" : "" },
      hasFailed ? `${name} ✕` : name,
    );
    return [this.#lines(blades[moment.turnout.get(name).state], "blade"), label];
  }

  /** Along the tracks the drawing fills the face. Across them it is stretched, and centred. */
  #fit(points) {
    const xs = points.map(([x]) => x);
    const ys = points.map(([, y]) => y);
    const widthPx = this.#sheet.clientWidth - 2 * MARGIN_PX.side;
    const heightPx = this.#sheet.clientHeight - MARGIN_PX.top - MARGIN_PX.bottom;
    this.leftM = Math.min(...xs);
    this.middleM = (Math.min(...ys) + Math.max(...ys)) / 2;
    this.alongPxPerM = widthPx / (Math.max(...xs) - this.leftM || 1);
    this.acrossPxPerM = Math.min(MOST_PX_PER_M, heightPx / (Math.max(...ys) - Math.min(...ys) || 1));
    this.middlePx = MARGIN_PX.top + heightPx / 2;
  }

  #pixel([x, y]) {
    return [
      MARGIN_PX.side + (x - this.leftM) * this.alongPxPerM,
      this.middlePx - (y - this.middleM) * this.acrossPxPerM,
    ];
  }

  #place(control, at) {
    const [x, y] = this.#pixel(at);
    control.style.left = `${x}px`;
    control.style.top = `${y}px`;
  }

  #lines(polylines, className) {
    const strokes = polylines.map((line) => `M${line.map((point) => this.#pixel(point)).join("L")}`);
    return svg("path", { d: strokes.join(""), class: className });
  }
}
