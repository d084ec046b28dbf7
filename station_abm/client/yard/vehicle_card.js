// The card that opens when a vehicle is clicked.

import { button, el } from "station_abm/common/dom.js";

/** A vehicle's name, a line about it, and its history. A click on an event moves the playhead there. */
export class VehicleCard {
  element = el("div", { className: "card", hidden: true });

  constructor(playhead, onClose) {
    this.playhead = playhead;
    this.onClose = onClose;
  }

  /**
   * Opens the card. `summary` is a list of texts and elements, and each event has `atS` and `text`.
   * One that lies outside the scene says `when` it was, and can't be gone to.
   */
  open(replay, vehicle, { summary, events }) {
    const name = el("b", {}, replay.scene.vehicles[vehicle].name);
    const items = events.map(({ atS, text, when }) => {
      const link = button(`${when ?? replay.clock(atS)} ${text}`, () => this.playhead.seek(atS));
      link.disabled = Boolean(when);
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
