// The widget of any player that has a line's graph, on which windows can be changed.

import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Makes the widget for a class of player. It tells Python of each window that is changed, added or removed. */
export function widgetFor(PlayerClass) {
  function render({ model, el: parent }) {
    const player = new PlayerClass(parent);
    player.graph.editWindows((edit) => sendInTrait(model, "edit", edit));
    followTrait(model, "scene", (scene) => player.show(scene, player.playhead.timeS));
    return () => player.close();
  }
  return { render };
}
