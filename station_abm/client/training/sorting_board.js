// The board of a shunting exercise.

import { onPlainClick } from "station_abm/common/pointer.js";
import { SortingPlayer } from "station_abm/sorting/sorting_player.js";
import { showMarksOn, trackAt } from "station_abm/training/diagram_marks.js";
import { OrderDesk } from "station_abm/training/order_desk.js";
import { ShuntingForm } from "station_abm/training/shunting_form.js";
import { boxAt } from "station_abm/yard/rolling_stock.js";
import { bounds } from "station_abm/yard/view.js";

/** A sorting's player, on whose diagram a first click shows an order, and a second one gives it. */
export class SortingBoard {
  #lastClick = null;

  constructor(parent, send) {
    this.player = new SortingPlayer(parent);
    this.desk = new OrderDesk(this, this.player, send);
    this.form = new ShuntingForm(() => this.#preview());
    this.desk.useForm(this.form);

    const { diagram, consists, alarm } = this.player.picture;
    diagram.framing = (replay, what) => this.#framing(replay, what);
    diagram.describeVehicle = null; // a click gives an order here, and opens no card
    alarm.element.replaceWith(this.desk.alarm.element); // an order is refused before it can fail
    showMarksOn(diagram, this.desk);
    onPlainClick(diagram.canvas, (event) => this.#click(event));
    consists.onPick = (vehicle) => {
      if (!this.desk.view.isOver) this.form.change(this.form.valuesForVehicle(vehicle));
    };
  }

  /** Shows the run so far. It ends with the question, where a finished plan would say how it ended. */
  showScene(view, isSameTurn) {
    this.player.show({ ...view.scene, ending: view.question.ending }, Infinity);
    if (!isSameTurn) this.#lastClick = null;
  }

  /** Before the first order there is no work to fit, so the task says what to show. */
  #framing({ layout }, what) {
    if (what === "whole") return { box: layout.box };
    const points = this.desk.view.question.area.flatMap((path) => layout.pathPoints(path));
    return { box: bounds(points) };
  }

  #preview() {
    this.desk.setMarks({});
    this.desk.preview();
  }

  /** With Shift, a click names a place on a track, even if a wagon stands there. */
  #click({ offsetX, offsetY, shiftKey }) {
    const { desk, form } = this;
    const { diagram } = this.player;
    if (desk.view.isOver || desk.isBusy) return;
    const box = boxAt(diagram.boxes, offsetX, offsetY);
    const place = trackAt(diagram, desk.view.question.tracks, offsetX, offsetY);
    if (box && !(place && shiftKey)) {
      form.fill(form.valuesForVehicle(box.index));
      // A click in the consist says only what to set, and where is still to come.
      this.#previewOrGive(box.index, form.order.action === "pull");
    } else if (place) {
      form.fill(form.valuesForTrack(place.track, shiftKey ? this.#depthM(place) : null));
      this.#previewOrGive(place.track.name, true);
    }
  }

  #previewOrGive(target, isComplete) {
    const click = JSON.stringify([target, this.form.choice()]);
    if (isComplete && click === this.#lastClick) {
      this.desk.giveOrderInHand();
    } else {
      this.#lastClick = click;
      this.#preview();
    }
  }

  /** How far a place lies past the post at its track's throat. */
  #depthM({ track, distanceM }) {
    const [fromM, toM] = this.desk.view.scene.rails[track.rail].useful;
    return track.throat === "A" ? distanceM - fromM : toM - distanceM;
  }
}
