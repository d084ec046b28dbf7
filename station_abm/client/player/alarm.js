// The red box over a picture.

import { el } from "station_abm/common/dom.js";

/** Says why a step or an order can't be done. */
export class Alarm {
  element = el("div", { className: "alarm", role: "alert", hidden: true });

  /** Shows a text, or hides the box if the text is empty. */
  show(text) {
    this.element.textContent = text;
    this.element.hidden = !text;
  }
}
