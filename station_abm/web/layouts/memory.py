"""The layouts that a visitor has had in the editor lately, so that neither an edit nor Undo reads a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, Self

from station_abm.errors import InputError
from station_abm.files.companions import companions
from station_abm.files.source import File
from station_abm.track.editing import Design
from station_abm.track.importers.options import Options
from station_abm.track.load import is_large, open_layout
from station_abm.track.other_process import ShareListener

_MOST_FILES = 100
_FEWEST_FILES = 4  # two versions, each with its old one
_MOST_RAILS = 20_000

_Key = tuple[File, ...]


class ReadLayout(NamedTuple):
    """What a layout's file holds."""

    design: Design
    remarks: Sequence[str] = ()  # the importer's, about the file
    layers: Mapping[str, bool] = {}  # those that have lines, and whether each was read

    @classmethod
    def of(cls, file: File, options: Options, on_share: ShareListener | None = None) -> Self:
        """Reads a file."""
        opened = open_layout(file, options, on_share)
        # The page shows remarks and guesses apart from the layout's own doubts.
        layout = replace(opened.layout, warnings=list(opened.doubts))
        return cls(Design(opened.form, layout, tuple(opened.guesses)), opened.notes, opened.layers)


class LayoutMemory:
    """What each file gave when it was read, or its fault. The larger the layouts, the fewer are kept."""

    def __init__(self) -> None:
        self._known: dict[_Key, ReadLayout | InputError] = {}

    def is_at_hand(self, file: File) -> bool:
        """Whether `read` would answer soon."""
        return _key(file) in self._known or not is_large(file)

    def read(self, file: File, on_share: ShareListener | None = None) -> ReadLayout:
        """The file as every other page reads it, which is without import settings."""
        known = self._known.get(_key(file))
        if known is None:
            try:
                known = ReadLayout.of(file, Options(), on_share)
            except InputError as error:
                known = InputError(*error.problems)
        self.keep(file, known)
        if isinstance(known, InputError):
            raise InputError(*known.problems)
        return known

    def keep(self, file: File, contents: ReadLayout | InputError) -> None:
        """Makes a file the latest one."""
        key = _key(file)
        known = {other: kept for other, kept in self._known.items() if other != key}
        known[key] = contents
        while len(known) > _FEWEST_FILES and _is_too_much(list(known.values())):
            del known[next(iter(known))]
        self._known = known  # at one stroke, since another tab may be reading it


def _key(file: File) -> _Key:
    return file, *companions(file)


def _is_too_much(known: list[ReadLayout | InputError]) -> bool:
    rails = sum(len(kept.design.layout.rails) for kept in known if isinstance(kept, ReadLayout))
    return rails > _MOST_RAILS or len(known) > _MOST_FILES
