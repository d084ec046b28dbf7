"""A project's layout as the editor has it, and how it is written back."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, Self
from uuid import uuid4

from pydantic import BaseModel, ValidationError

from station_abm.files.source import File, Uploads
from station_abm.project.archive import is_yaml
from station_abm.project.examples import shipped
from station_abm.project.layouts import LayoutNote, layout_note, with_layout_exchanged, with_layout_note
from station_abm.project.project import Project, free_name
from station_abm.texts import LANGUAGES, Text, say
from station_abm.track.editing import Design, edited, overruled
from station_abm.track.editing.old_version import old_after_edit, old_after_ruling
from station_abm.track.guesses import Guess
from station_abm.track.importers.packing import bare_stem
from station_abm.track.other_process import ShareListener
from station_abm.track.writing import as_yaml
from station_abm.web.layouts.memory import LayoutMemory, ReadLayout


class ImportRecord(BaseModel):
    """What the importer has found. A city has thousands of guesses, so it is a file beside the layout's."""

    guesses: tuple[Guess, ...] = ()
    old_guesses: tuple[Guess, ...] = ()
    layers: dict[str, bool] = {}
    remarks: list[dict[str, str]] = []  # each in every language

    @classmethod
    def of(cls, read: ReadLayout) -> Self:
        """The record of a file that has just been read."""
        remarks = [_in_every_language(remark) for remark in read.remarks]
        return cls(guesses=read.design.guesses, layers=dict(read.layers), remarks=remarks)


@dataclass(frozen=True, eq=False)
class Version:
    """A layout at one point of its editing."""

    name: str  # of its file
    design: Design
    old: Design | None = None  # what it is compared with, once it has been changed
    note: LayoutNote = field(default_factory=LayoutNote)
    record: ImportRecord = field(default_factory=ImportRecord)

    @classmethod
    def saved(
        cls, project: Project, name: str, memory: LayoutMemory, on_share: ShareListener | None = None
    ) -> Self:
        """One of a project's layouts. Raises `InputError` if its file can't be read."""
        own_file, *old_files = layout_files(project, name)
        read = memory.read(own_file, on_share)
        note = layout_note(project, name)
        record = ImportRecord.of(read)
        if note.written == _digest(own_file.data):  # else an upload has taken its place
            record = _saved_record(project, name)
        design = replace(read.design, guesses=record.guesses)
        if not old_files:
            return cls(name, design, None, note.model_copy(update={"old": None}), record)
        old = replace(memory.read(old_files[0], on_share).design, guesses=record.old_guesses)
        return cls(name, design, old, note, record)

    @property
    def before(self) -> Design:
        """The design against which changes are counted."""
        return self.old or self.design

    @property
    def stem(self) -> str:
        """The name of its file, without the suffix."""
        return bare_stem(self.name)

    @property
    def view(self) -> str:
        """It stays the same while the picture can stay where it is."""
        return self.note.view or self.name

    def edited(self, edit: str, arguments: Mapping[str, Any]) -> Self:
        """The version after one of the edits of `track.editing`."""
        design = edited(self.design, edit, arguments)
        old = old_after_edit(self.old, self.design, design, edit, arguments)
        version = replace(self, design=design, old=old)
        if edit in ("crop", "keep_connected"):  # the picture is fitted to what is left
            return version._noted(view=uuid4().hex)
        return version

    def overruled(self, index: int, choice: str) -> Self:
        """The version in which one of the importer's guesses is decided otherwise."""
        design = overruled(self.design, index, choice)
        return replace(self, design=design, old=old_after_ruling(self.old, self.design, index, choice))

    def as_baseline(self) -> Self:
        """The same layout, with its changes counted from here on. The old one stays in the project."""
        return replace(self, design=replace(self.design, made=None), old=None)._noted(old=None)

    def imported_anew(self) -> Self:
        """The same version, with the picture fitted to it."""
        return self._noted(view=uuid4().hex)

    def saved_in(self, project: Project, memory: LayoutMemory, language: str) -> tuple[Project, str]:
        """The project with this version open, and what the user is to know of their own file."""
        project, version, notice = self._clear_of_users_file(project)
        project = _with_design(project, version.name, version.design, memory)
        version = version._noted(written=_digest(project.files[version.name]), view=self.view)
        if version.old:
            ending = say(Text("old-version"), language)
            old_name = version.note.old or free_name(f"{version.stem}-{ending}.yaml", project.files)
            old = _titled(version.old, PurePath(old_name).stem)  # which tells the two apart in a comparison
            project = _with_design(project, old_name, old, memory)
            version = version._noted(old=old_name)
        project = with_layout_note(version._with_record(project), version.name, version.note)
        return project.with_note("layouts", version.name), notice

    def _clear_of_users_file(self, project: Project) -> tuple[Project, Self, str]:
        """The editor writes the general form, without comments. What the user gave is never written over."""
        data = project.files.get(self.name)
        if not is_yaml(self.name):
            name = free_name(f"{self.stem}.yaml", project.files)
            project = with_layout_exchanged(project, self.name, name)
            notice = Text(
                "{source} is kept as it is. The layout is now {name}, on every page.",
                source=self.name,
                name=name,
            )
            return project, replace(self, name=name)._noted(source=self.name), notice
        if data is None or _digest(data) == self.note.written or data in shipped().values():
            return project, self, ""
        copy = free_name(f"{self.stem}-original.yaml", project.files)
        notice = Text("Your file, as it was before this change, is kept as {name}.", name=copy)
        return project.with_files({copy: data}), self, notice

    def _with_record(self, project: Project) -> Project:
        old_guesses = self.old.guesses if self.old else ()
        record = self.record.model_copy(update={"guesses": self.design.guesses, "old_guesses": old_guesses})
        if record == ImportRecord():
            return project.without_file(record_name(self.name))
        data = record.model_dump_json(exclude_defaults=True).encode()
        return project.with_files({record_name(self.name): data})

    def _noted(self, **values: Any) -> Self:
        return replace(self, note=self.note.model_copy(update=values))


def layout_files(project: Project, name: str) -> list[File]:
    """The file of a layout, and then that of its old version, if it has one."""
    names = [name, layout_note(project, name).old]
    return [Uploads(project.files).read(str(each)) for each in names if each in project.files]


def record_name(name: str) -> str:
    """The name of the file with a layout's `ImportRecord`."""
    return f"{name}.import"


def new_file_name(title: str, project: Project) -> str:
    """A name for the file of a new layout, which the project doesn't have yet."""
    stem = re.sub(r"[^\w-]+", "-", title).strip("-")
    return free_name(f"{stem[:60] or 'layout'}.yaml", project.files)


def _saved_record(project: Project, name: str) -> ImportRecord:
    try:
        return ImportRecord.model_validate_json(project.files.get(record_name(name), b"{}"))
    except ValidationError:  # it has been changed by hand, and the layout does without it
        return ImportRecord()


def _with_design(project: Project, name: str, design: Design, memory: LayoutMemory) -> Project:
    data = as_yaml(design.form)
    memory.keep(Uploads({name: data}).read(name), ReadLayout(design))
    return project.with_files({name: data})


def _titled(design: Design, title: str) -> Design:
    return replace(design, form=design.form.model_copy(update={"name": title}))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _in_every_language(text: str) -> dict[str, str]:
    return {code: say(text, code) for code in LANGUAGES}
