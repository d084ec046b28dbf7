// The debrief of a line in a window.

import { LINE_SPEEDS, LineReplay } from "station_abm/line/line_replay.js";
import { LineStrip } from "station_abm/line/line_strip.js";
import { TwinPlayer } from "station_abm/training/twin_player.js";
import { Verdict } from "station_abm/training/verdict.js";

/** The line as par ran it and as the trainee did, and the verdict beside them. */
export class LineDebrief {
  constructor(parent) {
    this.player = new TwinPlayer(parent, {
      Replay: LineReplay,
      Picture: LineStrip,
      speed: 600,
      speeds: LINE_SPEEDS,
    });
    this.playhead = this.player.playhead;
    this.verdict = new Verdict(this.player);
  }

  /** Shows a debrief at a time or, with none given, where the trainee took over. */
  show(debrief, timeS = 0) {
    this.verdict.show(debrief);
    this.player.show(debrief, timeS || debrief.own.opens);
  }

  /** Closes the player. */
  close() {
    this.player.close();
  }
}
