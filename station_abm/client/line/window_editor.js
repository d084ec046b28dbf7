// Moving, resizing, adding and removing the windows on a graph, by mouse and by keyboard.

import { button, el, setText } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";

const STEP_S = 1800;
const EDGE_PX = 5;
const SHORTEST_S = STEP_S;

function snapped(timeS) {
  return Math.round(timeS / STEP_S) * STEP_S;
}

/** A window as it would be with its start and its end shifted, and over another section. */
function reshaped(window, { startByS = 0, endByS = 0, section = window.section }) {
  return { ...window, start: window.start + startByS, end: window.end + endByS, section };
}

/**
 * The controls of a graph's windows. `onEdit` is told of each change, as one of:
 * - `{ section, start_s }`, a new window, with its time from the run's first midnight;
 * - `{ index, section, shift_s, longer_s }`, for all the days of a window;
 * - `{ index, remove: true }`.
 */
export class WindowEditor {
  chosen = null; // one day of a window
  draft = null; // where that would go. It stays until the new scene comes.
  #grip = null; // while the mouse holds the window: by which `part`, and from which time

  constructor(graph, onEdit) {
    this.graph = graph;
    this.page = graph.page;
    this.onEdit = onEdit;
    this.hint = el("span", { className: "hint" });
    this.element = el("div", { className: "window-tools" });
    graph.canvas.tabIndex = 0;
    graph.canvas.onkeydown = (event) => this.#pressKey(event);
  }

  /** Takes a new scene, in which the chosen window is found again. */
  show(replay) {
    const last = this.draft ?? this.chosen;
    const itsDays = replay.allWindows.filter((window) => window.index === last?.index);
    const { labels } = replay;
    this.replay = replay;
    this.removeButton = button(labels.removeWindow, () => this.#remove());
    const addButton = button(labels.addWindow, () => this.#addAtPlayhead());
    this.element.replaceChildren(this.hint, addButton, this.removeButton);
    this.graph.canvas.ariaLabel = labels.graphKeys;
    this.#choose(itsDays.find((window) => Math.abs(window.start - last.start) < STEP_S) ?? null);
  }

  /** The mouse's pointer over a pixel, or none if no window is there. */
  cursorAt(x, y) {
    const part = this.#gripAt(x, y)?.part;
    if (!part) return null;
    return part === "middle" ? "move" : "ew-resize";
  }

  /** Takes hold of the window under a pixel, and tells whether there is one. */
  take(x, y) {
    this.#grip = this.#gripAt(x, y);
    this.#choose(this.#grip?.window ?? null);
    return this.#grip !== null;
  }

  /** Drags the window that is held. */
  dragTo(x, y) {
    const { window, part, fromS } = this.#grip;
    const place = this.page.placeAt(x, y);
    const byS = snapped(place.timeS - fromS);
    const spareS = Math.max(window.end - window.start - SHORTEST_S, 0);
    if (part === "start") {
      this.#propose(reshaped(window, { startByS: Math.min(byS, spareS) }));
    } else if (part === "end") {
      this.#propose(reshaped(window, { endByS: Math.max(byS, -spareS) }));
    } else {
      const section = window.section === undefined ? undefined : place.section;
      this.#propose(reshaped(window, { startByS: byS, endByS: byS, section }));
    }
  }

  /** Makes the change that has been dragged or typed, if there is one. */
  apply() {
    const { chosen, draft } = this;
    this.#grip = null;
    if (!draft) return;
    const shiftS = draft.start - chosen.start;
    const longerS = draft.end - chosen.end - shiftS;
    this.onEdit({ index: chosen.index, section: draft.section ?? null, shift_s: shiftS, longer_s: longerS });
  }

  /** Adds a window at a pixel, unless one is there. */
  addAt(x, y) {
    if (this.#gripAt(x, y)) return;
    const { timeS, section } = this.page.placeAt(x, y);
    this.#add(timeS, section);
  }

  #add(timeS, section) {
    this.onEdit({ section, start_s: snapped(this.replay.startS + timeS) });
  }

  #addAtPlayhead() {
    this.#add(this.graph.playhead.timeS, Math.floor((this.replay.sections.length - 1) / 2));
  }

  #remove() {
    if (!this.chosen) return;
    this.onEdit({ index: this.chosen.index, remove: true });
    this.#choose(null);
  }

  #choose(window) {
    const { labels } = this.replay;
    this.chosen = window;
    this.draft = null;
    this.removeButton.disabled = !window;
    setText(this.hint, window ? labels.windowKeys : labels.hint);
    this.hint.title = this.hint.textContent;
    this.graph.playhead.redraw();
  }

  #propose(draft) {
    const isSame = ["start", "end", "section"].every((key) => draft[key] === this.chosen[key]);
    this.draft = isSame ? null : draft;
    this.graph.playhead.redraw();
  }

  /** A narrow window has no edges to take, so that it can still be moved. */
  #gripAt(x, y) {
    const inSight = this.replay.allWindows.filter((window) => this.page.shows(window));
    for (const window of inSight.toReversed()) {
      const { left, right, top, bottom } = this.page.boxOf(window);
      if (y < top || y > bottom || x < left - EDGE_PX || x > right + EDGE_PX) continue;
      let part = "middle";
      if (right - left > 4 * EDGE_PX && x < left + EDGE_PX) part = "start";
      if (right - left > 4 * EDGE_PX && x > right - EDGE_PX) part = "end";
      return { window, part, fromS: this.page.placeAt(x, y).timeS };
    }
    return null;
  }

  #pressKey(event) {
    const action = this.#actionOf(event);
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation(); // the player has other uses for the arrows
    action();
  }

  #actionOf({ key, shiftKey }) {
    if (key === "Insert") return () => this.#addAtPlayhead();
    if (key === "Enter") return this.draft ? () => this.apply() : () => this.#chooseNext();
    if (!this.chosen) return undefined;
    const shift = (byS) => this.#nudge({ startByS: shiftKey ? 0 : byS, endByS: byS });
    return {
      ArrowLeft: () => shift(-STEP_S),
      ArrowRight: () => shift(STEP_S),
      ArrowUp: () => this.#nudgeSection(-1),
      ArrowDown: () => this.#nudgeSection(1),
      Delete: () => this.#remove(),
      Escape: () => this.#choose(null),
    }[key];
  }

  #nudge(change) {
    const draft = reshaped(this.draft ?? this.chosen, change);
    if (draft.end - draft.start >= SHORTEST_S || change.endByS >= change.startByS) this.#propose(draft);
  }

  #nudgeSection(by) {
    const window = this.draft ?? this.chosen;
    if (window.section === undefined) return;
    const section = clamp(window.section + by, 0, this.replay.sections.length - 1);
    this.#propose(reshaped(window, { section }));
  }

  /** Goes round the scene's windows, from the playhead on, and brings the playhead along. */
  #chooseNext() {
    const { playhead } = this.graph;
    const windows = this.replay.allWindows.filter((window) => window.start < playhead.durationS);
    const next = this.chosen
      ? windows[windows.indexOf(this.chosen) + 1]
      : windows.find((window) => window.end > playhead.timeS);
    this.#choose(next ?? windows[0] ?? null);
    if (this.chosen) playhead.seek(this.chosen.start);
  }
}
