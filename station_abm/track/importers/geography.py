"""From places on the Earth to true metres on a plane that touches it among the tracks."""

import math
from collections.abc import Sequence
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.path import Point, rounded

MAX_EXTENT_KM = 500  # beyond this, one flat map distorts lengths


def middle(places: Sequence[Point]) -> Point:
    return sorted(places)[len(places) // 2]


def plane(origin: Point) -> Any:
    """Takes longitudes and latitudes to metres, and back with `inverse=True`."""
    from pyproj import Proj

    return Proj(proj="aeqd", lon_0=origin[0], lat_0=origin[1], ellps="WGS84")


def flattened(file: File, places: Sequence[Point], origin: Point) -> list[Point]:
    xs, ys = plane(origin)(*zip(*places, strict=True))
    if not all(math.hypot(x, y) < MAX_EXTENT_KM * 1000 for x, y in zip(xs, ys, strict=True)):
        raise file.error(Text("the tracks spread over more than {km} km. Crop the map.", km=MAX_EXTENT_KM))
    return list(map(rounded, zip(xs, ys, strict=True)))


def are_degrees(places: Sequence[Point]) -> bool:
    return all(abs(longitude) <= 180 and abs(latitude) <= 90 for longitude, latitude in places)


def is_inside(place: Point, box: Sequence[float] | None) -> bool:
    return not box or (box[0] <= place[0] <= box[2] and box[1] <= place[1] <= box[3])


def empty_box(places: Sequence[Point]) -> Text:
    longitudes, latitudes = zip(*places, strict=True)
    sides = min(longitudes), min(latitudes), max(longitudes), max(latitudes)
    return Text(
        "no track lies in the bounding box. The tracks are within {box} (west, south, east, north).",
        box=",".join(f"{side:.4f}" for side in sides),
    )
