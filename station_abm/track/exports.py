"""A layout for CAD and GIS programs. Importing either file again gives the same lengths and connections."""

import io
import json
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from station_abm.track.build import given_post_m
from station_abm.track.form import SIGNAL_KEYS, Dimensions, GeneralForm, LinkForm, TurnoutForm
from station_abm.track.importers.dxf import APPLICATION, POSTS_LAYER
from station_abm.track.importers.geography import plane
from station_abm.track.layout import Joint, Layout, Track
from station_abm.track.path import Rail
from station_abm.track.polylines import Point, distances, heading, rounded
from station_abm.track.relief import Relief

_LAYER_COLOURS = {"TRACKS": 7, "TRACK_LINKS": 8, "BUFFER_STOPS": 1, "TURNOUTS": 5, "NAMES": 3, POSTS_LAYER: 1}
_LAYER_OF = {"track": "TRACKS", "link": "TRACK_LINKS", "buffer": "BUFFER_STOPS"}  # the rest are turnouts
_TEXT_HEIGHT_M = 2
_POST_RADIUS_M = 0.4
_INSUNITS_METRES = 6
_TRUE_M = 0.005  # a line that misses its rail's length by more is given a scale
_XDATA_LETTERS = 110  # a text holds 255 bytes, and a letter may take two
_XDATA_TEXT = 1000  # DXF's group code for a text in extended data


class _Element(NamedTuple):
    """A line or one point, and what is known of it."""

    points: list[Point]
    properties: dict[str, Any]

    @property
    def is_line(self) -> bool:
        return len(self.points) > 1


def as_geojson(form: GeneralForm, layout: Layout) -> bytes:
    """A GeoJSON file. It knows only longitude and latitude, so a layout with no `origin` is put at 0°, 0°."""
    if form.origin:
        projection = plane(form.origin)
        zero: Point = (0, 0)
    else:
        projection = plane((0, 0))
        zero = rounded(min(rail.points[0] for rail in layout.rails.values()))
    features = []
    for element in _elements(form, layout):
        places = _in_degrees(element.points, zero, projection)
        geometry: dict[str, Any] = {"type": "Point", "coordinates": places[0]}
        if element.is_line:
            geometry = {"type": "LineString", "coordinates": places}
        features.append(_json({"type": "Feature", "properties": element.properties, "geometry": geometry}))
    # The collection is put together by hand, so that each feature has a line of its own.
    origin = form.origin or (0.0, 0.0)
    head = _json(
        {"type": "FeatureCollection", "name": layout.name, "credit": layout.credit, "origin": origin}
    )
    lines = [head.removesuffix("}") + ', "features": [', ",\n".join(features), "]}", ""]
    return "\n".join(lines).encode()


def _in_degrees(points: list[Point], zero: Point, projection: Any) -> list[Point]:
    """The longitude and latitude of each point, if `zero` lies at the centre of the projection."""
    zero_x, zero_y = zero
    xs = [x - zero_x for x, _ in points]
    ys = [y - zero_y for _, y in points]
    longitudes, latitudes = projection(xs, ys, inverse=True)
    places = zip(longitudes, latitudes, strict=True)
    return [(round(longitude, 9), round(latitude, 9)) for longitude, latitude in places]


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def as_dxf(form: GeneralForm, layout: Layout) -> bytes:
    """A DXF file in metres: a polyline for each rail, and a point for each turnout and buffer stop."""
    import ezdxf.filemanagement

    document: Any = ezdxf.filemanagement.new("R2010", units=_INSUNITS_METRES)
    document.appids.add(APPLICATION)
    if layout.credit:
        document.header.custom_vars.append("credit", layout.credit)
    for layer, colour in _LAYER_COLOURS.items():
        document.layers.add(layer, color=colour)
    space = document.modelspace()
    for element in _elements(form, layout):
        _draw_element(space, element)
    for track in layout.tracks.values():
        _draw_name_and_posts(space, track)
    _fit_view(document, layout)
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _draw_element(space: Any, element: _Element) -> None:
    kind = element.properties["element"]
    attributes = {"layer": _LAYER_OF.get(kind, "TURNOUTS")}
    if element.is_line:
        entity = space.add_lwpolyline(element.points, dxfattribs=attributes)
    else:
        entity = space.add_point(element.points[0], attributes)
    extended_data = []
    for key, value in element.properties.items():
        text = str(value)
        for start in range(0, len(text), _XDATA_LETTERS):  # a long one goes on under the same key
            extended_data.append((_XDATA_TEXT, f"{key}={text[start : start + _XDATA_LETTERS]}"))
    entity.set_xdata(APPLICATION, extended_data)
    if not element.is_line and kind not in ("buffer", "joint"):
        _draw_text(space, element.properties["name"], element.points[0], 0, "TURNOUTS", "TOP_CENTER")


