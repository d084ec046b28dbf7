"""The parts of a page that run in the browser."""

from pathlib import Path

import anywidget
import traitlets

from station_abm.report.animation import bundled, style_of

ASSETS = Path(__file__).parent / "assets"


def player_widget(module: Path, player: str) -> type[anywidget.AnyWidget]:
    """The widget for the class `player` in a module. Its one trait is `scene`."""

    class SceneWidget(anywidget.AnyWidget):
        _esm = (
            bundled(module) + bundled(ASSETS / "scene_widget.js") + f"export default playerWidget({player});"
        )
        _css = style_of(module)

        scene = traitlets.Dict().tag(sync=True)

    return SceneWidget


class PlayerWidget(anywidget.AnyWidget):
    """The player, with a table in which its plan can be edited."""

    _esm = bundled(ASSETS / "player_widget.js")
    _css = style_of(ASSETS / "player_widget.js")

    shown = traitlets.Dict().tag(sync=True)  # the scene, the plan's rows and the editor's choices
    edit = traitlets.Dict().tag(sync=True)  # from the browser: the new rows, and the step that changed


class ChartWidget(anywidget.AnyWidget):
    _esm = bundled(ASSETS / "chart.js")

    figure = traitlets.Unicode().tag(sync=True)  # plotly's JSON


class UploadWidget(anywidget.AnyWidget):
    """A button that opens the file dialog, and takes files dropped on it."""

    _esm = bundled(ASSETS / "upload.js")

    label = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)
    multiple = traitlets.Bool().tag(sync=True)
    limit = traitlets.Int().tag(sync=True)  # bytes; above it only the names are sent
    picked = traitlets.Dict().tag(sync=True)  # from the browser
