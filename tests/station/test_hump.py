"""A hump in a station's day."""

import datetime
from dataclasses import replace
from functools import cache

import pytest

import station_abm
from station_abm.station.inputs.hump import HumpHours
from station_abm.track.editing import Design, edited
from station_abm.track.importers.options import Options
from station_abm.track.load import open_layout
from station_abm.track.writing import as_yaml
from tests.station.hump_yards import (
    DEPARTURE,
    HUMPED,
    RECEIVING,
    SORTING,
    hump_day,
    hump_station,
    in_line,
    side_by_side,
)
from tests.station.support import day, jobs, sound, trains_out, wagon_list
from tests.support import EXAMPLES, error_of, file, real_yard

HOUR_S = 3600
TWO_AT_THE_HUMP = [*HUMPED["locomotives"], {"name": "H'", "track": "H2", "jobs": "hump"}]
RUSH = [{"at": ["01:00", "01:01", "01:02"], "wagons": 15, "groups": 8, "mix": list("ABC")}]


@cache
def gremberg_with_a_profile():
    opened = open_layout(file(real_yard("gremberg.osm").read_bytes(), "gremberg.osm"), Options())
    return as_yaml(edited(Design(opened.form, opened.layout), "lay_hump", {"name": "u263"}).form)


def standing(run, track):
    """The wagons on a sorting track, from its far end."""
    return [wagon.name for wagon in run.station.state.stock.on(track, "B")]


def every_train_has_its_own_wagons(run):
    trains = run.tables["trains"].set_index("train")
    carried = trains_out(run, "destination")
    return carried and all(set(own) == {trains.destination[train]} for train, own in carried.items())


def test_a_train_is_pushed_from_behind_and_its_cuts_roll_in_their_order():
    run = hump_day(wagon_list((1, "1:00", "A A B C C C A B B B")))
    assert [standing(run, track) for track in ("S1", "S2", "S3")] == [
        ["w1", "w2", "w7"],
        ["w3", "w8", "w9", "w10"],
        ["w4", "w5", "w6"],
    ]
    rolls = run.tables["rolls"]
    assert list(zip(rolls.track, rolls.wagons, strict=True)) == [
        ("S1", 2),
        ("S2", 1),
        ("S3", 3),
        ("S1", 1),
        ("S2", 3),
    ]
    assert rolls.start_s.diff()[1:].tolist() == pytest.approx(
        [20.16, 10.08, 30.24, 10.08], abs=0.01
    )  # 14 m at 5 km/h
    assert run.kpis["humping_norm_min"] == pytest.approx(0.06 * 14 * 10 / 5 * (1 - 1 / 10))
    assert run.kpis["humping_min"] == pytest.approx(run.kpis["humping_norm_min"], rel=0.25)


def test_a_second_locomotive_couples_while_the_first_humps_and_shortens_the_interval():
    one = hump_day(arrivals=RUSH, inspection_crews=3)
    two = hump_day(arrivals=RUSH, inspection_crews=3, locomotives=TWO_AT_THE_HUMP, hump={"pause_min": 0})
    first, second, _ = two.tables["humpings"].query("not is_again").itertuples()
    assert second.start_s < first.end_s <= second.pushed_s
    assert first.locomotive != second.locomotive
    assert two.kpis["trains_humped"] == one.kpis["trains_humped"] == 3
    assert two.tables["humpings"].end_s.max() < one.tables["humpings"].end_s.max()


def test_the_interval_and_the_capacity_follow_a_pause_that_sets_the_pace():
    trains = wagon_list(*[(number, "1:00", "A " * 5) for number in (1, 2, 3)])
    keys = {"arrival_inspection": 0, "hump": {"pause_min": 60, "closed_hours": "12:00-14:00"}}
    kpis = hump_day(trains, locomotives=TWO_AT_THE_HUMP, **keys).kpis
    assert 60 < kpis["hump_interval_min"] < 66
    assert kpis["hump_capacity"] == pytest.approx((1440 * 0.97 - 120) * 5 / kpis["hump_interval_min"])
    assert kpis["hump_use"] == pytest.approx(3 * kpis["hump_interval_min"] / (22 * 60), rel=0.05)


