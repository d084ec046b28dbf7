// The pieces that the panels of a board and of a debrief share.

import { button, el, tile } from "station_abm/common/dom.js";

/** Makes a tile for each `[name, value]`. */
export function figureTiles(figures) {
  return figures.map(([name, value]) => tile(name, el("b", {}, value)));
}

/** Makes the bar above a list of orders. */
export function logHeading(title) {
  return el("div", { className: "log-bar" }, el("h2", {}, title));
}

/** Makes an order's row, which moves the playhead there. It ends with the order's time, or with `figure`. */
export function logRow(playhead, number, order, figure = null) {
  const link = button(`${number}. ${order.text}`, () => playhead.seek(order.at), "");
  link.append(
    el("span", { className: "number" }, number),
    el("span", { className: "text" }, order.text),
    figure ?? el("span", { className: "figure" }, order.clock),
  );
  return el("li", {}, link);
}
