"""Codes, blocks, timetabled departures and booked wagons."""

import pytest

from tests.station.support import day, jobs, prepared, trains_out, two_ended, wagon_list
from tests.support import error_of

PLAN = {"plan.csv": "code,block\n41*,A\n4100-4109,B\n4105,C"}


def pick_up(**keys):
    return [{"name": "Pick-up", "blocks": ["A", "B", "C"], "tracks": "S1", "train_wagons": 9, **keys}]


def test_the_narrowest_code_decides():
    trains = wagon_list((1, "1:00", "4150 4107 4105 A"))
    keys = two_ended(trains, files=PLAN, formation_plan="plan.csv", departures=pick_up())
    assert day(**keys).tables["wagons"].destination.tolist() == ["A", "B", "C", "A"]
    keys["files"]["in.csv"] += "\nw9,1,1:00,4207"
    assert "in.csv, row 6: code 4207 is in no block" in error_of(prepared, **keys)


@pytest.mark.parametrize("entrance", ["West", "East"])
@pytest.mark.parametrize("lead", ["West lead", "East lead"])
def test_blocks_that_share_a_track_leave_in_order_from_the_locomotive(entrance, lead):
    trains = wagon_list((1, "1:00", "C A B B C A A C B"))
    locomotives = [{"name": "A", "track": "L" if lead == "West lead" else "L2"}]
    run = day(**two_ended(trains, departures=pick_up(entrance=entrance), lead=lead, locomotives=locomotives))
    assert trains_out(run, "destination") == {"3002": list("AAABBBCCC")}


def steps_of_make_up(destinations):
    trains = wagon_list((1, "1:00", destinations))
    departures = pick_up(entrance="West", blocks=list("ABCDE"), train_wagons=15)
    run = day(**two_ended(trains, departures=departures))
    assert trains_out(run, "destination") == {"3002": sorted(destinations.split())}
    (job,) = jobs(run, "make_up")
    return [step for step, own in run.trace.steps.values() if own is job and step.action != "go"]


def test_a_well_mixed_train_borrows_a_track_and_leaves_it_empty():
    steps = steps_of_make_up("C A E B D A C E B D E A D B C")
    (borrowed,) = {step.track for step in steps} - {"S1", "D"}
    on_it = [step for step in steps if step.track == borrowed]
    assert on_it[-1].action == "pull"
    assert {step.track for step in steps_of_make_up("C C C A A A E E E B B B D D D")} == {"S1", "D"}


def test_two_trains_take_their_own_wagons_off_a_shared_track():
    departures = [{"name": name, "tracks": "S1", "train_wagons": 3} for name in "AB"]
    run = day(**two_ended(wagon_list((1, "1:00", "A B A B B A")), departures=departures))
    assert sorted(trains_out(run, "destination").values()) == [list("AAA"), list("BBB")]


def test_wagons_of_two_tracks_go_to_their_train_in_one_trip():
    departures = [{"name": "North", "tracks": ["S1", "S2"], "train_wagons": 8}]
    run = day(**two_ended(departures=departures, standing={"S1": 5, "S2": 3}))
    (job,) = jobs(run, "make_up")
    steps = [step for step, own in run.trace.steps.values() if own is job]
    assert [step.action for step in steps] == ["pull", "pull", "set", "go"]


def timetabled(trains, train_wagons=8, **keys):
    departures = [{"name": "North", "tracks": "S1", "timetable": "out.csv", "train_wagons": train_wagons}]
    files = {"out.csv": "train,time\n801,6:00\n803,12:00\n805,18:00"}
    return day(
        **two_ended(
            wagon_list(*trains, columns="destination,outbound"), files=files, departures=departures, **keys
        )
    )


def test_a_departure_keeps_its_number_and_its_time_and_a_wagon_its_train():
    run = timetabled([(1, "1:00", "North,803 North, North,801")])
    assert {train: sorted(wagons) for train, wagons in trains_out(run).items()} == {
        "801": ["w2", "w3"],
        "803": ["w1"],
    }
    assert [train.left_s / 3600 for train in run.results.departures] == pytest.approx([6, 12], abs=0.02)
    assert [run.kpis[name] for name in ("connections_made", "connections_missed", "trains_cancelled")] == [
        2,
        0,
        1,
    ]


