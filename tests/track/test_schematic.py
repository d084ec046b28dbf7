"""A schematic draws the tracks of a ladder in the ladder's order."""

import random
from itertools import pairwise

import pytest

from tests.station.support import ladder, through_station
from tests.support import layout_of
from tests.track.test_networks import crossed


def drawn(form, seed):
    """The form as a schematic, with everything listed in a chance order."""
    chance = random.Random(seed)
    listed = {key: chance.sample(form[key], len(form[key])) for key in ("tracks", "turnouts", "links")}
    return layout_of(form | listed | {"schematic": True})


def from_the_top(layout, names):
    def level(name):
        points = layout.rails[name].points
        stretches = [(one, other) for one, other in pairwise(points) if abs(one[1] - other[1]) < 1e-6]
        start, _ = max(stretches, key=lambda ends: abs(ends[1][0] - ends[0][0]))
        return start[1]

    return sorted(names, key=level, reverse=True)


def with_legs_exchanged(form):
    other = {"straight": "branch", "branch": "straight"}
    for rail in form["tracks"] + form["links"]:
        turnout, _, port = rail["A"].partition(".")
        if port in other:
            rail["A"] = f"{turnout}.{other[port]}"
    return form


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("count", [3, 6, 24])
@pytest.mark.parametrize("typed", [dict, with_legs_exchanged], ids=["by branches", "by straight legs"])
def test_dead_ends_lie_in_the_order_of_their_ladder(typed, count, seed):
    names = [f"S{number}" for number in range(count)]
    layout = drawn(typed(ladder(dict.fromkeys(names, 800))), seed)
    assert from_the_top(layout, names) == names
    assert crossed(layout) == []


@pytest.mark.parametrize("seed", range(5))
def test_tracks_between_two_ladders_lead_away_from_the_main_track(seed):
    layout = drawn(through_station(dict.fromkeys("12345", 400), {"F": (100, "w"), "L": (40, "w")}), seed)
    assert from_the_top(layout, "I12345FL") == list("I12345FL")
    assert crossed(layout) == []


def test_a_typed_side_goes_before_the_ladders_order():
    form = ladder(dict.fromkeys("1234", 300))
    form["turnouts"][0]["side"] = "left"
    form["turnouts"][1]["side"] = "right"
    order = from_the_top(drawn(form, seed=0), "1234")
    assert (order[0], order[-1]) == ("2", "1")
