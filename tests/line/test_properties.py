"""Random lines, windows and overloads, each from a seed."""

import random

import pytest
from pytest import approx

from station_abm.line.choices import built_in
from station_abm.scenario.line import LineRun
from tests.line.support import check_tables, draft_of, random_draft, stations, window


def drained(prepared, policy=None):
    """With the traffic and the windows over, whatever is not stuck arrives."""
    line = prepared.start(policy)
    line.model.advance(60 * 86_400)
    run = LineRun(prepared, line)
    assert run.kpis["trains_remaining"] == 0, "a deadlock"
    assert run.audit() == []
    return run


@pytest.mark.parametrize("seed", range(24))
def test_no_train_is_unsafe_stuck_or_lost(seed):
    prepared = random_draft(seed).prepared()
    check_tables(run := drained(prepared))
    trains, sections = run.tables["trains"], run.tables["sections"]
    arrived = trains.query("diverted == 0")
    assert (sections.train.value_counts()[arrived.train] == len(prepared.plan.stations) - 1).all()
    # Each kind's lone time is what is left without the delay, so the causes account for all the rest.
    lone_s = (arrived.delivered_s - arrived.offered_s - arrived.delay_s).groupby(
        [arrived.category, arrived.direction]
    )
    assert (lone_s.max() - lone_s.min()).max() < 0.01
    assert run.tables["delays"].delay_h.sum() == approx(trains.delay_s.sum() / 3600, abs=1e-3)


@pytest.mark.parametrize("seed", range(30, 42))
def test_no_series_of_answers_is_unsafe_or_stuck(seed):
    prepared, chance = random_draft(seed, days=1).prepared(), random.Random(seed)
    drained(prepared, lambda decision: chance.choice(decision.options))
    drained(prepared, lambda decision: decision.options[-1])  # holds whenever it may
    assert prepared.run(built_in).kpis == prepared.run().kpis


@pytest.mark.parametrize("seed", range(50, 64))
def test_no_direction_starves(seed):
    """Both are saturated, and one track is closed throughout. No train stands for half a day."""
    draft = random_draft(seed, flows=["saturated"])
    listed = [
        each | {"track": "up", "start": "0:00", "hours": 48, "days": 1}
        for each in draft.document.data["windows"]
    ]
    single = draft.prepared().plan.single
    listed = [each for each in listed if int(each["between"][0][1:]) not in single]
    run = draft.changed({"windows": listed, "diversion.per_day": 0}).prepared().run()
    check_tables(run)
    assert min(run.kpis["down_per_day"], run.kpis["up_per_day"]) >= 6
    waits_s = [sum(delay.lost_s for delay in waits) for waits in run.record.waits.values()]
    assert max(waits_s) < 12 * 3600


def test_the_same_seed_gives_the_same_run_and_variants_see_the_same_trains():
    draft = draft_of(stations(0, 10, 22), traffic={"down": 50, "up": 50, "arrivals": "poisson"})
    first, again, closed, other = (
        draft.changed(changes).prepared().run().tables
        for changes in ({}, {}, {"windows": [window()]}, {"seed": 1})
    )
    assert all(first[name].equals(again[name]) for name in first)
    assert first["trains"].offered_s.equals(closed["trains"].offered_s)
    assert not first["trains"].offered_s.equals(other["trains"].offered_s)


def test_mesa_steps_give_the_same_run():
    prepared = draft_of(traffic={"down": 50, "up": 50}, windows=[window()], days=1).prepared()
    line = prepared.start()
    line.model.step_s = 600
    for _ in range(144):
        line.model.step()
    assert LineRun(prepared, line).kpis == prepared.run().kpis
    assert {type(agent).__name__ for agent in line.model.agents} == {"LineDispatcher", "Train"}
