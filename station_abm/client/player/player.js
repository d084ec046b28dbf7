// The frame that every player has: pictures above the transport, a panel beside them, and keys.

import { el } from "station_abm/common/dom.js";
import { sorted } from "station_abm/common/numbers.js";
import { ZOOM_STEP } from "station_abm/common/pointer.js";
import { Playhead } from "station_abm/player/playhead.js";
import { Transport } from "station_abm/player/transport.js";

const SAME_TIME_S = 1e-6;
const TAKES_KEYS = "input:not([type=range]), select, textarea, [role=listbox], [role=menu]";

/**
 * A player puts parts on one playhead. Each part has an `element`, and knows only the playhead.
 *
 * A kind of player extends this class, and adds its pictures and its panel. Its `show(scene, timeS)` sets
 * `replay`, calls `begin` and hands the scene to its parts. One that has no single replay gives its own
 * `sentence`, `clock`, `stops` and `lanes`.
 */
export class Player {
  playhead = new Playhead();
  labels = null; // until a scene is shown
  replay = null;
  /** What each key does, by its `code` or else its `key`. */
  keys = {
    " ": () => this.playhead.toggle(),
    ArrowLeft: () => this.stepBack(),
    ArrowRight: () => this.stepOn(),
    Home: () => this.playhead.seek(0),
    End: () => this.playhead.seek(Infinity),
  };
  #panel = null;
  #sizeObserver = new ResizeObserver(() => this.#resize());
  #onKey = (event) => this.#pressKey(event);

  /** The user chooses among `speeds`, and starts at `speed`. */
  constructor(parent, { speed, speeds }) {
    this.playhead.speed = speed;
    this.transport = new Transport(this, speeds);
    this.playhead.parts.add(this.transport);
    this.pictures = el("div", { className: "pictures" });
    this.element = el("div", { className: "player" }, this.pictures, this.transport.element);
    this.element.player = this; // for scripts that drive the page
    parent.append(this.element);
    this.#sizeObserver.observe(this.pictures);
    document.addEventListener("keydown", this.#onKey);
  }

  /** Puts a picture under the others, or above the picture `below`. */
  addPicture(picture, below = null) {
    this.pictures.insertBefore(picture.element, below?.element ?? null);
    this.playhead.parts.add(picture);
  }

  /** Takes a picture or a panel away. */
  removePart(part) {
    part.element.remove();
    this.playhead.parts.delete(part);
  }

  /** Puts a panel beside the pictures, in place of any that is there. */
  setPanel(panel) {
    if (this.#panel) this.removePart(this.#panel);
    this.#panel = panel;
    this.element.append(panel.element);
    this.playhead.parts.add(panel);
  }

  /** Makes + and − call `zoom(factor)`, and F call `fit()`. */
  addZoomKeys(zoom, fit) {
    this.keys["+"] = () => zoom(ZOOM_STEP);
    this.keys["="] = () => zoom(ZOOM_STEP);
    this.keys["-"] = () => zoom(1 / ZOOM_STEP);
    this.keys.KeyF = fit;
  }

  /** Readies the clock and the transport for a new scene, with room for a sentence of so many lines. */
  begin(labels, durationS, sentenceLines = 1) {
    this.labels = labels;
    this.playhead.durationS = durationS;
    this.playhead.pause();
    this.transport.show(sentenceLines);
  }

  /** The words in the transport. */
  sentence(timeS) {
    return this.replay.sentence(timeS);
  }

  /** A time as the transport shows it. */
  clock(timeS) {
    return this.replay.clock(timeS);
  }

  /** The times that Previous and Next go to. */
  stops() {
    return this.replay.stops();
  }

  /** The rows of `{ start, end, colour }` under the scrubber. */
  lanes() {
    return this.replay.lanes();
  }

  /** Pauses at the stop before the playhead. */
  stepBack() {
    const limitS = this.playhead.timeS - SAME_TIME_S;
    this.#pauseAt(this.#allStops().findLast((stopS) => stopS < limitS));
  }

  /** Pauses at the stop after the playhead. */
  stepOn() {
    const limitS = this.playhead.timeS + SAME_TIME_S;
    this.#pauseAt(this.#allStops().find((stopS) => stopS > limitS));
  }

  /** What a key's press does here, if anything. */
  actionOf(event) {
    return this.keys[event.code] ?? this.keys[event.key];
  }

  /** Lets go of the page's keys and frames. */
  close() {
    this.#sizeObserver.disconnect();
    document.removeEventListener("keydown", this.#onKey);
    this.playhead.close();
  }

  #allStops() {
    return sorted([0, this.playhead.durationS, ...this.stops()]);
  }

  #pauseAt(stopS) {
    this.playhead.pause();
    if (stopS !== undefined) this.playhead.seek(stopS);
  }

  #resize() {
    if (this.labels) this.playhead.resize();
  }

  #pressKey(event) {
    const isTyping = event.target.closest?.(TAKES_KEYS);
    const isPressingButton = event.key === " " && event.target.matches?.("button:focus-visible, summary");
    const isBrowserShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (!this.labels || isTyping || isPressingButton || isBrowserShortcut) return;
    const action = this.actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  }
}
