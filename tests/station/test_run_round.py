"""Fronts that face away from dead-end sorting tracks, so that the locomotive must run round its wagons."""

from tests.station.support import day, jobs, prepared, through_station, trains_out, two_ended, wagon_list
from tests.support import error_of

SPURS = {"S1": (400, "w"), "S2": (400, "w"), "S3": (400, "w"), "L": (60, "w"), "F": (150, "e")}
MILL = {"name": "Mill", "track": "F", "tracks": "S2", "work": 30, "then": "North"}


def station(trains, tracks=("R1", "R2", "D"), fronts=(MILL,), **keys):
    layout = through_station(dict.fromkeys(tracks, 400), SPURS)
    return two_ended(trains, layout, fronts=list(fronts), **keys)


def steps_of(run, job):
    return [step for step, own in run.trace.steps.values() if own is job and step.action != "go"]


def test_wagons_are_left_on_a_free_track_and_taken_by_its_other_end():
    run = day(**station(wagon_list((1, "1:00", "Mill " * 8))))
    assert run.kpis["wagons_out"] == 8
    for kind, source, target in ("place", "S2", "F"), ("collect", "F", "S1"):
        (job,) = jobs(run, kind)
        pull, leave, take, bring = steps_of(run, job)
        assert (pull.track, bring.track) == (source, target)
        assert leave.track == take.track
        assert {leave.end, take.end} == {"A", "B"}


def test_the_cuts_of_a_front_reach_their_own_tracks_though_their_order_is_turned_about():
    trains = wagon_list(
        (1, "1:00", "Mill,North Mill,South Mill,South Mill,North Mill,North Mill,South"),
        columns="destination,then",
    )
    departures = [
        {"name": "North", "tracks": "S1", "train_wagons": 3},
        {"name": "South", "tracks": "S3", "train_wagons": 3},
    ]
    run = day(**station(trains, fronts=[MILL | {"then": ["North", "South"]}], departures=departures))
    assert sorted(map(sorted, trains_out(run).values())) == [["w1", "w4", "w5"], ["w2", "w3", "w6"]]


def test_no_locomotive_runs_round_where_the_other_lead_serves():
    layout = through_station(
        dict.fromkeys(["R1", "R2", "D", "S1", "S2"], 400), {"L": (60, "w"), "F": (150, "e")}
    )
    run = day(**two_ended(wagon_list((1, "1:00", "Mill " * 8)), layout, fronts=[MILL]))
    assert [len(steps_of(run, job)) for job in (*jobs(run, "place"), *jobs(run, "collect"))] == [2, 2]


def test_with_no_way_past_the_track_the_refusal_says_what_is_needed():
    keys = station(
        wagon_list((1, "1:00", "Mill")), tracks=["R1"], receiving_tracks="R1", departure_tracks="R1"
    )
    assert "S2 and F face opposite ways, and A can't run round" in error_of(prepared, **keys)


def test_it_runs_round_though_another_could_serve_the_front_but_not_the_rest_of_the_train():
    """B, at the east end, could take w2 to the front, but w1 is in its way."""
    layout = through_station(dict.fromkeys(["R1", "R2", "D"], 400), SPURS | {"L2": (60, "e")})
    locomotives = [{"name": "A", "track": "L"}, {"name": "B", "track": "L2", "district": "East lead"}]
    trains = wagon_list((1, "1:00", "North,West Mill,West"), columns="destination,entrance")
    keys = two_ended(trains, layout, fronts=[MILL | {"tracks": []}], locomotives=locomotives)
    assert day(**keys).station.state.stock.staged["accumulation", "North"] == 2
