"""DXF: the lines, arcs, polylines, ellipses and splines of the model space, through any blocks."""

import io
import logging
import math
import re
import struct
from collections.abc import Iterator
from typing import Any

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.drawing import Drawing, Label
from station_abm.track.importers.options import METRES_IN, Options
from station_abm.track.importers.parsing import as_name, check_points, damaged, reading
from station_abm.track.importers.properties import Tags, mark_of, stroke_of
from station_abm.track.importers.survey import Mark
from station_abm.track.path import Point, angle, distances, heading, rounded

APPLICATION = "STATION_ABM"  # our export keeps names, roles and kinds in extended data under this name
BINARY = b"AutoCAD Binary DXF"
MAX_ENTITIES = 200_000  # with every block unpacked
MAX_NESTING = 16
_SAG_M = 0.01  # of a chord that stands for an arc
_SMALLEST_LOOP_M = 150  # round; a closed line that is shorter is a symbol
_PLAUSIBLE_M = 20, 1_000_000  # across a station
_CURVES = "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"
# By $INSUNITS. The last is the US survey foot.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm"}
_OTHER_METRES = {3: 1609.344, 15: 10, 16: 100, 21: 1200 / 3937}
_BUFFER = re.compile(r"buffer|bumper|prellbock|stootblok|упор", re.IGNORECASE)
_TURNOUT = re.compile(r"turnout|switch|weiche|wissel|стрел|стріл", re.IGNORECASE)


def read_dxf(file: File, options: Options) -> Drawing:
    import ezdxf

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    drawing = Drawing()
    with reading(file, ezdxf.DXFError, struct.error, StopIteration, AssertionError, OSError):
        document = _document(file)
        space = document.modelspace()
        if _unpacked_count(file, space, {}, 0) > MAX_ENTITIES:
            raise file.error(_too_many())
        found = list(_unpacked(space, "0"))
        hidden = {
            layer.dxf.name.casefold() for layer in document.layers if layer.is_off() or layer.is_frozen()
        }
        curves = [(entity, layer) for entity, layer in found if entity.dxftype() in _CURVES]
        present = list(dict.fromkeys(layer for _, layer in curves))
        drawing.choose_layers(file, present, options.layers, hidden)
        scale, count = _metres_in_unit(file, document, options), 0
        for entity, layer in curves:
            if drawing.layers[layer] and (places := _flattened(file, entity, scale)):
                check_points(file, count := count + len(places))
                points = [_point(place, scale) for place in places]
                height_m = scale * sum(place.z for place in places) / len(places)
                if not _is_outline(points):
                    drawing.strokes.append(stroke_of(points, _own_tags(entity), height_m))
        for entity, layer in found:
            if layer.casefold() not in hidden:
                _annotate(drawing, entity, layer, scale)
        if credit := as_name(document.header.custom_vars.get("credit")):
            drawing.given["credit"] = credit
    _check_size(file, drawing)
    return drawing


def _document(file: File) -> Any:
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    if b"EOF" not in file.data[-200:].upper():  # the library would mend this, and lose track unnoticed
        raise file.error(damaged("EOF"))
    if (
        len(re.findall(rb"[\r\n] {0,5}0 ?\r?[\r\n][A-Z]", file.data)) > 2 * MAX_ENTITIES
    ):  # reading them would take minutes
        raise file.error(_too_many())
    if file.data.startswith(BINARY):
        return Document.load(binary_tags_loader(file.data))
    lines = file.data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\r\n", b"\n").splitlines()
    return recover.read(io.BytesIO(b"".join(line.rstrip(b" \t") + b"\n" for line in lines)))[0]


def _metres_in_unit(file: File, document: Any, options: Options) -> float:
    code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in file.data else 0
    if units := options.units or _UNITS.get(code):
        return METRES_IN[units]
    if code not in _OTHER_METRES:
        raise file.error(
            Text(
                "the drawing doesn't say its units. Set INSUNITS in the CAD program, "
                "or give them, as in --units m."
            )
        )
    return _OTHER_METRES[code]


def _unpacked_count(file: File, entities: Any, known: dict[str, int], depth: int) -> int:
    if depth > MAX_NESTING:
        raise file.error(_too_many())
    count = 0
    for entity in entities:
        count += 1
        if entity.dxftype() == "INSERT":
            if (name := entity.dxf.name) not in known:
                known[name] = _unpacked_count(file, entity.block() or (), known, depth + 1)
            copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
            count += (known[name] + len(entity.attribs) + 1) * copies
        elif entity.dxftype() in ("LWPOLYLINE", "POLYLINE", "SPLINE") and depth:  # each copy takes memory
            count += (entity.control_point_count() if entity.dxftype() == "SPLINE" else len(entity)) // 10
    return count


