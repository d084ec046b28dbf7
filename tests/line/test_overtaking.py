"""With `overtaking`, a train waits in a loop for one of higher priority."""

import random

import pytest
from pytest import approx

from station_abm.line.plan import DAY_S, DIRECTIONS, BookedStop, TimetabledTrain, Working
from tests.line.seasons import audited, drained, with_plan
from tests.line.support import FREIGHT, draft_of, run_of, stations, timetable, window

EXPRESS = {"name": "express", "length_m": 400, "speed_kmh": 120, "priority": 5, "mass_t": 1000, "share": 0}
BOTH = {"categories": [FREIGHT, EXPRESS], "overtaking": True}
CHASE = timetable("slow,down,00:00,freight", "fast,down,00:16,express")


def delays_s(run):
    return dict(run.tables["trains"].set_index("train").delay_s)


def waits_at(run):
    return list(run.tables["delays"].query("cause == 'overtaken'").station)


def test_a_train_runs_on_to_the_last_loop_that_it_reaches_in_time():
    """It would be at C after 2,075 s, and the express passes there after some 2,200 s."""
    listed = stations(0, 20, 40, 60, tracks=2)
    run = run_of(listed, **BOTH, **timetable("slow,down,00:00,freight", "fast,down,00:20,express"))
    assert (waits_at(run), delays_s(run)["fast"]) == (["C"], 0)
    assert run.kpis["root_traffic_h"] == run.kpis["delay_train_h"]


def test_without_the_key_nobody_is_held():
    run = run_of(stations(0, 20, 40, 60), **BOTH | {"overtaking": False}, **CHASE)
    assert delays_s(run)["slow"] == 0 < delays_s(run)["fast"]


@pytest.mark.parametrize("b_keys", [{"tracks": 1}, {"length_m": 500}])
def test_a_train_waits_further_back_if_the_next_station_has_no_loop_for_it(b_keys):
    with_loop = run_of(stations(0, 20, 60, tracks=2), **BOTH, **CHASE)
    without = run_of(stations(0, 20, 60, tracks=2, B=b_keys), **BOTH, **CHASE)
    assert (waits_at(with_loop), waits_at(without)) == (["B"], ["A"])
    assert delays_s(without)["fast"] == 0


def test_a_train_stays_outside_rather_than_take_the_only_track():
    run = run_of(stations(0, 60, A={"tracks": 1}), **BOTH, **CHASE)
    assert run.tables["trains"].entered_s[0] > 16 * 60
    assert delays_s(run)["fast"] == 0


@pytest.mark.parametrize(
    "shared", [{"layout": {"single_track": [["A", "B"]]}}, {"windows": [window("AB", "down", "00:00")]}]
)
def test_a_train_keeps_off_a_shared_track_that_an_oncoming_express_will_need(shared):
    run = run_of(
        stations(0, 20), **BOTH, **shared, **timetable("slow,down,01:00,freight", "fast,up,01:10,express")
    )
    assert delays_s(run)["fast"] == 0
    assert run.tables["sections"].enter_s[0] > run.tables["sections"].leave_s[1]


def test_nobody_waits_for_an_express_that_a_closure_holds():
    trains = timetable("fast,down,01:00,express", "slow,down,00:00,freight")
    run = run_of(
        stations(0, 10, 40, 80, B={"stop_min": 60}), windows=[window("AB", "both", "00:30")], **BOTH, **trains
    )
    assert delays_s(run)["slow"] == 0


def test_patience_gets_a_train_through_a_timetable_with_no_gap():
    expresses = [f"E{minute},down,{minute // 60}:{minute % 60:02},express" for minute in range(0, 600, 10)]
    run = run_of(stations(0, 60), patience_min=90, **BOTH, **timetable("slow,down,00:05,freight", *expresses))
    assert run.tables["sections"].query("train == 'slow'").enter_s.item() == approx(95 * 60, abs=600)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_no_passenger_train_is_late_among_random_freight(seed):
    """Without overtaking, a third of them are."""
    listed = [
        {"name": name, "km": km, "tracks": tracks}
        for name, km, tracks in zip("ABCDEF", (0, 18, 37, 55, 71, 90), (6, 2, 3, 2, 3, 10), strict=True)
    ]
    times = {"down": ["07:40", "11:30", "15:30", "19:00"], "up": ["08:20", "12:10", "16:40", "21:00"]}
    rows = [f"{way}{time[:2]},{way},{time},express" for way in times for time in times[way]]
    categories = [{"name": "freight", "length_m": 850, "speed_kmh": 70}, EXPRESS | {"speed_kmh": 110}]
    keys = timetable(*rows) | {"days": 5, "traffic": {"down": 30, "up": 30, "arrivals": "poisson"}}
    prepared = draft_of(listed, categories=categories, seed=seed, overtaking=True, **keys).prepared()
    freight, express = drained(prepared).tables["categories"].itertuples()
    assert (express.delivered, express.worst_late_min) == (40, approx(0))
    assert freight.worst_late_min < 60
    assert audited(prepared, overtaking=False).tables["categories"].on_time_share[1] < 0.8


def test_expresses_that_come_by_chance_are_let_past_too():
    categories = [FREIGHT, EXPRESS | {"share": 0.1}]
    traffic = {"down": 40, "up": 40, "arrivals": "poisson"}
    run = run_of(stations(0, 30, 50, 80, tracks=3), categories=categories, overtaking=True, traffic=traffic)
    express = run.tables["categories"].iloc[1]
    assert (express.trains > 10, express.worst_late_min) == (True, approx(0))


def mixed_line(seed, kind):
    """Random stations with loops, freight that they can take, and expresses, some on short runs."""
    chance = random.Random(seed)
    kms = [0]
    for _ in range(chance.randint(3, 7)):
        kms.append(kms[-1] + chance.choice([8, 12, 18, 22]))
    listed = [station | {"tracks": chance.choice([2, 2, 3])} for station in stations(*kms)]
    flow = {"double": 45, "single": 12, "window": 24}[kind]
    prepared = draft_of(
        listed,
        {"single_track": [["A", listed[-1]["name"]]] if kind == "single" else []},
        seed=seed,
        windows=[window()] if kind == "window" else [],
        traffic={"down": flow, "up": flow, "arrivals": "poisson"},
        **BOTH,
    ).prepared()
    trains = []
    for direction in DIRECTIONS:
        for number in range(24 if kind == "double" else 8):
            working = prepared.plan.whole_line(direction)
            if chance.random() < 0.4:
                origin, goal = sorted(chance.sample(range(len(kms)), 2), reverse=direction == "up")
                working = Working(origin, goal, (BookedStop((origin + goal) // 2, dwell_s=60),))
            at_s = chance.uniform(0, 2 * DAY_S)
            trains.append(
                TimetabledTrain(
                    at_s, direction, f"{direction} {number}", prepared.plan.categories[1], working
                )
            )
    return with_plan(prepared, timetable=sorted(trains, key=lambda train: train.at_s))


@pytest.mark.parametrize("kind", ["double", "single", "window"])
@pytest.mark.parametrize("seed", range(4))
def test_freight_costs_no_express_five_minutes_and_all_of_it_gets_through(seed, kind):
    """What the expresses lose to each other and to the window is found in a run without freight."""
    prepared = mixed_line(seed, kind)
    among_freight = delays_s(drained(prepared))
    by_themselves = delays_s(drained(with_plan(prepared, per_day={})))
    assert max(among_freight[name] - lost_s for name, lost_s in by_themselves.items()) < 300
    assert max(among_freight.values()) < 6 * 3600
