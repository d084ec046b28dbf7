// The widget of the Layouts page. It also keeps a copy of the work in the browser.

import { LayoutEditor } from "station_abm/layouts/layout_editor.js";
import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

const STORAGE_KEY = "station_abm.layout";
const REPEATED_REQUESTS = 20;

/** Shows the editor. It warns before the page is closed if the browser could not keep the work. */
export function render({ model, el: parent }) {
  const send = requestSender(model);
  const editor = new LayoutEditor(parent, send);
  let isAtRisk = false;
  followTrait(model, "scene", (scene) => {
    editor.show(scene);
    isAtRisk = Boolean(scene.copy) && !saveCopy(scene.copy);
  });
  const warn = (event) => {
    if (isAtRisk) event.preventDefault();
  };
  window.addEventListener("beforeunload", warn);

  const { canUndo, canRedo } = model.get("scene");
  const hasOwnWork = canUndo || canRedo;
  const copy = savedCopy();
  if (copy && !hasOwnWork) send("restore", { copy });
  return () => {
    editor.close();
    model.off("change:scene");
    window.removeEventListener("beforeunload", warn);
  };
}

/**
 * A widget passes on only its latest value while the server is busy, so each message repeats the last
 * requests.
 */
function requestSender(model) {
  const sender = String(Math.random());
  let requests = [];
  let number = 0;
  return (action, details = {}) => {
    number += 1;
    const repeated = requests.filter((request) => request.action !== "restore"); // that holds a whole layout
    requests = [...repeated, { number, action, ...details }].slice(-REPEATED_REQUESTS);
    sendInTrait(model, "requests", { sender, requests });
  };
}

/** Keeps a copy, and says whether it could: the browser's store may be full or forbidden. */
function saveCopy(copy) {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(copy));
    return true;
  } catch {
    return false;
  }
}

function savedCopy() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY));
  } catch {
    return null;
  }
}
