"""Inputs and buttons that the pages share."""

from collections.abc import Callable, Mapping
from typing import Any

import solara

from station_abm.errors import InputError, at
from station_abm.files.source import MAX_FILE_MB, bare_name
from station_abm.texts import Text
from station_abm.web.language import tr
from station_abm.web.widgets import UploadWidget

Picked = Callable[[], dict[str, bytes]]  # gives the chosen files, or raises `InputError`
LAYOUT_UPLOAD = Text("Layout"), Text("YAML, DXF, OpenStreetMap, GeoJSON, railML 2 or a zipped shapefile")


def choice(
    label: str, choices: Mapping[str, str], value: str | None, on_value: Callable[[str], None]
) -> None:
    """A drop-down list. `choices` has the text for each value."""

    def choose(chosen: str | None) -> None:
        if chosen is not None and chosen != value:
            on_value(chosen)

    solara.v.Select(
        label=tr(label),
        items=[{"value": key, "text": tr(text)} for key, text in choices.items()],
        v_model=value,
        on_v_model=choose,
        dense=True,
        outlined=True,
        hide_details=True,
    )


def field(label: str, value: float | str | None, on_value: Callable[[str | None], None]) -> None:
    """A field to type in. It passes on what was typed, for the schema to check, or None if it is empty."""
    if isinstance(value, float | int):
        value = f"{value:g}"
    _Field(tr(label), value or "", on_value)


@solara.component
def _Field(label: str, text: str, on_value: Callable[[str | None], None]) -> None:
    # Unless each key is kept here, a redraw wipes what has been typed but not yet entered.
    typed: solara.Reactive[str | None] = solara.use_reactive(None)

    def enter(*_: object) -> None:
        if typed.value is not None and typed.value != text:
            on_value(typed.value.strip() or None)
        typed.set(None)  # a refused value doesn't stay

    shown = text if typed.value is None else typed.value
    box = solara.v.TextField(label=label, v_model=shown, on_v_model=typed.set, dense=True, hide_details=True)
    solara.v.use_event(box, "keyup.enter", enter)
    solara.v.use_event(box, "focusout", enter)


def upload(label: str, hint: str, on_files: Callable[[Picked], None], multiple: bool = False) -> None:
    """A button that takes files. `on_files` gets a function that gives them, and can catch its error."""
    UploadWidget.element(
        label=tr(label),
        hint=tr(hint),
        multiple=multiple,
        limit=MAX_FILE_MB * 2**20,
        on_picked=lambda picked: on_files(lambda: _contents(picked["files"])),
    )


def download(label: str, name: str, data: Callable[[], bytes], version: object) -> None:
    """A button that saves a file.

    `version` must change whenever the data does, since Solara keeps what it has made.
    """
    with solara.FileDownload(data, filename=name).key(f"{name} {version}"):
        solara.Button(f"{tr(label)} ({name})", text=True, color="primary", classes=["download"])


def tab_button(label: str, is_chosen: bool, on_click: Callable[[], None]) -> None:
    """One of a row of buttons, of which the chosen one stands out."""
    classes = ["chosen"] if is_chosen else []
    solara.Button(tr(label), on_click=on_click, text=True, classes=classes)


def caption(text: str, look: str) -> None:
    """Shows a text in the visitor's language, with the CSS class `look`.

    Babel takes `solara.Text` for our `Text`, and so misses a text that is written inside its brackets.
    """
    solara.Text(tr(text), classes=[look])


def heading(text: str) -> None:
    """The heading of a part of a form."""
    caption(text, "heading")


def message(kind: str, text: str) -> None:
    """A message above the picture. `kind` is problem, doubt or notice."""
    role = "alert" if kind == "problem" else "status"
    solara.v.Html(tag="div", class_=f"message {kind}", attributes={"role": role}, children=[tr(text)])


def _contents(files: list[dict[str, Any]]) -> dict[str, bytes]:
    for file in files:
        if file["data"] is None:
            cause = Text("the file is over the limit of {mb} MB. Split or crop it.", mb=MAX_FILE_MB)
            raise InputError(at(bare_name(file["name"]), cause))
    return {bare_name(file["name"]): bytes(file["data"]) for file in files}
