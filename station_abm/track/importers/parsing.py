"""XML and JSON within limits, and the complaints that all importers share."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from station_abm.files.encoding import decode
from station_abm.files.source import File
from station_abm.texts import Text

MAX_DEPTH = 20
MAX_POINTS = 300_000  # of track; the railways of a city of a million have a tenth of this

# What picking apart a structure of the wrong shape raises.
_MALFORMED = ParseError, LookupError, ValueError, TypeError, AttributeError, RecursionError, ArithmeticError


@contextmanager
def reading(file: File, *faults: type[Exception]) -> Iterator[None]:
    """Words whatever a damaged file makes a parser raise."""
    expected: tuple[type[Exception], ...] = (*_MALFORMED, *faults)
    try:
        yield
    except DefusedXmlException:
        raise file.error(Text("XML entities are not allowed. Export the map again without them.")) from None
    except expected as error:
        reason = f"no {error}" if isinstance(error, KeyError) else str(error) or type(error).__name__
        raise file.error(damaged(reason)) from None


def xml_events(file: File) -> Iterator[tuple[str, Any, int]]:
    """Each start and end, with the depth after it. Tags lose their namespace."""
    depth = 0
    for event, element in ElementTree.iterparse(io.StringIO(decode(file).lstrip()), events=("start", "end")):
        depth += 1 if event == "start" else -1
        element.tag = element.tag.rpartition("}")[2]
        if depth > MAX_DEPTH:
            raise file.error(not_a_layout())
        yield event, element, depth


def read_json(file: File) -> Any:
    with reading(file):
        return json.loads(decode(file))


def check_points(file: File, count: int) -> None:
    if count > MAX_POINTS:
        raise file.error(
            Text("the lines have more than {n} points. Crop the file, or choose fewer layers.", n=MAX_POINTS)
        )


def as_name(text: object) -> str:
    if isinstance(text, float) and text.is_integer():
        text = int(text)
    spaced = " ".join(str("" if text is None else text)[:200].split())
    return "".join(filter(str.isprintable, spaced))[:40].strip()


def not_a_layout() -> Text:
    return Text(
        "this is not a layout. Give YAML, DXF, a shapefile, GeoJSON, OpenStreetMap data, "
        "railML 2 or a Robust-Rail location."
    )


def damaged(reason: str) -> Text:
    shown = "".join(filter(str.isprintable, reason[:100]))
    return Text("the file is damaged or cut short ({reason}). Export it again.", reason=shown)
