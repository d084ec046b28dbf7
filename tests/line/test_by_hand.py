"""Against hand calculation. The train is 800 m long and runs at 20 m/s, with +0.2 and -0.4 m/s²."""

import pytest
from pytest import approx

from tests.line.support import FREIGHT, run_of, stations, timetable, window

START_S, BRAKE_S = 20 / 0.2 / 2, 20 / 0.4 / 2  # lost against running at full speed
ONE = timetable("1,down,00:00")


def times(run, train, column="enter_s"):
    return list(run.tables["sections"].query("train == @train")[column])


def test_a_lone_train_with_a_stop():
    run = run_of(stations(0, 10, 22, 30, B={"stop_min": 20}), **ONE)
    assert times(run, "1", "leave_s")[-1] == approx(30_000 / 20 + 2 * (START_S + BRAKE_S) + 1200)
    assert run.kpis["delay_train_h"] == 0


def test_a_section_too_short_for_full_speed():
    run = run_of(stations(0, 1.2), **ONE)
    assert times(run, "1", "leave_s") == [approx((2 * 1200 * (1 / 0.2 + 1 / 0.4)) ** 0.5, abs=1e-3)]


def test_own_running_times_slow_it_between_the_stations():
    """At 10 m/s from B to C. Slowing takes 25 s over 375 m, and speeding up again 50 s over 750 m."""
    files = ONE["files"] | {"r.csv": b"from,to,minutes\nC,B,20\n"}
    run = run_of(**ONE | {"files": files}, running_times="r.csv")
    at_b = 500 + START_S + 25 - 375 / 20
    assert times(run, "1", "leave_s") == approx([at_b, at_b + 1200, at_b + 1200 + 400 + 12.5 + BRAKE_S])


def test_blocks_are_held_from_head_in_to_tail_out():
    """9.2 km of open line make five blocks."""
    second = run_of(**ONE).tables["blocks"].iloc[1]
    assert (second.enter_s, second.leave_s) == approx((START_S + 1840 / 20, START_S + (3680 + 800) / 20))


def test_a_train_is_at_its_true_place():
    run = run_of(**ONE)
    assert [run.positions(t).x_m.item() for t in (0, 100, 200)] == approx([0, 1000, 3000])
    assert run.positions(5000).empty


def test_the_saturated_headway():
    """A train starts on green: when the one ahead has cleared two blocks of 1,960 m, and 2 s later."""
    run = run_of(stations(0, 40, tracks=20), traffic={"down": "saturated"}, days=3)
    headway_s = START_S + (2 * 1960 + 800) / 20 + 2
    assert set(run.tables["sections"].enter_s.diff().dropna()) == {headway_s}
    assert run.kpis["down_per_day"] == approx(86_400 / headway_s, abs=1)
    assert (2000 + 800) / 20 < headway_s < (3 * 2000 + 800) / 20, "between the limit and the planning headway"


@pytest.mark.parametrize(("tracks", "hours"), [(1, 1), (4, 2), (12, 6)])
@pytest.mark.slow
def test_the_capacity_of_a_port(tracks, hours):
    """A track is kept for a train from when it starts at the station before."""
    port = {"tracks": tracks, "occupation_h": hours}
    run = run_of(stations(0, 10, 14, C=port), traffic={"down": "saturated"}, days=21)
    cycle_s = hours * 3600 + 4000 / 20 + START_S + BRAKE_S
    assert run.kpis["down_per_day"] == approx(tracks * 86_400 / cycle_s, rel=0.01)
    assert run.tables["delays"].query("cause == 'port'").station.tolist() == ["B"]


def test_a_fast_train_keeps_behind_a_slow_one():
    slow = FREIGHT | {"name": "slow", "speed_kmh": 36}
    run = run_of(
        stations(0, 20), categories=[FREIGHT, slow], **timetable("1,down,00:00,slow", "2,down,00:10,freight")
    )
    lone_s = 600 + 1000 + START_S + BRAKE_S
    assert times(run, "2", "leave_s")[0] > times(run, "1", "leave_s")[0]
    assert run.kpis["delay_train_ahead_h"] * 3600 == approx(times(run, "2", "leave_s")[0] - lone_s, abs=0.01)


def test_a_train_that_would_not_clear_in_time_waits_and_crosses_over():
    """It would be at C at 08:04. It leaves B when the window opens, after a minute for crossing over."""
    run = run_of(windows=[window()], **timetable("1,down,07:20", "2,down,07:45"))
    assert times(run, "1", "track") == ["down"] * 3
    assert times(run, "2", "track") == ["down", "up", "down"]
    assert times(run, "2")[1] == approx(8 * 3600 + 60)
    lost_s = 16 * 60 - 500  # the time from A, whose starting is made again at B
    assert run.tables["delays"].values.tolist() == [["B", "window", approx(lost_s / 3600)]]


def test_closing_both_tracks_stops_the_traffic_and_is_reported():
    run = run_of(windows=[window(track="both", hours=3)], **timetable("1,down,09:00", "2,up,09:00"))
    assert [times(run, train)[1] for train in "12"] == approx([11 * 3600] * 2)
    assert run.warnings == [
        "Both tracks of B – C are closed for 3 h in all, first on day 1: the traffic stops."
    ]


def test_overlapping_windows_merge_and_two_tracks_can_close_together():
    listed = [
        window(hours=4),
        window("CB", start="10:00", hours=5),
        window(track="up", start="14:00", hours=2),
    ]
    run = run_of(windows=listed, **ONE)
    assert run.tables["windows"][["track", "start_s", "end_s"]].values.tolist() == [
        ["down", 8 * 3600, 15 * 3600],
        ["up", 14 * 3600, 16 * 3600],
    ]
    assert ["merged" in run.warnings[0], "closed for 1 h" in run.warnings[1]] == [True, True]


def test_waits_outside_and_at_the_end_are_counted():
    """The line never opens. Trains that come at 0, 6, 12 and 18 h wait 24, 18, 12 and 6."""
    closed = [window("AB", "both", "00:00", 24)]
    run = run_of(stations(0, 10, tracks=1), windows=closed, traffic={"down": 4}, days=1)
    assert (run.kpis["delay_window_h"], run.kpis["delay_full_station_h"]) == approx((24, 36))
    assert run.kpis["trains_remaining"] == 4


def test_a_meeting_on_a_single_track():
    run = run_of(stations(0, 10), {"single_track": [["A", "B"]]}, **timetable("1,down,00:00", "2,up,00:01"))
    assert times(run, "2") == [approx(500 + START_S + BRAKE_S + 2)]
    assert run.kpis["delay_single_track_h"] * 3600 == approx(577 - 60)


def test_a_long_train_runs_through_a_short_station_and_waits_before_it():
    listed = stations(0, 10, 20, B={"length_m": 600})
    run = run_of(listed, windows=[window(track="both", start="00:00", hours=1)], **ONE)
    assert times(run, "1") == approx([3600, 3600 + 9900 / 20 + START_S]), "B's exit signal is 100 m nearer"
    assert "run through" in run.warnings[0]


def test_short_blocks_limit_the_speed():
    run = run_of(stations(0, 30), {"block_m": 200}, **ONE)
    top = (2 * 0.4 * 400) ** 0.5
    assert times(run, "1", "leave_s") == [approx(30_000 / top + top / 0.4 + top / 0.8)]
    assert "64.4 km/h" in run.warnings[0]
