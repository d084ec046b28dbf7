"""`kick` and `hump` as steps of a plan."""

import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from station_abm.planner.part_plan import PartPlan
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.follower import Follower
from station_abm.yard.model import YardModel
from tests.rolling.humps import hump, refused, rolled, wagons
from tests.support import EXAMPLES, attempt, audited, error_of, loop, prepared, short_form

BRAKED = hump(retarders=[{"at_m": 445, "height_m": 2}], on_track=[{"at_m": 10, "height_m": 1}])


def test_a_kick_speeds_up_with_the_cut_and_brakes_without_it():
    run = rolled(wagons(*[60] * 10), "pull 1 10; kick 2 4 at=28", short_form(), slowest_kick_kmh=15)
    kick = run.trace.movements[-1]
    gaining_s = (0.76 + 0.13 * 10) * 15 / 2
    braking_s = (0.76 + 0.13 * 6) * 15 / 2
    assert (kick.kind, kick.wagons) == ("kick", 6)
    assert (kick.duration_s, kick.length_m) == pytest.approx((gaining_s + braking_s, 27 * 15 / 7.2))
    assert run.final["2"] == ["w7", "w8", "w9", "w10"]
    assert run.duration_s == run.trace.rolls[0].end_s > kick.end_s


def test_kicks_follow_each_other_without_drawing_back_and_several_cuts_roll_at_once():
    run = rolled(wagons(*[85] * 6), "pull 1 6; kick 2 1 at=70; kick 3 1 at=70; kick 4 1 at=70", short_form())
    assert [movement.kind for movement in run.trace.movements][-3:] == ["kick"] * 3
    first, second, _ = run.trace.rolls
    assert second.start_s < first.end_s
    assert any(first.start_s < throw.at_s < first.end_s for throw in run.trace.throws)


def test_a_shoe_stops_a_cut_at_its_place_and_the_next_cut_couples_to_it():
    run = rolled(wagons(85, 85, 85), "pull 1 3; kick 2 1 at=100; kick 2 2", short_form(), shoe_error=0)
    table = run.tables["rolls"]
    assert list(table)[:6] == ["track", "wagons", "start_s", "end_s", "coupling_kmh", "gap_m"]
    assert list(table.coupling_kmh) == pytest.approx([3.5, 3.5], abs=0.1)
    (group,) = run.model.dispatcher.yard.standing("2", "A")
    assert group.place.start_m - run.trace.layout.tracks["2"].from_m == pytest.approx(100 - 28)
    assert [len(cut.wagons) for cut in run.model.live.cuts["2"]] == [3]


def test_a_locomotive_waits_for_the_cut_that_it_is_to_fetch_and_closes_its_gap():
    train = wagons(22, standing=[(2, 800)])
    run = rolled(train, "pull 1 1; kick 2 1; pull 2 2; set 3 2", short_form()).checked()
    (roll,) = run.trace.rolls
    assert (roll.coupling_kmh, run.kpis["gaps"]) == (0, 1)
    fetching = next(movement for movement in run.trace.movements if movement.step == 3)
    assert roll.end_s < fetching.start_s < roll.end_s + 1.1
    closing = run.tables["half_runs"].query("step == 3").iloc[-1]
    assert (closing.length_m, closing.wagons) == (pytest.approx(roll.gap_m), 1)


def test_a_train_is_humped_without_a_stop_at_the_humping_speed():
    run = rolled(wagons(*[60] * 9), "pull 1 9; hump 2 2; hump 1 3; hump 2 4", BRAKED, humping_kmh=3.6)
    first, second, third = run.trace.rolls
    assert (second.start_s - first.start_s, third.start_s - second.start_s) == pytest.approx((28, 42))
    assert run.final == {"1": ["w5", "w6", "w7"], "2": ["w1", "w2", "w3", "w4", "w8", "w9"]}
    assert list(run.tables["steps"].action) == ["pull", "hump", "hump", "hump"]


def test_a_kick_is_a_half_run_with_the_wagons_that_it_starts_with():
    run = rolled(wagons(*[60] * 10), "pull 1 10; kick 2 4 at=28", short_form(), slowest_kick_kmh=15)
    table = run.tables["half_runs"]
    kick = table.iloc[-1]
    assert (kick.kind, kick.wagons, kick.speed_kmh) == ("kick", 10, 15)
    assert (kick.end_s - kick.start_s, kick.length_m) == pytest.approx((27, 27 * 15 / 7.2))
    assert (len(table), table.length_m.sum()) == pytest.approx(
        (run.kpis["half_runs"], run.kpis["distance_m"])
    )
    assert "kick" not in set(run.tables["operations"].kind)


def test_a_humping_is_one_half_run_from_stop_to_stop():
    run = rolled(wagons(*[60] * 9), "pull 1 9; hump 2 2; hump 1 3; hump 2 4", BRAKED, humping_kmh=3.6)
    table = run.tables["half_runs"]
    (humping,) = table.query("kind == 'hump'").itertuples()
    assert (humping.step, humping.wagons, humping.speed_kmh) == (2, 9, 3.6)
    assert humping.start_s < run.trace.rolls[0].start_s
    assert humping.end_s == pytest.approx(run.trace.movements[-1].end_s)
    assert (len(table), table.length_m.sum()) == pytest.approx(
        (run.kpis["half_runs"], run.kpis["distance_m"])
    )


