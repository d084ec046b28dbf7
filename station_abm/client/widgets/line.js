// The widget of the Line page.

import { LinePlayer } from "station_abm/line/line_player.js";
import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Shows a line's player, and tells Python of each window that is moved or added. */
export function render({ model, el: parent }) {
  const player = new LinePlayer(parent);
  player.graph.onWindowEdit = (edit) => sendInTrait(model, "edit", edit);
  followTrait(model, "scene", (scene) => player.show(scene, player.playhead.timeS));
  return () => player.close();
}
