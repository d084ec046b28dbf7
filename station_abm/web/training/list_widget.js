// A table with a button in each row.

import { el } from "../../report/player/dom.js";

function render({ model, el: parent }) {
  const pick = (id) => {
    model.set("picked", { id, at: Date.now() });
    model.save_changes();
  };
  const row = ({ id, cells, button }) =>
    el("tr", {}, ...cells.map((cell) => el("td", {}, cell)), el("td", {}, el("button", { type: "button", onclick: () => pick(id) }, button)));
  const show = () => {
    const { header, rows } = model.get("table");
    const head = el("thead", {}, el("tr", {}, ...[...header, ""].map((name) => el("th", {}, name))));
    parent.replaceChildren(el("table", { className: "listing" }, head, el("tbody", {}, ...rows.map(row))));
  };
  show();
  model.on("change:table", show);
}

export default { render };
