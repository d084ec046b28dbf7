"""OpenStreetMap XML and Overpass JSON, and the meaning of its tags. Only `railway=rail` is read."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.texts import Plural, Text
from station_abm.track.importers.geography import are_degrees, empty_box, flattened, is_inside, middle
from station_abm.track.importers.options import Options
from station_abm.track.importers.parsing import as_name, check_points, reading, xml_events
from station_abm.track.importers.survey import Mark, Survey, SurveyLine
from station_abm.track.path import Point

CREDIT = "© OpenStreetMap contributors, ODbL 1.0"
_CROSSINGS = {"double_slip": "double-slip", "single_slip": "single-slip"}
_KMH_IN_MPH = 1.609

OsmTags = dict[str, str]


class OsmWay(NamedTuple):
    """A line of the map: the keys of its nodes, and its tags."""

    nodes: list[Hashable]
    tags: OsmTags


@dataclass
class Map:
    """The railway of a map, as its file is read."""

    places: dict[Hashable, Point] = field(default_factory=dict)  # of nodes: longitude, latitude
    tags: dict[Hashable, OsmTags] = field(default_factory=dict)  # of nodes
    ways: dict[str, OsmWay] = field(default_factory=dict)

    def add_node(self, key: Hashable, node: Any, tags: OsmTags | None = None) -> None:
        """Keep a node's `lon` and `lat`, and its tags if they are about the railway."""
        self.places[key] = _place(node)
        if tags and "railway" in tags:
            self.tags[key] = tags

    def survey(self, file: File, options: Options) -> Survey:
        """The ways within the bounding box, in metres."""
        way_nodes = [key for way in self.ways.values() for key in way.nodes]
        places = {key: self.places[key] for key in way_nodes if key in self.places}
        inside = {key for key, place in places.items() if is_inside(place, options.bbox)}
        check_points(file, sum(key in inside for key in way_nodes))
        survey = Survey(lines=list(self._lines(inside)))
        if not survey.lines and len(inside) < len(places):
            raise file.error(empty_box(list(places.values())))
        if not survey.lines:
            raise file.error(Text("the map has no way tagged railway=rail with its nodes. Export those too."))
        missing = set(way_nodes) - places.keys()
        if missing:
            note = Plural(
                "{n} node is missing from the map. Tracks end at the gaps.",
                "{n} nodes are missing from the map. Tracks end at the gaps.",
                n=len(missing),
            )
            survey.notes.append(note)
        used = {key: places[key] for line in survey.lines for key in line.nodes}
        used_places = list(used.values())
        origin = middle(used_places)
        survey.form_keys = {"credit": CREDIT, "origin": origin}
        survey.points = dict(zip(used, flattened(file, used_places, origin), strict=True))
        survey.marks = {key: tagged_mark(self.tags[key]) for key in used if key in self.tags}
        return survey

    def _lines(self, present: set[Hashable]) -> Iterator[SurveyLine]:
        """The runs of each way whose nodes are all present. A gap is never bridged."""
        for way in self.ways.values():
            for are_present, run in groupby(way.nodes, key=present.__contains__):
                nodes = list(run)
                if are_present and len(set(nodes)) > 1:
                    yield tagged_line(way.tags)._replace(nodes=nodes)


def read_xml(file: File, options: Options) -> Survey:
    """The railway of an OpenStreetMap XML file."""
    railway = Map()
    with reading(file):
        for element in _top_elements(file):
            if element.get("action") == "delete" or element.get("visible") == "false":
                continue
            tags = {tag.get("k", ""): tag.get("v", "") for tag in element.iter("tag")}
            if element.tag == "node" and "lat" in element.attrib:
                railway.add_node(element.attrib["id"], element.attrib, tags)
            elif element.tag == "way" and tags.get("railway") == "rail":
                nodes = [node.attrib for node in element.iter("nd")]
                for node in nodes:
                    if "lat" in node:  # Overpass's `out geom`
                        railway.add_node(node["ref"], node)
                railway.ways[element.attrib["id"]] = OsmWay([node["ref"] for node in nodes], tags)
    return railway.survey(file, options)


