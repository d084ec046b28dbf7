"""From places on the Earth to true metres on a plane that touches it among the tracks."""

import math
from collections.abc import Iterable, Sequence, Sized
from itertools import islice
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.polylines import Point, rounded

MAX_EXTENT_KM = 500  # beyond this, one flat map distorts lengths


def middle(places: Sequence[Point]) -> Point:
    """The place with the median longitude."""
    return sorted(places)[len(places) // 2]


def plane(origin: Point) -> Any:
    """A projection that takes longitudes and latitudes to metres, and back with `inverse=True`."""
    from pyproj import Proj

    longitude, latitude = origin
    return Proj(proj="aeqd", lon_0=longitude, lat_0=latitude, ellps="WGS84")


def flattened(file: File, places: Sequence[Point], origin: Point) -> list[Point]:
    """Places in degrees, as metres east and north of `origin`. Refuses any that is too far from it."""
    longitudes, latitudes = zip(*places, strict=True)
    xs, ys = plane(origin)(longitudes, latitudes)
    points = list(zip(xs, ys, strict=True))
    if not all(math.hypot(x, y) < MAX_EXTENT_KM * 1000 for x, y in points):
        raise file.error(Text("the tracks spread over more than {km} km. Crop the map.", km=MAX_EXTENT_KM))
    return [rounded(point) for point in points]


def regrouped(points: Iterable[Point], lines: Iterable[Sized]) -> list[list[Point]]:
    """Points that were converted all at once, parted again into lines of the sizes that they came from."""
    rest = iter(points)
    return [list(islice(rest, len(line))) for line in lines]


def are_degrees(places: Sequence[Point]) -> bool:
    """Whether every place could be a longitude and a latitude."""
    return all(abs(longitude) <= 180 and abs(latitude) <= 90 for longitude, latitude in places)


def is_inside(place: Point, box: Sequence[float] | None) -> bool:
    """Whether a place is within a bounding box. Without a box, every place is."""
    if not box:
        return True
    longitude, latitude = place
    west, south, east, north = box
    return west <= longitude <= east and south <= latitude <= north


def empty_box(places: Sequence[Point]) -> Text:
    """The complaint that the bounding box holds no track, with a box that would hold all these places."""
    longitudes, latitudes = zip(*places, strict=True)
    sides = min(longitudes), min(latitudes), max(longitudes), max(latitudes)
    return Text(
        "no track lies in the bounding box. The tracks are within {box} (west, south, east, north).",
        box=",".join(f"{side:.4f}" for side in sides),
    )
