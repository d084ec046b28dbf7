"""Days worked out by hand, the two engines against each other, and the auditor against planted faults."""

import gc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from station_abm.accumulation.agents import AccumulationModel, WaitingWagon
from station_abm.accumulation.arrays import run_arrays
from station_abm.accumulation.arrivals import WagonArrivals
from station_abm.accumulation.audit import audit
from station_abm.core.departures import POLICIES, Departures
from tests.accumulation.support import draft, one_day, simulated, trains

DAY = one_day({"01:00": 4, "05:00": 8, "06:00": 1, "13:00": 25, "20:00": 1})
BY_HAND = [  # keys, trains, wagon-hours, reliability
    ({"policy": "norm"}, [("05:00", 10), ("13:00", 10), ("13:00", 10)], 16 + 23 + 92, 0),
    ({"policy": "norm", "closed_hours": "12:00-14:30"}, [("05:00", 10), *[("14:30", 10)] * 2], 161, 0),
    (
        {"policy": "rigid"},
        [("06:00", 10), ("12:00", 3), ("18:00", 10), ("24:00", 10)],
        28 + 18 + 125 + 94,
        1 / 4,
    ),
    (
        {"policy": "rigid", "min_wagons": 4},
        [("06:00", 10), ("18:00", 10), ("24:00", 10)],
        28 + 36 + 125 + 112,
        0,
    ),
    ({"policy": "rigid", "slot_times": "2:00, 7:00"}, [("02:00", 4), ("07:00", 9)], 4 + 17 + 279, 1),
    (
        {"policy": "rigid", "closed_hours": ["20:00-04:00"]},
        [("04:00", 4), ("08:00", 9), ("16:00", 10)],
        12 + 26 + 75 + 124,
        3 / 4,
    ),
    (
        {"policy": "flexible"},
        [("05:00", 10), ("11:00", 3), ("13:00", 10), ("13:00", 10), ("19:00", 5)],
        16 + 17 + 30 + 4,
        2 / 4,
    ),
    (
        {"policy": "flexible", "closed_hours": "10:00-12:00"},
        [("05:00", 10), ("12:00", 3), ("13:00", 10), ("13:00", 10), ("19:00", 5)],
        16 + 20 + 30 + 4,
        2 / 4,
    ),
]


@pytest.mark.parametrize("engine", ["agents", "arrays"])
@pytest.mark.parametrize(("keys", "expected", "wagon_hours", "reliability"), BY_HAND)
def test_a_day_by_hand(engine, keys, expected, wagon_hours, reliability):
    run = simulated(DAY, train_wagons=10, slots_per_day=4, engine=engine, **keys)
    assert trains(run) == expected
    assert run.kpis["wagon_hours_per_year"] == pytest.approx(365 * wagon_hours)
    assert list(run.tables["days"].wagon_hours) == [wagon_hours]
    assert run.kpis["reliability"] == reliability
    assert run.kpis["wagons_on_hand"] == 39 - sum(wagons for _, wagons in expected)


def test_an_empty_flexible_slot_is_no_train_and_the_next_is_an_interval_later():
    run = simulated(one_day({"07:00": 1}), policy="flexible", slots_per_day=8)
    assert (trains(run), len(run.record.slots_s()), run.kpis["reliability"]) == ([("09:00", 1)], 8, 1)


@st.composite
def cases(draw):
    """Times are often whole hours, so that arrivals, slots and closings coincide."""
    hours = st.integers(0, 23)
    size = draw(st.integers(1, 6))
    closed = draw(st.lists(st.tuples(hours, st.integers(1, 7)), max_size=3))
    keys = {
        "policy": draw(st.sampled_from(POLICIES)),
        "train_wagons": size,
        "min_wagons": draw(st.integers(0, size)),
        "slots_per_day": draw(st.sampled_from([1, 2, 3, 7, 8, 13, 24, 48])),
        "closed_hours": [f"{start}:00-{(start + length) % 24}:00" for start, length in closed],
    }
    is_open = [hour for hour in range(24) if all((hour - start) % 24 >= length for start, length in closed)]
    keys["slot_times"] = draw(st.lists(st.sampled_from(is_open), max_size=3, unique=True))
    moments = st.integers(0, 72).map(lambda hour: 3600.0 * hour) | st.integers(0, 72 * 3600 * 256).map(
        lambda tick: tick / 256
    )
    groups = draw(st.lists(st.tuples(moments, st.integers(1, 9)), min_size=1, max_size=30))
    times_s = np.sort([time_s for time_s, wagons in groups for _ in range(wagons)])
    return WagonArrivals(times_s, 3, len(times_s) / 3), Departures(**keys)


