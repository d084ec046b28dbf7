"""Shipped scenarios give what they gave in release 1."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

from station_abm.planner.best import PlanningTask, best_plan
from station_abm.trace.results import WORK
from tests.pinned import pins
from tests.support import EXAMPLES, audited

RELEASE_1 = json.loads((Path(__file__).parent / "release-1.json").read_text("utf-8"))


CORRECTED = "double-ended/two-locomotives.yaml"  # by the speed that follows the limits
PLANNED = [case for case in pins.CASES if case.endswith(", best")]  # whose plans may get better


@pytest.mark.parametrize("case", [case for case in pins.CASES if case not in (CORRECTED, *PLANNED)])
@pytest.mark.slow
def test_the_results_are_those_of_release_1(case):
    run, before = audited(pins.run_case(case)), RELEASE_1["results"][case]
    assert {name: run.kpis[name] for name in before["kpis"]} == pytest.approx(before["kpis"], nan_ok=True)
    for name, table in before["tables"].items():
        assert pins.digest(run.tables[name][table["columns"]]) == table["digest"], name


@pytest.mark.parametrize("case", PLANNED)
def test_the_planner_does_no_worse_than_in_release_1(case):
    """With the same effort, and on its terms: with no walk to the far end of standing wagons."""
    ready, before = audited(pins.run_case(case)).prepared, RELEASE_1["results"][case]["kpis"]
    first = ready.settings.locomotives[0]
    site = replace(ready.site, has_lone_shunter=False)
    planned = best_plan(PlanningTask(site, ready.yard, ready.goal, first.name, first.track), effort=3)
    assert planned.time_s <= before["time_s"] + 1e-6
    assert planned.lower_bound_s >= before["lower_bound_s"]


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
    ready = pins.run_case(CORRECTED).prepared
    kpis = audited(replace(ready, site=replace(ready.site, has_lone_shunter=False)).run()).kpis
    assert {name: kpis[name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_the_walks_to_the_far_end_are_all_that_is_added_to_its_operations():
    """The shunter walks along 9 wagons of 14 m and back, at 0.6 s a metre."""
    before_s = RELEASE_1["results"][CORRECTED]["kpis"]["operations_s"]
    assert audited(pins.run_case(CORRECTED)).kpis["operations_s"] == pytest.approx(before_s + 2 * 126 * 0.6)


def test_every_pinned_scenario_still_ships():
    assert all((EXAMPLES / name).exists() for name in pins.SORTINGS + pins.OTHERS + pins.STATIONS)


@pytest.mark.parametrize("name", pins.STATIONS)
@pytest.mark.slow
def test_a_stations_dwell_is_no_worse(name):
    """Its days may differ."""
    assert pins.station_dwell_h(name, 0) <= RELEASE_1["station_dwell_h"][name][0]
