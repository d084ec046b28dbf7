// The sentence that says what is happening on a line.

import { sum } from "station_abm/common/numbers.js";

const MOST_WINDOWS_TOLD = 2;
const MOST_ROOTS_TOLD = 2;
const KMH_PER_MS = 3.6;

/** Tells of the chosen train while it is on the line, and else of the traffic and the works. */
export function lineSentence(replay, timeS, chosenName) {
  const { trains, windows, stationWindows, outside } = replay.momentAt(timeS);
  const aboutChosen = trainSentence(replay, timeS, chosenName);
  if (aboutChosen) return aboutChosen;
  const running = trains.filter(({ speedMs }) => speedMs > 0).length;
  const waiting = trains.filter(({ wait }) => wait).length + outside.down + outside.up;
  const told = [...windows, ...stationWindows].slice(0, MOST_WINDOWS_TOLD);
  const closures = told.map((window) => aboutWindow(replay, window));
  return [replay.say("traffic", { running, waiting }), ...closures].join(" ");
}

/** What a train is doing, and what its delay began with. It is empty unless the train is on the line. */
export function trainSentence(replay, timeS, name) {
  const state = replay.momentAt(timeS).trains.find(({ train }) => train.name === name);
  if (!state) return "";
  const parts = [aboutTrain(replay, state, timeS), aboutRoots(replay, state, timeS)];
  return parts.filter(Boolean).join(" ");
}

function aboutWindow(replay, { section, station, berths, track, end }) {
  const { stations, scene } = replay;
  const time = replay.timeOfDay(end);
  if (section === undefined) {
    const tracks = berths.map((berth) => berth + 1).join(", ");
    return replay.say("closedInStation", { station: stations[station].name, tracks, time });
  }
  const ends = `${stations[section].name} – ${stations[section + 1].name}`;
  return replay.say("closed", { section: ends, track: scene.trackNames[track], time });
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

/** The chief root causes of the time lost so far. A wait that the train is in counts up to now. */
function aboutRoots(replay, { train, wait }, timeS) {
  const untilS = wait ? wait.end + 1 : timeS;
  const lostS = new Map();
  for (const delay of train.delays.filter((each) => each.untilS <= untilS)) {
    const overShare = delay.untilS > timeS ? (timeS - wait.start) / (delay.untilS - wait.start) : 1;
    for (const [root, share] of delay.roots) {
      lostS.set(root, (lostS.get(root) ?? 0) + share * overShare * delay.lostS);
    }
  }
  const chief = [...lostS].filter(([, seconds]) => seconds >= 30);
  chief.sort(([, firstS], [, secondS]) => secondS - firstS);
  const told = chief.slice(0, MOST_ROOTS_TOLD).map(([root, seconds]) => {
    return replay.say("rootPart", { root: replay.roots[root].name, minutes: Math.round(seconds / 60) });
  });
  return told.length ? replay.say("roots", { roots: told.join("; ") }) : "";
}
