"""Brings the features of a GIS file into true metres, whatever their coordinate system."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.geography import (
    are_degrees,
    empty_box,
    flattened,
    is_inside,
    middle,
    regrouped,
)
from station_abm.track.importers.options import METRES_IN, Options
from station_abm.track.polylines import Point, rounded

LOCAL = "local"  # in the place of a coordinate system: a plain grid


class Feature(NamedTuple):
    """A line, or one point. An area has no points."""

    points: list[Point]
    tags: dict[str, str]
    heights_m: Sequence[float] = ()  # of its points, if the file gives them
    layer: str = ""

    @property
    def is_line(self) -> bool:
        """Whether it has more than one point."""
        return len(self.points) > 1


def in_metres(
    file: File, features: Sequence[Feature], crs: str, options: Options, origin: Point | None = None
) -> tuple[list[Feature], Point | None]:
    """The features within the bounding box in true metres, and the longitude and latitude of their origin.

    A map's own metres are not true, so they go through degrees. A plain grid has no place on the Earth.
    Unless the file has an `origin`, it is put among the features.
    """
    system = None if crs.lower() == LOCAL else _system(file, crs)
    if system is None or system.geodetic_crs is None:
        return _scaled(features, _unit_m(system, options)), None
    places = _in_degrees(file, _all_points(features), system)
    kept: list[Feature] = []
    for feature in _with_points(features, places):
        kept += _parts_inside(feature, options.bbox)
    if not any(feature.is_line for feature in kept):
        raise file.error(empty_box(places))
    kept_places = _all_points(kept)
    longitude, latitude = origin or middle(kept_places)
    points = flattened(file, kept_places, (longitude, latitude))
    return _with_points(kept, points), (round(longitude, 9), round(latitude, 9))


def _unit_m(system: Any, options: Options) -> float:
    """The unit of a plain grid: the user's, else that of its coordinate system, else the metre."""
    if options.units:
        return METRES_IN[options.units]
    if system and system.axis_info:
        return system.axis_info[0].unit_conversion_factor
    return 1


def _scaled(features: Sequence[Feature], unit_m: float) -> list[Feature]:
    points = [rounded((x * unit_m, y * unit_m)) for x, y in _all_points(features)]
    return _with_points(features, points)


def _all_points(features: Sequence[Feature]) -> list[Point]:
    return [point for feature in features for point in feature.points]


def _with_points(features: Sequence[Feature], points: list[Point]) -> list[Feature]:
    """The features, with other points in the place of `_all_points`."""
    lines = regrouped(points, [feature.points for feature in features])
    return [feature._replace(points=line) for line, feature in zip(lines, features, strict=True)]


def _parts_inside(feature: Feature, box: Sequence[float] | None) -> Iterator[Feature]:
    first = 0
    for inside, run in groupby(feature.points, key=lambda place: is_inside(place, box)):
        points = list(run)
        part = feature._replace(points=points, heights_m=feature.heights_m[first : first + len(points)])
        first += len(points)
        if inside and part.is_line == feature.is_line:  # one point of a line is no line
            yield part


def _system(file: File, crs: str) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    before_brackets, _, _ = crs.partition("[")
    is_proj_string = "+" in before_brackets
    try:
        if is_proj_string and ("init" in crs or "grids" in crs):  # these name files on the disk
            raise ValueError(crs)
        return CRS.from_user_input(crs.strip())
    except (ProjError, ValueError):
        cause = Text(
            "the projection “{name}” is unknown. Give its code, as in --crs EPSG:32632.",
            name=crs.strip()[:40],
        )
        raise file.error(cause) from None


def _in_degrees(file: File, points: list[Point], system: Any) -> list[Point]:
    """With no change of datum, which might need grids from the network, and alters no length."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    geodetic = system.geodetic_crs
    eastings, northings = zip(*points, strict=True)
    try:
        xs, ys = Transformer.from_crs(system, geodetic, always_xy=True).transform(eastings, northings)
        unit_deg = math.degrees(geodetic.axis_info[0].unit_conversion_factor)
        meridian = geodetic.prime_meridian
        meridian_deg = math.degrees(meridian.longitude * meridian.unit_conversion_factor)
        places = [(x * unit_deg + meridian_deg, y * unit_deg) for x, y in zip(xs, ys, strict=True)]
    except ProjError:
        places = []
    if not places or not are_degrees(places):
        cause = Text(
            "the coordinates don't fit the projection “{name}”. Give the right one with --crs.",
            name=system.name[:60],
        )
        raise file.error(cause)
    return places
