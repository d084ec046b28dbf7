// The editor's picture with its tools, and all that a pointer can do on it.

import { ACCENT } from "station_abm/common/colours.js";
import { button, el, setText } from "station_abm/common/dom.js";
import { clamp } from "station_abm/common/numbers.js";
import { addsToSelection, CLICK_SLACK_PX, onWheelZoom, ZOOM_STEP } from "station_abm/common/pointer.js";
import { LayoutPicture } from "station_abm/layouts/layout_picture.js";
import { ProfileStrip } from "station_abm/layouts/profile_strip.js";
import { cropValues, crossoverValues, turnoutValues } from "station_abm/layouts/tool_edits.js";

const TOOLS = ["select", "turnout", "crossover", "crop"];
const ROOMY_PX_PER_M = 6; // across the tracks
const MARGINS_PX = 190; // above and below a fitted layout, together
const EDGE_PX = 60; // a point nearer than this to the picture's edge is not well in sight

/** The left of the layout editor. It tells the editor what is clicked, and which edits the tools make. */
export class DrawingBoard {
  tool = "select";
  isTrueScale = false; // the view is not stretched across the tracks
  #fittedStretch = 1;
  #start = null; // the first click of two, as `tool_edits.js` describes it
  #drag = null;
  #pointer = [0, 0];
  #frameRequest = null;

  constructor(editor) {
    this.editor = editor;
    this.canvas = el("canvas", { role: "img", tabIndex: 0 });
    this.picture = new LayoutPicture(this.canvas);
    this.view = this.picture.view;
    this.strip = new ProfileStrip();
    this.tools = el("div", { className: "tools" });
    this.hint = el("p", { className: "tool-hint" });
    this.element = el("div", { className: "board" }, this.canvas, this.tools, this.hint);
    onWheelZoom(this.canvas, (factor, x, y) => this.zoom(factor, x, y));
    this.canvas.onpointerdown = (event) => this.#press(event);
    this.canvas.onpointermove = (event) => this.#move([event.offsetX, event.offsetY]);
    this.canvas.onpointerup = (event) => this.#release(event);
    this.canvas.onpointercancel = () => {
      this.#drag = null;
    };
  }

  /** Shows a scene. A layout that has just been opened is fitted, and an edited one stays in place. */
  show(scene) {
    if (scene.opened !== this.picture.scene?.opened) this.view.fittedTo = "whole";
    this.picture.show(scene);
    this.strip.show(scene, this.picture.layout);
    this.canvas.setAttribute("aria-label", scene.labels.diagram);
    this.useTool(this.tool);
    this.resize();
  }

  /** Takes up a tool, and forgets any click or drag that was half done. */
  useTool(tool) {
    this.tool = tool;
    this.#start = null;
    this.#drag = null;
    this.#makeTools();
    this.redraw();
  }

  /** Takes the size of the room that the page gives the picture. */
  resize() {
    this.view.measure(this.element);
    if (this.view.fittedTo && this.picture.scene) this.fit();
    this.redraw();
  }

  /** Shows the whole layout. */
  fit() {
    const { view } = this;
    const { scene, layout } = this.picture;
    view.fit("whole", { box: layout.box });
    if (!scene.isDrawn) {
      // Rows have no curves to distort, so they are spread until their names fit between them.
      const roomPxPerM = (view.height - MARGINS_PX) / Math.max(layout.box.high - layout.box.low, 1);
      const mostStretch = Math.max(view.stretch, ROOMY_PX_PER_M / view.along);
      view.stretch = clamp(roomPxPerM / view.along, view.stretch, mostStretch);
    }
    this.#fittedStretch = view.stretch;
    if (this.isTrueScale) view.stretch = 1;
    this.redraw();
  }

  /** Enlarges the picture about a pixel, or about its middle. */
  zoom(factor, x, y) {
    this.view.zoom(factor, x, y);
    this.redraw();
  }

  /** Brings a point into sight, with at least so many pixels to a metre. */
  reveal(point, leastPxPerM = 0) {
    const { view } = this;
    if (view.along >= leastPxPerM && view.shows(view.toScreen(point), -EDGE_PX)) return;
    view.centreOn(point);
    view.along = Math.max(view.along, leastPxPerM);
    this.redraw();
  }

