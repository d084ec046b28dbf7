// Joins the player and the plan's editor to the page's Python side.

import { Player } from "../../report/player/player.js";
import { Editor } from "./editor.js";

function render({ model, el: parent }) {
  const player = new Player(parent);
  const editor = new Editor(player, (rows, step) => {
    model.set("edit", { rows, step, at: Date.now() });
    model.save_changes();
  });
  let shownRun = null;
  const show = () => {
    const { scene, rival, run, editor: table } = model.get("shown");
    const editedAt = scene.steps[table.edited - 1]?.start ?? 0;
    player.show(scene, run === shownRun ? player.time : editedAt, rival);
    shownRun = run;
    editor.show(table);
  };
  show();
  model.on("change:shown", show);
  return () => player.close();
}

export default { render };
