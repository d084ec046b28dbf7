import gc
import math
import weakref

import mesa
import networkx as nx
import pytest

import station_abm
from station_abm.errors import InputError
from station_abm.files.source import Disk
from station_abm.project.examples import shipped
from station_abm.scenario import Draft
from station_abm.shunting.follower import Follower
from station_abm.yard.dispatcher import Dispatcher
from station_abm.yard.locomotive import Locomotive
from station_abm.yard.model import YardModel
from station_abm.yard.wagons import Cut, Wagon
from tests.support import EXAMPLES, audited, error_of, prepared, real_yard, scenario_files, shunt, write

SCENARIOS = [
    path for path in sorted(EXAMPLES.rglob("*.yaml")) if "\nkind: sorting" in path.read_text("utf-8")
]
GOAL = {"2": ["N"], "3": ["S"]}


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.name)
def test_each_shipped_scenario_is_solved_and_passes_the_audit(path):
    run = audited(station_abm.simulate(path))
    assert (run.kpis["solved"], run.warnings) == (1, [])


def test_the_promised_scenarios_ship_under_names_of_their_own():
    runs = [station_abm.simulate(path) for path in SCENARIOS]
    sizes = {
        (len(run.model.wagons), len(run.trace.layout.tracks), len(run.model.locomotives)) for run in runs
    }
    assert sizes >= {(20, 5, 1), (50, 5, 1), (70, 5, 1), (50, 9, 1), (30, 7, 2)}
    assert len(shipped()) == len(list(EXAMPLES.rglob("*.*"))), "the app has a name for each shipped file"
    assert not {"sort.yaml", "yard.yaml"} & set(shipped()), "a user's own would be taken for the example"


@pytest.mark.parametrize("timing", [{"operations": "none", "speed_kmh": 15}, {"operations": "standard"}])
def test_thirty_wagons_are_sorted_in_haldensleben(timing):
    overrides = {
        "layout": real_yard("haldensleben.overpass.json"),
        "lead": "3a",
        "locomotives.0.track": "3a",
        "wagons": {"random": {"count": 30, "cuts": 12, "track": 3}},
        "goal": {4: "A", 5: "B", 9: "C", 6: "D"},
        "timing": timing,
    }
    run = audited(station_abm.simulate(EXAMPLES / "fan/sort-20.yaml", overrides=overrides))
    assert run.kpis["solved"] == 1
    assert sum(len(run.final[track]) for track in "4596") == 30
    start, end = (run.positions(t).set_index("vehicle").loc["TEM2"] for t in (0, run.duration_s))
    assert math.dist(start, end) < 0.001


def test_positions_are_true_to_scale():
    run = shunt({"1": "NN"}, "pull 1 2; go L")
    start = run.positions(0).set_index("vehicle")
    assert list(start.columns) == ["x_m", "y_m"]
    assert tuple(start.loc["A"]) == (-8.5, 0)
    assert math.dist(start.loc["w1"], start.loc["w2"]) == pytest.approx(14, abs=0.05)
    # A light locomotive gains speed at 2 / (3.6 * 0.76) m/s².
    assert run.positions(3).x_m[0] == pytest.approx(-8.5 + 9 / (3.6 * 0.76))
    assert list(run.positions(math.inf).x_m) == pytest.approx([-36.5, -21, -7])
    assert run.positions(-5).equals(run.positions(0))


def test_the_model_is_made_of_mesa_agents():
    model = shunt({"1": "NSN"}, goal=GOAL).model
    assert isinstance(model, mesa.Model)
    counts = {kind: len(model.agents_by_type[kind]) for kind in (Wagon, Cut, Locomotive, Dispatcher)}
    assert counts == {Wagon: 3, Cut: 2, Locomotive: 1, Dispatcher: 1}
    assert len({agent.unique_id for agent in model.agents}) == 7
    wagon = model.wagons["w2"]
    assert (wagon.destination, wagon.track, wagon.history[0].kind) == ("S", "3", "pull")


