"""What the Station day page guesses, keeps and renames, with no browser."""

from functools import partial

import pytest

from station_abm.report.station.setup import TrackUse
from station_abm.web.page_words import in_page_words
from station_abm.web.scenario_input import shipped
from station_abm.web.station import items, renaming, tracks
from station_abm.web.station.feeding_line import edit_window
from station_abm.web.station.inputs import StationInput
from station_abm.web.station.state import state
from station_abm.web.station.uses import uses_of_tracks
from tests.files.test_tables import workbook
from tests.report.busy_station import busy_files
from tests.station.support import PARKS, SMALL, SPURS, TRACKS, ladder, sound, through_station
from tests.support import as_bytes, audited, real_yard, short_form
from tests.track.invented_map import invented_osm

pytestmark = pytest.mark.usefixtures("visitor")

TRAINS = b"train,time,destination,wagons\n1,01:00,Reni,8\n1,01:00,Izmail,7\n3,09:00,Reni,9"


def upload(key, files):
    def with_files(inputs):
        contents = {name: as_bytes(content) for name, content in files.items()}
        return inputs.with_upload(inputs.timetable_key if key == "timetable" else key, contents)

    assert state.apply(with_files), state.message()


def edit(change, *arguments):
    assert state.apply(lambda inputs: inputs.edited(lambda edit: change(edit, *arguments)))


def on_ground(change, *arguments):
    return state.apply(lambda inputs: change(inputs, inputs.ground, *arguments))


def use(change, names, kind, owner=""):
    layout = state.inputs().readable_layout()
    return state.apply(partial(change, layout=layout, tracks=names, use=TrackUse(kind, owner)))


def uses(track):
    inputs = state.inputs()
    return uses_of_tracks(inputs.data, inputs.guessed, inputs.readable_layout()).get(track, [])


def kpis():
    assert not state.fault()
    return sound(state.shown().run).kpis


def sorting_tracks():
    return {each.name: each.tracks for _, each in state.inputs().settings.destinations()}


def open_example(name):
    state.open_example(name)
    state.set("days", 1)


def own_station(name="map.osm", layout=None):
    upload("layout", {name: layout or invented_osm()})
    edit(items.add_trains)
    edit(items.add_front, "Mill")
    edit(items.add_destination, "Town")
    edit(items.add_locomotive)


def wagon_list(destinations, entrance="", days=1):
    """Three trains a day, with a row for each wagon."""
    rows = ["train,day,time,entrance,wagon,destination"]
    for number in range(3 * days):
        train = f"{number},{1 + number // 3},0{number % 3}:30,{entrance}"
        rows += [f"{train},w{number}-{i},{destination}" for i, destination in enumerate(destinations)]
    return {"trains.csv": "\n".join(rows)}


@pytest.mark.parametrize(
    "yard",
    [
        "bad-hersfeld.osm",
        "haldensleben.overpass.json",
        "gremberg.osm",
        "weert.railml",
        "kleine-binckhorst.json",
    ],
)
@pytest.mark.slow
def test_a_real_yard_runs_on_guesses_alone(yard):
    own_station(yard, real_yard(yard).read_bytes())
    assert (kpis()["trains_in"], kpis()["trains_out"] > 0) == (4, True)


def test_what_is_still_to_be_added_is_no_fault_but_a_wrong_value_or_file_is():
    upload("layout", {"map.osm": b"<osm><node"})
    assert state.fault().startswith("map.osm")
    upload("layout", {"map.osm": invented_osm()})
    assert (state.fault(), state.inputs().lacking) == ("", ["locomotives", "departures", "arrivals"])
    state.set("days", "soon")
    assert state.fault().startswith("Days to simulate: ")


def test_a_guess_makes_way_for_the_users_word_and_is_theirs_once_taken():
    own_station()
    (guessed,) = sorting_tracks()["Town"]
    assert uses(guessed) == [TrackUse("sorting", "Town", is_guess=True)]
    assert state.inputs().form_field("departures.0.tracks").label == "Sorting tracks (a guess)"
    use(tracks.with_use, [guessed], "front", "Mill")
    assert (uses(guessed), sorting_tracks()["Town"] != [guessed]) == ([TrackUse("front", "Mill")], True)
    state.apply(StationInput.with_guesses_taken)
    taken = state.inputs().data
    edit(items.add_destination, "Port")
    assert state.inputs().guesses == ["departures.1.tracks", "departures.1.train_wagons"]
    assert ({**state.inputs().data, "departures": taken["departures"]}, kpis()["trains_in"]) == (taken, 4)


