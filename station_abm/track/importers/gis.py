"""GeoJSON, and what it shares with shapefiles: features with attributes, in a coordinate system."""

from collections.abc import Iterator, Sequence
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.devices import CREST, RETARDER, Device
from station_abm.track.importers.drawing import Drawing, likely_track
from station_abm.track.importers.geography import are_degrees
from station_abm.track.importers.options import Options
from station_abm.track.importers.osm import CREDIT
from station_abm.track.importers.osm_tags import ON_TRACK, Tags
from station_abm.track.importers.parsing import as_name, check_points, reading
from station_abm.track.importers.projection import LOCAL, Feature, in_metres
from station_abm.track.importers.properties import as_tags, layout_keys, mark_of, stroke_of
from station_abm.track.polylines import Point

_CLASS_KEYS = "railway", "fclass", "type", "class", "kind", "category", "layer", "тип"
_LOCAL_GRID_M = 100_000  # the coordinates of map projections are larger than this
_HIGHEST_M = 9000
# In a GIS, lines that connect share a point; but a scissors is often drawn without.
_STEEPEST_DIAMOND_DEG = 15


def read_geojson(file: File, data: Any, options: Options) -> Drawing:
    """The tracks of a GeoJSON file, whose value is `data`."""
    with reading(file):
        features = list(_features(data, {}))
        named_crs = _named_crs(data)
        origin = _own_origin(data)
    crs = options.crs or named_crs
    points = [point for feature in features for point in feature.points]
    is_local = not crs and not are_degrees(points)
    if is_local:
        _check_local_grid(file, points)
        crs = LOCAL
    drawing = drawing_of(file, with_layers(features), crs or "OGC:CRS84", options, origin)
    if is_local and not options.units:
        drawing.notes.append(Text("the coordinates are not degrees, so they were taken as metres."))
    credit = as_name(data.get("credit"))
    if credit:
        drawing.form_keys["credit"] = credit
    return drawing


def _named_crs(data: Any) -> str | None:
    """The coordinate system that a file names, as files did before the standard fixed one."""
    crs = data.get("crs") or {}
    properties = crs.get("properties") or {}
    if properties.get("name"):
        return str(properties["name"])
    if "code" in properties:
        return f"EPSG:{properties['code']}"
    return None


def _own_origin(data: Any) -> Point | None:
    """Our export says round which place it was flattened, so that every point comes back as it was."""
    match data.get("origin"):
        case [float(longitude), float(latitude)] if are_degrees([(longitude, latitude)]):
            return longitude, latitude
    return None


def _check_local_grid(file: File, points: list[Point]) -> None:
    if not all(abs(x) < _LOCAL_GRID_M and abs(y) < _LOCAL_GRID_M for x, y in points):
        cause = Text(
            "the coordinates are not degrees, and the file names no projection. "
            "Give it, as in --crs EPSG:32632."
        )
        raise file.error(cause)


def _features(item: Any, tags: Tags) -> Iterator[Feature]:
    """The lines and points in any GeoJSON object. `tags` are those of the feature around it."""
    if not item:
        return
    match item["type"].strip().lower():
        case "featurecollection" | "geometrycollection":
            members = item["features"] if "features" in item else item["geometries"]
            for member in members:
                yield from _features(member, tags)
        case "feature":
            yield from _features(item.get("geometry"), as_tags(item.get("properties") or {}))
        case "point":
            yield from _point_features([item["coordinates"]], tags)
        case "multipoint":
            yield from _point_features(item["coordinates"], tags)
        case "linestring":
            yield from _line_features([item["coordinates"]], tags)
        case "multilinestring":
            yield from _line_features(item["coordinates"], tags)
        case "polygon" | "multipolygon":
            yield Feature([], tags)
        case "null":
            pass
        case _:  # to skip it might be to lose track
            raise ValueError(f"type “{item['type']}”")


def _point_features(positions: Sequence[Any], tags: Tags) -> list[Feature]:
    return [feature_at([position], tags) for position in positions if position]


