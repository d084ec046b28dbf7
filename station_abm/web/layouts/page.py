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
from station_abm.web.layouts.history import History, Version
from station_abm.web.walkthrough.state import state as walkthrough
from station_abm.web.widgets import widget_entry

_FORMATS = Text(
    "DXF, a shapefile with its .dbf and .prj, GeoJSON, OpenStreetMap, railML 2, Robust-Rail or YAML"
)
_EXPORTS = {"dxf": Text("For CAD"), "geojson": Text("For GIS"), "svg": Text("For printing")}


class EditorWidget(anywidget.AnyWidget):
    """The diagram with its tools and cards."""

    _esm = widget_entry("widgets/layouts.js")

    scene = traitlets.Dict().tag(sync=True)
    requests = traitlets.Dict().tag(sync=True)  # from the browser


@solara.component
def Page() -> None:
    """The toolbar, and under it the editor with any form that is open."""
    source = state.last_upload()
    with solara.Div(classes=["contents"]):
        Toolbar()
        solara.ProgressLinear(bool(state.awaited.value))
        with solara.Div(classes=["messages"]):
            if state.problem.value:
                controls.message("problem", state.problem.value)
            if state.notice.value:
                controls.message("notice", state.notice.value)
        with solara.Row(gap="0", classes=["stage", "layouts"]):
            if state.panel.value == "new":
                NewForm().key("new")
            elif state.panel.value == "import" and source:
                ImportForm(source).key(f"import {id(source.files)}")
            with solara.Div(classes=["screen"]).key("screen"):
                Editor()


@solara.component
def Toolbar() -> None:
    """The ways to bring a layout in, to save it, and to take it to another page."""
    router = solara.use_router()
    version = state.history().present

    def walk_through() -> None:
        files = {version.file_name: state.history().present.yaml}
        walkthrough.apply(lambda inputs: inputs.with_upload("layout", files))
        router.push("/")

    def compare() -> None:
        open_with(_old_and_new(state.history().present))
        router.push("/compare")

    with solara.Row(gap="6px", classes=["toolbar"]):
        _panel_button("new", Text("New layout"))
        controls.upload(Text("Import a file"), _FORMATS, state.upload, multiple=True)
        _panel_button("import", Text("Import settings"), is_possible=state.last_upload() is not None)
        if state.awaited.value:
            solara.Button(tr(Text("Stop")), on_click=partial(state.awaited.set, None), color="primary")
        solara.Div(classes=["spacer-row"])
        _downloads(version)
        solara.Button(tr(Text("Sort a train on it")), on_click=walk_through, color="primary")
        compare_label = Text("Compare old with new")
        solara.Button(tr(compare_label), on_click=compare, color="primary", disabled=not version.old)


def _panel_button(panel: str, label: str, is_possible: bool = True) -> None:
    is_open = state.panel.value == panel
    toggle = partial(state.panel.set, "" if is_open else panel)
    solara.Button(tr(label), on_click=toggle, outlined=not is_open, color="primary", disabled=not is_possible)


def _downloads(version: Version) -> None:
    with solara.FileDownload(lambda: version.yaml, filename=version.file_name).key(version.key):
        solara.Button(tr(Text("Save")), icon_name="mdi-content-save", outlined=True, color="primary")
    design = version.design
    files: toolbar.Downloads = {}
    for suffix, label in _EXPORTS.items():
        export = partial(EXPORTS[suffix], design.form, design.layout, language.value)
        files[f"{version.stem}.{suffix}"] = (label, export)
    toolbar.downloads(files, version.key)


def _old_and_new(version: Version) -> dict[str, bytes]:
    """The layout before and after its changes, as two files whose titles tell them apart."""
    designs = {Text("old-version"): version.before, Text("new-version"): version.design}
    files = {}
    for ending, design in designs.items():
        name = f"{version.stem}-{tr(ending)}"
        files[f"{name}.yaml"] = as_yaml(design.form.model_copy(update={"name": name}))
    return files


@solara.component
def Editor() -> None:
    """The editor, on the present version of the layout."""
    history = state.history()
    EditorWidget.element(
        scene=solara.use_memo(lambda: _for_the_browser(history), [history, language.value]),
        on_requests=state.receive,
    )


def _for_the_browser(history: History) -> dict[str, Any]:
    version = history.present
    is_touched = bool(history.past or history.future)  # the untouched example is not worth keeping
    return scene(version.design, version.before, language.value) | {
        "key": version.key,
        "opened": version.opened,
        "notes": [tr(note) for note in version.notes],
        "isChanged": bool(version.old),
        "canUndo": bool(history.past),
        "canRedo": bool(history.future),
        "copy": version.copy() if is_touched else None,
    }
