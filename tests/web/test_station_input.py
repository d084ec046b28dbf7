"""What the Station day page fills in for a user's own layout, timetable and destinations."""

import pytest

from station_abm.web.scenario_input import examples, shipped
from station_abm.web.station.inputs import FIRST_EXAMPLE, TIMETABLE, StationInput
from tests.report.busy_station import busy_files
from tests.station.support import sound, through_station
from tests.support import as_bytes, audited, error_of, real_yard, short_form

TRAINS = b"train,time,destination,wagons\n1,01:00,Reni,8\n1,01:00,Izmail,7\n3,09:00,Reni,9"


@pytest.fixture
def inputs():
    return StationInput.open("day.yaml").changed(days=1)


@pytest.fixture
def junction():
    return StationInput.open(FIRST_EXAMPLE).changed(days=1)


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


def wagon_list(destinations, entrance="", days=1):
    """Three trains a day, with a row for each wagon."""
    rows = ["train,day,time,entrance,wagon,destination"]
    for number in range(3 * days):
        train = f"{number},{1 + number // 3},0{number % 3}:30,{entrance}"
        rows += [f"{train},w{number}-{i},{destination}" for i, destination in enumerate(destinations)]
    return {"trains.csv": "\n".join(rows).encode()}


def test_the_junction_is_the_first_example(junction):
    assert (next(iter(examples("station"))), len(junction.settings.fronts)) == (FIRST_EXAMPLE, 4)


@pytest.mark.parametrize("layout", ["ladder.yaml", "port-station.yaml"])
@pytest.mark.parametrize("order", [1, -1])
def test_own_layout_and_wagon_list_on_the_junction(junction, layout, order):
    uploads = [("layout", {"own.yaml": shipped()[layout]}), (TIMETABLE, wagon_list(["Reni", "Izmail"]))]
    for key, files in uploads[::order]:
        junction = junction.with_upload(key, files)
        run = sound(junction.run())
    assert (list(tracks(junction)), run.kpis["wagons_in"]) == (["Reni", "Izmail"], 6)


def test_a_list_may_name_the_entrance_of_a_layout_that_comes_later(junction):
    layout = through_station(dict.fromkeys("12345", 300), {})
    inputs = junction.with_upload(TIMETABLE, wagon_list(["Reni"], entrance="East"))
    inputs = inputs.with_upload("layout", {"own.yaml": as_bytes(layout)})
    assert (inputs.settings.entrance, sound(inputs.run()).kpis["trains_in"]) == ("East", 3)


def test_more_destinations_than_tracks_share_them(junction):
    inputs = junction.with_upload(TIMETABLE, wagon_list(["Coal yard", "Birch", *range(900_000, 900_040)]))
    assert {"Coal yard", "Lakeside", "Pick-up", "900000", "Other"} <= tracks(inputs).keys()
    assert sound(inputs.run()).kpis["trains_in"] == 3


def test_a_slip_in_a_code_is_named_and_changes_nothing_else(junction):
    inputs = junction.with_upload(TIMETABLE, wagon_list(["3001", "7001", "9999"]))
    assert error_of(inputs.run).startswith("trains.csv, row 4: code 9999 is in no block")
    mended = inputs.with_upload(TIMETABLE, wagon_list(["3001", "7001", "5101"]))
    assert (tracks(mended), sound(mended.run()).kpis["trains_through"]) == (tracks(junction), 20)


def test_what_was_filled_in_is_still_told_once_the_list_is_mended(junction):
    (sound_list,) = wagon_list(["Reni"]).values()
    faulty = junction.with_upload(TIMETABLE, {"t.csv": sound_list.replace(b"01:30", b"25:70")})
    assert "Reni → " in faulty.with_upload(TIMETABLE, {"t.csv": sound_list}).notice


def test_an_own_scenario_keeps_all_that_the_page_has_no_control_for(junction):
    own = junction.with_upload("scenario", busy_files())
    edited = own.with_upload(TIMETABLE, {"new.csv": busy_files()["in.csv"]}).with_destination("Oil")
    audited(edited.run())
    restored = edited.without_destination("departures", 2).with_value(TIMETABLE, "in.csv")
    assert restored.settings == own.settings


def test_a_destination_that_a_table_needs_is_not_removed(junction):
    assert "Coal yard can't be removed:\nformation.csv" in error_of(junction.without_destination, "fronts", 0)


def test_an_own_scenario_does_not_get_the_examples_table(junction):
    files = busy_files(through=[{"timetable": "through.csv"}])
    assert "has not been uploaded" in error_of(junction.with_upload("scenario", files).run)


def test_trains_after_the_first_days_are_not_called_left_out(junction):
    inputs = junction.with_upload(TIMETABLE, wagon_list(["Reni"], days=5))
    assert "outside the run's days" in " ".join(inputs.changed(days=4).run().warnings)
    run = inputs.changed(days=5).run()
    assert (run.kpis["days"], run.warnings) == (3, [])
