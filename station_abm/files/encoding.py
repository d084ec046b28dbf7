"""Bytes to text, in the encodings that Excel and Notepad write."""

import codecs
import re
import unicodedata

from station_abm.files.source import File
from station_abm.texts import Text

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORD = re.compile(rb"[A-Za-z\xc0-\xff\xa5\xa8\xaa\xaf\xb2\xb3\xb4\xb8\xba\xbf]+")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")


def decode(file: File) -> str:
    """The file's text, with plain line ends and composed accents."""
    try:
        text = file.data.decode(_encoding(file.data)).rstrip("\x1a\x00")
    except UnicodeDecodeError:
        text = None
    if text is None or _CONTROL_CHARACTER.search(text):
        raise file.error(Text("this is not a text file, or it is damaged. Save it again as UTF-8."))
    text = re.sub(r"\r{1,3}\n|\r", "\n", text)
    return unicodedata.normalize("NFC", text.replace("\ufeff", ""))


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every second byte of a Latin or Cyrillic text is 0 or 4.
    start = data[:400]
    at_even_places = sum(byte in (0, 4) for byte in start[0::2])
    at_odd_places = sum(byte in (0, 4) for byte in start[1::2])
    if max(at_even_places, at_odd_places) > len(start) / 4:
        return "utf-16-le" if at_odd_places > at_even_places else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Cyrillic words are made of high bytes alone; Western ones mix a few with ASCII letters.

    Statistical detectors need more text than a short wagon list has.
    """
    cyrillic_score = 0.0
    for word in _WORD.findall(data[:1_000_000]):
        high_bytes = sum(byte > 127 for byte in word)
        if 2 * high_bytes > len(word):
            cyrillic_score += 2 * high_bytes - 1.5  # one letter alone says little
        else:
            cyrillic_score -= 2 * high_bytes
    if cyrillic_score > 0:
        return "cp1251"
    return "cp1252"
