// The picture with its tools, legend and cards, and all that a pointer can do on it.

import { button, clamp, clock, el, sharpContext, write } from "./dom.js";
import { ALARM, PAPER, ROUTE, drawEnds, drawNames, drawRails, drawScale, stroke } from "./drawing.js";
import { boxAt, boxes, colourOf, drawLocomotives, drawWagons, outline, paintWagon } from "./rolling_stock.js";
import { View, bounds } from "./view.js";

const LEGEND = 32; // destinations that can be told apart
const LISTED = 13; // vehicles of a consist; of a longer one, those at the far end matter most

function swatch(destination) {
  const chip = el("canvas", { className: "swatch", width: 36, height: 22 });
  const context = chip.getContext("2d");
  context.setTransform(2, 0, 0, 2, 18, 11);
  paintWagon(context, destination, 18, 11);
  return chip;
}

export class Diagram {
  view = new View();
  fitted = "work"; // or "whole"; null once the user has moved the view
  followed = null;
  chosen = null;
  boxes = [];
  still = el("canvas");

  constructor(player) {
    this.player = player;
    this.canvas = el("canvas", { role: "img" });
    this.tools = el("div", { className: "tools" });
    this.legend = el("div", { className: "legend" });
    this.card = el("div", { className: "card", hidden: true });
    this.alarm = el("div", { className: "alarm", role: "alert", hidden: true });
    const top = el("div", { className: "top" }, this.tools, this.legend);
    this.caption = el("p", { className: "caption-line" });
    this.consists = el("div", { className: "consists" });
    const bottom = el("div", { className: "bottom" }, this.alarm, this.consists, this.caption);
    this.element = el("div", { className: "diagram" }, this.canvas, top, this.card, bottom);
    this.listen();
  }

  show(replay) {
    const { labels, destinations, failure, layoutKey } = replay.scene;
    if (layoutKey !== this.replay?.scene.layoutKey) this.fitted = "work";
    [this.replay, this.listed, this.stillKey] = [replay, null, null];
    this.canvas.setAttribute("aria-label", labels.diagram);
    this.followButton = button(labels.follow, () => this.followNext());
    this.tools.replaceChildren(
      button(labels.zoomOut, () => this.zoom(1 / 1.5), "−"),
      button(labels.zoomIn, () => this.zoom(1.5), "+"),
      button(labels.fit, () => this.fit("work")),
      button(labels.whole, () => this.fit("whole")),
      this.followButton,
    );
    this.legend.replaceChildren(
      ...destinations.slice(0, LEGEND).map(({ name, track }, i) => el("span", {}, swatch(i), name, track ? ` → ${track}` : "")),
      el("span", { className: "sign" }, el("i", { className: "route-sign" }), labels.route),
      el("span", { className: "sign" }, el("i", { className: "post-sign" }), labels.post),
    );
    Object.assign(this.alarm, { hidden: !failure, textContent: failure?.text ?? "" });
    this.follow(null);
    this.choose(null);
    this.resize();
  }

  resize() {
    Object.assign(this.view, { width: this.element.clientWidth, height: this.element.clientHeight });
    if (this.replay && this.fitted) this.fit(this.fitted);
    this.player.redraw();
  }

  fit(what) {
    const rails = this.replay.scene.rails;
    const box = bounds(what === "work" ? [this.player.replay, this.player.rival].flatMap((replay) => replay?.workArea() ?? []) : rails.flatMap((rail) => rail.points));
    if (what === "work") {
      // Tracks that the plan doesn't reach are shown too, if that costs little.
      const all = bounds(rails.flatMap((rail) => rail.points));
      if (all.high - all.low < 60) Object.assign(box, { low: all.low, high: all.high });
    }
    this.view.fit(box, Boolean(this.player.rival));
    this.follow(null);
    this.fitted = what;
  }

  zoom(factor, x, y) {
    this.view.zoom(factor, x, y);
    this.fitted = null;
    this.player.redraw();
  }

  followNext() {
    const { locomotives } = this.replay;
    this.follow(locomotives[locomotives.indexOf(this.followed) + 1] ?? null);
    if (this.followed !== null) this.zoom(Math.max(1, 3 / this.view.along));
  }

  follow(locomotive) {
    this.followed = locomotive;
    this.followButton.setAttribute("aria-pressed", locomotive !== null);
    this.player.redraw();
  }

