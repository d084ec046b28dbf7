// What the policies have done at any moment of a scene. Nothing here draws.

import { Queue } from "station_abm/accumulation/queue.js";
import { countUpTo } from "station_abm/common/numbers.js";
import { DAY_S, timeOfDay } from "station_abm/common/times.js";

/** A scene that `report/accumulation/scene.py` made, with a queue for each policy. */
export class AccumulationReplay {
  constructor(scene) {
    this.scene = scene;
    this.labels = scene.labels;
    this.durationS = scene.duration;
    this.queues = scene.tracks.map((track) => new Queue(scene.arrivals, track));
  }

  /** A label with what stands between its square brackets filled in. */
  say(key, values) {
    return this.labels[key].replace(/\[(\w+)\]/g, (_, name) => values[name]);
  }

  /** The day and the time of day. The scene ends at 24:00 of its last day. */
  clock(timeS) {
    const daysOver = Math.floor(timeS / DAY_S);
    if (timeS >= this.durationS) return `${this.say("day", { day: daysOver })}, 24:00`;
    return `${this.say("day", { day: daysOver + 1 })}, ${timeOfDay(timeS)}`;
  }

  /** Whether a time falls in the hours when no train may leave. */
  isClosed(timeS) {
    const sinceMidnightS = timeS % DAY_S;
    return this.scene.closed.some(([fromS, toS]) => fromS <= sinceMidnightS && sinceMidnightS < toS);
  }

  /** How many wagons have come, and what the latest train of any policy took. */
  sentence(timeS) {
    const arrived = this.say("arrived", { n: countUpTo(this.scene.arrivals, timeS) });
    if (this.isClosed(timeS)) return `${arrived} ${this.labels.closed}`;
    const departuresS = this.queues.map((queue) => queue.lastDepartureS(timeS));
    const latestS = Math.max(...departuresS);
    if (latestS < 0) return arrived;
    const queue = this.queues[departuresS.indexOf(latestS)];
    const { trains, waiting } = queue.at(latestS);
    const left = this.say("left", { setting: queue.name, n: queue.wagonsOf(trains - 1), behind: waiting });
    return `${arrived} ${left}`;
  }

  /** When each train leaves. */
  stops() {
    return this.queues.flatMap((queue) => queue.departuresS);
  }

  /** A lane for each policy, with a tick for each train. */
  lanes() {
    const tickS = this.durationS / 600;
    return this.queues.map(({ departuresS, colour }) => {
      return departuresS.map((atS) => ({ start: atS - tickS, end: atS, colour }));
    });
  }
}
