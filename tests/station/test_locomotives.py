"""Districts, kinds of job, breaks, shared tracks, far fronts and closures."""

from random import Random

import pytest

from tests.station.random_stations import busy_station
from tests.station.support import (
    PARKS,
    SPURS,
    day,
    jobs,
    prepared,
    sound,
    through_station,
    two_ended,
    wagon_list,
)
from tests.support import error_of

MILL = {"name": "Mill", "track": "F", "tracks": "S2", "work": 30, "then": "North"}
TRAFFIC = {"trains_per_day": 12, "wagons": 8, "mix": ["Mill", "North"]}


def kinds_by_locomotive(run):
    return {
        name: {job.kind for job in run.trace.jobs if job.place == name} - {"give_way"}
        for name in run.plan.homes
    }


def test_each_keeps_to_its_jobs_and_its_district():
    locomotives = [
        {"name": "A", "track": "L", "jobs": ["place", "collect"]},
        {"name": "B", "track": "L2", "district": "East lead"},
    ]
    run = day(**two_ended(arrivals=TRAFFIC, fronts=[MILL], locomotives=locomotives))
    assert kinds_by_locomotive(run) == {"A": {"place", "collect"}, "B": {"sort", "make_up"}}
    keys = two_ended(arrivals=TRAFFIC, fronts=[MILL], locomotives=locomotives[:1])
    assert "no locomotive may take wagons from S1 to D" in error_of(prepared, **keys)


def test_a_break_is_taken_whole_on_its_own_track_when_the_job_is_done():
    locomotives = [{"name": "A", "track": "L", "breaks": "01:35-02:15"}]
    run = day(**two_ended(wagon_list((1, "1:00", "North " * 8)), locomotives=locomotives))
    (sorting,) = jobs(run, "sort")
    (pause,) = run.trace.breaks
    assert sorting.start_s < 95 * 60 < sorting.end_s == pause.start_s
    assert (pause.end_s - pause.start_s, run.trace.track_under("A", pause.start_s)) == (
        pytest.approx(2400),
        "L",
    )
    assert jobs(run, "make_up")[0].start_s == pause.end_s


def test_one_that_is_shut_in_on_a_shared_track_is_let_out():
    locomotives = [
        {"name": "A", "track": "L", "jobs": "make_up"},
        {"name": "B", "track": "L", "jobs": "sort"},
    ]
    run = day(**two_ended(wagon_list((1, "1:00", "North " * 8)), locomotives=locomotives))
    assert [(job.place, job.kind) for job in run.trace.jobs[1:3]] == [("A", "give_way"), ("B", "sort")]
    assert run.kpis["wagons_out"] == 8


def test_a_long_trip_to_a_front_does_not_stop_the_yard():
    """B sorts a train onto the very track that A is bringing wagons back for."""
    run = day(
        **two_ended(
            wagon_list((1, "0:32", "North")),
            layout=through_station(PARKS, SPURS, far=["F"]),
            files={"standing.csv": "track,wagons,destination\nF,3,Mill"},
            wagons="standing.csv",
            fronts=[MILL | {"work": 35}],
            arrival_inspection=0,
            locomotives=[{"name": "A", "track": "L"}, {"name": "B", "track": "L2"}],
        )
    )
    (collecting,) = jobs(run, "collect")
    (sorting,) = jobs(run, "sort")
    assert collecting.start_s < sorting.start_s < sorting.end_s < collecting.end_s
    assert run.station.state.live.counts["S1"] == 4


def test_a_job_under_way_goes_round_a_new_closure():
    """Its way home to the other throat, through S2, is closed during its last step."""
    keys = two_ended(
        layout=through_station(PARKS, SPURS, has_main=False),
        lead="West lead",
        standing={"S1": 8},
        locomotives=[{"name": "A", "track": "L2"}],
    )
    (job,) = jobs(undisturbed := day(**keys), "make_up")
    (last_set,) = (order for order in undisturbed.trace.orders if order.kind == "set")
    assert undisturbed.results.usage.passes_over("S2")
    closure = {"track": "S2", "start": f"0:{int(last_set.start_s / 60) + 1:02}", "hours": 10}
    run = day(**keys, disruptions=[closure])
    assert jobs(run, "make_up")[0].end_s < job.end_s + 300
    assert run.kpis["wait_closure_wagon_h"] == 0


def test_a_train_is_not_made_up_from_a_lead_that_takes_a_few_wagons():
    locomotives = [{"name": "B", "track": "L2"}, {"name": "A", "track": "L"}]
    layout = through_station(PARKS, SPURS, leads_m=(400, 20))
    departures = [{"name": "North", "tracks": "S1", "train_wagons": 24}]
    layout["tracks"][1]["B"] = "buffer"
    run = day(
        **two_ended(
            layout=layout,
            standing={"S1": 24},
            locomotives=locomotives,
            departures=departures,
            departure_tracks="R1",
        )
    )
    assert [len(order.wagons) for order in run.trace.orders if order.kind == "set"] == [24]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_one_more_locomotive_is_never_worse(seed):
    """Beyond noise: other seeds of the same station differ by 3 % and more."""
    station = busy_station(Random(seed))
    runs = [sound(station(count, days=1.5).run()) for count in (1, 2, 3)]
    one, two, three = (run.kpis["wagon_h"] + run.kpis["outside_wagon_h"] for run in runs)
    assert two < 1.02 * one
    assert three < 1.02 * two


def test_one_that_starts_on_a_lead_is_not_stabled_where_it_cannot_get_to():
    """L2 lies beyond the working tracks."""
    spurs = {"L2": (60, "e"), "Spare": (40, "w")}
    locomotives = [{"name": "A", "track": "West lead"}, {"name": "B", "track": "L2"}]
    keys = two_ended(
        wagon_list((1, "1:00", "North " * 8)),
        through_station(dict.fromkeys(["R1", "R2", "D", "S1"], 400), spurs, has_main=False),
        locomotives=locomotives,
    )
    run = day(**keys)
    assert (run.plan.homes["A"], run.kpis["wagons_out"]) == ("Spare", 8)


def test_a_train_waits_while_the_first_points_are_out_of_order():
    layout = through_station(PARKS, SPURS, has_main=False)
    failure = {"turnout": "wl", "start": "0:30", "hours": 2}
    run = day(**two_ended(wagon_list((1, "1:00", "North")), layout, disruptions=[failure]))
    assert run.results.arrivals[0].moved_s == 2.5 * 3600
