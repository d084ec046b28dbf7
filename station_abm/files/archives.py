"""Unpacks the zip archives that people make of their folders."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from station_abm.errors import InputError, at, too_large
from station_abm.files.source import MAX_FILE_MB, bare_name
from station_abm.texts import Text

_IN_UNICODE = 0x800  # the flag by which an archive tells that a name is in UTF-8
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SYSTEMS_OWN = re.compile(r"\._.*|\.DS_Store|Thumbs\.db|desktop\.ini", re.IGNORECASE)


class ArchivedFile(NamedTuple):
    """A file under its bare name, and the upload that it came in."""

    name: str
    data: bytes
    upload_name: str


def unpacked(uploads: Mapping[str, bytes], limit_mb: int = MAX_FILE_MB) -> dict[str, bytes]:
    """The files, with what each .zip holds in its place."""
    files = []
    for name, data in uploads.items():
        if name.lower().endswith(".zip"):
            files += archived_files(name, data, limit_mb)
        else:
            files.append(ArchivedFile(name, data, name))
    return by_name(files)


def by_name(files: Iterable[ArchivedFile]) -> dict[str, bytes]:
    """The data of each file. Raises `InputError` if one would take the place of another."""
    contents: dict[str, bytes] = {}
    for file in files:
        if contents.setdefault(file.name, file.data) != file.data:
            cause = Text("two different files are called {name}. Rename one of them.", name=file.name)
            raise InputError(at(file.upload_name, cause))
    return contents


def archived_files(name: str, data: bytes, limit_mb: int = MAX_FILE_MB) -> list[ArchivedFile]:
    """The files in a zip archive, without those that Windows and macOS add to a folder."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if sum(member.file_size for member in members) > limit_mb * 2**20:
                raise too_large(name, limit_mb)
            files = []
            for member in members:
                content = archive.open(member).read(member.file_size)
                own_name = unicodedata.normalize("NFC", _name_of(member))
                files.append(ArchivedFile(own_name, content, name))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        cause = Text("the archive can't be opened. Unpack it, and upload its files.")
        raise InputError(at(name, cause)) from None
    return [file for file in files if not _SYSTEMS_OWN.fullmatch(file.name)]


def _name_of(member: zipfile.ZipInfo) -> str:
    """Without the flag, macOS writes a name in UTF-8, and Windows in its DOS code page."""
    if member.flag_bits & _IN_UNICODE:
        return bare_name(member.filename)
    raw = bare_name(member.orig_filename).encode("cp437")  # as zipfile has decoded it
    with suppress(UnicodeDecodeError):
        return raw.decode("utf-8")
    for word in _WORD.findall(raw):
        high_bytes = sum(byte > 127 for byte in word)
        if 2 * high_bytes > len(word):  # a Western word has only a few
            return raw.decode("cp866")
    return raw.decode("cp850")
