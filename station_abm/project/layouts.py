"""Which of a project's files are yard layouts, and what the project remembers of each."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from pathlib import PurePath
from typing import Any

from pydantic import BaseModel, ValidationError

from station_abm.errors import InputError
from station_abm.files.document import dump_document, read_document
from station_abm.files.source import Uploads, bare_name
from station_abm.project.archive import is_yaml
from station_abm.project.examples import shipped
from station_abm.project.project import Project, name_for
from station_abm.track.importers.formats import COMPANIONS
from station_abm.track.importers.packing import is_named_like_layout

_SMALL_YAML_BYTES = 2**15  # a larger one can only be a yard, and would take a while to look into


class LayoutNote(BaseModel):
    """What the project remembers of a layout, beside its file."""

    source: str | None = None  # the file that it was imported from
    options: dict[str, Any] = {}  # the import settings, as they were typed
    old: str | None = None  # the file of the version that it is compared with
    written: str = ""  # the digest of its file, as the editor last wrote it
    view: str = ""  # the same while the editor's picture can stay where it is


def layout_note(project: Project, name: str) -> LayoutNote:
    """The note on a layout. It is empty if there is none."""
    try:
        return LayoutNote.model_validate(project.notes.get(f"layouts/{name}"))
    except ValidationError:
        return LayoutNote()


def with_layout_note(project: Project, name: str, note: LayoutNote) -> Project:
    """A copy of the project with another note on a layout."""
    return project.with_note(f"layouts/{name}", note.model_dump(exclude_defaults=True))


def yard_layouts(project: Project) -> list[str]:
    """The files that are layouts of yards. A map that has been imported gives way to what it became."""
    names = []
    for name, data in project.files.items():
        if name not in project.scenarios and _is_yard(name, data):
            names.append(name)
    imported = {layout_note(project, name).source for name in names}
    return [name for name in names if name not in imported]


def line_layouts(project: Project) -> list[str]:
    """The files that are layouts of lines."""
    return [name for name, data in project.files.items() if _kind_of_layout(name, data) == "line"]


def shipped_project() -> Project:
    """The shipped files, to look for layouts among."""
    return Project("", shipped())


def scenarios_on(project: Project, layout: str) -> list[str]:
    """The scenarios that name a layout."""
    return [name for name in project.scenarios if _layout_of(project, name) == layout]


def with_layout_exchanged(project: Project, earlier: str, later: str) -> Project:
    """A copy in which each scenario and each comparison that named one layout names another."""
    for name in scenarios_on(project, earlier):
        keys = read_document(Uploads(project.files).read(name)).data
        project = project.with_files({name: dump_document(keys | {"layout": later})})
    for name in project.scenarios:
        match project.notes.get(f"compare/{name}"):
            case {"layouts": [*compared], **others} if earlier in compared:
                compared[compared.index(earlier)] = later
                project = project.with_note(f"compare/{name}", others | {"layouts": compared})
    return project


def named_apart(
    upload: Mapping[str, bytes], files: Mapping[str, bytes], replaceable: Collection[str] = ()
) -> dict[str, bytes]:
    """An upload, with new names where other `files` have its own. A shapefile's parts keep one name.

    Those that go with one of `replaceable` keep their names, and so do parts that come without their `.shp`.
    """
    kept_stems = {PurePath(name).stem for name in replaceable}
    new_stems = {}
    for name, data in upload.items():
        stem = PurePath(name).stem
        is_taken = files.get(name, data) != data
        if is_taken and stem not in kept_stems and not name.lower().endswith(COMPANIONS):
            new_stems[stem] = PurePath(name_for(name, data, files)).stem
    renamed = {}
    for name, data in upload.items():
        stem = PurePath(name).stem
        renamed[new_stems.get(stem, stem) + name.removeprefix(stem)] = data
    return renamed


def _layout_of(project: Project, scenario: str) -> str | None:
    try:
        keys = read_document(Uploads(project.files).read(scenario)).data
    except InputError:
        return None
    return bare_name(str(keys.get("layout")))


def _is_yard(name: str, data: bytes) -> bool:
    if is_yaml(name):
        return len(data) > _SMALL_YAML_BYTES or _kind_of_layout(name, data) == "yard"
    return is_named_like_layout(name) or name.lower().endswith(".zip")


def _kind_of_layout(name: str, data: bytes) -> str | None:
    if is_yaml(name) and len(data) <= _SMALL_YAML_BYTES:
        return _kind_by_keys(data)
    return None


@lru_cache(maxsize=256)
def _kind_by_keys(data: bytes) -> str | None:
    try:
        keys = read_document(Uploads({"layout": data}).read("layout")).data
    except InputError:
        return None
    if "kind" in keys:
        return None
    if "tracks" in keys or "links" in keys:
        return "yard"
    if "stations" in keys:
        return "line"
    return None
