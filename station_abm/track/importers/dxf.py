"""DXF: the lines, arcs, polylines, ellipses and splines of the model space, through any blocks."""

import logging
import math
import re
import struct
from itertools import pairwise
from typing import Any

from station_abm.errors import InputError
from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.drawing import Drawing, Label, likely_track
from station_abm.track.importers.dxf_entities import (
    OnLayer,
    is_buffer_stop,
    model_entities,
    open_document,
    plain,
)
from station_abm.track.importers.options import METRES_IN, Options
from station_abm.track.importers.osm_tags import Tags
from station_abm.track.importers.parsing import as_name, check_points, reading
from station_abm.track.importers.properties import layout_keys, mark_of, stroke_of
from station_abm.track.importers.survey import Mark
from station_abm.track.polylines import Point, angle, distances, heading, rounded

APPLICATION = "STATION_ABM"  # our export keeps names, roles and kinds in extended data under this name
POSTS_LAYER = "POSTS"  # on which it draws the clearance posts, as circles
_SAG_M = 0.01  # of a chord that stands for an arc
_SMALLEST_LOOP_M = 150  # round; a closed line that is shorter is a symbol
_SMALLEST_STATION_M = 20  # across
_LARGEST_STATION_M = 1_000_000
_CURVES = "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"
# Objects that are never track. Any other that is not a curve is named as unread.
_ANNOTATIONS = {
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "ATTDEF",
    "POINT",
    "INSERT",
    "HATCH",
    "SOLID",
    "WIPEOUT",
    "VIEWPORT",
}
_ANNOTATIONS |= {"DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "TOLERANCE", "ACAD_TABLE"}
_FRAME_VERTEX = 16  # the flag of a smoothed polyline's control points, which are not on the curve
# By $INSUNITS.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm"}
_OTHER_METRES = {3: 1609.344, 15: 10, 16: 100, 21: 1200 / 3937}  # the last is the US survey foot
_TURNOUT = re.compile(r"turnout|switch|weiche|wissel|стрел|стріл", re.IGNORECASE)


def read_dxf(file: File, options: Options) -> Drawing:
    """The lines of a DXF file's track layers, in metres, and its visible texts and buffer stops."""
    import ezdxf

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    drawing = Drawing()
    with reading(file, ezdxf.DXFError, struct.error, StopIteration, AssertionError, OSError):
        document = open_document(file)
        entities = model_entities(file, document, drawing.unread)
        hidden = _hidden_layers(document)
        curves = [shown for shown in entities if _is_curve(shown.entity)]
        present = list(dict.fromkeys(curve.layer for curve in curves))
        _note_unread(drawing, entities, hidden, options)
        drawing.choose_layers(file, present, options.layers, hidden, _own_layers(document, curves))
        unit_m = _metres_in_unit(file, document, options)
        _add_strokes(file, drawing, curves, unit_m)
        for shown in entities:
            if shown.layer.casefold() not in hidden or drawing.layers.get(shown.layer):
                _annotate(drawing, shown, unit_m)
        credit = as_name(plain(document.header.custom_vars.get("credit", "")))
        if credit:
            drawing.form_keys["credit"] = credit
    _check_size(file, drawing)
    return drawing


def _hidden_layers(document: Any) -> set[str]:
    hidden = [layer for layer in document.layers if layer.is_off() or layer.is_frozen()]
    return {as_name(plain(layer.dxf.name)).casefold() for layer in hidden}


def _own_layers(document: Any, curves: list[OnLayer]) -> list[str]:
    """The layer of posts in our own export, unless something else has been drawn on it."""
    kinds = {curve.entity.dxftype() for curve in curves if curve.layer == POSTS_LAYER}
    if APPLICATION in document.appids and kinds == {"CIRCLE"}:
        return [POSTS_LAYER]
    return []


def _is_curve(entity: Any) -> bool:
    if entity.dxftype() == "POLYLINE":  # which may also be a mesh
        return entity.is_2d_polyline or entity.is_3d_polyline
    return entity.dxftype() in _CURVES


def _note_unread(drawing: Drawing, entities: list[OnLayer], hidden: set[str], options: Options) -> None:
    """Count the objects that could be track, unless their layer is hidden or named like something else."""
    wanted = {name.casefold() for name in options.layers}
    for entity, layer, _ in entities:
        if _is_curve(entity) or entity.dxftype() in _ANNOTATIONS:
            continue
        if layer.casefold() in wanted or (layer.casefold() not in hidden and likely_track([layer])):
            drawing.unread.add(Text("{kind} on layer {layer}", kind=as_name(entity.dxftype()), layer=layer))


def _metres_in_unit(file: File, document: Any, options: Options) -> float:
    code = 0
    if b"$INSUNITS" in file.data:  # else the library gives its own default
        code = document.header.get("$INSUNITS", 0)
    units = options.units or _UNITS.get(code)
    if units:
        return METRES_IN[units]
    if code not in _OTHER_METRES:
        cause = Text(
            "the drawing doesn't say its units. Set INSUNITS in the CAD program, "
            "or give them, as in --units m."
        )
        raise file.error(cause)
    return _OTHER_METRES[code]


def _add_strokes(file: File, drawing: Drawing, curves: list[OnLayer], unit_m: float) -> None:
    point_count = 0
    for entity, layer, clip in curves:
        if not drawing.layers[layer]:
            continue
        vertices = _flattened(file, entity, unit_m)
        point_count += len(vertices)
        check_points(file, point_count)
        if len(vertices) < 2:
            continue
        if _is_outline([_point(vertex, unit_m) for vertex in vertices]):
            drawing.unread.add(Text("closed outlines on layer {layer}", layer=layer))
            continue
        for part in _clipped(vertices, clip):
            points = [_point(vertex, unit_m) for vertex in part]
            heights_m = [vertex.z * unit_m for vertex in part]
            drawing.strokes.append(stroke_of(points, heights_m, _own_tags(entity), drawing.unread))


def _clipped(vertices: list[Any], clip: Any) -> list[list[Any]]:
    """The parts of a line that are shown."""
    import shapely
    from ezdxf.math import Vec3

    if clip is None:
        return [vertices]
    shown = shapely.LineString([vertex.xyz for vertex in vertices]).intersection(clip)
    parts = [Vec3.list(part.coords) for part in shapely.get_parts(shown)]
    return [part for part in parts if len(part) > 1]


def _flattened(file: File, entity: Any, unit_m: float) -> list[Any]:
    """The vertices of the chords that stand for a curve, in the drawing's units."""
    from ezdxf.path import make_path

    if entity.dxftype() == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if entity.dxftype() == "POLYLINE":
        on_curve = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _FRAME_VERTEX]
        if on_curve:
            entity.vertices[:] = on_curve
    path = make_path(entity)
    corners = [_point(corner, unit_m) for corner in path.control_vertices()]
    length_m = distances(corners)[-1]
    if length_m > 10 * _LARGEST_STATION_M:
        raise _implausible(file, length_m)
    return list(path.flattening(_SAG_M / unit_m, segments=2))


