"""A station with a hump, set up on the Station day page from an empty project."""

import pytest

from station_abm.project.examples import shipped
from station_abm.web.scenario_input import examples
from station_abm.web.station import items
from station_abm.web.station.state import state
from tests.station.hump_yards import DEPARTURE, RECEIVING, SORTING, in_line, side_by_side
from tests.station.test_hump import gremberg_with_a_profile
from tests.web.test_station_input import edit, kpis, upload

pytestmark = pytest.mark.usefixtures("visitor")


def without_roles(layout):
    for track in layout["tracks"]:
        track.pop("role", None)
    return layout


def start(layout, hump_locomotives=1):
    upload("layout", {"own.yaml": layout})
    edit(items.add_trains)
    for name in "Town", "Port":
        edit(items.add_destination, name)
    edit(items.add_locomotive)
    for _ in range(hump_locomotives):
        edit(items.add_hump_locomotive)


@pytest.mark.parametrize(
    ("layout", "hump_locomotives"),
    [
        (shipped()["hump-yard.yaml"] + b"\n", 2),
        (shipped()["hump-yard.yaml"] + b"\n", 0),
        (without_roles(in_line(RECEIVING, SORTING, DEPARTURE)), 1),
        (without_roles(side_by_side(RECEIVING, SORTING, DEPARTURE)), 0),
    ],
    ids=["two hump locomotives", "one for all the work", "in line with no roles", "side by side"],
)
def test_trains_are_humped_on_guesses_alone(layout, hump_locomotives):
    start(layout, hump_locomotives)
    assert (kpis()["trains_humped"], kpis()["trains_out"] > 0) == (4, True)


@pytest.mark.slow
def test_gremberg_with_a_profile_is_guessed_to_be_a_hump_yard():
    start(gremberg_with_a_profile())
    assert (kpis()["trains_humped"], kpis()["trains_out"] > 0) == (4, True)


def test_a_mistake_in_the_closed_hours_is_named_and_mended():
    start(in_line(RECEIVING, SORTING, DEPARTURE))
    state.set("hump.closed_hours", ["Mun 00:00-12:00"])
    assert "“Mun” names no days of the week" in state.fault()
    state.set("hump.closed_hours", ["Mon 00:00-12:00"])
    assert kpis()["wait_hump_closed_wagon_h"] > 0
    state.set("hump.in_use", "false")
    assert "trains_humped" not in kpis()


def test_the_hump_yard_and_the_port_are_both_among_the_examples():
    names = examples("station")
    assert "Hump yard" in names["hump-yard-day.yaml"]
    assert "Hump yard" not in names["day.yaml"]
