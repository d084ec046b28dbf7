// Starts the player of a page that needs no server. `report/templates/player.html` holds the elements.

/** Shows the scene that the page holds, in a player of this class. */
export function showStandalone(PlayerClass) {
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const player = new PlayerClass(document.getElementById("player"));
  player.show(scene);
}