def _top_elements(file: File) -> Iterator[Any]:
    """The children of the root, each of which is forgotten once it has been used."""
    events = xml_events(file)
    root = next(events).element
    for event in events:
        if event.is_end and event.depth == 1:
            yield event.element
            root.clear()


def read_overpass(file: File, answer: Any, options: Options) -> Survey:
    """The railway in Overpass's JSON answer."""
    railway = Map()
    with reading(file):
        elements = [(element, _text_tags(element)) for element in answer["elements"]]
        for element, tags in elements:
            if element["type"] == "node" and "lat" in element:
                railway.add_node(str(element["id"]), element, tags)
        node_at = {place: key for key, place in railway.places.items()}
        node_at |= {railway.places[key]: key for key in railway.tags}  # a tagged node wins
        for element, tags in elements:
            if element["type"] == "way" and tags.get("railway") == "rail":
                railway.ways[str(element["id"])] = OsmWay(_way_nodes(element, railway, node_at), tags)
    return railway.survey(file, options)


def _text_tags(element: Any) -> OsmTags:
    return {key: str(value) for key, value in (element.get("tags") or {}).items()}


def _way_nodes(way: Any, railway: Map, node_at: dict[Point, Hashable]) -> list[Hashable]:
    """A way lists its nodes, or their places, or both. Without the list, equal places are one node."""
    geometry = way.get("geometry") or []
    if way.get("nodes"):
        keys: list[Hashable] = [str(key) for key in way["nodes"]]
    else:
        keys = [_key_by_place(node, node_at) for node in geometry]
    for key, node in zip(keys, geometry, strict=False):
        if node:
            railway.add_node(key, node)
    return keys


def _key_by_place(node: Any, node_at: dict[Point, Hashable]) -> Hashable:
    if not node:  # it is missing from the map
        return None
    place = _place(node)
    return node_at.get(place, place)


def _place(node: Any) -> Point:
    longitude = float(node["lon"])
    latitude = float(node["lat"])
    if not are_degrees([(longitude, latitude)]):
        raise ValueError(f"lat {latitude}, lon {longitude}")
    return round(longitude, 9), round(latitude, 9)


def tagged_line(tags: OsmTags) -> SurveyLine:
    """What a way's tags say about the track. It has no nodes yet."""
    return SurveyLine(
        name=as_name(tags.get("railway:track_ref")),
        speed_kmh=_speed_kmh(tags.get("maxspeed", "")),
        gradient_permille=_gradient_permille(tags.get("incline", "")),
        main=tags.get("usage") in ("main", "branch") and "service" not in tags,
    )


def _speed_kmh(maxspeed: str) -> int | None:
    speed = re.fullmatch(r"(?P<number>[1-9]\d{0,2})(?P<mph> ?mph)?", maxspeed)
    if not speed:
        return None
    speed_kmh = int(speed["number"])
    if speed["mph"]:
        speed_kmh = round(speed_kmh * _KMH_IN_MPH)
    return min(400, speed_kmh)


def _gradient_permille(incline: str) -> float:
    slope = re.fullmatch(r"(?P<number>[+-]?\d{1,2}(?:\.\d+)?) ?(?P<unit>[%‰])", incline)
    if not slope:
        return 0
    permille = float(slope["number"])
    if slope["unit"] == "%":
        permille *= 10
    return max(-100, min(100, permille))


def tagged_mark(tags: OsmTags) -> Mark:
    """What a node's tags say about it."""
    kind = _CROSSINGS.get(tags.get("railway:switch", ""))
    if kind is None and tags.get("railway") == "railway_crossing":
        kind = "diamond"
    return Mark(
        name=as_name(tags.get("ref")),
        kind=kind,
        buffer=tags.get("railway") == "buffer_stop",
        by_hand=tags.get("railway:local_operated") == "yes",
    )
