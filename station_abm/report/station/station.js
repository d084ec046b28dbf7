// The player of a station's day: the diagram, the timeline under it, and the figures beside them.

import { button, el, write } from "../player/dom.js";
import { Playhead } from "../player/playhead.js";
import { StationDiagram, StationReplay, during } from "./station_diagram.js";
import { Timeline } from "./timeline.js";

const MOST_LINES = 3;

class StationPanel {
  constructor(player) {
    this.player = player;
    this.days = el("div", { className: "days" });
    this.figures = el("dl", { className: "figures" });
    this.stages = el("div", { className: "work" });
    this.heading = el("h2");
    this.verdict = el("p", { className: "verdict" });
    this.list = el("ul", { className: "goings-on" });
    const bar = el("div", { className: "steps-bar" }, this.heading);
    this.element = el("aside", { className: "panel" }, this.days, this.figures, this.stages, bar, this.list, this.verdict);
  }

  show(scene) {
    [this.scene, this.listed, this.drawnAt] = [scene, null, 0];
    this.heading.textContent = scene.labels.now;
    Object.assign(this.verdict, { textContent: scene.verdict ?? "", hidden: !scene.verdict });
    this.cells = scene.figures.map(() => el("b"));
    const tile = ({ name }, i) => el("div", {}, el("dt", {}, name), el("dd", {}, this.cells[i]));
    this.figures.replaceChildren(...scene.figures.map(tile));
    this.most = Math.max(1, ...scene.stages.flatMap(({ values }) => values));
    this.bars = scene.stages.map(({ colour }) => [el("i", { style: `background: ${colour}` }), el("span", { className: "figure" })]);
    const row = ({ name }, i) => [el("span", {}, name), el("span", { className: "whole" }, this.bars[i][0]), this.bars[i][1]];
    this.stages.replaceChildren(...scene.stages.flatMap(row));
  }

  draw(time) {
    // Figures that change in every frame can't be read, and laying them out costs more than the picture.
    if (this.player.playing && performance.now() - this.drawnAt < 150) return;
    this.drawnAt = performance.now();
    const { scene } = this;
    const sample = Math.max(0, scene.samples.findLastIndex((at) => at <= time));
    scene.figures.forEach(({ values }, i) => write(this.cells[i], String(values[sample])));
    scene.stages.forEach(({ values }, i) => {
      this.bars[i][0].style.transform = `scaleX(${values[sample] / this.most})`;
      write(this.bars[i][1], String(values[sample]));
    });
    const lines = [
      ...during(scene.disruptions, time).map(({ text }) => ["trouble", text]),
      ...during(scene.waits, time).map(({ text }) => ["waiting", text]),
      ...scene.shunters.map((i) => ["", `${scene.vehicles[i].name}: ${during(scene.jobs, time).find((job) => job.locomotive === i)?.text ?? scene.labels.idle}`]),
      ...during(scene.standing, time).map(({ text }) => ["", text]),
    ];
    if (String(lines) === this.listed) return;
    this.listed = String(lines);
    this.list.replaceChildren(...lines.slice(0, 40).map(([className, text]) => el("li", { className }, text)));
  }
}

export class StationPlayer extends Playhead {
  speed = 120;
  speeds = [1, 10, 30, 60, 120, 300, 600, 1800];

  constructor(parent) {
    super();
    [this.diagram, this.timeline, this.panel] = [new StationDiagram(this), new Timeline(this), new StationPanel(this)];
    this.parts.push(this.diagram, this.timeline, this.panel);
    const zoom = (factor) => () => this.diagram.zoom(factor);
    Object.assign(this.keys, { "+": zoom(1.5), "=": zoom(1.5), "-": zoom(1 / 1.5), KeyF: () => this.diagram.fit("work") });
    this.mount(parent, el("div", { className: "pictures" }, this.diagram.element, this.timeline.element), this.panel.element);
    this.element.classList.add("station");
  }

  // A page without a server brings the `later` days with it.
  show(scene, time = 0) {
    const days = scene.later ? [scene, ...scene.later] : [];
    this.panel.days.replaceChildren(...days.map((day) => button(day.title, () => this.showDay(day, 0))));
    this.showDay(scene, time);
  }

  showDay(scene, time) {
    this.replay = new StationReplay(scene);
    [this.labels, this.duration, this.playing] = [scene.labels, scene.duration, false];
    for (const day of this.panel.days.children) day.ariaPressed = day.title === scene.title;
    this.transport.show(Math.min(scene.shunters.length + 1, MOST_LINES));
    this.timeline.show(scene);
    this.diagram.show(this.replay);
    this.panel.show(this.replay.scene);
    this.seek(time);
  }

  clock(time) {
    const minutes = Math.floor((this.replay.scene.startsAt + time) / 60);
    const hours = minutes === 1440 ? 24 : (Math.floor(minutes / 60) + 24_000) % 24;
    return [hours, (minutes + 1_440_000) % 60].map((part) => String(part).padStart(2, "0")).join(":");
  }

  sentence(time) {
    const { jobs, vehicles, labels } = this.replay.scene;
    const busy = during(jobs, time).slice(0, MOST_LINES);
    return busy.map(({ locomotive }) => `${vehicles[locomotive].name} · ${this.replay.state(locomotive, time)}`).join("\n") || labels.still;
  }

  stops() {
    return this.replay.scene.jobs.map(({ start }) => start);
  }

  lanes() {
    const { shunters, jobs } = this.replay.scene;
    return shunters.map((own) => jobs.filter(({ locomotive }) => locomotive === own));
  }
}
