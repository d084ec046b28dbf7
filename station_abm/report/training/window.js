// The board and the debrief of a line in a window.

import { LinePlayer } from "../line/line_player.js";
import { listedBoardOf, twinsOf } from "./listed.js";
import { onPlainClick } from "./pointing.js";
import { debriefOf } from "./verdict.js";

// A line's player opens on a whole day. An exercise is a few hours of it.
class WindowPlayer extends LinePlayer {
  speed = 600;

  show(scene, time) {
    super.show(scene, Math.max(time || 0, scene.opens, 1e-3));
    const start = Math.max(0, 3600 * Math.floor(scene.opens / 3600 - 1));
    Object.assign(this.graph, { start, span: 3600 * Math.max(5, Math.ceil((scene.duration + 1 - start) / 3600)), page: null });
  }
}

export class Board extends listedBoardOf(WindowPlayer) {
  constructor(parent, send) {
    super(parent, send);
    // The strip has by now made the train under the pointer the chosen one.
    onPlainClick(this.strip.canvas, () => this.chosen && this.pointAt(({ train }) => train === this.chosen));
  }

  mark(reply) {
    super.mark(reply);
    this.chosen = reply.train ?? null;
  }
}

export class Debrief extends debriefOf(twinsOf(WindowPlayer)) {
  show(data, time) {
    super.show(data, time || data.own.opens);
  }
}
