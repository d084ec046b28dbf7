// Spells out the consists, whose numbers are too small to read in the picture.

import { el } from "station_abm/common/dom.js";
import { isLocomotive } from "station_abm/yard/replay.js";
import { colourOf } from "station_abm/yard/rolling_stock.js";

const MOST_CONSISTS = 3;
// Of a long consist, the vehicles at the far end matter most.
const NEAR_VEHICLES = 2;
const FAR_VEHICLES = 10;

/** A row of vehicles' names for each locomotive that has wagons. */
export class ConsistList {
  element = el("div", { className: "consists" });
  #listed = null;

  /** `onPick(vehicle)` is called for a click on a name. */
  constructor(onPick) {
    this.onPick = onPick;
  }

  /** Takes a new replay. */
  show(replay) {
    this.replay = replay;
    this.#listed = null;
    this.element.style.setProperty("--rows", Math.min(replay.locomotives.length, MOST_CONSISTS));
  }

  resize() {
    this.#listed = null;
  }

  draw(timeS) {
    const consists = [];
    for (const locomotive of this.replay.locomotives) {
      const wagons = this.replay.coupledWagons(locomotive, timeS);
      if (wagons.length) consists.push([locomotive, ...wagons]);
    }
    if (String(consists) === this.#listed) return;
    this.#listed = String(consists);
    this.element.replaceChildren();
    for (const consist of consists.slice(0, MOST_CONSISTS)) this.#addRow(consist);
  }

  /** A row leaves out as many names as it must to fit, since a number that is cut off reads as another. */
  #addRow(consist) {
    const row = el("p");
    this.element.append(row);
    for (let farCount = FAR_VEHICLES; farCount > 0; farCount--) {
      const names = consist.map((vehicle) => this.#name(vehicle));
      const leftOut = consist.length - NEAR_VEHICLES - farCount;
      if (leftOut > 1) names.splice(NEAR_VEHICLES, leftOut, " … ");
      row.replaceChildren(...names);
      if (row.scrollWidth <= row.clientWidth) return;
    }
  }

  #name(index) {
    const vehicle = this.replay.scene.vehicles[index];
    const name = el("span", { onclick: () => this.onPick(index) }, vehicle.name);
    if (isLocomotive(vehicle)) {
      name.className = "engine";
    } else {
      name.style.borderColor = colourOf(vehicle.destination);
    }
    return name;
  }
}
