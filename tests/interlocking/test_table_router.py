"""The table's ways beside those of the search."""

from itertools import product

import pytest

from station_abm.files.source import Disk
from station_abm.scenario import Draft
from station_abm.track.routes import Pace, Router
from tests.station.support import PORT

PACE = Pace(25, 40)


@pytest.fixture(scope="module")
def port():
    return Draft.read(Disk().read(PORT)).prepared().admission.routing


def length_m(itinerary):
    return sum(leg.length_m for leg in itinerary.legs)


def requests(port, lead):
    """A consist of 20 wagons at the post of each track, bound for each other one."""
    plan = port.plan
    site = plan.sites[lead]
    for source, target in product(plan.work_tracks, repeat=2):
        useful, goal = (site.from_throat(plan.layout.tracks[track]) for track in (source, target))
        if source != target:
            behind = next(useful.part(297, useful.length_m).spans())
            obstacles = port.reach.closed_to("TEM2", [source]).plus([(behind, "w")])
            yield useful.part(0, 297), goal.ways[0], True, obstacles, PACE


@pytest.mark.parametrize("lead", ["West", "East"])
def test_the_table_has_a_way_wherever_the_search_has_and_none_longer(port, lead):
    table = port.plan.sites[lead].router
    search = Router(table.layout, table.leads)
    ways = [(table.route(*request), search.route(*request)) for request in requests(port, lead)]
    assert sum(found is not None for _, found in ways) > 100
    for looked_up, found in ways:
        assert (looked_up is None) == (found is None)
        assert found is None or length_m(looked_up) <= length_m(found) + 1e-6


def test_closing_a_track_off_the_way_starts_no_search(port, monkeypatch):
    table = port.plan.sites["West"].router
    body, goal, pushing, obstacles, pace = next(requests(port, "West"))
    usual = table.route(body, goal, pushing, obstacles, pace)
    monkeypatch.setattr(Router, "route", None)
    monkeypatch.setattr(table, "_grow", None)
    closed = obstacles.plus([(port.plan.layout.tracks["I"].span, "")])
    assert table.route(body, goal, pushing, closed, pace) == usual
