// What has been done at any moment of a sorting. Nothing here draws.

import { stopwatch } from "station_abm/common/times.js";
import { travelledM, YardReplay } from "station_abm/yard/replay.js";

/** The colour of each kind of a locomotive's work. */
export const WORK_COLOURS = {
  approach: "#9dc3e0",
  pull: "#3f7cb3",
  push: "#1c2f45",
  return: "#8d99a6",
  operations: "#e8c468",
  waiting: "#c62828",
};

/** The actions that leave wagons on a track. */
export const LEAVING = ["set", "kick", "hump"];

/** The speeds at which a sorting can be played. */
export const SORTING_SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200];

/** Some activities as a lane under the scrubber, coloured by their kind of work. */
export function laneOf(activities) {
  return activities.map(({ start, end, work }) => ({ start, end, colour: WORK_COLOURS[work] }));
}

/** A scene that `report/sorting/scene.py` made. A step that was never done has no `start` or `end`. */
export class SortingReplay extends YardReplay {
  /** A time as the transport and the cards show it. */
  clock(timeS) {
    return stopwatch(timeS);
  }

  /** What each locomotive is doing, a line for each, or how the plan ended. */
  sentence(timeS) {
    if (timeS >= this.durationS) return this.scene.ending;
    const activities = this.underWay(timeS).sort((first, second) => first.locomotive - second.locomotive);
    if (!activities.length && this.rolling(timeS).length) return this.labels.stillRolling;
    return activities.map((activity) => activity.text).join("\n");
  }

  /** When each step starts, and when the plan ends. */
  stops() {
    const startsS = this.scene.steps.map((step) => step.start ?? this.durationS);
    return [...startsS, this.durationS];
  }

  /** A lane of work for each locomotive. */
  lanes() {
    return this.locomotives.map((locomotive) => {
      const activities = this.scene.activities.filter((activity) => activity.locomotive === locomotive);
      return laneOf(activities);
    });
  }

  /** The wagons coupled to a locomotive, from it outwards, as its last finished step left them. */
  coupledWagons(locomotive, timeS) {
    let wagons = [];
    for (const step of this.#stepsDoneBy(timeS)) {
      if (step.locomotive !== locomotive) continue;
      if (LEAVING.includes(step.action)) {
        wagons = wagons.slice(0, -step.wagons.length);
      } else {
        wagons.push(...step.wagons);
      }
    }
    return wagons;
  }

  /** The KPIs so far. `workS` has the time spent on each kind of work. */
  figures(timeS) {
    const workS = {};
    for (const kind of Object.keys(this.scene.work)) workS[kind] = 0;
    let halfRuns = 0;
    let distanceM = 0;
    let busyS = 0;
    for (const activity of this.scene.activities) {
      if (activity.start >= timeS) break;
      const spentS = Math.min(timeS, activity.end) - activity.start;
      workS[activity.work] += spentS;
      if (activity.work !== "waiting") busyS += spentS;
      if (activity.halfRun) halfRuns += 1;
      if (activity.path) distanceM += travelledM(activity, timeS);
    }
    const moves = this.#stepsDoneBy(timeS).filter((step) => step.action !== "go").length;
    const locomotiveUse = timeS ? busyS / (timeS * this.locomotives.length) : 0;
    return { workS, halfRuns, distanceM, moves, locomotiveUse };
  }

  /** The points that a picture must hold to show all the work. */
  workArea() {
    const { vehicles, failure } = this.scene;
    const lines = [
      ...[...this.movements, ...this.rolls].map(({ line, path }) => line.between(0, path.length)),
      ...this.startLines.map((line, vehicle) => line.between(0, vehicles[vehicle].length)),
    ];
    if (failure?.path) lines.push(this.layout.pathPoints(failure.path));
    return lines.flat();
  }

  #stepsDoneBy(timeS) {
    return this.scene.steps.filter((step) => step.end <= timeS);
  }
}
