"""The meaning of the attributes of a GIS feature, or of those that our own DXF export carries."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from station_abm.track.form import Role
from station_abm.track.frogs import FROGS
from station_abm.track.importers.drawing import Stroke
from station_abm.track.importers.osm import tagged_line, tagged_mark
from station_abm.track.importers.parsing import as_name
from station_abm.track.importers.survey import Mark, SurveyLine
from station_abm.track.layout import KINDS
from station_abm.track.path import Point

_NAMES = "track_ref", "track_name", "track_no", "track", "name", "ref", "number", "gleis"
_NAMES_IN_CYRILLIC = "путь", "колія", "номер", "название", "назва"
_ROLES = get_args(get_args(Role)[0])
_STOREY_M = 6
_IS_LINK = {"link": True, "track": False}  # by the `element` of our own export

Tags = dict[str, str]


def as_tags(properties: Mapping[Any, Any]) -> Tags:
    """A feature's attributes as texts, with keys in small letters, and nothing empty."""
    items = list(properties.items())
    if isinstance(properties.get("tags"), dict):  # some exports keep the map's tags a level down
        items += properties["tags"].items()
    tags = {}
    for key, value in items:
        text = value.strip() if isinstance(value, str) else as_name(value)
        if text:
            tags[str(key).lower()] = text
    return tags


def stroke_of(points: Sequence[Point], tags: Tags, height_m: float | None = None) -> Stroke:
    """A line with what its tags say, whether they are ours, OpenStreetMap's or a usual column's."""
    on_map = tagged_line(tags)
    is_link = _IS_LINK.get(tags.get("element", ""))
    line = SurveyLine(
        name=on_map.name or _name(tags),
        speed_kmh=_number(tags, "speed_kmh", 0.1, 400) or on_map.speed_kmh,
        gradient_permille=_number(tags, "gradient_permille", -100, 100) or on_map.gradient_permille,
        main=on_map.main or _is_set(tags, "main"),
        role=tags["role"] if tags.get("role") in _ROLES else None,
        lead=_is_set(tags, "lead"),
        link=is_link,
    )
    return Stroke(points, line, height_m or _storey(tags) * _STOREY_M, whole=is_link is not None)


def _name(tags: Tags) -> str:
    for key in _NAMES + _NAMES_IN_CYRILLIC:
        name = as_name(tags.get(key))
        if name:
            return name
    return ""


def _storey(tags: Tags) -> float:
    """The map's `layer`; else 1 on a bridge and -1 in a tunnel."""
    layer = _number(tags, "layer", -5, 5)
    if layer:
        return layer
    storey = 0
    if _is_set(tags, "bridge"):
        storey += 1
    if _is_set(tags, "tunnel"):
        storey -= 1
    return storey


def mark_of(tags: Tags) -> Mark | None:
    """What a point's tags say, if they make it a turnout, a crossing or a buffer stop."""
    if tags.get("element") in KINDS:
        return Mark(
            name=as_name(tags.get("name")),
            kind=tags["element"],
            by_hand=tags.get("control") == "hand",
            post_m=_number(tags, "post_m", 0.1, 500),
            slip_deg=_number(tags, "slip_deg", -360, 360),
            branch_limit=_branch_limit(tags),
        )
    if tags.get("element") == "buffer":
        return Mark(buffer=True)
    if tags.get("railway") in ("switch", "buffer_stop", "railway_crossing"):
        return tagged_mark(tags)
    return None


def _branch_limit(tags: Tags) -> dict[str, Any]:
    """The keys that give a turnout's speed limit and its length, as far as the tags have sound ones."""
    keys = {
        "frog": tags["frog"] if tags.get("frog") in FROGS else None,
        "a0": _number(tags, "a0", 0, 500),
        "b0": _number(tags, "b0", 0.1, 500),
        "branch_kmh": _number(tags, "branch_kmh", 0.1, 400),
    }
    return {key: value for key, value in keys.items() if value is not None}


def _is_set(tags: Tags, key: str) -> bool:
    return tags.get(key, "no").lower() not in ("no", "false", "f", "n", "0")


def _number(tags: Tags, key: str, least: float, most: float) -> float | None:
    """The tag's value, if it is a number within those limits."""
    try:
        value = float(tags[key].replace(",", "."))
    except (KeyError, ValueError):
        return None
    if least <= value <= most:
        return value
    return None
