"""Fronts with places, hours, several tracks, flows and a loading plan; and the operations on trains."""

import pytest

from tests.station.support import day, jobs, prepared, two_ended, wagon_list
from tests.support import error_of

MILL = {"name": "Mill", "track": "F", "tracks": "S2", "work": 60, "then": "North"}
SILO = {"name": "Silo", "track": "G", "tracks": "S3", "work": 60, "then": "North"}


def cargo_work(run):
    return [work for work in run.trace.work if work.kind == "cargo"]


def test_a_front_takes_as_many_as_it_has_places_on_each_of_its_tracks():
    run = day(
        **two_ended(wagon_list((1, "1:00", "Mill " * 8)), fronts=[MILL | {"track": ["F", "G"], "places": 3}])
    )
    first, second, third = cargo_work(run)
    assert [work.wagons for work in (first, second, third)] == [3, 3, 2]
    assert second.start_s < first.end_s


def test_a_front_holds_metres():
    trains = wagon_list((1, "1:00", "Mill,40 " * 4), columns="destination,length_m")
    assert [work.wagons for work in cargo_work(day(**two_ended(trains, fronts=[MILL])))] == [3, 1]


def test_work_rests_outside_the_fronts_hours():
    front = MILL | {"work": 180, "hours": ["08:00-10:00", "13:00-17:00"]}
    run = day(**two_ended(wagon_list((1, "1:00", "Mill")), fronts=[front]))
    assert [(work.start_s / 3600, work.end_s / 3600) for work in cargo_work(run)] == [(8, 10), (13, 14)]


def test_a_wagon_is_unloaded_at_one_front_and_loaded_at_the_next():
    trains = wagon_list((1, "1:00", "Mill,open,50"), columns="destination,type,load_t")
    fronts = [MILL | {"does": "unload", "then": "Silo"}, SILO | {"does": "load"}]
    run = day(**two_ended(trains, fronts=fronts))
    assert [work.subject for work in cargo_work(run)] == ["Mill", "Silo"]
    assert [mass_t for _, mass_t in run.trace.masses_t["w1"]] == [24, 24 + 69]
    assert day(**two_ended(trains, fronts=[MILL])).tables["wagons"].mass_t.tolist() == [24 + 50]


def test_a_loading_plan_calls_for_empties_of_its_type():
    cells = "North,covered,0 North,open,0 North,covered,50 Mill,covered,50 Mill,covered,50 Mill,open,50"
    trains = wagon_list((1, "1:00", cells), columns="destination,type,load_t")
    silo = SILO | {"loading": {"type": "covered", "wagons_per_day": 2}}
    run = day(**two_ended(trains, fronts=[MILL | {"does": "unload"}, silo]))
    at_the_silo = [
        name for change in run.trace.changes if change[1::2] == ("front", "G") for name in change.wagons
    ]
    assert at_the_silo in (["w1", "w4"], ["w1", "w5"])
    assert (run.kpis["empties_called"], run.kpis["empties_sent"]) == (2, 2)


def test_a_category_has_its_own_operations_and_crews():
    operations = [
        {"name": "securing", "minutes": 5},
        {"name": "technical", "per_wagon_min": 2, "crew": "inspectors"},
        {"name": "papers", "minutes": 20, "crew": "clerks", "with_previous": True},
    ]
    keys = two_ended(
        wagon_list((1, "1:00", "North " * 4)), categories={"arrival": {"operations": operations}}
    )
    run = day(**keys, crews={"clerks": 1})
    work = run.tables["operations"]
    minutes = (work[["start_s", "end_s"]] - work.start_s[0]) / 60
    assert dict(zip(work.operation, minutes.round(3).to_numpy().tolist(), strict=True)) == {
        "securing": [0, 5],
        "technical": [5, 13],
        "papers": [5, 25],
    }
    assert jobs(run, "sort")[0].start_s == pytest.approx(work.end_s.max())
    assert "there is no crew “clerks”" in error_of(prepared, **keys)