  /** Has the picture drawn in the next frame. */
  redraw() {
    this.#frameRequest ??= requestAnimationFrame(() => {
      this.#frameRequest = null;
      if (this.picture.scene && this.view.width) this.draw();
    });
  }

  /** Draws the picture now, with the tool's hint and its dashed line. */
  draw() {
    this.strip.draw(this.view, this.editor.selection.rails);
    const context = this.picture.draw(this.editor.marks());
    const hintKey = this.#start ? `${this.tool}Hint2` : `${this.tool}Hint`;
    setText(this.hint, this.picture.scene.labels[hintKey]);
    const [x, y] = this.#pointer;
    context.beginPath();
    if (this.#start) {
      context.moveTo(...this.view.toScreen(this.#start.point));
      context.lineTo(x, y);
    }
    if (this.tool === "crop" && this.#drag) {
      const [fromX, fromY] = this.#drag.from;
      context.rect(fromX, fromY, x - fromX, y - fromY);
    }
    context.strokeStyle = ACCENT;
    context.lineWidth = 2;
    context.setLineDash([6, 4]);
    context.stroke();
    context.setLineDash([]);
  }

  #makeTools() {
    const { labels } = this.picture.scene;
    this.tools.replaceChildren(
      ...TOOLS.map((tool) => toggleButton(labels[tool], tool === this.tool, () => this.useTool(tool))),
      el("i", { className: "wide" }),
      button(labels.zoomOut, () => this.zoom(1 / ZOOM_STEP), "−"),
      button(labels.zoomIn, () => this.zoom(ZOOM_STEP), "+"),
      button(labels.fit, () => this.fit()),
      toggleButton(labels.trueScale, this.isTrueScale, () => this.#toggleTrueScale()),
    );
  }

  #toggleTrueScale() {
    this.isTrueScale = !this.isTrueScale;
    this.view.stretch = this.isTrueScale ? 1 : this.#fittedStretch;
    this.useTool(this.tool);
  }

  #press(event) {
    this.#pointer = [event.offsetX, event.offsetY];
    this.#drag = { from: this.#pointer, hasMoved: false };
    this.canvas.setPointerCapture(event.pointerId);
  }

  #move(pixel) {
    if (this.#drag) {
      this.#dragTo(pixel);
      return;
    }
    this.#pointer = pixel;
    if (this.#start) {
      this.redraw();
    } else {
      this.#hover(pixel);
    }
  }

  #dragTo([x, y]) {
    const [lastX, lastY] = this.#pointer;
    if (!this.#drag.hasMoved && Math.hypot(x - lastX, y - lastY) < CLICK_SLACK_PX) return;
    this.#drag.hasMoved = true;
    this.#pointer = [x, y];
    if (this.tool !== "crop") this.view.pan(x - lastX, y - lastY);
    this.redraw();
  }

  #hover(pixel) {
    const rail = this.#railAt(pixel);
    if (this.tool === "select") {
      this.canvas.style.cursor = rail ? "pointer" : "grab";
    } else {
      this.canvas.style.cursor = "crosshair";
    }
    this.canvas.title = rail?.track ? rail.name : "";
  }

  #release(event) {
    const drag = this.#drag;
    this.#drag = null;
    if (!drag) return;
    if (!drag.hasMoved) {
      this.#click(this.#pointer, addsToSelection(event));
    } else if (this.tool === "crop") {
      this.#finishTool("crop", cropValues(this.picture, drag.from, this.#pointer));
    }
  }

  #click(pixel, isAdding) {
    if (this.tool === "select") {
      this.#select(pixel, isAdding);
    } else if (this.#start) {
      this.#layRail(pixel);
    } else if (this.tool !== "crop") {
      this.#startRail(pixel);
    }
  }

  /** Only rails can be selected several at once. */
  #select(pixel, isAdding) {
    const guess = this.picture.guessAt(pixel);
    const joint = this.picture.jointAt(pixel);
    if (guess !== null && !isAdding) {
      this.editor.selectGuess(guess, joint?.name);
    } else if (joint && !isAdding) {
      this.editor.select({ joint: joint.name });
    } else {
      this.editor.selectRail(this.#railAt(pixel)?.name, isAdding);
    }
  }

  #startRail(pixel) {
    const place = this.picture.railAt(pixel);
    if (!place) return;
    const point = this.picture.layout.railLine(place.railIndex).at(place.distanceM);
    this.#start = { ...place, point };
    this.redraw();
  }

  #layRail(pixel) {
    const goal = this.view.toLayout(pixel);
    const otherRail = this.#railAt(pixel);
    if (this.tool === "turnout") {
      this.#finishTool("insert_turnout", turnoutValues(this.picture, this.#start, goal));
    } else if (otherRail) {
      this.#finishTool("insert_crossover", crossoverValues(this.picture, this.#start, goal, otherRail));
    }
  }

  #finishTool(edit, values) {
    this.editor.edit(edit, values);
    this.useTool("select");
  }

  #railAt(pixel) {
    const place = this.picture.railAt(pixel);
    return place ? this.picture.scene.rails[place.railIndex] : null;
  }
}

function toggleButton(label, isOn, onclick) {
  const toggle = button(label, onclick);
  toggle.ariaPressed = isOn;
  return toggle;
}