def test_a_use_is_taken_from_a_track_unless_no_other_would_get_it():
    own_station()
    first, *others = state.inputs().value("receiving_tracks")
    assert use(tracks.without_use, [first], "receiving")
    assert (state.inputs().value("receiving_tracks"), "receiving_tracks" in state.inputs().guessed) == (
        others,
        False,
    )
    assert not use(tracks.without_use, state.inputs().value("lead"), "lead")
    assert not use(tracks.with_use, others, "entrance")


def test_the_guessed_lead_follows_the_tracks_that_the_user_has_chosen():
    """Each spur can be pushed into from one end of the station."""
    layout = through_station(dict.fromkeys("123456", 400), {"W": (150, "w"), "E": (150, "e")})
    own_station("own.yaml", layout | {"lead": []})
    for spur, lead in ("E", "East lead"), ("W", "West lead"):
        state.set("fronts.0.track", [spur])
        assert (state.inputs().value("lead"), kpis()["trains_in"]) == ([lead], 4)


def test_guesses_stay_with_their_items_when_an_earlier_one_goes():
    own_station()
    edit(items.add_destination, "Port")
    state.set("departures.0.train_wagons", "10")
    state.set("fronts.0.then", {"Town": 1})
    state.set(("departures", 0), None)
    assert {"departures.0.train_wagons", "fronts.0.then"} <= set(state.inputs().guesses)
    assert (state.inputs().settings.fronts[0].then, kpis()["trains_in"]) == ({"Port": 1}, 4)
    assert "Where its wagons go next" in state.message().text


@pytest.mark.parametrize("example", ["day.yaml", "junction-day.yaml"])
def test_new_locomotives_never_get_a_lead(example):
    state.open_example(example)
    state.set("days", 0.2)
    for _ in range(3):
        edit(items.add_locomotive)
    plan = audited(state.shown().run).plan
    assert {engine.track for engine in plan.settings.locomotives}.isdisjoint(plan.leads)


def test_a_second_locomotive_beside_one_that_starts_on_the_lead():
    own_station()
    state.set("locomotives.0.track", state.inputs().value("lead")[0])
    edit(items.add_locomotive)
    assert kpis()["trains_in"] == 4


def test_messages_name_the_forms_fields():
    own_station()
    state.apply(StationInput.with_guesses_taken)
    state.set("departures.0.train_wagons", "200")
    assert in_page_words(state.fault()).endswith("or lower «Wagons in a full train».")
    state.set("departures.0.tracks", [state.inputs().value("locomotives.0.track")])
    assert state.fault().startswith("Departures › 1: Town › Sorting tracks: track ")
    assert "serves as Locomotives › 1: M1 › Starts on track." in state.fault()


def test_numbers_that_are_taken_carry_into_the_task_and_the_tables():
    own_station()
    entrance = state.inputs().value("entrance")
    rows = [["Поезда"], ["train", "time", "Куда", "wagons", "entrance"], [1, "1:00", "Mill", 5, entrance]]
    upload("timetable", {"list.xlsx": workbook(rows)})
    state.set(("tables",), {"list.xlsx": {"columns": {"Куда": "destination"}}})
    state.apply(StationInput.with_guesses_taken)
    before = kpis()
    assert on_ground(renaming.with_proposed_numbers)
    inputs = state.inputs()
    assert (inputs.value("entrance"), inputs.value("receiving_tracks")[0]) in [("II", "101"), ("III", "101")]
    assert (inputs.ground.proposals.numbers, inputs.uploads["map.osm"]) == ({}, invented_osm())
    assert kpis() == pytest.approx(before, nan_ok=True)
    assert on_ground(renaming.with_track_name, inputs.value("entrance"), "From Kyiv")
    assert not on_ground(renaming.with_track_name, "101", "102")
    assert state.inputs().uploads.keys() == inputs.uploads.keys()
    assert b"\n1,1:00,Mill,5,From Kyiv" in state.inputs().uploads["list-named.csv"]
    assert kpis()["trains_in"] == 5


def test_a_rename_leaves_a_copy_of_the_scenario_working():
    own_station()
    on_ground(renaming.with_proposed_numbers)
    state.apply(StationInput.with_guesses_taken)
    first = state.inputs().name
    state.start_copy()
    on_ground(renaming.with_track_name, "101", "One")
    state.open(first)
    assert (state.inputs().value("receiving_tracks")[0], kpis()["trains_in"]) == ("101", 4)


def test_a_corrected_park_is_taken_and_the_others_stay_guesses():
    upload("layout", {"map.osm": invented_osm()})
    first, *rest = state.inputs().ground.proposals.parks["1"]
    on_ground(renaming.with_park, [first], None)
    design, proposals = state.inputs().ground
    assert proposals.parks["1"] == rest
    assert {track.name for track in design.form.tracks if track.park} == {first, *rest}


