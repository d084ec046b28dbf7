// Beside the picture: the KPIs and the step list, both following the playhead.

import { button, clock, el, write } from "./dom.js";
import { colourOf } from "./rolling_stock.js";

export const WORK_COLOURS = {
  approach: "#9dc3e0",
  pull: "#3f7cb3",
  push: "#1c2f45",
  return: "#8d99a6",
  operations: "#e8c468",
  waiting: "#c62828",
};

export class Panel {
  constructor(player) {
    this.player = player;
    this.figures = el("dl", { className: "figures" });
    this.work = el("div", { className: "work" });
    this.savings = el("table", { className: "savings" });
    this.heading = el("h2");
    this.bar = el("div", { className: "steps-bar" }, this.heading);
    this.list = el("ol", { className: "steps" });
    this.element = el("aside", { className: "panel" }, this.figures, this.work, this.savings, this.bar, this.list);
  }

  show(replay) {
    const { labels, work, duration, steps } = replay.scene;
    this.replay = replay;
    this.heading.textContent = labels.steps;
    this.totals = replay.figures(duration);
    const totals = this.texts(duration, this.totals);
    this.cells = Object.fromEntries(Object.keys(totals).map((name) => [name, el("b")]));
    const tile = (name) => {
      const total = name === "locomotive_use" ? "" : ` / ${totals[name]}${name === "distance_m" ? ` ${labels.metres}` : ""}`;
      return el("div", { className: name }, el("dt", {}, labels[name]), el("dd", {}, this.cells[name], total));
    };
    this.figures.replaceChildren(...Object.keys(totals).map(tile));
    this.most = Math.max(...Object.values(this.totals.work), 1);
    this.bars = Object.keys(work).filter((kind) => this.totals.work[kind] > 0).map((kind) => {
      const [done, whole, figure] = [el("i"), el("span", { className: "whole" }), el("span", { className: "figure" })];
      done.style.background = WORK_COLOURS[kind];
      whole.style.width = `${(100 * this.totals.work[kind]) / this.most}%`;
      whole.append(done);
      return { kind, done, figure, cells: [el("span", {}, work[kind]), el("span", {}, whole), figure] };
    });
    this.work.replaceChildren(...this.bars.flatMap((bar) => bar.cells));
    const saved = this.player.rival?.scene.rows ?? [];
    this.savings.replaceChildren(...saved.map((row) => el("tr", {}, ...row.map((cell) => el("td", {}, cell)))));
    this.rows = steps.map((step) => this.row(step));
    this.list.replaceChildren(...this.rows);
    this.current = null;
  }

  texts(time, { halfRuns, moves, distance, use }) {
    return {
      time_s: clock(time),
      distance_m: String(Math.round(distance)),
      half_runs: String(halfRuns),
      moves: String(moves),
      locomotive_use: `${Math.round(100 * use)} %`,
    };
  }

  row(step) {
    const { vehicles, duration } = this.replay.scene;
    const colours = [...new Set(step.wagons.map((wagon) => colourOf(vehicles[wagon].destination)))];
    const bound = el("span", { className: "bound" });
    bound.style.background = `linear-gradient(90deg, ${colours.map((colour, i) => `${colour} 0 ${(100 * (i + 1)) / colours.length}%`)})`;
    const go = button(`${step.number}. ${step.text}`, () => this.player.seek(step.start ?? duration), "");
    go.append(
      el("span", { className: "number" }, String(step.number)),
      bound,
      el("span", { className: "text" }, step.text),
      el("span", { className: "figure" }, step.start === undefined ? "" : clock(step.end - step.start)),
    );
    return el("li", {}, go);
  }

  draw(playhead) {
    const time = Math.min(playhead, this.replay.scene.duration);
    // Figures that change in every frame can't be read, and laying them out costs more than the picture.
    if (this.player.playing && performance.now() - this.drawnAt < 120) return;
    this.drawnAt = performance.now();
    const { steps, failure, duration } = this.replay.scene;
    const figures = this.replay.figures(time);
    for (const [name, text] of Object.entries(this.texts(time, figures))) write(this.cells[name], text);
    for (const { kind, done, figure } of this.bars) {
      done.style.transform = `scaleX(${figures.work[kind] / this.totals.work[kind]})`;
      write(figure, clock(figures.work[kind]));
    }
    let current = null;
    steps.forEach((step, i) => {
      const failed = step.number === failure?.step;
      const state = failed ? "failed" : step.end <= time ? "done" : step.start <= time ? "current" : "";
      if (this.rows[i].className !== state) this.rows[i].className = state;
      if (state === "current" || (failed && time >= duration)) current ??= this.rows[i];
    });
    if (current && current !== this.current) this.list.scrollTop = current.offsetTop - this.list.clientHeight / 3;
    this.current = current;
  }
}