@pytest.mark.parametrize(
    ("plan", "layout"),
    [
        ("pull 1 4; kick 2 1 at=70; kick 3 1 at=70; kick 4 1 at=70; pull 2 1; go L", short_form()),
        ("pull 1 4; hump 2 1; hump 1 1; hump 2 2; pull 1 1", BRAKED),
    ],
)
def test_the_planner_reckons_with_the_waits_that_the_locomotive_has(plan, layout):
    run = rolled(wagons(*[85] * 4), plan, layout)
    ready = run.prepared
    assert run.kpis["waiting_s"] > 0
    assert PartPlan(ready.site, ready.yard).with_rows(ready.plan).time_s == pytest.approx(run.duration_s)


def test_a_rolling_cut_is_an_agent_that_is_where_the_trace_says():
    made = prepared(wagons(60, 60), "pull 1 2; hump 2 1; hump 1 1", BRAKED, {"A": "H"})
    whole = audited(SortingRun(made))
    at_s = whole.trace.rolls[1].start_s + 30
    model = YardModel(made.site, made.yard, Follower(made.site, made.plan))
    model.advance(at_s)
    assert len(model.live.rolling) == 2
    places = whole.positions(at_s).set_index("vehicle")
    for name, wagon in model.wagons.items():
        assert wagon.cut.place.point(7) == pytest.approx(tuple(places.loc[name]))


def test_a_cut_that_is_not_parted_is_reported_on_the_track_that_it_went_to():
    layout = hump([(400, -8), (40, 40), (160, 3)], on_track=[{"at_m": 10, "height_m": 1.5}])
    run = rolled(wagons(90, 20), "pull 1 2; hump 1 1; hump 2 1", layout, humping_kmh=12, headwind_ms=8)
    last = run.tables["rolls"].iloc[-1]
    assert (last.track, last.bound_for, run.kpis["wrong_tracks"]) == ("1", "2", 1)
    assert run.final == {"1": ["w1", "w2"], "2": []}


def test_the_hump_stops_between_cuts_where_the_turnout_is_too_near_the_crest_to_part_them():
    layout = hump([(400, -8), (2, 40)], fall=5, track_m=150)
    run = rolled(wagons(60, 60), "pull 1 2; hump 2 1; hump 1 1", layout).checked()
    assert run.final == {"1": ["w1"], "2": ["w2"]}
    assert run.trace.rolls[1].start_s - run.trace.rolls[0].start_s > 2 * 14 / (5 / 3.6)


def test_a_cut_is_stopped_25_m_before_a_wagon_that_may_not_be_struck():
    run = rolled(wagons(85, standing=[(2, 100, "no hump")]), "pull 1 1; kick 2 1", short_form(), shoe_error=0)
    kicked, guarded = run.model.dispatcher.yard.standing("2", "A")
    assert guarded.place.start_m - kicked.place.end_m == pytest.approx(25)


def test_two_locomotives_kick_into_one_track_from_both_its_ends():
    train = "wagon,track,destination\na,1,N\nb,1,N"
    plan = "A: pull 1 1 end=A; B: pull 1 1 end=B; A: kick 2 1 end=A at=200; B: kick 2 1 end=B"
    run = attempt(train, plan, loop((500, 500)), {"A": "W", "B": "E"}).checked()
    assert run.final["2"] == ["a", "b"]
    assert run.trace.rolls[1].start_s >= run.trace.rolls[0].end_s


@pytest.mark.parametrize("fall_permille", [2, 2.5])
def test_a_cut_that_gathers_speed_on_a_gentle_fall_is_stopped_while_a_shoe_still_holds_it(fall_permille):
    layout = short_form()
    layout["tracks"][1] |= {"length_m": 2000, "gradient_permille": fall_permille}
    run = rolled(wagons(85, 85, 85), "pull 1 3; kick 2 1; kick 2 1; kick 2 1", layout, shoe_kmh=12).checked()
    assert run.final["2"] == ["w1", "w2", "w3"]
    assert run.tables["rolls"].top_kmh.max() <= 12
    assert run.kpis["hard_couplings"] == 0


@pytest.mark.parametrize("length_m", [12.02, 13.92, 14.73, 19.62])
def test_a_cut_of_any_length_stands_on_a_fall_or_a_rise_of_just_the_limit(length_m):
    layout = short_form()
    layout["tracks"][1] |= {"length_m": 2000, "gradient_permille": 2.5}
    layout["tracks"][2] |= {"gradient_permille": -2.5}
    rows = [f"w{number},1,N,85,{length_m}" for number in range(4)]
    train = "\n".join(["wagon,track,destination,mass_t,length_m", *rows])
    run = rolled(train, "pull 1 4; kick 2 1; kick 3 1; kick 2 1; kick 3 1", layout, shoe_kmh=12).checked()
    assert (run.final["2"], run.final["3"]) == (["w1", "w3"], ["w0", "w2"])


