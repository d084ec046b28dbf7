// The board of a station shift.

import { onPlainClick } from "station_abm/common/pointer.js";
import { StationPlayer } from "station_abm/station/station_player.js";
import { AnswerList } from "station_abm/training/answer_list.js";
import { showMarksOn, trackAt } from "station_abm/training/diagram_marks.js";
import { OrderDesk } from "station_abm/training/order_desk.js";

/** A station's player, on which a click on a track takes up the answer that names it. */
export class StationBoard {
  constructor(parent, send) {
    this.player = new StationPlayer(parent);
    this.player.playhead.speed = 600;
    this.player.timeline.openChart = null; // the tracks must be far enough apart to click
    this.desk = new OrderDesk(this, this.player, send);
    this.answers = new AnswerList(this.desk);
    this.desk.useForm(this.answers);

    const { diagram } = this.player;
    diagram.element.append(this.desk.alarm.element);
    showMarksOn(diagram, this.desk);
    onPlainClick(diagram.canvas, (event) => this.#click(event));
  }

  /** Shows the shift so far. */
  showScene(view) {
    this.player.show(view.scene, Infinity);
  }

  #click({ offsetX, offsetY }) {
    const { diagram } = this.player;
    const optionsWithTrack = this.answers.options.filter((option) => Number.isInteger(option.rail));
    const place = trackAt(diagram, optionsWithTrack, offsetX, offsetY);
    if (!place) return;
    diagram.choose(null); // the click was for the track, and not for a wagon on it
    this.answers.pointAt((option) => option.rail === place.track.rail);
  }
}
