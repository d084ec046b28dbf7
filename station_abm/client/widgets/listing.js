// The widget of a table with a button in each row.

import { el, tableRow } from "station_abm/common/dom.js";
import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Shows the table, and tells Python the `id` of the row whose button is pressed. */
export function render({ model, el: parent }) {
  function bodyRow({ id, cells, button }) {
    const pick = el("button", { type: "button" }, button);
    pick.onclick = () => sendInTrait(model, "picked", { id });
    return tableRow("td", [...cells, pick]);
  }
  followTrait(model, "table", ({ header, rows }) => {
    const head = el("thead", {}, tableRow("th", [...header, ""]));
    const body = el("tbody", {}, ...rows.map(bodyRow));
    parent.replaceChildren(el("table", { className: "listing" }, head, body));
  });
}
