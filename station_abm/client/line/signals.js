// What a line's block signals show, worked out from where its trains are.

import { DOWN, TRACKS } from "station_abm/line/line_replay.js";

/** The track of a section that trains of one direction take when nothing is closed. */
export function ownTrack(section, sign) {
  if (section.single) return TRACKS.single;
  return sign === DOWN ? TRACKS.down : TRACKS.up;
}

/** Whether a window closes a track of a section at a moment. */
export function isClosed(moment, sectionIndex, track) {
  return moment.windows.some((window) => {
    const isOnTrack = window.track === "both" || TRACKS[window.track] === track;
    return window.section === sectionIndex && isOnTrack;
  });
}

/**
 * The signals of one direction on its own track of a section, from the exit signal on.
 * Each has its place `atM` on the line, and the number of `clearBlocks` behind it: 0, 1, or 2 for more.
 */
export function signalsOf(replay, moment, sectionIndex, sign) {
  const section = replay.sections[sectionIndex];
  const track = ownTrack(section, sign);
  // The blocks' ends, in the own metres of this direction's trains.
  const endsM = section.blocks.map((atM) => sign * atM);
  if (sign !== DOWN) endsM.reverse();
  const [exitM] = endsM;
  const isRed = new Array(endsM.length - 1).fill(false);
  let isBarred = isClosed(moment, sectionIndex, track);
  let isExitOpen = false; // an exit signal stays at red until a train is given its way

  for (const { train, headM } of moment.trains) {
    const step = replay.stepOver(train, sectionIndex);
    if (train.tracks[step] !== track || train.cleared[step] > moment.timeS) continue;
    const tailM = headM - train.length;
    if (train.sign !== sign) {
      if (tailM < -exitM) isBarred = true; // it comes the other way, and has yet to leave the section
      continue;
    }
    if (headM <= exitM + 1) isExitOpen = true;
    for (const block of isRed.keys()) {
      if (headM > endsM[block] + 1 && tailM < endsM[block + 1] - 1) isRed[block] = true;
    }
  }

  if (!isExitOpen) isRed[0] = true;
  if (isBarred) isRed.fill(true);
  return isRed.map((_, block) => ({ atM: sign * endsM[block], clearBlocks: clearBlocks(isRed, block) }));
}

function clearBlocks(isRed, block) {
  if (isRed[block]) return 0;
  return isRed[block + 1] ? 1 : 2;
}
