"""The auditor finds each fault that is planted in a station's record."""

from dataclasses import replace

import pytest

from station_abm.station.results.audit import station_audit
from station_abm.station.trace import Spell
from tests.station.support import day, prepared, two_ended, wagon_list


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


def pick_up(**keys):
    """A day with a front and a train of two blocks, as a scenario with some keys changed would see it."""
    trains = wagon_list(
        (1, "1:00", "A,80, Mill,80, B,80,dangerous Mill,80,"), columns="destination,mass_t,marks"
    )
    mill = {"name": "Mill", "track": "F", "tracks": "S2", "then": "B"} | keys.pop("front", {})
    train = {"name": "Out", "blocks": ["A", "B"], "tracks": "S1", "train_wagons": 4} | keys.pop("train", {})
    locomotives = [{"name": "A", "track": "L"} | keys.pop("engine", {}), {"name": "B", "track": "L2"}]
    disruptions = [{"locomotive": "B", "hours": 24}]
    return two_ended(
        trains, fronts=[mill], departures=[train], locomotives=locomotives, disruptions=disruptions, **keys
    )


@pytest.mark.parametrize(
    ("fault", "stricter"),
    [
        ("train", {"train": {"train_wagons": 3}}),
        ("train", {"train": {"train_m": 50}}),
        ("train", {"train": {"train_t": 300}}),
        ("order", {"train": {"blocks": ["B", "A"]}, "barrier_wagons": 0}),
        ("barrier", {"barrier_wagons": 4}),
        ("front", {"front": {"places": 1}}),
        ("front", {"front": {"hours": "12:00-20:00"}}),
        ("duty", {"engine": {"jobs": ["place", "collect"]}}),
        ("duty", {"engine": {"district": "R2"}}),
    ],
)
def test_work_that_the_scenario_forbids(fault, stricter):
    assert faults(day(**pick_up()), prepared(**pick_up(**stricter)).admission.routing.plan) == {fault}


def test_work_during_a_break():
    run = day()
    run.trace.breaks.append(Spell("break", "A", "", 0, 0, 40_000))
    assert faults(run) == {"duty"}
