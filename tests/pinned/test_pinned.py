"""Shipped scenarios give what they gave in release 1."""

import json
import math
from pathlib import Path

import pytest

from station_abm.trace.results import WORK
from tests.pinned import pins
from tests.support import EXAMPLES, audited

RELEASE_1 = json.loads((Path(__file__).parent / "release-1.json").read_text("utf-8"))


CORRECTED = "double-ended/two-locomotives.yaml"  # by the speed that follows the limits


@pytest.mark.parametrize("case", [case for case in pins.CASES if case != CORRECTED])
def test_the_results_are_those_of_release_1(case):
    run, before = audited(pins.run_case(case)), RELEASE_1["results"][case]
    assert {name: run.kpis[name] for name in before["kpis"]} == pytest.approx(before["kpis"], nan_ok=True)
    for name, table in before["tables"].items():
        assert pins.digest(run.tables[name][table["columns"]]) == table["digest"], name


def test_a_push_towards_a_slow_track_is_all_that_is_corrected():
    """13 wagons are pushed 221 m, and meet the 15 km/h of track 5 after 85 m. Release 1 kept to 15."""
    rate_ms2 = 2 / (3.6 * (0.76 + 0.13 * 13))
    slow_ms = 15 / 3.6
    peak_ms = math.sqrt(rate_ms2 * 85 + slow_ms**2 / 2)
    now_s = (2 * peak_ms - slow_ms) / rate_ms2
    before_s = slow_ms / (2 * rate_ms2) + 85 / slow_ms
    expected = dict(RELEASE_1["results"][CORRECTED]["kpis"])
    expected["time_s"] -= before_s - now_s
    expected["push_s"] -= before_s - now_s
    expected["locomotive_use"] = sum(expected[f"{work}_s"] for work in WORK[:-1]) / (2 * expected["time_s"])
    kpis = audited(pins.run_case(CORRECTED)).kpis
    assert {name: kpis[name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_every_pinned_scenario_still_ships():
    assert all((EXAMPLES / name).exists() for name in pins.SORTINGS + pins.OTHERS + pins.STATIONS)


@pytest.mark.parametrize("name", pins.STATIONS)
def test_a_stations_dwell_is_no_worse(name):
    """Its days may differ."""
    assert pins.station_dwell_h(name, 0) <= RELEASE_1["station_dwell_h"][name][0]
