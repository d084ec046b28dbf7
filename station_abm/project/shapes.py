"""What sort of value each key of a scenario takes, as far as a form needs to know."""

import re
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, PlainSerializer

from station_abm.errors import InputError
from station_abm.files.values import FileName
from station_abm.texts import Text

_FILE_MARK = get_args(FileName)[1]


@dataclass(frozen=True)
class Shape:
    """A `group` has the keys of its `model`. A `list` and a `named` hold values of the shape `inner`."""

    form: Literal["group", "list", "named", "choice", "file", "whole", "number", "time", "text"]
    model: type[BaseModel] | None = None
    inner: "Shape | None" = None
    choices: tuple[str, ...] = ()  # of a `choice`, or for the names of a `named`

    @property
    def has_parts(self) -> bool:
        """Whether it takes more than one control."""
        if self.form == "list":
            return self.item.has_parts
        return self.form in ("group", "named")

    @property
    def item(self) -> "Shape":
        """The shape of each of its values."""
        return self.inner or Shape("text")


def shape_of(annotation: Any) -> Shape:
    """The shape of a field's type."""
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin is Annotated:
        marks = arguments[1:]
        if _FILE_MARK in marks:
            return Shape("file")
        if any(isinstance(mark, PlainSerializer) for mark in marks):
            return Shape("time")
        return shape_of(arguments[0])
    if origin in (Union, UnionType):
        return shape_of(next(argument for argument in arguments if argument is not NoneType))
    if origin is Literal:
        return Shape("choice", choices=arguments)
    if origin in (list, tuple):
        return Shape("list", inner=shape_of(arguments[0]))
    if origin is dict:
        return Shape("named", inner=shape_of(arguments[1]), choices=shape_of(arguments[0]).choices)
    if annotation is bool:
        return Shape("choice", choices=("true", "false"))
    if annotation is int:
        return Shape("whole")
    if annotation is float:
        return Shape("number")
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return Shape("group", model=annotation)
    return Shape("text")


def typed_items(typed: str, item: Shape) -> list[str]:
    """The items of a list of figures or times that was typed into one field.

    >>> typed_items("6, 8 10", Shape("number")), typed_items("6,5; 8", Shape("number"))
    (['6', '8', '10'], ['6,5', '8'])
    """
    if item.form == "time":
        separators = r"[,;]"
    elif item.form == "whole" or re.search(r",\d+,\d", typed):
        separators = r"[,;\s]"
    else:
        separators = r",\s|[;\s]"  # a comma between digits is a decimal one
    items = [part.strip(" ,") for part in re.split(separators, typed)]
    items = [part for part in items if part]
    if len(items) == 1 and "," in items[0]:
        first, _, second = items[0].partition(",")
        cause = Text(
            "“{typed}” could be two figures or one. Write “{first}; {second}” or “{first}.{second}”.",
            typed=items[0],
            first=first,
            second=second,
        )
        raise InputError(cause)
    return items
