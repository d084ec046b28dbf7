"""XML and JSON within limits, and the complaints that all importers share."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from station_abm.files.encoding import decode
from station_abm.files.source import File
from station_abm.texts import Text

MAX_DEPTH = 20
MAX_POINTS = 300_000  # of track; the railways of a city of a million have a tenth of this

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
    for event, element in ElementTree.iterparse(io.StringIO(decode(file).lstrip()), events=("start", "end")):
        is_end = event == "end"
        depth += -1 if is_end else 1
        _, _, element.tag = element.tag.rpartition("}")
        if depth > MAX_DEPTH:
            raise file.error(not_a_layout())
        yield XmlEvent(is_end, element, depth)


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


def as_name(value: object) -> str:
    """Any value of a file as a short, printable name. It may be empty."""
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    spaced = " ".join(str(value)[:200].split())
    return _printable(spaced)[:40].strip()


def not_a_layout() -> Text:
    """The complaint about a file that is in none of the formats."""
    return Text(
        "this is not a layout. Give YAML, DXF, a shapefile, GeoJSON, OpenStreetMap data, "
        "railML 2 or a Robust-Rail location."
    )


def damaged(reason: str) -> Text:
    """The complaint about a file that its parser fails on, for this reason."""
    shown = _printable(reason[:100])
    return Text("the file is damaged or cut short ({reason}). Export it again.", reason=shown)


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))
