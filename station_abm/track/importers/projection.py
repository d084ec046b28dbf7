"""Brings the features of a GIS file into true metres, whatever their coordinate system."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.geography import are_degrees, empty_box, flattened, is_inside, middle
from station_abm.track.importers.options import METRES_IN, Options
from station_abm.track.path import Point, rounded

LOCAL = "local"  # in the place of a coordinate system: a plain grid


class Feature(NamedTuple):
    """A line, or one point."""

    points: list[Point]
    tags: dict[str, str]


def in_metres(
    file: File, features: Sequence[Feature], crs: str, options: Options
) -> tuple[list[Feature], Point | None]:
    """Those within the bounding box, and the place of their origin. A map's own metres are not true."""
    system = None if crs.lower() == LOCAL else _system(file, crs)
    if system is None or system.geodetic_crs is None:
        own = system.axis_info[0].unit_conversion_factor if system and system.axis_info else 1
        scale = METRES_IN[options.units] if options.units else own
        return [
            Feature([rounded((x * scale, y * scale)) for x, y in line], tags) for line, tags in features
        ], None
    every = _in_degrees(file, [point for feature in features for point in feature.points], system)
    places, kept = iter(every), []
    for line, tags in features:
        for inside, run in groupby([next(places) for _ in line], key=lambda p: is_inside(p, options.bbox)):
            if inside and len(points := list(run)) >= min(len(line), 2):
                kept.append(Feature(points, tags))
    if not any(len(feature.points) > 1 for feature in kept):
        raise file.error(empty_box(every))
    used = [point for feature in kept for point in feature.points]
    origin = middle(used)
    flat = iter(flattened(file, used, origin))
    return [Feature([next(flat) for _ in line], tags) for line, tags in kept], (
        round(origin[0], 9),
        round(origin[1], 9),
    )


def _system(file: File, crs: str) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    try:
        if "+" in crs.partition("[")[0] and ("init" in crs or "grids" in crs):  # these name files on the disk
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

    geodetic, (eastings, northings) = system.geodetic_crs, zip(*points, strict=True)
    try:
        xs, ys = Transformer.from_crs(system, geodetic, always_xy=True).transform(eastings, northings)
        unit = math.degrees(geodetic.axis_info[0].unit_conversion_factor)
        meridian = geodetic.prime_meridian
        east = math.degrees(meridian.longitude * meridian.unit_conversion_factor)
        places = [(x * unit + east, y * unit) for x, y in zip(xs, ys, strict=True)]
    except ProjError:
        places = []
    if not places or not are_degrees(places):
        raise file.error(
            Text(
                "the coordinates don't fit the projection “{name}”. Give the right one with --crs.",
                name=system.name[:60],
            )
        )
    return places
