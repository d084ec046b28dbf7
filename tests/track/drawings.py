"""Invented files in every format, written with each format's own library, and what tests ask of a layout."""

import io
import json
import math
from collections import Counter

import ezdxf
import pyproj
import shapefile

from station_abm.files.source import Uploads
from station_abm.track.editing import Design
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout
from tests.support import as_bytes

# A lead with a 1/9 ladder of three tracks. Both turnouts are T-joints: no line has a point there.
YARD = {"1": [(0, 0), (900, 0)], "3": [(300, 0), (390, 10), (900, 10)], "2": [(345, 5), (900, 5)]}
YARD_M = 900 + math.hypot(90, 10) + 510 + 555
HOME = 30.7, 46.5
GEOD = pyproj.Geod(ellps="WGS84")


def opened(content, name="yard", beside=None, **options):
    files = {name: content, **(beside or {})}
    return open_layout(
        Uploads({n: as_bytes(data) for n, data in files.items()}).read(name), Options(**options)
    )


def design(content, **options):
    found = opened(content, **options)
    return Design.of(found.form, tuple(found.guesses))


def kinds(layout):
    return dict(Counter(joint.kind for joint in layout.joints.values()))


def turns(layout):
    """Every allowed passage from one rail to another."""
    return sorted((one.rail.name, other.rail.name) for one, other in layout.graph.edges)


def lengths(layout):
    return {name: track.length_m for name, track in layout.tracks.items()}


def saved(document, form="asc"):
    stream = io.StringIO() if form == "asc" else io.BytesIO()
    document.write(stream, fmt=form)
    return document.encode(stream.getvalue()) if form == "asc" else stream.getvalue()


def dxf(lines=None, units=6, scale=1, more=None, version="R2010", form="asc"):
    document = ezdxf.new(version, units=units)
    space = document.modelspace()
    for line in YARD.values() if lines is None else lines:
        add = space.add_polyline2d if version == "R12" else space.add_lwpolyline
        add([(x * scale, y * scale) for x, y in line])
    if more:
        more(space)
    return saved(document, form)


def on_earth(line, crs="EPSG:4326"):
    """By geodesics from `HOME`, which the importer doesn't use."""
    places = [GEOD.fwd(*HOME, math.degrees(math.atan2(x, y)), math.hypot(x, y))[:2] for x, y in line]
    return [
        list(place) for place in pyproj.Transformer.from_crs(4326, crs, always_xy=True).itransform(places)
    ]


def feature(coordinates, kind="LineString", **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def geojson(*more, crs="EPSG:4326", **keys):
    features = [feature(on_earth(line, crs), name=name) for name, line in YARD.items()]
    return json.dumps({"type": "FeatureCollection", "features": [*features, *more], **keys})


def shapes(crs="EPSG:4326", rows=None, encoding="utf-8"):
    """Each row is the parts of a shape, its name and its type."""
    streams = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**streams, encoding=encoding) as writer:
        writer.field("NAME", "C", 40)
        writer.field("TYPE", "C", 20)
        for parts, name, kind in rows or [([line], name, "rail") for name, line in YARD.items()]:
            writer.line([on_earth(line, crs) for line in parts])
            writer.record(name, kind)
    files = {f"yard.{suffix}": stream.getvalue() for suffix, stream in streams.items()}
    return files | {"yard.prj": pyproj.CRS(crs).to_wkt("WKT1_ESRI").encode()}


def pbf(folder):
    import osmium

    points = [(0, 0), (300, 0), (900, 0), (390, 10), (900, 10), (0, 50), (900, 50)]
    with osmium.SimpleWriter(str(folder / "yard.osm.pbf")) as writer:
        for i, place in enumerate(on_earth(points), 1):
            tags = {"railway": "buffer_stop"} if i == 5 else {}
            writer.add_node(osmium.osm.mutable.Node(id=i, location=place, tags=tags))
        for i, (nodes, railway) in enumerate([([1, 2, 3], "rail"), ([2, 4, 5], "rail"), ([6, 7], "tram")], 1):
            tags = {"railway": railway, "railway:track_ref": str(i)}
            writer.add_way(osmium.osm.mutable.Way(id=i, nodes=nodes, tags=tags))
    return (folder / "yard.osm.pbf").read_bytes()


def railml(*tracks, namespace="http://www.railml.org/schemas/2013"):
    listed = "".join(tracks or LOOP)
    return f'<railml xmlns="{namespace}"><infrastructure><tracks>{listed}</tracks></infrastructure></railml>'


def track(name, length, begin="<openEnd/>", end="<bufferStop/>", joints="", more=""):
    return (
        f'<track id="t{name}" name="{name}"><trackTopology><trackBegin pos="0">{begin}</trackBegin>'
        f'<trackEnd pos="{length}">{end}</trackEnd><connections>{joints}</connections>'
        f"</trackTopology>{more}</track>"
    )


def plug(own, other, more=""):
    return f'<connection id="{own}" ref="{other}" {more}/>'


def switch(name, pos, orientation, course="left", more=""):
    """Its branch meets `plug("to NAME", NAME)`."""
    branch = plug(name, f"to {name}", f'orientation="{orientation}" course="{course}"')
    return f'<switch id="s{name}" name="{name}" pos="{pos}">{more}{branch}</switch>'


LOOP = (
    track("I", 1000, joints=switch("2", 800, "incoming", "right") + switch("1", 300, "outgoing")),
    track("3", 501, plug("to 1", "1"), plug("to 2", "2")),
)


def part(key, kind, a, b, length=0):
    return {"id": str(key), "name": f"p{key}", "type": kind, "aSide": a, "bSide": b, "length": length}


LOCATION = {
    "trackParts": [
        part(1, "RailRoad", [6], [2], 300),
        part(2, "Switch", [1], [3, 4]),
        part(3, "RailRoad", [2], [7], 400),
        part(4, "RailRoad", [2], [5]),
        part(5, "RailRoad", [4], [8], 250),
        part(6, "Bumper", [], [1]),
        part(7, "Bumper", [3], []),
        part(8, "Bumper", [5], []),
    ]
}
