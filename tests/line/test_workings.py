"""Trains with their own ends and times, closed station tracks, and warming up."""

import pytest
from pytest import approx

from station_abm.line.calls import times_at_stations
from station_abm.line.plan import BookedStop, TimetabledTrain, Working
from station_abm.line.works import StationWindow
from tests.line.seasons import audited
from tests.line.support import draft_of, run_of, stations, window

HOUR_S = 3600
START_S, BRAKE_S = 50, 25  # lost against running at 20 m/s


def run_trains(*trains, listed=None, changes=None, **keys):
    """Each train is the time at which it comes, and its working."""
    prepared = draft_of(listed, **{"days": 1, **keys}).prepared()
    freight = prepared.plan.categories[0]
    timetable = [
        TimetabledTrain(at_s, working.direction, str(number), freight, working)
        for number, (at_s, working) in enumerate(trains, 1)
    ]
    return audited(prepared, timetable=timetable, **(changes or {}))


def test_a_short_working_runs_only_between_its_own_stations():
    run = run_trains((0, Working(1, 2)), (0, Working(2, 0, (BookedStop(1, dwell_s=60),))))
    sections = run.tables["sections"]
    assert list(sections["from"] + sections.to) == ["BC", "CB", "BA"]
    assert list(run.tables["trains"].delivered_s) == approx([600 + 75, 1100 + 2 * 75 + 60])
    assert set(run.tables["blocks"].query("train == '1'").block.str[:11]) == {"B – C, down"}
    assert list(run.positions(0).x_m) == approx([10_000, 22_000])


def test_a_train_holds_its_track_where_it_ends():
    listed = stations(0, 10, 22, B={"tracks": 1, "occupation_h": 1})
    run = run_trains((0, Working(0, 1)), (600, Working(0, 2)), listed=listed)
    assert run.tables["sections"].enter_s[1] == approx(575 + HOUR_S)


@pytest.mark.parametrize("stands", [True, False])
def test_a_train_never_leaves_early(stands):
    stops = (BookedStop(0, departs_s=100), BookedStop(1, departs_s=900, stands=stands))
    run = run_trains((0, Working(0, 2, stops)))
    assert list(run.tables["sections"].enter_s) == approx([100, 900])
    assert run.kpis["delay_train_h"] == 0


def test_a_train_that_is_not_early_runs_through_at_a_passing_time():
    run = run_trains((0, Working(0, 2, (BookedStop(1, departs_s=540, stands=False),))))
    assert run.tables["trains"].delivered_s.item() == approx(1100 + START_S + BRAKE_S)


@pytest.mark.parametrize(("closed_s", "late_s"), [(180, 0), (900, 600)])
def test_a_late_train_makes_up_time_where_it_would_have_waited(closed_s, late_s):
    """Alone it stands at B from 575 s to 935 s, and needs 60 s of that."""
    stops = (BookedStop(1, 575, 935, dwell_s=60), BookedStop(2, 935 + 675))
    closure = window("AB", "both", "00:00", closed_s / HOUR_S)
    run = run_trains((0, Working(0, 2, stops)), windows=[closure])
    assert list(run.tables["stops"].late_s) == approx([closed_s, late_s], abs=0.01)
    train = run.tables["trains"].iloc[0]
    assert (train.late_s, train.delay_s, run.kpis["root_window_h"] * HOUR_S) == approx([late_s] * 3, abs=0.01)
    assert run.kpis["on_time_share"] == run.tables["categories"].on_time_share.item() == (late_s == 0)


def test_a_timetable_that_is_too_tight_is_lateness_but_no_delay():
    run = run_trains((0, Working(0, 1, (BookedStop(1, arrives_s=215),))))
    assert run.tables["categories"].iloc[0].tolist() == ["freight", 1, 1, 0, approx(6), approx(6), 0]
    assert "The worst is 1, by 6 min" in run.warnings[-1]


def test_a_train_that_is_stuck_at_the_end_counts_as_late():
    run = run_trains(
        (0, Working(0, 1)), (20 * HOUR_S, Working(0, 1)), windows=[window("AB", "both", "19:00")]
    )
    assert run.kpis["on_time_share"] == 0.5


def test_trains_that_start_midway_and_through_trains_share_a_track():
    """Both queues are long, and B has one track."""
    trains = [(0, Working(origin, 2)) for origin in (0, 1) for _ in range(10)]
    run = run_trains(*trains, listed=stations(0, 10, 22, B={"tracks": 1}))
    first_ten = run.tables["trains"].nsmallest(10, "delivered_s")
    assert set(first_ten["from"]) == {"A", "B"}