def _unpacked(entities: Any, outer_layer: str) -> Iterator[tuple[Any, str]]:
    """Each with its layer. What a block has on layer 0 takes the layer on which the block is inserted."""
    for entity in entities:
        if not entity.is_supported_dxf_attrib("layer") or entity.dxf.get("invisible"):
            continue
        layer = outer_layer if entity.dxf.layer == "0" else as_name(entity.dxf.layer) or "0"
        if entity.dxftype() != "INSERT":
            yield entity, layer
            continue
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield copy, layer
            if copy.block() is not None and not _BUFFER.search(copy.dxf.name):
                yield from _unpacked([*copy.attribs, *copy.virtual_entities()], layer)


def _flattened(file: File, entity: Any, scale: float) -> list[Any]:
    from ezdxf.path import make_path

    if entity.dxftype() == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if entity.dxftype() == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
        return []  # a mesh
    path = make_path(entity)
    corners = [_point(corner, scale) for corner in path.control_vertices()]
    if len(corners) > 1 and distances(corners)[-1] > _PLAUSIBLE_M[1] * 10:
        raise file.error(_implausible(distances(corners)[-1]))
    return list(path.flattening(_SAG_M / scale, segments=2))


def _point(place: Any, scale: float) -> Point:
    x, y = place.x * scale, place.y * scale
    if not (abs(x) < 1e12 and abs(y) < 1e12):
        raise ValueError(f"{x}, {y}")
    return rounded((x, y))


def _is_outline(points: list[Point]) -> bool:
    """Closed, and too small or too sharp for a train: a frame, a building or a symbol."""
    if len(points) < 2 or points[0] != points[-1]:
        return len(points) < 2
    headings = [heading(points[i : i + 2]) for i in range(len(points) - 1) if points[i] != points[i + 1]]
    sharpest = max(map(angle, headings, headings[1:]), default=math.pi)
    return sharpest > math.pi / 4 or distances(points)[-1] < _SMALLEST_LOOP_M


def _own_tags(entity: Any) -> Tags:
    texts = [tag.value for tag in entity.get_xdata(APPLICATION)] if entity.has_xdata(APPLICATION) else []
    return {key: value for key, _, value in (str(text).partition("=") for text in texts)}


def _annotate(drawing: Drawing, entity: Any, layer: str, scale: float) -> None:
    match entity.dxftype():
        case "POINT" if mark := mark_of(_own_tags(entity)):
            drawing.marks.append((_point(entity.dxf.location, scale), mark))
        case "INSERT" if _BUFFER.search(entity.dxf.name):
            drawing.marks.append((_point(entity.ocs().to_wcs(entity.dxf.insert), scale), Mark(buffer=True)))
        case "TEXT" | "ATTRIB" | "MTEXT" if not entity.has_xdata(APPLICATION):
            is_block = entity.dxftype() == "MTEXT"
            place = entity.dxf.insert if is_block else entity.ocs().to_wcs(entity.get_placement()[1])
            if text := as_name(entity.plain_text().strip().partition("\n")[0]):
                drawing.labels.append(Label(_point(place, scale), text, bool(_TURNOUT.search(layer))))


def _check_size(file: File, drawing: Drawing) -> None:
    if not drawing.strokes:
        raise file.error(Text("the file has no lines, so no track. Export the tracks' axes."))
    xs, ys = zip(*(point for stroke in drawing.strokes for point in stroke.points), strict=True)
    across_m = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
    if not _PLAUSIBLE_M[0] <= across_m <= _PLAUSIBLE_M[1]:
        raise file.error(_implausible(across_m))


def _implausible(across_m: float) -> Text:
    return Text(
        "in its units the drawing is {metres} m across, which is no station. "
        "Give the right ones, as in --units m.",
        metres=across_m,
    )


def _too_many() -> Text:
    return Text(
        "with its blocks unpacked, the drawing is over the limit of {n} objects or {depth} levels. "
        "Save the tracks alone.",
        n=MAX_ENTITIES,
        depth=MAX_NESTING,
    )
