import pytest
from hypothesis import given, settings

from tests.planner.exhaustive import least
from tests.shunting.one_dimensional import OneDimensional
from tests.shunting.test_properties import chances
from tests.support import prepared, refusal, short_form, shunt

TURNOUT = {"a0": 15, "b0": 15, "d0": 12.5, "l_dp": 37}
INGLENOOK = {"layout": short_form("ladder", [70, 42, 42], 59), "reverse_at": "lead", "objective": "moves"}
FEW = settings(max_examples=settings.default.max_examples // 5)


def small_task(chance, most_wagons):
    tracks = [chance.choice([28, 28, 42]) for _ in range(chance.choice([2, 3, 3]))]
    layout = short_form(
        chance.choice(["fan", "ladder"]), tracks, chance.choice([31, 45, 100]), turnout=TURNOUT
    )
    places = [str(n) for n, length_m in enumerate(tracks, 1) for _ in range(length_m // 14)]
    on = sorted(chance.sample(places, chance.randint(2, min(most_wagons, len(places)))))
    wagons = [(chance.choice("NNSSPX"), track, 14) for track in on]
    goal = {}
    for name in chance.sample("NSP", 3):
        goal.setdefault(str(chance.randint(1, len(tracks))), []).append(name)
    return layout, wagons, goal, chance.choice(["nearest", "lead"])


def check(layout, wagons, goal, reverse_at, objective, step_m=14):
    expected = least(OneDimensional(layout, wagons, reverse_at), goal, objective == "moves", step_m)
    table = "wagon,destination,track,length_m\n" + "\n".join(
        f"w{i},{n},{t},{m}" for i, (n, t, m) in enumerate(wagons)
    )
    keys = {
        "layout": layout,
        "goal": goal,
        "reverse_at": reverse_at,
        "method": "best",
        "objective": objective,
    }
    if expected is None:
        assert "the goal can't be reached" in refusal(table, **keys)
        return
    kpis = shunt(table, **keys).kpis
    found = (
        (kpis["moves"], kpis["lower_bound_moves"])
        if objective == "moves"
        else (kpis["time_s"], kpis["lower_bound_s"])
    )
    assert found == pytest.approx((expected, expected), abs=0.001)
    assert (kpis["solved"], kpis["proven"]) == (1, 1)


@FEW
@given(chances)
@pytest.mark.slow
def test_the_least_time_equals_that_of_an_exhaustive_search(chance):
    check(*small_task(chance, 4), "time")


@FEW
@given(chances)
@pytest.mark.slow
def test_the_fewest_moves_equal_those_of_an_exhaustive_search(chance):
    check(*small_task(chance, 4), "moves")


@pytest.mark.parametrize("lengths", [(14, 14, 14), (12, 20, 16)])
@pytest.mark.slow
def test_leaving_wagons_between_the_places_tried_gains_nothing(lengths):
    wagons = [(name, "1", length_m) for name, length_m in zip("NSN", lengths, strict=True)]
    layout = short_form("fan", [50, 44, 30], 80, turnout=TURNOUT)
    check(layout, wagons, {"2": ["N"], "3": ["S"]}, "nearest", "time", step_m=2)


@pytest.mark.parametrize(
    ("start", "moves"), [("67152/348", 11), ("32751/486", 14), ("25843/716", 15), ("21438/765", 20)]
)
@pytest.mark.slow
def test_the_published_optima_of_the_inglenook_puzzle(start, moves):
    wagons = dict(zip("12", start.split("/"), strict=True))
    kpis = shunt(wagons, goal={"1": [*"12345"], "2": [*"678"]}, method="best", **INGLENOOK).kpis
    assert (kpis["moves"], kpis["solved"], kpis["proven"]) == (moves, 1, 1)


def test_an_inglenook_whose_other_wagons_may_end_anywhere():
    kpis = shunt({"1": "67152", "2": "348"}, goal={"1": [*"12345"]}, method="best", **INGLENOOK).kpis
    assert kpis["moves"] <= 11
    assert (kpis["solved"], kpis["proven"]) == (1, 1)


@FEW
@given(chances)
@pytest.mark.slow
def test_the_bound_at_the_lowest_effort_is_below_the_optimum(chance):
    train = {"1": "".join(chance.choices("NSP", k=5))}
    timing = chance.choice(
        [{}, {"operations": "none"}, {"speed_kmh": 15, "brakes": True}, {"model": "front"}]
    )
    keys = {
        "layout": short_form(chance.choice(["fan", "ladder"])),
        "goal": {"2": ["N", "P"], "4": "S"},
        "timing": timing,
    }
    rough, full = (prepared(train, method="best", effort=effort, **keys).planned for effort in (0, 20))
    assert rough.lower_bound_s <= full.time_s <= rough.time_s
    assert full.lower_bound_s <= full.time_s
