"""One of a project's scenarios, with the project's files. Each change makes a new one."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from pathlib import PurePath
from typing import Any, ClassVar, Generic, Self, TypeVar, cast, get_type_hints

from pydantic import TypeAdapter, ValidationError

from station_abm.errors import InputError, at
from station_abm.files.archives import unpacked
from station_abm.files.columns import Columns
from station_abm.files.document import dump_document, read_document
from station_abm.files.schema import Keys
from station_abm.files.source import File, Uploads, bare_name
from station_abm.norms import MODELS
from station_abm.project.archive import is_yaml, scenarios_among, zipped
from station_abm.project.examples import shipped, shipped_yaml, with_shipped
from station_abm.project.form import FormDocument, FormField, scenario_form
from station_abm.project.project import Project, free_name
from station_abm.report.titles import titled
from station_abm.scenario import Draft, Run
from station_abm.scenario.base import Scenario
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout

SettingsT = TypeVar("SettingsT", bound=Scenario)


@cache
def examples(kind: str) -> dict[str, str]:
    """The shipped scenarios of a kind: each file's name, and its title."""
    titles = {}
    for file in shipped_yaml():
        keys = read_document(file).data
        if keys.get("kind") == kind:
            titles[file.name] = titled(keys["name"])
    return titles


def not_one_scenario() -> InputError:
    """The error for an upload that holds no scenario, or several."""
    return InputError(
        Text("Choose one scenario, a YAML file with the key `kind`, and the files that it names.")
    )


def _dotted_keys(keys: Keys | str) -> Keys:
    if not isinstance(keys, str):
        return keys
    return tuple(int(key) if key.isdecimal() else key for key in keys.split("."))


