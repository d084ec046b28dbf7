"""The auditor finds each fault that is planted in a station's record."""

from dataclasses import replace

import pytest

from station_abm.station.audit import station_audit
from station_abm.station.trace import Spell
from tests.station.support import day, prepared


def faults(run, plan=None):
    return {finding.fault for finding in station_audit(plan or run.plan, run.trace)}


def test_a_reversal_beyond_the_shunting_limit():
    assert faults(day(), prepared(shunting_limits_m={"Main": 60}).admission.routing.plan) == {"limit"}


@pytest.mark.parametrize(("kind", "name"), [("track", "S2"), ("turnout", "t2"), ("locomotive", "A")])
def test_work_on_what_is_out_of_use(kind, name):
    run = day()
    run.trace.disruptions.append(Spell(kind, name, name, 0, 0, 40_000))
    assert faults(run) == {"closed"}


def test_a_wagon_that_skips_its_front():
    run = day()
    run.trace.changes[:] = [change for change in run.trace.changes if change.stage != "front"]
    assert faults(run) == {"itinerary"}


def test_a_wagon_booked_where_it_does_not_stand():
    run = day()
    i = next(i for i, change in enumerate(run.trace.changes) if change.stage == "to_sort")
    run.trace.changes[i] = run.trace.changes[i]._replace(track="R2")
    assert faults(run) == {"itinerary"}


def test_a_wagon_that_vanishes_or_appears_inside():
    run = day(standing={"S2": 3})
    run.trace.left_s[next(iter(run.station.state.live.wagons))] = run.duration_s + 3600
    assert "count" in faults(run)
    run = day()
    run.trace.entrances = frozenset({"D"})
    assert {"jump", "count"} <= faults(run)


def test_a_train_that_comes_in_across_a_shunting_move():
    run = day()
    train = next(m for m in reversed(run.trace.movements) if m.locomotive != "A")
    shunt = next(
        m for m in reversed(run.trace.movements) if m.locomotive == "A" and m.path.ways[0].rail.name == "Main"
    )
    run.trace.movements.append(replace(shunt, start_s=train.start_s, end_s=train.start_s + shunt.duration_s))
    assert "overlap" in faults(run)