@given(cases())
@pytest.mark.slow
def test_the_engines_and_the_auditor_agree(case):
    model, arrays = AccumulationModel(*case), run_arrays(*case)
    model.advance()
    agents = model.record()
    assert (list(agents.leave_s), list(agents.wagons)) == (list(arrays.leave_s), list(arrays.wagons))
    assert audit(agents) == []
    resumed = AccumulationModel.at_the_end_of(arrays, 0)
    assert [w.name for w in resumed.dispatcher.track] == [w.name for w in model.dispatcher.track]
    assert resumed.trains == model.trains


@pytest.mark.parametrize("policy", POLICIES)
def test_the_same_seed_gives_both_engines_the_same_results(policy):
    keys = {"policy": policy, "slots_per_day": 13, "batch_wagons": 2.5, "hourly_profile": list(range(24))}
    agents, arrays = (simulated(**keys, seed=5, engine=engine) for engine in ("agents", "arrays"))
    assert agents.kpis == arrays.kpis != simulated(**keys, seed=6).kpis
    assert all(table.equals(arrays.tables[name]) for name, table in agents.tables.items())


def test_a_clock_that_reaches_a_slot_only_nearly_still_gets_its_train():
    rigid = Departures(policy="rigid", slots_per_day=4)
    assert [rigid.leaving(21_600 + error_s, 0, 7) for error_s in (-1, -1e-7, 1e-7, 1)] == [0, 7, 7, 0]
    assert rigid.next_chance_s(21_600 - 1e-7, 21_600 - 1e-7, 7) == 43_200


@pytest.mark.slow
def test_the_model_steps_and_keeps_only_the_wagons_that_wait():
    prepared = draft(days=5).prepared()
    model = AccumulationModel(prepared.arrivals, prepared.departures)
    while model.running:
        model.step()
    collected = model.datacollector.get_model_vars_dataframe()
    assert list(collected.queue_wagons) == list(prepared.run().record.queue(collected.time_s.to_numpy()))
    gc.collect()
    alive = [each for each in gc.get_objects() if type(each) is WaitingWagon and each.model is model]
    assert len(alive) == len(model.agents) - 1 == len(prepared.arrivals.times_s) % 50


@pytest.mark.parametrize("engine", ["agents", "arrays"])
def test_positions_and_agents(engine):
    log = "time,wagon\n1:00,007\n2:00,008\n3:00,009\n4:00,010\n5:00,011"
    run = simulated(log, train_wagons=3, engine=engine)
    assert run.positions(2.5 * 3600).values.tolist() == [["007", 7, 0], ["008", 21, 0]]
    assert run.positions(3 * 3600).empty
    assert [(w.name, w.wait_h) for w in run.model.agents_by_type[WaitingWagon]] == [("010", 20), ("011", 19)]
    assert list(run.tables["wagons"].wait_h) == [2, 1, 0]


def shifted(values, by):
    return values + by * (np.arange(len(values)) == 3)


@pytest.mark.parametrize(
    ("policy", "fault", "finding"),
    [
        ("norm", lambda r: {"leave_s": shifted(r.leave_s, -600)}, "have not arrived"),
        ("norm", lambda r: {"leave_s": shifted(r.leave_s, 1)}, "later than the norm"),
        ("norm", lambda r: {"wagons": shifted(r.wagons, 1)}, "over the length limit"),
        ("rigid", lambda r: {"wagons": shifted(r.wagons, -1)}, "has room for"),
        ("rigid", lambda r: {"leave_s": shifted(r.leave_s, -1)}, "before the rigid"),
        ("flexible", lambda r: {"leave_s": r.leave_s[:-1], "wagons": r.wagons[:-1]}, "never left"),
        ("flexible", lambda r: {"leave_s": r.leave_s[::-1]}, "out of order"),
        ("norm", lambda r: {"departures": Departures(closed_hours="7:00-9:00")}, "closed hours"),
    ],
)
def test_the_auditor_finds_a_planted_fault(policy, fault, finding):
    record = simulated(policy=policy, slots_per_day=11).record
    assert any(finding in each for each in audit(replace(record, **fault(record))))