  // Opens a vehicle's history.
  choose(index) {
    const { vehicles, steps, destinations, labels } = this.replay.scene;
    this.chosen = index;
    this.card.hidden = index === null;
    this.player.redraw();
    if (index === null) return;
    const { name, length, destination, track } = vehicles[index];
    const bound = destination === null ? [] : [swatch(destination), destinations[destination].name, ", "];
    const event = (time, text) => el("li", {}, button(`${clock(time)} ${text}`, () => this.player.seek(time)));
    const own = steps.filter((step) => step.wagons.includes(index));
    this.card.replaceChildren(
      el("header", {}, el("b", {}, name), button(labels.close, () => this.choose(null), "×")),
      el("p", {}, ...bound, `${length} ${labels.metres}`),
      el("ol", {}, event(0, `${labels.startsOn} ${track}`), ...own.map((step) => event(step.end, step.text))),
    );
  }

  listen() {
    let drag = null;
    const { canvas } = this;
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 400), event.offsetX, event.offsetY);
    }, { passive: false });
    canvas.onpointerdown = (event) => {
      drag = { x: event.clientX, y: event.clientY, moved: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      const box = boxAt(this.boxes, event.offsetX, event.offsetY);
      [canvas.style.cursor, canvas.title] = box ? ["pointer", box.vehicle.name] : ["grab", ""];
      if (!drag || (!drag.moved && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < 4)) return;
      this.view.pan(event.clientX - drag.x, event.clientY - drag.y);
      drag = { x: event.clientX, y: event.clientY, moved: true };
      this.fitted = null;
      this.follow(null);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => {
      if (drag && !drag.moved) this.choose(boxAt(this.boxes, event.offsetX, event.offsetY)?.index ?? null);
      drag = null;
    };
  }

  // Spells out the consists, whose numbers are too small to read in the picture.
  listConsists(time) {
    const { vehicles } = this.replay.scene;
    const consists = this.replay.locomotives.map((i) => [i, ...this.replay.consist(i, time)]).filter((c) => c.length > 1);
    if (String(consists) === this.listed) return;
    this.listed = String(consists);
    const chip = (i) => {
      const { name, destination } = vehicles[i];
      const box = el("span", { className: destination === null ? "engine" : "", onclick: () => this.choose(i) }, name);
      if (destination !== null) box.style.borderColor = colourOf(destination);
      return box;
    };
    const chips = (consist) => (consist.length > LISTED ? [...consist.slice(0, 2).map(chip), " … ", ...consist.slice(3 - LISTED).map(chip)] : consist.map(chip));
    this.consists.replaceChildren(...consists.slice(0, 3).map((consist) => el("p", {}, ...chips(consist))));
  }

  get glow() {
    return clamp(this.view.across * 1.3, 6, 13);
  }

  // All that stands still is drawn again only when a movement starts or ends, or the view changes.
  // A subclass may add to it with `drawUnder(context, time)`.
  drawStill(time, moving, failedOn) {
    const { view, replay } = this;
    const key = JSON.stringify([view, window.devicePixelRatio, replay.changesBefore(time), failedOn]);
    if (key === this.stillKey) return;
    this.stillKey = key;
    const context = sharpContext(this.still, view.width, view.height);
    context.fillStyle = PAPER;
    context.fillRect(0, 0, view.width, view.height);
    if (failedOn) stroke(context, view, [replay.line(failedOn).between(0, failedOn.length)], "#f4a6a0", this.glow);
    this.drawUnder?.(context, time);
    drawRails(context, view, replay, time);
    drawEnds(context, view, replay);
    this.standing = boxes(view, replay, time, (index) => !moving.has(index));
    drawWagons(context, this.standing);
    drawNames(context, view, replay, this.legend.offsetHeight + 12);
  }

  draw(time) {
    const { view, replay } = this;
    if (!replay || !view.width || !view.height) return;
    const { failure, duration } = replay.scene;
    const failed = failure && time >= duration;
    if (this.followed !== null) view.follow(replay.centre(this.followed, time));
    const moving = new Set(replay.underWay(time).flatMap((activity) => activity.vehicles ?? []));
    this.drawStill(time, moving, failed && failure.path);
    const context = sharpContext(this.canvas, view.width, view.height);
    context.drawImage(this.still, 0, 0, view.width, view.height);
    context.globalCompositeOperation = "multiply"; // so that the rails show through
    stroke(context, view, replay.routes(time), ROUTE, this.glow);
    context.globalCompositeOperation = "source-over";
    const underWay = boxes(view, replay, time, (index) => moving.has(index));
    drawWagons(context, underWay);
    this.boxes = [...underWay, ...this.standing];
    drawLocomotives(context, this.boxes);
    if (failed) outline(context, this.boxes.filter((box) => failure.vehicles.includes(box.index)), ALARM);
    outline(context, this.boxes.filter((box) => box.index === this.chosen), "#1f5fa8");
    drawScale(context, view, replay.scene);
    if (!this.player.rival) return this.listConsists(time);
    const name = this.player.rival.scene.rows[0][replay === this.player.rival ? 1 : 2];
    write(this.caption, `${name} · ${replay.sentence(time)}`);
  }
}
