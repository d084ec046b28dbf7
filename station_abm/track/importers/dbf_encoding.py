"""The encoding of a shapefile's table of attributes."""

import codecs
import re

from station_abm.files.encoding import decode
from station_abm.files.source import File

# By the language driver in a table's header. 0x57 stands for the writer's own code page, so it says nothing.
_CODE_PAGES = {
    "cp437": (0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B),
    "cp850": (0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37),
    "cp852": (0x1F, 0x22, 0x23, 0x40, 0x64, 0x87),
    "cp857": (0x6B, 0x88),
    "cp865": (0x08, 0x17, 0x66),
    "cp866": (0x26, 0x65),
    "cp932": (0x13, 0x7B),
    "cp936": (0x4D, 0x7A),
    "cp949": (0x4E, 0x79),
    "cp950": (0x4F, 0x78),
    "cp1250": (0xC8,),
    "cp1251": (0xC9,),
    "cp1252": (0x03, 0x58, 0x59),
    "cp1253": (0xCB,),
    "cp1254": (0xCA,),
    "cp1257": (0xCC,),
}
_DRIVER_BYTE = 29


def declared_encoding(table: File, code_page: File | None) -> str | None:
    """The encoding that a .cpg file names, or else the table's header. Sound UTF-8 needs no declaring."""
    named = _named_encoding(decode(code_page)) if code_page else None
    if named:
        return named
    if _is_utf8(_records(table)):
        return "utf-8"
    for encoding, drivers in _CODE_PAGES.items():
        if table.data[_DRIVER_BYTE] in drivers:
            return encoding
    return None


def guessed_encoding(table: File) -> str:
    """The likelier of the Cyrillic and the Western code page."""
    if re.search(rb"[\xc0-\xff]{3}", _records(table)):  # only Cyrillic has such runs
        return "cp1251"
    return "cp1252"


def _named_encoding(typed: str) -> str | None:
    """ArcGIS writes `1251`, `ANSI 1251`, `OEM 866`, and `88595` for ISO 8859-5."""
    name = re.sub(r"^(ansi|oem|iso)[ _-]?(?=\d)", "", typed.strip().lower())
    if name.startswith("8859"):
        name = "iso8859-" + name.removeprefix("8859").lstrip("-_ ")
    elif name.isdecimal():
        name = f"cp{name}"
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name


def _records(table: File) -> bytes:
    header_size = int.from_bytes(table.data[8:10], "little")
    return table.data[header_size:]


def _is_utf8(records: bytes) -> bool:
    high_bytes = len(records) - len(records.decode("ascii", "ignore"))
    bytes_not_utf8 = len(records) - len(records.decode("utf-8", "ignore").encode())
    return bytes_not_utf8 <= high_bytes / 10  # a field's end may cut a letter in two
