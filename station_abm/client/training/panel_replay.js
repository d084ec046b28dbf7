// What a route panel showed at any time of a shift.

import { during, timeOfDay } from "station_abm/common/times.js";

const RELEASE_GLOW_S = 25; // for which a section that was just released stands out

/** Reads the scene of `report/training/mimic.py`. */
export class PanelReplay {
  constructor(scene) {
    this.scene = scene;
    this.durationS = scene.duration;
  }

  /** The last indication of each section, signal and turnout by its name, and the failures under way. */
  momentAt(timeS) {
    const moment = { section: new Map(), signal: new Map(), turnout: new Map() };
    for (const indication of this.scene.indications) {
      if (indication.at <= timeS) moment[indication.kind].set(indication.name, indication);
    }
    for (const [name, { state, at }] of moment.section) {
      if (state === "released" && timeS - at > RELEASE_GLOW_S) moment.section.delete(name);
    }
    return { ...moment, failures: during(this.scene.failures, timeS) };
  }

  /** The time of day. */
  clock(timeS) {
    return timeOfDay(this.scene.start + timeS);
  }

  /** One lane, which shows when a movement waited at a signal. */
  lanes() {
    return [this.scene.waits.map(([start, end]) => ({ start, end, colour: "#c62828" }))];
  }
}
