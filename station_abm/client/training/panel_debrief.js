// The debrief of a panel shift.

import { PanelPicture } from "station_abm/training/panel_picture.js";
import { PanelReplay } from "station_abm/training/panel_replay.js";
import { TwinPlayer } from "station_abm/training/twin_player.js";
import { Verdict } from "station_abm/training/verdict.js";

/** The panel as par worked it and as the trainee did, and the verdict beside them. */
export class PanelDebrief {
  constructor(parent) {
    const speeds = [10, 30, 60, 120];
    this.player = new TwinPlayer(parent, { Replay: PanelReplay, Picture: PanelPicture, speed: 30, speeds });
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
