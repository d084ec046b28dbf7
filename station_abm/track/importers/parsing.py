"""XML and JSON within limits, and the complaints that all importers share."""

import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from station_abm.files.encoding import decode, guess_warnings
from station_abm.files.source import File
from station_abm.texts import Text

MAX_DEPTH = 20
MAX_ELEMENTS = 500_000  # of a railML file
MAX_POINTS = 300_000  # of track; the railways of a city of a million have a tenth of this
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")

# What picking apart a structure of the wrong shape raises.
_MALFORMED = ParseError, LookupError, ValueError, TypeError, AttributeError, RecursionError, ArithmeticError


class XmlEvent(NamedTuple):
    """The start or the end of an element."""

    is_end: bool
    element: Any
    depth: int  # how many elements are open after it


@contextmanager
def reading(file: File, *faults: type[Exception]) -> Iterator[None]:
    """Turn whatever a damaged file makes a parser raise, and `faults` too, into a message for the user."""
    expected: tuple[type[Exception], ...] = (*_MALFORMED, *faults)
    try:
        yield
    except DefusedXmlException:
        raise file.error(Text("XML entities are not allowed. Export the map again without them.")) from None
    except expected as error:
        raise file.error(damaged(_reason(error))) from None


def _reason(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"no {error}"
    return str(error) or type(error).__name__


def xml_events(file: File) -> Iterator[XmlEvent]:
    """The start and the end of each element, as the file is read. Tags lose their namespace."""
    depth = 0
    for event, element in ElementTree.iterparse(
        io.StringIO(_xml_text(file).lstrip()), events=("start", "end")
    ):
        is_end = event == "end"
        depth += -1 if is_end else 1
        _, _, element.tag = element.tag.rpartition("}")
        if depth > MAX_DEPTH:
            raise file.error(not_a_layout())
        yield XmlEvent(is_end, element, depth)


def xml_document(file: File) -> Any:
    """The root element of a file that is read whole."""
    for count, event in enumerate(xml_events(file)):
        if count > 2 * MAX_ELEMENTS:  # each starts and ends
            raise file.error(Text("the file has more than {n} elements. Export one station.", n=MAX_ELEMENTS))
        root = event.element  # its end comes last
    return root


def _xml_text(file: File) -> str:
    """A file that declares a code page is read in it. `decode` knows Unicode by itself."""
    code_page = _declared_code_page(file)
    return file.data.decode(code_page) if code_page else decode(file)


def _declared_code_page(file: File) -> str | None:
    declared = _DECLARED_ENCODING.match(file.data)
    if not declared or declared[1].lower().startswith((b"utf", b"ucs", b"unicode")):
        return None
    return declared[1].decode()


def code_page_notes(file: File) -> list[str]:
    """A note if the code page of an XML or a JSON file was guessed."""
    if _declared_code_page(file):
        return []
    return list(guess_warnings(replace(file, name="")))  # a note has no place of its own


def read_json(file: File) -> Any:
    """The value that a JSON file holds."""
    with reading(file):
        return json.loads(decode(file))


def check_points(file: File, count: int) -> None:
    """Refuse a file whose tracks have more than `MAX_POINTS` points."""
    if count > MAX_POINTS:
        cause = Text(
            "the lines have more than {n} points. Crop the file, or choose fewer layers.", n=MAX_POINTS
        )
        raise file.error(cause)


def as_name(value: object, longest: int = 40) -> str:
    """Any value of a file as a short, printable name. It may be empty."""
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    spaced = " ".join(str(value)[:200].split())
    return _printable(spaced)[:longest].strip()


def not_a_layout() -> Text:
    """The complaint about a file that is in none of the formats."""
    return Text(
        "this is not a layout. Give YAML, DXF, a shapefile, a GeoPackage, GeoJSON, OpenStreetMap data, "
        "railML or a Robust-Rail location."
    )


def damaged(reason: str) -> Text:
    """The complaint about a file that its parser fails on, for this reason."""
    shown = _printable(reason[:100])
    return Text("the file is damaged or cut short ({reason}). Export it again.", reason=shown)


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))
