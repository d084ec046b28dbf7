// The debrief of a station shift.

import { StationPicture } from "station_abm/station/station_picture.js";
import { STATION_SPEEDS, StationReplay } from "station_abm/station/station_replay.js";
import { TwinPlayer } from "station_abm/training/twin_player.js";
import { Verdict } from "station_abm/training/verdict.js";

/** The station as par ran it and as the trainee did, and the verdict beside them. */
export class StationDebrief {
  constructor(parent) {
    this.player = new TwinPlayer(parent, {
      Replay: StationReplay,
      Picture: StationPicture,
      speed: 120,
      speeds: STATION_SPEEDS,
    });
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
