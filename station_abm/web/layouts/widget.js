// Joins the layout editor to the page's Python side, and keeps a copy of the work in the browser.

import { LayoutEditor } from "../../report/layouts/layout_editor.js";

const STORE = "station_abm.layout";
const RESENT = 20;

function stored(copy) {
  try {
    if (copy) localStorage.setItem(STORE, JSON.stringify(copy));
    return copy ?? JSON.parse(localStorage.getItem(STORE));
  } catch {
    return null; // the store is full or forbidden
  }
}

function render({ model, el: parent }) {
  const sender = String(Math.random());
  let [wishes, count] = [[], 0];
  // A widget passes on only its latest value while the server is busy, so each message repeats the last wishes.
  const send = (action, given = {}) => {
    wishes = [...wishes.filter((wish) => wish.action !== "restore"), { number: ++count, action, ...given }].slice(-RESENT);
    model.set("wishes", { sender, wishes });
    model.save_changes();
  };
  const editor = new LayoutEditor(parent, send);
  let isAtRisk = false;
  const show = () => {
    const scene = model.get("scene");
    editor.show(scene);
    isAtRisk = Boolean(scene.copy) && !stored(scene.copy);
  };
  const warn = (event) => isAtRisk && event.preventDefault();
  show();
  model.on("change:scene", show);
  window.addEventListener("beforeunload", warn);
  const { canUndo, canRedo } = model.get("scene");
  if (!canUndo && !canRedo && stored()) send("restore", { copy: stored() });
  return () => {
    editor.close();
    model.off("change:scene", show);
    window.removeEventListener("beforeunload", warn);
  };
}

export default { render };
