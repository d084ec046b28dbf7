// A station's picture. Vehicles come and go, use shows as heat, and a card says what a vehicle is doing.

import { Diagram } from "../player/diagram.js";
import { button, el, write } from "../player/dom.js";
import { stroke } from "../player/drawing.js";
import { Replay } from "../player/replay.js";
import { bounds } from "../player/view.js";

const HEAT = [[0, 5, "#ffffb2"], [5, 15, "#fed976"], [15, 30, "#feb24c"], [30, 60, "#fd8d3c"], [60, 100, "#f03b20"]]; // per cent

export const during = (periods, time) => periods.filter(({ start, end }) => start <= time && time < end);

export class StationReplay extends Replay {
  constructor(scene) {
    super({ ...scene, vehicles: scene.vehicles.map((vehicle) => ({ ...vehicle })) });
    this.locomotives = scene.shunters;
    this.rebound = scene.vehicles.flatMap(({ destination, rebound }, i) => (rebound ? [[i, destination, ...rebound]] : []));
    const own = scene.vehicles.flatMap(({ enters, leaves, rebound }) => [enters, leaves + 1e-6, rebound?.[0]]);
    const times = [...own, ...scene.disruptions.flatMap(({ start, end }) => [start, end])].filter(Number.isFinite);
    this.changes = [...this.changes, ...new Set(times)].sort((a, b) => a - b);
  }

  // A wagon takes the colour of its next destination when its front has worked it.
  recolour(time) {
    for (const [i, first, at, next] of this.rebound) this.scene.vehicles[i].destination = time < at ? first : next;
  }

  // What a locomotive is doing, or what it waits for.
  state(locomotive, time) {
    const { jobs, disruptions, labels } = this.scene;
    const own = (periods) => during(periods, time).find((each) => each.locomotive === locomotive);
    const [job, doing] = [own(jobs), own(this.scene.activities)];
    return job ? [job.text, doing?.text].filter(Boolean).join(": ") : (own(disruptions)?.text ?? labels.idle);
  }
}

export class StationDiagram extends Diagram {
  hasHeat = false;

  show(replay) {
    super.show(replay);
    const heat = button(replay.scene.labels.heat, () => {
      [this.hasHeat, this.stillKey] = [!this.hasHeat, null];
      [heat.ariaPressed, scale.hidden] = [this.hasHeat, !this.hasHeat];
      this.player.redraw();
    });
    const step = ([from, to, colour]) => el("span", { style: `background: ${colour}` }, `${from}–${to} %`);
    const scale = el("p", { className: "heat-scale", hidden: !this.hasHeat }, replay.scene.labels.inUse, " ", ...HEAT.map(step));
    heat.ariaPressed = this.hasHeat;
    this.tools.append(heat);
    this.consists.replaceChildren(scale);
  }

  fit(what) {
    const rails = this.replay.scene.rails.filter((rail) => rail.used || what === "whole");
    this.view.fit(bounds(rails.flatMap((rail) => rail.points)), { side: 24, top: 62, bottom: 36 }, 16);
    this.follow(null);
    this.fitted = what;
  }

  choose(index) {
    const { vehicles, changes, labels } = this.replay.scene;
    this.chosen = index;
    this.card.hidden = index === null;
    this.player.redraw();
    if (index === null) return;
    const event = ({ at, text }) => el("li", {}, button(`${this.player.clock(at)} ${text}`, () => this.player.seek(at)));
    this.doing = el("p");
    this.card.replaceChildren(
      el("header", {}, el("b", {}, vehicles[index].name), button(labels.close, () => this.choose(null), "×")),
      this.doing,
      el("ol", {}, ...changes.filter(({ wagons }) => wagons.includes(index)).map(event)),
    );
  }

  listConsists() {}

  drawUnder(context, time) {
    const { view, replay } = this;
    const { rails, heat, disruptions } = replay.scene;
    for (const [from, to, colour] of this.hasHeat ? HEAT : []) {
      const own = rails.filter((_, i) => from < 100 * heat[i] && 100 * heat[i] <= to);
      stroke(context, view, own.map((rail) => rail.points), colour, this.glow * 2);
    }
    const closed = during(disruptions, time).flatMap(({ paths }) => paths);
    stroke(context, view, closed.map((path) => replay.line(path).between(0, path.length)), "#f4a6a0", this.glow * 2);
  }

  draw(time) {
    if (!this.replay) return;
    this.replay.recolour(time);
    super.draw(time);
    if (this.chosen === null) return;
    const { vehicles, destinations } = this.replay.scene;
    const { destination } = vehicles[this.chosen];
    write(this.doing, destination === null ? this.replay.state(this.chosen, time) : `→ ${destinations[destination].name}`);
  }
}
