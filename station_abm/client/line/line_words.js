// The sentence that says what is happening on a line.

import { sum } from "station_abm/common/numbers.js";
import { timeOfDay } from "station_abm/common/times.js";

const MOST_WINDOWS_TOLD = 2;
const KMH_PER_MS = 3.6;

/** Tells of the chosen train while it is on the line, and else of the traffic and the windows. */
export function lineSentence(replay, timeS, chosenName) {
  const { trains, windows, outside } = replay.momentAt(timeS);
  const chosen = trains.find(({ train }) => train.name === chosenName);
  if (chosen) return aboutTrain(replay, chosen, timeS);
  const running = trains.filter(({ speedMs }) => speedMs > 0).length;
  const waiting = trains.filter(({ wait }) => wait).length + outside.down + outside.up;
  const closures = windows.slice(0, MOST_WINDOWS_TOLD).map((window) => aboutWindow(replay, window));
  return [replay.say("traffic", { running, waiting }), ...closures].join(" ");
}

function aboutWindow(replay, { section, track, end }) {
  return replay.say("closed", {
    section: `${replay.stations[section].name} – ${replay.stations[section + 1].name}`,
    track: replay.scene.trackNames[track],
    time: timeOfDay(end),
  });
}

function aboutTrain(replay, { train, headM, speedMs, wait }, timeS) {
  const name = `${train.name} (${replay.categoryOf(train).name})`;
  if (wait) {
    const minutes = Math.round((timeS - wait.start) / 60);
    return replay.say("waits", { train: name, minutes, cause: replay.scene.causes[wait.cause].name });
  }
  const speed = Math.round(speedMs * KMH_PER_MS);
  const station = replay.locate(train, headM - 1).station.name;
  const doing = replay.say(speedMs ? "runs" : "stands", { train: name, speed, station });
  const delays = train.delays.filter((delay) => delay.untilS <= timeS);
  const minutes = Math.round(sum(delays.map((delay) => delay.lostS)) / 60);
  return minutes ? `${doing} ${replay.say("late", { minutes })}` : doing;
}
