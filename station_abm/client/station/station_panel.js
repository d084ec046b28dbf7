// Beside a station's picture: the figures, the wagons at each stage, and what is going on.

import { el, setText, tile } from "station_abm/common/dom.js";
import { countUpTo } from "station_abm/common/numbers.js";
import { during } from "station_abm/common/times.js";
import { Throttle } from "station_abm/player/throttle.js";

const MOST_LISTED = 40;

/** The panel of a station. Its `days` take the buttons of a report that holds several. */
export class StationPanel {
  #listed = null;

  constructor(playhead) {
    this.throttle = new Throttle(playhead, 150);
    this.days = el("div", { className: "days" });
    this.figures = el("dl", { className: "figures" });
    this.stages = el("div", { className: "work" });
    this.heading = el("h2");
    this.list = el("ul", { className: "goings-on" });
    this.verdict = el("p", { className: "verdict" });
    const bar = el("div", { className: "steps-bar" }, this.heading);
    const parts = [this.days, this.figures, this.stages, bar, this.list, this.verdict];
    this.element = el("aside", { className: "panel station-panel" }, ...parts);
  }

  /** Shows a `StationReplay`. */
  show(replay) {
    const { scene } = replay;
    this.replay = replay;
    this.#listed = null;
    this.heading.textContent = scene.labels.now;
    this.verdict.textContent = scene.verdict ?? "";
    this.verdict.hidden = !scene.verdict;
    this.#makeTiles(scene.figures);
    this.#makeStageBars(scene.stages);
  }

  draw(timeS) {
    if (!this.throttle.allowsDrawing()) return;
    const sample = Math.max(0, countUpTo(this.replay.scene.samples, timeS) - 1);
    for (const { cell, values } of this.tiles) setText(cell, String(values[sample]));
    for (const { bar, cell, values } of this.stageBars) {
      bar.style.transform = `scaleX(${values[sample] / this.mostWagons})`;
      setText(cell, String(values[sample]));
    }
    this.#listGoingsOn(timeS);
  }

  #makeTiles(figures) {
    this.tiles = [];
    this.figures.replaceChildren();
    for (const { name, values } of figures) {
      const cell = el("b");
      this.figures.append(tile(name, cell));
      this.tiles.push({ cell, values });
    }
  }

  #makeStageBars(stages) {
    this.mostWagons = Math.max(1, ...stages.flatMap((stage) => stage.values));
    this.stageBars = [];
    this.stages.replaceChildren();
    for (const { name, colour, values } of stages) {
      const bar = el("i");
      bar.style.background = colour;
      const cell = el("span", { className: "figure" });
      this.stages.append(el("span", {}, name), el("span", { className: "whole" }, bar), cell);
      this.stageBars.push({ bar, cell, values });
    }
  }

  #listGoingsOn(timeS) {
    const lines = goingsOn(this.replay, timeS).slice(0, MOST_LISTED);
    const listed = JSON.stringify(lines);
    if (listed === this.#listed) return;
    this.#listed = listed;
    this.list.replaceChildren(...lines.map(({ className, text }) => el("li", { className }, text)));
  }
}

/** Disruptions come first, then waits, then each locomotive's job, then trains, then work on standing wagons. */
function goingsOn(replay, timeS) {
  const { scene } = replay;
  const lines = [];
  for (const { text } of during(scene.disruptions, timeS)) lines.push({ className: "trouble", text });
  for (const { text } of during(scene.waits, timeS)) lines.push({ className: "waiting", text });
  for (const locomotive of replay.locomotives) {
    const job = replay.jobOf(locomotive, timeS)?.text ?? replay.whyIdle(locomotive, timeS);
    lines.push({ className: "", text: `${scene.vehicles[locomotive].name}: ${job}` });
  }
  for (const { locomotive, text } of during(scene.jobs, timeS)) {
    if (!replay.locomotives.includes(locomotive)) lines.push({ className: "", text });
  }
  for (const { text } of during(scene.standing, timeS)) lines.push({ className: "", text });
  return lines;
}