def test_stepping_the_model_gives_the_same_run():
    ready = prepared({"1": "NSN"}, goal=GOAL)
    model = YardModel(ready.site, ready.yard, Follower(ready.site, ready.plan))
    model.step()
    assert (model.now_s, model.running, model.wagons["w1"].track) == (10, True, "1")
    model.run_model()
    data = model.datacollector.get_model_vars_dataframe()
    assert list(data.time_s[:3]) == [10, 20, 30]
    assert data.time_s.iloc[-1] == shunt({"1": "NSN"}, goal=GOAL).duration_s


@pytest.mark.slow
def test_a_finished_model_is_freed():
    model = weakref.ref(shunt({"1": "NS"}, goal=GOAL).model)
    for _ in range(3):
        gc.collect()
    assert model() is None


def test_a_seed_gives_one_train_and_twenty_seeds_give_twenty():
    def train(seed):
        ready = prepared({"random": {"count": 30, "cuts": 11, "track": 1}}, goal=GOAL, seed=seed)
        return tuple(ready.yard.wagons_on("1", "A"))

    trains = [train(seed) for seed in range(20)]
    assert trains == [train(seed) for seed in range(20)]
    assert len({tuple(wagon.destination for wagon in each) for each in trains}) == 20
    for each in trains:
        assert len({wagon.name for wagon in each}) == 30
        assert sum(a.destination != b.destination for a, b in zip(each, each[1:], strict=False)) == 10  # noqa: RUF007


def test_overrides(tmp_path):
    path = write(tmp_path, scenario_files({"1": "NS"}, "pull 1 1", goal=GOAL))
    assert station_abm.simulate(path).kpis["solved"] == 0
    assert station_abm.simulate(path, overrides={"method": "classic"}).kpis["solved"] == 1
    quick = station_abm.simulate(path, overrides={"timing.speed_kmh": 25})
    assert quick.duration_s == pytest.approx(0.76 * 12.5 + 3.6 * 94.5 / 25)
    message = error_of(station_abm.simulate, path, overrides={"timing.sped_kmh": 25})
    assert "timing.sped_kmh (as overridden): unknown key “sped_kmh”. Did you mean “speed_kmh”?" in message
    assert "items 0 to 0" in error_of(station_abm.simulate, path, overrides={"locomotives.3.track": 1})


def test_a_plan_file_can_be_the_method(tmp_path):
    path = write(
        tmp_path, scenario_files({"1": "NS"}, goal=GOAL) | {"mine.csv": "action,track,wagons\npull,1,1"}
    )
    assert station_abm.simulate(path, overrides={"method": "mine.csv"}).kpis["moves"] == 1
    assert "Did you mean “classic”?" in error_of(station_abm.simulate, path, overrides={"method": "clasic"})


def test_a_failing_plan_raises_with_the_run_up_to_there(tmp_path):
    with pytest.raises(station_abm.PlanError) as caught:
        station_abm.simulate(write(tmp_path, scenario_files({"1": "NS"}, "pull 1 2; set 2 1; set 3 2")))
    assert list(caught.value.run.tables["steps"].step) == [1, 2]


def test_a_layout_is_a_networkx_graph():
    graph = station_abm.load_layout(EXAMPLES / "fan/fan.yaml").graph
    assert isinstance(graph, nx.DiGraph)
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (2 * 7, 4 * 3)


@pytest.mark.parametrize("scenario", ["fan/sort-20.yaml", "port-station/day.yaml"])
def test_a_calibration_that_is_set_by_its_name_outlasts_other_timing_keys(scenario):
    named = Draft.read(Disk().read(EXAMPLES / scenario)).changed({"timing": "ours.yaml"})
    assert named.settings.timing.file == "ours.yaml"
    timing = named.changed({"timing.speed_kmh": 25}).settings.timing
    assert (timing.file, timing.speed_kmh) == ("ours.yaml", 25)


@pytest.mark.parametrize(
    ("path", "overrides"),
    [("transfer-trains/transfer-suburban.yaml", {"days": 2}), ("port-line/branch.yaml", {"days": 1})],
)
def test_a_time_that_is_no_number_has_no_positions(path, overrides):
    run = station_abm.simulate(EXAMPLES / path, overrides=overrides)
    with pytest.raises(InputError, match="t must be a finite number"):
        run.positions(math.nan)
