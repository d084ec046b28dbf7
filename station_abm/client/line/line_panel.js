// Beside a line's pictures: the counts and the delays so far.

import { el, setText, tile } from "station_abm/common/dom.js";
import { sum } from "station_abm/common/numbers.js";
import { HOUR_S } from "station_abm/common/times.js";
import { Throttle } from "station_abm/player/throttle.js";

const MOST_ROOTS = 6; // that get a row. The others share one.

/** A name, a bar with a part for each of some causes, and their total in hours. */
class DelayRow {
  /** `colours` has a `[cause, colour]` for each part of the bar. With `onclick`, the row is a button. */
  constructor(scene, name, colours, onclick = null) {
    this.decimalMark = scene.language === "en" ? "." : ",";
    this.parts = colours.map(([cause, colour]) => {
      const bar = el("i");
      bar.style.background = colour;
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
    setText(
      this.figure,
      Math.max(totalS / HOUR_S, 0)
        .toFixed(1)
        .replace(".", this.decimalMark),
    );
  }
}

/** A row for each of the costliest root causes, which the scene lists first, and one for the rest. */
function rootRows({ scene, roots, labels }) {
  const colours = roots.map(({ colour }, root) => [root, colour]);
  const ownRows = roots.length > MOST_ROOTS ? MOST_ROOTS - 1 : roots.length;
  const rows = roots.slice(0, ownRows).map(({ name }, root) => new DelayRow(scene, name, [colours[root]]));
  if (ownRows < roots.length) rows.push(new DelayRow(scene, labels.otherRoots, colours.slice(ownRows)));
  return rows;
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
    const allCauses = scene.causes.map(({ colour }, cause) => [cause, colour]);
    const totalsS = this.#byCause(replay.lostS(Infinity));
    this.causeRows = allCauses
      .filter(([cause]) => totalsS[cause])
      .map(([cause, colour]) => new DelayRow(scene, scene.causes[cause].name, [[cause, colour]]));
    this.rootRows = rootRows(replay);
    this.stationRows = scene.stations.map((station) => {
      return new DelayRow(scene, station.name, allCauses, () => this.onPickStation(station));
    });
    this.countCells = { down: el("b"), up: el("b"), diverted: el("b") };
    const tiles = Object.entries(this.countCells).map(([name, cell]) => tile(labels[name], cell));
    this.element.replaceChildren(
      el("dl", { className: "figures" }, ...tiles),
      el("h2", { hidden: !this.rootRows.length }, labels.byRoot ?? ""),
      ...this.rootRows.map((row) => row.element),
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
    const byRootS = this.replay.rootsLostS(timeS);
    for (const row of this.rootRows) row.show(byRootS, sum(byRootS));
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
