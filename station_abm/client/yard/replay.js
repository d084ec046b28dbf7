// Where everything on a yard is at any moment of a scene. Nothing here draws.
//
// Vehicles, joints and rails are known by their index in the scene's lists.

import { clamp, countRising, countUpTo, sorted, sum } from "station_abm/common/numbers.js";
import { during } from "station_abm/common/times.js";
import { Layout } from "station_abm/yard/layout.js";

const MARKED_S = 1800; // a hard coupling stays marked for so long, unless its cut is taken away

/** Whether a scene's vehicle is a locomotive, which is the only kind without a destination. */
export function isLocomotive(vehicle) {
  return vehicle.destination === null;
}

/** How far a movement has gone by a time. */
export function travelledM(movement, timeS) {
  const { inPieceS, startM, startMs, accelerationMs2 } = pieceAt(movement, timeS);
  return startM + (startMs + (accelerationMs2 * inPieceS) / 2) * inPieceS;
}

/** How fast a movement is at a time within it. */
export function speedMs(movement, timeS) {
  const { inPieceS, startMs, accelerationMs2 } = pieceAt(movement, timeS);
  return startMs + accelerationMs2 * inPieceS;
}

/** A movement is made of pieces that each have a constant acceleration. */
function pieceAt(movement, timeS) {
  const elapsedS = clamp(timeS, movement.start, movement.end) - movement.start;
  const piece = movement.pieces.findLast(([startS]) => startS <= elapsedS);
  const [startS, startM, startMs, accelerationMs2] = piece;
  return { inPieceS: elapsedS - startS, startM, startMs, accelerationMs2 };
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
    this.rolls = (scene.rolls ?? []).map((roll) => ({
      ...roll,
      line: this.layout.pathLine(roll.path),
      cutM: sum(roll.vehicles.map((vehicle) => scene.vehicles[vehicle].length)),
    }));
    this.rides = this.#ridesByVehicle();
    this.marks = this.rolls.filter((roll) => roll.hard).map((roll) => this.#markOf(roll));
    this.changesS = [];
    this.addChanges([...this.movements, ...this.rolls].flatMap(({ start, end }) => [start, end]));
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

  /** The vehicles that move, come or go between two times, as a set. */
  movingVehicles(fromS, toS) {
    const under = [...this.movements, ...this.rolls].filter(({ start, end }) => start <= toS && fromS < end);
    const moving = new Set(under.flatMap((movement) => movement.vehicles));
    for (const [index, { enters, leaves }] of this.scene.vehicles.entries()) {
      if ((fromS < enters && enters <= toS) || (fromS <= leaves && leaves < toS)) moving.add(index);
    }
    return moving;
  }

  /** The cuts that roll, each with its `line` and its length `cutM`. */
  rolling(timeS) {
    return during(this.rolls, timeS);
  }

  /** The hard couplings that are marked, each with its `roll` and its `speedKmh`. */
  hardCouplings(timeS) {
    return during(this.marks, timeS);
  }

  /** How each of a vehicle's rolls ends, as lines of its history. */
  rollEvents(vehicle) {
    const own = this.rolls.filter((roll) => roll.vehicles.includes(vehicle));
    return own.map(({ end, text }) => ({ atS: end, text }));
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

  #markOf(roll) {
    const next = this.rides[roll.vehicles[0]].find(({ movement }) => movement.start >= roll.end);
    const end = Math.min(roll.hard.at + MARKED_S, next?.movement.start ?? Infinity);
    return { start: roll.hard.at, end, roll, speedKmh: roll.hard.kmh };
  }

  /** For each vehicle, the movements in which it takes part, and how far along their paths it starts. */
  #ridesByVehicle() {
    const { vehicles } = this.scene;
    const rides = vehicles.map(() => []);
    const inOrder = [...this.movements, ...this.rolls].sort((first, second) => first.start - second.start);
    for (const movement of inOrder) {
      let offsetM = 0;
      for (const vehicle of movement.vehicles) {
        rides[vehicle].push({ movement, offsetM });
        offsetM += vehicles[vehicle].length;
      }
    }
    return rides;
  }
}