def _draw_name_and_posts(space: Any, track: Track) -> None:
    middle_m = (track.from_m + track.to_m) / 2
    middle = track.rail.point(middle_m)
    along = heading([middle, track.rail.point(middle_m + 1)])
    _draw_text(space, f"{track.name} ({track.length_m:.0f} m)", middle, along, "NAMES", "BOTTOM_CENTER")
    for at_m in track.from_m, track.to_m:
        if 0 < at_m < track.rail.length_m:
            space.add_circle(track.rail.point(at_m), _POST_RADIUS_M, {"layer": POSTS_LAYER})


def _draw_text(space: Any, text: str, point: Point, radians: float, layer: str, alignment: str) -> None:
    from ezdxf.enums import TextEntityAlignment

    upright_deg = math.degrees(math.remainder(radians, math.pi))
    entity = space.add_text(text, height=_TEXT_HEIGHT_M, rotation=upright_deg, dxfattribs={"layer": layer})
    entity.set_placement(point, align=TextEntityAlignment[alignment])
    entity.set_xdata(APPLICATION, [(_XDATA_TEXT, "element=label")])


def _fit_view(document: Any, layout: Layout) -> None:
    """Make the drawing open with the whole layout in view."""
    points = [point for rail in layout.rails.values() for point in rail.points]
    xs, ys = zip(*points, strict=True)
    width_m = max(xs) - min(xs)
    height_m = max(ys) - min(ys)
    centre = sum(xs) / len(xs), sum(ys) / len(ys)
    document.set_modelspace_vport(max(height_m, width_m / 1.5), centre)


def _elements(form: GeneralForm, layout: Layout) -> Iterator[_Element]:
    for rail_form, rail in zip([*form.tracks, *form.links], layout.rails.values(), strict=True):
        points = [rounded(point) for point in rail.points]
        properties = _rail_properties(rail, rail_form, distances(points)[-1], layout)
        yield _Element(points, properties | _relief_properties(rail, rail_form, layout))
    for turnout, joint in zip(form.turnouts, layout.joints.values(), strict=True):
        yield _Element([rounded(joint.point)], _joint_properties(joint, turnout, form, layout))
    for way in layout.buffers:
        yield _Element([rounded(way.points[-1])], {"element": "buffer"})


def _rail_properties(rail: Rail, rail_form: LinkForm, drawn_m: float, layout: Layout) -> dict[str, Any]:
    properties: dict[str, Any] = {"element": "link", "name": rail.name, "length_m": round(rail.length_m, 3)}
    track = layout.tracks.get(rail.name)
    if track:
        properties |= {"element": "track", "useful_m": round(track.length_m, 3), "role": track.role}
        properties |= rail_form.model_dump(include={"park"})
    if drawn_m and abs(drawn_m - rail.length_m) > _TRUE_M:
        properties["scale"] = round(rail.length_m / drawn_m, 9)
    properties |= {
        "end_a": rail_form.A,
        "end_b": rail_form.B,
        "lead": rail.name in layout.leads,
        "speed_kmh": rail.speed_kmh,
        "main": rail.main,
    }
    given = {key: value for key, value in properties.items() if value}
    return given | rail_form.model_dump(include=set(SIGNAL_KEYS), exclude_none=True)


def _relief_properties(rail: Rail, rail_form: LinkForm, layout: Layout) -> dict[str, Any]:
    """Lists are written as JSON texts, which any table can hold."""
    keys = Relief.of(rail, rail_form, layout.humps).form_keys()
    if not rail_form.points:  # or the drawing that we made up would give the curves
        keys["curve_deg"] = rail.curve_deg
    return {key: _json(value) if isinstance(value, list | dict) else value for key, value in keys.items()}


def _joint_properties(
    joint: Joint, turnout: TurnoutForm, form: GeneralForm, layout: Layout
) -> dict[str, Any]:
    """A post that is not given is measured again, and the clearance makes it come out the same."""
    sized = form.sized(turnout)
    properties: dict[str, Any] = {"element": joint.kind, "name": joint.name, "control": sized.control}
    properties |= form.model_dump(include={"clearance_m", "spacing_m"})
    if joint.kind == "joint":
        return properties
    keys = set(Dimensions.model_fields)
    if form.is_drawn:  # the rest are measured
        keys &= turnout.model_fields_set | form.turnout.model_fields_set
    properties |= sized.model_dump(include=keys, exclude_none=True)
    post_m = given_post_m(form, layout.graph, joint, turnout)
    if post_m is not None:
        properties["post_m"] = round(post_m, 6)
    if joint.kind == "single-slip":
        slip_heading = heading(joint.ports["a1"].points, over_m=30)
        properties["slip_deg"] = round(math.degrees(slip_heading), 2)
    return properties
