"""Random layouts, trains and plans. `--hypothesis-profile soak` runs thirty times as many."""

import copy
import math
import random
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from tests.shunting.one_dimensional import Impossible, OneDimensional
from tests.support import attempt, audited, half_runs, layout_of, prepared, real_yard, short_form, shunt

chances = st.integers(0, 2**32).map(random.Random)


def random_short_form(chance, least_m=60):
    tracks = [chance.randint(least_m, least_m + 200) for _ in range(chance.randint(2, 9))]
    turnout = {
        "a0": chance.choice([6.9, 15]),
        "b0": chance.choice([10.6, 15]),
        "d0": chance.choice([12.5, 40]),
    }
    turnout["l_dp"] = chance.choice([25, 37, 45.1])
    return short_form(chance.choice(["fan", "ladder"]), tracks, chance.randint(60, 220), turnout=turnout)


def random_general_form(chance):
    """Through tracks between two random trees of turnouts, some with a crossing or a slip between them."""
    form = {"lead": ["W", "E"], "turnouts": [], "links": []}
    tracks = [{"name": str(i), "length_m": chance.randint(70, 250)} for i in range(1, chance.randint(3, 7))]
    ends = {"A": [(track, "A") for track in tracks], "B": [(track, "B") for track in tracks]}
    if chance.random() < 0.6:
        form["turnouts"].append(
            {"name": "x", "kind": chance.choice(["diamond", "single-slip", "double-slip"])}
        )
        for i in 0, 1:
            tracks[i]["B"] = f"x.a{i + 1}"
            tracks.append({"name": f"{i + 1}b", "A": f"x.b{2 - i}", "length_m": chance.randint(30, 120)})
            ends["B"][i] = tracks[-1], "B"
    if len(ends["B"]) > 2 and chance.random() < 0.5:
        ends["B"].pop()  # a dead end

    def tree(rails, end):
        if len(rails) == 1:
            return rails[0]
        name, half = f"t{len(form['turnouts'])}", chance.randint(1, len(rails) - 1)
        form["turnouts"].append({"name": name, "control": chance.choice(["hand", "panel"])})
        for leg, behind in ("straight", rails[:half]), ("branch", rails[half:]):
            rail, at = tree(behind, end)
            rail[at] = f"{name}.{leg}"
        form["links"].append({"B" if end == "A" else "A": f"{name}.toe"})
        return form["links"][-1], end

    for name, end in ("W", "A"), ("E", "B"):
        tree(ends[end], end)
        tracks.append(form["links"].pop() | {"name": name, "length_m": chance.randint(50, 200)})
    return form | {"tracks": tracks}


def random_wagons(chance, tracks):
    """Up to three on a track, so that they fit in 60 m."""
    on = [track for track in tracks if chance.random() < 0.6 for _ in range(chance.randint(1, 3))] or tracks[
        :1
    ]
    return [(f"w{i}", track, chance.choice([12.02, 14, 14, 19.6])) for i, track in enumerate(on)]


def as_table(wagons):
    return "wagon,track,length_m,destination\n" + "\n".join(f"{n},{t},{m},N" for n, t, m in wagons)


def legal_plan(chance, ready, tracks, tries=40):
    """Random steps, keeping those that the rules pass."""
    yard, plan = ready.yard, []
    for _ in range(tries):
        action, track = chance.choice(["pull", "pull", "set", "set", "go"]), chance.choice(tracks)
        step = Step(
            len(plan) + 1,
            chance.choice(list(yard.consists)),
            action,
            track,
            wagons=0 if action == "go" else chance.choice([1, 1, 2, 3]),
            at_m=chance.choice([0, 0, 14, 33.3]) if action == "set" else 0,
            end=chance.choice([None, None, "A", "B"]),
        )
        try:
            yard = work_out(ready.site, yard, step).yard
        except Refusal:
            continue
        plan.append(step)
    return plan


def assert_physical(run):
    """What the auditor checks on the graph, seen again in the plane and in the agents."""
    audited(run)
    everyone = set(run.model.wagons)
    assert sorted(name for names in run.final.values() for name in names) == sorted(everyone)
    yard = run.model.dispatcher.yard
    groups = [group.wagons for groups in yard.groups.values() for group in groups]
    coupled = {
        frozenset(w.name for w in wagons) for wagons in groups + [c.wagons for c in yard.consists.values()]
    }
    assert {frozenset(w.name for w in wagon.cut.wagons) for wagon in run.model.wagons.values()} == coupled - {
        frozenset()
    }
    if not run.trace.layout.to_scale:
        return
    for frame in range(8):
        at_s = run.duration_s * frame / 7
        now, next_ = (run.positions(t)[["x_m", "y_m"]].to_numpy() for t in (at_s, at_s + 0.1))
        assert len(now) == len(everyone) + len(yard.consists)
        assert all(math.dist(*pair) > 3 for pair in combinations(now, 2))
        assert all(math.dist(*pair) < 0.1 * 60 / 3.6 + 0.05 for pair in zip(now, next_, strict=True))


