"""One visitor's layout, with its past and its future. Each change makes a new one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self
from uuid import uuid4

from station_abm.files.schema import Settings, validate
from station_abm.files.source import Uploads
from station_abm.track.editing import Design, edited, overruled
from station_abm.track.editing.old_version import old_after_edit, old_after_ruling
from station_abm.track.guesses import Guess
from station_abm.track.importers.options import Options
from station_abm.track.importers.packing import main_file
from station_abm.track.load import open_layout
from station_abm.track.writing import as_yaml

MAX_UNDO = 100
_LEAST_UNDO = 5
_MAX_RAILS_KEPT = 60_000  # over all the versions that undo can reach


def _key() -> str:
    return uuid4().hex


@dataclass(frozen=True, eq=False)
class LayoutUpload:
    """Uploaded files, and how to read them."""

    files: Mapping[str, bytes]
    options: Mapping[str, Any] = field(default_factory=dict)  # as typed
    layers: Mapping[str, bool] = field(default_factory=dict)


class _Copy(Settings):
    """What the browser keeps."""

    new: str
    old: str | None = None
    guesses: tuple[Guess, ...] = ()


@dataclass(frozen=True, eq=False)
class Version:
    """A layout at one point of its editing."""

    design: Design
    old: Design | None = None  # what it is compared with, once it has been changed
    source: LayoutUpload | None = None
    notes: Sequence[str] = ()
    opened: str = field(default_factory=_key)  # the same while the picture can stay where it is
    key: str = field(default_factory=_key)

    @classmethod
    def read(cls, source: LayoutUpload) -> Self:
        """Imports an upload."""
        options = validate(Options, source.options, lambda *keys: str(keys[0]))
        first_name = next(iter(source.files))
        imported = open_layout(main_file(source.files, first_name), options)
        # The page shows notes and guesses apart from the layout's own doubts.
        layout = replace(imported.layout, warnings=list(imported.doubts))
        design = Design(imported.form, layout, tuple(imported.guesses))
        return cls(design, source=replace(source, layers=imported.layers), notes=imported.notes)

    @classmethod
    def restored(cls, kept: Any) -> Self:
        """The version that a browser has kept, as `copy` gave it."""
        copy = validate(_Copy, kept, lambda *keys: "")
        design = replace(_design_of(copy.new), guesses=copy.guesses)
        if copy.old:
            return cls(design, _design_of(copy.old))
        return cls(design)

    @property
    def before(self) -> Design:
        """The design against which changes are counted."""
        return self.old or self.design

    @property
    def stem(self) -> str:
        """The layout's name, made fit for the names of its files."""
        stem = re.sub(r"[^\w-]+", "-", self.design.form.name).strip("-")
        return stem[:60] or "layout"

    @property
    def file_name(self) -> str:
        """The name under which it is saved."""
        return f"{self.stem}.yaml"

    @cached_property
    def yaml(self) -> bytes:
        """The layout as it is saved, in the general form."""
        return as_yaml(self.design.form)

    def copy(self) -> dict[str, Any]:
        """What the browser is to keep, so that the version outlives a reload."""
        old = None
        if self.old:
            old = as_yaml(self.old.form).decode()
        copy = _Copy(new=self.yaml.decode(), old=old, guesses=self.design.guesses)
        return copy.model_dump(exclude_defaults=True)

    def edited(self, edit: str, arguments: Mapping[str, Any]) -> Self:
        """The version after one of the edits of `track.editing`."""
        design = edited(self.design, edit, arguments)
        version = self._next(design, old_after_edit(self.old, self.design, design, edit, arguments))
        if edit in ("crop", "keep_connected"):  # the picture is fitted to what is left
            return replace(version, opened=_key())
        return version

    def overruled(self, index: int, choice: str) -> Self:
        """The version in which one of the importer's guesses is decided otherwise."""
        design = overruled(self.design, index, choice)
        return self._next(design, old_after_ruling(self.old, self.design, index, choice))

    def as_baseline(self) -> Self:
        """The same layout, with its changes counted from here on."""
        return replace(self, design=replace(self.design, made=None), old=None, key=_key())

    def _next(self, design: Design, old: Design | None) -> Self:
        return replace(self, design=design, old=old, key=_key())


def _design_of(yaml: str) -> Design:
    file = Uploads({"layout": yaml.encode()}).read("layout")
    return Design.of(open_layout(file, Options()).form)


@dataclass(frozen=True, eq=False)
class History:
    """The present version, with those that undo and redo can reach."""

    present: Version
    past: tuple[Version, ...] = ()
    future: tuple[Version, ...] = ()

    def then(self, version: Version) -> "History":
        """The history in which `version` follows the present one. A large layout keeps a shorter past."""
        affordable = _MAX_RAILS_KEPT // len(self.present.design.layout.rails)
        kept = min(MAX_UNDO, max(affordable, _LEAST_UNDO))
        past = (*self.past, self.present)
        return History(version, past[-kept:])

    def undone(self) -> "History":
        """The history one step back, if it has a past."""
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.present, *self.future))

    def redone(self) -> "History":
        """The history one step on, if a step was undone."""
        if not self.future:
            return self
        return History(self.future[0], (*self.past, self.present), self.future[1:])
