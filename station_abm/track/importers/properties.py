"""The meaning of the attributes of a GIS feature, or of those that our own DXF export carries."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, get_args

from station_abm.errors import InputError
from station_abm.files.values import MAX_NAME
from station_abm.track.form import SIGNAL_KEYS, Role
from station_abm.track.frogs import FROGS
from station_abm.track.importers.drawing import StatedRail, Stroke
from station_abm.track.importers.osm_tags import SPEED_KEYS, Tags, tagged_line, tagged_mark, tagged_speed_kmh
from station_abm.track.importers.parsing import as_name
from station_abm.track.importers.survey import Mark, SurveyLine
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.layout import KINDS
from station_abm.track.polylines import Point
from station_abm.track.relief import Relief

EXPORTED_RELIEF = "profile", "crest", "retarders", "curve_deg"

_NAMES = "track_ref", "track_name", "track_no", "track", "name", "ref", "number", "gleis"
_NAMES_IN_CYRILLIC = "путь", "колія", "номер", "название", "назва"
# A column of one's own, such as "Номер пути", or what a shapefile has left of it.
_TRACK_NUMBER = re.compile(
    r"(номер|№|n|имя|название|назва)[ _.]*(пут|кол)[иії]*$|track[ _]?(no\.?|nr|num\w*)$"
)
_ROLES = get_args(get_args(Role)[0])
_STOREY_M = 6
_IS_LINK = {"link": True, "track": False}  # by the `element` of our own export
_SPEEDS = "speed_kmh", "speed", "max_speed", "vmax", "скорость", "швидкість"
# Exports write `_` for `:`, and a shapefile cuts a name to ten letters.
_FULL_KEYS = {
    "gradient_p": "gradient_permille",
    "clearance_": "clearance_m",
    "maxspeed:f": "maxspeed:forward",
    "maxspeed_f": "maxspeed:forward",
    "maxspeed_forward": "maxspeed:forward",
    "maxspeed:b": "maxspeed:backward",
    "maxspeed_b": "maxspeed:backward",
    "maxspeed_backward": "maxspeed:backward",
    "railway:sw": "railway:switch",
    "railway_sw": "railway:switch",
    "railway_switch": "railway:switch",
    "railway:lo": "railway:local_operated",
    "railway_lo": "railway:local_operated",
    "railway_local_operated": "railway:local_operated",
    "railway_track_ref": "railway:track_ref",
    "railway_maxspeed": "railway:maxspeed",
    "railway_maxspeed_diverging": "railway:maxspeed:diverging",
}
_MAY_MATTER = re.compile(
    r"speed|v_?max|geschw|скоро|швидк|grad|slope|inclin|neigung|уклон|ухил|status|railway.(tr|ma)$|useful|полез"
)
_READ = {*_SPEEDS, *SPEED_KEYS, "gradient_permille", "incline", "useful_m", "highspeed"}
_PACKED_TAG = re.compile(r'"([^"]*)"=>"([^"]*)"')
_DIMENSIONS = {"a0": (0, 500), "b0": (0.1, 500), "d0": (0, 500), "l_dp": (0.1, 500), "branch_kmh": (0.1, 400)}
_OF_LAYOUT = {"clearance_m": (1, 10), "spacing_m": (1, 100)}


def as_tags(properties: Mapping[Any, Any]) -> Tags:
    """A feature's attributes as texts, with their full keys in small letters, and nothing empty."""
    items = list(properties.items())
    if isinstance(properties.get("tags"), dict):  # some exports keep the map's tags a level down
        items += properties["tags"].items()
    if isinstance(properties.get("other_tags"), str):  # and GDAL packs them into one text
        items += _PACKED_TAG.findall(properties["other_tags"])
    tags = {}
    for key, value in items:
        text = value.strip() if isinstance(value, str) else as_name(value)
        if text:
            small_key = str(key).strip().lower()
            tags[_FULL_KEYS.get(small_key, small_key)] = text
    return tags


def stroke_of(points: Sequence[Point], heights_m: Sequence[float], tags: Tags, unread: UnreadParts) -> Stroke:
    """A line with what its tags say, whether they are ours, OpenStreetMap's or a usual column's."""
    for key in tags:
        if (
            key not in _READ
            and _MAY_MATTER.search(key)
            and not key.startswith(("source", "note", "maxspeed:"))
        ):
            unread.add(as_name(key))
    on_map = tagged_line(tags, unread)
    is_link = _IS_LINK.get(tags.get("element", ""))
    speeds_kmh = [on_map.speed_kmh, _number(tags, "speed_kmh", 0.1, 400, unread)]
    speeds_kmh += [tagged_speed_kmh(tags, key, unread) for key in _SPEEDS[1:]]
    role = tags.get("role", "").lower()
    if role and role not in _ROLES:
        unread.add_value("role", role)
    line = SurveyLine(
        name=on_map.name or _name(tags),
        speed_kmh=min(filter(None, speeds_kmh), default=None),
        gradient_permille=_number(tags, "gradient_permille", -100, 100, unread) or on_map.gradient_permille,
        main=on_map.main or _is_set(tags, "main"),
        role=role if role in _ROLES else None,
        park=as_name(tags.get("park")),
        lead=_is_set(tags, "lead"),
        link=is_link,
    )
    stroke = Stroke(points, line, heights_m if any(heights_m) else (), _storey(tags) * _STOREY_M)
    if is_link is None:
        return stroke
    return _exported(stroke, tags, unread)


