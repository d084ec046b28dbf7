// The picture of a station.

import { ALARM_GLOW } from "station_abm/common/colours.js";
import { el, setText } from "station_abm/common/dom.js";
import { during } from "station_abm/common/times.js";
import { HeatMap } from "station_abm/station/heat_map.js";
import { Diagram } from "station_abm/yard/diagram.js";
import { boundsOfRails } from "station_abm/yard/layout.js";
import { isLocomotive } from "station_abm/yard/replay.js";
import { strokeLines } from "station_abm/yard/track_drawing.js";

const MARGINS_PX = { side: 24, top: 62, bottom: 36 };
const MOST_STRETCH = 16;

/** A track diagram with a heat map, closed track marked, and a card that says what a vehicle is doing. */
export class StationPicture {
  #vehicleState = el("span"); // on the card

  constructor(playhead) {
    const describeVehicle = (replay, vehicle) => ({
      summary: [this.#vehicleState],
      events: eventsOf(replay, vehicle),
    });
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
    this.replay.updateDestinations(timeS);
    this.diagram.draw(timeS);
    const { chosen } = this.diagram;
    if (chosen !== null) setText(this.#vehicleState, this.#stateOf(chosen, timeS));
  }

  #stateOf(index, timeS) {
    const { vehicles, destinations } = this.replay.scene;
    const vehicle = vehicles[index];
    if (isLocomotive(vehicle)) return this.replay.stateOf(index, timeS);
    return `→ ${destinations[vehicle.destination].name}`;
  }

  #drawClosedTrack(context, timeS) {
    const { scene, layout } = this.replay;
    const paths = during(scene.disruptions, timeS).flatMap((disruption) => disruption.paths);
    const lines = paths.map((path) => layout.pathPoints(path));
    strokeLines(context, this.diagram.view, lines, ALARM_GLOW, 2 * this.diagram.glowPx);
  }
}

function framing({ layout }, what) {
  const rails = layout.rails.filter((rail) => rail.used || what === "whole");
  return { box: boundsOfRails(rails), marginsPx: MARGINS_PX, mostStretch: MOST_STRETCH };
}

function eventsOf(replay, vehicle) {
  const changes = replay.scene.changes.filter((change) => change.wagons.includes(vehicle));
  return changes.map((change) => ({ atS: change.at, text: change.text }));
}
