// A route panel: its tracks with their lit sections, and a button for each signal and each track.

import { el, setClass, setText } from "station_abm/common/dom.js";

const MARGIN_PX = { side: 14, top: 40, bottom: 40 };
const MOST_PX_PER_M = 19; // across the tracks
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
  #face = el("div", { className: "mimic-face" }, this.#drawing, this.#buttons);
  #signals = new Map();
  #tracks = new Map();
  #timeS = 0;
  element = el("div", { className: "mimic" }, this.#face, this.#legend);

  /** Shows a replay. The buttons stay from one to the next, so that a click never falls between two. */
  show(replay) {
    this.replay = replay;
    const { labels, signals, tracks } = replay.scene;
    const entries = LEGEND.map((state) => el("span", {}, el("i", { className: state }), labels[state]));
    this.#legend.replaceChildren(...entries);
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
    const button = this.#signals.get(name);
    const side = facesEast ? "east" : "west";
    setClass(button, `signal ${side}`);
    button.dataset.aspect = moment.signal.get(name).state;
    button.dataset.signal = name;
    button.ariaLabel = `${this.replay.scene.labels.signal} ${name}`;
    button.ariaPressed = name === this.marks.signal;
    this.#place(button, at);
  }

  #drawTrack({ name, at, length }, moment) {
    const button = this.#tracks.get(name);
    const { labels } = this.replay.scene;
    const [, lengthLabel, occupantLabel] = button.children;
    setClass(button, this.marks.ends?.includes(name) ? "track-end offered" : "track-end");
    const hasFailed = moment.failures.some((failure) => failure.kind === "track" && failure.name === name);
    const occupant = moment.section.get(`track ${name}`)?.occupant || (hasFailed ? "?" : "");
    setText(occupantLabel, occupant);
    setText(lengthLabel, occupant ? "" : `${length} ${labels.metres}`);
    button.dataset.track = name;
    button.ariaPressed = name === this.marks.track;
    this.#place(button, at);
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
    const widthPx = this.#face.clientWidth - 2 * MARGIN_PX.side;
    const heightPx = this.#face.clientHeight - MARGIN_PX.top - MARGIN_PX.bottom;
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

  #place(button, at) {
    const [x, y] = this.#pixel(at);
    button.style.left = `${x}px`;
    button.style.top = `${y}px`;
  }

  #lines(polylines, className) {
    const strokes = polylines.map((line) => `M${line.map((point) => this.#pixel(point)).join("L")}`);
    return svg("path", { d: strokes.join(""), class: className });
  }
}
