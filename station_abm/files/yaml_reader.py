"""Reads YAML within limits, keeps every value as text, and notes the line of each."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ruamel.yaml import YAML, YAMLError, events

from station_abm.errors import InputError, Problems, at
from station_abm.files.schema import Keys, Null
from station_abm.texts import Text

MAX_DEPTH = 30
MAX_VALUES = 1_000_000  # counting each use of an alias anew
_VALUE_CHARACTERS = 50  # a longer text counts as several values, or its aliases would cost nothing
_SLOW_PARSER_CHARACTERS = 200_000  # the most that the slow parser reads within a second or two
_UNQUOTED_TIME = re.compile(r"(?<![\"'\d])\d\d?:\d\d")
_NULLS = ("", "~", "null", "Null", "NULL")


def line_place(file_name: str, line: int) -> Text:
    """How a message names a line of a file."""
    return Text("{file}, line {line}", file=file_name, line=line)


class _Anchored(NamedTuple):
    value: Any
    size: int  # how many values it counts as


class YamlReader:
    """Builds values from the parser's events, so that limits apply before memory is spent."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: dict[Keys, int] = {}
        self._anchors: dict[str, _Anchored] = {}
        self._value_count = 0
        self._problems = Problems()
        self._events: Iterator[Any] = iter(())

    def read(self, text: str) -> Any:
        """The value of the one document in `text`. Afterwards `lines` says where its keys stand."""
        try:
            documents = [document for document in self._documents(text) if not isinstance(document, Null)]
        except (YAMLError, UnicodeError) as error:
            raise self._syntax_error(error) from None
        if len(documents) > 1:
            self._problems.add(self.name, Text("the file holds several YAML documents. Keep one."))
        self._problems.check()
        if not documents:
            return Null()
        return documents[0]

    def _documents(self, text: str) -> Iterator[Any]:
        # The quick parser refuses an unquoted time between brackets, as in [06:00, 14:00].
        use_slow_parser = len(text) < _SLOW_PARSER_CHARACTERS and bool(_UNQUOTED_TIME.search(text))
        self._events = iter(YAML(typ="safe", pure=use_slow_parser).parse(text))
        for event in self._events:
            if isinstance(event, events.DocumentStartEvent):
                yield self._value(next(self._events), ())

    def _value(self, event: Any, keys: Keys) -> Any:
        """The value that starts with `event`."""
        if isinstance(event, events.AliasEvent):
            return self._alias(event, keys)
        count_before = self._value_count
        self._count(1, event, keys)
        value: Any
        if isinstance(event, events.MappingStartEvent):
            value = self._mapping(keys)
        elif isinstance(event, events.SequenceStartEvent):
            value = self._sequence(keys)
        else:
            value = self._scalar(event)
        if event.anchor:
            self._anchors[event.anchor] = _Anchored(value, self._value_count - count_before)
        return value

    def _alias(self, event: Any, keys: Keys) -> Any:
        if event.anchor not in self._anchors:
            raise self._error(event, Text("no anchor &{name} stands above. Add it.", name=event.anchor))
        anchored = self._anchors[event.anchor]
        self._count(1 + anchored.size, event, keys)
        return anchored.value

    def _scalar(self, event: Any) -> str:
        self._value_count += len(event.value) // _VALUE_CHARACTERS
        if not event.style and event.value in _NULLS:
            return Null(event.value)
        return event.value

    def _sequence(self, keys: Keys) -> list[Any]:
        items: list[Any] = []
        for event in self._events:
            if isinstance(event, events.SequenceEndEvent):
                break
            item_keys = (*keys, len(items))
            if isinstance(event, events.MappingStartEvent) or len(keys) < 2:
                self.lines[item_keys] = _line_of(event)
            items.append(self._value(event, item_keys))
        return items

    def _mapping(self, keys: Keys) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for event in self._events:
            if isinstance(event, events.MappingEndEvent):
                break
            if not isinstance(event, events.ScalarEvent):
                raise self._error(event, Text("a single name is expected here. Put it in quotes."))
            key = event.value.strip()
            self.lines[*keys, key] = _line_of(event)
            value = self._value(next(self._events), (*keys, key))
            if key == "<<" and isinstance(value, dict):
                merged |= value
                continue
            if key in own and not self._problems.is_full:
                cause = Text("“{name}” is repeated. Keep one.", name=key[:200])
                self._problems.add(line_place(self.name, _line_of(event)), cause)
            own[key] = value
        return merged | own

    def _count(self, values: int, event: Any, keys: Keys) -> None:
        """Count further values, and refuse a file that has too many or nests them too deep."""
        self._value_count += values
        if self._value_count > MAX_VALUES or len(keys) > MAX_DEPTH:
            cause = Text(
                "the file is over the limit of {values} values or {depth} levels. Simplify it.",
                values=MAX_VALUES,
                depth=MAX_DEPTH,
            )
            raise self._error(event, cause)

    def _error(self, event: Any, cause: str) -> InputError:
        return InputError(at(line_place(self.name, _line_of(event)), cause))

    def _syntax_error(self, error: Exception) -> InputError:
        cause = Text(
            "this is not valid YAML ({reason}). Check the brackets and quotes, and indent with spaces.",
            reason=getattr(error, "problem", None) or getattr(error, "reason", ""),
        )
        mark = getattr(error, "problem_mark", None)
        if not mark:
            return InputError(at(self.name, cause))
        return InputError(at(line_place(self.name, mark.line + 1), cause))


def _line_of(event: Any) -> int:
    return event.start_mark.line + 1
