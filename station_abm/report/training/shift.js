// The board and the debrief of a station shift.

import { StationPlayer } from "../station/station.js";
import { listedBoardOf, twinsOf } from "./listed.js";
import { drawMarks, onPlainClick, trackAt } from "./pointing.js";
import { debriefOf } from "./verdict.js";

export class Board extends listedBoardOf(StationPlayer) {
  speed = 600;

  constructor(parent, send) {
    super(parent, send);
    const { diagram } = this;
    this.timeline.chosen = null; // the tracks must be far enough apart to click
    this.parts.push({ draw: (time) => diagram.view.width && time >= this.duration && drawMarks(diagram, this.marks) });
    onPlainClick(diagram.canvas, ({ offsetX: x, offsetY: y }) => {
      const place = trackAt(diagram, this.options.filter(({ rail }) => Number.isInteger(rail)), x, y);
      if (!place) return;
      diagram.choose(null);
      this.pointAt(({ rail }) => rail === place.track.rail);
    });
  }
}

export class Debrief extends debriefOf(twinsOf(StationPlayer)) {}