@pytest.mark.slow
def test_renamed_fronts_blocks_and_locomotives_run_as_before():
    state.open_example("junction-day.yaml")
    state.set("days", 0.3)
    state.set("disruptions", [{"locomotive": "TEM7", "start": "2:00", "hours": 1}])
    wagons_in = kpis()["wagons_in"]
    for kind, name in [("destination", "Coal yard"), ("destination", "Birch"), ("locomotive", "TEM7")]:
        assert state.apply(partial(renaming.with_new_name, kind=kind, name=name, typed=f"{name} 2"))
    assert not state.apply(partial(renaming.with_new_name, kind="destination", name="Alder", typed="Cedar"))
    assert (kpis()["wagons_in"], state.inputs().value("disruptions.0.locomotive")) == (wagons_in, "TEM7 2")


@pytest.mark.parametrize("layout", ["fan.yaml", "ladder.yaml", "double-ended.yaml", "school-station.yaml"])
def test_a_new_layout_on_an_example_receives_and_sends_trains_at_once(layout):
    open_example("day.yaml")
    upload("layout", {"own.yaml": shipped()[layout] + b"\n"})
    assert (kpis()["trains_in"], kpis()["trains_out"] > 0) == (4, True)
    assert "arrivals.0.trains_per_day" in state.inputs().guesses


def test_a_layout_that_suits_the_task_leaves_it_alone():
    open_example("day.yaml")
    before = sorting_tracks()
    upload("layout", {"own.yaml": shipped()["port-station.yaml"] + b"\n"})
    assert (sorting_tracks(), state.inputs().guesses) == (before, [])


def test_a_layout_too_small_for_a_station_names_what_has_no_track():
    open_example("day.yaml")
    upload("layout", {"own.yaml": short_form(tracks=[400] * 2)})
    assert state.fault().startswith("Locomotives › 1: M1 › Starts on track: ")


@pytest.mark.parametrize("example", ["day.yaml", "junction-day.yaml", None])
@pytest.mark.parametrize("order", [1, -1])
def test_own_layout_and_timetable_in_either_order(example, order):
    if example:
        open_example(example)
    else:
        edit(items.add_locomotive)
    for key, files in [("layout", {"map.osm": invented_osm()}), ("timetable", {"t.csv": TRAINS})][::order]:
        upload(key, files)
        assert not state.fault()
    assert (list(sorting_tracks()), kpis()["trains_in"]) == (["Reni", "Izmail"], 2)


def test_a_guessed_destination_goes_with_its_list_or_for_a_front_of_its_name():
    own_station()
    upload("timetable", {"t.csv": TRAINS.replace(b"Izmail", b"Izmial")})
    assert "Reni, Izmial" in state.message().text
    upload("timetable", {"t.csv": TRAINS})
    edit(items.add_front, "Reni")
    assert (list(sorting_tracks()), kpis()["trains_in"]) == (["Mill", "Reni", "Town", "Izmail"], 6)


def test_a_list_may_name_the_entrance_of_a_layout_that_comes_later():
    open_example("junction-day.yaml")
    upload("timetable", wagon_list(["Reni"], entrance="East"))
    upload("layout", {"own.yaml": through_station(dict.fromkeys("12345", 300), {})})
    assert (state.inputs().settings.entrance, kpis()["trains_in"]) == ("East", 3)


def test_more_destinations_than_tracks_share_them():
    open_example("junction-day.yaml")
    upload("timetable", wagon_list(["Coal yard", "Birch", *range(900_000, 900_040)]))
    assert {"Coal yard", "Lakeside", "Pick-up", "900000", "Other"} <= sorting_tracks().keys()
    assert kpis()["trains_in"] == 3


def test_a_slip_in_a_code_is_named_and_changes_nothing_else():
    open_example("junction-day.yaml")
    before = sorting_tracks()
    upload("timetable", wagon_list(["3001", "7001", "9999"]))
    assert state.fault().startswith("trains.csv, row 4: code 9999 is in no block")
    upload("timetable", wagon_list(["3001", "7001", "5101"]))
    assert (sorting_tracks(), kpis()["trains_through"]) == (before, 20)


