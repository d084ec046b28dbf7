"""A scenario as a form shows it: each key with its label, and its value as typed, sound or not."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from station_abm.files.document import Document
from station_abm.files.schema import Keys, Null
from station_abm.project.key_labels import CHOICE_LABELS, KEY_LABELS
from station_abm.project.shapes import Shape, shape_of
from station_abm.scenario.draft import settings_type
from station_abm.texts import Text, joined

_WITHOUT_CONTROL = "format", "kind", "tables"  # the last is set in a table's preview


@dataclass(frozen=True)
class FormField:
    """One value of a scenario, which may have parts."""

    keys: Keys
    label: str
    shape: Shape
    typed: Any  # None if it is left out. A short way of writing it is spelled out.
    default: Any = None
    word: str = ""  # the last key of the schema on the way to it
    is_known: bool = True

    @property
    def value(self) -> Any:
        """What was typed, or else the default."""
        if self.typed is None:
            return self.default
        return self.typed

    @property
    def is_in_parts(self) -> bool:
        """Whether its value has the parts that its shape calls for."""
        expected = list if self.shape.form == "list" else dict
        return self.shape.has_parts and isinstance(self.value, expected | None)

    def parts(self) -> list["FormField"]:
        """The keys of a group, with any unknown ones that were typed, or the items of a list."""
        if self.shape.form == "list":
            return [self.part(index) for index in range(len(self.value or ()))]
        keys = list(self.value or ())
        if self.shape.model:
            keys = list(dict.fromkeys([*self.shape.model.model_fields, *keys]))
        if not self.keys:
            keys = [key for key in keys if key not in _WITHOUT_CONTROL]
        return [self.part(key) for key in keys]

    def part(self, key: str | int) -> "FormField":
        """The value under one key or index."""
        keys = (*self.keys, key)
        typed = self._under(key)
        if not self.shape.model:
            label = str(key)
            if isinstance(key, int):
                label = _item_label(key, typed)
            return FormField(keys, label, self.shape.item, typed, word=self.word)
        field = self.shape.model.model_fields.get(str(key))
        if field is None:
            return FormField(keys, str(key), Shape("text"), typed, is_known=False)
        shape, default = _shape_and_default(field)
        label = KEY_LABELS.get(f"{self.word}.{key}") or KEY_LABELS.get(str(key)) or str(key)
        return FormField(keys, label, shape, _spelled_out(typed, field, shape), default, str(key))

    def at(self, keys: Keys) -> "FormField":
        """The value at the end of some keys."""
        field = self
        for key in keys:
            field = field.part(key)
        return field

    def changed(self, keys: Keys, value: Any) -> Any:
        """Its value with another one at the end of `keys`. None takes a key or an item out."""
        if not keys:
            return value
        key = keys[0]
        inner = self.part(key).changed(keys[1:], value)
        if isinstance(key, int):
            items = list(self.value or ())
            items[key : key + 1] = [] if inner is None else [inner]
            return items
        parts = dict(self.value) if isinstance(self.value, dict) else {}
        parts[key] = inner
        if inner is None:
            del parts[key]
        if not parts and self.keys and self.shape.model and isinstance(self.keys[-1], str):
            return self._emptied()
        return parts

    def choice_label(self, choice: str) -> str:
        """What the form calls one of its choices."""
        return CHOICE_LABELS.get(f"{self.word}.{choice}") or CHOICE_LABELS.get(choice) or choice

    def _emptied(self) -> dict[str, Any] | None:
        """A group of the schema goes with its last key. One that the user has named stays."""
        if self.word == self.keys[-1]:
            return None
        return {}

    def _under(self, key: str | int) -> Any:
        typed = None
        if isinstance(self.value, dict):
            typed = self.value.get(key)
        elif isinstance(self.value, list) and key in range(len(self.value)):
            typed = self.value[int(key)]
        if isinstance(typed, Null):
            return None
        return typed


def scenario_form(data: Mapping[str, Any]) -> FormField:
    """The field that holds all of a scenario's keys."""
    kind = str(data["kind"]).strip().lower()
    return FormField((), "", Shape("group", settings_type(kind)), dict(data), word=kind)


class FormDocument(Document):
    """A scenario that was filled in on a page, so its messages name the fields of the form."""

    def place(self, *keys: str | int) -> str:
        """The labels on the way to a value, such as "Locomotives › 2: T2 › Starts on track"."""
        field = scenario_form(self.data)
        labels = []
        for key in keys:
            if not field.shape.has_parts and field.shape.form != "list":
                break
            if field.shape.form == "list" and str(key).isdecimal():
                key = int(key)
            field = field.part(key)
            labels.append(field.label)
        return joined(*labels, by=" › ") or Text("Task")


def _item_label(index: int, item: Any) -> str:
    """People count from 1."""
    if isinstance(item, dict) and isinstance(item.get("name"), str):
        return f"{index + 1}: {item['name']}"
    return str(index + 1)


@cache
def _shape_and_default(field: FieldInfo) -> tuple[Shape, Any]:
    shape = shape_of(field.rebuild_annotation())
    if field.is_required():
        return shape, None
    return shape, _as_typed(field.get_default(call_default_factory=True), field)


def _spelled_out(typed: Any, field: FieldInfo, shape: Shape) -> Any:
    """`lead: A` stands for a list of one, and `work: 30` for `{minutes: 30}`."""
    if typed is None:
        return None
    if shape.form == "list" and not isinstance(typed, list):
        return [typed]
    if shape.form in ("group", "named") and not isinstance(typed, dict):
        try:
            return _as_typed(TypeAdapter(field.rebuild_annotation()).validate_python(typed), field)
        except ValidationError:
            return typed
    return typed


def _as_typed(value: Any, field: FieldInfo) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, str | None):
        return value
    return TypeAdapter(field.rebuild_annotation()).dump_python(value, mode="json", warnings=False)
