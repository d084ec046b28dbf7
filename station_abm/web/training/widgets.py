"""The parts of the Training page that run in the browser."""

from functools import cache
from pathlib import Path

import anywidget
import traitlets

from station_abm.report.animation import bundled, style_of
from station_abm.report.training.voice import module_of
from station_abm.web.widgets import player_widget

_HERE = Path(__file__).parent


@cache
def board_widget(kind: str) -> type[anywidget.AnyWidget]:
    class BoardWidget(anywidget.AnyWidget):
        _esm = bundled(module_of(kind)) + bundled(_HERE / "board_widget.js")
        _css = style_of(module_of(kind))

        view = traitlets.Dict().tag(sync=True)
        reply = traitlets.Dict().tag(sync=True)
        act = traitlets.Dict().tag(sync=True)  # from the browser

    return BoardWidget


@cache
def debrief_widget(kind: str) -> type[anywidget.AnyWidget]:
    return player_widget(module_of(kind), "Debrief")


class ListWidget(anywidget.AnyWidget):
    """A table with a button in each row. A class's attempts are too many to be a widget each."""

    _esm = bundled(_HERE / "list_widget.js")

    table = traitlets.Dict().tag(sync=True)  # `header`, and `rows` with `id`, `cells` and `button`
    picked = traitlets.Dict().tag(sync=True)  # from the browser
