"""A layout for CAD and GIS programs. Importing either file again gives the same lengths and connections."""

import io
import json
import math
from collections.abc import Iterator
from typing import Any

from station_abm.track.form import GeneralForm
from station_abm.track.importers.dxf import APPLICATION
from station_abm.track.importers.geography import plane
from station_abm.track.layout import Layout
from station_abm.track.path import Point, Way, heading, rounded

_LAYERS = {"track": ("TRACKS", 7), "link": ("TRACK_LINKS", 8), "buffer": ("BUFFER_STOPS", 1)}  # with a colour
_TURNOUTS, _NAMES, _POSTS = ("TURNOUTS", 5), ("NAMES", 3), ("POSTS", 1)
_TEXT_M = 2

Element = tuple[list[Point], dict[str, Any]]  # a line or one point, and what is known of it


def as_geojson(form: GeneralForm, layout: Layout) -> bytes:
    """GeoJSON knows only longitude and latitude, so a layout with no `origin` is put at 0°, 0°."""
    surface, shift = plane(form.origin or (0, 0)), (0, 0) if form.origin else _corner(layout)
    features = []
    for points, known in _elements(form, layout):
        xs, ys = zip(*((x - shift[0], y - shift[1]) for x, y in points), strict=True)
        places = [
            [round(degrees, 9) for degrees in place]
            for place in zip(*surface(xs, ys, inverse=True), strict=True)
        ]
        geometry = (
            {"type": "LineString", "coordinates": places}
            if places[1:]
            else {"type": "Point", "coordinates": places[0]}
        )
        features.append(
            json.dumps({"type": "Feature", "properties": known, "geometry": geometry}, ensure_ascii=False)
        )
    head = json.dumps(
        {"type": "FeatureCollection", "name": layout.name, "credit": layout.credit}, ensure_ascii=False
    )
    return (f'{head[:-1]}, "features": [\n' + ",\n".join(features) + "\n]}\n").encode()


def as_dxf(form: GeneralForm, layout: Layout) -> bytes:
    """In metres: a polyline for each rail, and a point for each turnout and buffer stop."""
    import ezdxf.filemanagement
    from ezdxf.enums import TextEntityAlignment

    document: Any = ezdxf.filemanagement.new("R2010", units=6)
    document.appids.add(APPLICATION)
    if layout.credit:
        document.header.custom_vars.append("credit", layout.credit)
    for name, colour in (*_LAYERS.values(), _TURNOUTS, _NAMES, _POSTS):
        document.layers.add(name, color=colour)
    space = document.modelspace()

    def write(text: str, point: Point, radians: float, layer: str, align: Any) -> None:
        degrees = math.degrees(math.remainder(radians, math.pi))
        entity = space.add_text(text, height=_TEXT_M, rotation=degrees, dxfattribs={"layer": layer})
        entity.set_placement(point, align=align).set_xdata(APPLICATION, [(1000, "element=label")])

    for points, known in _elements(form, layout):
        attributes = {"layer": _LAYERS.get(known["element"], _TURNOUTS)[0]}
        entity = (
            space.add_lwpolyline(points, dxfattribs=attributes)
            if points[1:]
            else space.add_point(points[0], attributes)
        )
        entity.set_xdata(APPLICATION, [(1000, f"{key}={value}"[:250]) for key, value in known.items()])
        if not points[1:] and known["element"] not in ("buffer", "joint"):
            write(known["name"], points[0], 0, _TURNOUTS[0], TextEntityAlignment.TOP_CENTER)
    for track in layout.tracks.values():
        middle_m = (track.from_m + track.to_m) / 2
        middle = [track.rail.point(middle_m), track.rail.point(middle_m + 1)]
        write(
            f"{track.name} ({track.length_m:.0f} m)",
            middle[0],
            heading(middle),
            _NAMES[0],
            TextEntityAlignment.BOTTOM_CENTER,
        )
        for post_m in (at_m for at_m in (track.from_m, track.to_m) if 0 < at_m < track.rail.length_m):
            space.add_circle(track.rail.point(post_m), 0.4, {"layer": _POSTS[0]})
    xs, ys = zip(*(point for rail in layout.rails.values() for point in rail.points), strict=True)
    document.set_modelspace_vport(
        max(max(ys) - min(ys), (max(xs) - min(xs)) / 1.5), (sum(xs) / len(xs), sum(ys) / len(ys))
    )
    stream = io.StringIO()
    document.write(stream)
    return document.encode(stream.getvalue())


def _elements(form: GeneralForm, layout: Layout) -> Iterator[Element]:
    for rail in layout.rails.values():
        track = layout.tracks.get(rail.name)
        known = {
            "element": "track" if track else "link",
            "name": rail.name,
            "length_m": round(rail.length_m, 3),
            "useful_m": track and round(track.length_m, 3),
            "role": track and track.role,
            "lead": rail.name in layout.leads,
            "speed_kmh": rail.speed_kmh,
            "gradient_permille": rail.gradient_permille,
            "main": rail.main,
        }
        yield [*map(rounded, rail.points)], {key: value for key, value in known.items() if value}
    is_drawn = any(rail.points for rail in (*form.tracks, *form.links))
    for turnout, joint in zip(map(form.sized, form.turnouts), layout.joints.values(), strict=True):
        post_m = turnout.post_m or (
            None if is_drawn else turnout.l_dp + turnout.a0 * ("a1" not in joint.ports)
        )
        known = {"element": joint.kind, "name": joint.name, "control": turnout.control, "post_m": post_m}
        if joint.kind == "single-slip":
            known["slip_deg"] = round(math.degrees(heading(_points(joint.ports["a1"]), 30)), 2)
        yield [rounded(joint.point)], {key: value for key, value in known.items() if value is not None}
    for way in layout.buffers:
        yield [rounded(_points(way)[-1])], {"element": "buffer"}


def _points(way: Way) -> list[Point]:
    return list(way.rail.points[:: 1 if way.forward else -1])


def _corner(layout: Layout) -> Point:
    return min(rail.points[0] for rail in layout.rails.values())
