// The widget that hands over the layout which release 1 kept in the browser. It has nothing to show.

import { sendInTrait } from "station_abm/widgets/traits.js";

const STORAGE_KEY = "station_abm.layout";

/** Sends the kept layout, if there is one. It is removed only once the project has it. */
export function render({ model }) {
  model.on("change:is_saved", () => {
    if (model.get("is_saved")) localStorage.removeItem(STORAGE_KEY);
  });
  const copy = keptCopy();
  if (copy) sendInTrait(model, "kept", { copy });
  return () => model.off("change:is_saved");
}

function keptCopy() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY));
  } catch {
    return null; // the browser may forbid its store
  }
}
