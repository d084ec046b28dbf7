// The editor's picture with its tools, and all that a pointer can do on it.

import { button, clamp, el, write } from "../player/dom.js";
import { Picture } from "./picture.js";

const TOOLS = ["select", "turnout", "crossover", "crop"];
const ROOMY = 6; // pixels to a metre across the tracks

export class Board {
  tool = "select";
  start = null; // the first click of two: a rail and a place on it
  drag = null;
  pointer = [0, 0];
  isFitted = true;
  isTrue = false; // the view is not stretched across the tracks

  constructor(editor) {
    this.editor = editor;
    this.canvas = el("canvas", { role: "img", tabIndex: 0 });
    this.picture = new Picture(this.canvas);
    this.view = this.picture.view;
    this.tools = el("div", { className: "tools" });
    this.hint = el("p", { className: "tool-hint" });
    this.element = el("div", { className: "board" }, this.canvas, this.tools, this.hint);
    this.listen();
  }

  show(scene) {
    if (scene.opened !== this.picture.scene?.opened) this.isFitted = true;
    this.picture.show(scene);
    this.canvas.setAttribute("aria-label", scene.labels.diagram);
    this.use(this.tool);
    this.resize();
  }

  use(tool) {
    const { labels, canUndo, canRedo } = this.picture.scene;
    [this.tool, this.start, this.drag] = [tool, null, null];
    const toggle = (label, isOn, act) => Object.assign(button(label, act), { ariaPressed: String(isOn) });
    this.tools.replaceChildren(
      Object.assign(button(labels.undo, () => this.editor.send("undo"), "↶"), { disabled: !canUndo }),
      Object.assign(button(labels.redo, () => this.editor.send("redo"), "↷"), { disabled: !canRedo }),
      el("i"),
      ...TOOLS.map((each) => toggle(labels[each], each === tool, () => this.use(each))),
      el("i", { className: "wide" }),
      button(labels.zoomOut, () => this.zoom(1 / 1.5), "−"),
      button(labels.zoomIn, () => this.zoom(1.5), "+"),
      button(labels.fit, () => this.fit()),
      toggle(labels.trueScale, this.isTrue, () => this.switchWidths()),
    );
    this.redraw();
  }

  switchWidths() {
    this.isTrue = !this.isTrue;
    this.view.stretch = this.isTrue ? 1 : this.stretch;
    this.use(this.tool);
  }

  resize() {
    Object.assign(this.view, { width: this.element.clientWidth, height: this.element.clientHeight });
    if (this.isFitted && this.picture.scene) this.fit();
    this.redraw();
  }

  fit() {
    const { view, picture } = this;
    view.fit(picture.whole);
    // Rows have no curves to distort, so they are spread until their names fit between them.
    const room = (view.height - 190) / Math.max(picture.whole.high - picture.whole.low, 1) / view.along;
    if (!picture.scene.isDrawn) view.stretch = clamp(room, view.stretch, Math.max(view.stretch, ROOMY / view.along));
    this.stretch = this.view.stretch;
    if (this.isTrue) this.view.stretch = 1;
    this.isFitted = true;
    this.redraw();
  }

  zoom(factor, x, y) {
    this.view.zoom(factor, x, y);
    this.isFitted = false;
    this.redraw();
  }