def test_a_train_waits_for_booked_wagons_that_can_still_be_in_time():
    run = timetabled([(1, "1:00", "North,"), (2, "3:50", "North,801")])
    assert (run.kpis["connections_made"], run.kpis["on_time"]) == (1, 1)


MILL = [{"name": "Mill", "track": "F", "tracks": "S2", "work": 400, "then": "North"}]
SHUT = [{"track": track, "start": "2:00", "hours": 6} for track in ("R1", "R2")]


@pytest.mark.parametrize(
    ("cause", "train", "keys"),
    [
        ("came_late", (2, "5:30", "North,801"), {}),
        ("held_outside", (2, "3:00", "North,801"), {"disruptions": SHUT}),
        ("not_sorted", (2, "4:15", "North,801"), {"arrival_inspection": 100}),
        ("at_front", (2, "2:00", "Mill,801"), {"fronts": MILL}),
        ("left_behind", (2, "2:00", "North,801 North,801"), {"train_wagons": 1}),
    ],
)
def test_a_missed_connection_has_its_cause_and_takes_the_next_train(cause, train, keys):
    run = timetabled([(1, "0:10", "North,"), train], **keys)
    connections = run.tables["connections"]
    assert connections[connections.missed != ""].missed.tolist() == [cause]
    assert (run.kpis["connections_missed"], run.kpis[f"missed_{cause}"], run.kpis["wagons_on_hand"]) == (
        1,
        1,
        0,
    )


def test_a_wagon_is_booked_on_the_train_of_a_date():
    trains = wagon_list(
        (1, "1:00", "30.03.2024,North,801,31.03.2024 30.03.2024,North,801,30.03.2024"),
        columns="date,destination,outbound,outbound_date",
    )
    keys = {
        "files": {"out.csv": "train,time\n801,6:00"},
        "departures": [{"name": "North", "tracks": "S1", "timetable": "out.csv"}],
        "days": 2,
    }
    assert trains_out(day(**two_ended(trains, **keys))) == {"801": ["w2"], "801/2": ["w1"]}
    undated = wagon_list((1, "1:00", "North,801,31.03.2024"), columns="destination,outbound,outbound_date")
    assert "row 2, outbound_date: no train has a date" in error_of(prepared, **two_ended(undated, **keys))


def test_a_plan_as_an_office_types_it_with_several_codes_in_a_cell():
    """Excel has made 60007 of 060007 in the train list."""
    plan = 'Назначение поезда;Коды ЕСР\nA;"580000 – 589999, 060007; 61*"\nB;582003 582507\nC;000000-099999'
    trains = wagon_list((1, "1:00", "581000 60007 612345 582003 582507 60008"))
    keys = two_ended(trains, files={"plan.csv": plan}, formation_plan="plan.csv", departures=pick_up())
    assert day(**keys).tables["wagons"].destination.tolist() == list("AAABBC")


def test_a_block_may_be_typed_once_for_its_rows():
    plan = {"plan.csv": "block;code\nA;41\n;42\nB;43\n;44"}
    trains = wagon_list((1, "1:00", "41 42 43 44"))
    keys = two_ended(trains, files=plan, formation_plan="plan.csv", departures=pick_up())
    assert day(**keys).tables["wagons"].destination.tolist() == list("AABB")


def test_an_undated_list_fills_a_railway_day_that_starts_in_the_evening():
    trains = wagon_list((1, "21:00", "A A"), (3, "1:00", "B B B"), (5, "18:00", "C"))
    run = day(**two_ended(trains, departures=pick_up(), start="18:00"))
    assert run.tables["wagons"].train_in.value_counts().to_dict() == {"3/2": 3, "1": 2, "5": 1}
    assert not any("left out" in warning for warning in run.warnings)
