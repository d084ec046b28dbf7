// Joins any player to the page's Python side. A new scene keeps the playhead where it was.

export function playerWidget(AnyPlayer) {
  function render({ model, el: parent }) {
    const player = new AnyPlayer(parent);
    const show = () => player.show(model.get("scene"), player.time);
    show();
    model.on("change:scene", show);
    return () => player.close();
  }
  return { render };
}
