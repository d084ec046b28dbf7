"""The parts of a page that run in the browser. Their code is in `station_abm/client/widgets`."""

import anywidget
import ipyvuetify
import traitlets

from station_abm.client import FOLDER, specifier


def widget_entry(module: str) -> str:
    """The `_esm` of a widget whose module exports `render`. The page's import map holds the module."""
    return f"""
        import {{ render }} from "{specifier(module)}";
        export default {{ render }};
    """


def widget_entry_for(module: str, shown_module: str, shown_class: str) -> str:
    """The `_esm` of a widget whose module exports `widgetFor`, to show a class of another module."""
    return f"""
        import {{ widgetFor }} from "{specifier(module)}";
        import {{ {shown_class} }} from "{specifier(shown_module)}";
        export default widgetFor({shown_class});
    """


def player_widget(module: str, player: str) -> type[anywidget.AnyWidget]:
    """The widget for the class `player` in a module. Its one trait is `scene`."""

    class SceneWidget(anywidget.AnyWidget):
        _esm = widget_entry_for("widgets/scene.js", module, player)

        scene = traitlets.Dict().tag(sync=True)

    return SceneWidget


def graph_widget(module: str, player: str) -> type[anywidget.AnyWidget]:
    """The widget for a class of player that has a line's graph, on which the windows can be changed."""

    class GraphWidget(anywidget.AnyWidget):
        _esm = widget_entry_for("widgets/line.js", module, player)

        scene = traitlets.Dict().tag(sync=True)
        edit = traitlets.Dict().tag(sync=True)  # from the browser: a changed, added or removed window

    return GraphWidget


class PlayerWidget(anywidget.AnyWidget):
    """The player, with a table in which its plan can be edited."""

    _esm = widget_entry("widgets/sorting.js")

    shown = traitlets.Dict().tag(sync=True)  # the scene, the plan's rows and the editor's choices
    edit = traitlets.Dict().tag(sync=True)  # from the browser: the new rows, and the step that changed


class ChartWidget(anywidget.AnyWidget):
    """A plotly figure."""

    _esm = widget_entry("widgets/chart.js")

    figure = traitlets.Unicode().tag(sync=True)  # plotly's JSON


class FieldWidget(ipyvuetify.VuetifyTemplate):
    """A field to type in."""

    template_file = str(FOLDER / "widgets" / "field.vue")

    label = traitlets.Unicode().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)
    look = traitlets.Unicode().tag(sync=True)
    answered_count = traitlets.Int().tag(sync=True)  # of the entries that have been dealt with
    entry = traitlets.Dict()  # the latest from the browser

    def vue_enter(self, typed: str) -> None:
        """The browser calls this. Afterwards it shows `text` again, so a refused value doesn't stay."""
        self.entry = {"typed": typed, "number": self.answered_count}
        self.answered_count += 1


class SaverWidget(anywidget.AnyWidget):
    """Hands the browser a file to save."""

    _esm = widget_entry("widgets/saver.js")

    file = traitlets.Dict().tag(sync=True)  # its name and its data


class UploadWidget(anywidget.AnyWidget):
    """A button that opens the file dialog, and takes files dropped on it."""

    _esm = widget_entry("widgets/upload.js")

    label = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)
    multiple = traitlets.Bool().tag(sync=True)
    limit = traitlets.Int().tag(sync=True)  # bytes; above it only the names are sent
    picked = traitlets.Dict().tag(sync=True)  # from the browser
