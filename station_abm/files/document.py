"""YAML documents in which every value is text until a schema says otherwise, and knows its line."""

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, YAMLError, events

from station_abm.errors import InputError, Problems, at
from station_abm.files.encoding import decode
from station_abm.files.schema import Keys, Null, S, validate
from station_abm.files.source import File
from station_abm.texts import Text, joined

FORMAT = 1
MAX_YAML_MB = 20
MAX_DEPTH = 30
MAX_VALUES = 1_000_000  # counting each use of an alias anew
_VALUE_CHARACTERS = 50  # a longer text counts as several values, or its aliases would cost nothing
_PURE_CHARACTERS = 200_000  # the most that the slow parser reads within a second or two


@dataclass
class Document:
    name: str
    data: dict[str, Any]
    lines: dict[Keys, int] = field(default_factory=dict)
    overridden: set[Keys] = field(default_factory=set)

    def place(self, *keys: str | int) -> str:
        """Where a value stands, or where the nearest value around it does."""
        dotted = ".".join(str(key)[:60] for key in keys)
        for known in (keys[:n] for n in range(len(keys), 0, -1)):
            if known in self.overridden:
                return Text("{file}, {key} (as overridden)", file=self.name, key=dotted)
            if known in self.lines:
                return joined(_line(self.name, self.lines[known]), dotted, by=", ")
        return joined(self.name, dotted, by=", ")

    def copy(self) -> "Document":
        return Document(self.name, dict(self.data), self.lines, set(self.overridden))

    def validate(self, schema: type[S]) -> S:
        self.check_format()
        return validate(schema, self.data, self.place)

    def check_format(self) -> None:
        written = str(self.data.get("format", FORMAT))
        if written.isdecimal() and len(written) < 9 and int(written) > FORMAT:
            cause = Text(
                "format {written} is newer than this program, which reads format {known}. "
                "Upgrade station-abm.",
                written=written,
                known=FORMAT,
            )
            raise InputError(at(self.place("format"), cause))

    def override(self, dotted: str, value: Any) -> None:
        """Set `timing.speed_kmh` or `locomotives.0.track`, making the mappings on the way."""
        names = dotted.split(".")
        keys: list[Any] = []
        holder: Any = self.data
        while names:
            key: Any = names.pop(0)
            if isinstance(holder, list):
                if key not in map(str, range(len(holder))):
                    cause = Text("this list has items 0 to {last}. Name one of them.", last=len(holder) - 1)
                    raise InputError(at(joined(self.name, dotted, by=", "), cause))
                key = int(key)
            elif (whole := ".".join([key, *names])) in holder:  # a track named "1.10"
                key, names = whole, []
            keys.append(key)
            inner = holder[key] if isinstance(holder, list) else holder.get(key)
            if not names:
                holder[key] = _plain(value)
            elif isinstance(inner, str) and (keys == ["layout"] or re.fullmatch(r"[\d.,]+", inner)):
                cause = Text(
                    "this is the single value “{value}”, with no keys under it. Set it as a whole.",
                    value=inner[:60],
                )
                raise InputError(at(self.place(*keys), cause))
            else:  # a copy, since an alias shares its value with other keys
                holder[key] = inner.copy() if isinstance(inner, dict | list) else {}
            holder = holder[key]
        self.overridden.add(tuple(keys))
        self.lines = {known: line for known, line in self.lines.items() if list(known[: len(keys)]) != keys}


def read_document(file: File) -> Document:
    file.check_size(MAX_YAML_MB)
    reader = _YamlReader(file.name)
    data = reader.read(decode(file))
    if not isinstance(data, dict):
        raise file.error(Text("this is not a YAML file of keys and values. Start from a shipped example."))
    return Document(file.name, data, reader.lines)


def read_value(text: str, name: str) -> Any:
    """One YAML value, as typed after `--set KEY=`."""
    is_a_name = re.match(r"""[#@*&!%|>`]|[-?]$|[^[{'"]*\s#""", text.strip())  # such as #1 or @depot
    return text.strip() if is_a_name else _YamlReader(name).read(text)


