"""All the projects of one visitor, in a folder of their own in the user's data folder."""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, Self
from uuid import uuid4

from filelock import FileLock
from pydantic import BaseModel

from station_abm.errors import InputError, at
from station_abm.files.data_folder import data_folder
from station_abm.files.writing import write_files
from station_abm.project.folder import INDEX, OpenProject, ProjectFolder
from station_abm.project.project import Project
from station_abm.texts import Text

MAX_PROJECTS = 50
_PREFERENCES = "preferences.json"


class Preferences(BaseModel):
    """What a visitor finds as they left it."""

    language: str | None = None  # once they have chosen one
    project: str | None = None  # the key of the one that is open
    busy_pages: list[str] = []  # once for each long work that has begun and not ended


class ListedProject(NamedTuple):
    """A line in the list of projects."""

    key: str
    name: str
    saved_at: datetime
    problem: str = ""  # why it can't be opened


def projects_folder() -> Path:
    """Where every visitor's projects are kept."""
    return data_folder() / "projects"


def new_key() -> str:
    """A name for a new project's folder."""
    return uuid4().hex[:12]


class Shelf:
    """Lists, adds and removes a visitor's projects."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = FileLock(path / "lock")

    @classmethod
    def of_browser(cls, mark: str) -> Self:
        """The shelf of the browser whose cookie is `mark`. The folder's name doesn't give the cookie away."""
        return cls(projects_folder() / hashlib.sha256(mark.encode()).hexdigest()[:32])

    @classmethod
    def all(cls) -> list[Self]:
        """The shelf of every visitor that this machine has had."""
        return [cls(path) for path in sorted(projects_folder().glob("*"))]

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Keeps other threads and a second app out, and words the disk's faults for the user."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with self._lock:
                yield
        except OSError as error:
            cause = Text(
                "the change can't be saved ({reason}). All that was saved before is kept. "
                "Free some room on the disk, or name another folder in STATION_ABM_DATA.",
                reason=error.strerror,
            )
            raise InputError(at(str(self.path), cause)) from None

    def folder(self, key: str) -> ProjectFolder:
        """The place of one project."""
        return ProjectFolder(self.path / key)

    def listed(self) -> list[ListedProject]:
        """Its projects, the last saved first."""
        lines = []
        for index in self.path.glob(f"*/{INDEX}"):
            key = index.parent.name
            saved_at = datetime.fromtimestamp(index.stat().st_mtime)
            try:
                lines.append(ListedProject(key, self.folder(key).title(), saved_at))
            except InputError as error:
                lines.append(ListedProject(key, key, saved_at, error.message))
        return sorted(lines, key=lambda line: line.saved_at, reverse=True)

    def add(self, project: Project) -> OpenProject:
        """Saves a new project."""
        with self.writing():
            if len(self.listed()) >= MAX_PROJECTS:
                raise InputError(
                    Text("You have {n} projects, which is the limit. Delete one first.", n=MAX_PROJECTS)
                )
            return self.folder(new_key()).save(project)

    def delete(self, key: str) -> None:
        """Removes a project with its history."""
        with self.writing():
            (self.path / key / INDEX).unlink(missing_ok=True)  # first, so that no half of it is ever listed
            shutil.rmtree(self.path / key, ignore_errors=True)

    def preferences(self) -> Preferences:
        """As they were last kept. A new visitor has the usual ones."""
        try:
            return Preferences.model_validate_json((self.path / _PREFERENCES).read_bytes())
        except (OSError, ValueError):
            return Preferences()

    def keep_preferences(self, **changed: object) -> None:
        """Saves some of them for the next visit."""
        with self.writing():
            preferences = self.preferences().model_copy(update=changed)
            write_files({self.path / _PREFERENCES: preferences.model_dump_json().encode()})
