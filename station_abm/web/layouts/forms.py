"""The forms beside the editor: a new fan or ladder, and how a file is read."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import solara

from station_abm.project.layouts import layout_note
from station_abm.texts import Text
from station_abm.track.importers.options import METRES_IN, SNAP_M
from station_abm.web import controls, tab
from station_abm.web.language import tr
from station_abm.web.layouts import importing, state
from station_abm.web.page_words import IMPORT_LABELS, NEW_LAYOUT_LABELS

_THROATS = {"fan": Text("Fan"), "ladder": Text("Ladder"), "hump": Text("Hump with bundles")}
_READING = "crs", "encoding", "bbox", "snap_m"
_LAYERS = IMPORT_LABELS["layers"]
_MOST_LAYERS = 300


@solara.component
def NewForm(on_created: Callable[[], None]) -> None:
    """The form that starts a new fan, ladder or hump."""
    first_values = {"name": tr(Text("My yard")), "throat": "fan", "tracks": 4, "length_m": 850, "lead_m": 550}
    values = solara.use_reactive(first_values)

    def put(key: str, value: str | None) -> None:
        values.set(values.value | {key: value or ""})

    def create() -> None:
        typed = values.value | {"lead": tr(Text("Lead"))}
        if state.start(str(typed.pop("name")), typed):
            on_created()

    with solara.Column(gap="12px", classes=["task"]):
        controls.heading(Text("New layout"))
        controls.choice(Text("Throat"), _THROATS, str(values.value["throat"]), partial(put, "throat"))
        for key, label in NEW_LAYOUT_LABELS.items():
            controls.field(label, str(values.value[key]), partial(put, key))
        solara.Button(tr(Text("Create")), on_click=create, color="primary")


@solara.component
def ImportForm(name: str, source: str, layers: Mapping[str, bool]) -> None:
    """The settings with which a layout is read from `source`."""
    options: dict[str, Any] = {"snap_m": SNAP_M} | layout_note(tab.project(), name).options
    with solara.Column(gap="12px", classes=["task"]):
        controls.heading(source)
        units = {"": Text("as in the file")} | {unit: unit for unit in METRES_IN}
        controls.choice(
            IMPORT_LABELS["units"], units, options.get("units", ""), partial(importing.set_option, "units")
        )
        for key in _READING:
            controls.field(IMPORT_LABELS[key], options.get(key), partial(importing.set_option, key))
        if layers:
            _layers_to_tick(layers, options.get("layers"))
        else:
            controls.field(_LAYERS, ", ".join(options.get("layers", ())), _set_typed_layers)
        solara.Button(tr(Text("Import again")), on_click=importing.import_again, color="primary")
        controls.caption(Text("This starts from the file again. Undo brings your changes back."), "hint")


def _layers_to_tick(layers: Mapping[str, bool], named: list[str] | None) -> None:
    chosen = named or [name for name, is_read in layers.items() if is_read]

    def tick(name: str, is_ticked: bool) -> None:
        if is_ticked:
            importing.set_option("layers", [*chosen, name])
        else:
            importing.set_option("layers", [other for other in chosen if other != name])

    controls.heading(_LAYERS)
    listed = list(dict.fromkeys([*layers, *chosen]))  # one that the file lacks can then be unticked
    with solara.Div(classes=["layers"]):
        for name in listed[:_MOST_LAYERS]:
            solara.Checkbox(label=name, value=name in chosen, on_value=partial(tick, name))


def _set_typed_layers(typed: str | None) -> None:
    names = [name.strip() for name in (typed or "").split(",")]
    importing.set_option("layers", list(filter(None, names)))
