"""The policies side by side, the search, the commands and the shipped examples."""

import json
from itertools import product

import pytest

import station_abm
from station_abm.errors import InputError
from station_abm.report.accumulation.sheets import search_sheet, side_by_side_sheet, summary
from station_abm.studies.accumulation import adoption, overrides, prepared_accumulation, search, side_by_side
from tests.accumulation.support import draft, one_day, simulated
from tests.cli.conftest import cli  # noqa: F401
from tests.support import EXAMPLES, audited

SHIPPED = EXAMPLES / "transfer-trains"
WEAK = {"wagons_per_day": 40, "train_wagons": 12, "days": 120}
WAGON_HOUR = {"load_t": 0, "per_wagon_hour": 2}


def test_side_by_side_each_is_what_its_own_run_gives():
    study = side_by_side(prepared_accumulation(draft(policy="rigid")))
    shown = [
        (each.departures.policy, each.departures.slots, each.departures.min_wagons) for each in study.options
    ]
    assert shown == [("norm", 9, 1), ("rigid", 9, 1), ("rigid", 10, 1), ("rigid", 10, 40), ("flexible", 9, 1)]
    for option in study.options:
        assert simulated(**overrides(option.departures)).kpis == option.kpis
    assert side_by_side_sheet(study).sentences[0].endswith("whereas yours is unstable.")


def test_an_unstable_mean_is_not_shown_as_one():
    results, yearly = ({row[0]: row[1] for row in t.rows} for t in summary(simulated(policy="rigid")).tables)
    assert (results["Wait, h"], results["Trains a day"], yearly["Cost in all"]) == ("unstable", 9, "unstable")


def test_replications_give_paired_intervals():
    scenario = draft(policy="flexible", days=100)
    study = side_by_side(prepared_accumulation(scenario)).replicated(scenario, 12)
    wait, cost, saving = (
        study.own.interval("wait_h"),
        study.own.interval("cost_per_year"),
        study.best.saving(study.own),
    )
    assert wait.low < 1.241 < wait.high < wait.low + 0.02
    assert 0 < saving.low < 19_560 - 2440 < saving.high
    assert cost.low < cost.mean == pytest.approx(study.own.cost)


def test_the_search_finds_the_square_root_law():
    """Full trains cost c λ / n + h (n − 1) / 2 an hour, which is least at n = √(2 c λ / h) = 15."""
    found = search(
        draft(days=200, costs=WAGON_HOUR | {"per_train": 12}, max_slots_per_day=12), replications=3
    )
    assert found.best.departures.policy == "norm"
    assert found.best.departures.train_wagons == pytest.approx(15, abs=1)
    assert found.best.cost == pytest.approx(8760 * (12 * 18.75 / 15 + 14), rel=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {"batch_wagons": 3, "costs": WAGON_HOUR | {"per_train": 40}, "reliability_target": 0.9},
        {"closed_hours": "6:00-11:00", "costs": WAGON_HOUR | {"per_train": 9}, "reliability_target": 0.95},
        {"batch_wagons": 2, "costs": WAGON_HOUR | {"per_train": 25}, "reliability_target": 0},
    ],
)
@pytest.mark.slow
def test_the_search_against_trying_everything(keys):
    found = search(draft(**WEAK, **keys, max_slots_per_day=16), replications=1)
    target, tried = keys["reliability_target"], len(found.trials.tried)
    everything = [
        found.trials.option(policy=policy, slots_per_day=slots, train_wagons=size)
        for policy, slots, size in product(("norm", "rigid", "flexible"), range(1, 17), range(1, 13))
    ]
    assert found.best.meets(target) and tried < len(found.trials.tried)
    assert found.best.cost <= 1.001 * min(each.cost for each in everything if each.meets(target))


def test_adopting_a_shorter_train_keeps_the_longest_allowed_and_the_users_slots():
    own = draft(days=60, costs=WAGON_HOUR | {"per_train": 12}, policy="rigid", slot_times="6:00, 18:00")
    best = search(own, replications=1).best.departures
    assert (best.policy, best.train_wagons < own.settings.train_wagons) == ("norm", True)
    adopted = own.changed(adoption(own.settings, best))
    assert adopted.settings.slot_times == own.settings.slot_times
    with_dear_trains = adopted.changed({"costs.per_train": 1e6})
    assert search(with_dear_trains, replications=1).best.departures.train_wagons == own.settings.train_wagons
    with pytest.raises(InputError, match=r"max_train_wagons.*: a full train has"):
        _ = adopted.changed({"max_train_wagons": 1}).settings


def test_a_target_out_of_reach_and_a_stopped_search_say_so():
    hopeless = search(draft(one_day({"8:00": 997}), max_slots_per_day=3, reliability_target=1))
    assert search_sheet(hopeless).sentences[0].startswith("No setting that was tried is 100 % reliable")
    stopped = search(draft(), on_progress=lambda share: False)
    assert len(stopped.trials.tried) == 2
    assert "The search was stopped" in search_sheet(stopped).sentences[1]


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("*.yaml")), ids=lambda path: path.name)
def test_the_shipped_examples(path):
    run = audited(station_abm.simulate(path))
    assert run.warnings == []
    assert run.kpis["wagons_in"] == run.tables["days"].wagons_in.sum() > 2000


@pytest.mark.slow
def test_run_writes_a_small_folder_for_the_whole_study(cli, tmp_path):  # noqa: F811
    status, output, _ = cli("run", SHIPPED / "transfer-odesa.yaml", "--json", "--audit", "--out", "out")
    assert (status, json.loads(output)["audit"]) == (0, [])
    assert len((tmp_path / "out/days.csv").read_text().splitlines()) == 4501
    assert sum(file.stat().st_size for file in (tmp_path / "out").iterdir()) < 8e6


def test_the_commands(cli, tmp_path):  # noqa: F811
    scenario, short = SHIPPED / "transfer-suburban.yaml", "--set=days=40"
    status, output, _ = cli("accumulation", "policies", scenario, short, "--replications", 3, "--json")
    own = json.loads(output)["own"]
    assert own["setting"]["slot_times"] == ["05:30", "11:00", "15:30", "21:00"]
    assert own["intervals"]["wait_h"][0] < own["kpis"]["wait_h"] < own["intervals"]["wait_h"][1]
    log = SHIPPED / "transfer-arrivals.csv"
    arguments = "--wagons", log, "--reliability", 0.5, "--language", "uk", "--out", "found.xlsx"
    status, output, _ = cli("accumulation", "search", scenario, *arguments)
    assert status == 0 and "не нижче 50 %" in output and (tmp_path / "found.xlsx").exists()
    status, _, errors = cli("accumulation", "search", "sort.yaml")
    assert status == 2 and "Give one of kind accumulation" in errors
