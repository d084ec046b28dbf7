"""Train lists with a row for each wagon, and limits in metres and tonnes."""

import pytest

from tests.station.support import day, prepared, trains_out, two_ended, wagon_list
from tests.support import error_of


def north(**keys):
    return [{"name": "North", "tracks": "S1", **keys}]


def test_a_wagon_has_its_own_figures_or_else_those_of_its_type():
    rows = (
        "Поезд;Прибытие;Номер вагона;Назначение;Род;Усл. длина;Тара;Нетто\n"
        "2001;1:00;52400009;North;;1,5;22;60\n"
        "2001;1:00;70000005;North;;;;0\n"
        "2001;1:00;90000003;North;фт;;;\n"
    )
    wagons = day(**two_ended(rows.encode("cp1251"))).tables["wagons"]
    assert wagons[["wagon", "type", "length_m", "mass_t", "train_in"]].to_numpy().tolist() == [
        ["52400009", "", 21, 82, "2001"],
        ["70000005", "tank", 12.02, 25, "2001"],
        ["90000003", "container", 19.62, 22 + 45, "2001"],
    ]


def test_a_listed_train_comes_once_and_on_its_own_track_and_entrance():
    trains = wagon_list((7, "1:00", "North,R2,East"), columns="destination,track,entrance")
    (train,) = day(**two_ended(trains, days=3)).results.arrivals
    assert (train.name, train.track, train.entrance) == ("7", "R2", "East")


@pytest.mark.parametrize(
    ("limit", "sizes"),
    [({"train_m": 100}, [5, 5]), ({"train_t": 320}, [4, 4]), ({"train_m": 100, "train_t": 240}, [3, 3, 3])],
)
def test_a_train_is_full_by_length_or_by_mass(limit, sizes):
    """Eleven wagons of 20 m and 80 t."""
    trains = wagon_list((1, "1:00", "North,20,80 " * 11), columns="destination,length_m,mass_t")
    run = day(**two_ended(trains, departures=north(**limit)))
    assert [len(wagons) for wagons in trains_out(run).values()] == sizes


def test_a_locomotive_moves_no_more_than_its_tonnage():
    trains = wagon_list((1, "1:00", "North,90 " * 8), columns="destination,mass_t")
    run = day(**two_ended(trains, locomotives=[{"name": "A", "track": "L", "tonnage_t": 280}]))
    assert run.kpis["wagons_out"] == 8
    assert max(movement.wagons for movement in run.trace.movements if movement.locomotive == "A") == 3


@pytest.mark.parametrize("entrance", ["West", "East"])
def test_dangerous_goods_are_kept_from_the_locomotive(entrance):
    cells = "North,dangerous " * 2 + "North, " * 2 + "North,dangerous " * 2
    trains = wagon_list((1, "1:00", cells), columns="destination,marks")
    run = day(**two_ended(trains, departures=north(train_wagons=6, entrance=entrance), barrier_wagons=2))
    assert sorted(trains_out(run)["3002"][:2]) == ["w3", "w4"]


def test_a_train_without_barrier_wagons_waits_only_if_the_user_has_asked_for_them():
    keys = two_ended(wagon_list((1, "1:00", "North,dangerous " * 8), columns="destination,marks"))
    unasked = day(**keys)
    assert unasked.kpis["wagons_out"] == 8
    assert "too few ordinary wagons" in unasked.warnings[-1]
    asked = day(**keys, barrier_wagons=1)
    assert (asked.kpis["wagons_out"], asked.kpis["wait_barrier_wagon_h"] > 100) == (0, True)


def test_random_trains_draw_their_types():
    arrivals = {
        "trains_per_day": 20,
        "wagons": 8,
        "groups": 8,
        "mix": "North",
        "types": {"tank": 3, "open": 1},
    }
    trains = prepared(**two_ended(arrivals=arrivals, days=10)).traffic.trains
    lengths_m = [waybill.length_m for train in trains for waybill in train.waybills]
    assert set(lengths_m) == {12.02, 13.92}
    assert lengths_m.count(12.02) / len(lengths_m) == pytest.approx(0.75, abs=0.04)


def test_a_run_starts_at_any_hour_with_wagons_on_any_track():
    standing = "track,wagon,destination\nR1,r,North\nS2,s,North\nF,f,Mill\nD,d1,North\nD,d2,North\nG,g,North"
    run = day(
        **two_ended(
            files={"standing.csv": standing},
            wagons="standing.csv",
            start="18:00",
            days=0.5,
            fronts=[{"name": "Mill", "track": "F", "tracks": "S3", "work": 45, "then": "North"}],
            departures=north(train_wagons=4),
        )
    )
    assert {train: sorted(wagons) for train, wagons in trains_out(run).items()} == {
        "3002": ["d1", "d2"],
        "3004": ["f", "g", "r", "s"],
    }
    assert min(movement.start_s for movement in run.trace.movements) >= 18 * 3600
    assert (run.kpis["days"], run.duration_s, run.kpis["locomotive_h"]) == (0.5, 30 * 3600, 12)
    assert run.tables["wagons"].set_index("wagon").front_s["f"] == 45 * 60


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            "1,1:00,w1,North,\n2,2:00,w1,North,",
            "in.csv, row 3: “w1” is repeated; it is first in in.csv, row 2",
        ),
        ("1,1:00,w1,North,\n1,1:00,w2,4107,", "in.csv, row 3: destination 4107 has no track"),
        ("\n".join(f"5,1:00,w{i},North,40" for i in range(10)), "row 2, 5: the train is longer than every"),
        ("1,1:00,,North,", "row 2: this row has no wagon"),
    ],
)
def test_a_faulty_list_is_refused_by_its_row(rows, words):
    assert words in error_of(prepared, **two_ended("train,time,wagon,destination,length_m\n" + rows))


def test_dates_that_could_be_read_in_two_ways_are_refused_until_the_user_says():
    keys = two_ended("train,time,wagon,destination\n1,03/04/2026 01:00,a,North\n2,04/04/2026 01:00,b,North")
    assert "ambiguous" in error_of(prepared, **keys)
    trains = prepared(**keys, days=2, date_order="day-first").traffic.trains
    assert [train.due_s / 3600 for train in trains] == [1, 25]
