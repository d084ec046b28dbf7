"""Twelve wagons on the published fan. The expected figures come from an independent model."""

import pytest

from tests.support import half_runs, shunt

TRAIN = {"1": "NNPSSSNPPSNN"}
GOAL = {"2": ["N"], "3": ["S"], "4": ["P"]}
PLAN = "pull 1 12; set 2 2; set 3 1; set 4 2 at=28; set 2 1; set 3 3; set 4 1; set 2 2; go L"


def numbers(run):
    return {track: [int(name[1:]) for name in names] for track, names in run.final.items()}


def test_the_classic_method_in_two_parts():
    run = shunt(TRAIN, goal=GOAL, parts=2)
    assert run.kpis["time_s"] == pytest.approx(753.6, abs=0.01)
    assert half_runs(run) == [
        *[(94.5, 0), (192.5, 7), (164.5, 7), (150.5, 6), (150.5, 6), (108.5, 3), (136.5, 3), (122.5, 2)],
        *[(150.5, 2), (122.5, 0), (192.5, 0), (262.5, 5), (122.5, 5), (94.5, 3), (108.5, 3), (94.5, 2)],
        *[(122.5, 2), (94.5, 0)],
    ]
    assert numbers(run) == {"1": [], "2": [11, 12, 1, 2, 7], "3": [10, 4, 5, 6], "4": [8, 9, 3]}
    assert (run.kpis["half_runs"], run.kpis["moves"], run.kpis["solved"]) == (18, 9, 1)
    assert run.kpis["distance_m"] == 2485


def test_the_users_plan():
    run = shunt(TRAIN, PLAN, goal=GOAL)
    assert run.kpis["time_s"] == pytest.approx(615.556, abs=0.01)
    assert half_runs(run) == [
        *[(94.5, 0), (220, 12), (80, 12), (94.5, 10), (108.5, 10), (52, 9), (108, 9), (122.5, 7), (94.5, 7)],
        *[(14, 9), (94.5, 6), (94.5, 6), (42, 7), (52, 3), (66, 3), (94.5, 2), (94.5, 2), (28, 5), (94.5, 0)],
    ]
    assert numbers(run) == {"1": [], "2": [1, 2, 7, 11, 12], "3": [4, 5, 6, 10], "4": [3, 8, 9]}
    assert run.kpis["solved"] == 1


def test_time_by_kind_of_work():
    """At 15 km/h a half-run takes 5.7 + 0.975 m + 0.24 l seconds."""
    kpis = shunt(TRAIN, goal=GOAL, parts=2).kpis
    assert kpis["approach_s"] == pytest.approx(2 * 5.7 + 0.24 * (94.5 + 192.5))
    assert kpis["pull_s"] == pytest.approx(2 * 5.7 + 0.975 * 12 + 0.24 * (192.5 + 262.5))
    assert kpis["push_s"] == pytest.approx(7 * 5.7 + 0.975 * 28 + 0.24 * 955.5)
    assert kpis["return_s"] == pytest.approx(7 * 5.7 + 0.975 * 16 + 0.24 * 787.5)
    assert (kpis["operations_s"], kpis["waiting_s"], kpis["locomotive_use"]) == (0, 0, 1)