@dataclass(frozen=True, eq=False)
class ScenarioInput(Generic[SettingsT]):
    """Each page has a subclass, which names its `kind`. The fields that it adds are saved as a note."""

    kind: ClassVar[str]
    study_fields: ClassVar[tuple[str, ...]] = ()  # which only a study reads, so the `fingerprint` lacks them

    name: str
    data: Mapping[str, Any]  # the scenario's keys, as they were typed
    uploads: Mapping[str, bytes] = field(default_factory=dict)  # the project's files
    notice: str = ""  # what the last change has filled in for the user

    # Opening and saving

    @classmethod
    def scenarios_in(cls, project: Project) -> list[str]:
        """The names of the project's scenarios that the page can open."""
        return project.scenarios_of(cls.kind)

    @classmethod
    def blank(cls, name: str, uploads: Mapping[str, bytes]) -> Self:
        """A scenario with nothing filled in."""
        return cls(name, {"kind": cls.kind}, uploads)

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        """Reads and checks the scenario of this name, from the uploads or else from the shipped examples."""
        uploads = uploads or {}
        draft = Draft.read(with_shipped(uploads).read(name))
        if draft.settings.kind != cls.kind:
            cause = Text("this scenario is of kind {kind}. Open it on that page.", kind=draft.settings.kind)
            raise InputError(at(name, cause))
        return cls(name, draft.document.data, uploads)

    @classmethod
    def saved(cls, project: Project, name: str, note: Any) -> Self:
        """A project's scenario as it was saved, with whatever faults it has."""
        data = Draft.read(Uploads(project.files).read(name)).document.data
        noted = {}
        for key, adapter in _noted_fields(cls).items():
            with suppress(KeyError, TypeError, ValidationError):  # then the field keeps its default
                noted[key] = adapter.validate_python(note[key])
        return cls(name, data | {"kind": project.scenarios[name]}, project.files, **noted)

    def note(self) -> dict[str, Any]:
        """The page's own fields, as JSON's values."""
        adapters = _noted_fields(type(self)).items()
        return {key: adapter.dump_python(getattr(self, key), mode="json") for key, adapter in adapters}

    def saved_in(self, project: Project) -> Project:
        """The project with this scenario and its files, the shipped ones among them."""
        files = dict(self.uploads)
        with suppress(InputError):
            files = {file.name: file.data for file in self.used_files()} | files
        text = self.uploads.get(self.name)
        if not text or Draft.read(self.folder.read(self.name)).document.data != self.data:
            text = dump_document(self.data)  # else its comments are kept
        return project.with_files(files).with_scenario(self.name, self.form.word, text)

    def archive(self) -> bytes:
        """The scenario with its files, ready to unpack and run or to upload again."""
        draft = self.draft.changed(self.named_files())  # an archive has no folders
        files = {file.name: file.data for file in self.used_files()}
        return zipped(files | {self.name: dump_document(draft.document.data)})

    # Changing

    def changed(self, **keys: Any) -> Self:
        """A copy with these top-level keys. None takes a key out."""
        data = {key: value for key, value in {**self.data, **keys}.items() if value is not None}
        return replace(self, data=data, notice="")

    def with_typed(self, keys: Keys | str, value: Any) -> Self:
        """A copy with what the user has put into one field of the form. None takes the value out."""
        keys = _dotted_keys(keys)
        top_key = str(keys[0])
        return self.changed(**{top_key: self.form.changed(keys, value).get(top_key)})

    def with_added(self, key: str, item: Mapping[str, Any]) -> Self:
        """A copy with one more item at the end of the list under `key`."""
        items = self.data.get(key) or ()
        return self.changed(**{key: [*items, item]})

    def with_file(self, name: str, data: bytes) -> Self:
        """A copy that has this file among its uploads."""
        return replace(self, uploads={**self.uploads, name: data})

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A copy that uses uploaded files. `key` is `scenario`, or the dotted key that is to name one."""
        files = {bare_name(name): data for name, data in files.items()}
        if key == "scenario":
            return self._with_scenario(unpacked(files))
        name, data = next(iter(files.items()))
        if name == self.name or scenarios_among({name: self.uploads.get(name, b"")}):
            name = free_name(name, {**self.uploads, self.name: b""})  # it must not take a scenario's place
        inputs = self.with_file(name, data).with_typed(key, name)
        return replace(inputs, notice=joined(self._replaced({name: data}), inputs.notice))

    def as_copy(self, stem: str | None = None) -> Self:
        """The same scenario under a name that the project doesn't have yet."""
        wanted = f"{stem or PurePath(self.name).stem}.yaml"
        return replace(self, name=free_name(wanted, {**shipped(), **self.uploads, self.name: b""}))

    def fitted(self, before: Self) -> Self:
        """The inputs with whatever must follow from a change, such as new guesses. Every change ends here."""
        return self

    # Reading

    @cached_property
    def form(self) -> FormField:
        """All its keys, as the form shows them."""
        return scenario_form(self.data)

    def value(self, keys: Keys | str) -> Any:
        """What a field holds, or its default. It has not been checked."""
        return self.form.at(_dotted_keys(keys)).value

    def form_field(self, keys: Keys | str) -> FormField:
        """One field of the form."""
        return self.form.at(_dotted_keys(keys))

    def names_for(self, form_field: FormField) -> Sequence[str]:
        """The names that a field offers, such as the layout's tracks. With none, it is typed in."""
        if form_field.keys == ("timing", "model"):
            calibrations = [name for name, data in self.uploads.items() if _is_calibration(name, data)]
            return [*MODELS, *calibrations]
        return ()

    @property
    def is_blank(self) -> bool:
        """Whether nothing has been filled in yet."""
        return self.data.keys() == {"kind"}

    @property
    def example_name(self) -> str | None:
        """The shipped scenario that it began as, if it still goes by that name."""
        names = self.name, re.sub(r"-\d+(?=\.yaml$)", "", self.name)
        return next((name for name in names if name in examples(self.kind)), None)

    def is_own(self, name: str | None) -> bool:
        """Whether the project has such a file, and it is no copy of a shipped one."""
        data = self.uploads.get(bare_name(name or ""))
        return data is not None and data not in shipped().values()

    @cached_property
    def draft(self) -> Draft:
        """The scenario, ready to be checked and prepared."""
        return Draft(FormDocument(self.name, dict(self.data)), File(self.name, b"", self.folder))

    @property
    def settings(self) -> SettingsT:
        """The scenario's keys, checked. Raises `InputError` if a value is refused or missing."""
        return cast(SettingsT, self.draft.settings)

    @property
    def folder(self) -> Uploads:
        """Where the files that the scenario names are looked up."""
        return with_shipped(self.uploads)

    def readable_layout(self) -> Layout | None:
        """The yard that it names, if that can be read, whatever else is wrong."""
        clearance_m = None
        with suppress(InputError, AttributeError):
            clearance_m = self.draft.settings.clearance_m  # type: ignore[attr-defined]
        try:
            return cached_layout(self.folder.read(str(self.data.get("layout"))), clearance_m)
        except InputError:
            return None

    def named_files(self) -> dict[str, str]:
        """The name of each file that the scenario uses, by the key that names it."""
        return {key: bare_name(name) for key, name in self.draft.settings.named_files().items() if name}

    def table_files(self) -> dict[str, Columns]:
        """The columns that each of its tables may have, by the file's name."""
        try:
            named = self.named_files()
            return {
                named[key]: columns for key, columns in self.settings.table_columns().items() if key in named
            }
        except InputError:
            return {}

    @cached_property
    def fingerprint(self) -> str:
        """It differs whenever the scenario, the page's note or a file that they use does."""
        try:
            files = {file.name: file.data for file in self.used_files()}
        except InputError:
            files = dict(self.uploads)
        note = {key: value for key, value in self.note().items() if key not in self.study_fields}
        digest = hashlib.sha256(json.dumps([self.name, self.data, note], default=str).encode())
        for name, data in files.items():
            digest.update(name.encode() + hashlib.sha256(data).digest())
        return digest.hexdigest()

    def used_files(self) -> list[File]:
        """The files that a run reads."""
        return self.draft.all_files()

    def run(self) -> Run:
        """Runs the scenario as its page shows it."""
        return self.draft.prepared().run()

    def _with_scenario(self, files: Mapping[str, bytes]) -> Self:
        """An upload without a scenario may still bring files that the present one names."""
        uploads = {**self.uploads, **files}
        scenarios = self._scenarios_among(files)
        if len(scenarios) == 1:
            return replace(self.open(scenarios[0], uploads), notice=self._replaced(files))
        if not scenarios and files.keys() & self.named_files().values():
            return replace(self, uploads=uploads, notice=self._replaced(files))
        raise not_one_scenario()

    def _scenarios_among(self, files: Mapping[str, bytes]) -> list[str]:
        """The names of those of the page's kind or, if there is none, of any kind."""
        folder = Uploads(files)
        kinds = {name: read_document(folder.read(name)).data.get("kind") for name in files if is_yaml(name)}
        of_own_kind = [name for name, kind in kinds.items() if kind == self.kind]
        if of_own_kind:
            return of_own_kind
        return [name for name, kind in kinds.items() if kind]

    def _replaced(self, files: Mapping[str, bytes]) -> str:
        """The notice that an upload has taken the place of other files, if it has."""
        names = [name for name, data in files.items() if self.uploads.get(name, data) != data]
        if not names:
            return ""
        return Text("The upload has replaced the project's {names}. Undo goes back.", names=names)


def _noted_fields(input_type: type[ScenarioInput[Any]]) -> dict[str, TypeAdapter[Any]]:
    common = {common_field.name for common_field in fields(ScenarioInput)}
    hints = get_type_hints(input_type)
    return {own.name: TypeAdapter(hints[own.name]) for own in fields(input_type) if own.name not in common}


def _is_calibration(name: str, data: bytes) -> bool:
    """A saved calibration is a small file with a `model` of its own."""
    if not is_yaml(name) or len(data) > 10_000:
        return False
    try:
        return "model" in read_document(Uploads({name: data}).read(name)).data
    except InputError:
        return False
