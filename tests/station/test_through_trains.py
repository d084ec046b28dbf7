"""Passenger, transit and block trains."""

import pytest

from tests.station.support import PARKS, SPURS, day, jobs, prepared, through_station, two_ended, wagon_list
from tests.support import error_of

HEADER = (
    "train,time,entrance,exit,category,length_m,track,stop_min,drop_wagons,drop_for,gain_wagons,gain_for\n"
)


def with_through(*rows, files=None, **keys):
    cells = [row + "," * (HEADER.count(",") - row.count(",")) for row in rows]
    files = {"through.csv": HEADER + "\n".join(cells), **(files or {})}
    return two_ended(files=files, through=[{"timetable": "through.csv"}], **keys)


def test_a_train_runs_through_at_speed_and_is_not_counted_among_the_wagons():
    """West and East end at the points, 52 m from the posts of I. Its tail must pass the second set."""
    run = day(**with_through("15,6:00,West,East,passenger,300"))
    (train,) = run.tables["trains"].itertuples()
    assert (train.train, train.direction, train.track, train.moved_s) == ("15", "through", "I", 6 * 3600)
    assert train.left_s - train.moved_s == pytest.approx((52 + 900 + 52 + 300) / (100 / 3.6))
    assert (run.kpis["wagons_in"], run.kpis["trains_through"], run.kpis["through_delay_h"]) == (0, 1, 0)


def test_a_train_stands_for_its_stop_and_freight_does_so_clear_of_the_main_line():
    run = day(**with_through("15,6:00,West,East,passenger,300,,4", "1102,8:00,East,West,transit,350,,30"))
    assert [train.track for train in run.results.through] == ["I", "R1"]
    for name, stop_s in ("№ 15", 240), ("№ 1102", 1800):
        coming_in, going_out = (movement for movement in run.trace.movements if movement.locomotive == name)
        assert going_out.start_s - coming_in.end_s == pytest.approx(stop_s)


def test_through_trains_go_before_shunting_in_a_throat_that_they_share():
    rows = [f"{i},{i}:20,West,East,passenger,200,R2" for i in range(1, 24)]
    arrivals = {"trains_per_day": 20, "wagons": 8, "groups": 8, "mix": ["North", "South"]}
    departures = [
        {"name": name, "tracks": track, "train_wagons": 8}
        for name, track in [("North", "S1"), ("South", "S2")]
    ]
    layout = through_station(PARKS, SPURS, has_main=False)
    run = day(**with_through(*rows, layout=layout, arrivals=arrivals, departures=departures))
    assert (run.kpis["trains_through"], run.kpis["through_on_time"]) == (23, 1)
    assert run.kpis["wagons_out"] > 100
    assert any(wait.kind == "route" and wait.place == "A" for wait in run.trace.waits)


@pytest.mark.parametrize(("ends", "engines"), [("West,East", 1), ("East,West", 2)])
def test_a_transit_train_drops_and_gains_a_group_at_the_end_that_has_a_lead(ends, engines):
    departures = [
        {"name": name, "tracks": track} | {"train_wagons": 8}
        for name, track in [("North", "S1"), ("South", "S2")]
    ]
    row = f"1104,6:00,{ends},transit,200,,60,2,North,3,South"
    run = day(**with_through(row, lead="West lead", departures=departures, standing={"S2": 5}))
    wagons = run.tables["wagons"]
    assert wagons[wagons.train_in == "1104"].destination.tolist() == ["North"] * 2
    assert wagons[wagons.train_out == "1104"].destination.tolist() == ["South"] * 3
    assert (run.kpis["wagons_on_hand"], run.kpis["through_delay_h"]) == (4, pytest.approx(0, abs=0.01))
    assert len({job.place for job in jobs(run, "through")}) == engines


def test_a_transit_train_does_not_wait_for_wagons_that_are_not_there():
    run = day(**with_through("1104,6:00,West,East,transit,200,,10,,,3,North"))
    assert (run.kpis["trains_through"], run.kpis["through_delay_h"]) == (1, 0)


def test_a_block_train_goes_whole_to_its_front_and_back():
    run = day(
        **two_ended(
            wagon_list((2601, "1:00", "Mill " * 6)),
            arrivals=[{"timetable": "in.csv", "category": "block"}],
            fronts=[{"name": "Mill", "track": "F", "tracks": "S2", "then": "North"}],
        )
    )
    assert [job.kind for job in run.trace.jobs] == ["arrive", "deliver", "make_up", "depart"]
    assert run.kpis["wagons_out"] == 6
    assert {order.track for order in run.trace.orders}.isdisjoint(["S1", "S2"])


def test_a_clipped_entrance_is_extended_beyond_the_map():
    run = day(**with_through("15,6:00,West,East,transit,850"))
    assert run.kpis["trains_through"] == 1
    assert run.plan.lengths_m["West"] >= 850


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            "15,6:00,West,East,transit,500,R1,5",
            "row 2, 15: the train is 500 m long, and track R1 holds 400 m",
        ),
        ("15,6:00,West,West,transit,200", "give it a stop and say `reversing: true`"),
        ("15,6:00,West,Nowhere", "the layout has no track “Nowhere”"),
        ("15,6:00,West,East,express", "is not a choice here"),
        ("15,6:00,West,East,transit,200,,5,2", "drop_wagons goes with drop_for"),
    ],
)
def test_a_train_that_cannot_run_is_refused_by_its_row(row, words):
    assert words in error_of(prepared, **with_through(row))


def test_a_train_turns_back_if_the_user_says_so():
    run = day(**with_through("15,6:00,West,West,passenger,200,,10", reversing=True))
    assert run.kpis["trains_through"] == 1


def office_timetable(*rows, **keys):
    header = "№ поезда;Категория;Прибытие;Отправление;Стоянка;Откуда;Куда"
    files = {"through.csv": "\n".join([header, *rows])}
    return two_ended(files=files, through=[{"timetable": "through.csv"}], **keys)


def test_a_stop_is_given_by_the_departure_and_a_category_in_russian():
    rows = [
        "6301;Пригородный;7:10:00;7:12:00;;West;East",
        "25;пасс.;13:40;13:40;-;East;West",
        "2002;грузовой;23:50;0:25;35;West;East",
    ]
    run = day(**office_timetable(*rows, days=1.5))
    assert [train.category for train in run.results.through[:3]] == ["passenger", "passenger", "transit"]
    for name, stop_s in ("№ 6301", 120), ("№ 2002", 35 * 60):
        coming_in, going_out = (movement for movement in run.trace.movements if movement.locomotive == name)
        assert going_out.start_s - coming_in.end_s == pytest.approx(stop_s)


def test_a_category_of_ones_own_keeps_its_russian_name():
    keys = office_timetable(
        "6301;пригородный;7:10;;;West;East", categories={"пригородный": {"speed_kmh": 80}}
    )
    assert day(**keys).results.through[0].category == "пригородный"


def test_a_departure_that_cannot_be_right_is_named():
    assert "row 2: the stop is 5 min, but the departure is 2 min after" in error_of(
        prepared, **office_timetable("1;скорый;7:10;7:12;5;West;East")
    )
    assert "row 2, departure: " in error_of(prepared, **office_timetable("1;скорый;7:10;утром;;West;East"))
    warnings = prepared(**office_timetable("1;скорый;7:10;7:08;;West;East")).warnings
    assert any("row 2: the train leaves before it comes" in warning for warning in warnings)