def test_a_wagon_that_may_not_roll_is_set_by_the_locomotive_in_its_turn():
    run = hump_day(wagon_list((1, "1:00", "A, B, A,no_roll A, B,"), columns="destination,marks"))
    assert standing(run, "S1") == ["w1", "w3", "w4"]
    assert "w3" not in " ".join(run.tables["rolls"].wagon_numbers)
    assert (run.kpis["wagons_set"], run.kpis["cuts_rolled"]) == (1, 4)


def test_a_cut_on_the_wrong_track_is_sorted_again():
    run = hump_day(days=2, timing={"rolling": {"humping_kmh": 10}})
    rolls = run.tables["rolls"]
    assert run.kpis["wrong_tracks"] == (rolls.track != rolls.bound_for).sum() > 5
    assert run.kpis["wagons_humped_again"] + len(jobs(run, "resort")) > 0
    assert every_train_has_its_own_wagons(run)
    assert run.kpis["wagons_out"] > 0.8 * run.kpis["wagons_in"]


@pytest.mark.parametrize("locomotive", ["H", "T"])
def test_gaps_are_closed_from_either_end(locomotive):
    """A strong wind stops the cut near the crest end. The other locomotive is out of service by then."""
    other = (
        {"locomotive": "T", "hours": 24}
        if locomotive == "H"
        else {"locomotive": "H", "start": "1:36", "hours": 20}
    )
    run = hump_day(
        wagon_list((1, "1:00", "A A")),
        in_line(RECEIVING, SORTING | {"S1": 800}, DEPARTURE),
        timing={"rolling": {"headwind_ms": 12, "unweighed_t": 22}},
        disruptions=[other],
    )
    assert run.kpis["gaps"] == 1
    assert [job.place for job in jobs(run, "push_up")] == [locomotive]
    assert run.station.state.live.free_at_end_m("S1", "A") == pytest.approx(800 - 28)


def test_no_humping_starts_in_closed_hours_or_runs_into_them():
    """Day 1 is a Friday. At 11:52 there is no time left to hump a train before noon."""
    hump = {"closed_hours": "Sat, Sun 00:30-09:00, 12:00-13:00"}
    arrivals = [{"at": ["01:00", "11:22"], "wagons": 15, "mix": list("ABC")}]
    run = hump_day(days=2, first_date="2025-12-26", hump=hump, arrivals=arrivals)
    hours = run.tables["humpings"].crest_s / HOUR_S
    assert hours.astype(int).tolist() == [1, 13, 24 + 9, 24 + 13]
    assert run.kpis["wait_hump_closed_wagon_h"] == pytest.approx(15 * (7.4 + 1 + 1), rel=0.1)
    run.trace.hump_work[0].start_s = 12.5 * HOUR_S
    assert "closed hours" in run.audit()[0]


def test_the_sorting_tracks_may_close_with_the_hump():
    keys = {"arrivals": [], "standing": {"S1": 15}}
    starts_s = [
        jobs(hump_day(hump={"closed_hours": "23:00-05:00", "closes_tracks": closes}, **keys), "make_up")[
            0
        ].start_s
        for closes in (False, True)
    ]
    assert starts_s == [0, 5 * HOUR_S]


def test_closed_hours_run_over_midnight_and_over_the_end_of_the_week():
    hours = HumpHours(["вс 22:00-02:00", "Mon 01:00-03:00"], datetime.date(2024, 1, 1))
    assert hours.closed_within(0, 8 * 24 * HOUR_S) == [(0, 3 * HOUR_S), (166 * HOUR_S, 171 * HOUR_S)]
    assert hours.opening_s(165.9 * HOUR_S, needed_s=600) == 171 * HOUR_S


