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
    "bbox": Text("Box in degrees: W, S, E, N"),
    "snap_m": Text("Join ends within, m"),
}


def _put(values: solara.Reactive[dict[str, Any]], key: str, value: Any) -> None:
    values.set({**values.value, key: value})


def _typed(values: solara.Reactive[dict[str, Any]], labels: dict[str, Text]) -> None:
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
    values = solara.use_reactive(dict[str, Any](throat="fan", tracks=4, length_m=850, lead_m=550))
    with solara.Column(gap="12px", classes=["task"]):
        controls.caption(Text("New layout"), "heading")
        controls.choice(Text("Throat"), _THROATS, values.value["throat"], partial(_put, values, "throat"))
        _typed(values, _NEW)
        solara.Button(tr(Text("Create")), on_click=lambda: state.start(values.value), color="primary")


@solara.component
def ImportForm(source: LayoutUpload) -> None:
    values = solara.use_reactive(dict[str, Any](snap_m=SNAP_M) | dict(source.options))
    chosen = values.value.get("layers") or [name for name, is_read in source.layers.items() if is_read]

    def tick(name: str, is_on: bool) -> None:
        _put(values, "layers", [*chosen, name] if is_on else [other for other in chosen if other != name])

    def read() -> None:
        options = {key: value for key, value in values.value.items() if value}
        if isinstance(typed := options.get("layers"), str):
            options["layers"] = [name for name in typed.split(",") if name.strip()]
        state.read(replace(source, options=options))

    with solara.Column(gap="12px", classes=["task"]):
        solara.Text(", ".join(source.files), classes=["heading"])
        units = {"": Text("as in the file")} | {name: name for name in METRES_IN}
        controls.choice(Text("Units"), units, values.value.get("units", ""), partial(_put, values, "units"))
        _typed(values, _READING if source.layers else _READING | {"layers": Text("Layers with track")})
        if source.layers:
            controls.caption(Text("Layers with track"), "heading")
        with solara.Div(classes=["layers"]):
            for name in list(source.layers)[:300]:
                solara.Checkbox(label=name, value=name in chosen, on_value=partial(tick, name))
        solara.Button(tr(Text("Import again")), on_click=read, color="primary")
        controls.caption(Text("This starts from the file again. Undo brings your changes back."), "hint")
