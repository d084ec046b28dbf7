// The debrief of a panel shift.

import { PanelPicture } from "station_abm/training/panel_picture.js";
import { PanelReplay } from "station_abm/training/panel_replay.js";
import { TwinDebrief } from "station_abm/training/twin_debrief.js";

/** The panel as par worked it and as the trainee did, and the verdict beside them. */
export class PanelDebrief extends TwinDebrief {
  constructor(parent) {
    const speeds = [10, 30, 60, 120];
    super(parent, { Replay: PanelReplay, Picture: PanelPicture, speed: 30, speeds });
  }
}
