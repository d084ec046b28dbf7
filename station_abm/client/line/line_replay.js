// Where every train on a line is at any moment of a scene. Nothing here draws.
//
// A train's `sign` is 1 if it runs down and −1 if up. Its own metres are the line's times its sign, so they
// always rise as it runs. Its steps count the stations, each with the section after it, as it meets them.

import { countRising } from "station_abm/common/numbers.js";
import { DAY_S, during, timeOfDay } from "station_abm/common/times.js";

/** The `sign` of a train that runs towards rising kilometres. */
export const DOWN = 1;

/** The `sign` of a train that runs towards falling kilometres. */
export const UP = -1;

/** The numbers by which a scene's trains name the track that they take on a section. */
export const TRACKS = { down: 0, up: 1, single: 2 };

/** The speeds at which a line can be played. */
export const LINE_SPEEDS = [10, 30, 60, 200, 600, 2000, 6000];

/** The colour of a window, and of the track that it closes. */
export const CLOSED = "#d55e00";

/** The colour that marks a waiting train. */
export const WAITING = "#e01e1e";

/** The colour of a speed limit. */
export const SLOWED = "#f0b400";

/** The colour of its figure. */
export const SLOWED_INK = "#6b5000";

const ON_TIME_S = 300;
const NUMBERS_IN_A_SAMPLE = 3;

/** How many samples of a train's motion the scene holds. Between two, its acceleration is constant. */
export function sampleCount(train) {
  return train.motion.length / NUMBERS_IN_A_SAMPLE;
}

/** One sample of a train's motion, which the scene holds as one flat list to keep it small. */
export function sampleOf(train, index) {
  const first = NUMBERS_IN_A_SAMPLE * index;
  return { atS: train.motion[first], headM: train.motion[first + 1], speedMs: train.motion[first + 2] };
}

/** Where a train's head is, in its own metres, and how fast it goes. */
export function headOf(train, timeS) {
  const passed = countRising(sampleCount(train), (index) => sampleOf(train, index).atS, timeS);
  const index = Math.max(passed - 1, 0);
  const before = sampleOf(train, index);
  if (index + 1 >= sampleCount(train)) return { headM: before.headM, speedMs: 0 };
  const after = sampleOf(train, index + 1);
  const timeShare = Math.max(timeS - before.atS, 0) / (after.atS - before.atS || 1);
  const speedMs = before.speedMs + (after.speedMs - before.speedMs) * timeShare;
  // The distance follows the mean speed so far, as a share of the mean speed between the two samples.
  const bothSpeedsMs = before.speedMs + after.speedMs;
  const speedShare = bothSpeedsMs ? (before.speedMs + speedMs) / bothSpeedsMs : 1;
  return { headM: before.headM + (after.headM - before.headM) * timeShare * speedShare, speedMs };
}

/** Whether a train that has a time to keep ends more than five minutes behind it. */
export function isLate(train) {
  return train.booked.length > 0 && train.late > ON_TIME_S;
}

/**
 * A scene's train, with names for the fields of its lists, and with its steps counted from the line's end.
 * The scenes in older training records have no booked times, root causes or short workings.
 */
function withNamedFields(train) {
  const waits = train.waits.map(([start, end, cause]) => ({ start, end, cause }));
  const delays = train.delays.map(([untilS, cause, station, lostS, roots = []]) => {
    return { untilS, cause, station, lostS, roots };
  });
  const booked = (train.booked ?? []).map(([station, arrives, departs, stands, late]) => {
    return { station, arrives, departs, stands, late };
  });
  const firstStep = train.firstStep ?? 0;
  const stepsBefore = new Array(firstStep).fill(null);
  const tracks = stepsBefore.concat(train.tracks);
  const cleared = stepsBefore.concat(train.cleared);
  const berths = stepsBefore.concat(train.berths);
  return { ...train, waits, delays, booked, firstStep, tracks, cleared, berths };
}

function laneIn(colour, periods) {
  return periods.map(({ start, end }) => ({ start, end, colour }));
}

/** A scene that `report/line/scene.py` made. */
export class LineReplay {
  #lastMoment = null;
  #shortDates;
  #longDates;

  constructor(scene) {
    this.scene = scene;
    this.labels = scene.labels;
    this.durationS = scene.duration;
    this.stations = scene.stations;
    this.sections = scene.sections;
    this.startsAtS = scene.startsAt ?? 0; // after the midnight that begins its first day
    this.startS = (scene.firstDay - 1) * DAY_S + this.startsAtS; // after the run's first midnight
    const locale = scene.language === "en" ? "en-GB" : scene.language;
    const dayAndMonth = { day: "numeric", month: "short", timeZone: "UTC" };
    this.#shortDates = new Intl.DateTimeFormat(locale, dayAndMonth);
    this.#longDates = new Intl.DateTimeFormat(locale, { ...dayAndMonth, weekday: "short" });
    this.windows = scene.windows;
    this.stationWindows = scene.stationWindows ?? [];
    this.allWindows = [...this.windows, ...this.stationWindows];
    this.allWindows.sort((first, second) => first.start - second.start);
    this.limits = scene.limits ?? [];
    this.roots = scene.roots ?? [];
    this.feedsStation = scene.feedsStation ?? false;
    this.trains = scene.trains.map(withNamedFields);
    this.delays = this.trains.flatMap((train) => train.delays).filter((delay) => delay.untilS >= 0);
    this.delays.sort((first, second) => first.untilS - second.untilS);
    this.fromM = scene.stations[0].at;
    this.toM = scene.stations.at(-1).at;
    // The ends and the technical stations are named first, and the others where there is room.
    const chiefStations = scene.stations.filter((station) => station.chief);
    const otherStations = scene.stations.filter((station) => !station.chief);
    this.stationsByRank = [...chiefStations, ...otherStations];
  }