def dump_document(data: Mapping[str, Any]) -> bytes:
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style, yaml.width = None, 110
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.representer.ignore_aliases = lambda value: True
    yaml.representer.add_representer(Null, lambda representer, _: representer.represent_none(None))
    yaml.indent(sequence=4, offset=2)
    stream = io.BytesIO()
    yaml.dump(dict(data), stream)
    return stream.getvalue()


def _plain(value: Any) -> Any:
    """A value from Python, as a file would give it: keys are text, and NumPy's types are Python's."""
    if isinstance(value, Mapping):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(inner) for inner in value]
    return value.tolist() if type(value).__module__ == "numpy" else value


def _line(name: str, line: int) -> Text:
    return Text("{file}, line {line}", file=name, line=line)


class _YamlReader:
    """Builds values from the parser's events, so that limits apply before memory is spent."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: dict[Keys, int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0
        self._problems = Problems()
        self._events: Iterator[Any] = iter(())

    def read(self, text: str) -> Any:
        # The quick parser refuses an unquoted time between brackets, as in [06:00, 14:00].
        is_pure = bool(re.search(r"(?<![\"'\d])\d\d?:\d\d", text)) and len(text) < _PURE_CHARACTERS
        self._events = iter(YAML(typ="safe", pure=is_pure).parse(text))
        try:
            documents = [
                self._value(next(self._events), ())
                for event in self._events
                if isinstance(event, events.DocumentStartEvent)
            ]
        except (YAMLError, UnicodeError) as error:
            mark = getattr(error, "problem_mark", None)
            cause = Text(
                "this is not valid YAML ({reason}). Check the brackets and quotes, and indent with spaces.",
                reason=getattr(error, "problem", None) or getattr(error, "reason", ""),
            )
            raise InputError(at(_line(self.name, mark.line + 1) if mark else self.name, cause)) from None
        documents = [document for document in documents if not isinstance(document, Null)]
        if len(documents) > 1:
            self._problems.add(self.name, Text("the file holds several YAML documents. Keep one."))
        self._problems.check()
        return documents[0] if documents else Null()

    def _value(self, event: Any, keys: Keys) -> Any:
        before = self._count
        self._count += 1
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, Text("no anchor &{name} stands above. Add it.", name=event.anchor))
            value, size = self._anchors[event.anchor]
            self._count += size
        if self._count > MAX_VALUES or len(keys) > MAX_DEPTH:
            cause = Text(
                "the file is over the limit of {values} values or {depth} levels. Simplify it.",
                values=MAX_VALUES,
                depth=MAX_DEPTH,
            )
            raise self._error(event, cause)
        if isinstance(event, events.AliasEvent):
            return value
        if isinstance(event, events.MappingStartEvent):
            value = self._mapping(keys)
        elif isinstance(event, events.SequenceStartEvent):
            value = self._sequence(keys)
        else:
            is_null = not event.style and event.value in ("", "~", "null", "Null", "NULL")
            value = Null(event.value) if is_null else event.value
            self._count += len(value) // _VALUE_CHARACTERS
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _sequence(self, keys: Keys) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), events.SequenceEndEvent):
            if isinstance(event, events.MappingStartEvent) or len(keys) < 2:
                self.lines[*keys, len(items)] = event.start_mark.line + 1
            items.append(self._value(event, (*keys, len(items))))
        return items

    def _mapping(self, keys: Keys) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self._events), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise self._error(event, Text("a single name is expected here. Put it in quotes."))
            key = event.value.strip()
            self.lines[*keys, key] = line = event.start_mark.line + 1
            value = self._value(next(self._events), (*keys, key))
            if key == "<<" and isinstance(value, dict):
                merged |= value
                continue
            if key in own and not self._problems.is_full:
                self._problems.add(
                    _line(self.name, line), Text("“{name}” is repeated. Keep one.", name=key[:200])
                )
            own[key] = value
        return merged | own

    def _error(self, event: Any, cause: str) -> InputError:
        return InputError(at(_line(self.name, event.start_mark.line + 1), cause))
