"""What one visitor is working on: a scenario and its files, all in memory. Each change makes a new one."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, ClassVar, Generic, Self, TypeVar, cast

from station_abm.errors import InputError, at
from station_abm.files.document import Document, dump_document, read_document
from station_abm.files.source import File, Uploads, bare_name, examples_folder, unpacked
from station_abm.report.titles import titled
from station_abm.scenario import Draft, Run
from station_abm.scenario.base import Scenario
from station_abm.texts import Text

SettingsT = TypeVar("SettingsT", bound=Scenario)


@cache
def shipped() -> dict[str, bytes]:
    """The examples' files, by their bare names."""
    return {path.name: path.read_bytes() for path in sorted(examples_folder().rglob("*.*"))}


def shipped_yaml() -> list[File]:
    """The shipped scenarios, layouts and exercises."""
    folder = Uploads(shipped())
    return [folder.read(name) for name in shipped() if name.endswith(".yaml")]


@cache
def examples(kind: str) -> dict[str, str]:
    """The shipped scenarios of a kind: each file's name, and its title."""
    titles = {}
    for file in shipped_yaml():
        keys = read_document(file).data
        if keys.get("kind") == kind:
            titles[file.name] = titled(keys["name"])
    return titles


def with_shipped(uploads: Mapping[str, bytes]) -> Uploads:
    """A folder of the shipped files and a visitor's own, which replace any of the same name."""
    return Uploads({**shipped(), **uploads})


def unzipped(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files, with what each archive holds in its place."""
    contents: dict[str, bytes] = {}
    for name, data in files.items():
        contents.update(unpacked(name, data))
    return contents


def is_yaml(name: str) -> bool:
    """Whether a file's name is that of a YAML file."""
    return name.lower().endswith((".yaml", ".yml"))


def not_one_scenario() -> InputError:
    """The error for an upload that holds no scenario, or several."""
    return InputError(
        Text("Choose one scenario, a YAML file with the key `kind`, and the files that it names.")
    )


@dataclass(frozen=True, eq=False)
class ScenarioInput(Generic[SettingsT]):
    """A scenario with its files. Each page has a subclass, which names its `kind` and its settings' type."""

    kind: ClassVar[str]

    name: str
    data: Mapping[str, Any]  # the scenario's keys
    uploads: Mapping[str, bytes] = field(default_factory=dict)
    notice: str = ""  # what was filled in for the user

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        """Reads the scenario of this name, from the uploads or else from the shipped examples."""
        uploads = uploads or {}
        draft = Draft.read(with_shipped(uploads).read(name))
        if draft.settings.kind != cls.kind:
            cause = Text("this scenario is of kind {kind}. Open it on that page.", kind=draft.settings.kind)
            raise InputError(at(name, cause))
        return cls(name, draft.document.data, uploads)

    def changed(self, **keys: Any) -> Self:
        """A copy with these top-level keys. None takes a key out."""
        data = {key: value for key, value in {**self.data, **keys}.items() if value is not None}
        return replace(self, data=data, notice="")

    def with_value(self, dotted: str, value: Any) -> Self:
        """A copy in which one dotted key, such as `timing.speed_kmh`, has another value."""
        return self.with_values({dotted: value})

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A copy in which several dotted keys have other values."""
        return self.changed(**self.draft.changed(values).document.data)

    def with_added(self, key: str, item: Mapping[str, Any]) -> Self:
        """A copy with one more item at the end of the list under `key`."""
        items = self.data.get(key) or ()
        return self.changed(**{key: [*items, item]})

    def without(self, key: str, index: int) -> Self:
        """A copy without one item of the list under `key`."""
        items = self.data[key]
        return self.changed(**{key: [*items[:index], *items[index + 1 :]]})

    def with_file(self, name: str, data: bytes) -> Self:
        """A copy that has this file among its uploads."""
        return replace(self, uploads={**self.uploads, name: data})

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A copy that uses uploaded files. `key` is `scenario`, or the dotted key that is to name one."""
        files = {bare_name(name): data for name, data in files.items()}
        if key == "scenario":
            return self._with_scenario(unzipped(files))
        name, data = next(iter(files.items()))
        return self.with_file(name, data).with_value(key, name)

    @cached_property
    def draft(self) -> Draft:
        """The scenario, ready to be checked and prepared."""
        return Draft(Document(self.name, dict(self.data)), File(self.name, b"", self.folder))

    @property
    def settings(self) -> SettingsT:
        """The scenario's keys, checked. Raises `InputError` for a value that is refused."""
        return cast(SettingsT, self.draft.settings)

    @property
    def folder(self) -> Uploads:
        """Where the files that the scenario names are looked up."""
        return with_shipped(self.uploads)

    def run(self) -> Run:
        """Runs the scenario as its page shows it."""
        return self.draft.prepared().run()

    def named_files(self) -> dict[str, str]:
        """The name of each file that the scenario uses, by the key that names it."""
        return {key: bare_name(name) for key, name in self.draft.settings.named_files().items() if name}

    def archive(self) -> bytes:
        """The scenario with its files, ready to unpack and run or to upload again."""
        draft = self.draft.changed(self.named_files())  # an archive has no folders
        files = {file.name: file.data for file in draft.all_files()}
        files[self.name] = dump_document(draft.document.data)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        return stream.getvalue()

    def _with_scenario(self, files: Mapping[str, bytes]) -> Self:
        """An upload without a scenario may still bring files that the present one names."""
        uploads = {**self.uploads, **files}
        scenarios = self._scenarios_among(files)
        if len(scenarios) == 1:
            return self.open(scenarios[0], uploads)
        if not scenarios and files.keys() & self.named_files().values():
            return replace(self, uploads=uploads)
        raise not_one_scenario()

    def _scenarios_among(self, files: Mapping[str, bytes]) -> list[str]:
        """The names of those of the page's kind or, if there is none, of any kind."""
        folder = Uploads(files)
        kinds = {name: read_document(folder.read(name)).data.get("kind") for name in files if is_yaml(name)}
        of_own_kind = [name for name, kind in kinds.items() if kind == self.kind]
        if of_own_kind:
            return of_own_kind
        return [name for name, kind in kinds.items() if kind]
