"""Inputs and buttons that the pages share."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Literal
from uuid import uuid4

import solara

from station_abm.errors import InputError, too_large
from station_abm.files.source import MAX_FILE_MB, bare_name
from station_abm.texts import Plural, Text
from station_abm.web.language import tr
from station_abm.web.page_words import in_page_words
from station_abm.web.widgets import FieldWidget, SaverWidget, UploadWidget

Picked = Callable[[], dict[str, bytes]]  # gives the chosen files, or raises `InputError`
LAYOUT_UPLOAD = (
    Text("Layout"),
    Text("YAML, DXF, OpenStreetMap, GeoJSON, GeoPackage, railML or a zipped shapefile"),
)
_FIRST_WARNINGS = 3  # more would crowd out the picture
_LONG_LIST = 25  # which can be searched by typing

_file_to_save = solara.reactive(dict[str, Any]())


def choice(
    label: str, choices: Mapping[str, str], value: str | None, on_value: Callable[[str], None]
) -> None:
    """A drop-down list. `choices` has the text for each value."""

    def choose(chosen: str | None) -> None:
        if chosen is not None and chosen != value:
            on_value(chosen)

    drop_down = solara.v.Autocomplete if len(choices) > _LONG_LIST else solara.v.Select
    drop_down(
        label=tr(label),
        items=[{"value": key, "text": tr(text)} for key, text in choices.items()],
        v_model=value,
        on_v_model=choose,
        dense=True,
        outlined=True,
        hide_details=True,
    )


def names(
    label: str, offered: Mapping[str, str], chosen: Sequence[str], on_chosen: Callable[[list[str]], None]
) -> None:
    """A list of names, picked from those `offered` or, if there are none, typed one by one."""

    def choose(names: list[str] | None) -> None:
        if list(names or ()) != list(chosen):
            on_chosen(list(names or ()))

    listed = {name: name for name in chosen} | dict(offered)
    box = solara.v.Autocomplete if offered else solara.v.Combobox
    box(
        label=tr(label),
        items=[{"value": name, "text": tr(text)} for name, text in listed.items()] if offered else [],
        v_model=list(chosen),
        on_v_model=choose,
        multiple=True,
        small_chips=True,
        deletable_chips=True,
        dense=True,
        outlined=True,
        hide_details=True,
    )


def field(
    label: str,
    value: float | str | None,
    on_value: Callable[[str | None], None],
    look: Literal["line", "lines", "secret", "adder"] = "line",
) -> None:
    """A field to type in. It passes on what was typed, for the schema to check, or None if it is empty."""
    FieldWidget.element(
        label=tr(label),
        text=field_text(value),
        look=look,
        on_entry=lambda entry: on_value(entry["typed"].strip() or None),
    )


def adder(label: str, on_name: Callable[[str], object]) -> None:
    """A field that adds what is typed to a list, and is then empty for the next."""

    def add(typed: str | None) -> None:
        if typed:
            on_name(typed)

    field(label, None, add, "adder")


def field_text(value: object) -> str:
    """A single value as a field shows it."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value)


@solara.component
def Section(title: str, draw_parts: Callable[[], None], starts_open: bool = False) -> None:
    """A part of a form that opens on a click. Its controls are made only then."""
    is_open = solara.use_reactive(False)
    solara.use_effect(lambda: is_open.set(is_open.value or starts_open), [])
    with solara.Div(classes=["form-section"]):
        solara.Button(
            tr(title),
            icon_name="mdi-chevron-down" if is_open.value else "mdi-chevron-right",
            on_click=lambda: is_open.set(not is_open.value),
            text=True,
            style={"height": "auto", "min-height": "32px", "padding": "0 4px"},
        )
        if is_open.value:
            with solara.Div(classes=["form-section-body"]):
                draw_parts()


def icon_button(icon: str, label: str, on_click: Callable[[], object], disabled: bool = False) -> None:
    """A small button whose label shows when it is pointed at."""
    attributes = {"aria-label": tr(label), "title": tr(label)}
    solara.Button(
        icon_name=icon, on_click=on_click, icon=True, small=True, disabled=disabled, attributes=attributes
    )


def upload(
    label: str,
    hint: str,
    on_files: Callable[[Picked], None],
    multiple: bool = False,
    limit_mb: int = MAX_FILE_MB,
) -> None:
    """A button that takes files. `on_files` gets a function that gives them, and can catch its error."""
    UploadWidget.element(
        label=tr(label),
        hint=tr(hint),
        multiple=multiple,
        limit=limit_mb * 2**20,
        on_picked=lambda picked: on_files(lambda: _contents(picked["files"], multiple, limit_mb)),
    )


def download(label: str, name: str, data: Callable[[], bytes]) -> None:
    """A button that saves a file. The file is made at the click, after all that was typed before it."""
    solara.Button(
        f"{tr(label)} ({name})",
        on_click=lambda: save_file(name, data()),
        text=True,
        color="primary",
        classes=["download"],
    )


def save_file(name: str, data: bytes) -> None:
    """Has the browser save a file."""
    _file_to_save.set({"name": name, "data": data, "id": uuid4().hex})


@solara.component
def Saver() -> None:
    """The unseen part of the frame through which `save_file` works."""
    SaverWidget.element(file=_file_to_save.value)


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
    solara.v.Html(
        tag="div", class_=f"message {kind}", attributes={"role": role}, children=[in_page_words(text)]
    )


@solara.component
def Warnings(warnings: Sequence[str]) -> None:
    """The first few warnings, and a button that counts the others and shows them."""
    is_unfolded = solara.use_reactive(False)
    others = warnings[_FIRST_WARNINGS:]
    with solara.Div():
        for warning in warnings[:_FIRST_WARNINGS]:
            message("doubt", warning)
        if others:
            label: str = Plural("Show {n} more warning", "Show {n} more warnings", n=len(others))
            if is_unfolded.value:
                label = Text("Show fewer")
                message("doubt unfolded", "\n".join(map(tr, others)))  # as one, since there may be thousands
            with solara.Div(classes=["fold"]):
                toggle = partial(is_unfolded.set, not is_unfolded.value)
                solara.Button(tr(label), on_click=toggle, text=True, small=True, color="primary")


def _contents(files: list[dict[str, Any]], multiple: bool, limit_mb: int) -> dict[str, bytes]:
    if len(files) > 1 and not multiple:  # the dialog allows only one, but a drop may bring more
        cause = Text(
            "This button takes one file, so none of these was taken: {names}. Drop one at a time.",
            names=[bare_name(file["name"]) for file in files],
        )
        raise InputError(cause)
    for file in files:
        if file["data"] is None:
            raise too_large(bare_name(file["name"]), limit_mb)
    return {bare_name(file["name"]): bytes(file["data"]) for file in files}
