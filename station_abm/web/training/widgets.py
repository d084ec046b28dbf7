"""The parts of the Training page that run in the browser."""

from functools import cache

import anywidget
import traitlets

from station_abm.report.training.voice import board_class, debrief_class
from station_abm.web.widgets import player_widget, widget_entry, widget_entry_for


@cache
def board_widget(kind: str) -> type[anywidget.AnyWidget]:
    """The widget of the board for a kind of exercise."""

    class BoardWidget(anywidget.AnyWidget):
        _esm = widget_entry_for("widgets/board.js", *board_class(kind))

        view = traitlets.Dict().tag(sync=True)
        reply = traitlets.Dict().tag(sync=True)
        act = traitlets.Dict().tag(sync=True)  # from the browser

    return BoardWidget


@cache
def debrief_widget(kind: str) -> type[anywidget.AnyWidget]:
    """The widget of the debrief for a kind of exercise."""
    return player_widget(*debrief_class(kind))


PanelPreviewWidget = player_widget("training/panel_preview.js", "PanelPreview")


class ListWidget(anywidget.AnyWidget):
    """A table with buttons in each row. A class's attempts are too many to be a widget each."""

    _esm = widget_entry("widgets/listing.js")

    table = traitlets.Dict().tag(sync=True)  # `header`, and `rows` with `id`, `cells` and `buttons`
    picked = traitlets.Dict().tag(sync=True)  # from the browser
