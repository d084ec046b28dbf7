"""The meaning of the attributes of a GIS feature, or of those that our own DXF export carries."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, get_args

from station_abm.track.form import Role
from station_abm.track.importers.drawing import Stroke
from station_abm.track.importers.osm import tagged_line, tagged_mark
from station_abm.track.importers.parsing import as_name
from station_abm.track.importers.survey import Mark
from station_abm.track.layout import KINDS
from station_abm.track.path import Point

_NAMES = "track_ref", "track_name", "track_no", "track", "name", "ref", "number", "gleis"
_NAMES_IN_CYRILLIC = "путь", "колія", "номер", "название", "назва"
_ROLES = get_args(get_args(Role)[0])
_STOREY_M = 6

Tags = dict[str, str]


def as_tags(properties: Mapping[Any, Any]) -> Tags:
    """Keys in small letters, and nothing empty. Some exports keep the map's tags a level down."""
    nested = properties.get("tags")
    items = [*properties.items(), *(nested.items() if isinstance(nested, dict) else ())]
    texts = ((key, value if isinstance(value, str) else as_name(value)) for key, value in items)
    return {str(key).lower(): text.strip() for key, text in texts if text.strip()}


def stroke_of(points: Sequence[Point], tags: Tags, height_m: float | None = None) -> Stroke:
    line = tagged_line(tags)
    names = (as_name(tags.get(key)) for key in (*_NAMES, *_NAMES_IN_CYRILLIC))
    line = line._replace(
        name=line.name or next(filter(None, names), ""),
        speed_kmh=_number(tags, "speed_kmh", 0.1, 400) or line.speed_kmh,
        gradient_permille=_number(tags, "gradient_permille", -100, 100) or line.gradient_permille,
        main=line.main or _is_set(tags, "main"),
        role=tags["role"] if tags.get("role") in _ROLES else None,
        lead=_is_set(tags, "lead"),
        link={"link": True, "track": False}.get(tags.get("element", "")),
    )
    storey = _number(tags, "layer", -5, 5) or _is_set(tags, "bridge") - _is_set(tags, "tunnel")
    return Stroke(
        points, line, height_m or storey * _STOREY_M, whole=tags.get("element") in ("track", "link")
    )


def mark_of(tags: Tags) -> Mark | None:
    if tags.get("element") in KINDS:
        return Mark(
            name=as_name(tags.get("name")),
            kind=tags["element"],
            by_hand=tags.get("control") == "hand",
            post_m=_number(tags, "post_m", 0.1, 500),
            slip_deg=_number(tags, "slip_deg", -360, 360),
        )
    if tags.get("element") == "buffer":
        return Mark(buffer=True)
    return tagged_mark(tags) if tags.get("railway") in ("switch", "buffer_stop", "railway_crossing") else None


def _is_set(tags: Tags, key: str) -> bool:
    return tags.get(key, "no").lower() not in ("no", "false", "f", "n", "0")


def _number(tags: Tags, key: str, least: float, most: float) -> float | None:
    try:
        value = float(tags.get(key, "nan").replace(",", "."))
    except ValueError:
        value = math.nan
    return value if least <= value <= most else None
