"""The Layouts page."""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import uuid4

import anywidget
import solara
import traitlets

from station_abm.errors import InputError
from station_abm.project.layouts import shipped_project, yard_layouts
from station_abm.report.layouts import EXPORTS
from station_abm.report.layouts.scene import scene
from station_abm.texts import Text
from station_abm.web import controls, tab, toolbar
from station_abm.web.background import running_work
from station_abm.web.compare.state import compare_versions
from station_abm.web.language import language, tr
from station_abm.web.layouts import importing, state
from station_abm.web.layouts.forms import ImportForm, NewForm
from station_abm.web.layouts.sorting_on import sort_a_train_on
from station_abm.web.layouts.version import Version
from station_abm.web.long_work import progress_bar
from station_abm.web.norms.state import state as norms
from station_abm.web.page_words import in_page_words
from station_abm.web.scenario_bar import PageMessages
from station_abm.web.widgets import widget_entry

_FORMATS = Text(
    "DXF, a shapefile with its .dbf and .prj, GeoPackage, GeoJSON, OpenStreetMap, railML, Robust-Rail or YAML"
)
_EXPORTS = {
    "dxf": Text("For CAD"),
    "geojson": Text("For GIS"),
    "svg": Text("For printing"),
    "html": Text("Route table"),
    "xlsx": Text("Route table"),
}


class EditorWidget(anywidget.AnyWidget):
    """The diagram with its tools and cards."""

    _esm = widget_entry("widgets/layouts.js")

    scene = traitlets.Dict().tag(sync=True)
    request = traitlets.Dict()  # the latest from the browser

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(lambda _widget, request, _buffers: self.set_trait("request", request))


class KeptLayoutWidget(anywidget.AnyWidget):
    """Hands over the layout that release 1 has kept in the browser, and forgets it once it is saved."""

    _esm = widget_entry("widgets/kept_layout.js")

    kept = traitlets.Dict().tag(sync=True)  # from the browser
    is_saved = traitlets.Bool().tag(sync=True)


@solara.component
def Page() -> None:
    """The toolbar, and under it the editor with any form that is open."""
    panel = solara.use_reactive("")  # `new` or `import`, if one is open
    project = tab.project()
    name = state.open_name(project)
    source = importing.source_of(project, name) if name else None
    is_being_read = running_work(state.page, importing.work_name(str(name))) is not None
    present = state.present()
    version = present if isinstance(present, Version) else None
    fault = present.message if isinstance(present, InputError) else ""
    # A file that can't be read may need other settings, and these stay at hand once it can.
    solara.use_effect(lambda: panel.set("import") if source and fault else None, [name, fault])
    with solara.Div(classes=["contents"]):
        Toolbar(panel, version, has_source=source is not None)
        _messages(fault, is_being_read)
        with solara.Row(gap="0", classes=["stage", "layouts"]):
            if panel.value == "new":
                NewForm(partial(panel.set, "")).key("new")
            elif panel.value == "import" and name and source:
                layers = version.record.layers if version else {}
                ImportForm(name, source.name, layers).key(f"import {source.name}")
            if version:
                with solara.Div(classes=["screen"]).key("screen"):
                    Editor(version)
            elif name and not fault:
                Unread(name, is_being_read).key(f"unread {name}")
            else:
                NoLayout(name).key("none")
        KeptLayout()


def _messages(fault: str, is_being_read: bool) -> None:
    """An import with settings has a fault of its own, which says more than that of the bare file."""
    message = state.page.message()
    is_outdated = is_being_read or (message is not None and message.look == "problem")
    PageMessages(state.page, "" if is_outdated else fault)


@solara.component
def Toolbar(panel: solara.Reactive[str], version: Version | None, has_source: bool) -> None:
    """The ways to bring a layout in, to save it, and to take it to another page."""
    router = solara.use_router()
    name = state.open_name(tab.project())
    reading = running_work(state.page, importing.work_name(str(name)))

    def walk_through(latest: Version) -> None:
        sort_a_train_on(latest.name)
        router.push("/")

    def compare(latest: Version) -> None:
        compare_versions(str(latest.note.old), latest.name)
        router.push("/compare")

    def check_hump(latest: Version) -> None:
        norms.check_hump_of(latest.name)
        router.push("/norms")

    with solara.Row(gap="6px", classes=["toolbar", "layouts-bar"]):
        _layout_list(name, can_be_copied=version is not None)
        _panel_button(panel, "new", Text("New layout"))
        controls.upload(Text("Import a file"), _FORMATS, importing.upload, multiple=True)
        _panel_button(panel, "import", Text("Import settings"), is_possible=has_source)
        solara.Div(classes=["spacer-row"])
        if reading:
            with solara.Row(gap="8px", classes=["long-work"]):
                progress_bar(reading.progress.percent, reading.stop.set)
        elif version:
            _downloads(version)
            if version.design.layout.humps:
                solara.Button(tr(Text("Check the hump")), on_click=_on_latest(check_hump), color="primary")
            solara.Button(tr(Text("Sort a train on it")), on_click=_on_latest(walk_through), color="primary")
            label = Text("Compare old with new")
            solara.Button(tr(label), on_click=_on_latest(compare), color="primary", disabled=not version.old)


