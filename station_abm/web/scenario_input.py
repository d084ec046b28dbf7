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

S = TypeVar("S", bound=Scenario)


@cache
def shipped() -> dict[str, bytes]:
    """The examples' files by their bare names. Of two with one name, the first has its folder's too."""
    paths = sorted(examples_folder().rglob("*.*"))
    owners = {path.name: path for path in paths}
    files = {}
    for path in paths:
        name = path.name if owners[path.name] == path else f"{path.parent.name}-{path.name}"
        files[name] = path.read_bytes()
    return files


@cache
def examples(kind: str) -> dict[str, str]:
    """The shipped scenarios of a kind: each file's name, and its title."""
    documents = (read_document(Uploads(shipped()).read(name)) for name in shipped() if name.endswith(".yaml"))
    return {each.name: titled(each.data["name"]) for each in documents if each.data.get("kind") == kind}


@dataclass(frozen=True, eq=False)
class ScenarioInput(Generic[S]):
    """Each page has a subclass, which names its `kind` and the type of its settings."""

    kind: ClassVar[str]

    name: str
    data: Mapping[str, Any]  # the scenario's keys
    uploads: Mapping[str, bytes] = field(default_factory=dict)
    notice: str = ""  # what was filled in for the user

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        draft = Draft.read(Uploads({**shipped(), **(uploads or {})}).read(name))
        if draft.settings.kind != cls.kind:
            cause = Text("this scenario is of kind {kind}. Open it on that page.", kind=draft.settings.kind)
            raise InputError(at(name, cause))
        return cls(name, draft.document.data, uploads or {})

    def changed(self, **keys: Any) -> Self:
        """None takes a key out."""
        data = {key: value for key, value in {**self.data, **keys}.items() if value is not None}
        return replace(self, data=data, notice="")

    def with_value(self, dotted: str, value: Any) -> Self:
        return self.with_values({dotted: value})

    def with_values(self, values: Mapping[str, Any]) -> Self:
        return self.changed(**self.draft.changed(values).document.data)

    def with_added(self, key: str, item: Mapping[str, Any]) -> Self:
        return self.changed(**{key: [*(self.data.get(key) or ()), item]})

    def without(self, key: str, i: int) -> Self:
        return self.changed(**{key: [*self.data[key][:i], *self.data[key][i + 1 :]]})

    def with_file(self, name: str, data: bytes) -> Self:
        return replace(self, uploads={**self.uploads, name: data})

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """`key` is `scenario`, or the dotted key that is to name the file."""
        files = {bare_name(name): data for name, data in files.items()}
        if key == "scenario":
            return self._with_scenario(dict(each for pair in files.items() for each in unpacked(*pair)))
        name, data = next(iter(files.items()))
        return self.with_file(name, data).with_value(key, name)

    @cached_property
    def draft(self) -> Draft:
        return Draft(Document(self.name, dict(self.data)), File(self.name, b"", self.folder))

    @property
    def settings(self) -> S:
        return cast(S, self.draft.settings)

    @property
    def folder(self) -> Uploads:
        return Uploads({**shipped(), **self.uploads})

    def run(self) -> Run:
        return self.draft.prepared().run()

    def named_files(self) -> dict[str, str]:
        return {key: bare_name(name) for key, name in self.draft.settings.named_files().items() if name}

    def archive(self) -> bytes:
        """The scenario with its files, ready to unpack and run or to upload again."""
        draft, stream = self.draft.changed(self.named_files()), io.BytesIO()
        files = {file.name: file.data for file in draft.all_files()}
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in (files | {self.name: dump_document(draft.document.data)}).items():
                archive.writestr(name, data)
        return stream.getvalue()

    def _with_scenario(self, files: Mapping[str, bytes]) -> Self:
        uploads = {**self.uploads, **files}
        typed = [name for name in files if name.lower().endswith((".yaml", ".yml"))]
        kinds = {name: read_document(Uploads(files).read(name)).data.get("kind") for name in typed}
        scenarios = [name for name, kind in kinds.items() if kind == self.kind] or [*filter(kinds.get, kinds)]
        if len(scenarios) > 1 or not (scenarios or files.keys() & self.named_files().values()):
            raise InputError(
                Text("Choose one scenario, a YAML file with the key `kind`, and the files that it names.")
            )
        return self.open(scenarios[0], uploads) if scenarios else replace(self, uploads=uploads)
