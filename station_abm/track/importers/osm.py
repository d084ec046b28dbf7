"""OpenStreetMap XML and Overpass JSON. Only `railway=rail` is read."""

import io
import json
import math
import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from station_abm.files.encoding import decode
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.survey import Line, Mark, Survey
from station_abm.track.path import Point

CREDIT = "© OpenStreetMap contributors, ODbL 1.0"
MAX_DEPTH = 20
MAX_EXTENT_KM = 500  # beyond this, one flat map distorts lengths
_CROSSINGS = {"double_slip": "double-slip", "single_slip": "single-slip"}

Tags = dict[str, str]


@dataclass
class _Map:
    places: dict[Hashable, Point] = field(default_factory=dict)  # longitude, latitude
    tags: dict[Hashable, Tags] = field(default_factory=dict)
    ways: dict[str, tuple[list[Hashable], Tags]] = field(default_factory=dict)

    def add_node(self, key: Hashable, node: Any, tags: Tags | None = None) -> None:
        self.places[key] = _place(node)
        if tags and "railway" in tags:
            self.tags[key] = tags


def read_xml(file: File) -> Survey:
    found = _Map()
    try:
        for element in _top_elements(file):
            if element.get("action") == "delete" or element.get("visible") == "false":
                continue
            tags = {tag.get("k", ""): tag.get("v", "") for tag in element.iter("tag")}
            if element.tag == "node" and "lat" in element.attrib:
                found.add_node(element.attrib["id"], element.attrib, tags)
            elif element.tag == "way" and tags.get("railway") == "rail":
                nodes = [node.attrib for node in element.iter("nd")]
                for node in nodes:
                    if "lat" in node:  # Overpass's `out geom`
                        found.add_node(node["ref"], node)
                found.ways[element.attrib["id"]] = [node["ref"] for node in nodes], tags
    except DefusedXmlException:
        raise file.error(Text("XML entities are not allowed. Export the map again without them.")) from None
    except (ParseError, LookupError, ValueError) as error:
        raise file.error(_damaged(error)) from None
    return _survey(file, found)


def _top_elements(file: File) -> Iterator[Any]:
    text = decode(file).lstrip()
    depth, root = 0, None
    for event, element in ElementTree.iterparse(io.StringIO(text), events=("start", "end")):
        depth += 1 if event == "start" else -1
        root = element if root is None else root
        if root.tag != "osm" or depth > MAX_DEPTH:
            raise file.error(_not_a_map())
        if event == "end" and depth == 1:
            yield element
            root.clear()


def read_overpass(file: File) -> Survey:
    found = _Map()
    try:
        answer = json.loads(decode(file))
        if not isinstance(answer, dict) or "elements" not in answer:
            raise file.error(_not_a_map())
        elements = [(element, _text_tags(element)) for element in answer["elements"]]
        for element, tags in elements:
            if element["type"] == "node" and "lat" in element:
                found.add_node(str(element["id"]), element, tags)
        at_place = {place: key for key, place in found.places.items()}
        at_place |= {found.places[key]: key for key in found.tags}
        for element, tags in elements:
            if element["type"] == "way" and tags.get("railway") == "rail":
                found.ways[str(element["id"])] = _way_nodes(element, found, at_place), tags
    except (LookupError, ValueError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        raise file.error(_damaged(error)) from None
    return _survey(file, found)


def _text_tags(element: Any) -> Tags:
    return {key: str(value) for key, value in (element.get("tags") or {}).items()}


def _way_nodes(way: Any, found: _Map, at_place: dict[Point, Hashable]) -> list[Hashable]:
    """A way lists its nodes, or their places, or both. Without the list, equal places are one node."""
    geometry = way.get("geometry") or []
    if way.get("nodes"):
        keys: list[Hashable] = [str(key) for key in way["nodes"]]
    else:
        keys = [node and at_place.get(_place(node), _place(node)) for node in geometry]
    for key, node in zip(keys, geometry, strict=False):
        if node:
            found.add_node(key, node)
    return keys


def _place(node: Any) -> Point:
    longitude, latitude = float(node["lon"]), float(node["lat"])
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise ValueError(f"lat {latitude}, lon {longitude}")
    return round(longitude, 9), round(latitude, 9)


def _survey(file: File, found: _Map) -> Survey:
    survey = Survey(credit=CREDIT)
    missing = {key for keys, _ in found.ways.values() for key in keys if key not in found.places}
    for keys, tags in found.ways.values():
        for present, run in groupby(keys, key=found.places.__contains__):  # a gap is never bridged
            if present and len(nodes := list(run)) > 1:
                survey.lines.append(_line(nodes, tags))
    if not survey.lines:
        raise file.error(Text("the map has no way tagged railway=rail with its nodes. Export those too."))
    if missing:
        survey.guesses.append(
            Text("{n} {n:node is|nodes are} missing from the map. Tracks end at the gaps.", n=len(missing))
        )
    used = list(dict.fromkeys(key for line in survey.lines for key in line.nodes))
    survey.points = dict(zip(used, _flattened(file, [found.places[key] for key in used]), strict=True))
    survey.marks = {key: _mark(found.tags[key]) for key in used if key in found.tags}
    return survey


def _flattened(file: File, places: list[Point]) -> list[Point]:
    from pyproj import Proj

    longitudes, latitudes = zip(*places, strict=True)
    middle = sorted(places)[len(places) // 2]
    xs, ys = Proj(proj="aeqd", lon_0=middle[0], lat_0=middle[1], ellps="WGS84")(longitudes, latitudes)
    if not max(map(math.hypot, xs, ys)) < MAX_EXTENT_KM * 1000:
        raise file.error(Text("the tracks spread over more than {km} km. Crop the map.", km=MAX_EXTENT_KM))
    return [(round(x, 3), round(y, 3)) for x, y in zip(xs, ys, strict=True)]


def _line(nodes: list[Hashable], tags: Tags) -> Line:
    speed = re.fullmatch(r"([1-9]\d{0,2})( ?mph)?", tags.get("maxspeed", ""))
    incline = re.fullmatch(r"([+-]?\d{1,2}(?:\.\d+)?) ?([%‰])", tags.get("incline", ""))
    gradient = float(incline[1]) * (10 if incline[2] == "%" else 1) if incline else 0
    return Line(
        nodes,
        name=_name(tags.get("railway:track_ref", "")),
        speed_kmh=min(400, round(int(speed[1]) * (1.609 if speed[2] else 1))) if speed else None,
        gradient_permille=max(-100, min(100, gradient)),
        main=tags.get("usage") in ("main", "branch") and "service" not in tags,
    )


def _mark(tags: Tags) -> Mark:
    crossing = "diamond" if tags["railway"] == "railway_crossing" else None
    return Mark(
        name=_name(tags.get("ref", "")),
        crossing=_CROSSINGS.get(tags.get("railway:switch", ""), crossing),
        buffer=tags["railway"] == "buffer_stop",
        by_hand=tags.get("railway:local_operated") == "yes",
    )


def _name(tag: str) -> str:
    return " ".join("".join(filter(str.isprintable, tag[:40])).split())


def _not_a_map() -> Text:
    return Text("this is not a layout. Give a layout in YAML, OpenStreetMap XML or Overpass JSON.")


def _damaged(error: Exception) -> Text:
    return Text("the map is damaged or cut short ({reason}). Export it again.", reason=str(error)[:100])
