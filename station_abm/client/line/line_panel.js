// Beside a line's pictures: the counts and the delays so far.

import { FAINT } from "station_abm/common/colours.js";
import { el, setText, tile } from "station_abm/common/dom.js";
import { decimal, sum } from "station_abm/common/numbers.js";
import { HOUR_S } from "station_abm/common/times.js";
import { Throttle } from "station_abm/player/throttle.js";

const MOST_ROOTS = 5;

function inHours(lostS, language) {
  return decimal(Math.max(lostS / HOUR_S, 0), 1, language);
}

/** A name, a bar with a part for each of some causes, and their total in hours. */
class DelayRow {
  /** `causes` are indexes into the scene's. With `onclick`, the row is a button. */
  constructor(scene, name, causes, onclick = null) {
    this.language = scene.language;
    this.parts = causes.map((cause) => {
      const bar = el("i");
      bar.style.background = scene.causes[cause].colour;
      return { cause, bar };
    });
    const bars = el("span", { className: "bars" }, ...this.parts.map((part) => part.bar));
    this.figure = el("span", { className: "figure" });
    this.element = el(onclick ? "button" : "div", { className: "delay", title: name, onclick });
    this.element.append(el("span", {}, name), bars, this.figure);
  }

  /** Shows the seconds lost to each cause. `longestS` would fill the bar. */
  show(lostS, longestS) {
    let totalS = 0;
    for (const { cause, bar } of this.parts) {
      const percent = (100 * lostS[cause]) / (longestS || 1);
      bar.style.width = `${percent.toFixed(1)}%`;
      totalS += lostS[cause];
    }
    setText(this.figure, inHours(totalS, this.language));
  }
}

/** The root causes that have cost most so far. Their names are long, so each lies above its bar. */
class RootList {
  element = el("div", { className: "roots" });

  constructor(replay) {
    this.replay = replay;
    this.rows = replay.roots.slice(0, MOST_ROOTS).map(() => ({
      name: el("span"),
      figure: el("span", { className: "figure" }),
      bar: el("i"),
    }));
    this.element.append(...this.rows.map(({ name, figure, bar }) => el("div", {}, name, figure, bar)));
  }

  draw(timeS) {
    const totals = this.#totals(timeS);
    const wholeS = sum(totals.map((total) => total.lostS));
    for (const [rank, { name, figure, bar }] of this.rows.entries()) {
      const total = totals[rank];
      setText(name, total?.name ?? "");
      name.title = name.textContent;
      setText(figure, total ? inHours(total.lostS, this.replay.scene.language) : "");
      bar.style.background = total?.colour ?? "none";
      bar.style.width = `${(100 * (total?.lostS ?? 0)) / (wholeS || 1)}%`;
    }
  }

  /** The dearest first. Those for which there is no row share the last. */
  #totals(timeS) {
    const { roots, labels } = this.replay;
    const all = this.replay.rootsLostS(timeS).map((lostS, root) => ({ ...roots[root], lostS }));
    const totals = all.filter((total) => total.lostS >= 1);
    totals.sort((first, second) => second.lostS - first.lostS);
    if (totals.length <= MOST_ROOTS) return totals;
    const others = totals.splice(MOST_ROOTS - 1);
    return [
      ...totals,
      { name: labels.otherRoots, colour: FAINT, lostS: sum(others.map((total) => total.lostS)) },
    ];
  }
}

/** The panel of a line. */
export class LinePanel {
  element = el("aside", { className: "panel line-panel" });

  /** `onPickStation(station)` is called for a click on a station's row. */
  constructor(playhead, onPickStation) {
    this.throttle = new Throttle(playhead, 150);
    this.onPickStation = onPickStation;
  }

  /** Shows a `LineReplay`. Only the causes that delay some train get a row. */
  show(replay) {
    const { scene, labels } = replay;
    this.replay = replay;
    const allCauses = [...scene.causes.keys()];
    const totalsS = this.#byCause(replay.lostS(Infinity));
    this.causeRows = allCauses
      .filter((cause) => totalsS[cause])
      .map((cause) => new DelayRow(scene, scene.causes[cause].name, [cause]));
    this.rootList = new RootList(replay);
    this.stationRows = scene.stations.map((station) => {
      return new DelayRow(scene, station.name, allCauses, () => this.onPickStation(station));
    });
    this.countCells = { down: el("b"), up: el("b"), diverted: el("b") };
    const tiles = Object.entries(this.countCells).map(([name, cell]) => tile(labels[name], cell));
    this.element.replaceChildren(
      el("dl", { className: "figures" }, ...tiles),
      el("h2", { hidden: !replay.roots.length }, labels.byRoot ?? ""),
      this.rootList.element,
      el("h2", {}, labels.byCause),
      ...this.causeRows.map((row) => row.element),
      el("h2", {}, labels.byStation),
      el("div", { className: "stations" }, ...this.stationRows.map((row) => row.element)),
    );
  }

  draw(timeS) {
    if (!this.throttle.allowsDrawing()) return;
    const { counts } = this.replay.momentAt(timeS);
    for (const [name, cell] of Object.entries(this.countCells)) setText(cell, String(counts[name]));
    const byStationS = this.replay.lostS(timeS);
    const byCauseS = this.#byCause(byStationS);
    const worstCauseS = Math.max(...byCauseS);
    const worstStationS = Math.max(...byStationS.map(sum));
    this.rootList.draw(timeS);
    for (const row of this.causeRows) row.show(byCauseS, worstCauseS);
    for (const [station, row] of this.stationRows.entries()) row.show(byStationS[station], worstStationS);
  }

  /** Adds up what was lost at all stations, for each cause. */
  #byCause(byStationS) {
    const totalsS = this.replay.scene.causes.map(() => 0);
    for (const stationS of byStationS) {
      for (const [cause, lostS] of stationS.entries()) totalsS[cause] += lostS;
    }
    return totalsS;
  }
}
