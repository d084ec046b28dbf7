// Where everything on a yard is at any moment of a scene. Nothing here draws.
//
// Vehicles, joints and rails are known by their index in the scene's lists.

import { clamp, countRising, countUpTo, sorted } from "station_abm/common/numbers.js";
import { during } from "station_abm/common/times.js";
import { Layout } from "station_abm/yard/layout.js";

/** Whether a scene's vehicle is a locomotive, which is the only kind without a destination. */
export function isLocomotive(vehicle) {
  return vehicle.destination === null;
}

/** How far a movement has gone by a time. Its pieces each have a constant acceleration. */
export function travelledM(movement, timeS) {
  const elapsedS = clamp(timeS, movement.start, movement.end) - movement.start;
  const piece = movement.pieces.findLast(([startS]) => startS <= elapsedS);
  const [startS, startM, speedMs, accelerationMs2] = piece;
  const inPieceS = elapsedS - startS;
  return startM + (speedMs + (accelerationMs2 * inPieceS) / 2) * inPieceS;
}

/** The movements of a scene that `report/yard_scene.py` made. A sorting and a station each extend it. */
export class YardReplay {
  constructor(scene) {
    this.scene = scene;
    this.labels = scene.labels;
    this.durationS = scene.duration;
    this.layout = new Layout(scene);
    this.locomotives = [...scene.vehicles.keys()].filter((index) => isLocomotive(scene.vehicles[index]));
    this.startLines = scene.vehicles.map((vehicle) => this.layout.pathLine(vehicle.start));
    this.movements = scene.activities
      .filter((activity) => activity.path)
      .map((activity) => ({ ...activity, line: this.layout.pathLine(activity.path) }));
    this.rides = this.#ridesByVehicle();
    this.changesS = [];
    this.addChanges(this.movements.flatMap((movement) => [movement.start, movement.end]));
    this.addChanges(scene.throws.map(([atS]) => atS));
  }

  /** Notes further times at which something that stands still changes. */
  addChanges(timesS) {
    this.changesS = sorted([...this.changesS, ...timesS]);
  }

  /** How many such changes there have been. While this stays the same, so does all that stands still. */
  changesBy(timeS) {
    return countUpTo(this.changesS, timeS);
  }

  /** The line under a vehicle, and where on it the vehicle begins. */
  place(vehicle, timeS) {
    const rides = this.rides[vehicle];
    const begun = countRising(rides.length, (index) => rides[index].movement.start, timeS);
    if (begun === 0) return { line: this.startLines[vehicle], fromM: 0 };
    const { movement, offsetM } = rides[begun - 1];
    return { line: movement.line, fromM: offsetM + travelledM(movement, timeS) };
  }

  /** The point in the middle of a vehicle. */
  centre(vehicle, timeS) {
    const { line, fromM } = this.place(vehicle, timeS);
    return line.at(fromM + this.scene.vehicles[vehicle].length / 2);
  }

  /** The name of each joint's position. */
  jointPositions(timeS) {
    const positions = this.scene.joints.map((joint) => joint.normal);
    for (const [atS, joint, position] of this.scene.throws) {
      if (atS <= timeS) positions[joint] = position;
    }
    return positions;
  }

  /** The movements and operations that are going on. */
  underWay(timeS) {
    return during(this.scene.activities, timeS);
  }

  /** The vehicles that are moving, as a set. */
  movingVehicles(timeS) {
    return new Set(this.underWay(timeS).flatMap((activity) => activity.vehicles ?? []));
  }

  /** The points of the track ahead of each locomotive, as far as its next stop. */
  routes(timeS) {
    const routes = [];
    for (const { step, work } of this.underWay(timeS)) {
      if (work === "waiting") continue;
      const next = this.movements.find((movement) => movement.step === step && timeS < movement.end);
      if (!next) continue;
      const toGoM = travelledM(next, next.end) - travelledM(next, timeS);
      routes.push(next.line.between(next.path.length - toGoM, next.path.length));
    }
    return routes;
  }

  /** Why the plan can't go on, once the time has come to where it stops. Otherwise null. */
  failureAt(timeS) {
    return timeS >= this.durationS ? this.scene.failure : null;
  }

  /** For each vehicle, the movements in which it takes part, and how far along their paths it starts. */
  #ridesByVehicle() {
    const { vehicles } = this.scene;
    const rides = vehicles.map(() => []);
    for (const movement of this.movements) {
      let offsetM = 0;
      for (const vehicle of movement.vehicles) {
        rides[vehicle].push({ movement, offsetM });
        offsetM += vehicles[vehicle].length;
      }
    }
    return rides;
  }
}
