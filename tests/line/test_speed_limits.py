"""Against hand calculation. The train is 800 m long and runs at 20 m/s, with +0.2 and -0.4 m/s²."""

import pytest
from pytest import approx

from station_abm.line.works import LineSpeedLimit
from tests.line.seasons import audited
from tests.line.support import draft_of, run_of, stations, timetable, window

OPEN_S = 30_000 / 20 + 50 + 25  # with starting and stopping
SLOWING_S = (20 - 10) ** 2 / (2 * 0.4 * 20)  # lost in braking to 10 m/s
REGAINING_S = (20 - 10) ** 2 / (2 * 0.2 * 20)


def limit(from_km=14, to_km=16, speed_kmh=36, **keys):
    return {"from_km": from_km, "to_km": to_km, "speed_kmh": speed_kmh, **keys}


def lost_at_10_ms(length_m):
    return SLOWING_S + (length_m + 800) * (1 / 10 - 1 / 20) + REGAINING_S


def running_s(run):
    trains = run.tables["trains"]
    return list(trains.delivered_s - trains.offered_s)


@pytest.mark.parametrize("direction", ["down", "up"])
@pytest.mark.parametrize(("from_km", "to_km"), [(14, 16), (14, 14.01), (9, 11), (10.41, 12), (5, 25)])
def test_a_lone_train_keeps_to_a_limit_with_its_whole_length(direction, from_km, to_km):
    """On the open line, over a station, just beyond an exit signal and over three sections."""
    run = run_of(speed_limits=[limit(from_km, to_km)], **timetable(f"1,{direction},00:00"))
    assert running_s(run) == [approx(OPEN_S + lost_at_10_ms((to_km - from_km) * 1000), abs=0.01)]
    assert run.kpis["delay_train_h"] == 0, "a permanent limit is a part of the line"


def test_a_train_starts_under_a_limit_that_only_its_tail_is_on():
    """Its tail must run 700 m: 250 m in speeding up to 10 m/s, and 450 m at that."""
    run = run_of(speed_limits=[limit(0, 0.3)], **timetable("1,down,00:00"))
    assert running_s(run) == [approx(50 + 45 + (30_000 - 700) / 20 + REGAINING_S + 25)]


def test_the_lower_of_two_limits_holds():
    run = run_of(speed_limits=[limit(13, 17), limit(14, 15, 18)], **timetable("1,down,00:00"))
    further_s = 5**2 / (2 * 0.4 * 10) + 1800 * (1 / 5 - 1 / 10) + 5**2 / (2 * 0.2 * 10)
    assert running_s(run) == [approx(OPEN_S + lost_at_10_ms(4000) + further_s)]


def test_a_limit_holds_on_its_own_track_and_days_and_is_then_a_delay():
    keys = timetable("1,down,12:00", "2,up,12:00") | {"days": 3}
    run = run_of(speed_limits=[limit(track="down", days=[2])], **keys)
    delays_s = run.tables["trains"].set_index("train").delay_s
    assert dict(delays_s[delays_s > 0]) == {"1/2": approx(lost_at_10_ms(2000))}
    assert run.kpis["delay_speed_limit_h"] == run.kpis["root_speed_limit_h"] == run.kpis["delay_train_h"]


def test_a_train_on_the_wrong_line_keeps_to_that_tracks_limit():
    keys = {"windows": [window(start="00:00")], "measures": {"crossover_min": 0}, **timetable("1,down,01:00")}
    own, other = (run_of(speed_limits=[limit(track=track)], **keys) for track in ("down", "up"))
    assert running_s(own) + running_s(other) == approx([OPEN_S, OPEN_S + lost_at_10_ms(2000)])


@pytest.mark.parametrize(
    ("start_s", "end_s", "is_met"), [(0, 700, False), (720, 740, True), (860, 2000, True), (880, 2000, False)]
)
def test_a_limit_counts_when_the_train_is_there_and_not_when_it_sets_out(start_s, end_s, is_met):
    """At full speed its head is at km 14 after 730 s, and its tail past km 16 after 870 s."""
    prepared = draft_of(**timetable("1,down,00:00")).prepared()
    run = audited(prepared, speed_limits=[LineSpeedLimit("L", 14_000, 16_000, 10, None, start_s, end_s)])
    assert running_s(run) == [approx(OPEN_S + is_met * lost_at_10_ms(2000))]


def test_a_limit_makes_a_train_too_slow_to_clear_before_a_window():
    """It would be off B - C at 08:19, and under the limit at 08:22."""
    keys = {"windows": [window(track="both", start="08:20", hours=1)], **timetable("1,down,08:00")}
    assert run_of(**keys).kpis["delay_window_h"] == 0
    assert run_of(speed_limits=[limit()], **keys).kpis["delay_window_h"] > 1


def test_a_coupled_pair_keeps_to_a_limit_with_both_its_trains():
    closure = [window(track="both", start="00:00", hours=1), window(track="up", start="00:00", hours=9)]
    keys = {"windows": closure, "measures": {"coupled_share": 1}, **timetable("1,down,00:00", "2,down,00:30")}
    plain, slowed = (run_of(stations(0, 10, 22), speed_limits=limits, **keys) for limits in ([], [limit()]))
    assert slowed.kpis["trains_coupled"] == 2
    assert running_s(slowed)[0] - running_s(plain)[0] == approx(lost_at_10_ms(2000 + 800))
