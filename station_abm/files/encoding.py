"""Bytes to text, in the encodings that Excel and Notepad write."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from station_abm.errors import at
from station_abm.files.source import File
from station_abm.texts import Text, joined

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORD = re.compile(rb"[A-Za-z\xc0-\xff\xa5\xa8\xaa\xaf\xb2\xb3\xb4\xb8\xba\xbf]+")
_FAR_SCRIPT = re.compile(r"[\u0530-\u1dff\u2e00-\ufefe]")  # not Latin, Greek, Cyrillic or a sign
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")


def decode(file: File) -> str:
    """The file's text, with plain line ends and composed accents."""
    encoding = _evident_encoding(file) or file.reading.encoding or _code_page(file.data)
    try:
        text = file.data.decode(known_encoding(encoding)).rstrip("\x1a\x00")
    except UnicodeError:
        text = None
    except ValueError as error:
        raise file.error(error.args[0]) from None
    if text is None or _CONTROL_CHARACTER.search(text):
        cause = Text(
            "this is not a text file in {encoding}. Save it again as UTF-8, or name its `encoding`.",
            encoding=encoding,
        )
        raise file.error(cause)
    text = re.sub(r"\r{1,3}\n|\r", "\n", text)
    return unicodedata.normalize("NFC", text.replace("\ufeff", ""))


def known_encoding(name: str) -> str:
    """The name, if it is that of an encoding. Raises `ValueError` with a text for the user."""
    try:
        b"text".decode(name, "ignore")
    except (LookupError, ValueError):
        cause = Text(
            "“{value}” is not an encoding. Write one such as cp1250, cp866 or koi8-r.", value=name[:60]
        )
        raise ValueError(cause) from None
    return name


def guessed_code_page(file: File) -> str | None:
    """The code page that a text is taken to be in, where neither the file nor the user tells."""
    if file.reading.encoding or _evident_encoding(file):
        return None
    return _code_page(file.data)


def guess_warnings(file: File, is_table: bool = True) -> Iterator[str]:
    """A warning if the code page was guessed, with words by which the user can judge the guess."""
    code_page = guessed_code_page(file)
    if not code_page:
        return
    words = re.findall(r"[^\s,;|\"\[\]{}]+", decode(file))
    foreign = list(dict.fromkeys(word[:30] for word in words if not word.isascii()))
    guess = Text(
        "the file doesn't tell its encoding, and was read as {code_page}: {words}.",
        code_page=code_page,
        words=foreign[:3],
    )
    way_out = Text("If that is wrong, save it as UTF-8.")
    if is_table:
        way_out = Text("If that is wrong, set `encoding`, for example to cp1250, cp866 or koi8-r.")
    yield at(file.name, joined(guess, way_out))


def _evident_encoding(file: File) -> str | None:
    """The form of Unicode that the file declares by a mark, or plainly has."""
    data = file.data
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
        text = data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    if file.reading.encoding and _FAR_SCRIPT.search(text):  # “сад” in cp866 is valid UTF-8 by chance
        return None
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
