"""Each delay is followed back through the trains ahead."""

import pytest
from pytest import approx

from tests.line.support import FREIGHT, run_of, stations, timetable, window

BUSY = {"traffic": {"down": 50, "up": 50, "arrivals": "poisson"}, "days": 3}
LONG = stations(0, 10, 22, 30, 45, 60, tracks=2)


def roots_h(run):
    return {(row.kind, row.name): row.delay_h for row in run.tables["root_causes"].itertuples()}


@pytest.mark.parametrize("days", [1, 2])
def test_a_queue_behind_a_window_is_that_windows(days):
    """Each train waits a station further back, and the last two outside. After one day they still stand."""
    keys = timetable() | {"days": days}
    rows = "".join(f"\n{hour},down,{hour}:00,1" for hour in range(17, 22))
    keys["files"] = {"t.csv": f"train,direction,time,day{rows}".encode()}
    closure = window("CD", "both", "16:00", 12, days=[1], name="Bridge")
    run = run_of(stations(0, 10, 22, 30, tracks=1), windows=[closure], **keys)
    assert run.kpis["delay_full_station_h"] > 2 * run.kpis["delay_window_h"]
    assert roots_h(run) == {("window", "Bridge"): approx(run.kpis["delay_train_h"])}
    assert run.tables["window_costs"].trains.item() == 5


@pytest.mark.parametrize("track", ["down", "both"])
@pytest.mark.slow
def test_each_window_costs_what_the_run_gains_without_it(track):
    windows = [
        window("DE", track, days=[1], name="First"),
        window("BC", track, hours=6, days=[3], name="Last"),
    ]
    run = run_of(LONG, windows=windows, **BUSY)
    costs_h = run.tables["window_costs"].set_index("name").delay_h
    for left_out, kept in (windows, windows[::-1]):
        gain_h = run.kpis["delay_train_h"] - run_of(LONG, windows=[kept], **BUSY).kpis["delay_train_h"]
        assert costs_h[left_out["name"]] == approx(gain_h, rel=0.1)


def test_a_line_with_no_window_blames_none():
    listed = stations(0, 10, 22, 30, tracks=2, D={"occupation_h": 1})
    run = run_of(listed, {"single_track": [["B", "C"]]}, **BUSY)
    assert {kind for kind, _ in roots_h(run)} == {"port", "single_track", "traffic"}
    assert run.tables["window_costs"].empty


def test_a_queue_before_a_full_port_is_the_ports():
    listed = stations(0, 10, 22, 30, tracks=2, D={"occupation_h": 2})
    kpis = run_of(listed, traffic={"down": 36}, days=3).kpis
    assert kpis["delay_port_h"] < 0.4 * kpis["delay_train_h"]
    assert kpis["root_port_h"] == approx(kpis["delay_train_h"], rel=0.01)


def test_a_window_that_delays_nobody_costs_nothing_among_other_delays():
    slow = FREIGHT | {"name": "slow", "speed_kmh": 36}
    trains = timetable("1,down,12:00,slow", "2,down,12:10,freight")
    run = run_of(categories=[FREIGHT, slow], windows=[window(start="01:00", name="Night")], **trains)
    assert list(roots_h(run)) == [("traffic", "")]
    assert run.tables["window_costs"].iloc[0].tolist() == ["Night", 8, 0, 0, 0, 0]


def test_windows_in_a_row_share_a_wait_by_their_hours():
    windows = [window("AB", "both", "00:00", 3, name="One"), window("AB", "both", "03:00", 1, name="Two")]
    run = run_of(windows=windows, **timetable("1,down,01:00"))
    assert roots_h(run) == {("window", "One"): approx(2), ("window", "Two"): approx(1)}


def test_a_train_behind_one_that_a_limit_slows_names_the_limit():
    """The limit follows the window, and so is a part of its cost."""
    closure = window(start="00:00", hours=1, name="Tamping", limit_kmh=[15], from_km=14, to_km=16)
    run = run_of(windows=[closure], **timetable("1,down,12:00", "2,down,12:06"))
    assert run.kpis["delay_train_ahead_h"] > 0.05
    assert roots_h(run)["speed_limit", "Tamping"] == approx(run.kpis["delay_train_h"], rel=0.02)
    assert run.tables["window_costs"].speed_limit_h.item() == approx(run.kpis["root_speed_limit_h"])
