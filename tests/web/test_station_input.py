"""What the Station day page fills in for a user's own layout, timetable and destinations."""

import pytest

from station_abm.web.scenario_input import shipped
from station_abm.web.station.inputs import TIMETABLE, StationInput
from tests.station.support import sound
from tests.support import as_bytes, error_of, real_yard, short_form

TRAINS = b"train,time,destination,wagons\n1,01:00,Reni,8\n1,01:00,Izmail,7\n3,09:00,Reni,9"


@pytest.fixture
def inputs():
    return StationInput.open("day.yaml").changed(days=1)


def tracks(inputs):
    return {each.name: each.tracks for _, each in inputs.settings.destinations()}


@pytest.mark.parametrize("layout", ["fan.yaml", "ladder.yaml", "double-ended.yaml", "school-station.yaml"])
def test_a_new_layout_receives_and_sends_trains_at_once(inputs, layout):
    kpis = sound(inputs.with_upload("layout", {"own.yaml": shipped()[layout]}).run()).kpis
    assert (kpis["trains_in"], kpis["trains_out"] > 0) == (4, True)


def test_a_real_station_runs_at_once(inputs):
    path = real_yard("haldensleben.overpass.json")
    assert sound(inputs.with_upload("layout", {path.name: path.read_bytes()}).run()).kpis["trains_in"] == 4


def test_a_layout_that_suits_the_task_leaves_it_alone(inputs):
    assert tracks(inputs.with_upload("layout", {"own.yaml": shipped()["port-station.yaml"]})) == tracks(
        inputs
    )


def test_a_layout_too_small_for_a_station_is_refused(inputs):
    small = {"own.yaml": as_bytes(short_form(tracks=[400] * 2))}
    assert "own.yaml: no way was found" in error_of(inputs.with_upload, "layout", small)


@pytest.mark.parametrize("order", [1, -1])
def test_own_layout_and_timetable_in_either_order(inputs, order):
    for key, files in [("layout", {"own.yaml": shipped()["ladder.yaml"]}), (TIMETABLE, {"t.csv": TRAINS})][
        ::order
    ]:
        inputs = inputs.with_upload(key, files)
    assert (list(tracks(inputs)), sound(inputs.run()).kpis["trains_in"]) == (["Reni", "Izmail"], 2)


def test_an_own_scenario_keeps_its_destinations_beside_a_timetables(inputs):
    own = inputs.with_upload("scenario", {"scenario.zip": inputs.archive()})
    assert tracks(own.with_upload(TIMETABLE, {"t.csv": TRAINS})) == {
        "Coal": ["6"],
        "Grain": ["7"],
        "Mines": ["8"],
        "Inland": ["10"],
        "Reni": ["9"],
        "Izmail": ["11"],
    }


def test_destinations_are_added_removed_and_given_shares(inputs):
    inputs = inputs.without_destination("departures", 0).with_destination("Oil")
    assert (tracks(inputs)["Oil"] in (["8"], ["9"]), inputs.settings.fronts[0].then) == (True, {"Inland": 1})
    inputs = inputs.with_share("arrivals.0.mix", inputs.settings.arrivals[0].mix, "Oil", "55")
    assert inputs.settings.arrivals[0].mix == pytest.approx(
        {"Coal": 0.2, "Grain": 0.2, "Inland": 0.05, "Oil": 0.55}
    )
    assert sound(inputs.run()).kpis["trains_out"] > 0
    assert error_of(inputs.with_share, "arrivals.0.mix", {}, "Oil", "101").startswith("Oil: ")
