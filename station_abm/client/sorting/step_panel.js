// Beside a sorting's picture: the KPIs and the step list, both following the playhead.

import { button, el, setClass, setText, tableRow, tile } from "station_abm/common/dom.js";
import { stopwatch } from "station_abm/common/times.js";
import { Throttle } from "station_abm/player/throttle.js";
import { WORK_COLOURS } from "station_abm/sorting/sorting_replay.js";
import { colourOf } from "station_abm/yard/rolling_stock.js";

/** The panel of a sorting. A click on a step moves the playhead there. */
export class StepPanel {
  constructor(playhead) {
    this.playhead = playhead;
    this.throttle = new Throttle(playhead, 120);
    this.figures = el("dl", { className: "figures" });
    this.work = el("div", { className: "work" });
    this.savings = el("table", { className: "savings" });
    this.heading = el("h2");
    this.bar = el("div", { className: "steps-bar" }, this.heading);
    this.list = el("ol", { className: "steps" });
    const parts = [this.figures, this.work, this.savings, this.bar, this.list];
    this.element = el("aside", { className: "panel" }, ...parts);
  }

  /** Shows a replay. `comparison` is the rows of a table against another plan, which replaces the bars. */
  show(replay, comparison = null) {
    this.replay = replay;
    this.totals = replay.figures(replay.durationS);
    this.heading.textContent = replay.labels.steps;
    this.#makeTiles();
    this.#makeWorkBars();
    this.work.hidden = comparison !== null;
    this.savings.hidden = comparison === null;
    const savingsRows = (comparison ?? []).map((cells) => tableRow("td", cells));
    this.savings.replaceChildren(...savingsRows);
    this.rows = replay.scene.steps.map((step) => this.#stepRow(step));
    this.list.replaceChildren(...this.rows);
    this.currentRow = null;
  }

  draw(playheadS) {
    if (!this.throttle.allowsDrawing()) return;
    const timeS = Math.min(playheadS, this.replay.durationS); // the other plan may last longer
    const figures = this.replay.figures(timeS);
    for (const [name, text] of Object.entries(figureTexts(timeS, figures))) {
      setText(this.cells[name], text);
    }
    for (const { kind, done, figure } of this.workBars) {
      done.style.transform = `scaleX(${figures.workS[kind] / this.totals.workS[kind]})`;
      setText(figure, stopwatch(figures.workS[kind]));
    }
    this.#markSteps(timeS);
  }

  #makeTiles() {
    const { labels, durationS } = this.replay;
    this.cells = {};
    this.figures.replaceChildren();
    for (const [name, total] of Object.entries(figureTexts(durationS, this.totals))) {
      this.cells[name] = el("b");
      const figure = tile(labels[name], this.cells[name], outOf(name, total, labels));
      figure.className = name;
      this.figures.append(figure);
    }
  }

  #makeWorkBars() {
    const totalsS = this.totals.workS;
    const longestS = Math.max(...Object.values(totalsS), 1);
    this.workBars = [];
    this.work.replaceChildren();
    for (const [kind, name] of Object.entries(this.replay.scene.work)) {
      if (totalsS[kind] <= 0) continue;
      const done = el("i");
      done.style.background = WORK_COLOURS[kind];
      const whole = el("span", { className: "whole" }, done);
      whole.style.width = `${(100 * totalsS[kind]) / longestS}%`;
      const figure = el("span", { className: "figure" });
      this.work.append(el("span", {}, name), el("span", {}, whole), figure);
      this.workBars.push({ kind, done, figure });
    }
  }

  #stepRow(step) {
    const { scene, durationS } = this.replay;
    const destinations = el("span", { className: "bound" });
    destinations.style.background = destinationBands(step.wagons.map((wagon) => scene.vehicles[wagon]));
    const duration = step.start === undefined ? "" : stopwatch(step.end - step.start);
    const link = button(
      `${step.number}. ${step.text}`,
      () => this.playhead.seek(step.start ?? durationS),
      "",
    );
    link.append(
      el("span", { className: "number" }, step.number),
      destinations,
      el("span", { className: "text" }, step.text),
      el("span", { className: "figure" }, duration),
    );
    return el("li", {}, link);
  }

  /** Marks each step as done, current or failed, and keeps the first current one in sight. */
  #markSteps(timeS) {
    const { steps, failure } = this.replay.scene;
    const hasStopped = timeS >= this.replay.durationS;
    let currentRow = null;
    for (const [index, step] of steps.entries()) {
      const state = stateOf(step, timeS, failure);
      setClass(this.rows[index], state);
      if (state === "current" || (state === "failed" && hasStopped)) currentRow ??= this.rows[index];
    }
    if (currentRow && currentRow !== this.currentRow) {
      this.list.scrollTop = currentRow.offsetTop - this.list.clientHeight / 3;
    }
    this.currentRow = currentRow;
  }
}

/** The text of each tile, by the name of its KPI. */
function figureTexts(timeS, figures) {
  return {
    time_s: stopwatch(timeS),
    distance_m: String(Math.round(figures.distanceM)),
    half_runs: String(figures.halfRuns),
    moves: String(figures.moves),
    locomotive_use: `${Math.round(100 * figures.locomotiveUse)} %`,
  };
}

/** What follows a KPI's value so far: its value at the end. */
function outOf(name, total, labels) {
  if (name === "locomotive_use") return "";
  if (name === "distance_m") return ` / ${total} ${labels.metres}`;
  return ` / ${total}`;
}

/** A CSS background with a band for each colour among some wagons. */
function destinationBands(wagons) {
  const colours = [...new Set(wagons.map((wagon) => colourOf(wagon.destination)))];
  const bands = colours.map((colour, index) => `${colour} 0 ${(100 * (index + 1)) / colours.length}%`);
  return `linear-gradient(90deg, ${bands.join(", ")})`;
}

function stateOf(step, timeS, failure) {
  if (step.number === failure?.step) return "failed";
  if (step.end <= timeS) return "done";
  if (step.start <= timeS) return "current";
  return "";
}
