// What goes on at any moment of a station's day. Nothing here draws.

import { DAY_S, during, timeOfDay } from "station_abm/common/times.js";
import { YardReplay } from "station_abm/yard/replay.js";

/** The speeds at which a station's day can be played. */
export const STATION_SPEEDS = [1, 10, 30, 60, 120, 300, 600, 1800];

/** How many jobs the sentence tells of at once. */
export const MOST_JOBS_TOLD = 3;

/** A scene that `report/station/scene.py` made. Vehicles come and go, and some change their destination. */
export class StationReplay extends YardReplay {
  constructor(scene) {
    // The vehicles are copies, because `updateVehicles` changes them.
    super({ ...scene, vehicles: scene.vehicles.map((vehicle) => ({ ...vehicle })) });
    this.locomotives = scene.shunters; // not those of the trains
    // The scenes in older training records have no breaks, and one `rebound` for a wagon at most.
    this.breaks = scene.breaks ?? [];
    this.reboundWagons = [];
    const changesS = new Set(scene.disruptions.flatMap(({ start, end }) => [start, end]));
    for (const vehicle of this.scene.vehicles) {
      if (vehicle.enters !== undefined) changesS.add(vehicle.enters);
      if (vehicle.leaves !== undefined) changesS.add(vehicle.leaves + 1e-6); // it is there until then
      const rebounds = vehicle.rebound ? [vehicle.rebound] : vehicle.rebounds;
      if (!rebounds) continue;
      this.reboundWagons.push({ vehicle, first: vehicle.destination, rebounds });
      for (const [atS] of rebounds) changesS.add(atS);
    }
    this.flagged = [...scene.jobs, ...this.breaks].filter((period) => period.flag);
    this.addChanges(changesS);
  }

  /** Gives each wagon the destination that it has at a time, and each locomotive the note on its flag. */
  updateVehicles(timeS) {
    for (const { vehicle, first, rebounds } of this.reboundWagons) {
      vehicle.destination = valueAt(rebounds, timeS) ?? first;
    }
    for (const locomotive of this.locomotives) {
      this.scene.vehicles[locomotive].note = periodOf(locomotive, this.flagged, timeS)?.flag;
    }
  }

  /** A wagon's mass and load at a time, in words, if the scene has them. */
  loadOf(wagon, timeS) {
    return valueAt(this.scene.vehicles[wagon].loads ?? [], timeS);
  }

  /** Why a locomotive has no job. */
  whyIdle(locomotive, timeS) {
    const stoppages = [...this.scene.disruptions, ...this.breaks];
    return periodOf(locomotive, stoppages, timeS)?.text ?? this.labels.idle;
  }

  /** The job that a locomotive has at a time, if any. */
  jobOf(locomotive, timeS) {
    return periodOf(locomotive, this.scene.jobs, timeS);
  }

  /** What a locomotive is doing, or what it waits for. */
  stateOf(locomotive, timeS) {
    const job = this.jobOf(locomotive, timeS);
    if (!job) return this.whyIdle(locomotive, timeS);
    const activity = periodOf(locomotive, this.scene.activities, timeS);
    return activity?.text ? `${job.text}: ${activity.text}` : job.text;
  }

  /** The time of day. The midnight that ends the day is 24:00. */
  clock(timeS) {
    const sinceMidnightS = this.scene.startsAt + timeS;
    const isEndOfDay = timeS >= this.durationS && sinceMidnightS >= DAY_S && sinceMidnightS < DAY_S + 60;
    return isEndOfDay ? "24:00" : timeOfDay(sinceMidnightS);
  }

  /** A line for each locomotive that has a job. */
  sentence(timeS) {
    const { jobs, vehicles } = this.scene;
    const told = during(jobs, timeS).slice(0, MOST_JOBS_TOLD);
    if (!told.length) return this.labels.still;
    const lines = told.map(
      ({ locomotive }) => `${vehicles[locomotive].name} · ${this.stateOf(locomotive, timeS)}`,
    );
    return lines.join("\n");
  }

  /** When each job starts. */
  stops() {
    return this.scene.jobs.map((job) => job.start);
  }

  /** A lane of jobs and breaks for each shunting locomotive. */
  lanes() {
    const periods = [...this.scene.jobs, ...this.breaks];
    return this.locomotives.map((locomotive) => periods.filter((period) => period.locomotive === locomotive));
  }
}

/** The value that holds at a time, of some `[fromS, value]` in their order. */
function valueAt(changes, timeS) {
  const [, value] = changes.findLast(([fromS]) => fromS <= timeS) ?? [];
  return value;
}

function periodOf(locomotive, periods, timeS) {
  return during(periods, timeS).find((period) => period.locomotive === locomotive);
}
