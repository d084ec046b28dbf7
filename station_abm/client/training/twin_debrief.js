// What the debriefs of a station, a panel and a line have in common.

import { TwinPlayer } from "station_abm/training/twin_player.js";
import { Verdict } from "station_abm/training/verdict.js";

/** Par's run and the trainee's, and the verdict beside them. `options` are those of a `TwinPlayer`. */
export class TwinDebrief {
  constructor(parent, options) {
    this.player = new TwinPlayer(parent, options);
    this.playhead = this.player.playhead;
    this.verdict = new Verdict(this.player);
  }

  /** Shows a debrief at a time. */
  show(debrief, timeS = 0) {
    this.verdict.show(debrief);
    this.player.show(debrief, timeS);
  }

  /** Closes the player. */
  close() {
    this.player.close();
  }
}
