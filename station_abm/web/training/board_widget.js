// Joins a `Board`, which is bundled before this, to the page's Python side.

function renderBoard({ model, el: parent }) {
  const board = new Board(parent, (act) => {
    model.set("act", { ...act, at: Date.now() });
    model.save_changes();
  });
  const present = () => board.present(model.get("view"));
  present();
  model.on("change:view", present);
  // A reply may come with a new view, and then belongs on top of it.
  model.on("change:reply", () => queueMicrotask(() => board.hear(model.get("reply"))));
  return () => board.close();
}

export default { render: renderBoard };
