"""railML and Robust-Rail, and the schematic that they get."""

import copy
import math
from itertools import combinations

import pytest
from shapely import LineString, Point

from station_abm.track.summary import summary
from station_abm.track.writing import as_yaml
from tests.support import error_of, layout_of, real_yard
from tests.track.drawings import (
    LOCATION,
    LOOP,
    kinds,
    lengths,
    on_earth,
    opened,
    part,
    plug,
    railml,
    switch,
    track,
    turns,
)


def crossed(layout):
    """Rails that meet in the picture, other than within a turnout of both."""
    lines = {rail: LineString(rail.points) for rail in layout.rails.values()}
    found = []
    for one, other in combinations(lines, 2):
        met = lines[one].intersection(lines[other])
        for joint in layout.joints.values() if met else ():
            if {one, other} <= {way.rail for way in joint.ports.values()}:
                met -= Point(joint.point).buffer(20)
        found += [(one.name, other.name)] * (not met.is_empty)
    return found


@pytest.mark.parametrize(
    "text",
    [
        railml(),
        "\n  <?xml version='1.0'?>" + railml(namespace="https://www.railml.org/schemas/2018"),
        railml(namespace="").encode("utf-16"),
        railml().replace("<", "<r:").replace("<r:/", "</r:").replace("xmlns", "xmlns:r"),
    ],
    ids=["2.2", "2.4", "no namespace", "prefixed"],
)
def test_a_loop_in_railml(text):
    layout = opened(text).layout
    assert layout.track_length_m == 1501
    assert lengths(layout) == {"I": 500 - 2 * 52, "I/2": 300, "I/3": 200, "3": 501 - 2 * 52}
    assert ("I/2", "3") in turns(layout)
    assert ("I", "3") not in turns(layout)
    assert [way.rail.name for way in layout.buffers] == ["I/3"]
    assert layout.rails["3"].point(250)[1] > layout.rails["I"].point(250)[1], "it branches to the left"


def test_a_switch_at_the_end_of_a_track_and_a_track_that_runs_the_other_way():
    tracks = (
        track("W", 300, end=plug("w", "e"), joints=switch("1", 300, "outgoing")),
        track("E", 400, "<bufferStop/>", plug("e", "w")),
        track("S", 252, plug("to 1", "1")),
    )
    layout = opened(railml(*tracks)).layout
    assert (kinds(layout), layout.track_length_m) == ({"turnout": 1}, 952)
    assert lengths(layout) == {"W": 300, "E": 348, "S": 200}
    assert crossed(layout) == []


@pytest.mark.parametrize(
    ("kind", "paths"), [("simpleCrossing", 2), ("simpleSwitchCrossing", 3), ("doubleSwitchCrossing", 4)]
)
def test_a_crossing_in_railml(kind, paths):
    arms = plug("o", "to o", 'orientation="outgoing"') + plug("i", "to i", 'orientation="incoming"')
    tracks = (
        track("I", 500, joints=f'<crossing id="x" pos="200" type="{kind}">{arms}</crossing>'),
        track("in", 100, end=plug("to i", "i")),
        track("out", 100, plug("to o", "o")),
    )
    passages = turns(opened(railml(*tracks)).layout)
    assert len(passages) == 2 * paths
    assert {("in", "out"), ("I/2", "I")} <= {*passages}


def test_limits_and_gradients_hold_from_their_place_on():
    changes = '<speedChange pos="0" vMax="80" dir="up"/><speedChange pos="350" vMax="40" dir="up"/>'
    more = f'<trackElements>{changes}<gradientChange pos="800" slope="-2.5"/></trackElements></track>'
    rails = opened(railml(LOOP[0].replace("</track>", more), LOOP[1])).layout.rails
    found = [(rails[name].speed_kmh, rails[name].gradient_permille) for name in ("I/2", "I", "I/3")]
    assert found == [(80, 0), (40, 0), (40, 2.5)]  # railML's rise is our fall


