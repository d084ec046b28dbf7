"""OpenStreetMap XML and Overpass JSON, and the meaning of its tags. Only `railway=rail` is read."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Plural, Text
from station_abm.track.importers.geography import are_degrees, empty_box, flattened, is_inside, middle
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import as_name, check_points, reading, xml_events
from station_abm.track.importers.survey import Mark, Survey, SurveyLine
from station_abm.track.path import Point

CREDIT = "© OpenStreetMap contributors, ODbL 1.0"
_CROSSINGS = {"double_slip": "double-slip", "single_slip": "single-slip"}

OsmTags = dict[str, str]


@dataclass
class Map:
    places: dict[Hashable, Point] = field(default_factory=dict)  # longitude, latitude
    tags: dict[Hashable, OsmTags] = field(default_factory=dict)
    ways: dict[str, tuple[list[Hashable], OsmTags]] = field(default_factory=dict)

    def add_node(self, key: Hashable, node: Any, tags: OsmTags | None = None) -> None:
        self.places[key] = _place(node)
        if tags and "railway" in tags:
            self.tags[key] = tags

    def survey(self, file: File, options: Options) -> Survey:
        named = [key for keys, _ in self.ways.values() for key in keys]
        known = {key: self.places[key] for key in named if key in self.places}
        kept = {key for key, place in known.items() if is_inside(place, options.bbox)}
        check_points(file, sum(key in kept for key in named))
        survey = Survey(given={"credit": CREDIT})
        for keys, tags in self.ways.values():
            for present, run in groupby(keys, key=kept.__contains__):  # a gap is never bridged
                if present and len(set(nodes := list(run))) > 1:
                    survey.lines.append(tagged_line(tags)._replace(nodes=nodes))
        if not survey.lines and len(kept) < len(known):
            raise file.error(empty_box([*known.values()]))
        if not survey.lines:
            raise file.error(Text("the map has no way tagged railway=rail with its nodes. Export those too."))
        if missing := len(set(named) - known.keys()):
            survey.notes.append(
                Plural(
                    "{n} node is missing from the map. Tracks end at the gaps.",
                    "{n} nodes are missing from the map. Tracks end at the gaps.",
                    n=missing,
                )
            )
        used = {key: known[key] for line in survey.lines for key in line.nodes}
        survey.given["origin"] = origin = middle([*used.values()])
        survey.points = dict(zip(used, flattened(file, [*used.values()], origin), strict=True))
        survey.marks = {key: tagged_mark(self.tags[key]) for key in used if key in self.tags}
        return survey


def read_xml(file: File, options: Options) -> Survey:
    found = Map()
    with reading(file):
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
    return found.survey(file, options)


def _top_elements(file: File) -> Iterator[Any]:
    root = None
    for event, element, depth in xml_events(file):
        root = element if root is None else root
        if event == "end" and depth == 1:
            yield element
            root.clear()


def read_overpass(file: File, answer: Any, options: Options) -> Survey:
    found = Map()
    with reading(file):
        elements = [(element, _text_tags(element)) for element in answer["elements"]]
        for element, tags in elements:
            if element["type"] == "node" and "lat" in element:
                found.add_node(str(element["id"]), element, tags)
        at_place = {place: key for key, place in found.places.items()}
        at_place |= {found.places[key]: key for key in found.tags}
        for element, tags in elements:
            if element["type"] == "way" and tags.get("railway") == "rail":
                found.ways[str(element["id"])] = _way_nodes(element, found, at_place), tags
    return found.survey(file, options)


def _text_tags(element: Any) -> OsmTags:
    return {key: str(value) for key, value in (element.get("tags") or {}).items()}


def _way_nodes(way: Any, found: Map, at_place: dict[Point, Hashable]) -> list[Hashable]:
    """A way lists its nodes, or their places, or both. Without the list, equal places are one node."""
    geometry = way.get("geometry") or []
    if way.get("nodes"):
        keys: list[Hashable] = [str(key) for key in way["nodes"]]
    else:
        keys = [at_place.get(_place(node), _place(node)) if node else None for node in geometry]
    for key, node in zip(keys, geometry, strict=False):
        if node:
            found.add_node(key, node)
    return keys


def _place(node: Any) -> Point:
    longitude, latitude = float(node["lon"]), float(node["lat"])
    if not are_degrees([(longitude, latitude)]):
        raise ValueError(f"lat {latitude}, lon {longitude}")
    return round(longitude, 9), round(latitude, 9)


def tagged_line(tags: OsmTags) -> SurveyLine:
    speed = re.fullmatch(r"([1-9]\d{0,2})( ?mph)?", tags.get("maxspeed", ""))
    incline = re.fullmatch(r"([+-]?\d{1,2}(?:\.\d+)?) ?([%‰])", tags.get("incline", ""))
    gradient = float(incline[1]) * (10 if incline[2] == "%" else 1) if incline else 0
    return SurveyLine(
        name=as_name(tags.get("railway:track_ref")),
        speed_kmh=min(400, round(int(speed[1]) * (1.609 if speed[2] else 1))) if speed else None,
        gradient_permille=max(-100, min(100, gradient)),
        main=tags.get("usage") in ("main", "branch") and "service" not in tags,
    )


def tagged_mark(tags: OsmTags) -> Mark:
    crossing = "diamond" if tags.get("railway") == "railway_crossing" else None
    return Mark(
        name=as_name(tags.get("ref")),
        kind=_CROSSINGS.get(tags.get("railway:switch", ""), crossing),
        buffer=tags.get("railway") == "buffer_stop",
        by_hand=tags.get("railway:local_operated") == "yes",
    )