def _on_latest(action: Callable[[Version], None]) -> Callable[[], None]:
    """A click may follow an edit so closely that the button was drawn for the version before it."""

    def act() -> None:
        latest = state.present()
        if isinstance(latest, Version):
            action(latest)

    return act


def _layout_list(name: str | None, can_be_copied: bool) -> None:
    own = state.editable_layouts(tab.project())
    if name and name not in own:
        own.append(name)
    choices: dict[str, str] = {f"/own/{each}": each for each in own}
    actions: dict[str, Callable[[], None]] = {f"/own/{each}": partial(state.turn_to, each) for each in own}
    if can_be_copied:
        choices["/copy"] = Text("+ A copy of this one")
        actions["/copy"] = state.start_copy
    for example in yard_layouts(shipped_project()):
        choices[f"/example/{example}"] = Text("+ Example: {title}", title=example)
        actions[f"/example/{example}"] = partial(state.open_example, example)
    controls.choice(Text("Layout"), choices, name and f"/own/{name}", lambda chosen: actions[chosen]())


def _panel_button(panel: solara.Reactive[str], name: str, label: str, is_possible: bool = True) -> None:
    is_open = panel.value == name and is_possible
    toggle = partial(panel.set, "" if is_open else name)
    solara.Button(tr(label), on_click=toggle, outlined=not is_open, color="primary", disabled=not is_possible)


def _downloads(version: Version) -> None:
    def exported(suffix: str) -> bytes:
        latest = state.present()
        design = latest.design if isinstance(latest, Version) else version.design
        return EXPORTS[suffix](design.form, design.layout, language.value)

    def save() -> None:
        controls.save_file(f"{version.stem}.yaml", exported("yaml"))

    solara.Button(tr(Text("Save")), on_click=save, outlined=True, color="primary")
    files: toolbar.Downloads = {}
    for suffix, label in _EXPORTS.items():
        files[f"{version.stem}.{suffix}"] = (label, partial(exported, suffix))
    toolbar.downloads(files)


@solara.component
def Editor(version: Version) -> None:
    """The editor, on the present version of the layout."""
    code = language.value
    shown = state.page.remembered("scene", (version, code), lambda: _for_the_browser(version, code))
    EditorWidget.element(scene=shown, on_request=state.carry_out)


def _for_the_browser(version: Version, code: str) -> dict[str, Any]:
    return scene(version.design, version.before, code) | {
        "key": uuid4().hex,
        "opened": f"{tab.errand().project_key} {version.view}",
        "notes": [in_page_words(remark.get(code, "")) for remark in version.record.remarks],
        "isChanged": bool(version.old),
    }


@solara.component
def Unread(name: str, is_being_read: bool) -> None:
    """In the place of a large layout, while it is read or once that has been stopped."""
    solara.use_effect(importing.read_open_layout, [])
    with solara.Div(classes=["not-running"]):
        if is_being_read:
            text = Text("{name} is being read. Meanwhile you can work on the other pages.", name=name)
            controls.caption(text, "next-step")
        else:
            controls.caption(Text("{name} has not been read yet.", name=name), "next-step")
            solara.Button(tr(Text("Read it")), on_click=importing.read_open_layout, color="primary")


@solara.component
def NoLayout(faulty_name: str | None) -> None:
    """What to do next, in an empty project or with a file that can't be read."""
    with solara.Div(classes=["not-running"]):
        if faulty_name:
            text = Text("Your file is saved. Change its import settings, or import a mended copy of it.")
            controls.caption(text, "next-step")
            label = Text("Remove {item}", item=faulty_name)
            solara.Button(tr(label), on_click=state.remove, outlined=True, color="primary")
        else:
            text = Text("The project has no layout yet. Start a new one, import a file, or pick an example.")
            controls.caption(text, "next-step")


@solara.component
def KeptLayout() -> None:
    """The unseen part through which the layout that release 1 kept in the browser joins the project."""
    is_saved = solara.use_reactive(False)
    with solara.Div(style={"display": "none"}):
        KeptLayoutWidget.element(
            is_saved=is_saved.value, on_kept=lambda kept: is_saved.set(state.adopt(kept.get("copy")))
        )
