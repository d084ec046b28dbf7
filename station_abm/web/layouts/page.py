"""The Layouts page."""

from functools import partial
from typing import Any

import anywidget
import solara
import traitlets

from station_abm.report.layouts import EXPORTS
from station_abm.report.layouts.scene import scene
from station_abm.texts import Text
from station_abm.track.writing import as_yaml
from station_abm.web import controls, toolbar
from station_abm.web.compare.state import open_with
from station_abm.web.language import language, tr
from station_abm.web.layouts import state
from station_abm.web.layouts.forms import ImportForm, NewForm
from station_abm.web.layouts.history import History
from station_abm.web.walkthrough.state import state as walkthrough
from station_abm.web.widgets import widget_entry

_FORMATS = Text(
    "DXF, a shapefile with its .dbf and .prj, GeoJSON, OpenStreetMap, railML 2, Robust-Rail or YAML"
)
_EXPORTS = {"dxf": Text("For CAD"), "geojson": Text("For GIS"), "svg": Text("For printing")}


class EditorWidget(anywidget.AnyWidget):
    _esm = widget_entry("widgets/layouts.js")

    scene = traitlets.Dict().tag(sync=True)
    requests = traitlets.Dict().tag(sync=True)  # from the browser


@solara.component
def Page() -> None:
    source = state.refused.value or state.history().present.source
    with solara.Div(classes=["contents"]):
        Toolbar()
        solara.ProgressLinear(bool(state.awaited.value))
        with solara.Div(classes=["messages"]):
            for kind, text in ("problem", state.problem.value), ("notice", state.notice.value):
                if text:
                    controls.message(kind, text)
        with solara.Row(gap="0", classes=["stage", "layouts"]):
            if state.panel.value == "new":
                NewForm().key("new")
            elif state.panel.value == "import" and source:
                ImportForm(source).key(f"import {id(source.files)}")
            with solara.Div(classes=["screen"]).key("screen"):
                Editor()


@solara.component
def Toolbar() -> None:
    version, router = state.history().present, solara.use_router()
    design, name = version.design, f"{version.stem}.yaml"

    def panel_button(panel: str, label: str, is_possible: bool = True) -> None:
        is_open = state.panel.value == panel
        toggle = partial(state.panel.set, "" if is_open else panel)
        solara.Button(
            tr(label), on_click=toggle, outlined=not is_open, color="primary", disabled=not is_possible
        )

    def walk_through() -> None:
        walkthrough.apply(lambda inputs: inputs.with_upload("layout", {name: state.history().present.yaml}))
        router.push("/")

    def compare() -> None:
        now = state.history().present
        versions = {tr(Text("old-version")): now.before.form, tr(Text("new-version")): now.design.form}
        named = {f"{now.stem}-{word}": form for word, form in versions.items()}
        open_with(
            {f"{stem}.yaml": as_yaml(form.model_copy(update={"name": stem})) for stem, form in named.items()}
        )
        router.push("/compare")

    with solara.Row(gap="6px", classes=["toolbar"]):
        panel_button("new", Text("New layout"))
        controls.upload(Text("Import a file"), _FORMATS, state.upload, multiple=True)
        panel_button("import", Text("Import settings"), bool(state.refused.value or version.source))
        if state.awaited.value:
            solara.Button(tr(Text("Stop")), on_click=partial(state.awaited.set, None), color="primary")
        solara.Div(classes=["spacer-row"])
        with solara.FileDownload(lambda: version.yaml, filename=name).key(version.key):
            solara.Button(tr(Text("Save")), icon_name="mdi-content-save", outlined=True, color="primary")
        exports = {
            f"{version.stem}.{suffix}": (
                label,
                partial(EXPORTS[suffix], design.form, design.layout, language.value),
            )
            for suffix, label in _EXPORTS.items()
        }
        toolbar.downloads(exports, version.key)
        solara.Button(tr(Text("Sort a train on it")), on_click=walk_through, color="primary")
        solara.Button(
            tr(Text("Compare old with new")), on_click=compare, color="primary", disabled=not version.old
        )


@solara.component
def Editor() -> None:
    history = state.history()
    EditorWidget.element(
        scene=solara.use_memo(lambda: _for_the_browser(history), [history, language.value]),
        on_requests=state.receive,
    )


def _for_the_browser(history: History) -> dict[str, Any]:
    version = history.present
    return scene(version.design, version.before, language.value) | {
        "key": version.key,
        "opened": version.opened,
        "notes": [tr(note) for note in version.notes],
        "isChanged": bool(version.old),
        "canUndo": bool(history.past),
        "canRedo": bool(history.future),
        "copy": version.copy() if history.past or history.future else None,
    }
