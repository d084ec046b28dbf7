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
from station_abm.track.guesses import Guess
from station_abm.track.importers.formats import main_file
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout
from station_abm.track.writing import as_yaml

MAX_UNDO = 100
_MAX_RAILS_KEPT = 60_000  # over all the versions that undo can reach
# Until the design itself is changed, these only prepare the station, and so belong to the old version too.
_PREPARING = "crop", "keep_connected", "rename_rail", "rename_turnout", "set_layout"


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
    design: Design
    old: Design | None = None  # what it is compared with, once it has been changed
    source: LayoutUpload | None = None
    notes: Sequence[str] = ()
    opened: str = field(default_factory=_key)  # the same while the picture can stay where it is
    key: str = field(default_factory=_key)

    @classmethod
    def read(cls, source: LayoutUpload) -> Self:
        options = validate(Options, source.options, lambda *keys: str(keys[0]))
        found = open_layout(main_file(source.files, next(iter(source.files))), options)
        # The page shows notes and guesses apart from the layout's own doubts.
        layout = replace(found.layout, warnings=list(found.doubts))
        design = Design(found.form, layout, tuple(found.guesses))
        return cls(design, None, replace(source, layers=found.layers), found.notes)

    @classmethod
    def restored(cls, given: Any) -> Self:
        copy = validate(_Copy, given, lambda *keys: "")

        def design(text: str) -> Design:
            return Design.of(open_layout(Uploads({"layout": text.encode()}).read("layout"), Options()).form)

        return cls(replace(design(copy.new), guesses=copy.guesses), design(copy.old) if copy.old else None)

    @property
    def before(self) -> Design:
        return self.old or self.design

    @property
    def stem(self) -> str:
        """For the names of its files."""
        return re.sub(r"[^\w-]+", "-", self.design.form.name).strip("-")[:60] or "layout"

    @cached_property
    def yaml(self) -> bytes:
        return as_yaml(self.design.form)

    def copy(self) -> dict[str, Any]:
        old = self.old and as_yaml(self.old.form).decode()
        return _Copy(new=self.yaml.decode(), old=old, guesses=self.design.guesses).model_dump(
            exclude_defaults=True
        )

    def edited(self, edit: str, given: Mapping[str, Any]) -> Self:
        marks_only = edit == "set_rails" and {*given.get("values", ())} <= {"lead", "role", "track", "A", "B"}
        version = self._next(edited(self.design, edit, given), marks_only or edit in _PREPARING)
        return replace(version, opened=_key()) if edit in ("crop", "keep_connected") else version

    def overruled(self, index: int, choice: str) -> Self:
        return self._next(overruled(self.design, index, choice), only_prepares=True)

    def as_baseline(self) -> Self:
        return replace(self, design=replace(self.design, made=None), old=None, key=_key())

    def _next(self, design: Design, only_prepares: bool) -> Self:
        return replace(self, design=design, old=self.old if only_prepares else self.before, key=_key())


@dataclass(frozen=True, eq=False)
class History:
    present: Version
    past: tuple[Version, ...] = ()
    future: tuple[Version, ...] = ()

    def then(self, version: Version) -> "History":
        kept = min(MAX_UNDO, max(_MAX_RAILS_KEPT // len(self.present.design.layout.rails), 5))
        return History(version, (*self.past, self.present)[-kept:])

    def undone(self) -> "History":
        return History(self.past[-1], self.past[:-1], (self.present, *self.future)) if self.past else self

    def redone(self) -> "History":
        return History(self.future[0], (*self.past, self.present), self.future[1:]) if self.future else self
