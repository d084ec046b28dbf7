// The widget of the Layouts page.

import { LayoutEditor } from "station_abm/layouts/layout_editor.js";
import { followTrait } from "station_abm/widgets/traits.js";

/** Shows the editor. */
export function render({ model, el: parent }) {
  // A trait would hold a request back while the server is busy, and a click on Save could overtake it.
  // The id makes the same request count again.
  const send = (action, details = {}) => model.send({ action, ...details, id: Math.random() });
  const editor = new LayoutEditor(parent, send);
  followTrait(model, "scene", (scene) => editor.show(scene));
  return () => {
    editor.close();
    model.off("change:scene");
  };
}
