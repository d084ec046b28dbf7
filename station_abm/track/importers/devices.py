"""Puts the retarders and the crests that a map marks with points onto their rails."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from station_abm.texts import Plural, Text
from station_abm.track.form import MAX_RETARDERS, RetarderForm
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.path import Retarder
from station_abm.track.polylines import Point, distances, nearest_on, point_along
from station_abm.track.relief import Crest, Relief

RETARDER = "rail_brake"  # the `railway` of such a node in OpenStreetMap
CREST = "hump_yard"

_REACH_M = 2  # from a point to its rail
_HUMP_M = 400  # the retarders and the turnouts of a hump lie within this of its crest
_USUAL = RetarderForm(at_m=0)


class Device(NamedTuple):
    """A retarder or a crest on a map."""

    kind: str
    point: Point


def with_devices(
    reliefs: Sequence[Relief],
    lines: Sequence[Sequence[Point]],
    devices: Sequence[Device],
    notes: list[str],
    unread: UnreadParts,
) -> list[Relief]:
    """The relief of each rail, with the devices on its line. What is assumed of them goes into `notes`."""
    import shapely

    reliefs = list(reliefs)
    tree = shapely.STRtree([shapely.LineString(line) for line in lines])
    for device in devices:
        near = tree.query_nearest(shapely.Point(device.point), max_distance=_REACH_M, all_matches=False)
        placed = None
        if len(near):
            line = lines[near[0]]
            relief = reliefs[near[0]]
            _, drawn_at_m = nearest_on(line, device.point)
            at_m = drawn_at_m * relief.length_m / distances(line)[-1]
            if device.kind == RETARDER:
                placed = _with_retarder(relief, at_m)
            elif not relief.crest:
                towards = _rolling_end(line, drawn_at_m, lines, devices)
                placed = replace(relief, crest=Crest(at_m, towards))
        if placed:
            reliefs[near[0]] = placed
        else:
            unread.add_value("railway", device.kind)
    notes += _assumptions(reliefs)
    return reliefs


def _with_retarder(relief: Relief, middle_m: float) -> Relief | None:
    """A map gives no length. So two retarders that stand close meet halfway."""
    half_m = min(_USUAL.length_m, relief.length_m) / 2
    middle_m = min(max(middle_m, half_m), relief.length_m - half_m)
    new = Retarder("", middle_m - half_m, middle_m + half_m, _USUAL.height_m, _USUAL.error_kmh)
    retarders = sorted([*relief.retarders, new], key=lambda retarder: retarder.from_m + retarder.to_m)
    for index in range(1, len(retarders)):
        before, after = retarders[index - 1 : index + 1]
        if before.to_m > after.from_m:
            border_m = (before.to_m + after.from_m) / 2
            retarders[index - 1 : index + 1] = before._replace(to_m=border_m), after._replace(from_m=border_m)
    if len(retarders) > MAX_RETARDERS or any(each.to_m - each.from_m < 1 for each in retarders):
        return None
    return replace(relief, retarders=tuple(retarders))


def _rolling_end(
    line: Sequence[Point], at_m: float, lines: Sequence[Sequence[Point]], devices: Sequence[Device]
) -> str:
    """Cuts roll towards the retarders. Where none is marked, they roll towards the most turnouts."""
    along_m = distances(line)
    crest = point_along(line, along_m, at_m)
    towards_b = complex(*point_along(line, along_m, at_m + 1)) - complex(*crest)
    retarders = [device.point for device in devices if device.kind == RETARDER]
    rail_ends = [other[0] for other in lines] + [other[-1] for other in lines]
    for signs in retarders, rail_ends:
        offsets = [complex(*point) - complex(*crest) for point in signs if math.dist(point, crest) < _HUMP_M]
        ahead = sum((offset * towards_b.conjugate()).real > 0 for offset in offsets)
        if 2 * ahead != len(offsets):
            return "B" if 2 * ahead > len(offsets) else "A"
    return "B"


def _assumptions(reliefs: Sequence[Relief]) -> list[str]:
    notes: list[str] = []
    retarders = sum(len(relief.retarders) for relief in reliefs)
    if retarders:
        note = Plural(
            "{n} retarder is marked without its figures. "
            "It is assumed to take {height:g} m of energy height.",
            "{n} retarders are marked without their figures. "
            "Each is assumed to take {height:g} m of energy height.",
            n=retarders,
            height=_USUAL.height_m,
        )
        notes.append(note)
    with_crest = [relief for relief in reliefs if relief.crest]
    if any(not any(slope.gradient_permille for slope in relief.slopes) for relief in with_crest):
        cause = Text("a crest is marked, but no gradients. `layout hump` or the editor lays a usual profile.")
        notes.append(cause)
    return notes
