// The card that opens when a vehicle is clicked.

import { button, el } from "station_abm/common/dom.js";

/** A vehicle's name, a line about it, and its history. A click on an event moves the playhead there. */
export class VehicleCard {
  element = el("div", { className: "card", hidden: true });

  constructor(playhead, onClose) {
    this.playhead = playhead;
    this.onClose = onClose;
  }

  /** Opens the card. `summary` is a list of texts and elements, and each event has `atS` and `text`. */
  open(replay, vehicle, { summary, events }) {
    const name = el("b", {}, replay.scene.vehicles[vehicle].name);
    const items = events.map(({ atS, text }) => {
      const link = button(`${replay.clock(atS)} ${text}`, () => this.playhead.seek(atS));
      return el("li", {}, link);
    });
    this.element.replaceChildren(
      el("header", {}, name, button(replay.labels.close, this.onClose, "×")),
      el("p", {}, ...summary),
      el("ol", {}, ...items),
    );
    this.element.hidden = false;
  }

  /** Hides the card. */
  close() {
    this.element.hidden = true;
  }
}
