"""GeoJSON, and what it shares with shapefiles: features with attributes, in a coordinate system."""

from collections.abc import Iterator, Sequence
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.drawing import Drawing
from station_abm.track.importers.geography import are_degrees
from station_abm.track.importers.options import Options
from station_abm.track.importers.osm import CREDIT
from station_abm.track.importers.parsing import as_name, check_points, reading
from station_abm.track.importers.projection import LOCAL, Feature, in_metres
from station_abm.track.importers.properties import Tags, as_tags, mark_of, stroke_of
from station_abm.track.path import Point

_CLASS_KEYS = "railway", "fclass", "type", "class", "kind", "category", "layer", "тип"
_LOCAL_GRID_M = 100_000  # the coordinates of map projections are larger than this
_STEEPEST_DIAMOND_DEG = (
    15  # in a GIS, lines that connect share a point; but a scissors is often drawn without
)


def read_geojson(file: File, data: Any, options: Options) -> Drawing:
    with reading(file):
        features = list(_features(data, {}))
        named = (data.get("crs") or {}).get("properties") or {}  # from before the standard fixed one system
        crs = options.crs or named.get("name") or (f"EPSG:{named['code']}" if "code" in named else None)
    every = [point for feature in features for point in feature.points]
    is_local = not crs and not are_degrees(every)
    if is_local and not all(abs(x) < _LOCAL_GRID_M and abs(y) < _LOCAL_GRID_M for x, y in every):
        raise file.error(
            Text(
                "the coordinates are not degrees, and the file names no projection. "
                "Give it, as in --crs EPSG:32632."
            )
        )
    drawing = drawing_of(file, features, LOCAL if is_local else str(crs or "OGC:CRS84"), options)
    if is_local and not options.units:
        drawing.notes.append(Text("the coordinates are not degrees, so they were taken as metres."))
    if credit := as_name(data.get("credit")):
        drawing.given["credit"] = credit
    return drawing


def _features(item: Any, tags: Tags) -> Iterator[Feature]:
    match kind := item["type"].strip().lower() if item else "null":
        case "featurecollection" | "geometrycollection":
            for inner in item["features" if "features" in item else "geometries"]:
                yield from _features(inner, tags)
        case "feature":
            yield from _features(item.get("geometry"), as_tags(item.get("properties") or {}))
        case "point" | "multipoint":
            places = [item["coordinates"]] if kind == "point" else item["coordinates"]
            yield from (Feature(as_points([place]), tags) for place in places if place)
        case "linestring" | "multilinestring":
            lines = [item["coordinates"]] if kind == "linestring" else item["coordinates"]
            yield from (Feature(as_points(line), tags) for line in lines if len(line) > 1)
        case _ if kind not in ("polygon", "multipolygon", "null"):  # to skip it might be to lose track
            raise ValueError(f"type “{item['type']}”")


def as_points(positions: Sequence[Any]) -> list[Point]:
    points = [(float(x), float(y)) for x, y, *_ in positions]
    if wild := [point for point in points if not (abs(point[0]) < 1e10 and abs(point[1]) < 1e10)]:
        raise ValueError(str(wild[0]))
    return points


def drawing_of(file: File, features: list[Feature], crs: str, options: Options) -> Drawing:
    drawing = Drawing(steepest_diamond_deg=_STEEPEST_DIAMOND_DEG)
    lines = [feature for feature in features if len(feature.points) > 1]
    key = next(
        (
            key
            for key in _CLASS_KEYS
            if any(not line.tags.get(key, "0").lstrip("-").isdigit() for line in lines)
        ),
        "",
    )
    classes = [_class_of(line.tags, key) for line in lines]
    drawing.choose_layers(file, list(dict.fromkeys(classes)), options.layers)
    kept = [line for line, name in zip(lines, classes, strict=True) if drawing.layers[name]]
    kept += [feature for feature in features if len(feature.points) == 1 and mark_of(feature.tags)]
    check_points(file, sum(len(feature.points) for feature in kept))
    kept, drawing.given["origin"] = in_metres(file, kept, crs, options)
    for points, tags in kept:
        if len(points) > 1:
            drawing.strokes.append(stroke_of(points, tags))
        elif mark := mark_of(tags):
            drawing.marks.append((points[0], mark))
    if any(line.tags.keys() & {"osm_id", "@id"} for line in lines):
        drawing.given["credit"] = CREDIT
    return drawing


def _class_of(tags: Tags, key: str) -> str:
    others = (other for other in ("highway", "waterway", "building") if other in tags)
    return as_name(tags.get(key)) or next(others, "—")
