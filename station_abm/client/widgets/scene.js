// The widget of any player or debrief that only shows a scene.

import { followTrait } from "station_abm/widgets/traits.js";

/** Makes the widget for a class of player. A new scene keeps the playhead where it was. */
export function widgetFor(PlayerClass) {
  function render({ model, el: parent }) {
    const player = new PlayerClass(parent);
    followTrait(model, "scene", (scene) => player.show(scene, player.playhead.timeS));
    return () => player.close();
  }
  return { render };
}
