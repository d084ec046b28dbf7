"""Checks what was read against a pydantic model, and words each fault for the user."""

from collections.abc import Callable, Mapping
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from station_abm.errors import MAX_PROBLEMS, InputError, at, not_a_choice, suggestion
from station_abm.texts import Text, joined

Keys = tuple[str | int, ...]
PlaceNamer = Callable[..., str]  # keys -> "fan.yaml, line 7, tracks.2.length_m"


class Null(str):
    """YAML's `null`, `~` or nothing. It leaves a setting out, yet stays text where a name is due."""


class Settings(BaseModel):
    """A validated part of a user's file."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys(cls, typed: Any, validate: Callable[[Any], Self]) -> Self:
        if not isinstance(typed, Mapping):
            return validate(typed)
        kept: dict[str, Any] = {}
        fields = cls.model_fields
        for key, value in typed.items():
            field = fields.get(key)
            if field is None:
                if len(kept) < MAX_PROBLEMS:
                    kept[key] = _Unknown(fields)
            elif not _is_left_out(value, field):
                kept[key] = value
        return validate(kept)


def _is_left_out(value: Any, field: FieldInfo) -> bool:
    if isinstance(value, Null):
        is_a_name = bool(value) and field.annotation is str
        return not is_a_name
    return value is None


class _Unknown(list[str]):
    """Takes the place of an unknown key's value, and carries the known keys to the message."""


S = TypeVar("S", bound=Settings)


def validate(schema: type[S], typed: Any, place: PlaceNamer) -> S:
    """The settings that `typed` holds. Raises `InputError` with each fault at the place of its keys."""
    try:
        return schema.model_validate(typed)
    except ValidationError as error:
        faults = error.errors(include_url=False)[:MAX_PROBLEMS]
        problems = [at(place(*fault["loc"]), _cause(fault)) for fault in faults]
        raise InputError(*problems) from None


def _cause(error: ErrorDetails) -> str:
    """One of pydantic's errors in our own words, which say how to mend it."""
    value = error["input"]
    limits = error.get("ctx", {})
    shown = "…"
    if isinstance(value, str | int | float):
        shown = str(value)[:60]
    match error["type"]:
        case "value_error":
            return limits["error"].args[0]
        case "missing":
            return Text("this value is missing. Fill it in.")
        case "extra_forbidden":
            key = str(error["loc"][-1])
            if key.isdecimal():
                return Text("unknown key “{key}”. Between braces, write decimals with a point.", key=key[:60])
            return joined(Text("unknown key “{key}”.", key=key[:60]), suggestion(key, value))
        case "literal_error":
            choices = limits["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            return not_a_choice(shown, choices)
        case "float_parsing" | "float_type" | "finite_number":
            return Text("“{value}” is not a finite number. Write digits alone, such as 12.5.", value=shown)
        case "int_parsing" | "int_type" | "int_from_float" | "int_parsing_size":
            return Text("“{value}” is not a whole number. Write digits alone, such as 12.", value=shown)
        case "bool_parsing" | "bool_type":
            return Text("“{value}” is neither yes nor no. Write true or false.", value=shown)
        case "greater_than_equal":
            return Text("{value} is too small. The least is {limit}.", value=shown, limit=str(limits["ge"]))
        case "less_than_equal":
            return Text("{value} is too large. The limit is {limit}.", value=shown, limit=str(limits["le"]))
        case "too_short":
            return Text("this list is too short. It needs at least {n}.", n=limits["min_length"])
        case "too_long":
            return Text("this list is too long. The limit is {n}.", n=limits["max_length"])
        case "list_type" | "tuple_type":
            return Text("a list is expected here. Write it as [first, second].")
        case "model_type" | "dict_type":
            return Text("keys with values are expected here. Write them as {{key: value}}.")
        case "string_type":
            return Text("a single name is expected here. Put it in quotes.")
    return error["msg"]
