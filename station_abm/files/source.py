"""Where files come from: the disk, a visitor's uploads, or the shipped examples."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import NamedTuple, Protocol

from station_abm.errors import InputError, at, too_large
from station_abm.files.feed_folder import is_feed_folder, zipped_feed
from station_abm.texts import Text

MAX_FILE_MB = 50


class TableReading(NamedTuple):
    """What the user says about how a table is to be read."""

    encoding: str | None = None
    sheet: str | None = None
    columns: tuple[tuple[str, str], ...] = ()  # each a heading, and the name of the column that it means


@dataclass(frozen=True)
class File:
    """The bytes of a user's file, and where it came from."""

    name: str  # as the user knows it, for messages
    data: bytes = field(repr=False)
    folder: "Folder" = field(compare=False)  # where the files that this one names are looked up
    path: Path | None = None
    reading: TableReading = field(default=TableReading(), repr=False)

    def read_as(self, reading: TableReading) -> "File":
        """The same file, to be read in another way."""
        return replace(self, reading=reading)

    def error(self, cause: str) -> InputError:
        """An error whose place is this file as a whole."""
        return InputError(at(self.name, cause))

    def check_size(self, limit_mb: int) -> None:
        """Refuse the file if it is larger than the limit."""
        if len(self.data) > limit_mb * 2**20:
            raise too_large(self.name, limit_mb)


class Folder(Protocol):
    """A place in which files are looked up by name."""

    def read(self, name: str) -> File:
        """The file of that name. Raises `InputError` if there is none."""


@dataclass(frozen=True)
class Disk:
    """A folder on the disk. Without a `root`, it is the working folder."""

    root: Path = Path()

    def read(self, name: str | os.PathLike[str]) -> File:
        """The file at that path from `root`. Raises `InputError` if it is unreadable or too large."""
        name = _for_the_system(os.fspath(name))
        path = self.root / name
        try:
            if not path.exists():  # a file saved on Windows may name another with backslashes
                path = self.root / name.replace("\\", "/")
            if is_feed_folder(path):
                return File(legible(path), zipped_feed(path, legible(path)), Disk(path.parent), path)
            if not path.is_file():
                raise InputError(at(legible(path), Text("there is no such file. Check its name and folder.")))
            with path.open("rb") as stream:
                data = stream.read(MAX_FILE_MB * 2**20 + 1)
        except (OSError, ValueError) as error:
            cause = Text("the file can't be read ({reason}).", reason=getattr(error, "strerror", str(error)))
            raise InputError(at(legible(path)[:300], cause)) from None
        file = File(legible(path), data, Disk(path.parent), path)
        file.check_size(MAX_FILE_MB)
        return file


def legible(path: str | os.PathLike[str]) -> str:
    """A path or an argument as text. Bytes that the locale has no letters for are taken as UTF-8."""
    return re.sub(r"[\udc80-\udcff]+", _as_utf8, os.fspath(path))


def _as_utf8(escaped: re.Match[str]) -> str:
    raw = escaped.group().encode("utf-8", "surrogateescape")
    return raw.decode("utf-8", "replace")


def _for_the_system(name: str) -> str:
    """The reverse of `legible`, for a name that stands in a file."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode("utf-8", "replace"))
    return name


@dataclass(frozen=True)
class Uploads:
    """Files held in memory under their bare names. No name leads from here to the disk."""

    files: Mapping[str, bytes]

    def read(self, name: str) -> File:
        """The uploaded file of that name, whatever folders stand before it."""
        bare = bare_name(name)
        if bare not in self.files:
            cause = Text("this file has not been uploaded. Upload it with the scenario.")
            raise InputError(at(name[:300], cause))
        return File(bare, self.files[bare], self)


def bare_name(name: str) -> str:
    """A file's name without its folders."""
    return PureWindowsPath(name).name  # splits at both kinds of slash


def examples_folder() -> Path:
    """`layouts/`: inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    if (package / "layouts").is_dir():
        return package / "layouts"
    return package.parent / "layouts"
