"""Random lines, windows and overloads, each from a seed."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx

from station_abm.line.choices import built_in
from station_abm.line.plan import Diversion
from station_abm.scenario.line import LineRun
from tests.line.seasons import drained, random_season
from tests.line.support import check_tables, draft_of, random_draft, stations, window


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


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_short_workings_overtaking_and_closed_station_tracks_are_safe_and_never_stuck(seed):
    check_tables(run := drained(random_season(seed)))
    for journey in run.record.journeys:
        if not journey.is_diverted:
            assert len(journey.tracks) == abs(journey.working.goal - journey.working.origin)
            lost_s = sum(delay.lost_s for delay in journey.delays)
            assert lost_s == approx(max(journey.delivered_s - journey.alone_s, 0), abs=0.01)
    roots_h = [figure for name, figure in run.kpis.items() if name.startswith("root_")]
    assert sum(roots_h) == approx(run.kpis["delay_train_h"], abs=1e-6)
    assert run.tables["root_causes"].delay_h.sum() == approx(run.kpis["delay_train_h"], abs=1e-6)


@pytest.mark.parametrize("seed", range(30, 36))
def test_no_series_of_answers_is_stuck_in_a_season_and_an_open_line_blames_no_works(seed):
    prepared, chance = random_season(seed, days=1), random.Random(seed)
    drained(prepared, lambda decision: chance.choice(decision.options))
    assert prepared.run(built_in).kpis == prepared.run().kpis
    kpis = replace(prepared, plan=prepared.plan.without_works()).run().kpis
    assert kpis["root_window_h"] == kpis["root_speed_limit_h"] == 0


@pytest.mark.parametrize("seed", range(50, 58))
@pytest.mark.slow
def test_no_freight_starves_among_trains_of_higher_priority(seed):
    """Expresses never cease. Yet no freight train waits half a day for a track or a section."""
    prepared = random_season(seed, days=3)
    plan = prepared.plan.without_works()
    categories = [replace(category, share=float(category.name == "express")) for category in plan.categories]
    first_day = [train for train in plan.timetable if 0 <= train.at_s < 86_400]
    freight = [train for train in first_day if train.category.name != "express"][:6]
    saturated = {"down": None, "up": None}
    plan = replace(plan, categories=categories, timetable=freight, per_day=saturated, overtaking=True)
    run = replace(prepared, plan=replace(plan, diversion=Diversion(), warm_up_days=0)).run()
    journeys = [journey for journey in run.record.journeys if journey.category.name != "express"]
    assert journeys
    for journey in journeys:
        assert journey.delivered_s
        moves_s = [journey.offered_s, journey.entered_s, *journey.cleared_s]
        assert max(later - earlier for earlier, later in pairwise(moves_s)) < 12 * 3600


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