  // Brings a point into sight, with at least this many pixels to a metre.
  reveal(point, along = 0) {
    if (this.view.along >= along && this.view.shows(this.view.toScreen(point), -60)) return;
    Object.assign(this.view, { centre: point, along: Math.max(this.view.along, along) });
    this.isFitted = false;
    this.redraw();
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.picture.scene && this.view.width) this.draw();
    });
  }

  draw() {
    const context = this.picture.draw(this.editor.marks());
    write(this.hint, this.picture.scene.labels[`${this.tool}Hint${this.start ? 2 : ""}`]);
    Object.assign(context, { strokeStyle: "#1f5fa8", lineWidth: 2 });
    context.setLineDash([6, 4]);
    context.beginPath();
    if (this.start) [this.view.toScreen(this.start.point), this.pointer].forEach((point) => context.lineTo(...point));
    if (this.tool === "crop" && this.drag) context.rect(...this.drag.from, ...this.pointer.map((at, i) => at - this.drag.from[i]));
    context.stroke();
    context.setLineDash([]);
  }

  listen() {
    const { canvas } = this;
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const lines = event.deltaMode ? 30 : 1;
      this.zoom(Math.exp(clamp(-event.deltaY * lines, -200, 200) / 400), event.offsetX, event.offsetY);
    }, { passive: false });
    canvas.onpointerdown = (event) => {
      this.pointer = [event.offsetX, event.offsetY];
      this.drag = { from: this.pointer, hasMoved: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => this.move([event.offsetX, event.offsetY]);
    canvas.onpointercancel = () => (this.drag = null);
    canvas.onpointerup = (event) => {
      const { drag } = this;
      this.drag = null;
      if (drag && !drag.hasMoved) this.click(...this.pointer, event.shiftKey || event.ctrlKey || event.metaKey);
      else if (drag && this.tool === "crop") this.crop(drag.from, this.pointer);
    };
  }

  move([x, y]) {
    const { drag, pointer } = this;
    if (drag && !drag.hasMoved && Math.hypot(x - drag.from[0], y - drag.from[1]) < 4) return;
    this.pointer = [x, y];
    if (drag) drag.hasMoved = true;
    if (drag && this.tool !== "crop") {
      this.view.pan(x - pointer[0], y - pointer[1]);
      this.isFitted = false;
    }
    if (drag || this.start) return this.redraw();
    const rail = this.picture.scene.rails[this.picture.railAt(x, y)?.index];
    this.canvas.style.cursor = this.tool !== "select" ? "crosshair" : rail ? "pointer" : "grab";
    this.canvas.title = rail?.track ? rail.name : "";
  }

  click(x, y, adds) {
    const { picture, editor } = this;
    const { rails, joints, guesses } = picture.scene;
    const hit = picture.railAt(x, y);
    if (this.tool === "select") {
      const guess = picture.nearestOf(guesses.map(({ point }) => point), x, y);
      const joint = joints[picture.nearestOf(joints.map((each) => picture.jointPoint(each)), x, y)];
      if (guess !== null && !adds) editor.chooseGuess(guess, joint?.name);
      else if (joint && !adds) editor.choose({ joint: joint.name });
      else editor.chooseRail(rails[hit?.index]?.name, adds);
    } else if (this.start) {
      this.lay(picture.toLayout(x, y), rails[hit?.index]);
    } else if (hit && this.tool !== "crop") {
      this.start = { ...hit, point: picture.ways[2 * hit.index].at(hit.metres) };
      this.redraw();
    }
  }

  // The second click tells which way the new rail leaves, and how far it goes.
  lay(goal, other) {
    const { index, metres, point } = this.start;
    const ahead = this.picture.ways[2 * index].at(metres + 1).map((at, i) => at - point[i]);
    const away = goal.map((at, i) => at - point[i]);
    const { name } = this.picture.scene.rails[index];
    const place = { name, at_m: Math.round(metres), towards: ahead[0] * away[0] + ahead[1] * away[1] > 0 ? "B" : "A" };
    if (this.tool === "turnout") {
      const { a0, l_dp } = this.picture.scene.settings;
      const length_m = Math.max(10 * Math.round((Math.hypot(...away) - a0 - l_dp) / 10), 30);
      this.editor.edit("insert_turnout", { ...place, side: ahead[0] * away[1] > ahead[1] * away[0] ? "left" : "right", length_m });
    } else if (other) {
      this.editor.edit("insert_crossover", { ...place, other: other.name });
    } else {
      return;
    }
    this.use("select");
  }

  crop([x0, y0], [x1, y1]) {
    const [cos, sin] = this.picture.scene.turn;
    const corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]].map((corner) => this.picture.toLayout(...corner));
    this.editor.edit("crop", { outline: corners.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]) });
    this.use("select");
  }
}