def _line_features(lines: Sequence[Any], tags: Tags) -> list[Feature]:
    return [feature_at(line, tags) for line in lines if len(line) > 1]


def feature_at(positions: Sequence[Any], tags: Tags) -> Feature:
    """The feature with these positions. Raises `ValueError` for one that no map can have."""
    points = [(float(x), float(y)) for x, y, *_ in positions]
    for x, y in points:
        if not (abs(x) < 1e10 and abs(y) < 1e10):
            raise ValueError(str((x, y)))
    return Feature(points, tags, _heights_m(positions))


def _heights_m(positions: Sequence[Any]) -> list[float]:
    """Those of all positions, or none. Files have null, NaN or a huge number where they know none."""
    try:
        heights_m = [float(height) for _, _, height, *_ in positions]
    except (TypeError, ValueError):
        return []
    if all(abs(height_m) < _HIGHEST_M for height_m in heights_m):
        return heights_m
    return []


def with_layers(features: list[Feature], table: str = "—", names_table: bool = False) -> list[Feature]:
    """The features of one table, each with its class as its layer, or else with the table's name."""
    class_key = _class_key([feature for feature in features if feature.is_line])
    layered = []
    for feature in features:
        layer = _class_of(feature.tags, class_key)
        if layer and names_table:
            layer = f"{as_name(table)}: {layer}"
        layered.append(feature._replace(layer=layer or as_name(table)))
    return layered


def drawing_of(
    file: File, features: list[Feature], crs: str, options: Options, origin: Point | None = None
) -> Drawing:
    """The features that are track or marks on it, in metres."""
    drawing = Drawing(steepest_diamond_deg=_STEEPEST_DIAMOND_DEG)
    lines = [feature for feature in features if feature.is_line]
    present = list(dict.fromkeys(line.layer for line in lines))
    track_layers = likely_track(present)
    for feature in features:
        could_be_track = not present or feature.layer in track_layers
        if not feature.points and could_be_track:
            drawing.unread.add(Text("areas"))
    drawing.choose_layers(file, present, _wanted_layers(options, present))
    kept = [line for line in lines if drawing.layers[line.layer]]
    kept += [feature for feature in features if len(feature.points) == 1 and _is_on_track(feature.tags)]
    check_points(file, sum(len(feature.points) for feature in kept))
    kept, drawing.form_keys["origin"] = in_metres(file, kept, crs, options, origin)
    for feature in kept:
        if feature.is_line:
            drawing.strokes.append(stroke_of(feature.points, feature.heights_m, feature.tags, drawing.unread))
            continue
        drawing.form_keys |= layout_keys(feature.tags, drawing.unread)
        if feature.tags.get("railway") in (RETARDER, CREST):
            drawing.devices.append(Device(feature.tags["railway"], feature.points[0]))
        mark = mark_of(feature.tags, drawing.unread)
        if mark:
            drawing.marks.append((feature.points[0], mark))
    if any("osm_id" in line.tags or "@id" in line.tags for line in lines):
        drawing.form_keys["credit"] = CREDIT
    return drawing


def _wanted_layers(options: Options, present: list[str]) -> list[str]:
    """The layers that the user names. A table's name stands for all the classes in it."""
    wanted = []
    for name in options.layers:
        of_table = [layer for layer in present if layer.casefold().startswith(f"{name.casefold()}: ")]
        wanted += of_table or [name]
    return wanted


def _is_on_track(tags: Tags) -> bool:
    return "element" in tags or tags.get("railway") in ON_TRACK


def _class_key(lines: list[Feature]) -> str:
    """The attribute that acts as a drawing's layers do: the first usual one that has text, not numbers."""
    for key in _CLASS_KEYS:
        values = [line.tags[key] for line in lines if key in line.tags]
        if not all(value.lstrip("-").isdigit() for value in values):
            return key
    return ""


def _class_of(tags: Tags, class_key: str) -> str:
    name = as_name(tags.get(class_key))
    if name:
        return name
    for other in "highway", "waterway", "building":
        if other in tags:
            return other
    return ""
