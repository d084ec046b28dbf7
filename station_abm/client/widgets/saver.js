// The widget that hands the browser a file to save. It has nothing to show.

import { el } from "station_abm/common/dom.js";

/** Saves each file that Python puts into the trait. */
export function render({ model }) {
  model.on("change:file", () => {
    const { name, data } = model.get("file");
    if (!name) return;
    const href = URL.createObjectURL(new Blob([data]));
    el("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return () => model.off("change:file");
}