def test_an_own_scenario_keeps_all_it_has_on_another_layout_until_the_user_asks():
    upload("scenario", {"day.yaml": SMALL, "yard.yaml": ladder(TRACKS)})
    before = state.inputs().data
    upload("layout", {"map.osm": invented_osm()})
    assert (state.inputs().data, "has no track “R1”" in state.fault()) == (
        before | {"layout": "map.osm"},
        True,
    )
    state.apply(partial(tracks.with_tracks_left_open, layout=state.inputs().readable_layout()))
    assert kpis()["trains_in"] == 6


def test_an_own_scenario_is_as_it_was_once_an_addition_is_removed():
    upload("scenario", busy_files())
    before = state.inputs().settings
    edit(items.add_destination, "Oil")
    audited(state.shown().run)
    state.set(("departures", 2), None)
    assert state.inputs().settings == before


def test_a_removed_front_that_a_table_needs_is_named_by_its_row():
    open_example("junction-day.yaml")
    state.set(("fronts", 0), None)
    assert state.fault().startswith("junction-formation.csv, row ")


def test_an_own_scenario_does_not_get_the_examples_table():
    upload("scenario", busy_files(through=[{"timetable": "junction-through.csv"}]))
    assert "has not been uploaded" in state.fault()


def test_trains_after_the_first_days_are_not_called_left_out():
    open_example("junction-day.yaml")
    upload("timetable", wagon_list(["Reni"], days=5))
    state.set("days", 4)
    assert "outside the run's days" in " ".join(state.shown().run.warnings)
    state.set("days", 5)
    assert (kpis()["days"], state.shown().run.warnings) == (3, [])


@pytest.mark.slow
def test_an_own_train_list_comes_over_the_examples_line_until_the_line_is_taken_away():
    state.open_example("with-line.yaml")
    state.set("days", "0.5")
    upload("timetable", {"own.csv": "train,time,destination,wagons\n7,04:30,Coal,20"})
    run = sound(state.shown().run)
    assert [(arrival.train, arrival.is_late) for arrival in run.link.arrivals()] == [("7", True)]
    edit_window(state.shown(), {"index": 1, "remove": True})
    assert len(state.shown().run.prepared.line.prepared.windows) == 1
    state.set("line", None)
    assert [train.ready_s for train in sound(state.shown().run).results.arrivals] == [4.5 * 3600]


def test_destinations_are_guessed_from_every_row_of_an_office_list():
    own_station()
    rows = [
        "train,time,destination,wagons",
        "7,04:30,Reni,5",
        ",,Izmail,6",
        ",,Kilia,2",
        "9,09:30,то же,4",
        "Итого,,,17",
    ]
    upload("timetable", {"t.csv": as_bytes("\n".join(rows))})
    assert state.fault() == ""
    assert set(sorting_tracks()) == {"Mill", "Town", "Reni", "Izmail", "Kilia"}


def test_a_station_that_is_begun_from_nothing_is_named_for_its_layout():
    upload("layout", {"Заречная.osm": invented_osm()})
    assert state.inputs().value("name") == "Заречная"


CODED_TRAINS = "Поезд;Время;Вагонов;Код ЕСР назначения\n1;1:00;6;5820\n1;1:00;3;5901"
FORMATION_PLAN = "Назначение поезда;Коды ЕСР\nЛиски;58*\nG;5901"


def begin_from_nothing():
    state.start_afresh()
    upload("layout", {"yard.yaml": through_station(PARKS, SPURS)})
    edit(items.add_locomotive)


def test_the_blocks_of_a_formation_plan_get_trains_and_a_front_gets_the_track_of_its_name():
    begin_from_nothing()
    upload("timetable", {"in.csv": CODED_TRAINS})
    upload("formation_plan", {"plan.csv": FORMATION_PLAN})
    assert list(sorting_tracks()) == ["Лиски", "G"]
    assert kpis()["wagons_in"] == 9
    edit(items.add_front, "G")
    settings = state.inputs().settings
    assert [outbound.name for outbound in settings.departures] == ["Лиски"]
    assert settings.fronts[0].track == ["G"]
    assert kpis()["wagons_in"] == 9


def test_an_own_formation_plan_stays_when_the_layout_comes_last():
    open_example("one-locomotive.yaml")
    upload("timetable", {"in.csv": CODED_TRAINS})
    upload("formation_plan", {"plan.csv": FORMATION_PLAN})
    upload("layout", {"yard.yaml": through_station(PARKS, SPURS)})
    assert list(sorting_tracks()) == ["Лиски", "G"]


def test_a_train_list_that_cannot_be_read_is_a_fault_before_there_is_a_destination():
    begin_from_nothing()
    upload("timetable", {"in.csv": CODED_TRAINS.replace("Код ЕСР назначения", "Адрес")})
    assert state.fault().startswith("in.csv: no header row has the column destination.")
