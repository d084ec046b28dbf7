import json
import math

import pytest

import station_abm
from station_abm.files.source import Disk
from station_abm.track.summary import summary
from tests.support import convert_layout, error_of, layout_of, real_yard

# An invented map on the equator, where a degree is 111,319.5 m eastwards and 110,574.3 m northwards.
NODES = {1: (0, 0), 2: (200, 0), 3: (600, 0), 4: (290, 10), 5: (600, 10), 6: (300, -50), 7: (300, 50)}
WAYS = [
    ([1, 2, 3], {"railway": "rail", "railway:track_ref": "007", "maxspeed": "25", "incline": "0.2%"}),
    ([2, 4, 5], {"railway": "rail"}),
    ([6, 7], {"highway": "primary"}),
]
RAIL_M = 600 + math.hypot(90, 10) + 310


def place(point):
    return {"lon": point[0] / 111_319.5, "lat": point[1] / 110_574.3}


def xml(nodes=NODES, ways=WAYS, marks=None):
    def tags(given):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in given.items())

    parts = [
        f'<node id="{n}" lat="{place(p)["lat"]:.10f}" lon="{place(p)["lon"]:.10f}">'
        f"{tags((marks or {}).get(n, {}))}</node>"
        for n, p in nodes.items()
    ]
    for i, (refs, given) in enumerate(ways):
        parts.append(f'<way id="{i}">' + "".join(f'<nd ref="{n}"/>' for n in refs) + tags(given) + "</way>")
    return f'<?xml version="1.0"?>\n<osm>{"".join(parts)}</osm>'


def overpass(with_nodes, with_geometry):
    elements = [] if with_geometry else [{"type": "node", "id": n, **place(p)} for n, p in NODES.items()]
    for i, (refs, tags) in enumerate(WAYS):
        way = {"type": "way", "id": i, "tags": tags} | ({"nodes": refs} if with_nodes else {})
        elements.append(way | ({"geometry": [place(NODES[n]) for n in refs]} if with_geometry else {}))
    return json.dumps({"elements": elements})


@pytest.mark.parametrize("text", [xml(), overpass(True, False), overpass(True, True), overpass(False, True)])
def test_a_turnout_is_found_at_an_inner_node_without_tags(text):
    layout = layout_of(text, "map")
    assert layout.track_length_m == pytest.approx(RAIL_M, abs=0.01)
    (turnout,) = layout.joints.values()
    assert {port: way.rail.name for port, way in turnout.ports.items()} == {
        "toe": "007/2",
        "straight": "007",
        "branch": "u1",
    }
    assert layout.tracks["007"].length_m == pytest.approx(400 - 4.1 * 82**0.5, abs=0.01)
    assert (layout.rails["007"].speed_kmh, layout.rails["007"].gradient_permille) == (25, -2)
    assert layout.buffers == (), "the edge of the map is not a buffer stop"


def test_tags_name_turnouts_and_mark_buffer_stops():
    marks = {
        2: {"railway": "switch", "ref": "W1", "railway:local_operated": "yes"},
        5: {"railway": "buffer_stop"},
    }
    layout = layout_of(xml(marks=marks))
    assert layout.joints["W1"].by_hand
    assert [way.rail.name for way in layout.buffers] == ["u1"]


def test_a_missing_node_is_never_bridged():
    nodes = {n: (100 * n, 0) for n in (1, 2, 4, 5)}
    layout = layout_of(xml(nodes, [([1, 2, 3, 4, 5], {"railway": "rail"})]))
    assert layout.track_length_m == pytest.approx(200, abs=0.01)
    assert "1 node is missing" in layout.warnings[0]


@pytest.mark.parametrize(("tag", "paths"), [(None, 2), ("single_slip", 3), ("double_slip", 4)])
def test_only_tags_tell_a_slip_from_a_diamond(tag, paths):
    nodes = {0: (0, 0), 1: (-90, 0), 2: (90, 0), 3: (-90, -10), 4: (90, 10)}
    ways = [([1, 0, 4], {"railway": "rail"}), ([3, 0, 2], {"railway": "rail"})]  # the ways themselves bend
    layout = layout_of(xml(nodes, ways, tag and {0: {"railway": "switch", "railway:switch": tag}}))
    assert layout.graph.number_of_edges() == 2 * paths
    assert any("Taken as diamonds" in warning for warning in layout.warnings) == (tag is None)
    level = {port for port, way in layout.joints["n1"].ports.items() if way.rail.length_m < 90.1}
    assert level in ({"a1", "b1"}, {"a2", "b2"}), "a straight path joins the rails that are in line"


def test_a_hairpin_is_no_way_through():
    layout = layout_of(xml(ways=[([3, 2, 4, 5], {"railway": "rail"})]))
    assert layout.graph.number_of_edges() == 0
    assert "hairpin" in layout.warnings[0]


def test_a_ring_and_a_doubled_way_count_once():
    ring = {n: (500 * math.cos(n * math.tau / 36), 500 * math.sin(n * math.tau / 36)) for n in range(36)}
    layout = layout_of(xml(ring, [([*ring, 0], {"railway": "rail"})] * 2))
    assert layout.track_length_m == pytest.approx(36 * 1000 * math.sin(math.pi / 36), abs=0.05)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (xml()[:-40], "damaged or cut short"),
        (overpass(True, True)[:-40], "damaged or cut short"),
        (xml(ways=WAYS[2:]), "no way tagged railway=rail"),
        (xml(nodes={1: (0, 0), 2: (0, 2e7), 3: (1, 1)}), "damaged"),
        (xml(nodes={1: (0, 0), 2: (0, 1e6), 3: (0, 2e6)}), "Crop the map"),
        ('<!DOCTYPE osm [<!ENTITY a "aaaa">]><osm>&a;</osm>', "XML entities are not allowed"),
        ("<svg/>", "this is not a layout"),
        ("<osm>" + "<a>" * 1000, "this is not a layout"),
        ('{"elements": ' + "[" * 100_000, "damaged"),
        ('{"elements": [{"type": "way", "id": 1, "tags": {"railway": "rail"}, "geometry": [7]}]}', "damaged"),
    ],
    ids=range(10),
)
def test_a_bad_map(text, words):
    assert words in error_of(layout_of, text, "map.osm")


@pytest.mark.parametrize(
    ("name", "rail_m", "forks", "four_way"),
    [
        ("haldensleben.overpass.json", 12_265, 32, 1),
        ("bad-hersfeld.osm", 15_907, 26, 0),
        ("kalk-nord-clipped.osm", 105_849, 246, 21),
        ("gremberg.osm", 191_260, 344, 45),
    ],
)
@pytest.mark.slow
def test_a_real_station_imports_whole_and_survives_saving(name, rail_m, forks, four_way):
    data, layout = convert_layout(Disk().read(real_yard(name)))
    facts = summary(layout)
    assert facts["track_length_m"] == pytest.approx(rail_m, rel=0.005)
    assert (facts["turnouts"], facts["slips"] + facts["diamonds"]) == (forks, four_way)
    assert summary(layout_of(data)) | {"warnings": []} == facts | {"warnings": []}


def test_the_useful_lengths_of_haldensleben():
    tracks = station_abm.load_layout(real_yard("haldensleben.overpass.json")).tracks
    assert [tracks[name].length_m for name in "34596"] == pytest.approx([636, 597, 493, 406, 361], abs=2.5)