@given(chances, st.sampled_from(["nearest", "lead"]))
@pytest.mark.slow
def test_the_short_form_agrees_with_a_second_model(chance, reverse_at):
    layout = random_short_form(chance)
    tracks = [str(track["name"]) for track in layout["tracks"]]
    wagons = random_wagons(chance, tracks)
    model, steps, last_refused = OneDimensional(layout, wagons, reverse_at), [], []
    for _ in range(60):
        action = chance.choice(["pull", "pull", "set", "set", "go"])
        step = (
            action,
            chance.choice([*tracks, "L"]),
            chance.randint(1, 3) * (action != "go"),
            chance.choice([0, 0, 14, 40]) * (action == "set"),
        )
        try:
            (trial := copy.deepcopy(model)).step(*step)
        except Impossible:
            last_refused = [step]
        else:
            model, last_refused = trial, []
            steps.append(step)
    plan = ";".join(f"{a} {t} {n} at={at}" for a, t, n, at in steps + last_refused)
    run = attempt(as_table(wagons), plan, layout, reverse_at=reverse_at)
    assert [(round(length, 4), count) for length, count in half_runs(run)] == model.runs
    assert bool(run.failure) == bool(last_refused)
    for track, standing in model.standing.items():
        assert [w.name for w in run.model.dispatcher.yard.wagons_on(track, "A")] == [
            name for *_, name in standing
        ]
    assert_physical(run)


@given(chances, st.sampled_from(["none", "standard"]), st.sampled_from(["nearest", "lead"]))
@pytest.mark.slow
def test_any_legal_plan_on_any_graph_with_up_to_three_locomotives(chance, operations, reverse_at):
    layout = random_general_form(chance) if chance.random() < 0.7 else random_short_form(chance, 80)
    tracks = list(layout_of(layout).tracks)
    leads = list(layout_of(layout).leads)
    starts = [*leads, "2"][: chance.randint(1, 3)]
    wagons = random_wagons(chance, [t for t in tracks if t.isdigit() and t not in starts])
    locomotives = dict(zip("ABC", starts, strict=False))
    ready = prepared(
        as_table(wagons), "", layout, locomotives, timing={"operations": operations}, reverse_at=reverse_at
    )
    run = SortingRun(replace(ready, plan=legal_plan(chance, ready, tracks)))
    assert run.failure is None
    assert_physical(run)


@given(chances)
@pytest.mark.slow
def test_the_classic_method_reaches_any_goal_that_has_room(chance):
    layout = random_short_form(chance, least_m=400) | {"lead": {"name": "L", "length_m": 400}}
    tracks = [str(track["name"]) for track in layout["tracks"]]
    goal = {}
    for destination in "NSPQ"[: chance.randint(1, 4)]:
        goal.setdefault(chance.choice(tracks[1:]), []).append(destination)
    wagons = {
        track: "".join(chance.choices("NSPQX", k=chance.randint(1, 8))) for track in chance.sample(tracks, 2)
    }
    run = shunt(wagons, layout=layout, goal=goal, parts=chance.choice([None, 1, 2, 3]))
    assert run.kpis["solved"] == 1
    assert_physical(run)


@pytest.mark.parametrize("name", ["haldensleben.overpass.json", "bad-hersfeld.osm", "gremberg.osm"])
@pytest.mark.slow
def test_random_plans_in_real_stations(name):
    data, chance = real_yard(name).read_bytes(), random.Random(name)
    tracks = [track.name for track in layout_of(data).tracks.values() if 150 < track.length_m < 950][:30]
    for _ in range(3):
        first, second, *rest = chance.sample(tracks, 10)
        ready = prepared(
            as_table(random_wagons(chance, rest)), "", data, {"A": first, "B": second}, timing={}
        )
        run = audited(
            SortingRun(replace(ready, plan=legal_plan(chance, ready, [first, second, *rest], tries=60)))
        )
        assert run.failure is None
        assert run.kpis["half_runs"] > 0
