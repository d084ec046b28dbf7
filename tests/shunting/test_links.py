"""The ways between tracks, for which the router uses again what it has tried."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

from station_abm.shunting.links import Links
from tests.shunting.test_properties import random_general_form
from tests.support import prepared, short_form


def site_and_tracks(layout):
    site = prepared({"1": "N"}, "", layout).site
    return site, [site.from_throat(track) for name, track in site.layout.tracks.items() if name.isdigit()]


def test_the_ways_on_a_ladder():
    """Turnouts are 42.5 m apart, and a post is 52 m behind its points. The lead holds 500 m."""
    site, tracks = site_and_tracks(short_form("ladder", [300] * 6, 500))
    links = Links(site, [])
    for start, goal in permutations(range(5), 2):
        parting = min(start, goal)
        way = links.between(tracks[start], tracks[goal], True)
        assert (way.out_m, way.in_m) == (52 + 42.5 * (start - parting), 52 + 42.5 * (goal - parting))
        assert way.room_m == pytest.approx(500 + 42.5 * parting)


@pytest.mark.parametrize("seed", range(5))
def test_a_way_does_not_depend_on_those_that_were_sought_before(seed):
    site, tracks = site_and_tracks(random_general_form(random.Random(seed)))
    shut = [next(tracks[0].spans())]
    links = Links(site, shut)
    for track, goal in permutations(tracks, 2):
        for pushing in True, None:
            afresh = Links(replace(site), shut)
            assert links.between(track, goal, pushing) == afresh.between(track, goal, pushing)
