// The layout editor: a picture, and a panel beside it.

import { el } from "station_abm/common/dom.js";
import { ZOOM_STEP } from "station_abm/common/pointer.js";
import { jointCard, railCard } from "station_abm/layouts/cards.js";
import { DrawingBoard } from "station_abm/layouts/drawing_board.js";
import { keepingTypedText } from "station_abm/layouts/fields.js";
import { EditorTabs } from "station_abm/layouts/tabs.js";

/** Shows a layout and keeps what is selected. It holds no railway logic: the server makes every change. */
export class LayoutEditor {
  scene = null;
  selection = { rails: [] }; // by their names; or a `joint` by its name, or a `guess` by its index
  isProfileOpen = false; // in a rail's card
  #newJointName = null; // of a joint that is being renamed, so that it stays selected
  #sizeObserver = new ResizeObserver(() => this.board.resize());
  #onKey = (event) => this.#pressKey(event);

  /** `send(action, details)` takes a request to the server, which answers with a new scene. */
  constructor(parent, send) {
    this.send = send;
    this.board = new DrawingBoard(this);
    this.tabs = new EditorTabs(this);
    this.heading = el("div", { className: "heading" });
    this.card = el("div", { className: "selection" });
    const panel = el("div", { className: "side" }, this.heading, this.card, this.tabs.bar, this.tabs.list);
    const pictures = el("div", { className: "pictures" }, this.board.element, this.board.strip.element);
    this.element = el("div", { className: "layout-editor" }, pictures, panel);
    this.element.editor = this; // for scripts that drive the page
    parent.append(this.element);
    this.#sizeObserver.observe(this.board.element);
    document.addEventListener("keydown", this.#onKey);
  }

  /** Shows a scene. */
  show(scene) {
    if (scene.opened !== this.scene?.opened) {
      this.selection = { rails: [] };
      this.tabs.open(scene.guesses.length ? "guesses" : "tracks");
    }
    this.#carrySelectionTo(scene);
    this.scene = scene;
    this.faultyRails = new Set(scene.faults.flatMap((fault) => fault.rails));
    this.board.show(scene);
    this.heading.replaceChildren(el("b", {}, scene.name), el("div", { className: "totals" }, scene.totals));
    // The answer to one edit must not take away what is being typed for the next.
    keepingTypedText([this.card, this.tabs.list], () => this.rebuildPanel());
  }

  /** Asks the server for one of the edits of `track/editing`, by its name. */
  edit(name, values) {
    this.send("edit", { name, values });
  }

  /** Asks the server to rename a joint. */
  renameJoint(name, newName) {
    this.edit("rename_turnout", { name, to: newName });
    this.#newJointName = newName;
  }

  /** What the picture should mark, as `LayoutPicture.draw` takes it. */
  marks() {
    const faultyRails = this.tabs.current === "faults" ? this.faultyRails : new Set();
    return { ...this.selection, faultyRails, numbersGuesses: this.tabs.current === "guesses" };
  }

  /** Selects `rails`, a `joint` or a `guess`, or nothing if given `{}`. */
  select(selection) {
    this.selection = { rails: [], ...selection };
    this.rebuildPanel();
    this.tabs.revealSelection();
  }

  /** Selects a rail, or none if it has no name. When adding, a rail that is selected already is let go. */
  selectRail(name, isAdding) {
    const rails = new Set(isAdding ? this.selection.rails : []);
    if (rails.has(name)) {
      rails.delete(name);
    } else if (name) {
      rails.add(name);
    }
    this.select({ rails: [...rails] });
  }

  /** Selects a guess by its index, with the joint that lies there, if any. */
  selectGuess(guess, joint) {
    this.tabs.openAtGuess(guess);
    this.select({ guess, joint });
  }

  /** Makes the selection's card and the tabs again, and redraws the marks. */
  rebuildPanel() {
    // An input that loses its place sends its change; the one that replaces it will.
    for (const input of this.element.querySelectorAll("input")) input.onchange = null;
    this.card.replaceChildren(...this.#selectionCard());
    this.tabs.rebuild();
    this.board.redraw();
  }

  /** Lets go of the page's keys. */
  close() {
    this.#sizeObserver.disconnect();
    document.removeEventListener("keydown", this.#onKey);
  }

  /** What an edit has just made or renamed becomes selected, and what it removed is let go. */
  #carrySelectionTo(scene) {
    if (scene.made && scene.key !== this.scene?.key) this.selection = { rails: [scene.made] };
    if (scene.joints.some((joint) => joint.name === this.#newJointName)) {
      this.selection = { rails: [], joint: this.#newJointName };
    }
    this.#newJointName = null;
    const railNames = new Set(scene.rails.map((rail) => rail.name));
    this.selection.rails = this.selection.rails.filter((name) => railNames.has(name));
  }

  #selectionCard() {
    const rails = this.scene.rails.filter((rail) => this.selection.rails.includes(rail.name));
    if (rails.length) return railCard(this, rails);
    const joint = this.scene.joints.find(({ name }) => name === this.selection.joint);
    return joint ? jointCard(this, joint) : [];
  }

  #pressKey(event) {
    if (event.target.closest?.("input, select, textarea")) return;
    const action = this.#actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  }

  #actionOf({ key, code, ctrlKey, metaKey, shiftKey }) {
    const { rails } = this.selection;
    if (key === "Delete" && rails.length) return () => this.edit("remove", { names: rails });
    if (key === "Escape") return () => this.board.useTool("select");
    if (ctrlKey || metaKey) {
      if (code === "KeyZ") return () => this.send(shiftKey ? "redo" : "undo");
      if (code === "KeyY") return () => this.send("redo");
      return null;
    }
    if (key === "+" || key === "=") return () => this.board.zoom(ZOOM_STEP);
    if (key === "-") return () => this.board.zoom(1 / ZOOM_STEP);
    if (code === "KeyF") return () => this.board.fit();
    return null;
  }
}
