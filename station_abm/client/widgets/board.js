// The widget of any training board.

import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Makes the widget for a class of board. */
export function widgetFor(BoardClass) {
  function render({ model, el: parent }) {
    const { desk } = new BoardClass(parent, (request) => sendInTrait(model, "act", request));
    followTrait(model, "view", (view) => desk.present(view));
    // A reply may come with a new view, and then belongs on top of it.
    model.on("change:reply", () => queueMicrotask(() => desk.receive(model.get("reply"))));
    return () => desk.close();
  }
  return { render };
}
