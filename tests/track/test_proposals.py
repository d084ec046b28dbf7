"""The parks, leads, entrances and numbers that are proposed for a map, and which tracks connect."""

import json

import pytest

from station_abm.files.source import Disk
from station_abm.scenario.sorting.fitting import likely_lead
from station_abm.track.connections import TracksAhead, connections, tracks_ahead_m
from station_abm.track.editing import Design, edited
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout
from station_abm.track.numbering import is_unnamed
from station_abm.track.proposals import propose, with_names, with_parks
from tests.cli.conftest import cli  # noqa: F401
from tests.support import file, loop, real_yard, write
from tests.track.drawings import dxf
from tests.track.invented_map import LOOPS_Y_M, SIDINGS_Y_M, invented_osm

# ruff: noqa: F811


def opened(content, name="station.osm"):
    return open_layout(file(content, name), Options())


def proposed_for(name):
    yard = open_layout(Disk().read(real_yard(name)), Options())
    return propose(yard.form, yard.layout), yard.layout


def y_m(layout, track):
    """How far north of the main line the middle of a track lies."""
    rail = layout.rails[track]
    main = next(rail for rail in layout.rails.values() if rail.main)
    return round(rail.point(rail.length_m / 2)[1] - main.points[0][1])


def test_the_parks_lead_and_entrances_of_a_map():
    station = opened(invented_osm())
    layout = station.layout
    proposals = propose(station.form, layout)
    parks = {tuple(y_m(layout, track) for track in park) for park in proposals.parks.values()}
    assert parks == {LOOPS_Y_M, SIDINGS_Y_M}
    (lead,) = proposals.leads
    assert (y_m(layout, lead.track), lead.parks) == (-6, ["1", "2"])
    assert layout.rails[lead.track].length_m == pytest.approx(460, rel=0.01)
    assert [layout.rails[track].length_m for track in proposals.entrances] == pytest.approx(
        [600] * 2, rel=0.01
    )


def test_numbers_run_across_each_park_and_leave_the_maps_names_alone():
    station = opened(invented_osm())
    proposals = propose(station.form, station.layout)
    for park, tracks in proposals.parks.items():
        assert [proposals.numbers[track] for track in tracks] == [f"{park}0{n}" for n in "1234"]
    assert set(station.layout.tracks) - set(proposals.numbers) == {"Quay"}
    assert {proposals.numbers[track] for track in proposals.entrances} == {"II", "III"}


def test_what_the_layout_says_of_parks_is_kept_and_outlives_an_edit():
    station = opened(invented_osm())
    first, second, *rest = propose(station.form, station.layout).parks["1"]
    design = Design.of(with_parks(station.form, {"North": [first], "none": [second]}))
    design = edited(design, "rename_rail", {"name": first, "to": "North 2"})
    proposals = propose(design.form, design.layout)
    assert proposals.parks["North"] == ["North 2", *rest]
    assert [proposals.numbers[track] for track in rest] == ["North 3", "North 4"]


def test_a_number_that_the_map_has_is_not_given_again():
    station = opened(invented_osm())
    tracks = propose(station.form, station.layout).parks["1"]
    design = Design.of(with_names(station.form, {tracks[3]: "702"}))
    numbers = propose(design.form, design.layout).numbers
    assert [numbers[track] for track in tracks[:3]] == ["701", "703", "704"]


def test_a_train_does_not_turn_from_leg_to_leg():
    layout = opened(loop(), "loop.yaml").layout
    assert connections(layout, "1") == {"A": ["W"], "B": ["E"]}
    assert connections(layout, "W") == {"B": ["1", "2", "E"]}


def test_the_command_shows_and_takes_the_same_proposals(cli, tmp_path):
    write(tmp_path, {"map.osm": invented_osm()})
    station = opened(invented_osm())
    proposals = propose(station.form, station.layout)
    facts = json.loads(cli("layout", "show", "map.osm", "--json")[1])
    assert facts["proposals"] == proposals.as_data()
    assert "u1" in [track["name"] for track in facts["tracks"]]
    assert f"{proposals.parks['2'][0]} = 201, " in cli("layout", "show", "map.osm")[1]
    assert cli("layout", "import", "map.osm", "-o", "own.yaml", "--numbered")[0] == 0
    own = json.loads(cli("layout", "show", "own.yaml", "--json")[1])["proposals"]
    assert (own["parks"][0]["tracks"], own["numbers"]) == (["101", "102", "103", "104"], {})
    reached = cli("layout", "show", "own.yaml", "--from", own["leads"][0]["track"])[1]
    assert ("104, " in reached, "Quay" in reached, "no track" in reached) == (True, True, True)
    assert cli("layout", "show", "own.yaml", "--from", "u1")[0] == 2


def test_gremberg_has_two_bowls_with_a_park_before_and_behind_each():
    proposals, layout = proposed_for("gremberg.osm")
    sizes = sorted(map(len, proposals.parks.values()), reverse=True)
    assert (min(sizes[:2]) > 30, min(sizes[2:6]) > 10, max(sizes[6:]) < 6) == (True, True, True)
    names = {proposals.numbers.get(track, track) for track in layout.tracks}
    assert (len(names), any(map(is_unnamed, names)), "324" in names) == (len(layout.tracks), False, True)


@pytest.mark.parametrize(
    ("yard", "lead", "served"),
    [
        ("haldensleben.overpass.json", "3a", {"3", "4", "5", "6", "9"}),
        ("kleine-binckhorst.json", "104a", {"52"}),
    ],
)
def test_the_lead_that_a_real_yard_is_known_to_have(yard, lead, served):
    proposals, _ = proposed_for(yard)
    first = proposals.leads[0]
    assert (first.track, served <= set(proposals.parks[first.parks[0]])) == (lead, True)


@pytest.mark.parametrize("name", ["Вытяжка", "Витяжна колія 7", "Headshunt", "West lead"])
def test_a_track_that_a_drawing_calls_a_lead_is_the_lead_and_not_the_entrance(name):
    lines = {"I": [(-1200, 0), (2800, 0)], name: [(-100, 0), (-145, 5), (-1190, 5)]}
    lines["7"] = [(0, 0), (315, 35), (1300, 35)]
    for number in range(1, 7):
        lines[str(number)] = [(45 * number, 5 * number), (1300, 5 * number)]

    def label(space):
        space.add_text(name, dxfattribs={"insert": (-600, 6)})

    station = opened(dxf(lines.values(), more=label), "station.dxf")
    proposals = propose(station.form, station.layout)
    assert proposals.leads[0].track == likely_lead(station.layout) == name
    assert proposals.entrances[0] != name


def test_the_tracks_ahead_are_counted_as_a_search_finds_them_also_round_a_loop():
    balloon = {
        "schematic": True,
        "turnouts": [{"name": 1}, {"name": 2}],
        "tracks": [
            {"name": "stem", "A": "open", "B": "1.toe", "length_m": 300},
            {"name": "out", "A": "1.straight", "B": "2.toe", "length_m": 300},
            {"name": "home", "A": "2.straight", "B": "1.branch", "length_m": 300},
            {"name": "spur", "A": "2.branch", "length_m": 300},
        ],
    }
    for layout in opened(balloon, "balloon.yaml").layout, opened(invented_osm()).layout:
        ahead = TracksAhead(layout)
        some = list(layout.tracks)[::2]
        for way in layout.graph:
            found = tracks_ahead_m(layout, way)
            assert ahead.count(way, ahead.bits(layout.tracks)) == len(found)
            assert ahead.count(way, ahead.bits(some)) == len(found.keys() & some)
