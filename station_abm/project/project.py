"""A project: the user's files, with what the pages remember about them. Each change makes a new one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from station_abm.errors import InputError, at
from station_abm.files.schema import Settings, validate
from station_abm.files.values import Name
from station_abm.files.writing import numbered_names
from station_abm.texts import Text

PROJECT_FORMAT = 1
MAX_PROJECT_MB = 100
MAX_FILES = 500


class _TypedName(Settings):
    name: Name


@dataclass(frozen=True, eq=False)
class Project:
    """Layouts, lists and scenarios are all files, as they would be in a folder."""

    name: str
    files: Mapping[str, bytes] = field(default_factory=dict)
    scenarios: Mapping[str, str] = field(default_factory=dict)  # the kind of each file that is one
    notes: Mapping[str, Any] = field(default_factory=dict)  # what each page remembers, as JSON's values
    results: Mapping[str, bytes] = field(default_factory=dict)  # of studies, as JSON; undo leaves them be

    def with_files(self, files: Mapping[str, bytes]) -> Self:
        """A copy with these files, which replace any of the same name."""
        return replace(self, files={**self.files, **files})

    def with_scenario(self, name: str, kind: str, data: bytes) -> Self:
        """A copy with a file that is a scenario."""
        return replace(self.with_files({name: data}), scenarios={**self.scenarios, name: kind})

    def without_file(self, name: str) -> Self:
        """A copy without a file. Scenarios that name it say that it is missing."""
        return replace(self, files=_without(self.files, name), scenarios=_without(self.scenarios, name))

    def with_note(self, key: str, note: Any) -> Self:
        """A copy that remembers `note` under `key`."""
        return replace(self, notes={**self.notes, key: note})

    def with_result(self, key: str, data: bytes) -> Self:
        """A copy with a study's result, in the place of its last one."""
        return replace(self, results={**self.results, key: data})

    def scenarios_of(self, kind: str) -> list[str]:
        """The names of its scenarios of one kind."""
        return [name for name, its_kind in self.scenarios.items() if its_kind == kind]

    @property
    def size_mb(self) -> float:
        """The size of its files and results."""
        return sum(map(len, [*self.files.values(), *self.results.values()])) / 2**20

    def check_size(self) -> None:
        """Refuse a project that is over a limit."""
        if self.size_mb > MAX_PROJECT_MB or len(self.files) + len(self.results) > MAX_FILES:
            cause = Text(
                "a project holds at most {mb} MB in {files} files. "
                "Remove some under Projects, or start another project.",
                mb=MAX_PROJECT_MB,
                files=MAX_FILES,
            )
            raise InputError(at(self.name, cause))


def free_name(wanted: str, taken: Mapping[str, Any]) -> str:
    """`plan.csv` or, if that is taken, `plan-2.csv`, `plan-3.csv` and so on."""
    return next(name for name in numbered_names(wanted) if name not in taken)


def name_for(wanted: str, data: bytes, files: Mapping[str, bytes]) -> str:
    """A name for `data` that replaces no other file: one that is free, or has these very contents."""
    return free_name(wanted, {name: other for name, other in files.items() if other != data})


def checked_name(typed: str | None) -> str:
    """What was typed as the name of a project or of a thing in it. Raises `InputError` if it is no name."""
    return validate(_TypedName, {"name": typed or " "}, lambda *_: Text("Name")).name


def check_format(written: object, place: str) -> None:
    """Refuse a project that a later release has written."""
    if isinstance(written, int) and written > PROJECT_FORMAT:
        cause = Text(
            "the project has format {written}, and this program reads format {known}. "
            "It is left as it is. Upgrade station-abm.",
            written=written,
            known=PROJECT_FORMAT,
        )
        raise InputError(at(place, cause))


def damaged(place: str) -> InputError:
    """The error for a project that can't be read."""
    return InputError(at(place, Text("the project is damaged. It is left as it is. Open a copy of it.")))


def _without(items: Mapping[str, Any], key: str) -> dict[str, Any]:
    return {other: item for other, item in items.items() if other != key}