RISING = short_form()
RISING["tracks"][1]["gradient_permille"] = -8
FALLING = short_form()
FALLING["tracks"][1]["gradient_permille"] = 20
WEAK = hump([(400, -8), (80, 45), (20, 12)], [{"at_m": 482, "height_m": 0.3, "name": "First"}], on_track=[])
FLAT = hump([(400, -8), (100, 0.5)])

REFUSALS = {
    "rolls back": (wagons(60), "kick 2 1", RISING, {}, "rises at 8 ‰ there, and roll back"),
    "runs away": (wagons(85), "kick 2 1", FALLING, {}, "would run away on track 2"),
    "a weak retarder": (wagons(85), "hump 2 1", WEAK, {}, "retarders are too weak for it: First"),
    "people work": (wagons(60), "kick 2 1", short_form(), {"people_on": "2"}, "people work on track 2"),
    "a front": (wagons(60), "hump 2 1", hump(role="front"), {}, "people work on track 2"),
    "people wait": (wagons(60, standing=[(2, 300, "people")]), "kick 2 1", short_form(), {}, "people work"),
    "no room": (wagons(60, standing=[(2, 10)]), "hump 2 1", BRAKED, {}, "14 m long, and track 2 has 10 m"),
    "no hump": (wagons(60), "hump 2 1", short_form(), {}, "the layout has no hump"),
    "too flat": (wagons(60), "hump 2 1", FLAT, {}, "the descent is too flat"),
    "stalls": (wagons(22), "hump 2 1", hump([(400, -8), (20, 10), (400, 0)]), {}, "before it is clear"),
    "beyond the end": (wagons(60), "kick 2 1 at=2000", short_form(), {}, "the wagons would reach 2014 m"),
    "too many": (wagons(60), "kick 2 2", short_form(), {}, "has 1 wagon, and the step lets 2 go"),
    "a lead": (wagons(60), "kick L 1", short_form(), {}, "L is a lead"),
}


@pytest.mark.parametrize(("train", "step", "layout", "rolling", "cause"), REFUSALS.values(), ids=REFUSALS)
def test_a_cut_that_cannot_roll_gets_its_row_and_its_cause(train, step, layout, rolling, cause):
    message = refused(train, f"pull 1 1; {step}", layout, **rolling)
    assert message.startswith("plan.csv, row 3")
    assert cause in message


@pytest.mark.parametrize("mark", ["no_roll", "С горки не спускать", "сжиженный газ", "people"])
def test_a_marked_wagon_is_refused_at_its_own_row_of_a_humping(mark):
    train = f"wagon,track,destination,marks\na,1,N,{mark}\nb,1,N,"
    message = refused(train, "pull 1 2; hump 2 1; hump 2 1", BRAKED)
    assert message.startswith("plan.csv, row 4, step 3: wagon a is marked")
    assert rolled(train, "pull 1 2; hump 2 1; set 2 1", BRAKED).checked().final["2"] == ["a", "b"]


def test_a_place_before_the_post_is_refused():
    assert "must pass its post" in error_of(prepared, wagons(60), "pull 1 1; kick 2 1 at=-5")


def random_plan(chance, tracks, actions):
    """A train's cuts, some aimed at a shoe."""
    counts = [chance.choice([1, 1, 2, 3, chance.randint(1, 8)]) for _ in range(chance.randint(2, 8))]
    steps = []
    for count in counts:
        place = f" at={chance.randint(150, 400)}" if chance.random() < 0.15 else ""
        steps.append(f"{chance.choice(actions)} {chance.choice(tracks)} {count}{place}")
    return sum(counts), "; ".join(steps)


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 2**32).map(random.Random), st.booleans())
@pytest.mark.slow
def test_any_rolling_passes_the_auditor_and_ends_where_the_rules_said(chance, is_hump):
    layout = short_form(chance.choice(["fan", "ladder"]), lead=900)
    actions = ["kick"]
    if is_hump:
        layout = (EXAMPLES / "hump-yard" / "small.yaml").read_text()
        actions = ["hump"] * 8 + ["kick"]
    count, plan = random_plan(chance, chance.sample("1234", chance.randint(2, 4)), actions)
    train = wagons(*chance.choices([22, 50, 90], k=count), standing=[(3, chance.randint(400, 800))])
    rolling = {"humping_kmh": chance.choice([4, 6, 9, 12]), "headwind_ms": chance.choice([-4, 0, 6])}
    starts = {"A": "Hump" if is_hump else "L"}
    run = attempt(train, f"pull 1 {count}; {plan}", layout, starts, timing={"rolling": rolling})
    for vehicle, place in run.model.dispatcher.yard.places():
        traced = run.trace.place(vehicle.name, math.inf)
        assert math.dist(place.point(7), traced.point(7)) < 3.01  # a locomotive may face either way
    if not run.failure:
        assert sum(roll.wagons for roll in run.trace.rolls) == count
