// The widget of the Station day page on which a station's tracks are given their uses.

import { SetupBoard } from "station_abm/setup/setup_board.js";
import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Shows the board. A large layout is sent once, and its marks again with each change. */
export function render({ model, el: parent }) {
  const board = new SetupBoard(parent, (tracks) => sendInTrait(model, "clicked", { tracks }));
  const show = () => {
    const scene = model.get("scene");
    const marks = model.get("marks");
    if (scene.key === marks.sceneKey) board.show(scene, marks); // else the other is still on its way
  };
  followTrait(model, "scene", show);
  followTrait(model, "marks", show);
  return () => board.close();
}
