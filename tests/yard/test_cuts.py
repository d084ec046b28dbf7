"""The live state: what the agents couple and move is what the run ends with."""

import pytest

from station_abm.shunting.follower import Follower
from station_abm.yard.locomotive import Locomotive
from station_abm.yard.model import YardModel
from station_abm.yard.wagons import Cut
from tests.support import loop, prepared, shunt


def names(cut):
    return "".join("ABCD"[int(wagon.name[1]) - 1] for wagon in cut.wagons)


@pytest.mark.parametrize(
    ("plan", "order"),
    [
        ("pull 1 2 end=A; pull 2 2 end=A", "ABCD"),
        ("pull 1 2 end=B; pull 2 2 end=B", "BADC"),
        ("pull 1 2 end=B; set 1 2 end=B; pull 1 2 end=A; pull 2 2 end=A", "ABCD"),
    ],
)
def test_cuts_are_coupled_in_their_order_from_the_locomotive(plan, order):
    layout = loop() if "set" not in plan else loop(west=300)
    if "set" in plan:
        layout["turnouts"] += [{"name": "x"}, {"name": "y"}]
        layout["tracks"][2] |= {"A": "x.straight", "B": "y.straight"}
        layout["tracks"].append({"name": "3", "A": "x.branch", "B": "y.branch", "length_m": 300})
        layout["links"] = [{"A": "w.branch", "B": "x.toe"}, {"A": "y.toe", "B": "e.branch"}]
    model = shunt({"1": "NN", "2": "NN"}, plan, layout, {"A": "E" if "1 2 end=B" in plan else "W"}).model
    (cut,) = model.agents_by_type[Cut]
    assert cut is model.locomotives["A"].cut
    assert names(cut) == order
    assert all(wagon.cut is cut for wagon in model.wagons.values())


def standing(*rows):
    model = shunt(dict(zip("12", rows, strict=False)), "").model
    return dict(zip("ABCD", model.wagons.values(), strict=True))


@pytest.mark.parametrize(("ends", "order"), [("BC", "ABCD"), ("BD", "ABDC"), ("AC", "BACD"), ("AD", "BADC")])
def test_two_cuts_join_by_any_pair_of_ends(ends, order):
    wagons = standing("NN", "NN")
    cut = wagons[ends[0]].cut
    cut.list_from(wagons[order[0]])
    cut.join(wagons[ends[1]])
    assert names(cut) == order
    assert list(cut.model.agents_by_type[Cut]) == [cut]


def test_a_cut_splits_in_front_of_a_wagon():
    wagons = standing("NNNN")
    cut = wagons["A"].cut
    parted = cut.split(wagons["B"], cut.footprint)
    assert (names(cut), names(parted), wagons["D"].cut) == ("A", "BCD", parted)


def test_only_free_ends_of_two_cuts_join():
    wagons = standing("N", "NNN")
    with pytest.raises(ValueError, match="free end"):
        wagons["A"].cut.join(wagons["C"])
    with pytest.raises(ValueError, match="already"):
        wagons["B"].cut.join(wagons["D"])


def test_without_coupling_a_run_goes_wrong(monkeypatch):
    monkeypatch.setattr(Locomotive, "_couple", lambda self, name, body: None)
    run = prepared({"1": "NN"}, "pull 1 2; set 2 2", goal={"2": ["N"]}).run()
    assert run.final["1"] == ["w1", "w2"]
    assert "the consist has 0 wagons" in run.failure


def test_the_agents_are_where_the_trace_has_them_at_every_moment():
    ready = prepared({"1": "NSNS"}, goal={"2": ["N"], "3": ["S"]}, timing={})
    model = YardModel(ready.site, ready.yard, Follower(ready.site, ready.plan))
    model.step_s = 7
    while model.running:
        model.step()
        for name, vehicle in (model.wagons | model.locomotives).items():
            recorded = model.trace.place(name, model.now_s)
            assert vehicle.place.point(vehicle.length_m / 2) == pytest.approx(
                recorded.point(vehicle.length_m / 2)
            )


def test_a_model_without_a_policy_stands_still_at_each_decision():
    ready = prepared({"1": "N"}, "pull 1 1; set 2 1")
    model = YardModel(ready.site, ready.yard)
    times_s = []
    for step in *ready.plan, None:
        model.advance()
        model.advance()
        times_s.append(model.decision.at_s)
        model.answer(step)
    model.advance()
    assert times_s == [0, *(order.end_s for order in ready.run().trace.orders)]
    assert (model.decision, model.running, model.wagons["w1"].track) == (None, False, "2")
