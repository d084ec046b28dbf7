// The board of a line in a window.

import { onPlainClick } from "station_abm/common/pointer.js";
import { HOUR_S } from "station_abm/common/times.js";
import { LinePlayer } from "station_abm/line/line_player.js";
import { AnswerList } from "station_abm/training/answer_list.js";
import { OrderDesk } from "station_abm/training/order_desk.js";

const FEWEST_HOURS_SHOWN = 5;

/** A line's player, on which a click on a train takes up the answer that names it. */
export class LineBoard {
  constructor(parent, send) {
    this.player = new LinePlayer(parent);
    this.player.playhead.speed = 600;
    this.desk = new OrderDesk(this, this.player, send);
    this.answers = new AnswerList(this.desk);
    this.desk.useForm(this.answers);

    const { strip } = this.player;
    strip.element.append(this.desk.alarm.element);
    onPlainClick(strip.canvas, () => {
      // The strip has by now made the train under the pointer the chosen one.
      if (strip.chosen) this.answers.pointAt((option) => option.train === strip.chosen);
    });
  }

  /** Shows the line so far. An exercise is a few hours of a day, and the graph starts an hour before them. */
  showScene({ scene }) {
    this.player.show(scene, Infinity);
    const startS = HOUR_S * Math.max(0, Math.floor(scene.opens / HOUR_S - 1));
    const hours = Math.ceil((scene.duration + 1 - startS) / HOUR_S);
    this.player.graph.setPage(startS, HOUR_S * Math.max(hours, FEWEST_HOURS_SHOWN));
  }

  /** Marks the train that a reply is about. */
  onMarks(marks) {
    this.player.strip.choose(marks.train ?? null);
  }
}
