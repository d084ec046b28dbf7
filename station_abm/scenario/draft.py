"""A scenario as it is written. It can be varied, sent to another process, and prepared for a run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from importlib import import_module
from pathlib import PurePath
from types import ModuleType
from typing import Any, Self

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.companions import companions
from station_abm.files.document import Document, read_document
from station_abm.files.encoding import guess_warnings
from station_abm.files.reading_keys import TableKeys
from station_abm.files.schema import validate
from station_abm.files.source import File, bare_name
from station_abm.scenario.base import PreparedScenario, Scenario, timing_keys
from station_abm.texts import Text

# Each is a package beside this module, with its `SETTINGS` and `prepare(draft, on_progress)`.
KINDS = ("sorting", "station", "line", "accumulation")


def settings_type(kind: str) -> type[Scenario]:
    """The schema of one of `KINDS`."""
    return _package_of(kind).SETTINGS


def _package_of(kind: str) -> ModuleType:
    return import_module(f"station_abm.scenario.{kind}")


@dataclass(frozen=True, eq=False)
class Draft:
    """A scenario's keys and its file. Nothing is checked until it is asked for."""

    document: Document
    file: File  # the files that it names are looked up beside this one
    given: Mapping[str, File] = field(default_factory=dict)  # in the place of those, by key

    @classmethod
    def read(cls, file: File) -> Self:
        """The scenario in a YAML file."""
        document = read_document(file)
        _spell_out_timing(document)
        return cls(document, file)

    def changed(
        self, values: Mapping[str, Any] | None = None, files: Mapping[str, File] | None = None
    ) -> Self:
        """A copy with other values and other files under these dotted keys."""
        files = files or {}
        overrides = dict(values or {})
        for key, file in files.items():
            overrides[key] = file.name
        document = self.document.copy()
        for key, value in overrides.items():
            _spell_out_timing(document)
            document.override(key, value)
        return replace(self, document=document, given={**self.given, **files})

    @property
    def name(self) -> str:
        """The scenario's own name, or else that of its file."""
        return self.settings.name or PurePath(self.file.name).stem

    @cached_property
    def settings(self) -> Scenario:
        """The keys, checked as those of the scenario's kind."""
        return self.document.validate(self._kind.SETTINGS)

    def files(self, names: Mapping[str, str | None] | None = None) -> dict[str, File]:
        """The scenario and the files that it names. `names` take the place of some of its own."""
        files = {"scenario": self.file, **self.given}
        names = {**self.settings.named_files(), **(names or {})}
        problems = Problems()
        for key, name in names.items():
            if name is not None and key not in files:
                try:
                    files[key] = self.file.folder.read(name)
                except InputError as error:
                    problems.add(self.document.place(*key.split(".")), error.message)
        problems.check()
        for key in files.keys() & self.settings.table_columns().keys():
            files[key] = self.settings.as_table(files[key])
        return files

    def as_table(self, file: File) -> File:
        """The file, to be read as the keys `encoding` and `tables` say. The other keys need not be sound."""
        keys = {key: value for key, value in self.document.data.items() if key in TableKeys.model_fields}
        return validate(TableKeys, keys, self.document.place).as_table(file)

    def table(self, name: str) -> File:
        """The table of this name beside the scenario, to be read as the scenario says."""
        return self.as_table(self.file.folder.read(name))

    def all_files(self) -> list[File]:
        """Its `files`, with those named by a scenario that it names, and the other parts of a shapefile."""
        own_files = self.files()
        files = list(own_files.values())
        for key in self.settings.nested:
            if key in own_files:
                files += Draft.read(own_files[key]).all_files()
        for file in own_files.values():
            files += companions(file)
        return files

    def packed(self) -> Self:
        """The same scenario with all its files in memory, for a worker that doesn't share our disk."""
        # A sorting scenario's `method` may be a file's name too.
        names = {key: value for key, value in self.document.data.items() if _may_name_a_file(value)}
        nested: tuple[str, ...] = ()
        with suppress(InputError):  # the worker will say so
            names.update(self.settings.named_files())
            nested = self.settings.nested
        parcel: dict[str, File | Sequence[str]] = {}
        for key, name in names.items():
            if name is not None and key not in self.given:
                try:
                    parcel[name] = _packed(self.file.folder.read(name), key in nested)
                except InputError as error:
                    parcel[name] = error.problems
        given = {key: _packed(file, key in nested) for key, file in self.given.items()}
        return replace(self, file=File(self.file.name, self.file.data, Parcel(parcel)), given=given)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.document, self.file, self.given)  # without the cached settings

    def prepared(self, on_progress: ProgressCallback | None = None) -> PreparedScenario:
        """Read and check all that it names. `on_progress` follows the planning, where there is any."""
        prepared = self._kind.prepare(self, on_progress)
        warnings = list(self._mistyped_tables(prepared.files))
        for file in prepared.files.values():
            if file.name.lower().endswith((".yaml", ".yml")):
                warnings += guess_warnings(file, is_table=False)
        if warnings:
            return replace(prepared, warnings=[*warnings, *prepared.warnings])
        return prepared

    def _mistyped_tables(self, files: Mapping[str, File]) -> Iterator[str]:
        """Warnings of keys in `tables` that are almost a table's name. Others may be for another day's."""
        used = {bare_name(files[key].name) for key in files.keys() & self.settings.table_columns().keys()}
        listed = {bare_name(name): name for name in self.settings.tables}
        for name in sorted(listed.keys() - used):
            for meant in get_close_matches(name, sorted(used - listed.keys()), n=1, cutoff=0.7):
                cause = Text("no table of this name is read. Did you mean “{name}”?", name=meant)
                yield at(self.document.place("tables", listed[name]), cause)

    @property
    def _kind(self) -> ModuleType:
        data = self.document.data
        self.document.check_format()
        if "kind" not in data and data.keys() & {"tracks", "stations"}:
            raise self.file.error(Text("this is a layout. Give a scenario that names it under `layout`."))
        kind = str(data.get("kind", "")).strip().lower()
        if not kind:
            raise InputError(at(self.document.place("kind"), Text("this value is missing. Fill it in.")))
        if kind not in KINDS:
            raise InputError(at(self.document.place("kind"), not_a_choice(kind[:60], KINDS)))
        return _package_of(kind)


@dataclass(frozen=True)
class Parcel:
    """The folder of a packed draft: what each name gave when it was read, be it a file or an error."""

    files: Mapping[str, File | Sequence[str]]

    def read(self, name: str) -> File:
        """The file of this name. It raises what reading it from the real folder raised."""
        if name not in self.files:
            raise InputError(at(name, Text("there is no such file. Check its name and folder.")))
        file_or_problems = self.files[name]
        if not isinstance(file_or_problems, File):
            raise InputError(*file_or_problems)
        return file_or_problems


def _spell_out_timing(document: Document) -> None:
    """A calibration's name goes under `model`, so that overriding another key of `timing` keeps it."""
    if "timing" in document.data:
        document.data["timing"] = timing_keys(document.data["timing"])


def _may_name_a_file(value: Any) -> bool:
    return isinstance(value, str) and "." in value


def _packed(file: File, is_scenario: bool) -> File:
    if is_scenario:
        return Draft.read(file).packed().file
    parts = {bare_name(part.name): _packed(part, is_scenario=False) for part in companions(file)}
    return File(file.name, file.data, Parcel(parts), reading=file.reading)
