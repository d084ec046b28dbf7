"""The forms beside the editor: a new fan or ladder, and how a file is read."""

from dataclasses import replace
from functools import partial
from typing import Any

import solara

from station_abm.texts import Text
from station_abm.track.importers.options import METRES_IN, SNAP_M
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.layouts import state
from station_abm.web.layouts.history import LayoutUpload

_THROATS = {"fan": Text("Fan"), "ladder": Text("Ladder")}
_NEW = {
    "tracks": Text("Tracks"),
    "length_m": Text("Useful length, m"),
    "lead_m": Text("Length of the lead, m"),
}
_READING = {
    "crs": Text("Projection (EPSG:…)"),
    "encoding": Text("Code page (cp1250…)"),
    "bbox": Text("Box in degrees: W, S, E, N"),
    "snap_m": Text("Join ends within, m"),
}
_LAYERS = Text("Layers with track")
_MOST_LAYERS = 300


def _put(values: solara.Reactive[dict[str, Any]], key: str, value: Any) -> None:
    values.set({**values.value, key: value})


def _fields(values: solara.Reactive[dict[str, Any]], labels: dict[str, Text]) -> None:
    for key, label in labels.items():
        solara.InputText(
            tr(label),
            str(values.value.get(key) or ""),
            on_value=partial(_put, values, key),
            continuous_update=True,
            dense=True,
            hide_details=True,
        )


@solara.component
def NewForm() -> None:
    """The form that starts a new fan or ladder."""
    values = solara.use_reactive(dict[str, Any](throat="fan", tracks=4, length_m=850, lead_m=550))
    with solara.Column(gap="12px", classes=["task"]):
        controls.heading(Text("New layout"))
        controls.choice(Text("Throat"), _THROATS, values.value["throat"], partial(_put, values, "throat"))
        _fields(values, _NEW)
        solara.Button(tr(Text("Create")), on_click=lambda: state.start(values.value), color="primary")


@solara.component
def ImportForm(source: LayoutUpload) -> None:
    """The settings with which an upload is read. Its layers are ticked if they are known, and else typed."""
    values = solara.use_reactive(dict[str, Any](snap_m=SNAP_M) | dict(source.options))
    chosen = values.value.get("layers")
    if not chosen:
        chosen = [name for name, is_read in source.layers.items() if is_read]

    def tick(name: str, is_ticked: bool) -> None:
        if is_ticked:
            _put(values, "layers", [*chosen, name])
        else:
            _put(values, "layers", [other for other in chosen if other != name])

    def read() -> None:
        state.read(replace(source, options=_options(values.value)))

    with solara.Column(gap="12px", classes=["task"]):
        controls.heading(", ".join(source.files))
        units = {"": Text("as in the file")} | {name: name for name in METRES_IN}
        controls.choice(Text("Units"), units, values.value.get("units", ""), partial(_put, values, "units"))
        _fields(values, _READING)
        if source.layers:
            controls.heading(_LAYERS)
        else:
            _fields(values, {"layers": _LAYERS})
        with solara.Div(classes=["layers"]):
            for name in list(source.layers)[:_MOST_LAYERS]:
                solara.Checkbox(label=name, value=name in chosen, on_value=partial(tick, name))
        solara.Button(tr(Text("Import again")), on_click=read, color="primary")
        controls.caption(Text("This starts from the file again. Undo brings your changes back."), "hint")


def _options(values: dict[str, Any]) -> dict[str, Any]:
    """The values that are filled in, with typed layers as a list."""
    options = {key: value for key, value in values.items() if value}
    layers = options.get("layers")
    if isinstance(layers, str):
        options["layers"] = [name for name in layers.split(",") if name.strip()]
    return options
