"""Plans that a crew will work."""

import pytest

from station_abm.report.sorting import summary, words
from station_abm.report.sorting.printouts import switch_list_html
from station_abm.shunting.rules import work_out
from tests.planner.test_best import GOAL, best
from tests.support import loop, refusal, short_form, shunt

LENGTHS_M = [13.92, 14.72, 19.62, 12.02]
TRAIN = "NNSPNSSPNPPSNNSPNSPPSN"
MIXED = "wagon,track,destination,length_m\n" + "\n".join(
    f"w{index},1,{destination},{LENGTHS_M[index % 4]}" for index, destination in enumerate(TRAIN)
)


def sets(run):
    """Each set, with the gap that it leaves to the wagons that stood there, and how far it moves them."""
    ready = run.prepared
    yard = ready.yard
    for step in ready.plan:
        before = dict(yard.places())
        standing = yard.wagons_on(step.track, "A")
        yard = work_out(ready.site, yard, step).yard
        if step.action != "set":
            continue
        if not standing:
            yield step, None, 0
            continue
        after = dict(yard.places())
        wagons = yard.wagons_on(step.track, "A")
        last_set = wagons[wagons.index(standing[0]) - 1]
        gap_m = after[standing[0]].start_m - after[last_set].end_m
        yield step, gap_m, after[standing[0]].start_m - before[standing[0]].start_m


def needs_a_tape(run):
    return [
        step
        for step, gap_m, pushed_m in sets(run)
        if step.at_m % 14 and not (gap_m == pytest.approx(0, abs=1e-4) and pushed_m < 1e-4)
    ]


@pytest.mark.parametrize("timing", [{}, {"operations": "none"}])
def test_cuts_are_left_at_the_post_against_wagons_or_whole_wagons_in(timing):
    assert not needs_a_tape(best(MIXED, goal=GOAL, timing=timing))
    assert needs_a_tape(best(MIXED, goal=GOAL, timing=timing, whole_wagons=False))


@pytest.mark.parametrize("wagons", [{"1": TRAIN}, {"1": "NSPNS", "2": "N"}, {"1": TRAIN, "3": "SS"}])
def test_pushing_up_can_be_forbidden(wagons):
    assert any(pushed_m > 1 for _, _, pushed_m in sets(best(wagons, goal=GOAL)))
    assert all(pushed_m < 1e-6 for _, _, pushed_m in sets(best(wagons, goal=GOAL, push_up=False)))


def test_minutes_can_be_traded_for_fewer_moves():
    quick = best({"1": TRAIN * 2}, goal=GOAL).kpis
    few = best({"1": TRAIN * 2}, goal=GOAL, move_min=3).kpis
    assert few["moves"] < quick["moves"]
    assert 0 < few["time_s"] - quick["time_s"] < 180 * (quick["moves"] - few["moves"])
    assert "120" in refusal({"1": "N"}, goal=GOAL, move_min=1000)


def test_other_good_plans_are_shown_and_can_be_run():
    run = best({"1": TRAIN * 2}, goal=GOAL, effort=20)
    others = run.details()["alternatives"]
    assert others["fewer_moves"]["moves"] < run.kpis["moves"]
    assert others["no_pushing_up"]["pushes"] == 0 < run.prepared.planned.pushes
    for name, other in others.items():
        again = shunt({"1": TRAIN * 2}, run.tables[f"plan_{name}"].to_csv(index=False).encode(), goal=GOAL)
        assert again.kpis["solved"] == 1
        assert again.duration_s == pytest.approx(other["time_s"])
        assert again.duration_s > run.duration_s
    assert "Other good plans" in [table.title for table in summary(run).tables]


def test_the_switch_list_says_where_in_a_crews_words():
    plan = "pull 1 5; set 2 1 at=42; set 2 1 at=28; set 3 1; set 3 1; set 4 1 at=40"
    run = shunt({"1": "NNNNN"}, plan)
    assert list(words.orders(run).values())[1:] == [
        "Set 1 wagon on track 2, 3 wagon lengths in (42 m)",
        "Set 1 wagon on track 2, against the standing wagons",
        "Set 1 wagon on track 3, at the post",
        "Set 1 wagon on track 3, at the post, pushing the standing wagons up",
        "Set 1 wagon on track 4, 40 m in",
    ]
    assert "на 3 вагона от столбика" in switch_list_html(run, "ru")


def walks_s(run, step):
    table = run.tables["operations"].query(f"kind == 'walk' and step == {step}")
    return [round(seconds, 3) for seconds in table.end_s - table.start_s]


def test_pushing_up_costs_the_walk_to_the_far_end_and_back():
    """At 0.6 s a metre: twice along three standing wagons, and then along the one that is set."""
    wagons = {"1": "N", "2": "NNN"}
    assert walks_s(shunt(wagons, "pull 1 1; set 2 1", timing={}), 2) == [50.4, 8.4]
    assert walks_s(shunt({"1": "NN"}, "pull 1 2; set 2 1 at=14; set 2 1", timing={}), 3) == [8.4]


@pytest.mark.parametrize(
    ("gradient", "end", "walks"), [(1.5, "A", [50.4]), (1.5, "B", []), (-1.5, "B", [50.4]), (0.5, "A", [])]
)
def test_shoes_under_the_lower_end_are_walked_to(gradient, end, walks):
    layout = loop()
    layout["tracks"][1]["gradient_permille"] = gradient
    assert walks_s(shunt({"1": "NNN"}, f"pull 1 3 end={end}", layout=layout, timing={}), 1) == walks


def test_the_exact_search_counts_the_walks_as_the_rules_do():
    layout = short_form()
    layout["tracks"][0]["gradient_permille"] = 2
    assert best({"1": "NSN", "2": "N"}, goal=GOAL, layout=layout, timing={}, effort=50).kpis["proven"] == 1
