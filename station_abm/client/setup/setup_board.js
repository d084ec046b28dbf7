// The picture of a station that is being set up, with all that a pointer can do on it.

import { button, el } from "station_abm/common/dom.js";
import { addsToSelection, onPlainClick, onWheelZoom, ZOOM_STEP } from "station_abm/common/pointer.js";
import { SetupPicture } from "station_abm/setup/setup_picture.js";

const EDGE_PX = 20; // a point nearer than this to the picture's edge is not well in sight

/** It holds no railway logic. `onSelect(names)` tells the server which tracks were clicked. */
export class SetupBoard {
  selection = [];
  #sizeObserver = new ResizeObserver(() => this.#resize());
  #frameRequest = null;

  constructor(parent, onSelect) {
    this.onSelect = onSelect;
    this.canvas = el("canvas", { role: "img" });
    this.picture = new SetupPicture(this.canvas);
    this.view = this.picture.view;
    this.tools = el("div", { className: "tools" });
    this.key = el("div", { className: "uses" });
    const picture = el("div", { className: "picture" }, this.canvas, this.tools);
    this.element = el("div", { className: "setup-board" }, picture, this.key);
    this.element.board = this; // for scripts that drive the page
    parent.append(this.element);
    this.#sizeObserver.observe(picture);
    onWheelZoom(this.canvas, (factor, x, y) => this.#zoom(factor, x, y));
    onPlainClick(this.canvas, (event) => this.#click(event));
    this.canvas.onpointermove = (event) => this.#move(event);
  }

  /** Shows a layout with its marks. Another station is fitted, and the same one stays in place. */
  show(scene, marks) {
    const isAnother = scene.stationKey !== this.picture.scene?.stationKey;
    this.picture.show(scene, marks);
    this.canvas.setAttribute("aria-label", scene.labels.diagram);
    this.#makeTools(scene.labels);
    this.key.replaceChildren(...marks.key.map(keyEntry));
    if (isAnother) this.#fit(marks.work);
    this.#select(marks.selection);
  }

  /** Stops following the size of the page. */
  close() {
    this.#sizeObserver.disconnect();
  }

  #select(names) {
    const isNew = names.length === 1 && names[0] !== this.selection[0];
    this.selection = names;
    if (isNew && this.view.width) {
      const middle = this.picture.middleOf(names[0]); // it was chosen from a list, and may lie far away
      if (!this.view.shows(this.view.toScreen(middle), -EDGE_PX)) this.view.centreOn(middle);
    }
    this.#redraw();
  }

  #makeTools(labels) {
    this.tools.replaceChildren(
      button(labels.zoomOut, () => this.#zoom(1 / ZOOM_STEP), "−"),
      button(labels.zoomIn, () => this.#zoom(ZOOM_STEP), "+"),
      button(labels.fit, () => this.#fit(this.picture.marks.work)),
      button(labels.whole, () => this.#fit([])),
    );
  }

  #fit(railIndexes) {
    this.fittedRails = railIndexes;
    this.picture.fit(railIndexes);
    this.#redraw();
  }

  #resize() {
    this.view.measure(this.canvas.parentElement);
    if (this.view.fittedTo && this.picture.scene) this.#fit(this.fittedRails);
    this.#redraw();
  }

  #zoom(factor, x, y) {
    this.view.zoom(factor, x, y);
    this.#redraw();
  }

  #move(event) {
    if (event.buttons) {
      this.view.pan(event.movementX, event.movementY);
      this.#redraw();
      return;
    }
    const tracks = this.picture.tracksAt([event.offsetX, event.offsetY]);
    this.canvas.style.cursor = tracks.length ? "pointer" : "grab";
  }

  /** When adding, a track that is selected already is let go. */
  #click(event) {
    const selection = new Set(addsToSelection(event) ? this.selection : []);
    for (const name of this.picture.tracksAt([event.offsetX, event.offsetY])) {
      if (!selection.delete(name)) selection.add(name);
    }
    this.selection = [...selection];
    this.onSelect(this.selection);
    this.#redraw();
  }

  #redraw() {
    this.#frameRequest ??= requestAnimationFrame(() => {
      this.#frameRequest = null;
      if (this.picture.scene && this.view.width) this.picture.draw(this.selection);
    });
  }
}

function keyEntry({ text, colour, isGuess }) {
  const sample = el("i");
  sample.style.borderTop = `6px ${isGuess ? "dashed" : "solid"} ${colour}`;
  return el("span", {}, sample, text);
}
