"""A scene with the player that shows it, for pages that need no server."""

from typing import Any, NamedTuple

from station_abm import client
from station_abm.report.html import render
from station_abm.texts import Text

TRANSPORT_LABELS = {
    "play": Text("Play"),
    "pause": Text("Pause"),
    "previous": Text("Previous step"),
    "next": Text("Next step"),
    "speed": Text("Speed"),
    "playhead": Text("Playhead"),
}
_STARTER = "player/standalone.js"


class Animation(NamedTuple):
    """A scene, and the JavaScript class that plays it."""

    module: str  # its path in `station_abm/client`
    player: str  # the class in that module
    scene: dict[str, Any]

    def html(self) -> str:
        """The player with its code, style and scene, to go in a page's body. It fills the element `#player`.

        A page can hold only one, so in another program's page it needs an iframe of its own.
        """
        return render(
            "player.html",
            "en",  # the scene brings all the texts
            import_map=client.import_map(client.with_imports(self.module, _STARTER)),
            sheets=client.PLAYER_SHEETS,
            module=client.specifier(self.module),
            starter=client.specifier(_STARTER),
            player=self.player,
            scene=self.scene,
        )
