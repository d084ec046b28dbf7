"""A player's code and its scene, for the app's widgets and for pages that need no server."""

import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from station_abm.texts import Text

PLAYERS = Path(__file__).parent / "player"
TRANSPORT_LABELS = {
    "play": Text("Play"),
    "pause": Text("Pause"),
    "previous": Text("Previous step"),
    "next": Text("Next step"),
    "speed": Text("Speed"),
    "playhead": Text("Playhead"),
}
_IMPORT = re.compile(r'^import [^;]* from "([^"]+)";\n', re.MULTILINE)


class Animation(NamedTuple):
    module: Path  # beside it may lie a style sheet of the same name
    player: str  # the class in that module
    scene: dict[str, Any]

    @property
    def script(self) -> str:
        return bundled(self.module)

    @property
    def style(self) -> str:
        return style_of(self.module)


@cache
def bundled(module: Path) -> str:
    """A module with all that it imports, as one: a widget and a lone HTML file can load only one."""
    sources = (_IMPORT.sub("", path.read_text("utf-8")) for path in _modules(module))
    return re.sub(r"^export (?!default)", "", "\n".join(sources), flags=re.MULTILINE)


@cache
def style_of(module: Path) -> str:
    sheets = (path.with_suffix(".css") for path in _modules(module))
    return "\n".join(sheet.read_text("utf-8") for sheet in sheets if sheet.exists())


def _modules(module: Path) -> list[Path]:
    """Each comes after those that it imports."""
    imported = (
        _modules((module.parent / name).resolve()) for name in _IMPORT.findall(module.read_text("utf-8"))
    )
    return list(dict.fromkeys([*(path for paths in imported for path in paths), module]))
