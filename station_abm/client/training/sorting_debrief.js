// The debrief of a shunting exercise.

import { SortingPlayer } from "station_abm/sorting/sorting_player.js";
import { Verdict } from "station_abm/training/verdict.js";

/** A sorting's player that compares par with the trainee's plan, and the verdict beside it. */
export class SortingDebrief {
  constructor(parent) {
    this.player = new SortingPlayer(parent);
    this.playhead = this.player.playhead;
    this.verdict = new Verdict(this.player);
  }

  /** Shows a debrief at a time. */
  show(debrief, timeS = 0) {
    this.verdict.show(debrief);
    const { own, par, labels } = debrief;
    const names = ["", labels.par, labels.you];
    const rival = par ? { ...par, rows: [names] } : null;
    this.player.show(own, debrief.isLive ? Infinity : timeS, rival);
  }

  /** Closes the player. */
  close() {
    this.player.close();
  }
}
