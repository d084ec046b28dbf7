"""Controls for a scenario's keys, made from its schema, so that whatever a file can say a form can too."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

import solara

from station_abm.errors import InputError, at
from station_abm.files.document import read_value
from station_abm.files.schema import Keys
from station_abm.project.form import FormField
from station_abm.project.shapes import typed_items
from station_abm.texts import Text
from station_abm.web import controls
from station_abm.web.language import tr
from station_abm.web.scenario_page import AnyPage


def key_controls(page: AnyPage, *keys: Keys | str) -> None:
    """The controls for some keys, in this order. A key with parts is a section that opens on a click."""
    for key in keys:
        _control(page, page.inputs().form_field(key))


def other_controls(page: AnyPage, shown_elsewhere: Collection[str], within: Keys | str = ()) -> None:
    """The controls for all the keys of a group but those named. It is the whole scenario unless given."""
    for field in page.inputs().form_field(within).parts():
        if field.keys[-1] not in shown_elsewhere:
            _control(page, field)


def all_settings(page: AnyPage, shown_elsewhere: Collection[str]) -> None:
    """The last section of a page's form, with every top-level key that the form has not shown yet."""
    controls.Section(Text("All other settings"), partial(other_controls, page, shown_elsewhere)).key("others")


def _control(page: AnyPage, field: FormField) -> None:
    inputs = page.inputs()
    names: Sequence[str] = ()
    if not field.shape.has_parts:
        names = field.shape.choices or field.shape.item.choices or inputs.names_for(field)
    files = None
    if field.shape.form == "file" and not names:
        files = [name for name in inputs.uploads if name != inputs.name]
    _KeyControl(page, field, list(names), files).key(repr(field.keys))


@solara.component
def _KeyControl(page: AnyPage, field: FormField, names: list[str], files: list[str] | None) -> None:
    """It reads nothing but its arguments, so a change of one key doesn't draw all the others again."""
    with solara.Div(classes=["key-control"]):
        if field.is_in_parts:
            controls.Section(field.label, partial(_parts, page, field.keys))
        elif field.shape.has_parts or not field.is_known:
            _as_written(page, field)
        elif field.shape.form == "list":
            _list(page, field, names)
        elif files is not None:
            _file(page, field, files)
        else:
            _single(page, field, names)


def _parts(page: AnyPage, keys: Keys) -> None:
    field = page.inputs().form_field(keys)
    if field.shape.form == "group":
        other_controls(page, (), keys)
        return
    for part in field.parts():
        with solara.Div(classes=["removable"]).key(repr(part.keys)):
            if part.is_in_parts:
                is_empty = not part.value  # it has just been added
                controls.Section(part.label, partial(_parts, page, part.keys), starts_open=is_empty)
            else:
                _control(page, part)
            label = Text("Remove {item}", item=part.label)
            controls.icon_button("mdi-close", label, partial(page.set, part.keys, None))
    if field.shape.form == "list":
        add = partial(page.set, (*keys, len(field.parts())), {})
        solara.Button(tr(Text("Add to: {list}", list=field.label)), on_click=add, text=True, color="primary")
    else:
        _name_adder(page, field)


def _name_adder(page: AnyPage, field: FormField) -> None:
    """A new name starts with a value that is sound, where there is one."""
    first_values: dict[str, Any] = {"group": {}, "list": []}
    first_value = first_values.get(field.shape.item.form, "1")

    def add(name: str) -> None:
        if field.part(name).value is None:
            page.set((*field.keys, name), first_value)

    label = Text("Add to: {list}", list=field.label)
    names = field.shape.choices or page.inputs().names_for(field)
    if names:
        controls.choice(label, {name: name for name in names if field.part(name).value is None}, None, add)
    else:
        controls.adder(label, add)


def _single(page: AnyPage, field: FormField, names: list[str]) -> None:
    text = _text_of(field.value)
    if field.shape.form == "choice":
        text = text.lower()
    if names:
        choices = {name: _choice_label(field, name) for name in names}
        _choice(page, field, choices, text)
    else:
        controls.field(field.label, text, partial(page.set, field.keys))


def _choice_label(field: FormField, name: str) -> str:
    if field.shape.form == "choice" or field.shape.item.form == "choice" or field.word in ("method", "model"):
        return field.choice_label(name)
    return name


def _choice(page: AnyPage, field: FormField, choices: dict[str, str], chosen: str) -> None:
    """The present value is listed even if it is none of the choices, so the user sees what is wrong."""
    if chosen:
        choices.setdefault(chosen, chosen)
    if field.default is None and chosen:
        choices = {"": Text("none"), **choices}
    controls.choice(field.label, choices, chosen or None, lambda name: page.set(field.keys, name or None))


def _file(page: AnyPage, field: FormField, files: list[str]) -> None:
    def upload(picked: controls.Picked) -> None:
        page.apply(lambda current: current.with_upload(".".join(map(str, field.keys)), picked()))

    _choice(page, field, {name: name for name in files}, _text_of(field.value))
    controls.upload(Text("Choose a file…"), field.label, upload)


def _list(page: AnyPage, field: FormField, names: list[str]) -> None:
    items = field.value if isinstance(field.value, list) else [field.value]
    texts = [_text_of(item) for item in items if item is not None]
    shape = field.shape.item
    if shape.form in ("text", "choice"):
        offered = {name: _choice_label(field, name) for name in names}
        controls.names(field.label, offered, texts, lambda chosen: page.set(field.keys, chosen or None))
        return

    def enter(typed: str | None) -> None:
        def with_items(inputs: Any) -> Any:
            try:
                return inputs.with_typed(field.keys, typed_items(typed or "", shape) or None)
            except InputError as error:
                raise InputError(at(field.label, error.message)) from None

        page.apply(with_items)

    controls.field(field.label, "; ".join(texts), enter)


def _as_written(page: AnyPage, field: FormField) -> None:
    """A value that doesn't fit the schema is shown as it stands, so that it can be mended or emptied."""

    def enter(typed: str | None) -> None:
        page.apply(lambda inputs: inputs.with_typed(field.keys, typed and read_value(typed, field.label)))

    controls.field(field.label, _text_of(field.value), enter)


def _text_of(value: Any) -> str:
    if isinstance(value, list):  # the two ends of a period
        return "-".join(map(_text_of, value))
    if isinstance(value, dict) and value.keys() == {"from", "to"}:
        return f"{value['from']}-{value['to']}"
    return controls.field_text(value)
