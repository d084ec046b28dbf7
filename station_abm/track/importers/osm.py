"""OpenStreetMap XML and Overpass JSON. Only `railway=rail` is read."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.texts import Plural, Text, joined
from station_abm.track.importers.devices import CREST, RETARDER, Device
from station_abm.track.importers.geography import are_degrees, empty_box, flattened, is_inside, middle
from station_abm.track.importers.options import Options
from station_abm.track.importers.osm_tags import Tags, tagged_height_m, tagged_line, tagged_mark
from station_abm.track.importers.parsing import check_points, reading, xml_events
from station_abm.track.importers.steps_back import without_steps_back
from station_abm.track.importers.survey import Survey, SurveyLine
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.polylines import Point

CREDIT = "© OpenStreetMap contributors, ODbL 1.0"
# The `railway` of ways that are never a yard's track, or are no longer there. Any other is named as unread.
_NOT_TRACK = re.compile(
    r"|tram.*|subway.*|light_rail|monorail|funicular|miniature|abandoned|razed|dismantled|demolished|proposed"
    r"|platform.*|station|halt|signal_box|engine_shed|roundhouse|workshop|wash|fuel|loading_ramp|site|crossing"
)


class OsmWay(NamedTuple):
    """A line of the map: the keys of its nodes, and its tags."""

    nodes: list[Hashable]
    tags: Tags


@dataclass
class Map:
    """The railway of a map, as its file is read."""

    places: dict[Hashable, Point] = field(default_factory=dict)  # of nodes: longitude, latitude
    tags: dict[Hashable, Tags] = field(default_factory=dict)  # of nodes
    ways: dict[str, OsmWay] = field(default_factory=dict)
    unread: UnreadParts = field(default_factory=UnreadParts)
    remarks: list[str] = field(default_factory=list)  # of the server that sent it

    def takes(self, railway: str | None) -> bool:
        """Whether a way with this `railway` tag is read. Other track is counted as unread."""
        value = (railway or "").strip().lower()
        if value != "rail" and not _NOT_TRACK.fullmatch(value):
            self.unread.add_value("railway", value)
        return value == "rail"

    def add_remark(self, remark: str) -> None:
        """Keep what Overpass says of an answer that it could not finish."""
        shown = "".join(filter(str.isprintable, " ".join(remark[:300].split())))
        cause = Text("the server remarked “{remark}”, so the map may be incomplete.", remark=shown)
        self.remarks = [cause]

    def add_node(self, key: Hashable, node: Any, tags: Tags | None = None) -> None:
        """Keep a node's `lon` and `lat`, and its tags if they are about the railway or give its height."""
        self.places[key] = _place(node)
        if tags and ("railway" in tags or "ele" in tags):
            self.tags[key] = tags

    def survey(self, file: File, options: Options) -> Survey:
        """The ways within the bounding box, in metres."""
        way_nodes = [key for way in self.ways.values() for key in way.nodes]
        places = {key: self.places[key] for key in way_nodes if key in self.places}
        inside = {key for key, place in places.items() if is_inside(place, options.bbox)}
        check_points(file, sum(key in inside for key in way_nodes))
        survey = Survey(lines=list(self._lines(inside)), notes=list(self.remarks), unread=self.unread)
        if not survey.lines and len(inside) < len(places):
            raise file.error(empty_box(list(places.values())))
        if not survey.lines:
            cause = Text("the map has no way tagged railway=rail with its nodes. Export those too.")
            raise file.error(joined(*(self.remarks or [cause]), *self.unread.notes()))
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
        for key in used:
            self._read_node(key, survey)
        _take_out_steps_back(survey)
        self._note_gauges()
        return survey

    def _read_node(self, key: Hashable, survey: Survey) -> None:
        tags = self.tags.get(key, {})
        if "railway" in tags:
            survey.marks[key] = tagged_mark(tags, self.unread)
        if tags.get("railway") in (RETARDER, CREST):
            survey.devices.append(Device(tags["railway"], survey.points[key]))
        height_m = tagged_height_m(tags, self.unread) if "ele" in tags else None
        if height_m is not None:
            survey.heights_m[key] = height_m

    def _lines(self, present: set[Hashable]) -> Iterator[SurveyLine]:
        """The runs of each way whose nodes are all present. A gap is never bridged."""
        for way in self.ways.values():
            for are_present, run in groupby(way.nodes, key=present.__contains__):
                nodes = list(run)
                if are_present and len(set(nodes)) > 1:
                    yield tagged_line(way.tags, self.unread)._replace(nodes=nodes)

    def _note_gauges(self) -> None:
        """Where the gauge is not the same everywhere, wagons can't go everywhere."""
        gauges = [way.tags["gauge"] for way in self.ways.values() if "gauge" in way.tags]
        if len(set(gauges)) > 1:
            for gauge in gauges:
                self.unread.add_value("gauge", gauge)


def _take_out_steps_back(survey: Survey) -> None:
    lines_at = Counter(key for line in survey.lines for key in set(line.nodes))
    needed = {key for key, lines in lines_at.items() if lines > 1} | survey.marks.keys()
    for index, line in enumerate(survey.lines):
        points = [survey.points[key] for key in line.nodes]
        kept = without_steps_back(points, [key in needed for key in line.nodes])
        if len(kept) < len(points):
            survey.lines[index] = line._replace(nodes=[line.nodes[place] for place in kept])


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
            elif element.tag == "remark":
                railway.add_remark(element.text or "")
            elif element.tag == "way" and railway.takes(tags.get("railway")):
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
        if answer.get("remark"):
            railway.add_remark(str(answer["remark"]))
        elements = [(element, _text_tags(element)) for element in answer["elements"]]
        for element, tags in elements:
            if element["type"] == "node" and "lat" in element:
                railway.add_node(str(element["id"]), element, tags)
        node_at = {place: key for key, place in railway.places.items()}
        node_at |= {railway.places[key]: key for key in railway.tags}  # a tagged node wins
        for element, tags in elements:
            if element["type"] == "way" and railway.takes(tags.get("railway")):
                railway.ways[str(element["id"])] = OsmWay(_way_nodes(element, railway, node_at), tags)
    return railway.survey(file, options)


def _text_tags(element: Any) -> Tags:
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
