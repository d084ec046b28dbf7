"""The parts of a page that run in the browser."""

from importlib.resources import files

import anywidget
import traitlets

from station_abm.report.pages import player_script, player_style


def asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


class PlayerWidget(anywidget.AnyWidget):
    """The player, with a table in which its plan can be edited."""

    _esm = player_script(asset("editor.js"), asset("player_widget.js"))
    _css = player_style()

    shown = traitlets.Dict().tag(sync=True)  # the scene, the plan's rows and the editor's choices
    edit = traitlets.Dict().tag(sync=True)  # from the browser: the new rows, and the step that changed


class ChartWidget(anywidget.AnyWidget):
    _esm = asset("chart.js")

    figure = traitlets.Unicode().tag(sync=True)  # plotly's JSON


class UploadWidget(anywidget.AnyWidget):
    """A button that opens the file dialog, and takes files dropped on it."""

    _esm = asset("upload.js")

    label = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)
    multiple = traitlets.Bool().tag(sync=True)
    limit = traitlets.Int().tag(sync=True)  # bytes; above it only the names are sent
    picked = traitlets.Dict().tag(sync=True)  # from the browser