def _exported(stroke: Stroke, tags: Tags, unread: UnreadParts) -> Stroke:
    """A line of our own export. Those of release 1 don't say what their ends meet."""
    line = stroke.line._replace(scale=_number(tags, "scale", 1e-6, 1e6, unread) or 1)
    length_m = _number(tags, "length_m", 0, 1e7, unread)
    line = line._replace(relief=_relief(tags, line, length_m, unread))
    if length_m is None or not tags.keys() >= {"end_a", "end_b", "name"}:
        return stroke._replace(line=line, whole=True)
    signals = {key: tags[key] for key in SIGNAL_KEYS if key in tags}
    stated = StatedRail((tags["end_a"], tags["end_b"]), length_m, signals)
    return stroke._replace(
        line=line._replace(name=as_name(tags["name"], MAX_NAME)), whole=True, stated=stated
    )


def _relief(tags: Tags, line: SurveyLine, length_m: float | None, unread: UnreadParts) -> Relief | None:
    """Our export writes these keys of the general form as JSON."""
    given = [key for key in EXPORTED_RELIEF if key in tags]
    if not given or not length_m:
        return None
    try:
        keys = {key: json.loads(tags[key]) for key in given}
        if "profile" not in keys:
            keys["gradient_permille"] = line.gradient_permille
        return Relief.typed(keys, line.name, length_m, lambda *keys: "")
    except (ValueError, RecursionError, InputError):  # a shapefile cuts a long text short
        for key in given:
            unread.add(key)
        return None


def _name(tags: Tags) -> str:
    for key in (*_NAMES, *_NAMES_IN_CYRILLIC, *filter(_TRACK_NUMBER.match, tags)):
        name = as_name(tags.get(key))
        if name:
            return name
    return ""


def _storey(tags: Tags) -> float:
    """The map's `layer`; else 1 on a bridge and -1 in a tunnel."""
    layer = _number(tags, "layer", -5, 5, UnreadParts())  # as a text, it is a layer's name
    if layer:
        return layer
    storey = 0
    if _is_set(tags, "bridge"):
        storey += 1
    if _is_set(tags, "tunnel"):
        storey -= 1
    return storey


def mark_of(tags: Tags, unread: UnreadParts) -> Mark | None:
    """What a point's tags say, if they make it a turnout, a crossing or a buffer stop."""
    if tags.get("element") in KINDS:
        dimensions = _numbers(tags, _DIMENSIONS, unread)
        if tags.get("frog") in FROGS:
            dimensions["frog"] = tags["frog"]
        elif "frog" in tags:
            unread.add_value("frog", tags["frog"])
        return Mark(
            name=as_name(tags.get("name"), MAX_NAME),
            kind=tags["element"],
            by_hand=tags.get("control") == "hand",
            post_m=_number(tags, "post_m", 0.1, 1000, unread),
            slip_deg=_number(tags, "slip_deg", -360, 360, unread),
            dimensions=dimensions,
        )
    if tags.get("element") == "buffer":
        return Mark(buffer=True)
    mark = tagged_mark(tags, unread)
    if tags.get("railway") in ("switch", "buffer_stop", "railway_crossing"):
        return mark
    return None


def layout_keys(tags: Tags, unread: UnreadParts) -> dict[str, Any]:
    """The keys of the whole layout. Our export puts them on its turnouts, where other programs keep them."""
    return _numbers(tags, _OF_LAYOUT, unread)


def _numbers(tags: Tags, ranges: Mapping[str, tuple[float, float]], unread: UnreadParts) -> dict[str, Any]:
    numbers = {key: _number(tags, key, least, most, unread) for key, (least, most) in ranges.items()}
    return {key: value for key, value in numbers.items() if value is not None}


def _is_set(tags: Tags, key: str) -> bool:
    return tags.get(key, "no").lower() not in ("no", "false", "f", "n", "0")


def _number(tags: Tags, key: str, least: float, most: float, unread: UnreadParts) -> float | None:
    """The tag's value, if it is a number within those limits. A table has 0 where it has no value."""
    if key not in tags:
        return None
    with suppress(ValueError):
        value = float(tags[key].replace(",", "."))
        if least <= value <= most:
            return value
        if value == 0:
            return None
    unread.add_value(key, tags[key])
    return None
