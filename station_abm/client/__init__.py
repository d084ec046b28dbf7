"""All that runs in the browser: ES modules and style sheets, which are used as they are written.

A module imports another by its path in this folder, as in "station_abm/player/playhead.js". A page
gets an import map that gives each such name the module's own text as a data: URL. So a report is one
file that plays offline, and the app has no file that a browser could keep from an earlier release.
"""

import base64
import json
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
# In this order, so that a kind of player can overrule what all share.
PLAYER_SHEETS = (
    "player/*.css",
    "yard/*.css",
    "sorting/*.css",
    "station/*.css",
    "line/*.css",
    "accumulation/*.css",
    "compare/*.css",
    "training/*.css",
)
_PREFIX = "station_abm/"
_IMPORTED_MODULE = re.compile(rf'(?:from|import) "{_PREFIX}([^"]+)";')


def specifier(module: str) -> str:
    """The name by which a page imports a module, given its path in this folder."""
    return _PREFIX + module


def all_modules() -> list[str]:
    """The path of every module in this folder."""
    return sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.js"))


def with_imports(*modules: str) -> list[str]:
    """These modules and all that they import, directly or through others."""
    needed = set()
    unread = list(modules)
    while unread:
        module = unread.pop()
        if module not in needed:
            needed.add(module)
            unread += _IMPORTED_MODULE.findall(_source(module))
    return sorted(needed)


def import_map(modules: Iterable[str]) -> str:
    """The HTML element that holds these modules. It must come before any script that imports one."""
    urls = {specifier(module): _data_url(module) for module in modules}
    return f'<script type="importmap">{json.dumps({"imports": urls})}</script>'


@cache
def style(*patterns: str) -> str:
    """The text of the style sheets whose paths match these patterns, in the patterns' order."""
    sheets = []
    for pattern in patterns:
        sheets += sorted(FOLDER.glob(pattern))
    return "\n".join(sheet.read_text("utf-8") for sheet in sheets)


@cache
def _source(module: str) -> str:
    return (FOLDER / module).read_text("utf-8")


def _data_url(module: str) -> str:
    # The last line makes a browser's errors and its debugger show the module's name, and not its URL.
    text = f"{_source(module)}//# sourceURL={specifier(module)}\n"
    return "data:text/javascript;base64," + base64.b64encode(text.encode()).decode()
