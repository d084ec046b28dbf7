"""Figures that don't flatter."""

import json
import math

import pytest

from station_abm.station.results.stays import Stay, mean_stages_s
from tests.station.support import PORT, day, port, prepared
from tests.support import command


@pytest.mark.slow
def test_a_mean_over_nothing_is_unknown():
    kpis = day(days=0.02).kpis
    assert math.isnan(kpis["dwell_h"])
    assert math.isnan(kpis["on_time"])
    printed = json.loads(command("run", PORT, "--set=days=0.02", "--json").stdout, parse_constant=pytest.fail)
    assert (printed["kpis"]["dwell_h"], printed["kpis"]["on_time"]) == (None, None)


def test_wagons_on_hand_count_as_kaplan_and_meier_have_it():
    """Stays of 1, 3 and 6 have ended, and two go on after 2 and 8. So 4/5, 8/15 and 4/15 stay longer."""
    lengths = [(1, 1), (2, math.inf), (3, 3), (6, 6), (8, math.inf)]
    stays = [Stay(0, left_s, [so_far_s] + [0] * 7, 0, 0) for so_far_s, left_s in lengths]
    assert sum(mean_stages_s(stays)) == pytest.approx(1 + 2 * 4 / 5 + 3 * 8 / 15 + 2 * 4 / 15)


@pytest.mark.slow
def test_a_blocked_station_does_not_look_quick_and_what_stands_blocked_is_no_bottleneck():
    free = port(days=3)
    shut = port(days=3, disruptions=[{"track": "Main", "day": 2, "hours": 48}])
    assert shut.kpis["dwell_h"] > 2 * free.kpis["dwell_h"]
    assert shut.details()["bottleneck"]["kind"] != "departure"
    assert shut.kpis["on_time"] < free.kpis["on_time"]


def test_input_beyond_the_runs_days_gets_a_warning():
    trains = "train,time,day,destination,wagons\n1,1:00,1,North,2\n2,1:00,3,North,2"
    late = [{"track": "D", "day": 4, "hours": 1}]
    warnings = prepared(files={"t.csv": trains}, arrivals={"timetable": "t.csv"}, disruptions=late).warnings
    assert "t.csv, row 3, 2: 1 train is outside the run's days" in warnings[0]
    assert "disruptions.0: this is outside the run's days" in warnings[1]