  /** A label with what stands between its angle brackets filled in. */
  say(key, values) {
    return this.labels[key].replace(/<(\w+)>/g, (_, name) => values[name]);
  }

  /** The name of the day in which a time falls: its date, if the run has dates. */
  dayName(timeS) {
    return this.#dayName(timeS, this.#longDates);
  }

  /** The same without its weekday. */
  shortDayName(timeS) {
    return this.#dayName(timeS, this.#shortDates);
  }

  /** The time on the clock, as "08:30". */
  timeOfDay(timeS) {
    return timeOfDay(this.startsAtS + timeS);
  }

  /** The day and the time of day. The midnight that ends the scene is 24:00 of its last day. */
  clock(timeS) {
    const isLastMidnight = timeS > 0 && timeS === this.durationS && (this.startsAtS + timeS) % DAY_S === 0;
    if (isLastMidnight) return `${this.dayName(timeS - 1)}, 24:00`;
    return `${this.dayName(timeS)}, ${this.timeOfDay(timeS)}`;
  }

  /** When each window opens and closes. */
  stops() {
    const timesS = this.allWindows.flatMap(({ start, end }) => [start, end]);
    return timesS.filter((timeS) => timeS > 0 && timeS < this.durationS);
  }

  /** A lane of the works, and one of the waits, which is darker where many trains wait at once. */
  lanes() {
    const waits = this.trains.flatMap((train) => train.waits);
    const temporary = this.limits.filter((limit) => !limit.permanent);
    const works = [...laneIn(`${SLOWED}44`, temporary), ...this.windowLane()];
    return [works, laneIn(`${WAITING}22`, waits)];
  }

  /** A lane of the windows alone. */
  windowLane() {
    return laneIn(`${CLOSED}88`, this.allWindows);
  }

  /** A train's category, with its `name` and `colour`. */
  categoryOf(train) {
    return this.scene.categories[train.category];
  }

  /** The colour that marks a wait. A train that is held to be overtaken has its own. */
  markOf(wait) {
    return this.scene.causes[wait.cause].mark ?? WAITING;
  }

  /** The station at which a train's step starts. */
  stationOf(train, step) {
    if (train.sign === DOWN) return this.stations[step];
    return this.stations.at(-1 - step);
  }

  /** The step in which a train runs over a section. */
  stepOver(train, section) {
    return train.sign === DOWN ? section : this.sections.length - 1 - section;
  }

  /**
   * The step that holds a place in a train's own metres, with its station, and whether the place is in that.
   */
  locate(train, placeM) {
    const entranceM = (step) => {
      const station = this.stationOf(train, step);
      return train.sign * station.at - station.length / 2;
    };
    const step = Math.max(countRising(this.stations.length, entranceM, placeM) - 1, train.firstStep);
    const station = this.stationOf(train, step);
    const isLastStep = step >= train.tracks.length;
    const isInStation = isLastStep || placeM <= entranceM(step) + station.length + 1;
    return { step, station, isInStation };
  }

  /**
   * The state of the line at a time:
   * - `trains` on it, each as `{ train, headM, speedMs, wait }`;
   * - how many wait `outside` each way, and the `counts` of those delivered each way and diverted;
   * - the `windows`, `stationWindows` and `limits` that are in force.
   */
  momentAt(timeS) {
    if (this.#lastMoment?.timeS === timeS) return this.#lastMoment;
    const trains = [];
    const outside = { down: 0, up: 0 };
    const counts = { down: 0, up: 0, diverted: 0 };
    for (const train of this.trains) {
      if (train.offered > timeS) break;
      const direction = train.sign === DOWN ? "down" : "up";
      if (train.delivered >= 0 && train.delivered <= timeS) counts[direction] += 1;
      if (train.diverted && train.left <= timeS) counts.diverted += 1;
      if (timeS < train.entered) {
        outside[direction] += 1;
      } else if (timeS < train.left) {
        const [wait] = during(train.waits, timeS);
        trains.push({ train, wait, ...headOf(train, timeS) });
      }
    }
    const windows = during(this.windows, timeS);
    const stationWindows = during(this.stationWindows, timeS);
    const limits = during(this.limits, timeS);
    this.#lastMoment = { timeS, trains, outside, counts, windows, stationWindows, limits };
    return this.#lastMoment;
  }

  /** The seconds lost in the waits that are over, by station and then by cause. */
  lostS(timeS) {
    const lostS = this.stations.map(() => new Array(this.scene.causes.length).fill(0));
    for (const delay of this.#delaysOverBy(timeS)) lostS[delay.station][delay.cause] += delay.lostS;
    return lostS;
  }

  /** The same seconds by their root cause. */
  rootsLostS(timeS) {
    const lostS = this.roots.map(() => 0);
    for (const delay of this.#delaysOverBy(timeS)) {
      for (const [root, share] of delay.roots) lostS[root] += share * delay.lostS;
    }
    return lostS;
  }

  #delaysOverBy(timeS) {
    return this.delays.filter((delay) => delay.untilS <= timeS + 0.5); // the scene rounds these times
  }

  #dayName(timeS, dateFormat) {
    const { firstDay, firstDate } = this.scene;
    const daysOn = Math.floor((this.startsAtS + timeS) / DAY_S);
    if (!firstDate) return this.say("day", { day: firstDay + daysOn });
    return dateFormat.format(Date.parse(firstDate) + daysOn * DAY_S * 1000);
  }
}
