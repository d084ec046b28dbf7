"""The Accumulation page's inputs, on a project, without a browser."""

import pytest

from station_abm.web import tab
from station_abm.web.accumulation.form import use_random_flow
from station_abm.web.accumulation.state import state
from station_abm.web.accumulation.studies import CHECK, SEARCH
from station_abm.web.study_view import kept_result, run_study
from tests.support import audited

pytestmark = pytest.mark.usefixtures("visitor")

LOG = b"time,wagons\n2024-02-01 08:00,60\n2024-02-02 09:00,30"


def upload(name):
    state.apply(lambda inputs: inputs.with_upload("wagons", {name: LOG}))


def prepared():
    assert state.fault() == ""
    return audited(state.shown().run).prepared


@pytest.mark.parametrize("example", [None, "transfer-odesa.yaml", "transfer-log.yaml"])
def test_a_log_gives_the_title_until_the_user_does(example):
    if example:
        state.open_example(example)
    kept = dict(tab.project().files)
    upload("февраль.csv")
    assert (prepared().name, prepared().arrivals.days) == ("февраль", 2)
    assert "transfer" not in state.inputs().name
    assert kept.items() <= tab.project().files.items()
    upload("март.csv")
    assert prepared().name == "март"
    state.set("name", "Порт")
    state.set("slots_per_day", "5")
    upload("апрель.csv")
    assert (prepared().name, prepared().departures.slots) == ("Порт", 5)
    use_random_flow()
    assert prepared().arrivals.wagons_per_day == 45


def test_the_users_own_flow_is_not_called_the_odesa_study():
    state.open_example("transfer-odesa.yaml")
    state.set("days", "30")
    state.set("wagons_per_day", "120")
    assert (prepared().name, prepared().departures.slots, prepared().arrivals.days) == ("accumulation", 3, 30)


def test_following_the_search_keeps_the_longest_allowed_train():
    for key, value in {"wagons_per_day": "200", "days": "30", "costs.per_train": "2"}.items():
        state.set(key, value)
    run_study(state, SEARCH, lambda _share: True)
    advice = kept_result(state, SEARCH).record["advice"]
    state.apply(lambda inputs: inputs.changed(**advice))
    assert prepared().departures.train_wagons < 30
    assert prepared().settings.longest_train_wagons == 50


def test_a_check_has_intervals():
    state.set("days", "10")
    state.set("wagons_per_day", "100")
    run_study(state, CHECK, lambda _share: True)
    assert "means of 10 runs" in " ".join(kept_result(state, CHECK).record["sheet"]["en"]["sentences"])
