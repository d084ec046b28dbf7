// The picture of a station.

import { ALARM_GLOW } from "station_abm/common/colours.js";
import { el, setText } from "station_abm/common/dom.js";
import { during } from "station_abm/common/times.js";
import { HeatMap } from "station_abm/station/heat_map.js";
import { Diagram } from "station_abm/yard/diagram.js";
import { boundsOfRails } from "station_abm/yard/layout.js";
import { isLocomotive } from "station_abm/yard/replay.js";
import { isPassing } from "station_abm/yard/rolling_stock.js";
import { strokeLines } from "station_abm/yard/track_drawing.js";

const MARGINS_PX = { side: 24, top: 26, bottom: 34 };
const MOST_STRETCH = 16;
const ENTRANCE_SHARE = 0.5; // of the station's length, by which the picture reaches beyond it

/** A track diagram with a heat map, closed track marked, and a card that says what a vehicle is doing. */
export class StationPicture {
  #vehicleState = el("span", { className: "state" }); // on the card

  constructor(playhead) {
    const describeVehicle = (replay, vehicle) => ({
      summary: [this.#vehicleState],
      events: eventsOf(replay, vehicle),
    });
    const framing = (replay, what) => this.#framing(replay, what);
    this.diagram = new Diagram(playhead, { framing, describeVehicle });
    this.heatMap = new HeatMap(this.diagram);
    this.diagram.underlays.push((context, timeS) => this.#drawClosedTrack(context, timeS));
    this.element = this.diagram.element;
    this.element.classList.add("station-picture");
  }

  /** Shows a `StationReplay`. */
  show(replay) {
    this.replay = replay;
    this.diagram.show(replay);
    this.heatMap.show(replay.labels);
  }

  /** What the picture shows, in words. */
  sentence(timeS) {
    return this.replay.sentence(timeS);
  }

  resize() {
    this.diagram.resize();
  }

  draw(timeS) {
    this.replay.updateVehicles(timeS);
    this.diagram.draw(timeS);
    const { chosen } = this.diagram;
    if (chosen !== null) setText(this.#vehicleState, this.#stateOf(chosen, timeS));
  }

  #stateOf(index, timeS) {
    const { replay } = this;
    const { vehicles, destinations, labels } = replay.scene;
    const vehicle = vehicles[index];
    if (isLocomotive(vehicle)) return replay.stateOf(index, timeS);
    if (isPassing(vehicle)) return `${labels[vehicle.destination]}\n${labels.passing}`;
    const { name } = destinations[vehicle.destination];
    const load = replay.loadOf(index, timeS);
    const heading = load ? `→ ${name}; ${load}` : `→ ${name}`;
    return [heading, ...(vehicle.facts ?? [])].join("\n");
  }

  #framing(replay, what) {
    const box = what === "whole" ? replay.layout.box : workBox(replay.scene);
    return { box, marginsPx: MARGINS_PX, mostStretch: MOST_STRETCH };
  }

  #drawClosedTrack(context, timeS) {
    const { scene, layout } = this.replay;
    const paths = during(scene.disruptions, timeS).flatMap((disruption) => disruption.paths);
    const lines = paths.map((path) => layout.pathPoints(path));
    strokeLines(context, this.diagram.view, lines, ALARM_GLOW, 2 * this.diagram.glowPx);
  }
}

/** The tracks in use. On a map an entrance may run on for kilometres, so only its near part counts. */
function workBox({ rails, entrances = [] }) {
  const used = rails.filter((rail) => rail.used);
  const all = boundsOfRails(used);
  const inner = boundsOfRails(used.filter((rail) => rail.useful && !entrances.includes(rail.name)));
  const alongM = ENTRANCE_SHARE * (inner.right - inner.left);
  const acrossM = (ENTRANCE_SHARE * (inner.high - inner.low)) / 2;
  return {
    left: Math.max(all.left, inner.left - alongM),
    right: Math.min(all.right, inner.right + alongM),
    low: Math.max(all.low, inner.low - acrossM),
    high: Math.min(all.high, inner.high + acrossM),
  };
}

function eventsOf(replay, vehicle) {
  const changes = replay.scene.changes.filter((change) => change.wagons.includes(vehicle));
  const events = changes.map(({ at, text, when }) => ({ atS: at, text, when }));
  return [...events, ...replay.rollEvents(vehicle)].sort((first, second) => first.atS - second.atS);
}
