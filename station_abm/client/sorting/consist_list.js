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
  }

  draw(timeS) {
    const consists = [];
    for (const locomotive of this.replay.locomotives) {
      const wagons = this.replay.coupledWagons(locomotive, timeS);
      if (wagons.length) consists.push([locomotive, ...wagons]);
    }
    if (String(consists) === this.#listed) return;
    this.#listed = String(consists);
    const rows = consists.slice(0, MOST_CONSISTS).map((consist) => this.#row(consist));
    this.element.replaceChildren(...rows);
  }

  #row(consist) {
    const names = consist.map((vehicle) => this.#name(vehicle));
    const leftOut = consist.length - NEAR_VEHICLES - FAR_VEHICLES;
    if (leftOut > 1) names.splice(NEAR_VEHICLES, leftOut, " … ");
    return el("p", {}, ...names);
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
