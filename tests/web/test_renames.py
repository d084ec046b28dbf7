import pytest

from station_abm.web.layouts import state as layouts
from station_abm.web.station.state import state as station
from station_abm.web.walkthrough.state import state as walkthrough
from tests.support import as_bytes, audited, plan_table, short_form, wagon_list


def rename(layout, name, to):
    layouts.turn_to(layout)
    layouts.carry_out({"action": "edit", "name": "rename_rail", "values": {"name": name, "to": to}})


def test_a_renamed_track_carries_into_a_sorting_its_list_and_its_plan_as_one_change(visitor):
    files = {
        "layout": short_form(),
        "wagons": wagon_list({"1": "XY"}),
        "plan": plan_table("pull 1 2; set 4 2"),
    }
    names = {"layout": "yard.yaml", "wagons": "train.csv", "plan": "plan.csv"}
    for key, content in files.items():
        walkthrough.apply(
            lambda inputs, key=key, content=content: inputs.with_upload(key, {names[key]: as_bytes(content)})
        )
    walkthrough.set("goal", {"4": ["X", "Y"]})
    rename("yard.yaml", "1", "Приём")
    rename("yard.yaml", "4", "4а")
    run = audited(walkthrough.shown().run)
    assert (run.final["4а"], run.kpis["solved"], list(run.prepared.yard.groups)) == (
        ["w1", "w2"],
        1,
        ["Приём"],
    )
    assert walkthrough.inputs().uploads["plan.csv"] == as_bytes(files["plan"])
    visitor.undo()
    assert walkthrough.shown().run.final["4"] == ["w1", "w2"]


@pytest.mark.slow
def test_a_renamed_track_carries_into_a_station(visitor):
    station.open_example("day.yaml")
    before = station.shown().run.kpis
    track = station.inputs().value("locomotives.0.track")
    rename(station.inputs().value("layout"), track, "Депо")
    assert station.inputs().value("locomotives.0.track") == "Депо"
    assert audited(station.shown().run).kpis["wagons_out"] == before["wagons_out"]
