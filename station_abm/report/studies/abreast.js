// The same train on several layouts: a diagram for each, at one scale and on one clock.

import { Diagram } from "../player/diagram.js";
import { clamp, el, write } from "../player/dom.js";
import { WORK_COLOURS } from "../player/panel.js";
import { Playhead } from "../player/playhead.js";
import { Replay } from "../player/replay.js";
import { View, bounds } from "../player/view.js";

const PANE_MARGIN = { side: 40, top: 42, bottom: 34 };
const PANE_STRETCH = 10;

// All panes look through one view, so zooming or dragging one moves them all.
class Pane extends Diagram {
  constructor(player, view) {
    super(player);
    this.view = view;
    this.doing = el("p", { className: "pane-doing" });
    this.title = el("p", { className: "pane-title" });
    this.element.append(this.title, this.doing);
  }

  show(replay) {
    super.show(replay);
    const { name, total } = replay.scene;
    this.title.replaceChildren(el("b", {}, name), el("span", { className: "figure total" }, total));
  }

  resize() {
    Object.assign(this.view, { width: this.element.clientWidth, height: this.element.clientHeight });
  }

  fit(what) {
    this.player.fit(what);
  }

  listConsists(time) {
    const { duration, total, failure } = this.replay.scene;
    const sentence = failure && time >= duration ? failure.text : this.replay.sentence(time);
    write(this.doing, sentence.replaceAll("\n", " "));
    this.doing.classList.toggle("failed", Boolean(failure) && time >= duration);
    this.title.classList.toggle("finished", Boolean(total) && time >= duration);
  }
}

const pointsOf = (rails) => rails.flatMap((rail) => rail.points);

// A yard that fits a pane whole, unlike the map of a station.
function isSlim({ rails }) {
  const { low, high } = bounds(pointsOf(rails));
  return high - low < 60;
}

// Puts a scene's middle on y = 0. A typed layout has its first points on x = 0; a map gets its locomotive there.
function aligned(scene) {
  const replay = new Replay(scene);
  const { left, right, low, high } = bounds(pointsOf(scene.rails.filter((rail) => rail.used || isSlim(scene))));
  const [first] = replay.locomotives;
  const x = isSlim(scene) && left <= 0 && right >= 0 ? 0 : first === undefined ? left : replay.centre(first, 0)[0];
  const moved = (rail) => ({ ...rail, points: rail.points.map((point) => [point[0] - x, point[1] - (low + high) / 2]) });
  return new Replay({ ...scene, rails: scene.rails.map(moved) });
}

export class Abreast extends Playhead {
  view = new View();
  panes = [];
  speed = 50;

  constructor(parent) {
    super();
    this.head = el("div", { className: "abreast-head" });
    this.pictures = el("div", { className: "pictures" });
    const zoom = (factor) => () => this.panes[0].zoom(factor);
    Object.assign(this.keys, { "+": zoom(1.5), "=": zoom(1.5), "-": zoom(1 / 1.5), KeyF: () => this.fit("work") });
    this.mount(parent, el("div", { className: "abreast" }, this.head, this.pictures));
  }

  show({ panes, sentence }, time = 0) {
    this.replays = panes.map(aligned);
    this.said = sentence;
    [this.labels, this.duration] = [panes[0].labels, Math.max(...panes.map((pane) => pane.duration))];
    this.panes = panes.map(() => new Pane(this, this.view));
    this.parts = [this.transport, ...this.panes];
    this.pictures.replaceChildren(...this.panes.map((pane) => pane.element));
    this.panes.forEach((pane, i) => pane.show(this.replays[i]));
    // One pane lends its legend and its tools to all.
    const lender = this.panes.find((pane) => pane.replay.locomotives.length) ?? this.panes[0];
    this.head.replaceChildren(lender.tools, lender.legend);
    for (const pane of this.panes) pane.legend = { offsetHeight: 4 }; // what its title covers
    this.element.classList.toggle("still", !this.duration);
    this.transport.show();
    this.playing = false;
    this.fitted = this.replays.every(({ scene }) => isSlim(scene)) ? "whole" : "work";
    this.resize();
    this.seek(time);
  }

  resize() {
    super.resize();
    if (this.panes.every((pane) => pane.fitted)) this.fit(this.fitted);
  }

  fit(what) {
    const { view } = this;
    const area = (replay) => {
      const points = pointsOf(replay.scene.rails);
      if (what === "whole" || !replay.locomotives.length) return points;
      return [...replay.workArea(), ...(isSlim(replay.scene) ? points.map(([, y]) => [0, y]) : [])];
    };
    const { left, right, low, high } = bounds(this.replays.flatMap(area));
    const across = Math.max(view.height - PANE_MARGIN.top - PANE_MARGIN.bottom, 40) / Math.max(high - low, 1);
    view.along = Math.min(Math.max(view.width - 2 * PANE_MARGIN.side, 50) / Math.max(right - left, 150), across);
    view.stretch = clamp(across / view.along, 1, PANE_STRETCH);
    view.centre = [(left + right) / 2, (low + high) / 2];
    view.pan(0, (PANE_MARGIN.top - PANE_MARGIN.bottom) / 2);
    for (const pane of this.panes) {
      pane.follow(null);
      pane.fitted = what;
    }
    this.fitted = what;
  }

  sentence() {
    return this.said;
  }

  stops() {
    return this.replays.flatMap(({ scene }) => [scene.duration, ...scene.steps.map((step) => step.start ?? scene.duration)]);
  }

  lanes() {
    const span = ({ start, end, work }) => ({ start, end, colour: WORK_COLOURS[work] });
    return this.replays.map(({ scene }) => scene.activities.map(span));
  }
}
