"""One project on the disk, with the versions that undo can reach.

Each file is kept once, under the digest of its contents, and is never changed. `project.json` lists the
versions. It is replaced last and at one stroke, so a killed server or a full disk leaves what was saved.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field

from station_abm.files.writing import write_files
from station_abm.project.project import MAX_PROJECT_MB, PROJECT_FORMAT, Project, check_format, damaged

MAX_UNDO = 100
MAX_HISTORY_MB = 3 * MAX_PROJECT_MB  # with the files that only earlier versions have
INDEX = "project.json"

_Digest = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class _SavedVersion(BaseModel):
    files: dict[str, _Digest]
    scenarios: dict[str, str]
    notes: dict[str, Any]


class _Index(BaseModel):
    format: int = PROJECT_FORMAT
    name: str
    past: list[_SavedVersion] = []
    present: _SavedVersion
    future: list[_SavedVersion] = []
    results: dict[str, _Digest] = {}

    def digests(self) -> set[str]:
        digests = set(self.results.values())
        for version in (*self.past, self.present, *self.future):
            digests.update(version.files.values())
        return digests


@dataclass(frozen=True, eq=False)
class OpenProject:
    """A project as it was last saved."""

    key: str  # the name of its folder
    project: Project
    can_undo: bool = False
    can_redo: bool = False


class ProjectFolder:
    """Reads and writes one project. Its caller sees to it that only one does so at a time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._contents: dict[str, bytes] = {}  # of the present files, by digest, to spare reading them again

    @property
    def exists(self) -> bool:
        """Whether the project has ever been saved."""
        return (self.path / INDEX).exists()

    def title(self) -> str:
        """The project's name. Raises `InputError` if it is damaged or newer."""
        return self._index().name

    def read(self) -> OpenProject:
        """The project as it is on the disk. Raises `InputError` if it is damaged or newer."""
        return self._opened(self._index())

    def save(self, project: Project) -> OpenProject:
        """Makes `project` the present version. What it replaces can be brought back by `undo`."""
        project.check_size()
        present = _SavedVersion(
            files=self._stored(project.files), scenarios=dict(project.scenarios), notes=dict(project.notes)
        )
        index = _Index(name=project.name, present=present, results=self._stored(project.results))
        if self.exists:
            before = self._index()
            if before.present == present:  # only its name or its results have changed
                index.past = before.past
                index.future = before.future
            else:
                index.past = [*before.past, before.present][-MAX_UNDO:]
        while index.past and self._size_mb(index) > MAX_HISTORY_MB:
            del index.past[0]
        return self._write(index)

    def undo(self) -> OpenProject:
        """Goes back by one change, if there is one."""
        index = self._index()
        if index.past:
            index.future.append(index.present)
            index.present = index.past.pop()
        return self._write(index)

    def redo(self) -> OpenProject:
        """Makes the last undone change again, if there is one."""
        index = self._index()
        if index.future:
            index.past.append(index.present)
            index.present = index.future.pop()
        return self._write(index)

    def _index(self) -> _Index:
        try:
            written = json.loads((self.path / INDEX).read_bytes())
            check_format(written["format"], str(self.path))
            return _Index.model_validate(written)
        except (OSError, ValueError, KeyError, TypeError):
            raise damaged(str(self.path)) from None

    def _write(self, index: _Index) -> OpenProject:
        opened = self._opened(index)  # first, so that a damaged version never becomes the present one
        write_files({self.path / INDEX: index.model_dump_json().encode()})
        needed = index.digests()
        for path in self.path.glob("files/*"):
            if path.name not in needed:
                path.unlink()
        return opened

    def _opened(self, index: _Index) -> OpenProject:
        present = index.present
        digests = [*present.files.values(), *index.results.values()]
        self._contents = {digest: self._content(digest) for digest in digests}
        files = {name: self._contents[digest] for name, digest in present.files.items()}
        results = {key: self._contents[digest] for key, digest in index.results.items()}
        project = Project(index.name, files, present.scenarios, present.notes, results)
        return OpenProject(self.path.name, project, bool(index.past), bool(index.future))

    def _content(self, digest: str) -> bytes:
        if digest in self._contents:
            return self._contents[digest]
        try:
            data = self._path_of(digest).read_bytes()
        except OSError:
            raise damaged(str(self.path)) from None
        if _digest(data) != digest:
            raise damaged(str(self.path))
        return data

    def _stored(self, files: Mapping[str, bytes]) -> dict[str, str]:
        """Writes those that are not on the disk yet, and gives the digest of each."""
        known = {data: digest for digest, data in self._contents.items()}
        digests = {}
        for name, data in files.items():
            digest = known.get(data) or _digest(data)
            if not self._path_of(digest).exists():
                write_files({self._path_of(digest): data})
            digests[name] = digest
        return digests

    def _size_mb(self, index: _Index) -> float:
        needed = index.digests()
        return sum(path.stat().st_size for path in self.path.glob("files/*") if path.name in needed) / 2**20

    def _path_of(self, digest: str) -> Path:
        return self.path / "files" / digest


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