def test_cuts_for_a_full_track_go_to_the_spare_one_and_are_humped_again():
    run = hump_day(wagon_list((1, "1:00", "A " * 14 + "B")), standing={"S1": 14})
    assert run.tables["rolls"].query("track == 'S4'").wagons.sum() == 7  # S1 holds 21
    assert (run.kpis["trains_humped"], run.kpis["wagons_humped_again"]) == (1, 7)
    assert (len(standing(run, "S1")), standing(run, "S4")) == (28 - 15, [])


def test_with_no_spare_track_the_rest_of_the_train_goes_back_and_waits_for_room():
    run = hump_day(
        wagon_list((1, "1:00", "B B " + "A " * 12)), standing={"S1": 14}, hump={"spare_tracks": []}
    )
    assert run.tables["humpings"].wagons.tolist() == [9, 5]
    assert (run.kpis["wagons_out"], len(standing(run, "S1"))) == (15, 11)


def test_departures_that_name_no_track_get_two_below_the_hump_and_one_is_kept_spare():
    layout = in_line(RECEIVING, dict.fromkeys(["S1", "S2", "S3", "S4", "S5", "S6", "S7"], 300), DEPARTURE)
    departures = [{"name": name, "train_wagons": 15, "entrance": "East"} for name in "ABC"]
    plan = hump_station(layout=layout, departures=departures).admission.routing.plan
    assert (plan.sorting, plan.spare_tracks) == (
        {"A": ["S1", "S4"], "B": ["S2", "S5"], "C": ["S3", "S6"]},
        ["S7"],
    )


def test_on_a_lead_that_is_shorter_than_the_train_one_locomotive_humps_it_in_parts():
    run = hump_day(
        layout=side_by_side(RECEIVING, SORTING, DEPARTURE, lead_m=30),
        locomotives=[{"name": "M", "track": "H1"}],
        departures=[departure | {"entrance": "West"} for departure in HUMPED["departures"]],
        arrivals=[{"trains_per_day": 4, "wagons": 18, "mix": list("ABC")}],
    )
    assert run.kpis["wagons_humped"] == 72 > 4 * run.tables["humpings"].wagons.max()
    assert every_train_has_its_own_wagons(run)


def test_without_a_running_track_one_receiving_track_is_kept_clear_for_the_hump_locomotive():
    run = hump_day(layout=in_line(RECEIVING, SORTING, DEPARTURE, has_running_track=False), arrivals=RUSH)
    assert run.kpis["trains_humped"] == 3


def test_what_keeps_a_hump_from_working_is_said_before_the_run():
    assert "Choose from: Hump" in error_of(hump_station, hump={"name": "Hill"})
    assert "no cut can roll from the crest onto track H2" in error_of(
        hump_station, hump={"spare_tracks": "H2"}
    )
    assert "no whole hour" in error_of(hump_station, hump={"closed_hours": "00:20-00:00"})
    assert "names no days of the week" in error_of(hump_station, hump={"closed_hours": "Mun 1:00-2:00"})
    weak = [HUMPED["locomotives"][0] | {"tonnage_t": 500}, HUMPED["locomotives"][1]]
    heavy = [HUMPED["arrivals"][0] | {"types": "open"}]
    assert "a train may weigh 1395 t" in error_of(hump_station, locomotives=weak, arrivals=heavy)
    layout = in_line({"R1": 300}, SORTING, DEPARTURE, has_running_track=False)
    shut_out = [{"name": "H", "track": "L2", "jobs": "hump"}, HUMPED["locomotives"][1]]
    assert "for H to get behind the wagons on R1" in error_of(
        hump_station, layout=layout, locomotives=shut_out
    )