@pytest.mark.parametrize(
    "written", [lambda p: p, lambda p: on_earth([p])[0], lambda p: on_earth([p])[0][::-1]]
)
@pytest.mark.parametrize("has_curve", [True, False])
def test_coordinates_are_used_if_they_fit(written, has_curve):
    def at(*point):
        return '<geoCoord coord="{} {}"/>'.format(*written(point))

    curve = f'<geoMapping pos="{math.hypot(90, 10)}">{at(390, 10)}</geoMapping>' * has_curve
    tracks = (
        track("I", 1000, at(0, 0), at(1000, 0), switch("1", 300, "outgoing", more=at(300, 0))),
        track("3", 700.55, plug("to 1", "1"), at(1000, 10), more=curve),
    )
    found = opened(railml(*tracks))
    assert found.form.schematic != has_curve
    assert lengths(found.layout)["I"] == pytest.approx(700 - (4.1 * 82**0.5 if has_curve else 52), abs=0.1)


def test_a_wye_and_a_balloon_need_no_coordinates():
    wye = (
        track("I", 900, joints=switch("1", 200, "outgoing") + switch("2", 700, "incoming")),
        track("stem", 600, plug("to 1", "1"), joints=switch("3", 350, "incoming")),
        track("arm", 350, plug("to 2", "2"), plug("to 3", "3")),
    )
    balloon = track("I", 1200, end=plug("to 1", "1"), joints=switch("1", 200, "outgoing"))
    for text, turnouts, rail_m in (railml(*wye), 3, 1850), (railml(balloon), 1, 1200):
        layout = layout_of(as_yaml(opened(text).form))
        assert (kinds(layout), layout.track_length_m) == ({"turnout": turnouts}, rail_m)
        assert all(rail.drawn_m[-1] > 10 for rail in layout.rails.values())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<railml><infrastructure/></railml>", "no track with a trackTopology"),
        (
            "<railML><infrastructure><topology><netElements/></topology></infrastructure></railML>",
            "no net element",
        ),
        (railml(track("I", 100, joints=switch("1", 300, "outgoing"))), "I: its switches and its end"),
        (railml(track("I", "NaN")), "I: its switches and its end"),
        ('<!DOCTYPE railml [<!ENTITY a "aaaa">]><railml>&a;</railml>', "XML entities are not allowed"),
    ],
    ids=range(5),
)
def test_bad_railml(text, words):
    assert words in error_of(opened, text)


def test_a_connection_to_a_track_that_was_cut_away():
    layout = opened(railml(LOOP[0])).layout
    assert "lead nowhere, taken as open ends: 2" in layout.warnings[0]


def test_a_location_keeps_its_useful_lengths():
    layout = opened(LOCATION).layout
    assert lengths(layout) == pytest.approx({"p1": 300, "p3": 400, "p5": 250})
    assert layout.track_length_m == pytest.approx(950, abs=0.5)
    assert (kinds(layout), len(layout.buffers)) == ({"turnout": 1}, 3)


@pytest.mark.parametrize(
    ("kind", "paths"),
    [("Intersection", "14 23"), ("HalfEnglishSwitch", "13 14 24"), ("EnglishSwitch", "13 14 23 24")],
)
def test_the_crossings_of_a_location(kind, paths):
    arms = [part(n, "RailRoad", *([[], [9]] if n < 3 else [[9], []]), 100) for n in (1, 2, 3, 4)]
    layout = opened({"trackParts": [part(9, kind, [1, 2], [3, 4]), *arms]}).layout
    assert " ".join(a[1] + b[1] for a, b in turns(layout) if a < b) == paths


def test_every_fault_of_a_location_is_named():
    location = copy.deepcopy(LOCATION)
    location["trackParts"][1]["bSide"] = [3, 99]
    location["trackParts"][2]["length"] = -5
    message = error_of(opened, location)
    assert "p2: its neighbour 99 is missing" in message
    assert "p3: its type, its length" in message


@pytest.mark.parametrize("name", ["eidsvoll.railml", "weert.railml", "kleine-binckhorst.json"])
def test_the_schematic_of_a_real_station_has_no_false_crossing(name):
    found = opened(real_yard(name).read_bytes())
    assert crossed(found.layout) == []
    assert summary(layout_of(as_yaml(found.form)))["tracks"] == summary(found.layout)["tracks"]
