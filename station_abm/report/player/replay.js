// Where everything is, and what has been done, at any moment of a scene. Nothing here draws.

import { clamp } from "./dom.js";

// How many of the sorted `items` have a key of at most `value`.
function countUpTo(items, value, key = (item) => item) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

// A drawn line with the distance along the rails at each of its points.
export class Line {
  constructor(points, along) {
    this.points = points;
    this.along = along;
  }

  static ofRail({ points, length }) {
    const along = [0];
    for (let i = 1; i < points.length; i++) {
      along.push(along[i - 1] + Math.hypot(points[i][0] - points[i - 1][0], points[i][1] - points[i - 1][1]));
    }
    const drawn = along.at(-1) || 1;
    return new Line(points, along.map((metres) => (metres * length) / drawn));
  }

  reversed() {
    const length = this.along.at(-1);
    return new Line([...this.points].reverse(), this.along.map((metres) => length - metres).reverse());
  }

  at(metres) {
    const i = clamp(countUpTo(this.along, metres), 1, this.points.length - 1);
    const [from, to] = [this.points[i - 1], this.points[i]];
    const share = (metres - this.along[i - 1]) / (this.along[i] - this.along[i - 1] || 1);
    return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  }

  between(from, to) {
    const inner = this.points.slice(countUpTo(this.along, from), countUpTo(this.along, to));
    return [this.at(from), ...inner, this.at(to)];
  }
}

export function travelled(movement, time) {
  const after = clamp(time, movement.start, movement.end) - movement.start;
  const [start, metres, speed, acceleration] = movement.pieces.findLast((piece) => piece[0] <= after);
  return metres + (speed + (acceleration * (after - start)) / 2) * (after - start);
}

export class Replay {
  constructor(scene) {
    this.scene = scene;
    this.ways = scene.rails.map(Line.ofRail).flatMap((line) => [line, line.reversed()]);
    this.locomotives = scene.vehicles.flatMap((vehicle, i) => (vehicle.destination === null ? [i] : []));
    this.movements = scene.activities.filter((activity) => activity.path).map((m) => ({ ...m, line: this.line(m.path) }));
    this.starts = scene.vehicles.map((vehicle) => ({ line: this.line(vehicle.start), from: 0 }));
    const changes = [...this.movements.flatMap(({ start, end }) => [start, end]), ...scene.throws.map(([at]) => at)];
    this.changes = changes.sort((a, b) => a - b);
    this.rides = scene.vehicles.map(() => []);
    for (const movement of this.movements) {
      let behind = 0;
      for (const i of movement.vehicles) {
        this.rides[i].push({ movement, behind });
        behind += scene.vehicles[i].length;
      }
    }
  }

  // The line of a path, measured from the path's start.
  line({ ways, start }) {
    const [points, along] = [[], []];
    let entry = -start;
    for (const line of ways.map((way) => this.ways[way])) {
      points.push(...line.points);
      along.push(...line.along.map((metres) => entry + metres));
      entry = along.at(-1);
    }
    return new Line(points, along);
  }

  // The line under a vehicle, and where on it the vehicle begins.
  place(vehicle, time) {
    const rides = this.rides[vehicle];
    const ride = rides[countUpTo(rides, time, (each) => each.movement.start) - 1];
    if (!ride) return this.starts[vehicle];
    return { line: ride.movement.line, from: ride.behind + travelled(ride.movement, time) };
  }

  centre(vehicle, time) {
    const { line, from } = this.place(vehicle, time);
    return line.at(from + this.scene.vehicles[vehicle].length / 2);
  }

  changesBefore(time) {
    return countUpTo(this.changes, time);
  }

  positions(time) {
    const positions = this.scene.joints.map((joint) => joint.normal);
    for (const [at, joint, position] of this.scene.throws) if (at <= time) positions[joint] = position;
    return positions;
  }

  underWay(time) {
    return this.scene.activities.filter((activity) => activity.start <= time && time < activity.end);
  }

  sentence(time) {
    const underWay = this.underWay(time).sort((a, b) => a.locomotive - b.locomotive);
    return time >= this.scene.duration ? this.scene.ending : underWay.map((activity) => activity.text).join("\n");
  }

  // The track ahead of each locomotive, as far as its next stop.
  routes(time) {
    return this.underWay(time).flatMap(({ step, work }) => {
      const next = work !== "waiting" && this.movements.find((movement) => movement.step === step && time < movement.end);
      if (!next) return [];
      const toGo = travelled(next, next.end) - travelled(next, time);
      return [next.line.between(next.path.length - toGo, next.path.length)];
    });
  }

  // The wagons coupled to a locomotive, from it outwards, as the last finished step left them.
  consist(locomotive, time) {
    const done = this.scene.steps.filter((step) => step.locomotive === locomotive && step.end <= time);
    return done.reduce((held, { action, wagons }) => (action === "set" ? held.slice(0, -wagons.length) : [...held, ...wagons]), []);
  }

  figures(time) {
    const work = Object.fromEntries(Object.keys(this.scene.work).map((kind) => [kind, 0]));
    let [halfRuns, distance, busy] = [0, 0, 0];
    for (const activity of this.scene.activities) {
      if (activity.start >= time) break;
      const spent = Math.min(time, activity.end) - activity.start;
      work[activity.work] += spent;
      busy += activity.work === "waiting" ? 0 : spent;
      halfRuns += activity.halfRun ? 1 : 0;
      distance += activity.path ? travelled(activity, time) : 0;
    }
    const moves = this.scene.steps.filter((step) => step.action !== "go" && step.end <= time).length;
    return { work, halfRuns, distance, moves, use: time ? busy / (time * this.locomotives.length) : 0 };
  }

  // The points that the picture must hold to show all the work.
  workArea() {
    const { vehicles, failure } = this.scene;
    return [
      ...this.movements.flatMap((movement) => movement.line.between(0, movement.path.length)),
      ...this.starts.flatMap(({ line }, i) => line.between(0, vehicles[i].length)),
      ...(failure?.path ? this.line(failure.path).between(0, failure.path.length) : []),
    ];
  }
}