def _point(vertex: Any, unit_m: float) -> Point:
    x = vertex.x * unit_m
    y = vertex.y * unit_m
    if not (abs(x) < 1e12 and abs(y) < 1e12):
        raise ValueError(f"{x}, {y}")
    return rounded((x, y))


def _is_outline(points: list[Point]) -> bool:
    """Closed, and too small or too sharp for a train: a frame, a building or a symbol."""
    if points[0] != points[-1]:
        return False
    headings = [heading([start, stop]) for start, stop in pairwise(points) if start != stop]
    sharpest = max((angle(before, after) for before, after in pairwise(headings)), default=math.pi)
    return sharpest > math.pi / 4 or distances(points)[-1] < _SMALLEST_LOOP_M


def _own_tags(entity: Any) -> Tags:
    """What our own export has written into an entity's extended data."""
    tags: Tags = {}
    if entity.has_xdata(APPLICATION):
        for tag in entity.get_xdata(APPLICATION):
            key, _, value = plain(str(tag.value)).partition("=")
            tags[key] = tags.get(key, "") + value  # a long one comes in parts
    return tags


def _annotate(drawing: Drawing, shown: OnLayer, unit_m: float) -> None:
    """Add an entity to the drawing's marks or labels, if it is one."""
    entity = shown.entity
    match entity.dxftype():
        case "POINT" if _is_shown(entity.dxf.location, shown):
            tags = _own_tags(entity)
            drawing.form_keys |= layout_keys(tags, drawing.unread)
            mark = mark_of(tags, drawing.unread)
            if mark:
                drawing.marks.append((_point(entity.dxf.location, unit_m), mark))
        case "INSERT" if is_buffer_stop(entity):
            place = entity.ocs().to_wcs(entity.dxf.insert)
            if _is_shown(place, shown):
                drawing.marks.append((_point(place, unit_m), Mark(buffer=True)))
        case "TEXT" | "ATTRIB" | "MTEXT" if not entity.has_xdata(APPLICATION):
            place = _text_place(entity)
            text = _first_line(entity)
            if text and _is_shown(place, shown):
                of_turnout = bool(_TURNOUT.search(shown.layer))
                drawing.labels.append(Label(_point(place, unit_m), text, of_turnout))


def _is_shown(place: Any, shown: OnLayer) -> bool:
    import shapely

    return shown.clip is None or bool(shapely.intersects_xy(shown.clip, place.x, place.y))


def _first_line(entity: Any) -> str:
    if entity.dxftype() == "MTEXT":  # whose own codes start with a backslash too
        entity.text = plain(entity.text)
    first_line, _, _ = plain(entity.plain_text()).strip().partition("\n")
    return as_name(first_line)


def _text_place(entity: Any) -> Any:
    if entity.dxftype() == "MTEXT":
        return entity.dxf.insert
    _, anchor, _ = entity.get_placement()
    return entity.ocs().to_wcs(anchor)


def _check_size(file: File, drawing: Drawing) -> None:
    if not drawing.strokes:
        raise drawing.no_lines(file)
    points = [point for stroke in drawing.strokes for point in stroke.points]
    xs, ys = zip(*points, strict=True)
    across_m = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
    if not _SMALLEST_STATION_M <= across_m <= _LARGEST_STATION_M:
        raise _implausible(file, across_m)


def _implausible(file: File, across_m: float) -> InputError:
    cause = Text(
        "in its units the drawing is {metres} m across, which is no station. "
        "Give the right ones, as in --units m.",
        metres=across_m,
    )
    return file.error(cause)
