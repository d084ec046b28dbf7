"""What OpenStreetMap's tags say about track. GIS files that were made from it keep them as attributes."""

import math
import re

from station_abm.track.importers.devices import CREST, RETARDER
from station_abm.track.importers.parsing import as_name
from station_abm.track.importers.survey import Mark, SurveyLine
from station_abm.track.importers.unread import UnreadParts

Tags = dict[str, str]

SPEED_KEYS = "maxspeed", "maxspeed:forward", "maxspeed:backward", "railway:maxspeed"
_CROSSINGS = {"double_slip": "double-slip", "single_slip": "single-slip"}
_SPEED = re.compile(r"(?P<number>\d{1,3}(?:[.,]\d+)?) ?(?P<unit>km/?h|kph|км/[чг]\w*|mph|knots)?")
_KMH_IN = {"mph": 1.609, "knots": 1.852}
_INCLINE = re.compile(r"(?P<number>[+-]?\d{1,3}(?:[.,]\d+)?) ?(?P<unit>[%‰°])")
_HEIGHT = re.compile(r"(?P<number>-?\d{1,4}(?:[.,]\d+)?) ?m?")
_STEEPEST_PERMILLE = 100
_FASTEST_KMH = 400
# What bears on shunting and has no place in a layout: of a way, by the values that say nothing; and nodes.
_RESTRICTIONS = {
    "oneway": ("no",),
    "disused": ("no",),
    "abandoned": ("no",),
    "construction": ("no",),
    "tracks": ("1",),
    "maxspeed:conditional": (),
    "maxspeed:freight": (),
    "maxspeed:shunting": (),
    "maxlength": (),
    "maxweight": (),
    "maxaxleload": (),
}
_UNREAD_DEVICES = "derail", "turntable", "traverser"
# The `railway` of the nodes that matter.
ON_TRACK = "switch", "buffer_stop", "railway_crossing", RETARDER, CREST, *_UNREAD_DEVICES


def tagged_line(tags: Tags, unread: UnreadParts) -> SurveyLine:
    """What a way's tags say about the track. It has no nodes yet. The lowest limit holds both ways."""
    for key in sorted(tags.keys() & _RESTRICTIONS):
        if tags[key] not in _RESTRICTIONS[key]:
            unread.add_value(key, tags[key])
    speeds_kmh = [tagged_speed_kmh(tags, key, unread) for key in SPEED_KEYS if key in tags]
    return SurveyLine(
        name=as_name(tags.get("railway:track_ref")),
        speed_kmh=min(filter(None, speeds_kmh), default=None),
        gradient_permille=_gradient_permille(tags, unread),
        main=tags.get("usage") in ("main", "branch") and "service" not in tags,
    )


def tagged_speed_kmh(tags: Tags, key: str, unread: UnreadParts) -> float | None:
    """The limit that a tag gives: the lowest, if it lists several."""
    if tags.get(key, "none") == "none":
        return None
    speeds_kmh = []
    for typed in re.split("[;|]", tags[key].lower()):
        speed = _SPEED.fullmatch(typed.strip())
        if not speed or _decimal(speed["number"]) < 1:
            unread.add_value(key, tags[key])
            continue
        speed_kmh = _decimal(speed["number"])
        if speed["unit"] in _KMH_IN:
            speed_kmh = round(speed_kmh * _KMH_IN[speed["unit"]])
        speeds_kmh.append(min(speed_kmh, _FASTEST_KMH))
    return min(speeds_kmh, default=None)


def _gradient_permille(tags: Tags, unread: UnreadParts) -> float:
    """The fall in the direction of the way. An `incline` is a rise."""
    incline = tags.get("incline", "0").strip().replace("−", "-")
    if incline in ("0", "no"):
        return 0
    slope = _INCLINE.fullmatch(incline)
    if slope:
        permille = _decimal(slope["number"])
        if slope["unit"] == "%":
            permille *= 10
        elif slope["unit"] == "°":
            permille = 1000 * math.tan(math.radians(permille))
        if abs(permille) <= _STEEPEST_PERMILLE:
            return 0 - round(permille, 2)
    unread.add_value("incline", incline)
    return 0


def tagged_height_m(tags: Tags, unread: UnreadParts) -> float | None:
    """The height that a node's `ele` gives."""
    height = _HEIGHT.fullmatch(tags["ele"].strip())
    if not height:
        unread.add_value("ele", tags["ele"])
        return None
    return _decimal(height["number"])


def _decimal(digits: str) -> float:
    return float(digits.replace(",", "."))


def tagged_mark(tags: Tags, unread: UnreadParts) -> Mark:
    """What a node's tags say about it."""
    railway = tags.get("railway", "")
    if railway in _UNREAD_DEVICES:
        unread.add_value("railway", railway)
    if "railway:maxspeed:straight" in tags:
        unread.add("railway:maxspeed:straight")
    kind = _CROSSINGS.get(tags.get("railway:switch", ""))
    if kind is None and railway == "railway_crossing":
        kind = "diamond"
    mark = Mark(
        name=as_name(tags.get("ref")),
        kind=kind,
        buffer=railway == "buffer_stop",
        by_hand="yes" in (tags.get("railway:local_operated"), tags.get("railway:switch:local_operated")),
    )
    branch_kmh = tagged_speed_kmh(tags, "railway:maxspeed:diverging", unread)
    if branch_kmh is None:
        return mark
    return mark._replace(dimensions={"branch_kmh": branch_kmh}, side=tags.get("railway:turnout_side"))
