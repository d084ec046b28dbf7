// The widget of a table with buttons in each row.

import { el, tableRow } from "station_abm/common/dom.js";
import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Shows the table, and tells Python the `id` of the row and the `action` of a button that is pressed. */
export function render({ model, el: parent }) {
  function bodyRow({ id, cells, buttons }) {
    const picks = buttons.map(({ label, action }) => {
      const onclick = () => sendInTrait(model, "picked", { id, action });
      return el("button", { type: "button", onclick }, label);
    });
    return tableRow("td", [...cells, el("div", { className: "row-buttons" }, ...picks)]);
  }
  let pressed = Promise.resolve();
  // A class at work changes the table every second, and a button that is replaced while pressed loses its click.
  parent.onpointerdown = () => {
    pressed = new Promise((resolve) => {
      for (const type of ["pointerup", "pointercancel"]) {
        window.addEventListener(type, () => setTimeout(resolve), { once: true });
      }
    });
  };
  followTrait(model, "table", async ({ header, rows }) => {
    await pressed;
    const head = el("thead", {}, tableRow("th", [...header, ""]));
    const body = el("tbody", {}, ...rows.map(bodyRow));
    parent.replaceChildren(el("table", { className: "listing" }, head, body));
  });
}
