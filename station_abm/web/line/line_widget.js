// Joins the line's player to the page's Python side, which hears of each window that is moved or added.

import { LinePlayer } from "../../report/line/line_player.js";

function render({ model, el: parent }) {
  const player = new LinePlayer(parent);
  player.onWindow = (edit) => {
    model.set("edit", { ...edit, at: Date.now() });
    model.save_changes();
  };
  const show = () => player.show(model.get("scene"), player.time);
  show();
  model.on("change:scene", show);
  return () => player.close();
}

export default { render };
