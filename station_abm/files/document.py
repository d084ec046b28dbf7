"""YAML documents in which every value is text until a schema says otherwise, and knows its line."""

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ruamel.yaml import YAML

from station_abm.errors import InputError, at
from station_abm.files.encoding import decode
from station_abm.files.schema import Keys, Null, S, validate
from station_abm.files.source import File
from station_abm.files.yaml_reader import YamlReader, line_place
from station_abm.texts import Text, joined

FORMAT = 1
MAX_YAML_MB = 20

_NAME_LIKE_SYNTAX = re.compile(r"""[#@*&!%|>`]|[-?]$|[^[{'"]*\s#""")  # such as #1 or @depot
# A file's name and a heading may have dots of their own.
_TABLE_KEY = re.compile(r"tables\.(?P<file>.+?)(?:\.(?P<key>encoding|sheet|columns)(?:\.(?P<heading>.+))?)?")


@dataclass
class Document:
    """The keys and values of a YAML file, with the line on which each stands."""

    name: str
    data: dict[str, Any]
    lines: dict[Keys, int] = field(default_factory=dict)
    overridden: set[Keys] = field(default_factory=set)

    def place(self, *keys: str | int) -> str:
        """Where a value stands, or where the nearest value around it does."""
        dotted = ".".join(str(key)[:60] for key in keys)
        for depth in range(len(keys), 0, -1):
            outer_keys = keys[:depth]
            if outer_keys in self.overridden:
                return Text("{file}, {key} (as overridden)", file=self.name, key=dotted)
            if outer_keys in self.lines:
                return joined(line_place(self.name, self.lines[outer_keys]), dotted, by=", ")
        return joined(self.name, dotted, by=", ")

    def copy(self) -> "Document":
        """A document that can be overridden without changing this one."""
        return replace(self, data=dict(self.data), overridden=set(self.overridden))

    def validate(self, schema: type[S]) -> S:
        """The settings that the document holds. Raises `InputError` with each fault at its line."""
        self.check_format()
        return validate(schema, self.data, self.place)

    def check_format(self) -> None:
        """Refuse a file whose `format` is that of a later release."""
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
        keys: Keys = ()
        holder: Any = self.data
        while names:
            key, names = self._next_key(holder, names, dotted)
            keys = (*keys, key)
            if names:
                holder[key] = self._opened(holder, keys)
            else:
                holder[key] = _plain(value)
            holder = holder[key]
        self.overridden.add(keys)
        self.lines = {known: line for known, line in self.lines.items() if known[: len(keys)] != keys}

    def _next_key(self, holder: Any, names: list[str], dotted: str) -> tuple[str | int, list[str]]:
        """The key in `holder` with which `names` start, and the names that are left."""
        first, *rest = names
        if isinstance(holder, list):
            if first not in map(str, range(len(holder))):
                cause = Text("this list has items 0 to {last}. Name one of them.", last=len(holder) - 1)
                raise InputError(at(joined(self.name, dotted, by=", "), cause))
            return int(first), rest
        whole = ".".join(names)
        if whole in holder:  # a track named "1.10"
            return whole, []
        in_tables = _TABLE_KEY.fullmatch(dotted)
        if in_tables and whole == dotted.removeprefix("tables."):
            inner = [in_tables["key"], in_tables["heading"]]
            return in_tables["file"], list(filter(None, inner))
        return first, rest

    def _opened(self, holder: Any, keys: Keys) -> dict[str, Any] | list[Any]:
        """The mapping or the list that `holder` has under the last of `keys`, ready to be changed."""
        key: Any = keys[-1]
        inner = holder[key] if isinstance(holder, list) else holder.get(key)
        if isinstance(inner, dict | list):
            return inner.copy()  # since an alias shares its value with other keys
        if isinstance(inner, str) and (keys == ("layout",) or re.fullmatch(r"[\d.,]+", inner)):
            cause = Text(
                "this is the single value “{value}”, with no keys under it. Set it as a whole.",
                value=inner[:60],
            )
            raise InputError(at(self.place(*keys), cause))
        return {}


def read_document(file: File) -> Document:
    """Read a YAML file of keys and values."""
    file.check_size(MAX_YAML_MB)
    reader = YamlReader(file.name)
    data = reader.read(decode(file))
    if not isinstance(data, dict):
        raise file.error(Text("this is not a YAML file of keys and values. Start from a shipped example."))
    return Document(file.name, data, reader.lines)


def read_value(text: str, name: str) -> Any:
    """One YAML value, as typed after `--set KEY=`."""
    if _NAME_LIKE_SYNTAX.match(text.strip()):
        return text.strip()
    return YamlReader(name).read(text)


def dump_document(data: Mapping[str, Any]) -> bytes:
    """A YAML file with the keys in their own order, and no aliases."""
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style = None
    yaml.width = 110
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
    if type(value).__module__ == "numpy":
        return value.tolist()
    return value