def test_a_crest_with_no_profile_is_worked_as_a_flat_yard_and_the_run_says_so():
    layout = side_by_side(RECEIVING, SORTING, DEPARTURE)
    for rail in (*layout["links"], *layout["tracks"]):
        rail.pop("profile", None)
        rail.pop("gradient_permille", None)
    departures = [departure | {"entrance": "West"} for departure in HUMPED["departures"]]
    run = hump_day(layout=layout, locomotives=[{"name": "M", "track": "H1"}], departures=departures, days=0.2)
    assert any("no sorting track lies lower than the crest Hump" in warning for warning in run.warnings)
    assert jobs(run, "sort") and not run.trace.rolls


def test_kicks_sort_a_train_on_a_flat_lead_more_quickly_and_spare_a_wagon_that_may_not_roll():
    cells = "Mill, North, Mill, North,no_roll Mill, North, Mill, North,"
    keys = {"files": {"in.csv": wagon_list((1, "1:00", cells), columns="destination,marks")}}
    keys |= {"arrivals": [{"timetable": "in.csv"}]}
    (pushed,) = jobs(day(**keys), "sort")
    run = day(kicks=True, **keys)
    (kicked,) = jobs(run, "sort")
    assert sorted(run.tables["rolls"].wagon_numbers) == ["w1", "w2", "w3", "w5", "w6", "w7", "w8"]
    assert kicked.end_s - kicked.start_s < pushed.end_s - pushed.start_s
    assert run.kpis["wagons_out"] == 8


@pytest.mark.slow
def test_the_shipped_yard_keeps_up_and_is_trimmed_while_it_humps():
    run = sound(station_abm.simulate(EXAMPLES / "hump-yard/day.yaml", overrides={"days": 1}))
    kpis = run.kpis
    assert len(run.plan.bowl.ends) == 32
    assert kpis["wagons_humped"] >= 2950 and kpis["trains_outside"] == 0
    assert 8 <= kpis["hump_interval_min"] <= 12  # as is usual with two locomotives
    humpings = run.tables["humpings"]
    beside = [
        ((humpings.crest_s < job.end_s) & (humpings.end_s > job.start_s)).any()
        for job in jobs(run, "make_up")
    ]
    assert sum(beside) > len(beside) / 2


def test_the_auditor_sees_trimming_on_a_track_while_a_cut_rolls_there():
    run = hump_day(days=0.3)
    roll = run.trace.rolls[0]
    trimming = next(order for order in run.trace.orders if order.locomotive == "T" and order.kind == "pull")
    run.trace.orders.append(replace(trimming, start_s=roll.start_s + 1, track=roll.track))
    assert any("while a cut rolls there" in finding for finding in run.audit())


def test_a_train_is_humped_at_gremberg_on_an_assumed_profile_and_drawn_into_its_departure_park():
    run = hump_day(
        layout=gremberg_with_a_profile(),
        days=0.25,
        entrance=None,
        lead="u155",
        locomotives=[
            {"name": "Hump", "track": "u302", "jobs": "hump"},
            {"name": "Trim", "track": "u205", "jobs": "make_up"},
        ],
        receiving_tracks=["u55", "u56"],
        departure_tracks=["u18", "u24", "u29"],
        arrivals=[{"at": "00:10", "wagons": 40, "groups": 20, "mix": list("ABCD")}],
        departures=[
            {"name": name, "tracks": track, "train_wagons": 40}
            for name, track in zip("ABCD", ["u17", "u33", "u48", "u80"], strict=True)
        ],
        standing={"u17": 39},
    )
    kpis = run.kpis
    assert (kpis["wagons_humped"], kpis["wagons_set"], kpis["wagons_out"]) == (40, 0, 40)
    assert kpis["humping_min"] == pytest.approx(0.06 * 14 * 40 / 5, rel=0.1)
    with_the_train = [move for move in run.trace.movements if move.locomotive == "Trim" and move.wagons == 40]
    assert with_the_train[-1].vehicles[0] == "Trim"  # it leads, and so it hauls
