"""Against the recomputed table, queueing theory and the study's money."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import poisson

from tests.accumulation.support import simulated

with (Path(__file__).parent / "published.csv").open(encoding="utf-8") as table:
    RECOMPUTED = [row for row in csv.DictReader(table) if row["source"] == "recomputed"]


@pytest.mark.parametrize("row", RECOMPUTED, ids=lambda row: row["policy"] + row["slots_per_day"])
@pytest.mark.slow
def test_the_recomputed_rows(row):
    """The rows are means of 8 runs of 4,500 days, and so are ours."""
    keys = {"policy": row["policy"], "slots_per_day": row["slots_per_day"] or None, "days": 4500}
    runs = [simulated(**keys, seed=seed) for seed in range(8)]
    for kpi in filter(row.get, list(row)[3:]):
        assert np.mean([run.kpis[kpi] for run in runs]) == pytest.approx(float(row[kpi]), rel=0.015), kpi
    assert runs[0].warnings == []


@pytest.mark.parametrize(
    "keys",
    [
        {"policy": "norm"},
        {"policy": "rigid", "slots_per_day": 11, "min_wagons": 40},
        {"policy": "flexible", "batch_wagons": 7, "closed_hours": "22:00-04:00"},
    ],
)
def test_littles_law(keys):
    """The queue is counted minute by minute, and the waits wagon by wagon."""
    run = simulated(**keys, days=400)
    counted = run.record.queue(np.arange(30, run.duration_s, 60)).mean()
    per_hour = run.kpis["wagons_in"] / (400 * 24)
    assert counted == pytest.approx(per_hour * run.wagons().wait_h.mean(), rel=0.003)
    assert run.kpis["queue_wagons"] == pytest.approx(counted, rel=0.001)
    assert run.kpis["wait_h"] == pytest.approx(run.wagons().wait_h.mean())


@pytest.mark.parametrize(("flow", "size"), [(450, 50), (30, 8), (2000, 71)])
def test_the_closed_form_for_full_trains(flow, size):
    """A wagon waits for k more, with k uniform on 0 … size − 1: a mixture of Erlang times."""
    kpis, gap_h = simulated(wagons_per_day=flow, train_wagons=size, days=600_000 // flow).kpis, 24 / flow
    k = np.arange(size)
    assert kpis["wait_h"] == pytest.approx((size - 1) / 2 * gap_h, rel=0.005)
    assert kpis["wait_h_cv"] == pytest.approx(np.sqrt(k.mean() + k.var()) / k.mean(), rel=0.01)
    assert kpis["queue_wagons"] == pytest.approx((size - 1) / 2, rel=0.005)
    assert kpis["interval_h"] == pytest.approx(size * gap_h, rel=0.005)
    assert kpis["interval_h_cv"] == pytest.approx(size**-0.5, rel=0.02)
    assert kpis["reliability"] == 1


@pytest.mark.parametrize("slots", [10, 11, 13])
def test_reliability_against_the_markov_chain_of_wagons_left_behind(slots):
    left, come = np.eye(300)[0], poisson.pmf(np.arange(300), 450 / slots)
    for _ in range(500):
        waiting = np.convolve(left, come)
        left = np.append(waiting[:51].sum(), waiting[51:350])
    run = simulated(policy="rigid", slots_per_day=slots, days=4500)
    assert run.kpis["reliability"] == pytest.approx(left[0], abs=0.012)


def test_the_money_counts_the_extra_trains_against_the_saving():
    """By the recomputed rows: 450 × 365 × (1.306 − 1.241) wagon-hours, and 365 × 0.536 trains."""
    kpis = simulated(policy="flexible", slots_per_day=9, days=4500, costs={"per_train": 10}).kpis
    assert kpis["saved_wagon_hours_per_year"] == pytest.approx(10_700, rel=0.025)
    assert kpis["waiting_saving_per_year"] == pytest.approx(2440, rel=0.025)
    assert kpis["extra_train_cost_per_year"] == pytest.approx(1956, rel=0.025)
    assert kpis["net_saving_per_year"] == pytest.approx(2440 - 1956, abs=60)


@pytest.mark.parametrize(
    ("flow", "slots", "cure"), [(450, 9, 10), (450, None, 10), (451, 5, 10), (500, 10, 11)]
)
def test_too_few_slots_are_called_unstable_with_their_cure(flow, slots, cure):
    run = simulated(policy="rigid", wagons_per_day=flow, slots_per_day=slots)
    (warning,) = run.warnings
    assert "unstable" in warning and f"{cure} slots a day would cure it" in warning
    cured = simulated(policy="rigid", wagons_per_day=flow, slots_per_day=cure)
    assert (run.kpis["stable"], cured.kpis["stable"], cured.warnings) == (0, 1, [])
    assert simulated(policy="flexible", wagons_per_day=flow, slots_per_day=slots).warnings == []
