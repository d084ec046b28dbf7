"""Bytes to text, in the encodings that Excel and Notepad write."""

import codecs
import re
import unicodedata

from station_abm.files.source import File
from station_abm.texts import Text

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORD = re.compile(rb"[A-Za-z\xc0-\xff\xa5\xa8\xaa\xaf\xb2\xb3\xb4\xb8\xba\xbf]+")


def decode(file: File) -> str:
    """The file's text, with plain line ends and composed accents."""
    try:
        text = _decode(file.data).rstrip("\x1a\x00")
    except UnicodeDecodeError:
        text = "\x00"
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise file.error(Text("this is not a text file, or it is damaged. Save it again as UTF-8."))
    return unicodedata.normalize("NFC", re.sub(r"\r{1,3}\n|\r", "\n", text).replace("\ufeff", ""))


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # In UTF-16 every second byte of a Latin or Cyrillic text is 0 or 4.
    even, odd = (sum(byte in (0, 4) for byte in data[first:400:2]) for first in (0, 1))
    if max(even, odd) > len(data[:400]) / 4:
        return data.decode("utf-16-le" if odd > even else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(_code_page(data))


def _code_page(data: bytes) -> str:
    """Cyrillic words are made of high bytes alone; Western ones mix a few with ASCII letters.

    Statistical detectors need more text than a short wagon list has.
    """
    lean = 0.0
    for word in _WORD.findall(data[:1_000_000]):
        high = sum(byte > 127 for byte in word)
        lean += 2 * high - 1.5 if 2 * high > len(word) else -2 * high  # one letter alone says little
    return "cp1251" if lean > 0 else "cp1252"