def test_a_train_with_a_stop_to_make_is_not_diverted():
    keys = {"windows": [window(track="both")], "diversion": {"wait_h": 1, "per_day": 5}}
    workings = [Working(0, 3), Working(0, 2), Working(0, 3, (BookedStop(2),))]
    run = run_trains(*[(9 * HOUR_S, working) for working in workings], **keys)
    assert list(run.tables["trains"].diverted) == [1, 0, 0]


def closed_at_b(berth, from_h, to_h):
    return {"station_windows": [StationWindow("Turnout", from_h * HOUR_S, to_h * HOUR_S, 1, "down", berth)]}


def test_a_train_takes_another_track_than_the_closed_one():
    trains = [(hour * HOUR_S, Working(0, 2)) for hour in (9, 13)]
    run = run_trains(*trains, listed=stations(0, 10, 22, tracks=2), changes=closed_at_b(0, 8, 12))
    assert [journey.berths[1] for journey in run.record.journeys] == [1, 0]
    assert run.kpis["delay_train_h"] == 0


def test_a_stations_only_track_stops_its_direction_while_it_is_closed():
    """The second train could be through by 07:56, which is too near the window to be sure of."""
    trains = [(7.25 * HOUR_S, Working(0, 2)), (7.75 * HOUR_S, Working(0, 2)), (9 * HOUR_S, Working(2, 0))]
    run = run_trains(*trains, listed=stations(0, 10, 22, B={"tracks": 1}), changes=closed_at_b(0, 8, 12))
    assert list(run.tables["trains"].delay_s) == approx([0, 4.25 * HOUR_S, 0])
    assert run.tables["window_costs"].iloc[0].tolist() == ["Turnout", 4, 4.25, 0, 4.25, 1]
    assert run.kpis["delay_window_h"] == 4.25


def test_a_train_is_kept_off_a_track_on_which_a_closure_ahead_would_trap_it():
    keys = {"listed": stations(0, 10, 22, B={"tracks": 1}), "windows": [window("BC", "both", "01:00", 10)]}
    run = run_trains((2 * HOUR_S, Working(0, 2)), changes=closed_at_b(0, 8, 9), **keys)
    _, at_b, _ = times_at_stations(run.record.journeys[0])
    assert at_b.arrives_s > 9 * HOUR_S
    assert run.tables["station_windows"].late_start_s.item() == 0


def test_a_train_is_kept_off_a_track_on_which_a_closed_station_ahead_would_trap_it():
    closed = [
        StationWindow("B", 8 * HOUR_S, 9 * HOUR_S, 1, "down", 0),
        StationWindow("C", 0, 11 * HOUR_S, 2, "down", 0),
    ]
    run = run_trains(
        (HOUR_S, Working(0, 2)), listed=stations(0, 10, 22, tracks=1), changes={"station_windows": closed}
    )
    assert list(run.tables["station_windows"].late_start_s) == [0, 0]


def test_a_window_that_finds_a_train_on_its_track_begins_late_and_says_so():
    """The first train holds the port's only track until 09:11:15, which the second could not foresee."""
    listed = stations(0, 10, 22, B={"tracks": 1}, C={"tracks": 1, "occupation_h": 9})
    run = run_trains((0, Working(1, 2)), (600, Working(0, 2)), listed=listed, changes=closed_at_b(0, 8, 12))
    drawing_out_s = (2 * 800 / 0.2) ** 0.5
    assert run.tables["station_windows"].late_start_s.item() == approx(HOUR_S + 675 + drawing_out_s)
    assert "Turnout on day 1, by 73 min" in run.warnings[-1]


@pytest.mark.slow
def test_a_warm_line_counts_its_first_day_and_so_a_window_on_it():
    keys = {"traffic": {"down": "saturated"}, "days": 3}
    closure = [window(track="both", days=[1])]
    open_line, cold = (run_of(windows=windows, **keys) for windows in ([], closure))
    warm = run_of(windows=closure, warm_up_days=1, **keys)
    usual = open_line.kpis["down_per_day"]
    assert cold.kpis["down_per_day"] == approx(usual, rel=0.02)
    assert warm.kpis["down_per_day"] == approx(usual * (1 - 8 / 72), rel=0.02)
    assert warm.kpis["down_per_day"] == approx(warm.tables["days"].down.mean())


def test_warming_up_adds_only_the_trains_that_are_on_their_way_at_midnight():
    keys = {"traffic": {"down": 144, "up": 50, "arrivals": "poisson"}}
    cold, warm = (run_of(warm_up_days=days, **keys).tables["trains"] for days in (0, 2))
    carried_over = warm.query("offered_s < 0")
    assert list(warm.query("offered_s >= 0").offered_s) == list(cold.offered_s)
    assert 0 < len(carried_over) < 20
    assert (carried_over.delivered_s >= 0).all()
