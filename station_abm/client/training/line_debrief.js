// The debrief of a line in a window.

import { LINE_SPEEDS, LineReplay } from "station_abm/line/line_replay.js";
import { LineStrip } from "station_abm/line/line_strip.js";
import { TwinDebrief } from "station_abm/training/twin_debrief.js";

/** The line as par ran it and as the trainee did, and the verdict beside them. */
export class LineDebrief extends TwinDebrief {
  constructor(parent) {
    super(parent, {
      Replay: LineReplay,
      Picture: LineStrip,
      speed: 600,
      speeds: LINE_SPEEDS,
    });
  }

  /** Shows a debrief at a time or, with none given, where the trainee took over. */
  show(debrief, timeS = 0) {
    super.show(debrief, timeS || debrief.own.opens);
  }
}
